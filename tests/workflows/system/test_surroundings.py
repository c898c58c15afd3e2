"""Odd names, a missing home, and a SLURM that does not answer."""

import math
import os
import shutil
import subprocess
import sys
import time

import pytest
from platformdirs import user_cache_path
from pytest import approx

from gasdynamics import InputError
from support import SMALL_CASE, summary_of, throatline
from workflows.system import slurm
from workflows.system.folder import case_name

CASE = SMALL_CASE.replace("levels: 2", "levels: 1")
COMPILED = os.environ.get("NUMBA_CACHE_DIR") or str(user_cache_path("throatline"))


@pytest.mark.slow
def test_names_that_mean_something_to_snakemake_or_a_shell_are_only_names(tmp_path):
    names = ["nozzle <v2>", "<results>", "~a*[1]?, b=c:d", "-$HOME %s 'x' \"y\" #1;&"]
    for name in names:
        (tmp_path / f"{name}.yaml").write_text(CASE)
    (tmp_path / "<trade>.yaml").write_text(f"{CASE}sweep: {{title: [a]}}\n")
    cases = [f"./{name}.yaml" for name in [*names, "<trade>"]]
    done = throatline("run", *cases, "-o", "<out> {put}", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    results = tmp_path / "<out> {put}"
    assert {path.name for path in results.iterdir()} == {*names, "<trade>", ".snakemake"}
    assert all(summary_of(results / name)["cfd"]["converged"] for name in names)


def test_a_name_in_another_encoding_is_refused(tmp_path):
    with pytest.raises(InputError, match="not in this system's encoding"):
        case_name(tmp_path / os.fsdecode(b"d\xfcse.yaml"))


@pytest.mark.parametrize("home", ["a file", pytest.param("forbidden", marks=pytest.mark.slow)])
def test_a_run_needs_no_home(tmp_path, home):
    command = [sys.executable, "-m", "workflows", "run", "case.yaml", "--cores", "1"]
    if home == "a file":
        (tmp_path / "home").touch()
    else:
        (tmp_path / "home").mkdir(mode=0)
        if os.geteuid() == 0:  # to whom nothing is forbidden
            command = ["setpriv", "--bounding-set=-dac_override,-dac_read_search", *command]
    (tmp_path / "case.yaml").write_text(f"{CASE}exports: {{formats: [dxf, step, xlsx]}}\n")
    env = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    env |= {"HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": COMPILED}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0 and "cannot be kept" not in done.stderr, done.stderr
    assert (tmp_path / "results" / "case" / "contour.dxf").exists()


@pytest.fixture
def squeue(tmp_path, monkeypatch):
    """Within a job whose squeue is the script given. The real one is in tests/cluster."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setenv("THROATLINE_SPARE_SECONDS", "100")
    monkeypatch.delenv("SLURM_JOB_END_TIME", raising=False)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)

    def install(script):
        (tmp_path / "squeue").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "squeue").chmod(0o755)

    return install


@pytest.mark.parametrize(
    ("script", "seconds"),
    [
        ("echo 1-02:03:04", 93_684),
        ("echo 5:00", 200),
        ("echo UNLIMITED", math.inf),
        ('[ -e "$0.asked" ] && echo 5:00 || { touch "$0.asked"; exit 1; }', 200),
    ],
)
def test_the_time_left_is_squeues(squeue, capsys, script, seconds):
    squeue(script)
    assert slurm.seconds_to_work(60) == seconds and not capsys.readouterr().err


@pytest.mark.parametrize(
    ("script", "cause"), [("echo timed out >&2; exit 1", "timed out"), ("echo INVALID", "INVALID")]
)
def test_a_failed_squeue_is_not_taken_for_no_limit(squeue, capsys, monkeypatch, script, cause):
    squeue(script)
    assert slurm.seconds_to_work() == math.inf and "may be killed" in capsys.readouterr().err
    assert slurm.seconds_to_work(10) == 500 and cause in capsys.readouterr().err
    monkeypatch.setenv("SLURM_JOB_END_TIME", str(int(time.time()) + 86_500))
    assert slurm.seconds_to_work(10) == approx(86_400, rel=0.01)


def test_slurms_commands_get_their_configuration_back(squeue, tmp_path, monkeypatch):
    squeue('echo "$SLURM_CONF" "$1"')
    (file := tmp_path / "the site's.conf").touch()
    monkeypatch.setenv("SLURM_CONF", str(file))
    path = slurm.keeping_configuration(tmp_path / "a bin")["PATH"]
    wrapper = shutil.which("squeue", path=path)
    assert subprocess.check_output([wrapper, "a  b"], env={}, text=True) == f"{file} a  b\n"
