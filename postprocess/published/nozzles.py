"""The published nozzles, and the checks of a design against each."""

import math
from functools import partial

import numpy as np

from gasdynamics import Chamber, PerfectGas, hot_air
from gasdynamics.gas import MOLAR_GAS_CONSTANT
from moc import Design, MinimumLength, design_nozzle
from postprocess.checks import Check, worst
from postprocess.parts import Results
from postprocess.publication import Publication, Shown, read_columns, read_rows
from postprocess.sections.nozzle import NozzlePart

_VIA = "as quoted by González Villa (2016)"
_VACUUM: dict[str, float | str] = {"nozzle.geometry": "axisymmetric", "ambient.pressure": 0.0}


def _rao_1958(results: Results) -> list[Check]:
    design, solution = results[NozzlePart].design, results[NozzlePart].finest
    table, wall = read_columns("rao_1958_wall"), design.wall
    x = table["x"] * wall.throat_radius
    radius = wall.radius_at(x) / wall.throat_radius
    angle = np.degrees(wall.angle_at(x)) - table["angle_deg"]
    checks = [
        Check.within("Rao 1958: length", wall.length / wall.throat_radius, table["x"][-1], 0.006),
        Check.error("Rao 1958: wall radius, worst row", worst(radius / table["r"] - 1), 0.005),
        Check("Rao 1958: wall angle, worst from row 3", worst(angle[2:]), 0.0, 0.4, "deg"),
    ]
    for method, flow in (("MOC", design.flow.wall), ("CFD", solution and solution.wall)):
        if flow:
            error = worst((np.interp(x, flow.x, flow.mach) / table["mach"] - 1)[2:])
            name = f"Rao 1958: wall Mach number by {method}, worst from row 3"
            checks.append(Check.error(name, error, 0.005))
    return checks


def _rao_first_rows(results: Results) -> list[Shown]:
    """The Mach numbers and angles that the checks leave out."""
    design, solution = results[NozzlePart].design, results[NozzlePart].finest
    table, rows = read_columns("rao_1958_wall"), []
    for n, x in enumerate(table["x"][:2] * design.wall.throat_radius):
        angle = math.degrees(float(design.wall.angle_at(x)))
        rows.append(Shown(f"row {n + 1}: wall angle (deg)", table["angle_deg"][n], angle))
        for method, flow in (("MOC", design.flow.wall), ("CFD", solution and solution.wall)):
            if flow:
                name = f"row {n + 1}: wall Mach number by {method}"
                rows.append(Shown(name, table["mach"][n], float(np.interp(x, flow.x, flow.mach))))
    return rows


def _engine(
    gamma: float, molar_mass: float, pressure: float, temperature: float
) -> dict[str, float | str]:
    return {
        "gas.gamma": gamma,
        "gas.gas_constant": 1e3 * MOLAR_GAS_CONSTANT / molar_mass,
        "chamber.pressure": pressure,
        "chamber.temperature": temperature,
    }


def _hoffman_1987(row: int) -> Publication:
    table = {key: float(values[row]) for key, values in read_columns("hoffman_1987").items()}

    def checks(results: Results) -> list[Check]:
        design = results[NozzlePart].design
        found = design.performance
        return [
            Check.within("Hoffman 1987: thrust", found.thrust, table["thrust_N"], 0.008, "N"),
            Check.within(
                "Hoffman 1987: specific impulse",
                found.specific_impulse,
                table["specific_impulse_s"],
                0.004,
                "s",
            ),
        ]

    return Publication(
        citation=f"J. D. Hoffman, Design of compressed truncated perfect nozzles, 1987, {_VIA}",
        inputs={
            **_VACUUM,
            **_engine(1.2155, 22.66, 10.342e6, 3405.909),
            "nozzle.contour": "rao",
            "nozzle.throat_radius": 0.0254,
            "nozzle.downstream_arc": 2.0,
            "nozzle.area_ratio": table["area_ratio"],
            "nozzle.length": table["length_m"],
        },
        checks=checks,
        remarks="The throat radius is quoted as 0.025 m and taken as 1 inch. The upstream arc is "
        "not given. The thesis's own program misses these thrusts by 10 to 18 %.",
    )


def _hoffman_1972(results: Results) -> list[Check]:
    design = results[NozzlePart].design
    table = {key: float(values[0]) for key, values in read_columns("hoffman_1972").items()}
    wall, angle = design.wall, math.degrees(design.exit_angle)
    return [
        Check.within("Hoffman 1972: length", wall.length, table["length_m"], 0.005, "m"),
        Check.within("Hoffman 1972: exit radius", wall.r[-1], table["exit_radius_m"], 0.005, "m"),
        Check("Hoffman 1972: lip angle", angle, table["exit_angle_deg"], 0.02, "deg"),
        Check.within(
            "Hoffman 1972: thrust", design.performance.thrust, table["thrust_N"], 0.005, "N"
        ),
    ]


