"""Which two columns of a sheet to read, where no headings tell."""

from gasdynamics import InputError
from workflows.tables.columns.finding import Finder, Layout
from workflows.tables.columns.headings import Heading
from workflows.tables.sheets.cells import Row


def by_position(finder: Finder) -> Layout:
    """The columns that the user counted, or else the only two."""
    data = [finder.rows[k] for k in finder.data]
    choices = [quantity.chosen for quantity in finder.wanted]
    used = [c - 1 for c in choices if isinstance(c, int)] if any(choices) else _used(finder, data)
    if len(set(used)) != 2:
        raise InputError(str(finder.path), _not_found(finder))
    widths = [len(row.cells) for row in data]
    if max(used) >= max(widths):
        raise InputError("columns", f"counts to {max(used) + 1}, but there are only {max(widths)}")

    def may_be_a_point(row: Row) -> bool:
        """A first row with one number in it is a spoilt point, unless it reads like a title."""
        spoilt = row.number(0) or (any(row.numbers) and len(row.cells) == widths[0])
        return bool(row.is_data or spoilt)

    start = next(k for k, row in enumerate(finder.rows) if may_be_a_point(row))
    names = (Heading(quantity.names[0]) for quantity in finder.wanted)
    # Counting is safe only if every row has the same columns.
    return Layout(start, dict(zip(used, names, strict=True)), min(widths) if any(choices) else None)


def _used(finder: Finder, data: list[Row]) -> list[int]:
    """Less those that are all zeros, and a third that mirrors the second."""
    for row in [row for row in finder.rows[: finder.data[0]] if not row.comment][-1:]:
        if not any(row.numbers) and sum(map(bool, row.cells)) == sum(map(bool, data[0].cells)):
            return []  # headings that are not known could mean anything
    used = sorted({k for row in data for k, n in enumerate(row.numbers) if n and n.value})
    mirrored = len(used) == 3 and list(finder.sizes(used[1])) == list(finder.sizes(used[2]))
    return used[:2] if mirrored else used


def _not_found(finder: Finder) -> str:
    above = [row for row in finder.rows[: finder.data[0]] if sum(map(bool, row.cells)) > 1][-2:]
    seen = " / ".join(", ".join(filter(None, row.cells[:20]))[:200] for row in above)
    listed = f" (above its numbers stands {seen!r})" if seen else ""
    if names := [q.chosen for q in finder.wanted if isinstance(q.chosen, str)]:
        return f"has no row of headings with {' and '.join(names)}{listed}: correct columns"
    return f"does not say which columns to read{listed}: {finder.advice}"
