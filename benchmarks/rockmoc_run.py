"""Design with rockmoc, in its own environment. Prints JSON for `benchmarks.rockmoc`.

These are its lower-level functions: they are quicker than the front ones, and let the arc be set.
"""

import json
import math
import sys
import time
from typing import Any

from rockmoc import PerfectGas, _kernels
from rockmoc.moc.axisym_hf import design_axisym_mln_hf
from rockmoc.moc.rao import design_rao_moc, rao_length_reference


def rao(count: int, length: float, radius: float) -> tuple[Any, float]:
    gas = PerfectGas(1.23, 380.0)
    contour, _, found = design_rao_moc(
        gas,
        throat_radius=1.0,
        exit_mach=float(gas.mach_from_area_ratio(radius**2, branch="supersonic")),
        length_fraction=length / rao_length_reference(1.0, radius**2, 0.45),
        n_chars=count,
        rc_over_rt=0.45,
    )
    return contour, found["theta_e_deg"]


def minimum_length(count: int) -> tuple[Any, float]:
    gas = PerfectGas(1.402, 287.0)
    contour = design_axisym_mln_hf(
        gas, throat_radius=1.0, exit_mach=3.0, n_chars=count, store_net=False
    ).contour
    return contour, math.degrees(contour.theta[0])


if __name__ == "__main__":
    assert _kernels.HAVE_NUMBA
    kind, *arguments = json.loads(sys.argv[1])
    minimum_length(8)  # loads its compiled code
    times = []
    for _ in range(2):
        start = time.process_time()
        wall, angle = (rao if kind == "rao" else minimum_length)(*arguments)
        times.append(time.process_time() - start)
    print(json.dumps([min(times), wall.x.tolist(), wall.r.tolist(), angle]))
