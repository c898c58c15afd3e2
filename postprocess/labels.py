"""Words for the keys of a case and of a summary, which a page shows in their place."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

# The labels of these sections need no heading to be understood.
_PLAIN_SECTIONS = ("gas", "chamber", "ambient", "nozzle")
_PROPER_NAMES = ("Mach", "Prandtl", "Reynolds", "Courant")

# The summary's keys and the published tables' columns. Some stand inside the names of checks.
_QUANTITIES = {
    "angle_deg": "angle (deg)",
    "axis_exit_mach": "exit Mach number on the axis",
    "corner_deg": "corner angle (deg)",
    "delta_v_m_s": "delta-v (m/s)",
    "design_exit_pressure_Pa": "exit pressure (Pa)",
    "exit_angle_deg": "wall angle at the lip (deg)",
    "exit_diameter_m": "exit diameter (m)",
    "exit_mach": "lip Mach number",
    "exit_pressure_Pa": "lip pressure (Pa)",
    "exit_temperature_K": "lip temperature (K)",
    "exit_velocity_m_s": "exit velocity (m/s)",
    "length_m": "length (m)",
    "mach": "Mach number",
    "mass_flow_kg_s": "mass flow (kg/s)",
    "perigee_km": "perigee (km)",
    "specific_impulse_s": "specific impulse (s)",
    "start_angle_deg": "start angle (deg)",
    "thrust_N": "thrust (N)",
    "thrust_coefficient_vacuum": "vacuum thrust coefficient",
    "thrust_kN": "thrust (kN)",
    "wall_exit_mach": "lip Mach number",
    "wall_exit_pressure_bar": "lip pressure (bar)",
}


class Label(NamedTuple):
    """`words` are as in the middle of a sentence."""

    words: str
    unit: str = ""

    @property
    def title(self) -> str:
        return f"{self.words} ({self.unit})" if self.unit else self.words


@cache
def case_words() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads((files("postprocess") / "case_words.toml").read_text(encoding="utf-8"))


def written(key: str) -> list[str]:
    """A dotted key's label and help, and perhaps its unit. Nothing, if it has no words."""
    section, _, last = key.rpartition(".")
    return case_words().get(section or "case", {}).get(last, [])


def case_label(key: str) -> Label:
    """Its unit is only what the schema cannot tell, such as cells or throat radii."""
    section, *inner = key.split(".")
    heading = section if section in _PLAIN_SECTIONS else _own_words(f"{section}._")
    if not inner:
        return Label(heading if section in case_words() else _own_words(key))
    own = f"{section}.{inner[0]}"
    words = ", ".join([_own_words(own), *(name.replace("_", " ") for name in inner[1:])])
    unit = "".join(written(own)[2:])
    return Label(
        words if section in _PLAIN_SECTIONS else f"{heading}: {words}",
        "" if "/" in unit else unit,  # such as Ae/At, which only spells out a ratio
    )


def worded(name: str) -> str:
    """A key of the summary, or a check's name, with words for each key in it."""
    return re.sub(r"\w+", lambda word: _QUANTITIES.get(word[0], word[0].replace("_", " ")), name)


def _own_words(key: str) -> str:
    label = (written(key) or [key.removesuffix("._").rpartition(".")[2].replace("_", " ")])[0]
    common = re.match(r"[A-Z][a-z]", label) and not label.startswith(_PROPER_NAMES)
    return label[0].lower() + label[1:] if common else label
