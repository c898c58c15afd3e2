import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fvm import Settings, Solution, solve
from fvm.boundaries import Ends
from fvm.fluid import State, make_fluid
from fvm.flux import forward_flux, van_leer
from fvm.grid import interior, make_grid, with_ghosts
from fvm.lines import MARGIN, eliminate, make_system, relax
from fvm.reconstruction import fill_ghosts
from fvm.residual import compute_residual, make_scratch
from gasdynamics import Block, Geometry, PerfectGas, Profile, Wall
from moc import Cone, Convergent, MinimumLength, Rao, Throat
from postprocess import verify
from support import CHAMBER, design, meshes, orders, solved, source_flow_mach

GAMMA = 1.3
GAS = PerfectGas(GAMMA, 380.0)


@given(st.floats(-3, 3), st.floats(-2, 2), st.floats(0, 6.28), st.booleans())
def test_split_fluxes_add_up_to_the_euler_flux(u, v, direction, haenel):
    state, nx, nr = State(0.7, u, v, 1.1), np.cos(direction), np.sin(direction)
    p, mass = 0.7 * 1.1**2 / GAMMA, 0.7 * (u * nx + v * nr)
    enthalpy = 1.1**2 / (GAMMA - 1) + (u * u + v * v) / 2
    exact = mass, mass * u + p * nx, mass * v + p * nr, mass * enthalpy
    fluid = make_fluid(GAS, 3000, haenel=haenel)
    assert van_leer(fluid, state, state, nx, nr) == approx(exact, abs=1e-12)


def test_subsonic_flux_is_van_leers_own():
    rho, u, v, a = 0.7, 0.4, 0.2, 1.1
    mass, push = rho * (u + a) ** 2 / (4 * a), (GAMMA - 1) * u + 2 * a
    energy = mass * (push**2 / (2 * (GAMMA**2 - 1)) + v * v / 2)
    found = forward_flux(make_fluid(GAS, 3000, haenel=False), State(rho, u, v, a), 1.0, 0.0)
    assert found == approx((mass, mass * push / GAMMA, mass * v, energy))


@pytest.mark.parametrize("kind", ["axisymmetric", "planar"])
@pytest.mark.parametrize("mach", [1.1, 2.5])
def test_uniform_flow_is_kept_to_round_off_on_a_crooked_mesh(kind, mach):
    x, r = np.meshgrid(np.linspace(0, 3, 31), np.linspace(0, 1, 13), indexing="ij")
    jitter = np.random.default_rng(0).uniform(-0.02, 0.02, (2, 29, 11))
    x[1:-1, 1:-1] += jitter[0]
    r[1:-1, 1:-1] += jitter[1]
    grid = make_grid(Block(x, r), Geometry(kind), 1.0)
    cells = np.array([0.5, mach, 0.0, 1.0])[:, None, None] * np.ones((30, 12))
    states, ends = with_ghosts(cells), Ends(False, cells[:, 0].copy())
    residual, fluid = np.zeros_like(states), make_fluid(GAS, 3000, haenel=False)
    fill_ghosts(states, grid, ends)
    compute_residual(fluid, grid, ends, states, residual, make_scratch(grid), 0, 30)
    assert np.abs(interior(residual, grid)).max() < 5e-15


@pytest.mark.parametrize("kind", ["axisymmetric", "planar"])
def test_solver_is_second_order_on_source_flow(kind):
    geometry, half_angle, start = Geometry(kind), np.radians(15), 1.5

    def exact(x, r):
        mach = source_flow_mach(np.hypot(x + start, r), GAMMA, geometry.exponent)
        cooling = 1 / (1 + (GAMMA - 1) / 2 * mach**2)
        pressure = CHAMBER.pressure * cooling ** (GAMMA / (GAMMA - 1))
        return Profile(
            x, r, mach, pressure, CHAMBER.temperature * cooling, np.arctan2(r, x + start)
        )

    x = np.array([0.0, 2.0])
    wall = Wall.smooth(x, (x + start) * np.tan(half_angle), np.full(2, half_angle), geometry)
    inflow = exact(np.zeros(4001), np.linspace(0, wall.r[0], 4001))
    errors = []
    for solution in solve(meshes(wall, 256, 64, 3), wall, GAS, CHAMBER, inflow=inflow):
        assert solution.converged
        truth = exact(*solution.block.centres)
        wrong = solution.pressure / truth.pressure - 1, solution.mach / truth.mach - 1
        errors.append(np.sqrt(np.mean(np.square(wrong))))
    print("orders of the solver:", kind, orders(errors))
    assert (orders(errors) > 1.9).all()


def test_haenels_flux_keeps_total_enthalpy_better(rao):
    def drift(flux):
        solution = solved(rao, 80, 20, flux=flux)[0]
        total = solution.temperature * (1 + 0.23 / 2 * solution.mach**2)
        return np.abs(total / CHAMBER.temperature - 1).mean()

    assert drift("haenel") < drift("van-leer")


