"""The one progress display of a run: a bar on a terminal, and otherwise a few plain lines.

It watches the results folder, so it does not matter where the jobs run.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from workflows.system.folder import Folder
from workflows.system.progress import reported

_LOOK = 0.15  # seconds, and more for each job that is waited for
_LOOK_A_JOB = 5e-4
_PATIENCE = 2.0  # seconds between plain lines, at least

# Takes words, the share of the whole run that is done, and the share of what the words tell of.
Show = Callable[[str, float, float], None]


class _Watch:
    """The jobs that are not done yet."""

    def __init__(self, config: Mapping[str, Any], directory: Path) -> None:
        self.directory, self.sweeps = directory, config["sweeps"]
        self.left = [
            (place, rule, directory / job["output"])
            for place, plan in config["cases"].items()
            for rule, job in plan["jobs"].items()
        ]
        self.drop_done()
        self.total = len(self.left)

    def drop_done(self) -> None:
        self.left = [job for job in self.left if not job[2].exists()]

    def look(self, show: Show) -> None:
        self.drop_done()
        if not self.left:
            return
        done, places = self.total - len(self.left), {place for place, _, _ in self.left}
        for place, rule, _ in self.left:
            if rule != "member" and (
                said := reported(Folder(self.directory / place).progress_file(rule))
            ):
                show(f"{place}: {rule} {said[0]}", (done + said[1]) / self.total, said[1])
                return
        place, rule, _ = self.left[0]
        if members := self.sweeps.get(name := place.partition("/")[0]):
            ready = sum(member not in places for member in members)
            show(
                f"{name}: {ready} of {len(members)} members",
                done / self.total,
                ready / len(members),
            )
        else:
            show(f"{place}: {rule}", done / self.total, 0.0)


@contextmanager
def progress_display(config: Mapping[str, Any], directory: Path) -> Iterator[None]:
    watch, ended = _Watch(config, directory), threading.Event()
    with (_bar if sys.stderr.isatty() else _plain_lines)(sys.stderr) as show:

        def keep_looking() -> None:
            while not ended.wait(_LOOK + _LOOK_A_JOB * len(watch.left)):
                watch.look(show)

        thread = threading.Thread(target=keep_looking, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()


@contextmanager
def _bar(stream: TextIO) -> Iterator[Show]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns,
        console=Console(file=stream),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda words, whole, own_share: bar.update(task, description=words, completed=whole)


@contextmanager
def _plain_lines(stream: TextIO) -> Iterator[Show]:
    """One for each tenth of anything that takes long."""
    subject, told, due = "", 0, 0.0

    def show(words: str, whole: float, own_share: float) -> None:
        nonlocal subject, told, due
        now, about, tenths = time.monotonic(), words.partition(": ")[0], int(10 * own_share)
        if about != subject or not own_share:
            subject, told, due = about, 0, now + _PATIENCE
        if tenths > told and now > due:
            told, due = tenths, now + _PATIENCE
            print(words, file=stream, flush=True)

    yield show
