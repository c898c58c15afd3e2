"""Readers of the exported formats that share no code with their writers."""

import re
import zipfile
from xml.etree import ElementTree

import numpy as np

_SHEET = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def dxf_polyline(path):
    """The code of the drawing's unit, and the points of its polyline."""
    lines = [line.strip() for line in path.read_text().splitlines()]
    pairs = list(zip(map(int, lines[::2]), lines[1::2], strict=True))
    entity = pairs[pairs.index((0, "LWPOLYLINE")) + 1 :]
    entity = entity[: [code for code, _ in entity].index(0)]
    points = [[float(value) for code, value in entity if code == axis] for axis in (10, 20)]
    return int(pairs[pairs.index((9, "$INSUNITS")) + 1][1]), np.array(points)


def stl_facets(path):
    """The header, each facet's stated normal, and its three corners."""
    data = path.read_bytes()
    facets = np.frombuffer(data, [("vectors", "<f4", (4, 3)), ("spare", "<u2")], offset=84)
    assert len(facets) == int.from_bytes(data[80:84], "little")
    return data[:80].decode(), facets["vectors"][:, 0], facets["vectors"][:, 1:].astype(float)


def step_entities(path):
    """The text of each, by its number."""
    text = re.sub(r"\s", "", path.read_text().split("DATA;")[1])
    numbered = re.findall(r"#(\d+)=(.*?);", text)
    assert len(numbered) == len(dict(numbered))
    return dict(numbered)


def step_vertices(path):
    """The metres in each context's unit of length, and the vertices as the file has them."""
    entities = step_entities(path)

    def named_in(text):
        return [entities[number] for number in re.findall(r"#(\d+)", text)]

    def metres(unit):
        if "CONVERSION_BASED_UNIT" not in unit:
            return {"$": 1, ".MILLI.": 1e-3}[re.search(r"SI_UNIT\((.*?),\.METRE\.", unit)[1]]
        measure = named_in(unit)[0]
        return float(re.search(r"MEASURE\((.*?)\)", measure)[1]) * metres(named_in(measure)[0])

    contexts = re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\(.*?\)", "".join(entities.values()))
    units = [metres(unit) for unit in named_in("".join(contexts)) if "LENGTH_UNIT" in unit]
    points = (named_in(text)[0] for text in entities.values() if text.startswith("VERTEX_POINT"))
    rows = [re.search(r",\((.*?)\)", point)[1].split(",") for point in points]
    return units, np.array(rows, float)


def xlsx_numbers(path, sheet):
    """The rows below the headings."""
    with zipfile.ZipFile(path) as book:
        root = ElementTree.fromstring(book.read(f"xl/worksheets/sheet{sheet}.xml"))
    _, *rows = root.iter(f"{_SHEET}row")
    return np.array([[value.text for value in row.iter(f"{_SHEET}v")] for row in rows], float)