def _zebbiche_values(design: Design) -> dict[str, float]:
    wall = design.wall
    return {
        "exit_radius": wall.r[-1] / wall.throat_radius,
        "length": wall.length / wall.throat_radius,
        "corner_deg": math.degrees(design.start_angle),
        "mass_coefficient": wall.divergent_area / wall.throat_area,
        "force_coefficient": design.wall_force / (design.chamber.pressure * wall.throat_area),
    }


def _zebbiche_2010(results: Results) -> list[Check]:
    design = results[NozzlePart].design
    row = read_rows("zebbiche_2010_design")[1]
    return [
        Check.within(
            f"Zebbiche 2010: {key}", value, float(row[key]), 0.003 if "force" in key else 0.001
        )
        for key, value in _zebbiche_values(design).items()
    ]


def zebbiche_tables() -> list[Check]:
    """The paper's other 24 nozzles, which are designed here and not solved by CFD."""
    checks = []
    for row in read_rows("zebbiche_2010_inflection"):
        hot = row["gas"] == "air"
        gas = hot_air() if hot else PerfectGas(1.402, hot_air().gas_constant)
        chamber = Chamber(1e6, float(row["stagnation_K"] or 300))
        mach = float(row["exit_mach"])
        design = design_nozzle(MinimumLength(exit_mach=mach), gas, chamber, throat_radius=1.0)
        name = row["gas"] + f" at {chamber.temperature:g} K" * hot + f", Mach {mach:g}"
        point = design.inflection
        found = {
            "angle_deg": math.degrees(point.angle),
            "x": point.x,
            "r": point.r,
            "mach": point.mach,
        }
        checks += [
            Check(
                f"{name}: inflection {key}", value, float(row[key]), 0.05 if "deg" in key else 0.04
            )
            for key, value in found.items()
        ]
        if (hot, mach) == (False, 3):
            printed = read_rows("zebbiche_2010_design")[0]  # to two decimals
            values = _zebbiche_values(design).items()
            checks += [
                Check(f"{name}: {key}", value, float(printed[key]), 0.012) for key, value in values
            ]
    return checks


def _haoui_rows(nozzle: str, checked: str, results: Results) -> list[Shown]:
    design = results[NozzlePart].design
    lip, wall = design.flow.wall, design.wall
    gamma = design.gas.gamma if isinstance(design.gas, PerfectGas) else math.nan
    found = {
        "length_m": wall.length,
        "exit_velocity_m_s": lip.mach[-1]
        * math.sqrt(gamma * design.gas.gas_constant * lip.temperature[-1]),
        "exit_diameter_m": 2 * wall.r[-1],
        "area_ratio": wall.area_ratio,
        "start_angle_deg": math.degrees(design.start_angle),
        "mass_flow_kg_s": design.performance.mass_flow,
        "thrust_kN": design.performance.thrust / 1e3,
        "wall_exit_mach": lip.mach[-1],
        "wall_exit_pressure_bar": lip.pressure[-1] / 1e5,
        "exit_angle_deg": math.degrees(design.exit_angle),
        "axis_exit_mach": design.flow.axis.mach[-1],
    }
    return [
        Shown(row["quantity"], float(row["value"]), float(found[row["quantity"]]))
        for row in read_rows("haoui_2014")
        if (row["nozzle"], row["checked"]) == (nozzle, checked)
    ]


_HAOUI_REMARKS = {
    "ideal": "Its thrust is 1.6 % under what its own mass flow and exit state give. No net of ours "
    "gives its start angle, and why is not known.",
    "truncated": "Its length and lip angle fit a cut at 3.0 m, where our area ratio is 51.5, but "
    "its lip Mach number and pressure fit the cut at 45. Its Mach number on the axis is not "
    "explained.",
}


def _haoui_2014(nozzle: str, inputs: dict[str, float | str]) -> Publication:
    def checks(results: Results) -> list[Check]:
        rows = _haoui_rows(nozzle, "yes", results)
        return [
            Check.within(f"Haoui 2014: {name}", ours, theirs, 0.02) for name, theirs, ours in rows
        ]

    return Publication(
        citation="R. Haoui, Design of the propelling nozzles for the launchers and satellites, "
        "Int. J. Aeronautical and Space Sciences 15(1), 2014, table 2 and text",
        inputs={
            **_VACUUM,
            **_engine(1.329, 1e3 * MOLAR_GAS_CONSTANT / 462, 110e5, 4000),
            "nozzle.throat_radius": 0.1312,
            "nozzle.downstream_arc": 2.0724,
            **inputs,
        },
        checks=checks,
        shown=partial(_haoui_rows, nozzle, "no"),
        remarks="The paper's other entries are only shown, since they disagree with each other. "
        "Its exit diameter, area ratio and mass flow fit a throat radius of 0.1293 m, not the "
        f"stated 0.1312 m. {_HAOUI_REMARKS[nozzle]}",
    )


def _jpl(results: Results) -> list[Check]:
    design, solution = results[NozzlePart].design, results[NozzlePart].finest
    methods = {"MOC": design.performance} | ({"CFD": solution.performance} if solution else {})
    checks = [
        Check.within(
            f"JPL: discharge coefficient by {name}",
            result.discharge_coefficient,
            0.985,
            0.005,
        )
        for name, result in methods.items()
    ]
    if solution:  # the measured value has one figure
        mach = float(np.interp(0, solution.axis.x, solution.axis.mach))
        checks.append(Check("JPL: axis Mach number in the throat plane", mach, 0.8, 0.05))
    return checks


