"""Upwind fluxes for the faces that are not smooth: at shocks, walls and a fed inlet.

Van Leer's (1979) limited slopes feed the flux of Harten, Lax and van Leer (1983), which keeps
density and pressure positive and grows no carbuncle on a Mach disk. A wall cuts the faces that it
crosses, and pushes on the cell between them. A cut cell keeps its whole volume, so that it does
not shorten the time step; that slows its response and leaves a steady flow as it is.
"""

import math

from gasdynamics.compiled import bare_inline, bare_routine
from les.fluxes import inviscid_flux
from les.state import (
    DENSITY,
    FED_SHARE,
    HEAT,
    Fields,
    Setting,
    State,
    add_facing,
    combined,
    conserved,
    facing,
)

Box = tuple[int, int, int, int]  # planes from and to, then rows from and to


@bare_inline
def hll(left: State, right: State, gamma: float) -> State:
    sound_left, sound_right = math.sqrt(gamma * left[HEAT]), math.sqrt(gamma * right[HEAT])
    slow = min(left[0] - sound_left, right[0] - sound_right, 0.0)
    fast = max(left[0] + sound_left, right[0] + sound_right, 0.0)
    share = 1 / (fast - slow)
    mean = combined(fast, inviscid_flux(left, gamma), -slow, inviscid_flux(right, gamma))
    jump = combined(1.0, conserved(right, gamma), -1.0, conserved(left, gamma))
    return combined(share, mean, share * slow * fast, jump)


@bare_inline
def _limited(behind: float, own: float, ahead: float) -> float:
    back, forth = own - behind, ahead - own
    return own + max(back * forth, 0.0) / (back + forth if back * forth > 0 else 1.0)


@bare_inline
def _at_face(behind: State, own: State, ahead: State) -> State:
    """Pressure is limited, not heat, so that a contact keeps its pressure."""
    density = _limited(behind[4], own[4], ahead[4])
    pressure = _limited(behind[3] * behind[4], own[3] * own[4], ahead[3] * ahead[4])
    u, v = _limited(behind[0], own[0], ahead[0]), _limited(behind[1], own[1], ahead[1])
    return u, v, _limited(behind[2], own[2], ahead[2]), pressure / density, density


@bare_inline
def _opening(setting: Setting, axis: int, i: int, j: int, k: int) -> float:
    return float(setting.openings[axis, i, j, k]) if i < setting.openings.shape[1] else 1.0


@bare_routine
def _boundary_flux(own: State, setting: Setting, axis: int, low: bool, j: int, k: int) -> State:
    """Through the end of the domain, from a ghost state beyond it."""
    gamma, inlet = setting.gamma, setting.inlet
    u, v, w, heat, density = own
    outward, pressure = -u if low else u, heat * density
    if axis == 0 and low and inlet.size > 0:
        aim = inlet[0, j, k], inlet[1, j, k], inlet[2, j, k], inlet[3, j, k], inlet[4, j, k]
        share = inlet[FED_SHARE, j, k]
        if share > 0 and setting.reservoir:
            speed = min(max(u + aim[0], 0.0), math.sqrt(2 * gamma / (gamma + 1) * aim[HEAT]))
            cooling = 1 - (gamma - 1) / (2 * gamma) * speed * speed / aim[HEAT]
            thinning = cooling ** (1 / (gamma - 1))
            ghost = speed, aim[1], aim[2], aim[HEAT] * cooling, aim[DENSITY] * thinning
        elif share > 0:
            flange = hll((-u, v, w, heat, density), own, gamma)
            return combined(share, inviscid_flux(aim, gamma), 1 - share, flange)
        elif aim[0] > 1e-3 * math.sqrt(heat):
            ghost = 2 * aim[0] - u, aim[1], aim[2], aim[HEAT], pressure / aim[HEAT]
        else:
            ghost = -u, v, w, heat, density
    elif setting.mirror[axis]:
        ghost = -u, v, w, heat, density
    elif outward < 0:
        ghost = u, 0.0, 0.0, setting.ambient_heat, setting.ambient_pressure / setting.ambient_heat
    elif outward * outward < gamma * heat:
        ghost = u, v, w, heat, setting.ambient_pressure / heat
    else:
        ghost = own
    return hll(ghost if low else own, own if low else ghost, gamma)


