"""Locks, where the file system has flock and where it fails as on some clusters."""

import errno
import os
import shutil
import subprocess
import sys
import time

import pytest

from gasdynamics import InputError, leases
from support import ROOT, SMALL_CASE, started, sweep_rows, throatline, wait_for
from workflows.system.folder import Folder, locked

COUNTER = """
from pathlib import Path
from gasdynamics.locks import lock
import time

for _ in range(20):
    with lock(Path("turn")):
        count = int(Path("count").read_text())
        time.sleep(0.002)
        Path("count").write_text(str(count + 1))
"""
HOLDER = """
import pathlib, sys
from gasdynamics.locks import lock

with lock(pathlib.Path(sys.argv[1]), 0):
    print("held", flush=True)
    sys.stdin.read()
"""
KERNEL = "from gasdynamics.compiled import kernel\nprint(kernel(lambda: 42)())"


@pytest.fixture(scope="module")
def without_flock(tmp_path_factory):
    """Gives the environment in which flock fails with the error of that name."""
    if sys.platform != "linux" or not shutil.which("cc"):
        assert not os.environ.get("CI"), "CI must have a C compiler"
        pytest.skip("needs Linux and a C compiler")
    library = tmp_path_factory.mktemp("preload") / "no_flock.so"
    source = ROOT / "tests" / "simulated" / "no_flock.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
    return lambda name: {"LD_PRELOAD": str(library), "FLOCK_ERRNO": str(getattr(errno, name))}


@pytest.fixture(params=["flock", "ENOSYS", "ENOLCK"])
def file_system(request, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    if request.param != "flock":
        for name, value in request.getfixturevalue("without_flock")(request.param).items():
            monkeypatch.setenv(name, value)


def holder(name):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", HOLDER, name], text=True, **pipes)


def test_one_holds_at_a_time(file_system, tmp_path):
    (tmp_path / "count").write_text("0")
    counters = [subprocess.Popen([sys.executable, "-c", COUNTER]) for _ in range(3)]
    assert [counter.wait(timeout=300) for counter in counters] == [0, 0, 0]
    assert (tmp_path / "count").read_text() == "60"
    assert {path.name for path in tmp_path.iterdir()} == {"count", "turn"}


def test_a_living_holder_is_respected_and_a_killed_one_is_not(file_system):
    with holder("turn") as first:
        assert first.stdout.readline() == "held\n"
        assert "BusyError" in holder("turn").communicate()[1]
        first.kill()
    assert holder("turn").communicate()[0] == "held\n"


def test_a_holder_on_another_node_keeps_its_lease_only_by_renewing_it(tmp_path, monkeypatch):
    path, long_ago = tmp_path / "turn", (time.time() - leases.LEASE_SECONDS - 5,) * 2

    def from_another_node():
        monkeypatch.setattr(leases, "_machine", lambda: "another")
        with leases.lease(path, 0):
            pass

    monkeypatch.setattr(leases, "_RENEWAL_SECONDS", 0.01)
    with leases.lease(path, 0):
        (mark,) = tmp_path.glob("*.held/*")
        os.utime(mark, long_ago)
        for _ in range(3000):
            if mark.stat().st_mtime > long_ago[1] + 1:
                break
            time.sleep(0.01)
        with pytest.raises(TimeoutError):
            from_another_node()
    mark.parent.mkdir()
    mark.touch()  # as a node that lost power leaves it
    with pytest.raises(TimeoutError):
        from_another_node()
    os.utime(mark, long_ago)
    from_another_node()


def test_two_names_for_one_folder_are_not_taken_for_another_run(tmp_path):
    """As Nozzle and nozzle are on Windows and macOS."""
    (tmp_path / "nozzle").mkdir()
    (tmp_path / "same").symlink_to("nozzle")
    folders = [Folder(tmp_path / name) for name in ("nozzle", "same")]
    with pytest.raises(InputError, match="also the results folder of nozzle"), locked(folders):
        pass


def test_kernels_compile_without_flock(without_flock, tmp_path):
    (tmp_path / "job.py").write_text(KERNEL)
    env = os.environ | without_flock("ENOLCK") | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, tmp_path / "job.py"], env=env) == b"42\n"


@pytest.mark.slow
@pytest.mark.parametrize("error", ["ENOSYS", "ENOLCK"])
def test_a_killed_sweep_finishes_without_flock(without_flock, error, tmp_path, monkeypatch):
    for name, value in without_flock(error).items():
        monkeypatch.setenv(name, value)
    (tmp_path / "case.yaml").write_text(f"{SMALL_CASE}sweep: {{title: [a, b]}}\n")
    folder = tmp_path / "results" / "case"
    with started("run", "case.yaml", cwd=tmp_path) as process:
        wait_for(lambda: any(folder.glob("members/*/.locks/solve.held")), process)
    assert any(folder.glob(".lock.held/*"))
    done = throatline("run", "case.yaml", "--cores", "2", cwd=tmp_path)
    assert done.returncode == 0 and "has no flock" in done.stderr, done.stdout + done.stderr
    assert [row["status"] for row in sweep_rows(folder)] == ["passed"] * 2
    logs = [log.read_text() for log in folder.glob("members/*/logs/solve.log")]
    assert sum("copied from there" in log for log in logs) == 1
