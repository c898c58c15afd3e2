"""The published cases of the jet simulation."""

import math

import numpy as np

from postprocess.checks import Check, worst
from postprocess.parts import Results
from postprocess.publication import Publication, Shown
from postprocess.sections.jet import JetPart, analysis
from postprocess.sections.jet.similarity import Estimate, similarity
from postprocess.sections.jet.summary import has_means

# Bridges and Wernet's u / Uj on the axis, by x / D. Cores end where it is 90 % of its highest.
ARN2_AXIS = {4: 1.0, 6: 0.985, 8: 0.903, 10: 0.774, 12: 0.656, 14: 0.558, 17: 0.455, 20: 0.383}
ARN2_CORE, SEINER_CORE = 8.05, 14.1


def _peak(results: Results) -> tuple[float, float]:
    """A run that has not passed its peak has none."""
    if results[JetPart].jet.divergence:
        return math.nan, math.nan
    time, loss = analysis.vortex_dissipation(results[JetPart].jet)
    if not len(loss) or np.argmax(loss) == len(loss) - 1:
        return math.nan, math.nan
    return float(loss.max()), float(time[np.argmax(loss)])


def _round_jet(results: Results) -> list[Check]:
    fit = similarity(results[JetPart].jet) if has_means(results[JetPart].jet) else None
    unknown, checks = Estimate(math.nan, math.nan), []
    for name, ours, theirs, share in (
        ("centreline decay slope", fit.decay_slope if fit else unknown, 0.172, 0.12),
        ("spreading rate", fit.spreading_rate if fit else unknown, 0.094, 0.15),
    ):
        interval = f"Hussein 1994: 95 % interval of our {name}"
        checks += [
            Check.within(f"Hussein 1994: {name}", ours.value, theirs, share),
            Check.error(interval, ours.uncertainty / theirs, share, "Raise jet.averaging."),
        ]
    return checks


def _core(results: Results) -> float:
    """In diameters."""
    jet = results[JetPart].jet
    core = analysis.core_length(jet) if has_means(jet) else None
    return (core or math.nan) / jet.scales.diameter


def _arn2_axis(results: Results) -> list[Shown]:
    """With ours moved along the axis, so that the two cores end together."""
    jet, shift = results[JetPart].jet, _core(results) - ARN2_CORE
    planes = analysis.in_the_clear(jet)
    x, speed = jet.x[planes] / jet.scales.diameter, jet.averages.velocity[planes, 0]
    ours = np.interp(np.array([*ARN2_AXIS]) + shift, x, speed / jet.scales.speed, right=math.nan)
    return [
        Shown(f"u / U at {station} diameters, with the cores aligned", theirs, float(value))
        for (station, theirs), value in zip(ARN2_AXIS.items(), ours, strict=True)
    ]


def _arn2(results: Results) -> list[Check]:
    error = worst([row.computed - row.published for row in _arn2_axis(results)])
    return [Check("ARN2: speed on the axis over the jet's, with the cores aligned", error, 0, 0.08)]


def _arn2_shown(results: Results) -> list[Shown]:
    core = Shown("end of the core in diameters: the shift is the gap", ARN2_CORE, _core(results))
    return [core, *_arn2_axis(results)]


def _ladenburg(results: Results) -> list[Check]:
    disk = analysis.mach_disk(results[JetPart].jet) if has_means(results[JetPart].jet) else None
    return [Check.within("Ladenburg 1949: Mach disk", 1e3 * (disk or math.nan), 13.3, 0.1, "mm")]


PUBLICATIONS = {
    "taylor-green": Publication(
        citation="Dairay, Lamballais, Laizet and Vassilicos, J. Comput. Phys. 337, 2017",
        inputs={"jet.inflow": "taylor-green", "jet.reynolds": 1600.0},
        checks=lambda results: [
            Check.within("Taylor-Green vortex: peak dissipation", _peak(results)[0], 0.01285, 0.05)
        ],
        shown=lambda results: [Shown("time of the peak", 9.0, _peak(results)[1])],
        remarks="The reference is an incompressible direct simulation, so keep Mach low.",
        needs=JetPart,
        slow=True,
    ),
    "round-jet": Publication(
        citation="Hussein, Capp and George, J. Fluid Mech. 258, 1994",
        inputs={
            "jet.inflow": "round",
            "jet.mach": (0.3, 0.5),
            "jet.reynolds": 95500.0,
            "jet.temperature": 293.15,
            "jet.ambient_temperature": 293.15,
        },
        checks=_round_jet,
        remarks="These are measurements, of a slower jet, from further downstream than this box "
        "reaches. The default filter was chosen on trials of this case.",
        needs=JetPart,
        slow=True,
    ),
    "arn2": Publication(
        citation="Bridges and Wernet, NASA/TM-2011-216807, set point 3",
        inputs={
            "gas.gamma": 1.4,
            "jet.inflow": "round",
            "jet.mach": 0.513,
            "jet.temperature": 273.74,
            "jet.ambient_temperature": 288.15,
        },
        checks=_arn2,
        shown=_arn2_shown,
        remarks="The core's length depends on the inflow's disturbances, which are not the "
        "nozzle's own. So the decay past it is what is checked.",
        needs=JetPart,
        slow=True,
    ),
    "seiner-mach-2": Publication(
        citation="Seiner, Ponton, Jansen and Lagen, DGLR/AIAA 92-02-046",
        inputs={
            "gas.gamma": 1.4,
            "chamber.pressure": 794.2e3,
            "chamber.temperature": 313.0,
            "ambient.pressure": 101.5e3,
            "nozzle.exit_mach": 2.0,
            "jet.inflow": "exit",
        },
        checks=lambda results: [
            Check.within("Seiner 1992: length of the core", _core(results), SEINER_CORE, 0.25, "D")
        ],
        remarks="Both cores end where the speed on the axis is 90 % of its highest. The contour is "
        "ours, and the length depends on the inflow's disturbances, which were not measured.",
        needs=JetPart,
        slow=True,
    ),
    "ladenburg-jet": Publication(
        citation="Ladenburg, Van Voorhis and Winckler, Phys. Rev. 76, 1949",
        inputs={
            "gas.gamma": 1.4,
            "ambient.pressure": 101325.0,
            "jet.inflow": "round",
            "jet.diameter": 0.01,
            "jet.mach": 1.0016,
            "jet.pressure": 271724.0,
        },
        checks=_ladenburg,
        remarks="The measurement is of the triple point, at the disk's rim; ours is on the axis.",
        needs=JetPart,
        slow=True,
    ),
}
