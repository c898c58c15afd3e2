"""The figures of a nozzle's report."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fvm import Solution
from gasdynamics import Profile
from gasdynamics.arrays import Array
from gasdynamics.duct import DuctFlow
from moc import Design
from postprocess.plotting import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    Figure,
    Trace,
    drawn_to_scale,
    figure,
    length_unit,
    line,
    markers,
)
from postprocess.sections.nozzle.comparison import (
    Quantity,
    Stretch,
    one_dimensional_flow,
    stretches,
)
from postprocess.sections.nozzle.isolines import isolines
from postprocess.sections.nozzle.mach_map import mach_map

_LEVEL_COLOURS = (ORANGE, BLUE, GREEN, PURPLE, SKY, GREY, INK, GREY)
_TITLES = {"mach": "Mach number", "pressure": "pressure (kPa)"}
_PER_SI = {"mach": 1.0, "pressure": 1e-3}


class NozzleFigures:
    """`table` is a published wall, in throat radii."""

    def __init__(
        self,
        design: Design,
        solutions: Sequence[Solution],
        lossless: DuctFlow | None,
        table: dict[str, Array] | None,
        summary: Mapping[str, Any],
    ) -> None:
        self.design, self.solutions, self.lossless = design, solutions, lossless
        self.table, self.summary = table, summary
        self.unit, self.scale = length_unit(self.design.wall.length)

    def all(self) -> dict[str, Figure]:
        figures = {
            "net": self.net(),
            "isolines": self.isolines(),
            "overlays": self.overlays(),
        }
        if not self.solutions:
            return figures | {f"wall-{quantity}": self.designed(quantity) for quantity in _TITLES}
        figures["field"] = self.field()
        compared = stretches(self.design, self.solutions[-1])
        for place, stretch in compared.items():
            for quantity in ("mach", "pressure"):
                figures[f"{place.split()[0]}-{quantity}"] = self.profile(place, stretch, quantity)
        return figures | {
            "difference": self.wall_difference(),
            "residuals": self.residuals(),
            "mesh": self.mesh(),
            "thrust-convergence": self.convergence(
                "thrust_coefficient_vacuum", "thrust coefficient"
            ),
            "discharge-convergence": self.convergence(
                "discharge_coefficient", "discharge coefficient"
            ),
        }

    def net(self) -> Figure:
        flow, scale = self.design.flow, self.scale
        traces = [
            line(
                name, lines[:, 0] * scale, lines[:, 1] * scale, colour, width=0.6, hoverinfo="skip"
            )
            for name, lines, colour in (
                ("C-", flow.minus_lines, BLUE),
                ("C+", flow.plus_lines, SKY),
            )
        ]
        for name, curve, colour in (("BD", flow.bd, GREEN), ("DE", flow.de, ORANGE)):
            if curve:
                traces.append(line(name, curve.x * scale, curve.r * scale, colour))
        traces.append(self._wall(1))
        if flow.shock:
            at = [flow.shock.x * scale], [flow.shock.r * scale]
            traces.append(markers("a shock forms", *at, ORANGE))
        if self.table:
            radius = self.design.wall.throat_radius * scale
            traces.append(
                markers("published", self.table["x"] * radius, self.table["r"] * radius, PURPLE)
            )
        return self._drawing(traces, halves=1)

    def isolines(self) -> Figure:
        traces, labels = isolines(self.design, self.scale)
        drawing = self._drawing([*traces, self._wall(1), self._wall(-1) | {"showlegend": False}], 2)
        drawing["layout"]["annotations"] = labels
        return drawing

    def overlays(self) -> Figure:
        others = zip(self.summary.get("overlays", {}).items(), (BLUE, ORANGE), strict=False)
        traces = [
            line(
                name,
                np.array(o["x_m"]) * self.scale,
                np.array(o["r_m"]) * self.scale,
                colour,
                "dash",
            )
            for (name, o), colour in others
        ]
        drawing = self._drawing([*traces, self._wall(1) | {"name": "this nozzle"}], halves=1)
        drawing["layout"]["height"] = 280
        return drawing

    def field(self) -> Figure:
        wall, picture = self.design.wall, mach_map(self.design, self.solutions[-1], self.scale)
        axis = line(
            "axis", wall.x[[0, -1]] * self.scale, [0, 0], "white", "dashdot", 1, hoverinfo="skip"
        )
        drawing = self._drawing([*picture, axis, self._wall(1), self._wall(-1)], 2, legend=False)
        label = {
            "x": 0,
            "xref": "x domain",
            "yref": "y domain",
            "showarrow": False,
            "bgcolor": "white",
            "font": {"size": 16},
        }
        for name in ("xaxis", "yaxis"):  # the white outside the wall would cut it
            drawing["layout"][name]["showgrid"] = False
        drawing["layout"]["annotations"] = [
            {**label, "y": 1, "text": "<b>MOC</b>"},
            {**label, "y": 0, "text": "<b>CFD</b>"},
        ]
        return drawing

    def designed(self, quantity: str) -> Figure:
        """Along the wall, before there is a CFD."""
        wall, title = self.design.flow.wall, f"wall {_TITLES[quantity]}"
        trace = line("MOC", wall.x * self.scale, getattr(wall, quantity) * _PER_SI[quantity], BLUE)
        return figure([trace], f"x ({self.unit})", title, log_y=quantity == "pressure")

    def profile(self, place: str, stretch: Stretch, quantity: Quantity) -> Figure:
        along, factor = stretch.coordinate, _PER_SI[quantity]
        at = getattr(stretch.cfd, along)
        x = at if along == "x" else np.full(len(at), self.design.wall.length)
        ideal = np.interp(x, self._quasi_1d.x, getattr(self._quasi_1d, quantity))
        traces = [line("quasi-1D", at * self.scale, ideal * factor, GREY, "dot", 1.5)]
        for name, flow, colour, dash in (
            ("MOC", stretch.moc, BLUE, "solid"),
            ("CFD", stretch.cfd, ORANGE, "dash"),
        ):
            values = getattr(flow, quantity) * factor
            traces.append(line(name, getattr(flow, along) * self.scale, values, colour, dash))
        if self.table and (place, quantity) == ("wall", "mach"):
            x = self.table["x"] * self.design.wall.throat_radius * self.scale
            traces.append(markers("published", x, self.table["mach"], PURPLE))
        if (measured := self.summary.get("measurements")) and (place, quantity) == (
            "wall",
            "pressure",
        ):
            x, pressure = np.array(measured["x_m"]), np.array(measured["pressure_Pa"])
            traces.append(markers("measured", x * self.scale, pressure * factor, INK))
        log = quantity == "pressure" and along == "x"
        return figure(traces, f"{along} ({self.unit})", f"{place} {_TITLES[quantity]}", log_y=log)

    def wall_difference(self) -> Figure:
        traces = []
        for name, solution, colour in self._levels():
            wall = stretches(self.design, solution)["wall"]
            beyond = wall.cfd.x > 0
            percent = 100 * wall.difference("pressure")[beyond]
            traces.append(line(name, wall.cfd.x[beyond] * self.scale, percent, colour, width=1.5))
        return figure(traces, f"x ({self.unit})", "wall pressure, CFD against MOC (%)")

    def residuals(self) -> Figure:
        traces = [
            line(name, np.arange(len(solution.residuals)), solution.residuals, colour)
            for name, solution, colour in self._levels()
        ]
        return figure(traces, "iteration", "residual", log_y=True)

    def convergence(self, key: str, title: str) -> Figure:
        spacing = [self.solutions[-1].block.shape[0] / s.block.shape[0] for s in self.solutions]
        values = [getattr(solution.performance, key) for solution in self.solutions]
        design = getattr(self.design.performance, key)
        traces = [
            line("MOC", [0, spacing[0]], [design, design], BLUE),
            line("CFD", spacing, values, ORANGE) | {"mode": "lines+markers"},
        ]
        drawn = figure(traces, "cell size over the finest", title)
        drawn["layout"]["yaxis"]["hoverformat"] = ".6f"
        return drawn

    def mesh(self) -> Figure:
        block = self.solutions[0].block
        every = max(1, block.shape[1] // 20)

        def strokes(nodes: Array) -> Array:
            families = (
                np.pad(a[::every], ((0, 0), (0, 1)), constant_values=np.nan)
                for a in (nodes, nodes.T)
            )
            return np.concatenate([family.ravel() for family in families]) * self.scale

        name = "{} x {}".format(*block.shape) + (f", one line in {every}" if every > 1 else "")
        grid = line(name, strokes(block.x), strokes(block.r), GREY, width=0.6, hoverinfo="skip")
        return self._drawing([grid, self._wall(1)], halves=1)

    @cached_property
    def _quasi_1d(self) -> DuctFlow | Profile:
        """Found once for all the profiles, since that takes longer than drawing them."""
        x = np.r_[self.solutions[-1].wall.x, self.design.wall.length]
        return self.lossless or one_dimensional_flow(self.design, x)

    def _levels(self) -> list[tuple[str, Solution, str]]:
        finest_first = zip(self.solutions[::-1], _LEVEL_COLOURS, strict=False)
        return [("{} x {}".format(*s.block.shape), s, colour) for s, colour in finest_first][::-1]

    def _wall(self, side: int) -> Trace:
        wall = self.design.wall
        return line("wall", wall.x * self.scale, side * wall.r * self.scale, INK, width=2.5)

    def _drawing(self, traces: list[Trace], halves: int, *, legend: bool = True) -> Figure:
        wall = self.design.wall
        aspect = halves * wall.r.max() / np.ptp(wall.x)
        return drawn_to_scale(traces, f"x ({self.unit})", f"r ({self.unit})", aspect, legend=legend)
