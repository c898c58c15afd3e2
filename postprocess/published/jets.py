"""The published cases of the jet simulation."""

import math

import numpy as np

from postprocess.checks import Check
from postprocess.parts import Results
from postprocess.publication import Publication, Shown
from postprocess.sections.jet import JetPart, analysis
from postprocess.sections.jet.summary import has_means


def _peak(results: Results) -> tuple[float, float]:
    """A run that has not passed its peak has none."""
    if results[JetPart].jet.divergence:
        return math.nan, math.nan
    time, loss = analysis.vortex_dissipation(results[JetPart].jet)
    if not len(loss) or np.argmax(loss) == len(loss) - 1:
        return math.nan, math.nan
    return float(loss.max()), float(time[np.argmax(loss)])


def _round_jet(results: Results) -> list[Check]:
    fit = analysis.similarity(results[JetPart].jet) if has_means(results[JetPart].jet) else None
    decay, spreading = (fit.decay_slope[0], fit.spreading_rate[0]) if fit else (math.nan, math.nan)
    advice = "The bundled grid misses this too: see docs/validation.md."
    return [
        Check.within("Hussein 1994: centreline decay slope", decay, 0.172, 0.12, advice=advice),
        Check.within("Hussein 1994: spreading rate", spreading, 0.094, 0.15, advice=advice),
    ]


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
            "jet.mach": 0.3,
            "jet.reynolds": 95500.0,
            "jet.temperature": 293.15,
            "jet.ambient_temperature": 293.15,
        },
        checks=_round_jet,
        remarks="These are measurements, from further downstream than this box reaches.",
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
