"""Line endings, code pages and open files, with Windows simulated by tests/simulated/windows."""

import os
import shutil
import subprocess
import sys

import pytest

from support import ROOT, SMALL_CASE, stamps, summary_of, throatline
from workflows.analyses.nozzle.steps import EXPORT, SOLVE
from workflows.state.graph import stored_case
from workflows.state.staleness import fingerprint
from workflows.system import provenance
from workflows.system.folder import Folder

NAME = "сопло"
CASE = f"{SMALL_CASE.replace('levels: 2', 'levels: 1')}exports: {{formats: [xlsx, dxf]}}\n"


def windows(*open_in_excel):
    path = [str(ROOT / "tests" / "simulated" / "windows"), os.environ.get("PYTHONPATH", "")]
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, path)),
        "PYTHONIOENCODING": "cp1252",
        "OPEN_IN_EXCEL": os.pathsep.join(str(file.resolve()) for file in open_in_excel),
    }


def on_windows(*arguments, cwd, open_in_excel=()):
    done = throatline(*arguments, cwd=cwd, env=windows(*open_in_excel), encoding="cp1252")
    assert "Traceback" not in done.stderr, done.stderr
    return done


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    root = tmp_path_factory.mktemp("windows")
    (root / f"{NAME}.yaml").write_text(CASE)
    return root, on_windows("run", f"{NAME}.yaml", "--cores", "1", cwd=root)


@pytest.fixture
def root(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "copy")


def test_the_simulation_writes_as_windows_does(tmp_path):
    code = "import pathlib; pathlib.Path('text').write_text('é\\n')"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=windows(), check=True)
    assert (tmp_path / "text").read_bytes() == b"\xe9\r\n"


def test_a_name_that_the_console_cannot_show_is_escaped(first_run):
    root, done = first_run
    assert done.returncode == 0 and r"\u0441\u043e\u043f\u043b\u043e: passed" in done.stdout
    assert NAME in (root / "results" / NAME / "report.html").read_text(encoding="utf-8")


def test_a_rerun_keeps_every_result_even_if_they_were_stored_with_crlf(root):
    folder = Folder(root / "results" / NAME)
    case = stored_case(folder)
    earlier = fingerprint(folder, SOLVE, case)
    for path in (folder.path / "settings").iterdir():
        stored, times = path.read_bytes(), path.stat()
        assert b"\r" not in stored
        path.write_bytes(stored.replace(b"\n", b"\r\n"))
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    before = stamps(folder.path)
    assert on_windows("run", f"{NAME}.yaml", cwd=root).returncode == 0
    assert stamps(folder.path) == before and fingerprint(folder, SOLVE, case) == earlier


def test_a_checkout_with_crlf_is_the_same_program(tmp_path, monkeypatch):
    digests = []
    (tmp_path / "moc").mkdir()
    monkeypatch.setattr(provenance, "INSTALL", tmp_path)
    for text in (b"a = 1\n", b"a = 1\r\n", b"a = 2\n"):
        (tmp_path / "moc" / "a.py").write_bytes(text)
        digests.append(provenance.source_digest.__wrapped__())
    assert digests[0] == digests[1] != digests[2]


def test_a_result_that_is_open_costs_nothing_of_any_case(root):
    folder, results = root / "results" / NAME, root / "results"
    shutil.copytree(folder, results / "first")
    for name in ("first", NAME):
        (root / f"{name}.yaml").write_text(CASE.replace("area_ratio: 12", "area_ratio: 9"))
    before = stamps(results)
    for held, command in (("tables.xlsx", ["run", "first.yaml"]), ("contour.csv", ["design"])):
        done = on_windows(*command, f"{NAME}.yaml", cwd=root, open_in_excel=[folder / held])
        assert done.returncode == 2 and f"{held}: is open in another program" in done.stderr
        assert stamps(results) == before
    assert on_windows("design", f"{NAME}.yaml", cwd=root).returncode == 0
    assert summary_of(folder)["design"]["area_ratio"] == pytest.approx(9)


@pytest.mark.parametrize("command", ["design", pytest.param("run", marks=pytest.mark.slow)])
def test_a_file_that_is_opened_too_late_to_be_foreseen_is_named(root, command):
    """With its manifest lost, the workbook is not removed first, and its step meets it."""
    folder = Folder(root / "results" / NAME)
    (folder.path / EXPORT.writes[0]).unlink()
    held = folder.path / "tables.xlsx"
    before = held.read_bytes()
    done = on_windows(command, f"{NAME}.yaml", cwd=root, open_in_excel=[held])
    told = done.stderr if command == "design" else done.stdout
    assert done.returncode == 1 and "tables.xlsx: is open in another program" in told
    assert held.read_bytes() == before and not list(folder.path.glob(".partial*"))


@pytest.mark.slow
def test_a_sweep_keeps_its_members_while_its_table_is_open(tmp_path):
    (tmp_path / "sweep.yaml").write_text(f"{CASE}sweep: {{title: [{NAME}]}}\n")
    assert on_windows("run", "sweep.yaml", cwd=tmp_path).returncode == 0
    folder = tmp_path / "results" / "sweep"
    before, held = stamps(folder), [folder / "sweep.csv"]
    done = on_windows("run", "sweep.yaml", cwd=tmp_path, open_in_excel=held)
    assert done.returncode == 0 and "0 of 1 members to run" in done.stdout
    (tmp_path / "sweep.yaml").write_text(f"{CASE}sweep: {{title: [{NAME}, b]}}\n")
    done = on_windows("run", "sweep.yaml", cwd=tmp_path, open_in_excel=held)
    assert done.returncode == 2 and "sweep.csv: is open in another program" in done.stderr
    assert stamps(folder) == before
