import itertools
import json

import pint
import pytest
from pytest import approx

from gasdynamics import InputError
from support import SMALL_CASE
from workflows import units
from workflows.analyses.costs import Machine
from workflows.intake.case_file import load_case
from workflows.state.work import load_work

MULTIPLYING = f"a0: &a0 {'x' * 2000}\n" + "".join(
    f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}, *a{k}]\n" for k in range(6)
)


def loaded(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "case.yaml"
    path.write_bytes(text.encode(encoding))
    return load_case(path)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("1000 psi", units.PRESSURE, 6894757.293),
        ("1000 psia", units.PRESSURE, 6894757.293),
        ("70bar", units.PRESSURE, 7e6),
        ("5e5", units.PRESSURE, 5e5),
        ("3 N/mm²", units.PRESSURE, 3e6),
        ("1500 degR", units.TEMPERATURE, 1500 / 1.8),
        ("20 °C", units.TEMPERATURE, 293.15),
        ("68 degF", units.TEMPERATURE, 293.15),
        ("1 in", units.LENGTH, 0.0254),
        ("250 µm", units.LENGTH, 250e-6),
        ("0.5 rad", units.ANGLE, 28.64788976),
        ("30°", units.ANGLE, 30),
        ("0.0219 kg/mol", units.MOLAR_MASS, 21.9),
        ("0.287 kJ/(kg K)", units.SPECIFIC_HEAT, 287),
        ("287 J kg-1 K-1", units.SPECIFIC_HEAT, 287),
        ("1 kJ/(kg degC)", units.SPECIFIC_HEAT, 1000),
        ("1 lbm/s", units.MASS_FLOW, 0.45359237),
        ("80 %", units.FRACTION, 0.8),
    ],
)
def test_quantities(text, kind, value):
    assert units.quantity(text, kind) == approx(value)