_REAL_THROAT: dict[str, float | tuple[str, ...]] = {
    "nozzle.throat_model": ("potential", "kliegel-levine"),
    "nozzle.throat_length": 0.0,
}

PUBLICATIONS = {
    "rao-1958": Publication(
        citation="G. V. R. Rao, Exhaust nozzle contour for optimum thrust, Jet Propulsion 28(6), "
        f"1958, table 1, {_VIA}",
        inputs={
            "nozzle.contour": "rao",
            **_VACUUM,
            "gas.gamma": 1.23,
            "nozzle.exit_mach": 3.5,
            "nozzle.upstream_arc": 1.5,
            "nozzle.downstream_arc": 0.45,
            **_REAL_THROAT,
        },
        checks=_rao_1958,
        shown=_rao_first_rows,
        remarks="The radius at x = 5.43 is printed as 3.32, a misprint for 3.62. The Mach number "
        "and angle of the first two rows are only shown. The first is at the arc's end, which Rao "
        "puts at 34.4 degrees and a converged net at 32.8; why is not known.",
        tolerances={"thrust": 3e-4, "discharge": 3e-4, "wall_pressure": 3e-3, "wall_mach": 3e-3},
        wall_table="rao_1958_wall",
    ),
    "hoffman-1987": _hoffman_1987(0),
    "hoffman-1987-190": _hoffman_1987(1),
    "hoffman-1987-400": _hoffman_1987(2),
    "hoffman-1972": Publication(
        citation="Hoffman, Scofield and Thompson, Thrust nozzle optimization including "
        f"boundary-layer effects, 1972, {_VIA}",
        inputs={
            **_VACUUM,
            **_engine(1.2, 25.749, 6.894e6, 3333.333),
            "nozzle.contour": "rao",
            "nozzle.throat_radius": 0.0254,
            "nozzle.downstream_arc": 0.5,
            "nozzle.exit_mach": 4.0,
        },
        checks=_hoffman_1972,
        remarks="The downstream arc is quoted as 0.00127 m, but 0.0127 m is what gives this lip. "
        "The upstream arc is not given.",
    ),
    "zebbiche-2010": Publication(
        citation="T. Zebbiche, on the effect of stagnation temperature on the axisymmetric "
        "minimum-length nozzle, 2010 (in Russian), tables 3 and 5 to 7",
        inputs={
            "nozzle.contour": "minimum-length",
            "nozzle.geometry": "axisymmetric",
            "gas.gamma": "varies",
            "gas.gas_constant": 287.102,
            "chamber.temperature": 2000.0,
            "nozzle.exit_mach": 3.0,
            "nozzle.throat_model": "sonic-line",
        },
        checks=_zebbiche_2010,
        remarks="Lengths are in throat radii. The paper cites its cp(T) without printing it, and "
        "its formula for the length has the area ratio in place of the exit radius. The wall "
        "angle's maximum is flat, so the place of the inflection is soft.",
    ),
    "haoui-2014": _haoui_2014("ideal", {"nozzle.contour": "ideal", "nozzle.exit_mach": 5.95}),
    "haoui-2014-truncated": _haoui_2014(
        "truncated",
        {
            "nozzle.contour": "truncated-ideal",
            "nozzle.area_ratio": 45.0,
            "nozzle.design_mach": 5.95,
        },
    ),
    "rs-27a": Publication(
        citation="González Villa (2016), its Rao nozzle for the RS-27A",
        inputs={
            **_engine(1.24, 21.9, 4.826e6, 3571),
            "nozzle.contour": "rao",
            "ambient.pressure": 0.101e6,
            "nozzle.mass_flow": 355.637,
            "nozzle.exit_mach": 2.3,
            "nozzle.downstream_arc": 0.4,
        },
        checks=lambda results: [],
        shown=lambda results: [
            Shown("area_ratio", 3.07, results[NozzlePart].design.wall.area_ratio),
            Shown("thrust_kN", 916, results[NozzlePart].design.performance.thrust / 1e3),
        ],
        remarks="No second source confirms these figures, and the thesis's program misses its "
        "other references, so they are only shown.",
    ),
    "jpl-45-15": Publication(
        citation="Back, Massier and Gier, JPL TR 32-654, 1964; Cuffel, Back and Massier, 1969",
        inputs={
            "nozzle.contour": "cone",
            "nozzle.geometry": "axisymmetric",
            "gas.gamma": 1.4,
            "nozzle.upstream_arc": 0.625,
            "nozzle.downstream_arc": 0.625,
            "nozzle.convergent_angle": 45.0,
            "nozzle.half_angle": 15.0,
            **_REAL_THROAT,
        },
        checks=_jpl,
        remarks="These are measurements. The measured wall pressures are not ours to ship: give "
        "them to the case as its measurements to compare them.",
    ),
}
