"""Fields for ParaView, as VTK's XML unstructured grid with zlib's blocks in base 64.

meshio writes the same, but compresses every array hard, which takes as long as the solves do.
"""

import base64
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from gasdynamics import Block
from gasdynamics.arrays import Array
from gasdynamics.storage import atomic

_QUADRANGLE = 9  # VTK's cell type
_BLOCK_BYTES = 2**20
_TYPES = {"f": "Float64", "i": "Int64"}
_PAGE = """\
<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" \
compressor="vtkZLibDataCompressor">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>{}</Points>
<Cells>{}</Cells>
<CellData>{}</CellData>
</Piece></UnstructuredGrid>
</VTKFile>
"""


def in_space(x: Array, r: Array) -> Array:
    """Vectors in the plane, with the third component that VTK wants."""
    return np.stack([x, r, np.zeros_like(x)], axis=-1)


def write_blocks(path: Path, blocks: Sequence[Block], data: Sequence[Mapping[str, Array]]) -> None:
    """One file of all the blocks. `data` has each block's cell values, by name."""

    def listed(parts: Sequence[Array]) -> Array:
        return np.concatenate([part.reshape(-1, *part.shape[2:]) for part in parts])

    firsts = np.cumsum([0, *(block.x.size for block in blocks[:-1])])
    quads = np.concatenate([b.quads + first for b, first in zip(blocks, firsts, strict=True)])
    points = listed([in_space(block.x, block.r) for block in blocks])
    cells = {
        "connectivity": quads.ravel(),
        "offsets": 4 * np.arange(1, len(quads) + 1),
        "types": np.full(len(quads), _QUADRANGLE),
    }
    page = _PAGE.format(
        len(points),
        len(quads),
        _array("Points", points, squeezed=True),
        "".join(_array(name, values, squeezed=True) for name, values in cells.items()),
        "".join(_array(name, listed([values[name] for values in data])) for name in data[0]),
    )
    with atomic(path) as scratch:
        scratch.write_bytes(page.encode("ascii"))


def _array(name: str, values: Array, *, squeezed: bool = False) -> str:
    """The digits of a flow's values do not compress, so only a grid is worth being `squeezed`."""
    raw = values.astype(f"<{values.dtype.kind}8", copy=False).tobytes()
    starts = range(0, len(raw), _BLOCK_BYTES)
    packed = [zlib.compress(raw[at : at + _BLOCK_BYTES], int(squeezed)) for at in starts]
    header = np.array([len(starts), _BLOCK_BYTES, len(raw) - starts[-1], *map(len, packed)], "<u4")
    text = (base64.b64encode(header.tobytes()) + base64.b64encode(b"".join(packed))).decode()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    kind = f'type="{_TYPES[values.dtype.kind]}" Name="{name}"{components}'
    return f'\n<DataArray {kind} format="binary">{text}</DataArray>'
