"""Which two columns of a sheet to read by their headings, and where their numbers start."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gasdynamics import InputError
from workflows.tables.columns.heading_rows import holds_units, splittings
from workflows.tables.columns.headings import (
    Heading,
    Quantity,
    bare_unit,
    is_named,
    read_heading,
    split_unit,
)
from workflows.tables.sheets.cells import Row

_MOST_HEADINGS = 20_000  # cells that are tried as headings, upward from the numbers

Found = dict[int, Heading]  # by the column's index, in the order of the quantities


class Layout(NamedTuple):
    start: int  # the index of the first row below the headings
    found: Found
    width: int | None = None  # the number of headings


class Finder:
    """The wanted columns in one sheet."""

    def __init__(self, path: Path, rows: list[Row], wanted: Sequence[Quantity]) -> None:
        self.path, self.rows, self.wanted = path, rows, wanted
        self.data = [index for index, row in enumerate(rows) if row.is_data]
        self.patience = _MOST_HEADINGS

    def by_headings(self) -> Layout | None:
        last = self.data[:4][-1]  # a title above the headings can hold numbers
        layouts = filter(None, map(self.headed_at, reversed(range(last))))
        lowest = next(layouts, None)
        if lowest is None or lowest.start <= self.data[0]:
            return lowest
        # Those numbers are no title if they have such headings too: they are a short first piece.
        higher = (layout for layout in layouts if self.rows[layout.start].is_data)
        return [lowest, *(layout for layout in higher if agree(layout, lowest))][-1]

    def headed_at(self, position: int) -> Layout | None:
        row, below = self.rows[position], self.rows[position + 1]
        if len(row.cells) > self.patience or len(row.text) > _MOST_HEADINGS or row.is_data:
            return None
        self.patience -= len(row.cells)
        has_units = holds_units(below, row)
        start = position + 1 + has_units
        first = next((self.rows[k] for k in self.data[:5] if k >= start), None)
        for cells in splittings(row, first, self.wanted):
            if found := self._among(cells, below.cells if has_units else [], start):
                return Layout(start, found, None if row.comment else len(cells))
        return None

    def _among(self, cells: list[str], units: list[str], start: int) -> Found:
        """Empty unless every wanted column is there."""
        counted = all(isinstance(quantity.chosen, int) for quantity in self.wanted)
        if counted and not self._heads_numbers(cells, start):
            return {}
        taken = {k: index for k, q in enumerate(self.wanted) if (index := _chosen(q, cells)) >= 0}
        candidates = []
        for k, quantity in enumerate(self.wanted):
            if k in taken:
                candidates.append({taken[k]: _as_chosen(cells[taken[k]], quantity)})
            elif quantity.chosen is None:
                candidates.append(self._candidates(cells, quantity, start, set(taken.values())))
                if candidates[-1]:
                    taken[k] = next(iter(candidates[-1]))
        if len(set(taken.values())) < len(self.wanted):
            return {}
        for options, quantity in zip(candidates, self.wanted, strict=True):
            self._require_one(options, cells, quantity, start)
        found = _settled(dict(next(iter(options.items())) for options in candidates), cells)
        return {
            index: heading._replace(unit=heading.unit or bare_unit("".join(units[index:][:1])))
            for index, heading in found.items()
        }

    def _heads_numbers(self, cells: list[str], start: int) -> bool:
        """Whether the row has a word over each number, as headings do and titles seldom."""
        first = self.rows[min(start, len(self.rows) - 1)]
        above = (cells[k] if k < len(cells) else "" for k, n in enumerate(first.numbers) if n)
        return first.is_data and len(cells) >= len(first.cells) and all(above)

    def _candidates(
        self, cells: list[str], quantity: Quantity, start: int, taken: set[int]
    ) -> Found:
        """Best first. Of x, y and z, the one that is all zeros comes last."""
        read = {k: read_heading(cell, quantity.names) for k, cell in enumerate(cells)}
        found = {k: heading for k, heading in read.items() if heading and k not in taken}

        def rank(index: int) -> tuple[bool, bool, bool, int]:
            name, _, part, unknown = found[index]
            empty = not any(self.sizes(index, start))
            return empty, bool(unknown), part not in ("", "nozzle"), quantity.names.index(name)

        return {index: found[index] for index in sorted(found, key=rank)}

    def sizes(self, column: int, start: int = 0) -> Iterator[float]:
        numbers = (self.rows[k].number(column) for k in self.data if k >= start)
        return (abs(number.value) for number in numbers if number)

    def _require_one(self, options: Found, cells: list[str], wanted: Quantity, start: int) -> None:
        """Refuse a column that has as good a heading as the best, and other numbers."""
        (index, best), *others = options.items()
        for other, heading in others:
            as_good = bool(best.part or best.unknown) or not (heading.part or heading.unknown)
            alike = heading[:2] == best[:2] and as_good
            off_plane = (best.name, heading.name) == ("y", "z")
            if alike or off_plane:
                sizes = list(self.sizes(other, start))
                if len(set(sizes)) > 1 and sizes != list(self.sizes(index, start)):
                    raise InputError(
                        str(self.path),
                        f"has both {cells[index]!r} and {cells[other]!r}, and either could be "
                        f"{wanted.names[0]}: {self.advice}",
                    )

    @property
    def advice(self) -> str:
        first, second = (quantity.names[0] for quantity in self.wanted)
        heading = f"head just two columns {first} and {second}, as in '{first} [unit]'"
        by_key = f", or choose them by heading or number, as in columns: {{x: 1, {second}: 2}}"
        return heading + by_key * (first == "x")


def agree(one: Layout, other: Layout) -> bool:
    """Whether two rows of headings put the same things, in the same units, in the same places."""
    mine, theirs = ([(k, h.name, h.unit) for k, h in each.found.items()] for each in (one, other))
    return mine == theirs


def _chosen(quantity: Quantity, cells: list[str]) -> int:
    """The index of the user's own choice, or -1."""
    choice = quantity.chosen
    if not isinstance(choice, str):
        return choice - 1 if choice and choice <= len(cells) else -1
    named = [k for k, cell in enumerate(cells) if cell == choice]
    named = named or [k for k, cell in enumerate(cells) if is_named(cell, choice)]
    if len(named) > 1:
        numbers = " or ".join(str(k + 1) for k in named)
        raise InputError("columns", f"{choice!r} heads several columns: give {numbers} instead")
    return named[0] if named else -1


def _as_chosen(text: str, quantity: Quantity) -> Heading:
    heading = read_heading(text, quantity.names)
    if heading:
        return heading._replace(unknown="")
    return Heading(quantity.names[0], split_unit(text)[1])


def _settled(found: Found, cells: list[str]) -> Found:
    """A strange word in both headings names the part. In one alone, it is a unit or a doubt."""
    shared = len({heading.unknown.lower() for heading in found.values()}) == 1
    settled = {}
    for index, (name, unit, part, unknown) in found.items():
        if unknown and not shared:
            if unit:
                return {}
            unit = unknown
        stem, ending = cells[index][:-2].lower(), cells[index][-2:].lower()
        if ending == "in" and f"{stem}out" in map(str.lower, cells):
            unit = None  # r_in beside r_out is not in inches
        settled[index] = Heading(name, unit, part)
    return settled
