"""Compiled code is used again exactly when nothing that it was made from has changed."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from gasdynamics.sources import PACKAGES, with_imports
from support import ROOT

FILES = {
    "thruster/__init__.py": "",
    "thruster/unused.py": "UNUSED = 1",
    "thruster/beside.py": "from thruster.inner.deep import DEEP\nBESIDE = 1 + DEEP",
    "thruster/inner/__init__.py": "",
    "thruster/inner/deep.py": "DEEP = 1",
    "thruster/inner/loop.py": """
from gasdynamics.compiled import kernel
from meshing import (
    FIRST,  # (a remark)
    other,
)
from ..beside import BESIDE

@kernel
def total():
    return BESIDE + FIRST + other.helper()
""",
    "meshing/__init__.py": "from meshing.first import FIRST",
    "meshing/first.py": "FIRST = 1",
    "meshing/other.py": """
from gasdynamics.compiled import pointwise

@pointwise
def helper():
    return 1
""",
}
JOB = "from thruster.inner.loop import total; print(total(), len(total.stats.cache_misses))"


def test_a_change_to_anything_compiled_in_is_seen_and_no_other(tmp_path):
    shutil.copytree(ROOT / "gasdynamics", tmp_path / "gasdynamics")
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def total_and_compilations_after_raising(*names):
        for name in names:
            (tmp_path / name).write_text(FILES[name].replace("1", "2"))
        printed = subprocess.check_output([sys.executable, "-Bc", JOB], cwd=tmp_path, env=env)
        return tuple(map(int, printed.split()))

    assert total_and_compilations_after_raising() == (4, 1)
    assert total_and_compilations_after_raising("thruster/unused.py") == (4, 0)
    used = "thruster/beside.py", "thruster/inner/deep.py", "meshing/first.py", "meshing/other.py"
    for total, name in enumerate(used, 5):
        assert total_and_compilations_after_raising(name) == (total, 1), name


@pytest.mark.parametrize(
    "statement",
    [
        "import fvm.grid",
        "import os, fvm.grid as grid",
        "from fvm import grid",
        "from fvm.grid import GHOST_ROWS",
        "def late():\n    from fvm import (\n        flux,\n        grid,\n    )",
        "from beside import GHOST_ROWS",
    ],
)
def test_every_form_of_import_is_followed(tmp_path, statement):
    (tmp_path / "script.py").write_text(f"import numpy\n{statement}\n")
    (tmp_path / "beside.py").write_text("from fvm.grid import *\n")
    found = with_imports([tmp_path / "script.py"])
    assert {ROOT / "fvm" / "grid.py", ROOT / "gasdynamics" / "block.py"} <= found
    assert not any("numpy" in path.parts or "moc" in path.parts for path in found)


def test_our_packages_are_those_of_the_wheel():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert set(PACKAGES) == set(project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"])
