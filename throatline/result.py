"""What a run or a design has found."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fvm import Solution
from moc import Design
from postprocess.parts import Results
from postprocess.plotting import Figure
from postprocess.report.console import headlines, result_lines
from postprocess.report.page import case_figures, render_page
from postprocess.report.sweep_plots import SweepPlots
from postprocess.report.wording import Advice, displayed
from postprocess.sections.nozzle import NozzlePart
from workflows.analyses import PARTS
from workflows.intake.kinds import label_of
from workflows.system.folder import Folder

if TYPE_CHECKING:
    import plotly.graph_objects


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Of one case or one sweep. `summary` is summary.json. `folder` is None if there is none.

    It prints as the command's verdict, and a notebook shows it with its main figures.
    """

    name: str
    folder: Path | None
    summary: dict[str, Any]
    _results: Results | None  # a sweep has none, nor a member that kept only its summary

    @property
    def passed(self) -> bool:
        """Whether every check did. `summary["skipped"]` has the comparisons that were not made."""
        return bool(self.summary["passed"])

    @property
    def design(self) -> Design | None:
        """None for a sweep, a duct, a plain jet, or a member that kept only its summary."""
        nozzle = self._results and self._results.find(NozzlePart)
        return nozzle.design if nozzle else None

    @property
    def solutions(self) -> Sequence[Solution]:
        """The Euler solver's, coarsest first."""
        nozzle = self._results and self._results.find(NozzlePart)
        return tuple(nozzle.solutions) if nozzle else ()

    @property
    def members(self) -> dict[str, Path]:
        """A sweep's finished members, each with the folder to `load`."""
        done = (row["member"] for row in self.summary.get("members", ()) if "case_hash" in row)
        return {name: Folder(self.folder or Path()).member(name).path for name in done}

    @cached_property
    def figures(self) -> dict[str, "plotly.graph_objects.Figure"]:
        """The report's, by name."""
        from plotly.graph_objects import Figure

        return {name: Figure(drawing) for name, drawing in self._drawings.items()}

    @cached_property
    def _drawings(self) -> dict[str, Figure]:
        if self._results is None:
            swept = "members" in self.summary
            return SweepPlots(self.summary, PARTS, label_of).figures if swept else {}
        return case_figures(self._results, self.summary)

    def __repr__(self) -> str:
        return "\n".join(result_lines(self.name, self.summary, self.folder or ".summary", PARTS))

    def _repr_html_(self) -> str:
        """In a frame, so that its style and scripts leave the notebook's alone."""
        if self._results is None:
            shown, lines = dict(list(self._drawings.items())[:2]), repr(self).splitlines()
        else:
            names = (name for part in self._results.parts for name in part.glance)
            shown = {name: self._drawings[name] for name in names if name in self._drawings}
            lines = headlines(self.summary, PARTS)
        values = displayed(self.summary) | {"lines": [Advice(line) for line in lines]}
        page = render_page("glance.html", shown, name=self.name, **values)
        style = "width: 100%; height: 760px; border: 0"
        return f'<iframe srcdoc="{html.escape(page)}" style="{style}"></iframe>'