def test_threads_do_not_change_the_answer(rao):
    blocks = meshes(rao.wall, 360, 160)  # enough for the sweeps to be split too
    one, *others = (
        solve(blocks, rao.wall, rao.gas, CHAMBER, settings=Settings(threads=threads))[0]
        for threads in (1, 2, 3)
    )
    for other in others:
        np.testing.assert_array_equal(one.pressure, other.pressure)


def test_iterations_hardly_grow_with_the_mesh(rao):
    coarse, _, fine = solved(rao, 640, 160, levels=3)
    assert fine.converged and fine.iterations <= 1.5 * coarse.iterations


def test_a_slow_chamber_takes_at_most_twice_the_iterations():
    def iterations(contraction_ratio):
        convergent = Convergent(contraction_ratio, np.radians(30), 1)
        solutions = solved(design(Rao(area_ratio=25), convergent=convergent), 320, 80, levels=3)
        assert all(solution.converged for solution in solutions)
        return sum(solution.iterations for solution in solutions)

    assert iterations(99) <= 2 * iterations(3)


def test_one_sweep_solves_a_supersonic_system_exactly():
    """Against NumPy, on the dense matrix that the blocks stand for."""
    rows, columns, random = 4, 6, np.random.default_rng(0)
    system = make_system(rows, columns)._replace(coupled=0)

    def filled(flat, *shape):
        real = flat.reshape(-1, columns, *shape)[MARGIN:-MARGIN]
        real[:] = random.uniform(-0.2, 0.2, real.shape)
        return real

    lower, upper = filled(system.lower, 3, 4, 4), filled(system.upper, 2, 4, 4)
    sent, lean, known = (
        filled(system.downstream, 4, 4),
        filled(system.lean, 4),
        filled(system.known, 4),
    )
    lower[:, :, 2] += 2 * np.eye(4)
    bands = np.concatenate([lower, upper], axis=2)
    dense = np.zeros((rows + 2, columns + 4, 4, rows + 2, columns + 4, 4))  # with a rim to drop
    for i, j in np.ndindex(rows, columns):
        dense[i + 1, j + 2, :, i + 1, j : j + 5] += bands[i, j].transpose(2, 0, 1)
        for row, sign in ((i + 1, 1), (i + 2, -1)):  # what one cell loses, the next gains
            dense[row, j + 2, :, i + 1, j + 2] += sign * sent[i, j].T * (1 + lean[i, j])
            dense[row, j + 2, :, i, j + 2] -= sign * sent[i, j].T * lean[i, j]
    matrix = dense[1:-1, 2:-2, :, 1:-1, 2:-2].reshape(known.size, -1)
    eliminate(system, 0, rows)
    relax(system, 0, rows, 1, 1)
    assert system.change[system.real] == approx(np.linalg.solve(matrix, known.ravel()), abs=1e-6)


@pytest.mark.parametrize(
    ("contour", "options"),
    [
        (Rao(area_ratio=25), {"convergent": Convergent(100, np.radians(55), 0)}),
        (Cone(area_ratio=200), {"throat": Throat(downstream_arc=0)}),
        (MinimumLength(area_ratio=3.2), {"geometry": Geometry("planar")}),
    ],
    ids=["slow chamber", "sonic inflow", "planar sonic inflow"],
)
def test_stiff_nozzles_converge_on_every_level(contour, options):
    assert all(s.converged for s in solved(design(contour, **options), 320, 80, levels=3))


def test_stopping_early_is_reported(rao):
    solutions = solved(rao, 80, 20, max_iterations=5)
    assert (solutions[0].converged, solutions[0].iterations) == (False, 5)
    assert "CFD: converged on 80 x 20" in [c.name for c in verify(rao, solutions) if not c.passed]


def test_files_hold_the_field(rao, tmp_path):
    solution = solved(rao, 40, 10)[0]
    solution.save(tmp_path / "field.h5")
    solution.write_vtu(tmp_path / "field.vtu")
    back = Solution.load(tmp_path / "field.h5")
    assert back.performance == solution.performance
    np.testing.assert_array_equal(back.wall.pressure, solution.wall.pressure)
    vtu = meshio.read(tmp_path / "field.vtu")
    centres = vtu.points[vtu.cells_dict["quad"]].mean(axis=1)
    assert centres[:, 0] == approx(solution.block.centres[0].ravel())
    assert vtu.cell_data["mach"][0] == approx(solution.mach.ravel())


def sampled_designs():
    random = np.random.default_rng(1958)
    corners = [(1.12, 3.0), (1.12, 200.0), (1.67, 3.0), (1.67, 200.0)]
    inside = zip(random.uniform(1.12, 1.67, 26), 3 * (200 / 3) ** random.random(26), strict=True)
    return [*corners, *((round(float(g), 3), round(float(a), 1)) for g, a in inside)]


@pytest.mark.parametrize(("gamma", "area_ratio"), sampled_designs())
def test_any_valid_design_converges_and_agrees_with_no_tuning(gamma, area_ratio):
    nozzle = design(Rao(area_ratio=area_ratio), gamma)
    solutions = solved(nozzle, 320, 80)
    assert Settings().tolerance >= solutions[0].residuals[-1]
    assert [check for check in verify(nozzle, solutions) if not check.passed] == []
