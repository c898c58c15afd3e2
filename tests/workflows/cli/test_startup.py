"""What the quick commands must not import. Their times are in the benchmarks."""

import os
import re

from support import SMALL_CASE, throatline


def imported(*arguments, cwd):
    done = throatline(*arguments, cwd=cwd, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0
    return set(re.findall(r"^import time:.*\| +(\S+)$", done.stderr, re.MULTILINE))


def test_help_loads_no_numerics(tmp_path):
    modules = imported("--help", cwd=tmp_path)
    assert "typer" in modules and not {"numpy", "pydantic", "rich"} & modules


def test_design_loads_only_what_it_uses(tmp_path):
    throatline("design", "rao-1958", "-o", "compiled", cwd=tmp_path)
    modules = imported("design", "rao-1958", cwd=tmp_path)
    slow = (
        r"(scipy\.(linalg|optimize|interpolate|special)|pint|snakemake|gmsh|meshio|les|jinja2"
        r"|gasdynamics\.fitting)\b"
    )
    assert "moc.rao" in modules and [name for name in modules if re.match(slow, name)] == []


def test_an_ordinary_run_loads_neither_scipys_parts_nor_meshio(tmp_path):
    (tmp_path / "case.yaml").write_text(SMALL_CASE)
    throatline("run", "case.yaml", "-o", "compiled", cwd=tmp_path)
    modules = imported("run", "case.yaml", cwd=tmp_path)
    slow = r"(scipy\.(linalg|integrate|optimize|interpolate|special)|pint|meshio|les)\b"
    assert "gmsh" in modules and [name for name in modules if re.match(slow, name)] == []
