"""Sweeps: their members, and whole runs of them."""

import shutil

import openpyxl
import pytest
from pytest import approx

from gasdynamics import InputError
from postprocess.report.sweep import write_sweep_report
from support import SMALL_CASE, stamps, summary_of, sweep_rows, throatline
from workflows.analyses import PARTS
from workflows.analyses.costs import Machine
from workflows.analyses.nozzle.steps import SOLVE
from workflows.intake.kinds import label_of
from workflows.intake.schema import WholeCase, section_models
from workflows.state.work import load_work
from workflows.system.provenance import program

HOSTILE = "=1+1<img src=x onerror=alert(1)>"
SWEEP = f"""{SMALL_CASE}\
sweep:
  nozzle.area_ratio: [8, 1.0001, 0.5]
  solver.max_iterations: [2000, 5]
  title: ['{HOSTILE}']
"""


def members(tmp_path, sweep, case=SMALL_CASE):
    (tmp_path / "case.yaml").write_text(f"{case}sweep: {sweep}\n")
    return load_work([str(tmp_path / "case.yaml")], tmp_path, Machine()).sweeps["case"]


@pytest.mark.parametrize(
    ("sweep", "values"),
    [
        ("{chamber.pressure: [20 bar, 3 MPa, 30 bar]}", [2e6, 3e6]),
        ("{Chamber: {Pressure: {from: 10 bar, to: 2 MPa, count: 3}}}", [1e6, 1.5e6, 2e6]),
        ("{chamber.temperature: {from: 2000, to: 2250, step: 100 degC}}", [2000, 2100, 2200]),
        ("{gas.gamma: {from: 1.4, to: 1.1, step: 0.1}}", [1.4, 1.3, 1.2, 1.1]),
        ("{nozzle.area_ratio: {from: 4, to: 64, count: 3, spacing: log}}", [4, 16, 64]),
        ("{mesh.axial: {from: 80, to: 160, step: 40}}", [80, 120, 160]),
        ("{nozzle.contour: [Rao, cone]}", ["rao", "cone"]),
    ],
)
def test_lists_and_ranges(tmp_path, sweep, values):
    for member, value in zip(members(tmp_path, sweep), values, strict=True):
        ((key, given),) = member.values.items()
        section, name = key.split(".")
        assert given == member.case.as_data()[section][name] == value


def test_a_members_name_follows_its_values_and_cannot_leave_the_folder(tmp_path):
    first = members(tmp_path, "{nozzle.throat_radius: [20 mm], title: ['../../é x', '..']}")
    again = members(tmp_path, "{nozzle.throat_radius: [1 in, 0.02], title: ['../../é x', '..']}")
    assert [member.name for member in first] == [member.name for member in again[2:]]
    assert all(m.name.isascii() and "/" not in m.name and m.name[0] != "." for m in again)


@pytest.mark.parametrize(
    "table",
    [
        "name,chamber.pressure [bar],nozzle.contour\nA,20.5,cone\nB,,rao\n",
        "Trade study\n\nName;Chamber.Pressure (bar);nozzle.contour;notes\nA;20,5;cone;x\nB;;rao;\n",
        "# made by hand\nname\tchamber.pressure\tnozzle.contour\nA\t2.05 MPa\tcone\nB\t\tRao\n",
        [
            ["name", "chamber.pressure [bar]", "nozzle.contour"],
            ["A", 20.5, "cone"],
            ["B", None, "rao"],
        ],
    ],
)
def test_a_table_has_a_row_a_member(tmp_path, table):
    if isinstance(table, str):
        (tmp_path / "rows").write_text(table)
    else:
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        book.save(tmp_path / "rows")
    cases = [member.case.as_data() for member in members(tmp_path, "rows")]
    found = [(c["title"], c["chamber"]["pressure"], c["nozzle"]["contour"]) for c in cases]
    assert found == [("A", 20.5e5, "cone"), ("B", 30e5, "rao")]


@pytest.mark.parametrize(
    ("sweep", "complaint"),
    [
        ("{nozzle.area_ration: [4]}", "Did you mean area_ratio"),
        ("{nozle.area_ratio: [4]}", "Did you mean nozzle.area_ratio"),
        ("{chamber.pressure: [3 kg]}", "sweep.chamber.pressure: .* wrong kind of unit"),
        ("{chamber.pressure: []}", "at least one value"),
        ("{nozzle.exit_mach: [3]}", "no member that can run.*exit_mach"),
        ("{gas.gamma: {from: 1.1, to: 1.4}}", "either a step or a whole count"),
        ("{gas.gamma: {from: 1.1, to: 1.4, step: 0}}", "other than 0"),
        ("{gas.gamma: {from: 1.1, to: 1.4, step: 1e-300}}", "past the limit"),
        ("{gas: {gamma: &a {from: 1, to: 2, count: 200}, molar_mass: *a}}", "40,000 members"),
        ("[1, 2]", "must map keys"),
        ("{}", "name keys or a table"),
        ("missing.csv", "cannot be read"),
        ("case/sweep.csv", "would be overwritten"),
        ("gas.gamma,chamber.pressure\n1,3,2e6", "line 2 has a cell with no heading"),
        ("gas.gamma,chamber.pressure\n1.3,#REF!", "line 2: chamber.pressure"),
        ("gas.gamma,presure\n1.3,2e6", "presure: is not a key"),
        ("name,gas.gamma\na,1.3\nTotal,1.3", "sums up"),
        ("name,gas.gamma\na,1.3\nChecked on Monday", "line 3 has one cell alone"),
    ],
)
def test_a_bad_sweep_is_refused(tmp_path, sweep, complaint):
    if "\n" in sweep:
        (tmp_path / "rows.csv").write_text(sweep)
    with pytest.raises(InputError, match=complaint):
        members(tmp_path, "rows.csv" if "\n" in sweep else sweep)


