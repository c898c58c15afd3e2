"""The checks of `throatline validate` that need no case of their own."""

from postprocess.published.exact import cdv_regimes, fanno_and_rayleigh, lossless_blowdown
from postprocess.published.nozzles import zebbiche_tables

# Each with the text that introduces them.
TABLES = {
    "zebbiche-2010 tables": (
        zebbiche_tables,
        "The paper's 24 minimum-length nozzles, at a constant gamma and in hot air, by MOC alone.",
    ),
    "fanno-rayleigh": (
        fanno_and_rayleigh,
        "Pipes with friction or heating, against their closed forms.",
    ),
    "nasa-cdv regimes": (cdv_regimes, "NASA's nozzle at three back pressures, by quasi-1D flow."),
    "lossless blowdown": (
        lossless_blowdown,
        "The cold-gas thruster with its losses off, against the closed form.",
    ),
}
