"""The jet solver on the published grid and two bundled ones: `python -m benchmarks.jet`."""

import math
import resource
import time
from dataclasses import replace
from tempfile import TemporaryDirectory

import les
from benchmarks.measure import copy_seconds, show, show_machine
from gasdynamics import PerfectGas
from les.recorder import Recorder
from les.solver import Flow
from les.team import Team
from workflows.analyses.jet.build import simulation
from workflows.intake.bundled import bundled_cases
from workflows.intake.case_file import load_case

_STEPS, _ROUNDS = 4, 6  # the moments are sampled once in four steps
_AMBIENT = les.Ambient(PerfectGas(1.4, 287.0), 1e5, 300.0, 1.8e-5)
_JET = les.Jet(les.round_jet(6.6e-3, 0.9, 1e5, 300), _AMBIENT, les.Box((160, 109, 109)), settling=0)
_POINTS = math.prod(_JET.box.grid)


def stage_seconds(recorder: Recorder, steps: int = _STEPS) -> float:
    """A third of a step, with its filter, sensors, boundaries, statistics and sound, by point."""
    start = time.perf_counter()
    for _ in range(steps):
        recorder.flow.advance()
        recorder.record()
    return (time.perf_counter() - start) / (3 * steps * math.prod(recorder.jet.box.grid))


def started(jet: les.Jet, threads: int = 1) -> Recorder:
    recorder = Recorder(jet, Flow(jet.domain(), jet.scheme, Team(threads)))
    recorder.record()
    return recorder


def show_bundled(name: str) -> None:
    jet = replace(simulation(load_case(bundled_cases()[name])), settling=0)
    recorders = [started(jet, threads) for threads in (1, 2)]
    rounds = [[stage_seconds(one, 5 * _STEPS) for one in recorders] for _ in range(_ROUNDS)]
    one, two = (min(times) for times in zip(*rounds, strict=True))
    show(f"a stage of {name} on one core", 1e9 * one, "ns a point")
    show("its speed on two cores over that on one", one / two, "times")


def main() -> None:
    with TemporaryDirectory() as folder:  # so that compiling is not in the memory's peak
        les.simulate(replace(_JET, box=les.Box((24, 16, 16), 2, 3, 2), averaging=0.1), folder)
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        les.simulate(replace(_JET, averaging=0.005), folder, checkpoint_seconds=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    show_machine()
    show(
        "memory of a run, checkpoints and output included",
        1024 * (peak - before) / _POINTS,
        "B a point",
    )
    show("the same with Python and its libraries", 1024 * peak / _POINTS, "B a point")
    recorders = [started(_JET, threads) for threads in (1, 2)]
    # In turn, so that a shared machine's moods touch all three alike.
    rounds = [(copy_seconds(), *map(stage_seconds, recorders)) for _ in range(_ROUNDS)]
    copy, one, two = (min(times) for times in zip(*rounds, strict=True))
    show("a Runge-Kutta stage on one core, all included", 1e9 * one, "ns a point")
    show("the same, in plain copies of one field", one / copy, "copies")
    show("its speed on two cores over that on one", one / two, "times")
    recorders.clear()
    for name, changes in (
        ("as an underexpanded jet starts", {"source": les.round_jet(6.6e-3, 1.0, 2.7e5, 250)}),
        ("in double precision", {"scheme": les.Scheme(precision="double")}),
    ):
        recorder = started(replace(_JET, **changes))
        seconds = min(stage_seconds(recorder) for _ in range(_ROUNDS))
        show(f"a stage {name}", 1e9 * seconds, "ns a point")
    for name in ("round-jet", "ladenburg-jet"):
        show_bundled(name)


if __name__ == "__main__":
    main()
