"""What the pages make of a summary: its words, its pictures and its failures."""

import base64
import math

import numpy as np
from pytest import approx

from legible import faults
from postprocess import Check
from postprocess.report.validation import write_validation_report
from postprocess.report.wording import Advice
from postprocess.sections.nozzle.mach_map import mach_map
from support import solved
from workflows.system.provenance import program


def test_advice_sets_keys_as_code_and_the_rest_as_text():
    text = "<b>Raise</b> jet.averaging for my_run, see jet/result.h5, or set throat_model: sauer."
    assert Advice(text).__html__() == (
        "&lt;b&gt;Raise&lt;/b&gt; <code>jet.averaging</code> for my_run, see jet/result.h5, "
        "or set <code>throat_model: sauer</code>."
    )


def test_the_mach_map_is_small_and_has_the_flows_own_values(rao):
    (cfd,) = solved(rao, 80, 20)
    picture = mach_map(rao, cfd, 1.0)[0]
    x, r, mach = (np.frombuffer(base64.b64decode(picture[k]["bdata"]), "<f4") for k in "xyz")
    mach, middle = mach.reshape(len(r), len(x)), len(r) // 2
    assert mach.nbytes < 150e3
    for row, axis in ((middle, rao.flow.axis), (middle - 1, cfd.axis)):
        assert mach[row, x > 1] == approx(np.interp(x[x > 1], axis.x, axis.mach), rel=0.01)
    inside = np.abs(r[:middle, None]) < rao.wall.radius_at(x)
    assert np.isfinite(mach[:middle][inside]).all()


def test_the_validation_page_draws_failures_and_the_judge_of_pages_sees_faults(tmp_path, open_page):
    made = [Check("near", 1.01, 1, 0.1), Check("far", 9, 1, 0.1), Check("lost", math.nan, 1, 0)]
    checks = [check.as_dict() for check in made]
    validation = {"checks": checks, "skipped": [], "provenance": program()}
    validation["cases"] = {"a table": {"description": "", "checks": checks}}
    write_validation_report(tmp_path / "validation.html", validation, {})
    page = open_page(tmp_path / "validation.html")
    drawn = page.locator("#plot-margins").evaluate("plot => plot.data.map(t => [t.name, t.x])")
    assert drawn == [["against the source", [approx(0.1)]], ["failed", [2, 2]]]

    page.add_style_tag(content=".plot .modebar-container { top: 0 !important }")
    page.evaluate("document.querySelector('th').textContent = 'nozzle.area_ratio'")
    page.evaluate("Plotly.relayout('plot-margins', {'xaxis.dtick': 0.1, 'xaxis.tickangle': 0})")
    found = " ".join(faults(page))
    assert all(fault in found for fault in ("raw key", "toolbar", "is overlaid"))
