"""The threads of one rank, which share each pass of a step without going through Python.

A pass lasts about a millisecond. A thread that sleeps between passes, on a queue or on Python's
lock, wakes late and often on the core that woke it. So the helpers stay in compiled code. The
leader writes an order, opens its items, and posts it. A thread claims an item before it reads that.

    items     0 1 2 3 | 4 5 6 7     Each takes its own block, so that neighbouring planes stay in
    leader    > > > >       < <     one cache and the same ones come to it in the next pass.
    helper        < <   > > > >     Then it helps with the others, from their far ends.

The leader waits for items, never for threads, so a helper that is absent holds nobody up. One that
finds nothing to do for a few milliseconds goes to sleep, and is woken for the next pass.
"""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

import numba
import numpy as np

from gasdynamics.arrays import Array
from gasdynamics.compiled import bare_inline, bare_kernel, for_arguments
from les import atomics, pencils, planes
from les.boundaries import Sponge
from les.moments import Tally, accumulate, plane_sums
from les.sensing import Closure, sense, widen
from les.state import Fields, Scratch, Setting

SENSE, WIDEN, SAMPLE, ADVANCE_PLANES, FILTER_PLANES, CONVERT = range(6)
ADVANCE_PENCILS, FILTER_PENCILS = 6, 7
_LINE = 16  # counters apart, so that each has a cache line of its own
_POSTED, _START, _COUNT, _DONE, _ITEMS = 0, 1, 2, _LINE, 2 * _LINE
_OPEN = -1  # an item that is claimed, or not in this pass, is 0
_HELPER_PATIENCE, _LEADER_PATIENCE = 100_000, 30_000  # looks, of some 25 ns each
_NAP_SECONDS = 1e-4


class Order(NamedTuple):
    """One pass. `keep` is the saved state's weight, and `seconds` that of the rates of change."""

    task: int
    keep: float = 0.0
    seconds: float = 0.0
    slopes: bool = True
    passes: int = pencils.FORWARD | pencils.BACKWARD
    memory: float = 1.0  # of the sponge
    weight: float = 0.0  # of a sample, in the moments


class Workshop(NamedTuple):
    """All that the passes use. The helpers hold on to it, so it changes only in place."""

    fields: Fields
    setting: Setting
    closure: Closure
    sponge: Sponge
    tally: Tally
    pencils: Any  # rows from and to, and whether any rank has a rough point there
    work: Array  # [pencil, variable] with several ranks, or else [thread, 1]


@numba.njit(inline="always")  # or LLVM would optimise the whole solver once more
def _perform(shop: Workshop, scratch: Scratch, order: Array, item: int, thread: int) -> float:
    fields, setting, x = shop.fields, shop.setting, shop.setting.lines[0]
    task, stage, slopes, passes = int(order[0]), (order[1], order[2]), order[3] > 0, int(order[4])
    if task >= ADVANCE_PENCILS:
        pencil = shop.pencils[item, 0], shop.pencils[item, 1], shop.pencils[item, 2] > 0
        work = shop.work[item if x.cells < x.total else thread]
        if task == ADVANCE_PENCILS:
            return pencils.advance(fields, setting, scratch, pencil, work, passes, stage, slopes)
        times = order[2], order[5]
        return pencils.finish(fields, setting, scratch, pencil, work, passes, shop.sponge, times)
    plane = x.halo + item
    if task == SENSE:
        return sense(fields, setting, shop.closure, plane)
    if task == WIDEN:
        return widen(fields, setting, plane)
    if task == SAMPLE:
        plane_sums(fields, setting, shop.tally, plane)
        if order[6] > 0:
            accumulate(fields, setting, shop.tally.moments, plane, order[6])
    elif task == ADVANCE_PLANES:
        planes.advance(fields, setting, scratch, plane, stage, slopes)
    elif task == FILTER_PLANES:
        planes.filter_across(fields, setting, scratch, plane)
    else:
        for row in range(setting.lines[1].total):
            pencils.convert_row(fields, setting, plane, row)
    return 1.0


@bare_inline
def _in_turn(turn: int, count: int, thread: int, threads: int) -> int:
    first, end = count * thread // threads, count * (thread + 1) // threads
    return first + turn if first + turn < end else (end - 1 - turn + count) % count


@bare_inline
def _claimed(counters: Any, item: int) -> bool:
    mark = _ITEMS + _LINE * item
    return atomics.read(counters, mark) == _OPEN and atomics.claim(counters, mark, _OPEN)


@bare_kernel
def _serve(
    shop: Workshop,
    scratch: Scratch,
    counters: Any,
    order: Array,
    results: Array,
    thread: int,
    threads: int,
    posting: bool,
) -> bool:
    """Thread 0 leads, and returns whether the pass is done."""
    if posting:
        for item in range(counters[_START], counters[_START] + counters[_COUNT]):
            atomics.add(counters, _ITEMS + _LINE * item, _OPEN)
        atomics.add(counters, _POSTED, 1)
    looks, served = 0, -1
    while looks < (_HELPER_PATIENCE if thread else _LEADER_PATIENCE):
        posted = atomics.read(counters, _POSTED)
        if posted != served:
            # A late helper may read these of two passes. They only tell it where to look.
            served, start, count = posted, counters[_START], counters[_COUNT]
            for turn in range(count):
                item = (start + _in_turn(turn, count, thread, threads)) % len(results)
                if _claimed(counters, item):
                    results[item] = _perform(shop, scratch, order, item, thread)
                    atomics.add(counters, _DONE, 1)
                    looks = 0
        elif thread == 0 and atomics.read(counters, _DONE) == counters[_COUNT]:
            return True
        else:
            atomics.pause()
            looks += 1
    return False


class Crew:
    """One thread for each `scratch`. Which of them takes an item never changes a result."""

    def __init__(self, shop: Workshop, scratch: list[Scratch]) -> None:
        self._results = np.zeros(max(shop.setting.lines[0].cells, len(shop.pencils)))
        self._counters = np.zeros(_ITEMS + _LINE * len(self._results), np.int64)
        self._order = np.zeros(len(Order._fields))
        shared = self._counters, self._order, self._results
        self._arguments = [(shop, own, *shared, n, len(scratch)) for n, own in enumerate(scratch)]
        self._serve = for_arguments(_serve, *self._arguments[0], True)
        self._pool = ThreadPoolExecutor(len(scratch))
        self._helpers: dict[int, Future[bool] | None] = dict.fromkeys(range(1, len(scratch)))

    def run(self, order: Order, items: range) -> Array:
        """What each plane or pencil of `items` returned."""
        counters, self._order[:] = self._counters, order
        counters[_START], counters[_COUNT], counters[_DONE] = items.start, len(items), 0
        for thread, helper in self._helpers.items():
            if helper is None or helper.done():
                arguments = self._arguments[thread]
                self._helpers[thread] = self._pool.submit(self._serve, *arguments, False)
        posting = True
        while not self._serve(*self._arguments[0], posting):
            posting = False
            time.sleep(_NAP_SECONDS)  # a helper has lost its core, perhaps to this thread
        return self._results[items.start : items.stop]