@bare_routine
def add_upwind_fluxes(
    fields: Fields, setting: Setting, axis: int, box: Box, weight: float, slopes: bool
) -> None:
    """Add `weight` seconds of the rough faces' fluxes along `axis` to the cells in `box`."""
    flow, smooth, line = fields.primitive, fields.smooth, setting.lines[axis]
    di, dj, dk = int(axis == 0), int(axis == 1), int(axis == 2)
    for i in range(box[0], box[1] + di):
        for j in range(box[2], box[3] + dj):
            if not (fields.rough[i, j] or fields.rough[i - di, max(j - dj, 0)]):
                continue
            for k in range(setting.lines[2].total + dk):
                face = di * (i - line.halo + line.first) + dj * j + dk * k
                has_left, has_right = face > 0, face < line.total
                a, b, c = i - di, j - dj, k - dk
                share = 1 - min(
                    smooth[a, b, c] if has_left else 1.0, smooth[i, j, k] if has_right else 1.0
                )
                share *= _opening(setting, axis, i, j, k) if share > 0 else 0.0
                if share <= 0:
                    continue
                if has_left and has_right:
                    left, right = facing(flow, axis, a, b, c), facing(flow, axis, i, j, k)
                    from_left, from_right = left, right
                    if slopes and face > 1 and _opening(setting, axis, a, b, c) > 0:
                        behind = facing(flow, axis, a - di, b - dj, c - dk)
                        from_left = _at_face(behind, left, right)
                    beyond = slopes and face < line.total - 1
                    if beyond and _opening(setting, axis, i + di, j + dj, k + dk) > 0:
                        behind = facing(flow, axis, i + di, j + dj, k + dk)
                        from_right = _at_face(behind, right, left)
                    flux = hll(from_left, from_right, setting.gamma)
                else:
                    own = facing(flow, axis, i, j, k) if has_right else facing(flow, axis, a, b, c)
                    flux = _boundary_flux(own, setting, axis, has_right, j, k)
                if has_left:
                    scale = -weight * share * line.inverse_width[face - 1]
                    add_facing(fields.conserved, axis, a, b, c, scale, flux)
                if has_right:
                    scale = weight * share * line.inverse_width[face]
                    add_facing(fields.conserved, axis, i, j, k, scale, flux)


@bare_routine
def add_wall_force(fields: Fields, setting: Setting, i: int, weight: float) -> None:
    """A slip wall, at the pressure of the simple wave that stops the flow into it."""
    x, y, z = setting.lines
    gamma, openings, flow = setting.gamma, setting.openings, fields.primitive
    per_x = x.inverse_width[i - x.halo + x.first]
    for j in range(y.total):
        for k in range(z.total):
            # The wall's area over the cell's volume, pointing into the gas.
            a = (_opening(setting, i - i, i + 1, j, k) - openings[0, i, j, k]) * per_x
            b = (float(openings[1, i, j + 1, k]) - openings[1, i, j, k]) * y.inverse_width[j]
            c = (float(openings[2, i, j, k + 1]) - openings[2, i, j, k]) * z.inverse_width[k]
            area = a * a + b * b + c * c
            if area > 0:
                u, v, w, heat, density = facing(flow, i - i, i, j, k)
                leaving = (u * a + v * b + w * c) / math.sqrt(area * gamma * heat)
                ratio = max(1 - 0.5 * (gamma - 1) * leaving, 0.0) ** (2 * gamma / (gamma - 1))
                if leaving < 0:  # a shock's pressure, which the isentrope would far overstate
                    rise = 0.25 * (gamma + 1) * leaving
                    ratio = 1 - gamma * leaving * (math.sqrt(1 + rise * rise) - rise)
                push = weight * density * heat * ratio
                add_facing(fields.conserved, i - i, i, j, k, push, (a, b, c, 0.0, 0.0))
