"""The visible curves of a DXF drawing, as points that lie on them."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44

from gasdynamics import InputError
from gasdynamics.arrays import Array
from workflows.spelling import suggestion
from workflows.tables.drawings.dxf_shapes import SHAPES
from workflows.text import decoded, read_bytes

_MAX_ENTITIES, _MAX_POINTS, _MAX_NESTING = 20_000, 100_000, 16
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 9: "thou", 13: "um", 14: "dm"}
_CENTRE_LINE_TYPE = re.compile(r"(?i)cent(er|re)|dash_?dot|chain|mitte|ISO(0[4589]|1[0-5])W")
_CENTRE_LAYER = re.compile(r"(?i)(?<![a-z])(ax[ie]s|cl|symmetry|achse)(?![a-z])|cent(er|re)|mittel")
_NOTES_LAYER = re.compile(
    r"(?i)(?<![a-z])(dims?|dimensions?|defpoints|text|notes?|annotations?|hatch(es|ing)?|"
    r"title(block)?|border|frame|construction)(?![a-z])"
)


class Drawing(NamedTuple):
    """Each curve is rows of x and y. One of two points is straight."""

    curves: list[Array]
    centre_lines: list[Array]
    unit: str | None
    layers: list[str]  # those that the curves are on


class _Curve(NamedTuple):
    points: Array
    layer: str
    line_type: str


def read_drawing(path: Path, layer: str | None) -> Drawing:
    """The curves of one layer, or of all but those named for notes. Centre lines are on any."""
    data = read_bytes(path)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # its remarks are not for users
    try:
        document = _load(path, data)
        found = list(_Reader(path, document).curves(document.modelspace(), [Matrix44()], "0", ""))
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds
        raise InputError(str(path), f"cannot be read as a DXF drawing: {error}") from None
    names = sorted({curve.layer for curve in found})
    if layer and layer.lower() not in [name.lower() for name in names]:
        raise InputError(
            "layer", f"has no visible curve in {path.name}. {suggestion(layer, names)}"
        )
    curves, centre_lines = [], []
    for curve in found:
        chosen = curve.layer.lower() == (layer or "").lower()
        on_centre_layer = _CENTRE_LAYER.search(curve.layer) and not chosen
        if on_centre_layer or _CENTRE_LINE_TYPE.search(curve.line_type):
            centre_lines += [curve.points] * (len(curve.points) == 2)
        elif chosen or not (layer or _NOTES_LAYER.search(curve.layer)):
            curves.append(curve)
    if not curves:
        raise InputError(
            str(path),
            "has no line, arc, polyline or spline in its model space that could be a wall: export "
            "the sketch or the section, or name its layer",
        )
    plane = _plane(path, [curve.points for curve in curves])
    # Where the file has no such variable, ezdxf makes one up.
    declared = b"$INSUNITS" in data.replace(b"\0", b"")
    code = document.header.get("$INSUNITS") if declared else None
    return Drawing(
        [curve.points[:, plane] for curve in curves],
        [line[:, plane] for line in centre_lines],
        _UNITS.get(code or 0),
        sorted({curve.layer for curve in curves}),
    )


def _load(path: Path, data: bytes) -> Document:
    """Strictly: ezdxf's recovery would drop a damaged curve, or cut a number short, unasked."""
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    lines = [line.strip() for line in decoded(path, data).strip().split("\n")]
    if "EOF" not in lines[-5:]:
        raise ValueError("it is cut short, and does not end with EOF")
    return Document.read(io.StringIO("\n".join(lines) + "\n"))


class _Reader:
    """Walks the model space and its blocks, within limits: blocks can multiply without end."""

    def __init__(self, path: Path, document: Document) -> None:
        self.path, self.entities, self.points = path, 0, 0
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}

    def curves(
        self, entities: Iterable[Any], placings: list[Matrix44], layer: str, line_type: str
    ) -> Iterator[_Curve]:
        """The last placing, `layer` and `line_type` are those of the entities' own block."""
        matrix = np.array(list(placings[-1].rows()))[:, :3]
        for entity in entities:
            self._count(1, 0, len(placings))
            if entity.dxftype() not in (*SHAPES, "INSERT"):
                continue
            own_layer = layer if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer
            entry = self.layers.get(own_layer.lower())
            if entity.dxf.get("invisible") or (entry and (entry.is_off() or entry.is_frozen())):
                continue
            inherited = {"BYLAYER": entry.dxf.linetype if entry else "", "BYBLOCK": line_type}
            own_type = inherited.get(entity.dxf.linetype.upper(), entity.dxf.linetype)
            if entity.dxftype() == "INSERT":
                self._count(entity.mcount, 0, len(placings))
                if entity.block() is None or entity.is_xref():
                    raise ValueError(f"its block {entity.dxf.name} is not in the file: bind it")
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    within = [*placings, copy.matrix44() @ placings[-1]]
                    yield from self.curves(entity.block(), within, own_layer, own_type)
            else:
                for points in SHAPES[entity.dxftype()](entity):
                    self._count(0, len(points), len(placings))
                    yield _Curve(points @ matrix[:3] + matrix[3], own_layer, own_type)

    def _count(self, entities: int, points: int, nesting: int) -> None:
        self.entities, self.points = self.entities + entities, self.points + points
        if self.entities > _MAX_ENTITIES or self.points > _MAX_POINTS or nesting > _MAX_NESTING:
            raise InputError(
                str(self.path),
                f"is past the limit of {_MAX_ENTITIES:,} entities, {_MAX_POINTS:,} points or "
                f"{_MAX_NESTING} blocks within blocks: export the wall alone",
            )


def _plane(path: Path, curves: list[Array]) -> list[int]:
    """The two coordinates that the drawing lies in."""
    points = np.vstack(curves)
    if not (np.abs(points) < 1e15).all():
        raise InputError(str(path), "has a coordinate that is not a usable number")
    starts = np.cumsum([0, *map(len, curves[:-1])])
    depth = (np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)).max(axis=0)
    for flat, plane in ((2, [0, 1]), (1, [0, 2]), (0, [2, 1])):
        if depth[flat] <= 1e-6 * depth.max():
            return plane
    raise InputError(str(path), "is not a flat drawing: export the sketch or the section")
