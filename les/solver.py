"""The flow in time: Shu and Osher's (1988) third-order Runge-Kutta step, then the filter."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from les import crew, pencils
from les.compact import filter_table
from les.crew import Crew, Order, Workshop
from les.domain import Domain, Scheme
from les.layout import Layout
from les.state import DENSITY, HEAT, VARIABLES
from les.team import HALO, Team

# The saved state's weight, and when in the step the stage is.
_STAGES = ((0.0, 0.0), (3 / 4, 1.0), (1 / 3, 0.5))
_RETRIES = 3
_FADE, _LOOSE_MEMORY = 0.3, 0.05  # shares of the settling time, and of the sponge's memory
_FILTER_LEVELS = 32  # of its strength in a factor of two, so that its tables can be kept
_WEAKEST_FILTER = 1e-5  # at 0 its matrix is singular between mirrors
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


_filter_table = lru_cache(512)(filter_table)


class Flow:
    """One rank's part of the flow. `conserved`, `drift` and the counters are its whole state.

    The boundaries go from loose to tight between the two times of `tightening`.
    """

    def __init__(self, domain: Domain, scheme: Scheme, team: Team | None = None) -> None:
        self.domain, self.scheme, self.team = domain, scheme, team or Team()
        team = self.team
        self.layout = layout = Layout(domain, scheme, team.slab(len(domain.grid[0])), team.halo)
        self.fields, self.setting = layout.fields(), layout.setting()
        self.time, self.steps, self.retried_steps, self.rough_points = 0.0, 0, 0, 0
        self.tightening = (1 - _FADE) * domain.settling, domain.settling
        self._alpha, self._pencils = 0.0, layout.pencils()
        room = (len(self._pencils), VARIABLES) if team.size > 1 else (team.threads, 1)
        self._work = layout.zeros(*room, len(layout.slab) + 2, layout.pencil_width)
        self.tally = layout.tally()
        # A step's end is also the next one's start.
        self._inflow = lru_cache(2)(domain.inlet.at) if domain.inlet and team.rank == 0 else None
        tables = layout.closure(), layout.sponge(), self.tally, self._pencils
        shop = Workshop(self.fields, self.setting, *tables, self._work)
        self._crew = Crew(shop, [layout.scratch() for _ in range(team.threads)])
        smallest = math.prod(axis.widths.min() for axis in domain.grid) ** (1 / 3)
        self._cells_a_second = (domain.speed or domain.ambient.sound_speed) / smallest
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
        self._by_plane(Order(crew.CONVERT))

    def sample(self, weight: float) -> Array:
        """Add this instant to the moments, with that share of all so far. Returns `tally.sums`."""
        self._by_plane(Order(crew.SAMPLE, weight=weight))
        return self.tally.sums

    def advance(self, end: float = math.inf, shortest: float = 0.0) -> Divergence | None:
        """One step, which does not pass the time `end`. A need for under `shortest` is a fault.

        Nothing is clipped. A step that loses positivity is taken again at half the length, with
        first-order upwind fluxes around the points at fault. If that fails too, the last good
        state is put back.
        """
        fields, fault = self.fields, None
        memory = self._loosen_boundaries()
        for attempt in range(1 + _RETRIES * self.scheme.shock_capturing):
            stable = self.scheme.courant / self._sense(1 + attempt)
            if not stable > shortest:
                heat = self.primitive[HEAT]
                hottest = self._locate(heat == max(self.team.everyone(heat.max())))
                return replace(hottest, cause="the time step collapsed, with the hottest gas")
            step = min(stable / 2**attempt, end - self.time)
            if self._try(step, memory, slopes=attempt == 0):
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

    def _loosen_boundaries(self) -> float:
        """What lets sound out also acts as inertia, and would delay the entrainment for ages.

        Returns the sponge's memory.
        """
        domain, (start, end) = self.domain, self.tightening
        if not domain.absorber:
            return 1.0
        loose = float(self.time < end)
        if start < self.time < end:
            loose = (end - self.time) / (end - start)
        for n, (usual, axis) in enumerate(zip(domain.outlet_rates, domain.grid, strict=True)):
            most = 0.5 * domain.ambient.sound_speed / axis.widths[-1]
            self.setting.outlet_rates[n] = usual * max(most / usual, 1) ** loose
        return float(domain.absorber.memory * _LOOSE_MEMORY**loose)

    def _set_filter(self, step: float) -> None:
        alpha = self.scheme.filter
        if alpha is None:
            strength = max(self.scheme.filter_rate * step * self._cells_a_second, _WEAKEST_FILTER)
            alpha = (1 - 2 ** (round(_FILTER_LEVELS * math.log2(strength)) / _FILTER_LEVELS)) / 2
        if alpha != self._alpha:
            self._alpha = alpha
            for line, mirror in zip(self.setting.lines, self.domain.mirror, strict=True):
                line.filter[...] = _filter_table(line.total, mirror, alpha)

    def _locate(self, bad: Any) -> Divergence:
        places = np.argwhere(bad)[:1] + np.array([self.layout.slab.start, 0, 0])
        first = self.team.joined(places)[0]
        x, y, z = (float(axis.points[n]) for axis, n in zip(self.domain.grid, first, strict=True))
        return Divergence(self.time, self.steps, x, y, z)

    def _sense(self, reach: int) -> float:
        """Viscosity and smoothness for a step. Returns the fastest rate on the grid."""
        fields, team, halo = self.fields, self.team, self.layout.halo
        team.exchange(fields.primitive, 2)
        rate = self._by_plane(Order(crew.SENSE)).max()
        for spread in range(reach):
            if spread:
                fields.axial[0] = fields.smooth
            team.exchange(fields.axial[:1], 1)
            count = self._by_plane(Order(crew.WIDEN)).sum()
        team.exchange([fields.smooth], 3)
        team.exchange([fields.rough], 1)
        rows = fields.rough[halo:-halo].any(axis=0)
        rates, counts, rough = zip(*team.everyone((rate, count, rows)), strict=True)
        self.rough_points, rough_before = int(sum(counts)), np.cumsum([0, *np.any(rough, axis=0)])
        self._pencils[:, 2] = rough_before[self._pencils[:, 1]] > rough_before[self._pencils[:, 0]]
        return float(max(rates))

    def _try(self, step: float, memory: float, slopes: bool) -> bool:
        fields, layout, team = self.fields, self.layout, self.team
        for keep, when in _STAGES:
            stage = keep, (1 - keep) * step, slopes
            if self._inflow:
                now = self.time + when * step
                self.setting.inlet[:, : layout.rows, : layout.columns] = self._inflow(now)
            if keep:
                team.exchange(fields.primitive, 2)
            self._by_plane(Order(crew.ADVANCE_PLANES, *stage))
            team.exchange(fields.axial, 2)
            if not self._by_pencil(Order(crew.ADVANCE_PENCILS, *stage)):
                return False
        self._set_filter(step)
        self._by_plane(Order(crew.FILTER_PLANES))
        team.exchange(fields.conserved, HALO)
        return self._by_pencil(Order(crew.FILTER_PENCILS, seconds=step, memory=memory))

    def _by_plane(self, order: Order) -> Array:
        return self._crew.run(order, range(len(self.layout.slab)))

    def _by_pencil(self, order: Order) -> bool:
        """Solve along x. Returns whether density and temperature are positive on every rank.

        Ranks pass batches of pencils on like a pipeline, down and then back.
        """
        team, work, indices = self.team, self._work, range(len(self._pencils))
        if team.size == 1:
            return bool(self._crew.run(order, indices).all())
        size, positive = team.threads * -(-len(indices) // (_BATCHES * team.threads)), True
        for passes, way, given, made in (
            (pencils.FORWARD, 1, 0, -2),
            (pencils.BACKWARD, -1, -1, 1),
        ):
            for start in indices[::size]:
                batch = slice(start, start + size)
                team.receive(work[batch, :, given], way)
                results = self._crew.run(order._replace(passes=passes), indices[batch])
                positive &= bool(results.all())
                team.send(work[batch, :, made], way)
        return all(team.everyone(positive))
