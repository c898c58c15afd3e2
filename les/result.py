"""A finished run, cut down to what fits on one rank: ring averages, planes and signals."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.storage import load_record
from les.domain import Ambient
from les.grid import cell_areas, radii
from les.jet import END_SPONGE, SIDE_SPONGE
from les.moments import PRESSURE
from les.recorder import Recorder
from les.solver import Divergence
from les.sources import Scales
from les.state import DENSITY, HEAT, U, V, W


@dataclass(frozen=True, eq=False)
class Averages:
    """Over time and around the axis, by [x, r]. `shear_stress` is the covariance of u and v_r.

    `batch_velocity` is the velocity in each of the successive spans `batch_seconds`.
    """

    r: Array
    velocity: Array
    pressure: Array
    temperature: Array
    density: Array
    velocity_rms: Array
    pressure_rms: Array
    shear_stress: Array
    batch_velocity: Array
    batch_seconds: Array


@dataclass(frozen=True, eq=False)
class Signals:
    """`pressure` is [time, probe], at the uneven steps of the run. `places` are (x, r)."""

    places: Array
    time: Array
    pressure: Array


@dataclass(frozen=True, eq=False)
class JetResult:
    """SI units, with the exit at x = 0. The sponge lies past `clear_length` and `clear_radius`.

    `frames` is the Mach number by [time, x, y], and `column_density` the last density summed along
    z. `mass_flow` is the mean through each plane, within the nozzle where there is one. `outline`
    is that nozzle's (x, r). `kinetic_energy` (J) and `rough_share` are at `sample_times`.
    """

    source: str
    ambient: Ambient
    scales: Scales
    cells: Array
    x: Array
    y: Array
    clear_length: float
    clear_radius: float
    outline: Array
    flow_through: float
    time: float
    averaged: float
    averages: Averages
    mass_flow: Array
    frames: Array
    frame_times: Array
    column_density: Array
    probes: Signals
    sample_times: Array
    kinetic_energy: Array
    rough_share: Array
    steps: int
    retried_steps: int
    divergence: Divergence | None
    seconds: float
    cores: int

    @classmethod
    def load(cls, path: str | Path) -> "JetResult":
        return load_record(Path(path), cls)


def reduce(recorder: Recorder, divergence: Divergence | None, seconds: float) -> JetResult:
    """Every rank must call this, and every rank gets the result."""
    jet, flow, series = recorder.jet, recorder.flow, recorder.series
    (x, y, z), team = jet.grid, flow.team
    steps, samples = np.array(series["steps"]), np.array(series["samples"])
    places = [(x.points[i], np.hypot(y.points[j], z.points[k])) for i, j, k in jet.probe_points]
    outline = np.zeros((0, 2))
    if body := jet.body:
        bore = np.column_stack([body.wall.x - body.wall.length, body.wall.r])
        outline = np.r_[bore, [[0, body.outer_radius], [bore[0, 0], body.outer_radius]]]
    return JetResult(
        source=type(jet.source).__name__,
        ambient=jet.ambient,
        scales=jet.scales,
        cells=np.array(jet.box.grid),
        x=x.points,
        y=y.points,
        clear_length=(1 - END_SPONGE) * x.faces[-1],
        clear_radius=(1 - SIDE_SPONGE) * y.faces[-1],
        outline=outline,
        flow_through=jet.flow_through,
        time=flow.time,
        averaged=recorder.averaged,
        averages=_averages(recorder),
        mass_flow=team.joined(_mass_flow(recorder)),
        frames=team.joined(recorder.slabs["frames"][: len(series["frame_times"])], axis=1),
        frame_times=np.array(series["frame_times"]),
        column_density=team.joined((flow.primitive[DENSITY] * z.widths).sum(axis=2)),
        probes=Signals(np.reshape(places, (-1, 2)), steps[:, 0], steps[:, 1:]),
        sample_times=samples[:, 0],
        kinetic_energy=samples[:, 1],
        rough_share=samples[:, 2],
        steps=flow.steps,
        retried_steps=flow.retried_steps,
        divergence=divergence,
        seconds=seconds,
        cores=team.size * team.threads,
    )


def _averages(recorder: Recorder) -> Averages:
    grid, team, covariance = recorder.jet.grid, recorder.flow.team, recorder.covariance

    def around(field: Array) -> Array:
        return team.joined(recorder.rings.mean(field))

    angles = np.arctan2(grid[2].points, grid[1].points[:, None])
    ends = np.array(recorder.series["batch_ends"]) - recorder.start
    totals = team.joined(recorder.slabs["mean_at_batch_ends"][: len(ends)], 1) * ends[:, None, None]
    spans = np.diff(ends, prepend=0)
    return Averages(
        recorder.rings.r,
        around(recorder.mean(U)),
        around(recorder.mean(PRESSURE)),
        around(recorder.mean(HEAT)) / recorder.jet.ambient.gas.gas_constant,
        around(recorder.mean(DENSITY)),
        np.sqrt(around(covariance(U, U))),
        np.sqrt(around(covariance(PRESSURE, PRESSURE))),
        around(covariance(U, V) * np.cos(angles) + covariance(U, W) * np.sin(angles)),
        np.diff(totals, axis=0, prepend=0) / spans[:, None, None],
        spans,
    )


def _mass_flow(recorder: Recorder) -> Array:
    jet, body = recorder.jet, recorder.jet.body
    flux = recorder.mean(DENSITY) * recorder.mean(U) + recorder.covariance(U, DENSITY)
    flux *= cell_areas(jet.grid)
    for plane, values in zip(recorder.flow.layout.slab, flux, strict=True):
        if body and plane + 1 < body.planes:
            share = (body.openings(plane)[0] + body.openings(plane + 1)[0])[:-1, :-1] / 2
            values *= share * (radii(jet.grid) < (body.wall.r.max() + body.outer_radius) / 2)
    return np.array([values.sum() for values in flux])
