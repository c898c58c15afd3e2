"""What a sweep takes on the disk: its forecast, its refusal, and `keep: summary`."""

import re
import shutil

import pytest
from pytest import approx

import throatline as front
from gasdynamics import InputError
from support import SMALL_CASE, SMALL_JET, stamps, summary_of, sweep_rows, throatline
from workflows.analyses.costs import Machine
from workflows.state.plan import prepare
from workflows.state.work import load_work

DEFAULT_MESH = SMALL_CASE.partition("mesh:")[0]
TWO = "sweep: {nozzle.area_ratio: [6, 9]}\n"


def announced(tmp_path, text, **machine):
    (tmp_path / "case.yaml").write_text(text)
    directory, machine = tmp_path / "results", Machine(**machine)
    work = load_work([str(tmp_path / "case.yaml")], directory, machine)
    return prepare(work, directory, machine, tmp_path, dry_run=True)["announcements"]


def size(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def test_a_sweep_that_cannot_fit_is_refused_before_anything_is_written(tmp_path):
    """Each member of two million cells takes over half a gigabyte."""
    count = int(shutil.disk_usage(tmp_path).free / 5e8) + 2
    if count > 4000:
        pytest.skip("the disk is too large to be filled by a sweep that is quick to plan")
    sweep = f"sweep: {{chamber.pressure: {{from: 10 bar, to: 90 bar, count: {count}}}}}\n"
    (tmp_path / "case.yaml").write_text(
        f"{DEFAULT_MESH}mesh: {{axial: 2816, radial: 704}}\n{sweep}"
    )
    directory, machine = tmp_path / "results", Machine()
    work = load_work([str(tmp_path / "case.yaml")], directory, machine)
    with pytest.raises(InputError, match=r"needs about [\d.]+ [GT]B.* free: add keep: summary"):
        prepare(work, directory, machine, tmp_path, dry_run=False)
    assert not directory.exists()


def test_the_forecast_counts_a_shared_step_once_and_divides_among_cores(tmp_path):
    def seconds(sweep, **machine):
        case = f"{DEFAULT_MESH}mesh: {{axial: 1280, radial: 320}}\nsweep: {sweep}\n"
        return float(re.search(r"about (\d+) s", announced(tmp_path, case, **machine)[0])[1])

    distinct = "{gas.gamma: {from: 1.2, to: 1.3, count: 8}}"
    assert seconds(f"{{title: {list('abcdefgh')}}}") < seconds(distinct) / 3
    assert seconds(distinct, cores=4) < seconds(distinct) / 2


def test_keep_is_of_a_whole_sweep(tmp_path):
    assert "keeps everything" in announced(tmp_path, f"{SMALL_CASE}Keep: Summary\n")[0]
    with pytest.raises(InputError, match=r"keep: must be .*summary"):
        announced(tmp_path, f"{SMALL_CASE}keep: summery\n{TWO}")
    with pytest.raises(InputError, match="is not a key that can be swept"):
        announced(tmp_path, f"{SMALL_CASE}sweep: {{keep: [summary]}}\n")


@pytest.mark.slow
def test_members_keep_their_summaries_and_can_be_run_in_full(tmp_path, open_page):
    def run(case, text=None):
        if text:
            (tmp_path / case).write_text(text)
        done = throatline("run", case, cwd=tmp_path)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    whole, sweep = f"{DEFAULT_MESH}exports: {{formats: [dxf]}}\n{TWO}", tmp_path / "results/trade"
    run("trade.yaml", f"{whole}keep: summary\n")
    rows = sweep_rows(sweep)
    member = sweep / "members" / rows[0]["member"]
    assert [(row["status"], row["report"]) for row in rows] == [("passed", "")] * 2
    assert {p.name for p in member.glob("*.*")} == {
        ".locks",
        "summary.json",
        "contour.csv",
        "contour.dxf",
    }
    assert size(member) < 0.6e6
    brief = front.load(front.load(sweep).members[member.name])
    assert brief.passed and brief.design is None and brief.figures == {}
    before = stamps(sweep)
    assert "0 of 2" in run("trade.yaml") and stamps(sweep) == before

    run(member)
    alone = front.load(tmp_path / "results" / member.name)
    assert alone.solutions[-1].performance.thrust == brief.summary["cfd"]["thrust_N"]
    assert alone.summary["provenance"] == brief.summary["provenance"]
    assert throatline("run", sweep, cwd=tmp_path).returncode == 2

    told = re.search(r"2 of 2 members to run: about .* ([\d.]+) MB", run("trade.yaml", whole))
    assert size(member) < 10e6
    assert float(told[1]) * 1e6 == approx(size(sweep / "members"), rel=0.15)
    assert open_page(member / "report.html").locator(".plot .main-svg").count()
    assert "0 of 2" in run("trade.yaml", f"{whole}keep: summary\n")
    assert (member / "field.h5").exists()


@pytest.mark.slow
def test_a_jets_member_is_pruned_too(tmp_path):
    sweep = "keep: summary\nsweep: {jet.settling: [0.2], jet.averaging: [0.3]}\n"
    (tmp_path / "jets.yaml").write_text(SMALL_JET + sweep)
    throatline("run", "jets.yaml", cwd=tmp_path)
    (row,) = sweep_rows(tmp_path / "results/jets")
    member = tmp_path / "results/jets/members" / row["member"]
    assert row["status"] in ("passed", "failed") and summary_of(member)["jet"]["steps"] > 0
    assert not list(member.rglob("*.h5"))
