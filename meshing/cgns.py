"""A mesh in CGNS's HDF5 form: one unstructured zone, with a section for each named boundary.

gmsh's own writer makes a section of every curve, and our walls have a curve for each cell.
"""

from collections.abc import Mapping
from pathlib import Path

import h5py
import numpy as np

from gasdynamics import Geometry
from gasdynamics.arrays import Array

_VERSION = 3.4  # of the standard; later libraries read it, and version 3 refuses a later one
_BAR_2, _QUAD_4 = 3, 7  # its element types
_TYPE_CODES = {"int8": "C1", "int32": "I4", "float32": "R4", "float64": "R8"}
_UNITS = "Kilogram", "Meter", "Second", "Kelvin", "Radian"


def write_cgns(
    path: Path, points: Array, quads: Array, boundaries: Mapping[str, Array], geometry: Geometry
) -> None:
    """`points` are x and r in metres. Cells and the boundaries' edges count them from 1."""
    conditions = {
        "inlet": "BCInflow",
        "outlet": "BCOutflow",
        "wall": "BCWall",
        "axis": "BCDegenerateLine" if geometry.axisymmetric else "BCSymmetryPlane",
    }
    with h5py.File(path, "w", locking=False, track_order=True) as file:
        _describe(file, "HDF5 MotherNode", "Root Node of HDF5 File", "MT")
        file[" format"] = _characters("IEEE_LITTLE_32\0")
        file[" hdf5version"] = _characters(f"HDF5 Version {h5py.version.hdf5_version}", 33, "\0")
        _node(file, "CGNSLibraryVersion", "CGNSLibraryVersion_t", np.array([_VERSION], "f4"))
        base = _node(file, "Base", "CGNSBase_t", [2, 2])
        _node(base, "DataClass", "DataClass_t", "Dimensional")
        units = np.array([_characters(unit, 32) for unit in _UNITS])
        _node(base, "DimensionalUnits", "DimensionalUnits_t", units)
        zone = _node(base, "nozzle", "Zone_t", [[len(points)], [len(quads)], [0]])
        _node(zone, "ZoneType", "ZoneType_t", "Unstructured")
        grid = _node(zone, "GridCoordinates", "GridCoordinates_t")
        for axis, values in zip("XY", points.T, strict=True):
            coordinate = _node(grid, f"Coordinate{axis}", "DataArray_t", values)
            length = np.array([0.0, 1, 0, 0, 0])
            _node(coordinate, "DimensionalExponents", "DimensionalExponents_t", length)
        _, last = _section(zone, "fluid", _QUAD_4, quads, 0)
        patches = _node(zone, "ZoneBC", "ZoneBC_t")
        for name, edges in boundaries.items():
            first, last = _section(zone, name, _BAR_2, edges, last)
            patch = _node(patches, name, "BC_t", conditions[name])
            _node(patch, "PointRange", "IndexRange_t", [[first], [last]])
            _node(patch, "GridLocation", "GridLocation_t", "EdgeCenter")
            _node(patch, "FamilyName", "FamilyName_t", name)
            _node(_node(base, name, "Family_t"), "FamilyBC", "FamilyBC_t", conditions[name])


def _section(
    zone: h5py.Group, name: str, kind: int, elements: Array, before: int
) -> tuple[int, int]:
    """The numbers of its first and last elements, which run on through all sections."""
    span = before + 1, before + len(elements)
    section = _node(zone, name, "Elements_t", [kind, 0])
    _node(section, "ElementRange", "IndexRange_t", span)
    _node(section, "ElementConnectivity", "DataArray_t", elements.ravel().astype("i4"))
    return span


def _node(parent: h5py.Group, name: str, label: str, value: object = None) -> h5py.Group:
    node, code = parent.create_group(name, track_order=True), "MT"
    if value is not None:
        data = _characters(value) if isinstance(value, str) else np.asarray(value)
        node[" data"] = data = data.astype("i4") if data.dtype == np.int64 else data
        code = _TYPE_CODES[data.dtype.name]
    _describe(node, name, label, code)
    node.attrs["flags"] = np.array([1], "i4")
    return node


def _describe(node: h5py.Group, name: str, label: str, code: str) -> None:
    for key, text, size in (("name", name, 33), ("label", label, 33), ("type", code, 3)):
        node.attrs[key] = np.array(text, f"S{size}")


def _characters(text: str, size: int = 0, filler: str = " ") -> Array:
    return np.frombuffer(text.ljust(size, filler).encode("ascii"), "i1")
