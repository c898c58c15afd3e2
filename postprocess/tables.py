"""A design's tables."""

from pathlib import Path

import numpy as np

from gasdynamics import Wall
from gasdynamics.storage import write_text


def write_contour(path: Path, wall: Wall) -> None:
    rows = (f"{x + 0.0:.12g},{r:.12g}\n" for x, r in np.c_[wall.x, wall.r])
    write_text(path, "x_m,r_m\n" + "".join(rows))
