"""The flow in time: Shu and Osher's (1988) third-order Runge-Kutta step, then the filter."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from les import pencils, planes
from les.domain import Domain, Scheme
from les.layout import Layout, zeros
from les.sensing import sense, widen
from les.state import DENSITY, HEAT, VARIABLES, Planes
from les.team import HALO, Team

# The saved state's weight, and when in the step the stage is.
_STAGES = ((0.0, 0.0), (3 / 4, 1.0), (1 / 3, 0.5))
_RETRIES = 3
_FADE, _LOOSE_MEMORY = 0.3, 0.05  # shares of the settling time, and of the sponge's memory
_PARTS = 8
_BATCHES = 12  # of pencils, so that the ranks down the line have work early


@dataclass(frozen=True)
class Divergence:
    """The time (s) and step of the last good state, and where (m) the next step failed."""

    time: float
    step: int
    x: float
    y: float
    z: float
    cause: str = "density or temperature fell to zero"

    def __str__(self) -> str:
        return (
            f"{self.cause} at x = {self.x:.4g} m, y = {self.y:.4g} m, "
            f"z = {self.z:.4g} m, in step {self.step + 1}, after {self.time:.5g} s"
        )


class Flow:
    """One rank's part of the flow. `conserved`, `drift` and the counters are its whole state."""

    def __init__(self, domain: Domain, scheme: Scheme, team: Team | None = None) -> None:
        self.domain, self.scheme, self.team = domain, scheme, team or Team()
        team = self.team
        self.layout = layout = Layout(domain, scheme, team.slab(len(domain.grid[0])), team.halo)
        self.fields, self.setting = layout.fields(), layout.setting()
        self.time, self.steps, self.retried_steps, self.rough_points = 0.0, 0, 0, 0
        self._closure, self._sponge = layout.closure(), layout.sponge()
        self._scratch = [layout.scratch() for _ in range(team.threads)]
        self._rough_rows = np.zeros(layout.rows, bool)
        self._pencils = range(0, layout.rows, layout.pencil_rows)
        room = (len(self._pencils), VARIABLES) if team.size > 1 else (team.threads, 1)
        self._work = zeros(*room, len(layout.slab) + 2, layout.pencil_width)
        layout.mark_walls(self.fields, self.setting)
        self.refresh()

    @property
    def conserved(self) -> Array:
        return self.fields.conserved[self.layout.own]

    @property
    def primitive(self) -> Array:
        return self.fields.primitive[self.layout.own]

    @property
    def drift(self) -> Array:
        return self.fields.drift[self.layout.own]

    def refresh(self) -> None:
        """After the conserved state was changed from outside."""
        self.by_plane(lambda _, part: pencils.convert_planes(self.fields, self.setting, part))

    def by_plane(self, work: Callable[[int, Planes], Any]) -> list[Any]:
        """`work(thread, planes)` over the slab, in a few parts for each thread."""
        planes, threads = self.layout.planes, self.team.threads
        parts = min(len(planes), _PARTS * threads) if threads > 1 else 1
        ends = [planes.start + len(planes) * n // parts for n in range(parts + 1)]
        return self.team.share(work, list(pairwise(ends)))

    def advance(self, end: float = math.inf, shortest: float = 0.0) -> Divergence | None:
        """One step, which does not pass the time `end`. A need for under `shortest` is a fault.

        Nothing is clipped. A step that loses positivity is taken again at half the length, with
        first-order upwind fluxes around the points at fault. If that fails too, the last good
        state is put back.
        """
        fields, fault = self.fields, None
        self._loosen_boundaries()
        for attempt in range(1 + _RETRIES * self.scheme.shock_capturing):
            stable = self.scheme.courant / self._sense(1 + attempt)
            if not stable > shortest:
                heat = self.primitive[HEAT]
                hottest = self._locate(heat == max(self.team.everyone(heat.max())))
                return replace(hottest, cause="the time step collapsed, with the hottest gas")
            step = min(stable / 2**attempt, end - self.time)
            if self._try(step, slopes=attempt == 0):
                self.time = end if step == end - self.time else self.time + step
                self.steps, self.retried_steps = self.steps + 1, self.retried_steps + (attempt > 0)
                fault = None
                break
            bad = ~((self.primitive[HEAT] > 0) & (self.primitive[DENSITY] > 0))
            fault = fault or self._locate(bad)
            fields.may_be_smooth[self.layout.own][bad] = 0
            fields.conserved[...] = fields.saved
            self.refresh()
        if attempt:
            self.layout.mark_walls(fields, self.setting)
        return fault

    def _loosen_boundaries(self) -> None:
        """What lets sound out also acts as inertia, and would delay the entrainment for ages."""
        domain, absorber = self.domain, self.domain.absorber
        if not (absorber and domain.settling):
            return
        loose = min(max((1 - self.time / domain.settling) / _FADE, 0.0), 1.0)
        strong = (0.5 * domain.ambient.sound_speed / axis.widths[-1] for axis in domain.grid)
        rates = zip(domain.outlet_rates, strong, strict=True)
        x, y, z = (float(usual * max(most / usual, 1) ** loose) for usual, most in rates)
        self.setting = self.setting._replace(outlet_rates=(x, y, z))
        self._sponge = self._sponge._replace(memory=absorber.memory * _LOOSE_MEMORY**loose)

    def _locate(self, bad: Any) -> Divergence:
        places = np.argwhere(bad)[:1] + np.array([self.layout.slab.start, 0, 0])
        first = self.team.joined(places)[0]
        x, y, z = (float(axis.points[n]) for axis, n in zip(self.domain.grid, first, strict=True))
        return Divergence(self.time, self.steps, x, y, z)

    def _sense(self, reach: int) -> float:
        """Viscosity and smoothness for a step. Returns the fastest rate on the grid."""
        fields, setting, closure, team = self.fields, self.setting, self._closure, self.team
        team.exchange(fields.primitive, 2)
        rate = max(self.by_plane(lambda _, part: sense(fields, setting, closure, part)))
        for spread in range(reach):
            if spread:
                fields.axial[0] = fields.smooth
            team.exchange(fields.axial[:1], 1)
            count = sum(self.by_plane(lambda _, part: widen(fields, setting, part)))
        team.exchange([fields.smooth], 3)
        team.exchange([fields.rough], 1)
        rows = fields.rough[self.layout.halo : -self.layout.halo].any(axis=0)
        rates, counts, rough = zip(*team.everyone((rate, count, rows)), strict=True)
        self.rough_points, self._rough_rows = int(sum(counts)), np.any(rough, axis=0)
        return max(rates)

    def _try(self, step: float, slopes: bool) -> bool:
        fields, setting, scratch, team = self.fields, self.setting, self._scratch, self.team

        def advance_planes(stage: tuple[float, float], thread: int, part: Planes) -> None:
            planes.advance_planes(fields, setting, scratch[thread], part, stage, slopes)

        for keep, when in _STAGES:
            stage = keep, (1 - keep) * step
            if self.domain.inlet and team.rank == 0:
                setting.inlet[...] = self.domain.inlet.at(self.time + when * step)
            if keep:
                team.exchange(fields.primitive, 2)
            self._by_pencil(pencils.differentiate_pencil)
            self.by_plane(partial(advance_planes, stage))
            team.exchange(fields.axial, 2)
            if not all(team.everyone(self._by_pencil(pencils.advance_pencil, stage, slopes))):
                return False
        self.by_plane(lambda n, part: planes.filter_planes(fields, setting, scratch[n], part))
        team.exchange(fields.conserved, HALO)
        return all(team.everyone(self._by_pencil(pencils.filter_pencil, self._sponge, step)))

    def _by_pencil(self, kernel: Callable[..., bool], *arguments: Any) -> bool:
        """Solve along x. Ranks pass batches of pencils on like a pipeline, down and then back."""
        layout, team, work = self.layout, self.team, self._work

        def run(passes: int, batch: range) -> bool:
            def one(thread: int, index: int) -> bool:
                first = self._pencils[index]
                last = min(first + layout.pencil_rows, layout.rows)
                pencil = first, last, bool(self._rough_rows[first:last].any())
                rows = work[index if team.size > 1 else thread]
                shared = self.fields, self.setting, self._scratch[thread]
                return kernel(*shared, pencil, rows, passes, *arguments)

            return all(team.share(one, batch))

        indices = range(len(self._pencils))
        if team.size == 1:
            return run(pencils.FORWARD | pencils.BACKWARD, indices)
        size, positive = team.threads * -(-len(indices) // (_BATCHES * team.threads)), True
        for passes, way, given, made in (
            (pencils.FORWARD, 1, 0, -2),
            (pencils.BACKWARD, -1, -1, 1),
        ):
            for start in indices[::size]:
                team.receive(work[start : start + size, :, given], way)
                positive &= run(passes, indices[start : start + size])
                team.send(work[start : start + size, :, made], way)
        return positive
