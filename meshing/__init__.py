"""Structured nozzle meshes, made by gmsh and read by meshio."""

from meshing.cad import write_dxf, write_step, write_stl
from meshing.generate import MeshSize, generate_mesh
from meshing.quality import MeshQuality, mesh_quality
from meshing.read import read_block

__all__ = [
    "MeshQuality",
    "MeshSize",
    "generate_mesh",
    "mesh_quality",
    "read_block",
    "write_dxf",
    "write_step",
    "write_stl",
]
