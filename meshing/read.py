"""From a .msh file to the structured block that the solver works on."""

from pathlib import Path

import numpy as np

from gasdynamics import Block, InputError


def read_block(path: str | Path) -> Block:
    """Recover the rows and columns from the file's cells and its named inlet and axis."""
    import meshio

    mesh = meshio.read(path, file_format="gmsh")
    not_a_block = InputError(
        str(path), "must be one block of quadrilaterals with boundaries named inlet and axis"
    )
    if not {"inlet", "axis"} <= set(mesh.cell_sets) or "quad" not in mesh.cells_dict:
        raise not_a_block
    quads, lines, points = mesh.cells_dict["quad"], mesh.cells_dict["line"], mesh.points
    inlet, axis = (
        np.unique(lines[mesh.cell_sets_dict[name]["line"]]) for name in ("inlet", "axis")
    )
    if len(quads) != (len(inlet) - 1) * (len(axis) - 1):
        raise not_a_block

    # An anticlockwise cell runs down its upstream side, so that edge finds the cell.
    keys = (quads * np.int64(len(points)) + np.roll(quads, -1, axis=1)).ravel()
    order = np.argsort(keys)
    keys = keys[order]
    columns = [inlet[np.argsort(points[inlet, 1])]]
    for _ in range(len(axis) - 1):
        wanted = columns[-1][1:] * np.int64(len(points)) + columns[-1][:-1]
        found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        if (keys[found] != wanted).any():
            raise not_a_block
        cell, corner = np.divmod(order[found], 4)
        columns.append(np.r_[quads[cell, (corner + 2) % 4], quads[cell[-1], (corner[-1] + 3) % 4]])
    nodes = np.array(columns)
    return Block(points[nodes, 0], points[nodes, 1])