def test_everyday_units_are_pints_to_the_last_bit():
    """Or a case's hash would change, and its jet's checkpoint be set aside."""
    quantity = pint.UnitRegistry().Quantity
    for base, factors in units._EVERYDAY.items():
        for unit, value in itertools.product(factors, (0.3, 4.826, 1500.0)):
            found = units.convert(value, unit, units.Kind("", base, ""))
            assert found == quantity(value, unit).to(base).magnitude


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("area_ratio", "area_ration", "nozzle.area_ration: .*Did you mean area_ratio"),
        ("area_ratio", "expansion_ratio", "nozzle.expansion_ratio: .*Did you mean area_ratio"),
        ("area_ratio", "Ae/At", "Did you mean area_ratio"),
        ("area_ratio", "exit_diameter", "Give nozzle.area_ratio"),
        ("molar_mass", "Molecular Weight", "Did you mean molar_mass"),
        ("pressure:", "Pc:", "chamber.pc: .*Did you mean pressure"),
        ("contour: rao", "back_pressure: 1 bar", "Did you mean pressure, under ambient"),
        ("contour: rao", "contour: conical", "Did you mean cone"),
        ("contour: rao", "length_fraction: 80", r"nozzle.length_fraction: .*80 %\?"),
        ("contour: rao", "columns: {x: 0}", "nozzle.columns.x: .*counted from 1"),
        ("contour: rao", "points: {x: [0, 1], r: [1, 2], rounding: [0]}", "one for each"),
        ("contour: rao", "points: {x: [0, 9], r: [1, 2]}\n  unit: mm", "in metres, and unit"),
        ("chamber:", "chambre:", "chambre: .*Did you mean chamber"),
        ("contour: rao", "gamma: 1.2", "nozzle.gamma: .*belongs under gas"),
        ("contour: rao", "contour: bell", "nozzle.contour: must be 'rao', 'ideal'"),
        ("30 bar", "30 kg", "chamber.pressure: .*wrong kind of unit.*70 bar"),
        ("30 bar", "30 barg", "chamber.pressure: .*absolute"),
        ("30 bar", "3 mPa", "chamber.pressure: .*MPa"),
        ("30 bar", "30 blips", "chamber.pressure: .*not a known unit"),
        ("30 bar", "1 Pa**9**9**9", "chamber.pressure: .*not a known unit"),
        ("30 bar", "-30 bar", "chamber.pressure: must be a number above 0"),
        ("30 bar", ".nan", "chamber.pressure: .*not a finite number"),
        ("30 bar", "true", "chamber.pressure: has no usable value"),
        ("20 mm", "20,5 mm", "nozzle.throat_radius: .*decimal point"),
        ("20 mm", "1e300", "nozzle.throat_radius: .*check its unit"),
        ("2800 K", "1e300", "chamber.temperature: must lie between"),
        ("area_ratio: 12", "exit_mach: 1e300", "nozzle.exit_mach: is past the limit"),
        ("gamma: 1.3", "gamma: 1,3", "gas.3: .*decimal point"),
        ("gamma: 1.3", "gamma: 1.0", "gas.gamma: must be a number above 1"),
        ("24 g/mol", "0.024", "gas.molar_mass: .*g/mol"),
        ("24 g/mol", "24, gas_constant: 300", "gas.molar_mass: contradicts gas_constant"),
        ("contour: rao", "exit_mach: 3", "nozzle.exit_mach: contradicts area_ratio"),
        ("contour: rao", "thrust: 1 kN", "nozzle.throat_radius: contradicts thrust"),
        ("  area_ratio: 12\n", "", "nozzle.exit_mach: missing: give one of"),
        ("contour: rao", "area_ratio: 9", "line 6: .*duplicate key"),
        ("contour: rao", "convergent_angle: 30 %", "nozzle.convergent_angle: .*wrong kind"),
        (
            "contour: rao",
            "convergent_angle: 55\n  contraction_ratio: 3\n  fillet: 1\n  upstream_arc: 1.5",
            "nozzle.contraction_ratio: .*too narrow",
        ),
        ("contour: rao", "upstream_arc: 20 mm", "nozzle.upstream_arc: takes no unit"),
        ("contour: rao", "length_fraction: 9", "nozzle.length_fraction: .*nearest"),
        ("axial: 160", "axial: 1000000", "mesh.axial: .*past the limit"),
        ("axial: 160", "axial: 161", "mesh.axial: .*use 160"),
        ("mesh:", "ambient: {pressure: 30 bar}\nmesh:", "ambient.pressure: .*below the chamber"),
        ("mesh:", "format_version: 2\nmesh:", "format_version: .*upgrade"),
        ("mesh:", "title: [[[[[[[[[1]]]]]]]]]\nmesh:", "limit of 8 levels"),
        ("mesh:", "sweep: &s {nozzle: *s}\nmesh:", r"line 7: has the alias \*s inside itself"),
        pytest.param("mesh:", MULTIPLYING + "mesh:", "line 13: has aliases that", id="aliases"),
        pytest.param("20 mm", f"[{'1,' * 200_000}]", "150,000 values", id="values"),
        ("levels: 2}", "levels: 2", "is not valid YAML"),
        (SMALL_CASE, "", "holds no case"),
    ],
)
def test_bad_input_names_the_key_and_the_mend(tmp_path, old, new, message):
    assert old in SMALL_CASE
    (tmp_path / "case.yaml").write_text(SMALL_CASE.replace(old, new))
    with pytest.raises(InputError, match=message):
        load_work([str(tmp_path / "case.yaml")], tmp_path / "results", Machine())
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_case_reads_the_same_however_it_was_saved(tmp_path, encoding):
    clean = SMALL_CASE.replace("contour: rao", "convergent_angle: 25")
    messy = "# Düse\n" + clean.replace("25", "25°").replace("30 bar", "3e6").replace("  ", "\t")
    messy = messy.replace("gas:", "Gas:").replace("\n", "\r\n")
    assert loaded(tmp_path, messy, encoding) == loaded(tmp_path, clean)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("contour: rao", "contour: file\n  path: out/case/contour.csv"),
        ("gamma: 1.3", "cp_table: out/case/contour.csv"),
        ("contour: rao", "contour: file\n  path: out/case/contour.dxf"),
    ],
)
def test_a_case_may_not_overwrite_a_file_that_it_reads(tmp_path, old, new):
    (tmp_path / "case.yaml").write_text(SMALL_CASE.replace(old, new))
    with pytest.raises(InputError, match="would be overwritten"):
        load_work([str(tmp_path / "case.yaml")], tmp_path / "out", Machine())


def test_a_resolved_case_is_a_case(tmp_path):
    case = loaded(tmp_path, SMALL_CASE + "ambient: {altitude: 11 km}\n")
    assert case.ambient.pressure == approx(22700, rel=1e-4)  # the 1976 standard's table
    assert loaded(tmp_path, json.dumps(case.as_data())) == case
