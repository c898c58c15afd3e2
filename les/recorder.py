"""What is gathered while the flow runs: moments, batch means, frames, signals and sound."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from les import settling
from les.jet import Jet
from les.moments import MEANS, PAIRS, PRESSURE
from les.rings import Rings
from les.solver import Flow
from les.sources import TaylorGreen
from les.state import DENSITY, HEAT, U
from les.surface import Surface

BATCHES = 8
MARKS = 4 * BATCHES  # so that a longer averaging finds the ends of its batches among them
FRAMES = 40
_STEPS_A_SAMPLE = 4


def mach_number(flow: Array, gamma: float) -> Array:
    """Of a primitive state."""
    return np.sqrt((flow[0] ** 2 + flow[1] ** 2 + flow[2] ** 2) / (gamma * flow[HEAT]))


@dataclass
class Course:
    """When (s) a run's boundaries were `tightened`, and when its averaging made a `start`.

    `balanced` is whether its momentum did so first.
    """

    tightened: float = math.inf
    start: float = math.inf
    balanced: bool = False
    coarse_steps: int = 0


class Recorder:
    """`slabs` are [anything, this rank's planes, ...], and `series` are the same on every rank.

    Those two, `course` and `surface` are its whole state. A row of `steps` is the time and each
    probe's pressure; of `samples`, the time, the kinetic energy and the share of rough points; of
    `balance`, the time and the momentum that enters and leaves. `batch_ends` and `frame_times` are
    times. `momentum` is each plane's mean flux, so far and then at each of the batch ends.
    """

    def __init__(self, jet: Jet, flow: Flow) -> None:
        self.jet, self.flow, layout = jet, flow, flow.layout
        self.rings, self._probes = Rings(jet.grid), jet.probe_points
        self.slabs: dict[str, Any] = {
            "moments": flow.tally.moments[layout.own],
            "mean_at_batch_ends": np.zeros((MARKS, len(layout.slab), len(self.rings.r))),
            "frames": np.zeros((FRAMES, len(layout.slab), layout.rows), np.float32),
            "momentum": np.zeros((1 + MARKS, len(layout.slab))),
        }
        self.series: dict[str, list[Any]] = {
            name: [] for name in ("steps", "samples", "balance", "batch_ends", "frame_times")
        }
        self.course = Course(start=math.inf if jet.settles_itself else jet.settling_seconds)
        vortex = isinstance(jet.source, TaylorGreen)
        self.surface = Surface(flow, 0 if vortex else jet.clear_length, jet.clear_radius)
        self._ends = np.searchsorted(jet.grid[0].points, [0, jet.clear_length]) - [0, 1]

    @property
    def start(self) -> float:
        return self.course.start

    @property
    def end(self) -> float:
        """Infinite until the jet has settled."""
        if not self.jet.settles_itself:
            return self.jet.duration
        return self.start + self.jet.averaging * self.jet.flow_through

    def tighten(self, time: float) -> None:
        """The boundaries, over a flow-through time. A finite `time` ends the filling of the box."""
        self.course.tightened = time
        self.flow.tightening = time, time + self.jet.flow_through

    @property
    def averaged(self) -> float:
        """Seconds of flow in the moments."""
        samples = self.series["samples"]
        return max(samples[-1][0] - self.start, 0.0) if samples else 0.0

    def mean(self, variable: int) -> Array:
        ambient = self.jet.ambient
        offsets = {HEAT: ambient.heat, DENSITY: ambient.density, PRESSURE: ambient.pressure}
        return self.slabs["moments"][variable].astype(float) + offsets.get(variable, 0.0)

    def covariance(self, first: int, second: int) -> Array:
        return self.slabs["moments"][MEANS + PAIRS.index((first, second))]

    def record(self) -> None:
        """After every step, and once before the first."""
        flow, jet, series = self.flow, self.jet, self.series
        slab, state = flow.layout.slab, flow.primitive
        own = [
            state[HEAT:, i - slab.start, j, k].prod() if i in slab else 0.0
            for i, j, k in self._probes
        ]
        if flow.time > self.start:
            self.surface.listen(self.start, series["steps"][-1][0])
        series["steps"].append([flow.time, *np.sum(flow.team.everyone(own), axis=0)])
        if flow.steps % _STEPS_A_SAMPLE == 0 or flow.time >= self.end:
            self._sample()
        frames = series["frame_times"]
        while len(frames) < FRAMES and flow.time >= self._due("frame_times", len(frames)):
            middle = state[..., jet.grid[2].nearest(0)]
            self.slabs["frames"][len(frames)] = mach_number(middle, jet.ambient.gas.gamma)
            frames.append(flow.time)

    def reschedule(self) -> None:
        """After the end has moved: of the batch ends and frames so far, keep those nearest due."""
        for name, stacks in (
            ("batch_ends", (self.slabs["mean_at_batch_ends"], self.slabs["momentum"][1:])),
            ("frame_times", (self.slabs["frames"],)),
        ):
            times = np.array(self.series[name])
            dues = (self._due(name, n) for n in range(len(stacks[0]) if len(times) else 0))
            kept = [np.argmin(np.abs(times - due)) for due in dues if due <= self.flow.time]
            self.series[name][:] = times[kept].tolist()
            for stack in stacks:
                stack[: len(kept)] = stack[kept]

    def _due(self, name: str, number: int) -> float:
        """The frames show the jet's start too, if it is known how long that takes."""
        count = FRAMES if name == "frame_times" else MARKS
        first = 0.0 if name == "frame_times" and not self.jet.settles_itself else self.start
        if math.isinf(first):
            return first
        return self.end - (self.end - first) * (1 - (number + 1) / count)

    def _sample(self) -> None:
        flow, jet, averaged = self.flow, self.jet, self.flow.time - self.start
        weight = 1 - self.averaged / averaged if averaged > 0 else 0.0
        own = flow.sample(weight)
        energy, flux = flow.team.joined(own).T
        rough = flow.rough_points / np.prod(jet.box.grid)
        self.series["samples"].append([flow.time, (energy * jet.grid[0].widths).sum(), rough])
        self.series["balance"].append([flow.time, *flux[self._ends]])
        if math.isinf(self.start):
            self._watch_settling()
        if weight == 0:
            return
        ends, momentum = self.series["batch_ends"], self.slabs["momentum"]
        momentum[0] += weight * (own[:, 1] - momentum[0])
        while len(ends) < MARKS and flow.time >= self._due("batch_ends", len(ends)):
            self.slabs["mean_at_batch_ends"][len(ends)] = self.rings.mean(self.slabs["moments"][U])
            momentum[1 + len(ends)] = momentum[0]
            ends.append(flow.time)

    def _watch_settling(self) -> None:
        """The momentum must balance twice: with loose boundaries, and as they will stay."""
        jet, course, time, rows = self.jet, self.course, self.flow.time, self.series["balance"]
        filling = math.isinf(course.tightened)
        since = 0.0 if filling else course.tightened
        first = bisect_left(rows, time - settling.WINDOW * jet.flow_through, key=itemgetter(0))
        balanced = settling.balanced(np.array(rows[first:]), since, jet.flow_through)
        if balanced or time - since > settling.longest_wait(jet):
            if filling:
                self.tighten(time)
            else:
                course.start, course.balanced = time, balanced
