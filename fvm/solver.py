"""Steady inviscid flow through a nozzle, on a sequence of meshes."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from fvm.boundaries import Ends
from fvm.fluid import make_fluid, temperatures
from fvm.grid import GHOST_ROWS, interior, make_grid, with_ghosts
from fvm.inflow import inflow_from_rest, sound_speed
from fvm.iteration import converge
from fvm.reconstruction import edge_states
from fvm.residual import compute_residual, make_scratch
from fvm.solution import Solution
from fvm.start import coarser_blocks, duct_guess, interpolated, quasi_1d_guess
from fvm.stepper import Problem
from gasdynamics import Block, Chamber, Gas, InputError, Isentrope, Performance, Profile, Wall
from gasdynamics.arrays import Array
from gasdynamics.duct import duct_flow
from gasdynamics.errors import require_above
from gasdynamics.gas import true_temperature, working_temperature

_START_UP_TOLERANCE = 1e-2
_START_UP_ITERATIONS = 300

Progress = Callable[[Block, int, float], None]


@dataclass(frozen=True)
class Settings:
    """`flux` is Van Leer's splitting as he gave it, or with Haenel's energy flux.

    `tolerance` is on the residual: the imbalance of the cells as a fraction of the flow, summed
    along the nozzle. `threads` changes the speed and never the result. An `ambient` outlet
    imposes the back pressure; a `supersonic` one takes the nozzle to flow full.
    """

    flux: Literal["van-leer", "haenel"] = "van-leer"
    tolerance: float = 1e-8
    max_iterations: int = 2000
    threads: int = 1
    outlet: Literal["supersonic", "ambient"] = "supersonic"

    def __post_init__(self) -> None:
        if self.flux not in ("van-leer", "haenel"):
            raise InputError("flux", f"must be van-leer or haenel, not {self.flux!r}")
        if self.outlet not in ("supersonic", "ambient"):
            raise InputError("outlet", f"must be supersonic or ambient, not {self.outlet!r}")
        require_above(
            0, tolerance=self.tolerance, max_iterations=self.max_iterations, threads=self.threads
        )


def solve(
    blocks: Sequence[Block],
    wall: Wall,
    gas: Gas,
    chamber: Chamber,
    *,
    ambient_pressure: float = 0.0,
    inflow: Profile | None = None,
    settings: Settings | None = None,
    progress: Progress | None = None,
) -> list[Solution]:
    """Solve on each of the meshes of `wall`, coarsest first, each started from the one before.

    Gas enters from rest in the chamber, or as the sonic or supersonic `inflow`, given from the axis
    to the wall. `progress` is called with the mesh, the iteration and the residual. A solution that
    did not converge is returned all the same, and says so.
    """
    nozzle = Nozzle(wall, gas, chamber, ambient_pressure, inflow, settings or Settings())
    start_up = coarser_blocks(blocks[0])
    solutions: list[Solution] = []
    cells, clock = None, time.perf_counter()
    for index, block in enumerate([*start_up, *blocks]):
        problem = nozzle.problem(block)
        guess = nozzle.first_guess(block) if cells is None else interpolated(cells, block.shape)
        states = with_ghosts(guess)
        tolerance, iterations = nozzle.settings.tolerance, nozzle.settings.max_iterations
        if index < len(start_up):
            tolerance, iterations = _START_UP_TOLERANCE, min(iterations, _START_UP_ITERATIONS)
        report = partial(progress or (lambda *_: None), block)
        threads, near = nozzle.settings.threads, cells is not None
        history = converge(problem, states, tolerance, iterations, threads, report, near=near)
        cells = interior(states, problem.grid) if history[-1] < history[0] else None
        if index >= len(start_up):
            seconds = time.perf_counter() - clock
            solutions.append(nozzle.solution(block, problem, states, history, seconds))
            clock = time.perf_counter()
    return solutions


def sonic_inflow(gas: Gas, chamber: Chamber) -> Profile:
    """Uniform axial flow for a mesh that starts at a straight sonic line.

    It is at Mach 1.01, which passes 0.009 % less mass. At exactly 1, the least numerical loss
    would choke the first cells, and there would be no steady state.
    """
    state, one = Isentrope(gas, chamber.temperature).at_mach(1.01), np.ones(1)
    pressure, temperature = (
        state.pressure * chamber.pressure,
        true_temperature(gas, state.temperature * chamber.temperature),
    )
    return Profile(0 * one, 0 * one, state.mach * one, pressure * one, temperature * one, 0 * one)


class Nozzle:
    """One nozzle's conditions, and the way between SI units and the solver's."""

    def __init__(
        self,
        wall: Wall,
        gas: Gas,
        chamber: Chamber,
        ambient_pressure: float,
        inflow: Profile | None,
        settings: Settings,
    ) -> None:
        self.wall, self.gas, self.chamber = wall, gas, chamber
        self.ambient_pressure, self.inflow, self.settings = ambient_pressure, inflow, settings
        self.isentrope = Isentrope(gas, chamber.temperature)
        self.fluid = make_fluid(gas, chamber.temperature, haenel=settings.flux == "haenel")
        self.back_pressure = ambient_pressure / chamber.pressure * (settings.outlet == "ambient")
        self._from_rest = inflow_from_rest(self.isentrope)

    def problem(self, block: Block) -> Problem:
        grid = make_grid(block, self.wall.geometry, self.wall.throat_radius)
        if self.inflow is None:
            return Problem(self.fluid, grid, Ends(True, self._from_rest, self.back_pressure))
        given, r = self.inflow, _midpoints(block.r[0])
        mach, pressure, temperature, angle = (
            np.interp(r, given.r, values)
            for values in (given.mach, given.pressure, given.temperature, given.angle)
        )
        temperature = working_temperature(self.gas, temperature) / self.chamber.temperature
        sound = sound_speed(self.isentrope, temperature)
        density = pressure / self.chamber.pressure / temperature
        states = [density, mach * sound * np.cos(angle), mach * sound * np.sin(angle), sound]
        return Problem(self.fluid, grid, Ends(False, np.array(states), self.back_pressure))

    def first_guess(self, block: Block) -> Array:
        if self.back_pressure and self.inflow is None:
            flow = duct_flow(self.wall, self.gas, self.chamber, self.ambient_pressure)
            if flow.regime in ("subsonic", "shock"):
                return duct_guess(block, flow, self.gas, self.chamber)
        inlet_mach = None if self.inflow is None else float(self.inflow.mach.mean())
        return quasi_1d_guess(block, self.wall.geometry, self.isentrope, inlet_mach)

    def solution(
        self, block: Block, problem: Problem, states: Array, history: list[float], seconds: float
    ) -> Solution:
        grid = problem.grid
        scratch = make_scratch(grid, grid.rows)
        compute_residual(*problem, states, np.empty_like(states), scratch, 0, grid.rows)
        fluxes = scratch.axial.reshape(4, -1, grid.stride)[:, : grid.rows + 1, 1:-1].sum(axis=2)
        # The last two cells each way, and the ghost cell after them.
        padded = states.reshape(4, -1, grid.stride)[:, GHOST_ROWS : GHOST_ROWS + grid.rows + 1, 1:]
        at_exit = edge_states(*padded[:, -3:, :-1].transpose(1, 0, 2))
        at_wall = edge_states(*padded[:, :-1, -3:].transpose(2, 0, 1))
        cells = interior(states, grid)
        x, r = block.centres
        # Everything but the radial velocity is even in r.
        at_axis = cells[:, :, 0] - np.diff(cells[:, :, :2])[..., 0] / ((r[:, 1] / r[:, 0]) ** 2 - 1)
        at_axis[2] = 0

        discharge = fluxes[0] / float(self.isentrope.sonic.mass_flux)
        performance = Performance.from_coefficients(
            float(discharge[-1]),
            float(fluxes[1, -1]),
            self.wall,
            self.isentrope,
            self.chamber,
            self.ambient_pressure,
        )
        field = self._profile(x, r, cells)
        speed_scale = np.sqrt(self.gas.gas_constant * self.chamber.temperature)
        return Solution(
            block=block,
            density=cells[0] * self.chamber.pressure / speed_scale**2,
            axial_velocity=cells[1] * speed_scale,
            radial_velocity=cells[2] * speed_scale,
            pressure=field.pressure,
            temperature=field.temperature,
            mach=field.mach,
            wall=self._profile(_midpoints(block.x[:, -1]), _midpoints(block.r[:, -1]), at_wall),
            axis=self._profile(_midpoints(block.x[:, 0]), np.zeros(grid.rows), at_axis),
            exit_plane=self._profile(_midpoints(block.x[-1]), _midpoints(block.r[-1]), at_exit),
            mass_flow=discharge / discharge[-1] * performance.mass_flow,
            performance=performance,
            residuals=np.array(history),
            tolerance=self.settings.tolerance,
            seconds=seconds,
        )

    def _profile(self, x: Array, r: Array, states: Array) -> Profile:
        rho, u, v, a = states
        temperature = temperatures(self.fluid, a.ravel()).reshape(a.shape)
        return Profile(
            x,
            r,
            np.hypot(u, v) / a,
            rho * temperature * self.chamber.pressure,
            true_temperature(self.gas, temperature * self.chamber.temperature),
            np.arctan2(v, u),
        )


def _midpoints(nodes: Array) -> Array:
    return 0.5 * (nodes[1:] + nodes[:-1])
