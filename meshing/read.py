"""From a .msh file to the structured blocks that the solvers work on."""

from pathlib import Path

import numpy as np

from gasdynamics import Block, InputError
from gasdynamics.arrays import Array


def read_block(path: str | Path) -> Block:
    """Recover the rows and columns from the file's cells and its named inlet and axis."""
    blocks = read_blocks(path)
    if len(blocks) > 1:
        raise _not_a_block(path)
    return blocks[0]


def read_blocks(path: str | Path) -> tuple[Block, ...]:
    """The nozzle's block; and, if a boundary is named flange, the wider one that starts there."""
    import meshio

    mesh = meshio.read(path, file_format="gmsh")
    if not {"inlet", "axis"} <= set(mesh.cell_sets) or "quad" not in mesh.cells_dict:
        raise _not_a_block(path)
    quads, lines, points = mesh.cells_dict["quad"], mesh.cells_dict["line"], mesh.points
    sets = mesh.cell_sets_dict  # which meshio builds anew each time

    def nodes_of(name: str) -> Array:
        nodes = np.unique(lines[sets[name]["line"]])
        return nodes[np.argsort(points[nodes, 1])]

    # An anticlockwise cell runs down its upstream side, so that edge finds the cell.
    keys = (quads * np.int64(len(points)) + np.roll(quads, -1, axis=1)).ravel()
    order = np.argsort(keys)
    keys = keys[order]
    flange = nodes_of("flange") if "flange" in mesh.cell_sets else None
    blocks = [[nodes_of("inlet")]]
    for _ in range(len(nodes_of("axis")) - 1):
        line = blocks[-1][-1]
        if flange is not None and line[-1] == flange[0]:
            blocks.append([line := np.r_[line, flange[1:]]])
        wanted = line[1:] * np.int64(len(points)) + line[:-1]
        found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        if (keys[found] != wanted).any():
            raise _not_a_block(path)
        cell, corner = np.divmod(order[found], 4)
        last = quads[cell[-1], (corner[-1] + 3) % 4]
        blocks[-1].append(np.r_[quads[cell, (corner + 2) % 4], last])
    if len(quads) != sum((len(block) - 1) * (len(block[0]) - 1) for block in blocks):
        raise _not_a_block(path)
    return tuple(Block(points[nodes, 0], points[nodes, 1]) for nodes in map(np.array, blocks))


def _not_a_block(path: str | Path) -> InputError:
    return InputError(
        str(path), "must be one block of quadrilaterals with boundaries named inlet and axis"
    )
