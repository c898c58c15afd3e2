"""A summary as a page words it. summary.json itself keeps its keys, on which scripts rely."""

import html
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from postprocess.labels import case_words, worded


class Advice(str):
    """Text in which a page sets each key of the case as code, for the user to type."""

    __slots__ = ()

    def __html__(self) -> str:
        return _keys().sub(r"<code>\g<0></code>", html.escape(self))


def displayed(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The values for a template, from a case's summary or its entry in the validation."""
    shown = dict(summary)
    if "checks" in summary:
        shown["checks"] = [
            {**check, "name": worded(check["name"]), "advice": Advice(check.get("advice", ""))}
            for check in summary["checks"]
        ]
    if "skipped" in summary:
        shown["skipped"] = [{**one, "name": worded(one["name"])} for one in summary["skipped"]]
    for key in {"warnings", "notes"} & set(summary):
        shown[key] = [Advice(text) for text in summary[key]]
    if published := summary.get("published"):
        shown["published"] = {
            **published,
            "checks": [worded(name) for name in published["checks"]],
            "shown": [{**row, "quantity": worded(row["quantity"])} for row in published["shown"]],
        }
    return shown


@cache
def _keys() -> re.Pattern[str]:
    """A dotted key, or a bare one that is no English word, with any one word as its value."""
    sections = "|".join(case_words())
    lasts = {last for section in case_words().values() for last in section} - {"_"}
    bare = "|".join(last for last in sorted(lasts) if "_" in last)
    dotted = rf"(?:{sections})\.(?:{'|'.join(sorted(lasts))})(?:\.[a-z_]+)*"
    return re.compile(rf"(?<![\w./])(?:{dotted}|{bare})\b(?:: [\w-]+(?=\.$| to | for ))?")
