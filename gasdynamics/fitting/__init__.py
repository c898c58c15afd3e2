"""A wall through someone's points: dense or sparse, smooth or with corners, exact or rounded.

`runs` finds the lines, arcs and curves that many points show, and `chords` those that are given by
their ends alone. `joints` decides how two of them meet, and `layout` which to keep. `chain` fits
them together, `refine` sees that they keep within the rounding, and `nodes` makes the `Wall`.
docs/walls.md gives the rules.
"""

from gasdynamics.fitting.fit import Stretch, WallFit, describe_fit, fit_duct, fit_wall
from gasdynamics.fitting.shapes import fit_circle

__all__ = ["Stretch", "WallFit", "describe_fit", "fit_circle", "fit_duct", "fit_wall"]
