"""A block as OpenFOAM's polyMesh: a wedge if the nozzle is round, and a slab if it is planar.

Cells keep the block's order, axis to wall within each row. The nozzle lies along x, and r is y.
"""

import numpy as np

from gasdynamics import Block, Geometry
from gasdynamics.arrays import Array

# With flat sides any angle is exact. OpenFOAM counts them in its Courant number, so wide is quick.
WEDGE_ANGLE = float(np.radians(30))


def foam_file(name: str, kind: str, body: str) -> str:
    """`kind` is the OpenFOAM class."""
    return f"FoamFile {{ version 2.0; format ascii; class {kind}; object {name}; }}\n\n{body}\n"


def foam_list(values: Array) -> str:
    """Numbers, or rows of them."""
    if values.ndim == 1:
        lines = (repr(value) for value in values.tolist())
    else:  # a face on the axis has one corner twice
        rows = (dict.fromkeys(row) if values.dtype.kind == "i" else row for row in values.tolist())
        lines = (f"({' '.join(map(repr, row))})" for row in rows)
    return "\n".join([str(len(values)), "(", *lines, ")"])


def whole_over_part(geometry: Geometry) -> float:
    """What a flow or a force on the mesh is multiplied by to give the whole nozzle's."""
    return float(np.pi / np.tan(WEDGE_ANGLE / 2)) if geometry.axisymmetric else 2.0


def patch_types(geometry: Geometry) -> dict[str, str]:
    """Those beside the inlet, the outlet and the wall."""
    if geometry.axisymmetric:
        return {"back": "wedge", "front": "wedge"}
    return {"axis": "symmetryPlane", "back": "empty", "front": "empty"}


def poly_mesh(block: Block, geometry: Geometry) -> dict[str, str]:
    """The text of each file of constant/polyMesh."""
    round_ = geometry.axisymmetric
    depth = (
        block.r * np.tan(WEDGE_ANGLE / 2) if round_ else np.full_like(block.r, geometry.width / 2)
    )
    back = np.arange(block.x.size).reshape(block.x.shape)
    own = np.ones(back.shape, bool)
    own[:, 0] = not round_  # the two sides of a wedge share the axis
    front = back.copy()
    front[own] = back.size + np.arange(own.sum())
    behind, ahead = (np.stack([block.x, block.r, side * depth], -1) for side in (-1, 1))
    points = np.concatenate([behind.reshape(-1, 3), ahead[own]])

    # Corners go anticlockwise about the normal, which points to +x, +y and +z.
    across = np.stack([back[:, :-1], back[:, 1:], front[:, 1:], front[:, :-1]], -1)
    along = np.stack([back[:-1], front[:-1], front[1:], back[1:]], -1)
    cells = np.arange(block.cell_areas.size).reshape(block.shape)
    patches = {
        "inlet": (across[0, :, ::-1], cells[0]),
        "outlet": (across[-1], cells[-1]),
        "wall": (along[:, -1], cells[:, -1]),
        "axis": (along[:, 0, ::-1], cells[:, 0]),
        "back": (back.ravel()[block.quads[:, ::-1]], cells.ravel()),
        "front": (front.ravel()[block.quads], cells.ravel()),
    }
    inner = np.concatenate([along[:, 1:-1].reshape(-1, 4), across[1:-1].reshape(-1, 4)])
    owner, neighbour = (
        np.r_[cells[:, :-1].flat, cells[:-1].flat],
        np.r_[cells[:, 1:].flat, cells[1:].flat],
    )
    order = np.lexsort([neighbour, owner])  # OpenFOAM needs the upper-triangular order
    faces, owners, entries = [inner[order]], [owner[order]], []
    types = {"inlet": "patch", "outlet": "patch", "wall": "wall"} | patch_types(geometry)
    for name, kind in types.items():
        corners, inside = patches[name]
        start = sum(map(len, faces))
        entries.append(f"{name} {{ type {kind}; nFaces {len(inside)}; startFace {start}; }}")
        faces.append(corners)
        owners.append(inside)
    contents = {
        "points": ("vectorField", foam_list(points)),
        "faces": ("faceList", foam_list(np.concatenate(faces))),
        "owner": ("labelList", foam_list(np.concatenate(owners))),
        "neighbour": ("labelList", foam_list(neighbour[order])),
        "boundary": ("polyBoundaryMesh", "\n".join([str(len(entries)), "(", *entries, ")"])),
    }
    return {name: foam_file(name, *content) for name, content in contents.items()}
