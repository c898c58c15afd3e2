"""Nozzles of every family behind the convergents that people build, each drawn from its number."""

import numpy as np

from gasdynamics import Chamber, Geometry, Isentrope, PerfectGas, fit_wall, hot_air
from moc import (
    Cone,
    Convergent,
    GivenWall,
    Ideal,
    MinimumLength,
    Parabola,
    Rao,
    Throat,
    TruncatedIdeal,
    design_nozzle,
)

FAMILIES = ("rao", "cone", "parabola", "ideal", "truncated-ideal", "minimum-length", "file")


def seeded_nozzle(number):
    random = np.random.default_rng([12, number])
    family, planar = FAMILIES[number % len(FAMILIES)], random.random() < 0.2
    geometry = Geometry("planar" if planar else "axisymmetric")
    gas = hot_air() if random.random() < 0.15 else PerfectGas(random.uniform(1.13, 1.45), 350.0)
    chamber = Chamber(5e6, 3000.0)
    area_ratio = np.exp(random.uniform(*np.log([2, 8] if planar else [3, 80])))
    isentrope = Isentrope(gas, chamber.temperature)
    mach = float(isentrope.at_area_ratio(area_ratio, supersonic=True).mach)
    shape = {"area_ratio": area_ratio, "length_fraction": random.uniform(0.75, 1.0)}
    contour = {
        "rao": Rao(area_ratio=area_ratio) if planar or random.random() < 0.5 else Rao(**shape),
        "cone": Cone(area_ratio=area_ratio, half_angle=np.radians(random.uniform(10, 20))),
        "parabola": Parabola(area_ratio=area_ratio) if planar else Parabola(**shape),
        "ideal": Ideal(exit_mach=mach),
        "truncated-ideal": TruncatedIdeal(area_ratio=area_ratio, design_mach=1.15 * mach),
        "minimum-length": MinimumLength(exit_mach=mach),
        "file": Parabola(area_ratio=area_ratio),
    }[family]
    room = -1.0
    while room < 0:  # until the arc fits in the chamber
        arc, angle = random.uniform(0.3, 2), np.radians(random.uniform(15, 60))
        contraction = np.exp(random.uniform(*np.log([2, 25])))
        room = (contraction ** (1 / geometry.exponent) - 1) / (1 - np.cos(angle)) - arc
    nozzle = design_nozzle(
        contour,
        gas,
        chamber,
        throat_radius=0.02,
        throat=Throat(arc, random.uniform(0.3, 1.5)),
        convergent=Convergent(contraction, angle, min(room, random.uniform(0.3, 2))),
        geometry=geometry,
    )
    if family != "file":
        return nozzle
    points = nozzle.wall.densified(2e-6, 2e-3)
    wall = fit_wall(points.x.round(8), points.r.round(8), geometry, rounding=1e-8)
    return design_nozzle(GivenWall(wall=wall), gas, chamber)


def harsh_nozzle(number):
    """With a corner, a very tight arc or a cylindrical throat."""
    random = np.random.default_rng([5, 40 + number])
    uniform = random.uniform
    upstream, downstream = random.choice([0, 0, 0.1, 1.0]), random.choice([0, 0.05, 0.4])
    flat = random.choice([0, uniform(0.05, 0.5), uniform(0.5, 3)])
    angle, contraction, planar = np.radians(uniform(15, 60)), uniform(4, 25), random.random() < 0.2
    shape = {"area_ratio": uniform(2, 6) if planar else uniform(3, 25)}
    cone = Cone(**shape, half_angle=np.radians(uniform(8, 20)))
    return design_nozzle(
        [Parabola(**shape), Ideal(**shape), cone, cone, cone, Rao(**shape)][number % 6],
        PerfectGas(uniform(1.13, 1.45), 380.0),
        Chamber(5e6, 3000.0),
        throat_radius=1.0,
        throat=Throat(0.0 if upstream == 1 and not flat else upstream, downstream, length=flat),
        convergent=Convergent(contraction, angle, 0),
        geometry=Geometry("planar" if planar else "axisymmetric"),
    )