def test_keys_are_in_words_and_members_need_no_reports(tmp_path, open_page):
    rows = [
        {
            "member": name,
            "values": {
                "nozzle.contour": name,
                "chamber.pressure": bar * 1e5,
                "mesh": {"axial": 80},
            },
            "figures": {"headline.thrust_N": thrust * bar},
            "status": "failed" if (name, bar) == ("cone", 3) else "passed",
            "reason": "Design: area_ratio as requested" * ((name, bar) == ("cone", 3)),
            "warnings": [],
            "report": None,
        }
        for name, thrust in (("rao", 2.0), ("cone", 1.0))
        for bar in (2, 3)
    ]
    sweep = {"keys": list(rows[0]["values"]), "members": rows, "provenance": program()}
    write_sweep_report(tmp_path / "report.html", "a", sweep, PARTS, label_of)
    page = open_page(tmp_path / "report.html")
    assert page.locator("#plot-0-0 .xtick").all_text_contents() == ["rao", "cone"]
    assert page.locator("#plot-0-0 .legendtitletext").text_content() == "chamber pressure (Pa)"
    assert page.locator("#plot-1-0 .xtitle").text_content() == "chamber pressure (Pa)"
    text = page.inner_text("body")
    assert "axial 80 cells" in text and "Click a point" not in text
    assert page.locator("table a").count() == 0


def every_key(model=WholeCase, prefix=""):
    yield from (prefix + name for name in model.model_fields)
    for name, inner in section_models(model).items():
        yield from every_key(inner, f"{prefix}{name}.")


def test_every_key_has_a_label_of_its_own_with_its_unit():
    titles = {key: label_of(key).title for key in every_key()}
    assert len(set(titles.values())) == len(titles)
    assert not [title for title in titles.values() if "_" in title or "." in title]
    assert titles["ambient.altitude"] == "altitude (m)"  # though the form offers km
    assert titles["nozzle.upstream_arc"] == "upstream arc (throat radii)"
    assert titles["wall.temperature"] == "cooling: wall temperature (K)"
    assert titles["quasi_1d.duct.radius"] == "quasi-1D flow: duct, radius (m)"


def test_a_jobs_needs_grow_with_its_mesh(tmp_path):
    sweep = members(tmp_path, "{mesh: [{axial: 160, radial: 40}, {axial: 2560, radial: 640}]}")
    small, large = (SOLVE.needs(member.case, Machine(slurm=True), None) for member in sweep)
    assert large.threads > small.threads
    assert all(large.resources[key] > small.resources[key] for key in ("mem_mb", "runtime"))


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    root = tmp_path_factory.mktemp("sweep")
    (root / "trade é.yaml").write_text(SWEEP)
    done = throatline("run", "trade é.yaml", "--cores", "2", cwd=root)
    assert done.returncode == 1, done.stdout + done.stderr
    assert "FAILED 5 of 6 members" in done.stdout
    return root / "results" / "trade é"


@pytest.mark.slow
def test_a_failing_member_is_recorded_and_stops_no_other(swept):
    rows = sweep_rows(swept)
    assert [row["status"] for row in rows] == ["passed", "failed", *["refused"] * 4]
    assert "CFD: converged" in rows[1]["reason"] and rows[1]["cfd.thrust_N"] == ""
    assert all("nozzle.area_ratio" in row["reason"] for row in rows[2:])
    own = summary_of((swept / rows[0]["report"]).parent)
    assert own["design"]["area_ratio"] == approx(8)
    assert float(rows[0]["cfd.thrust_N"]) == own["cfd"]["thrust_N"]
    assert rows[0]["title"] == f"'{HOSTILE}"
    assert summary_of(swept)["passed"] is False


@pytest.mark.slow
def test_steps_that_members_share_are_done_once(swept):
    folders = [swept / "members" / row["member"] for row in sweep_rows(swept)[:2]]
    for step, copies in (("design", 1), ("mesh", 1), ("solve", 0)):
        logs = ((folder / "logs" / f"{step}.log").read_text() for folder in folders)
        assert sum("copied from there" in log for log in logs) == copies
    assert len({(folder / "mesh.msh").read_bytes() for folder in folders}) == 1


@pytest.mark.slow
def test_adding_a_value_runs_only_the_new_members(swept, tmp_path, open_page):
    root = shutil.copytree(swept.parents[1], tmp_path / "copy")
    folder, case = root / "results" / swept.name, root / "trade é.yaml"
    before = stamps(folder)
    case.write_text(f"# a remark\n{SWEEP}")
    assert "0 of 6 members to run" in throatline("run", case.name, cwd=root).stdout
    assert stamps(folder) == before

    case.write_text(SWEEP.replace("[8, ", "[10, 8, "))
    assert "2 of 8 members to run" in throatline("run", case.name, "--cores", "1", cwd=root).stdout
    after = stamps(folder)
    redone = {key for key in before if after.get(key) != before[key]}
    assert redone == {
        "sweep.csv",
        "summary.json",
        "report.html",
        "settings/sweep.json",
        "logs/sweep.log",
    }

    page = open_page(folder / "report.html")
    assert page.locator("#verdict").inner_text().startswith("Failed: 6 of 8")
    assert HOSTILE in page.locator("body").inner_text() and page.locator("img").count() == 0
    point = page.locator(".plot .point").first
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    page.wait_for_url("**/members/8_*/report.html")
