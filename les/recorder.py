"""What is gathered while the flow runs: moments, batch means, frames and probe signals."""

from typing import Any

import numpy as np

from gasdynamics.arrays import Array
from les.jet import Jet
from les.layout import zeros
from les.moments import MEANS, PAIRS, PRESSURE, accumulate, kinetic_energy
from les.rings import Rings
from les.solver import Flow
from les.state import DENSITY, HEAT, U

BATCHES = 8
FRAMES = 40
_STEPS_A_SAMPLE = 4


def mach_number(flow: Array, gamma: float) -> Array:
    """Of a primitive state."""
    return np.sqrt((flow[0] ** 2 + flow[1] ** 2 + flow[2] ** 2) / (gamma * flow[HEAT]))


class Recorder:
    """`slabs` are [anything, this rank's planes, ...], and `series` are the same on every rank.

    Those two are its whole state. A row of `steps` is the time and each probe's pressure; of
    `samples`, the time, the kinetic energy and the share of rough points. `batch_ends` and
    `frame_times` are times.
    """

    def __init__(self, jet: Jet, flow: Flow) -> None:
        self.jet, self.flow, layout = jet, flow, flow.layout
        self.rings, self._probes = Rings(jet.grid), jet.probe_points
        self._moments = zeros(MEANS + len(PAIRS), *layout.shape, dtype=np.float32)
        self.slabs: dict[str, Any] = {
            "moments": self._moments[layout.own],
            "mean_at_batch_ends": np.zeros((BATCHES, len(layout.slab), len(self.rings.r))),
            "frames": np.zeros((FRAMES, len(layout.slab), layout.rows), np.float32),
        }
        self.series: dict[str, list[Any]] = {
            name: [] for name in ("steps", "samples", "batch_ends", "frame_times")
        }
        self.start = jet.settling * jet.flow_through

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
        series["steps"].append([flow.time, *np.sum(flow.team.everyone(own), axis=0)])
        if flow.steps % _STEPS_A_SAMPLE == 0 or flow.time >= jet.duration:
            self._sample()
        frames = series["frame_times"]
        if flow.time >= jet.duration * ((len(frames) + 1) / FRAMES):
            middle = state[..., jet.grid[2].nearest(0)]
            self.slabs["frames"][len(frames)] = mach_number(middle, jet.ambient.gas.gamma)
            frames.append(flow.time)

    def _sample(self) -> None:
        flow, jet, before = self.flow, self.jet, self.averaged
        fields, setting = flow.fields, flow.setting
        energies = np.zeros(len(flow.layout.slab))
        flow.by_plane(lambda _, part: kinetic_energy(fields, setting, part, energies))
        rough = flow.rough_points / np.prod(jet.box.grid)
        self.series["samples"].append([flow.time, flow.team.joined(energies).sum(), rough])
        if self.averaged == 0:
            return
        weight, ends = 1 - before / self.averaged, self.series["batch_ends"]
        flow.by_plane(lambda _, part: accumulate(fields, setting, self._moments, part, weight))
        if self.averaged >= (jet.duration - self.start) * ((len(ends) + 1) / BATCHES):
            self.slabs["mean_at_batch_ends"][len(ends)] = self.rings.mean(self.slabs["moments"][U])
            ends.append(flow.time)
