"""`--profile slurm` on a real SLURM. `make test-slurm` starts one and runs these."""

import os
import subprocess
import sys
from pathlib import Path

from support import SMALL_CASE, SMALL_JET, summary_of, sweep_rows, throatline

QUICK = ("--profile", "slurm", "--", "--slurm-init-seconds-before-status-checks", "2")


def jobs():
    fields = "JobID:|,Comment:|,State:|,NumTasks:|,TimeLimit:|,MinMemory:"
    command = ["squeue", "--noheader", "--states", "all", "--sort", "i", "--Format", fields]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.strip().split("|")[1:] for line in lines]


def test_a_sweep_with_a_failing_member_and_a_single_case(tmp_path):
    name, before = "düse $(touch hacked) <v2>", len(jobs())
    (tmp_path / f"{name}.yaml").write_text(SMALL_CASE)
    (tmp_path / "my sweep.yaml").write_text(
        f"{SMALL_CASE}sweep: {{nozzle.area_ratio: [8, 1.0001, 12]}}\n"
    )
    done = throatline("run", f"{name}.yaml", "my sweep.yaml", "-o", "out put", *QUICK, cwd=tmp_path)
    assert done.returncode == 1, done.stdout + done.stderr
    rows = sweep_rows(tmp_path / "out put" / "my sweep")
    assert [row["status"] for row in rows] == ["passed", "refused", "passed"], done.stderr
    assert "nozzle.area_ratio" in rows[1]["reason"]
    single = summary_of(tmp_path / "out put" / name)
    assert single["passed"] and float(rows[2]["cfd.thrust_N"]) == single["cfd"]["thrust_N"]
    assert not list(tmp_path.rglob("hacked"))
    # One job a member, and one for the single case's mesh and solve: the rest stayed local.
    submitted = jobs()[before:]
    assert sorted(state for _, state, *_ in submitted) == ["COMPLETED"] * 4
    assert all(limit != "UNLIMITED" and memory != "0" for *_, limit, memory in submitted)


def test_a_two_rank_jet_stops_before_its_limit_and_goes_on_in_the_next_job(tmp_path):
    before = len(jobs())
    (tmp_path / "jet.yaml").write_text(SMALL_JET)
    # The first job has no time to spare, and the second has plenty.
    short = ("--set-resources", "jet:runtime=10*attempt*attempt")
    env = {**os.environ, "THROATLINE_SPARE_SECONDS": "600"}
    done = throatline("run", "jet.yaml", "--ranks", "2", *QUICK, *short, cwd=tmp_path, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    log = (tmp_path / "results" / "jet" / "logs" / "jet.log").read_text()
    assert "squeue did not" not in log
    assert "resumed at step 1," in log and "on 2 rank(s)" in log
    assert [job[1:3] for job in jobs()[before:]] == [["FAILED", "2"], ["COMPLETED", "2"]]
    assert throatline("run", "jet.yaml", "-o", "here", cwd=tmp_path).returncode == 0
    there, here = (summary_of(tmp_path / where / "jet")["jet"] for where in ("results", "here"))
    assert there["centreline"] == here["centreline"]


def test_jobs_need_no_home_though_the_login_node_has_one(tmp_path):
    (tmp_path / "case.yaml").write_text(SMALL_CASE)
    (tmp_path / "no home").touch()
    homeless = ("--precommand", f"export HOME='{tmp_path}/no home'")
    done = throatline("run", "case.yaml", *QUICK, *homeless, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr


def test_snakemake_alone_submits_a_sweep(tmp_path):
    (tmp_path / "trade.yaml").write_text(f"{SMALL_CASE}sweep: {{nozzle.area_ratio: [8, 1.0001]}}\n")
    snakefile, before = Path(throatline("snakefile", cwd=tmp_path).stdout.strip()), len(jobs())
    options = "--executor", "slurm", "--jobs", "4", "--slurm-status-command", "squeue"
    command = sys.executable, "-m", "snakemake", "-s", snakefile, *options
    passed_on = QUICK[QUICK.index("--") + 1 :]
    subprocess.run([*command, *passed_on, "--config", "case=trade.yaml"], cwd=tmp_path, check=True)
    rows = sweep_rows(tmp_path / "results" / "trade")
    assert [row["status"] for row in rows] == ["passed", "refused"]
    assert len(jobs()) == before + 2


def test_ranks_that_cannot_reach_one_another_are_refused(tmp_path):
    code = (
        "from pathlib import Path; from workflows.analyses.jet.ranks import Order, run_jet;"
        "run_jet(Order(None, Path(), 1, 2, 60, '', 0), 'srun --mpi=none', print)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert "2 MPI ranks were asked for, but this one sees 1" in done.stderr
