"""What a design's throat and shocks mean for its figures, in words."""

from gasdynamics import Isentrope
from moc import Design
from moc.choking import choked_flow
from moc.convergent import convergent_of

_USE_CFD = "Use the CFD's figures, which a full run puts first."


def rough_warnings(design: Design) -> list[str]:
    if design.irregular_throat:
        return [
            "NO THROAT MODEL SUITS THIS WALL: the potential flow through its convergent was not "
            "found. The design assumes a straight sonic line, and its figures can be several per "
            f"cent too high. {_USE_CFD}"
        ]
    if design.evened:
        shaped = design.contour not in ("cone", "file")
        return [
            "A SHOCK FROM THE THROAT STOPS THE CHARACTERISTICS: the gas overexpands into the "
            "throat, and is turned back at once. The design's mass flow holds. Its divergent is "
            f"{'shaped and ' if shaped else ''}analysed for a uniform stream of that mass flow, so "
            f"its thrust can be about 1 % out, and its pressures far more. {_USE_CFD}"
        ]
    if design.rough:
        doubt = design.thrust_doubt
        effect = (
            f"The net ignores its loss, which puts {100 * doubt:.2g} % of the thrust in doubt."
            if doubt < 1
            else "Past it the design shows one-dimensional flow, with no loss."
        )
        return [
            "A STRONG SHOCK STOPS THE CHARACTERISTICS: its influence reaches the wall. "
            f"{effect} {_USE_CFD}"
        ]
    return []


def sonic_line_notes(design: Design) -> list[str]:
    """What the nozzle's real convergent costs, where the design and the CFD both leave it out."""
    if not design.sonic_start:
        return []
    convergent = convergent_of(design.wall)
    flow = convergent and choked_flow(Isentrope(design.gas, design.chamber.temperature), convergent)
    cost = "The flow through this nozzle's own convergent was not found."
    if flow:
        discharge = flow.discharge_coefficient
        cost = (
            f"This nozzle's own convergent passes {100 * (1 - discharge):.2f} % less mass, "
            f"{discharge * design.performance.mass_flow:.5g} kg/s when choked, and the thrust "
            "falls about as much."
        )
    return [
        "The design and the CFD start from a straight sonic line, which no convergent delivers. "
        f"{cost} Set throat_model: potential to allow for it."
    ]


def shock_notes(design: Design) -> list[str]:
    shock = design.flow.shock
    if shock is None or design.evened:
        return []
    reach = (
        f"Its influence reaches the wall at x = {shock.wall_x:.4g} m. The wall is checked up to "
        "there; beyond, the net ignores the entropy rise, so its thrust is approximate."
        if shock.wall_x is not None
        else "Its influence does not reach the wall, so the wall pressure and the thrust hold."
    )
    return [
        f"Characteristics cross at x = {shock.x:.4g} m, r = {shock.r:.4g} m, so a shock forms "
        f"there. {reach} The axis and the exit plane are checked only where they are clear of it."
    ]
