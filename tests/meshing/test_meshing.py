import builtins

import meshio
import numpy as np
import pytest
from pytest import approx

from gasdynamics import Block, InputError
from meshing import MeshSize, generate_mesh, mesh_quality, read_block
from support import meshes


@pytest.mark.parametrize("scale", [1e-5, 1.0])
def test_mesh_follows_the_wall_and_names_its_boundaries(rao, tmp_path, scale):
    wall = rao.wall.scaled(scale)
    made = generate_mesh(wall, MeshSize(64, 16), tmp_path / "mesh.msh")
    mesh, block = meshio.read(tmp_path / "mesh.msh", "gmsh"), read_block(tmp_path / "mesh.msh")
    counts = {
        name: len(mesh.cell_sets_dict[name]["line"]) for name in ("inlet", "outlet", "wall", "axis")
    }
    assert counts == {"inlet": 16, "outlet": 16, "wall": 64, "axis": 64}
    assert block.shape == (64, 16)
    assert np.array_equal(made.x, block.x) and np.array_equal(made.r, block.r)
    assert (block.r[:, 0] == 0).all()
    assert block.r[:, -1] == approx(wall.radius_at(block.x[:, -1]), rel=1e-12)
    assert block.x[[0, -1], -1] == approx(wall.x[[0, -1]], rel=1e-12)


def test_levels_are_nested_and_clustered_smoothly_at_the_throat(rao):
    coarse, fine = meshes(rao.wall, 320, 80, levels=2)
    assert fine.x[::2, ::2] == approx(coarse.x, abs=1e-9)
    assert fine.r[::2, ::2] == approx(coarse.r, abs=1e-6)
    assert 0 < fine.x[np.argmin(np.diff(fine.x[:, 0])), 0] < rao.arc_end
    assert mesh_quality(fine).max_growth < 1.06


def test_quality_of_a_known_block():
    x, r = np.meshgrid([0.0, 2, 6, 14], np.arange(4.0), indexing="ij")
    quality = mesh_quality(Block(x + r, r))
    assert quality.min_angle == approx(np.pi / 4)
    assert quality.max_aspect_ratio == approx(8 / np.sqrt(2))
    assert quality.max_growth == approx(2)


def test_a_mesh_of_triangles_is_refused(tmp_path):
    mesh = meshio.Mesh(np.eye(3), [("triangle", [[0, 1, 2]])])
    mesh.write(tmp_path / "mesh.msh", file_format="gmsh")
    with pytest.raises(InputError, match="quadrilaterals"):
        read_block(tmp_path / "mesh.msh")


def test_a_missing_system_library_becomes_advice(rao, tmp_path, monkeypatch):
    real_import = builtins.__import__

    def without_glu(name, *arguments, **options):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real_import(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", without_glu)
    with pytest.raises(ImportError, match="apt-get install libglu1-mesa"):
        generate_mesh(rao.wall, MeshSize(16, 4), tmp_path / "mesh.msh")
