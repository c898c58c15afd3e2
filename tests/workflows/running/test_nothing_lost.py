"""Kills, full disks, rival runs and cold caches, with real processes."""

import os
import resource
import shutil
import subprocess
import sys

import numpy as np
import pytest

from fvm import Solution
from gasdynamics import InputError
from support import ROOT, SMALL_CASE, stamps, started, summary_of, throatline, wait_for
from workflows.intake.case_file import load_case
from workflows.state import graph, staleness
from workflows.system.folder import Folder, case_name

CASE = SMALL_CASE.replace("levels: 2", "levels: 1")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    root = tmp_path_factory.mktemp("undisturbed")
    (root / "case.yaml").write_text(CASE)
    assert throatline("run", "case.yaml", "--cores", "1", cwd=root).returncode == 0
    return root / "results" / "case"


def assert_finishes_the_same(root, undisturbed):
    done, folder = throatline("run", "case.yaml", "--cores", "2", cwd=root), root / "results/case"
    assert done.returncode == 0, done.stdout + done.stderr
    files = [
        {key for key in stamps(f) if "logs/" not in key and ".locks" not in key}
        for f in (folder, undisturbed)
    ]
    assert files[0] == files[1]
    assert summary_of(folder)["checks"] == summary_of(undisturbed)["checks"]
    ours, theirs = (Solution.load(place / "field.h5") for place in (folder, undisturbed))
    np.testing.assert_allclose(ours.pressure, theirs.pressure, rtol=1e-12)


@pytest.mark.slow
def test_the_same_command_finishes_after_a_kill_in_any_step(tmp_path, undisturbed):
    (tmp_path / "case.yaml").write_text(CASE)
    folder = tmp_path / "results" / "case"
    for step in ("design", "mesh", "solve", "compare", "report"):
        with started("run", "case.yaml", cwd=tmp_path) as process:
            wait_for((folder / ".locks" / step).exists, process)
    (folder / ".partial-0-report.html").write_text("<html>half of a")
    (folder / "report.html").unlink(missing_ok=True)
    assert_finishes_the_same(tmp_path, undisturbed)


@pytest.mark.slow
def test_the_same_command_finishes_after_a_full_disk(tmp_path, undisturbed):
    """A limit on a file's size fails a write as a full disk does, and needs no root."""
    (tmp_path / "case.yaml").write_text(CASE)
    folder = tmp_path / "results" / "case"
    assert throatline("design", "case.yaml", cwd=tmp_path).returncode == 0
    for name in ("mesh.msh", "report.html"):  # gmsh says nothing when it fails to write
        room = ((undisturbed / name).stat().st_size - 10_000,) * 2
        limit = lambda room=room: resource.setrlimit(resource.RLIMIT_FSIZE, room)  # noqa: E731
        done = throatline("run", "case.yaml", cwd=tmp_path, preexec_fn=limit)
        assert done.returncode == 1 and "NOT FINISHED" in done.stdout
        assert not (folder / name).exists()
    assert_finishes_the_same(tmp_path, undisturbed)


@pytest.mark.slow
def test_a_second_run_aimed_at_a_busy_folder_is_refused(tmp_path, undisturbed):
    (tmp_path / "case.yaml").write_text(CASE)
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "case.yaml").write_text(CASE.replace("12", "14"))
    folder = Folder(tmp_path / "results" / "case")
    with started("run", "case.yaml", cwd=tmp_path) as first:
        wait_for((folder.path / "design.h5").exists, first)
        with folder.step_lock("report"):  # holds the first run back
            second = throatline("run", "other/case.yaml", cwd=tmp_path)
        assert second.returncode == 2 and "in use by another run" in second.stderr
        assert first.wait() == 0
    assert summary_of(folder.path)["checks"] == summary_of(undisturbed)["checks"]
    # As a cluster's job that has outlived its run.
    with folder.step_lock("solve"), pytest.raises(InputError, match="solve job of another run"):
        staleness.update_settings(folder, load_case(tmp_path / "other" / "case.yaml"))
    assert folder.report.exists()


@pytest.mark.parametrize("name", ["..yaml", "...yaml", "{case}.yaml", "a\\..\\b.yaml"])
def test_a_cases_name_cannot_lead_out_of_the_results(tmp_path, name):
    with pytest.raises(InputError, match="cannot name a results folder"):
        case_name(tmp_path / name)


def stale_after(folder, case):
    """The steps whose outputs go, in a folder where every step of its stored case is done."""
    for step in graph.steps_of(stored := graph.stored_case(folder)):
        for path in (folder.path / name for name in step.outputs(stored)):
            path.parent.mkdir(exist_ok=True)
            path.touch()
    staleness.update_settings(folder, case)
    return {s.name for s in graph.steps_of(case) if not staleness.has_done(folder, s, case)} - {
        "compare"
    }


def test_a_change_redoes_exactly_the_steps_that_depend_on_it(tmp_path, monkeypatch):
    text = f"{CASE}ambient: {{pressure: 1 bar}}\nmeasurements: taps.csv\njet: {{inflow: nozzle}}\n"
    folder, everything = Folder(tmp_path), {"design", "mesh", "solve", "export", "jet"}

    def case(taps="1,5\n2,4"):
        (tmp_path / "taps.csv").write_text(f"x [mm],p [bar]\n{taps}\n")
        (tmp_path / "case.yaml").write_text(text)
        return load_case(tmp_path / "case.yaml")

    staleness.update_settings(folder, case())
    for old, new, redone in (
        ("axial: 160", "axial: 192", {"mesh", "solve", "export"}),
        ("inflow: nozzle", "inflow: exit", {"jet"}),
        ("mesh:", "solver: {flux: haenel}\nmesh:", {"solve", "jet"}),
        ("inflow: exit", "inflow: exit, checkpoint_interval: 5", set()),
        ("30 bar", "31 bar", everything),
        ("31 bar", "3.1 MPa", set()),
    ):
        text = text.replace(old, new)
        assert stale_after(folder, case()) == redone
    assert folder.summary.exists()
    assert stale_after(folder, case("1,5\n2,3")) == set() and not folder.summary.exists()
    monkeypatch.setattr(staleness, "program_version", lambda: "a later one")
    assert stale_after(folder, case()) == everything


KERNELS = """
import sys
from gasdynamics.compiled import kernel

@kernel
def doubled(value):
    return value + value

value = {"0": 2, "1": 2.5, "2": 1j}[sys.argv[1]]
assert doubled(value) == 2 * value
print(sum(doubled.stats.cache_misses.values()))
"""


def test_jobs_that_start_at_once_compile_once_and_write_nothing_in_the_install(tmp_path):
    install = tmp_path / "install"
    shutil.copytree(ROOT / "gasdynamics", install / "gasdynamics")
    (install / "job.py").write_text(KERNELS)
    before = stamps(install)
    env = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    env.pop("NUMBA_CACHE_DIR", None)
    commands = ([sys.executable, install / "job.py", kind] for kind in "012012")
    jobs = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE) for command in commands]
    assert sum(int(job.communicate()[0]) for job in jobs) == 3
    homeless = env | {"XDG_CACHE_HOME": str(install / "job.py")}
    done = subprocess.run(
        [sys.executable, install / "job.py", "0"], env=homeless, capture_output=True
    )
    assert done.returncode == 0 and b"set NUMBA_CACHE_DIR" in done.stderr
    assert stamps(install) == before
