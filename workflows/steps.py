"""The steps of the workflow. Each reads its settings and inputs from a case's folder."""

import logging

import fvm
from fvm import Solution
from gasdynamics import Wall
from gasdynamics.storage import load_record, save_record, write_text
from meshing import generate_mesh, read_block
from moc import Design, Throat
from postprocess.summary import summarise, write_json
from postprocess.tables import write_contour
from workflows import build
from workflows.exports import write_exports
from workflows.folder import Folder
from workflows.provenance import provenance
from workflows.yardsticks import at_constant_gamma, overlays

log = logging.getLogger("throatline")
log.propagate = False


def design(folder: Folder, threads: int) -> None:
    store_design(folder, build.design(folder.settings("design")))


def store_design(folder: Folder, nozzle: Design) -> None:
    write_contour(folder.contour, nozzle.wall)
    save_record(folder.design, nozzle)
    for target in nozzle.targets:
        log.info(
            "%s: requested %.8g, achieved %.8g", target.name, target.requested, target.achieved
        )


def mesh(folder: Folder, threads: int) -> None:
    case, wall = folder.settings("mesh"), load_record(folder.design, Design).verified_wall
    folder.remove_levels("mesh")
    for size, path in zip(build.mesh_sizes(case), folder.levels(case, "mesh", "msh"), strict=True):
        generate_mesh(wall, size, path)
        log.info("%s: %s cells", path.name, size)


def solve(folder: Folder, threads: int) -> None:
    from workflows.progress import residual_bar

    case = folder.settings("design") | folder.settings("solve")
    arguments, settings = build.conditions(case), build.solver_settings(case, threads)
    blocks = [read_block(path) for path in folder.levels(case, "mesh", "msh")]
    wall = load_record(folder.design, Wall, "wall")
    if load_record(folder.design, Throat, "throat").model == "sonic-line":
        arguments["inflow"] = fvm.sonic_inflow(arguments["gas"], arguments["chamber"])
    with residual_bar(folder.path.name, settings.tolerance) as progress:
        solutions = fvm.solve(blocks, wall, **arguments, settings=settings, progress=progress)
    folder.remove_levels("field")
    for solution, path in zip(solutions, folder.levels(case, "field", "h5"), strict=True):
        solution.write_vtu(path.with_suffix(".vtu"))
        solution.save(path)
        outcome = "converged" if solution.converged else "NOT CONVERGED"
        log.info("%s: %s after %d iterations", path.name, outcome, solution.iterations)


def compare(folder: Folder, threads: int) -> None:
    summary = store_summary(folder, folder.settings("compare"), *_results(folder))
    for check in summary["checks"]:
        log.info("%s: %s", "pass" if check["passed"] else "FAIL", check["name"])


def store_summary(
    folder: Folder, case: build.Resolved, nozzle: Design, solutions: list[Solution]
) -> build.Resolved:
    summary = summarise(
        nozzle,
        solutions,
        provenance(case),
        overlays=overlays(nozzle) if solutions else {},
        constant_gamma=at_constant_gamma(case, nozzle) if solutions else {},
    )
    write_json(folder.summary, summary)
    return summary


def export(folder: Folder, threads: int) -> None:
    store_exports(folder, folder.settings("export"), load_record(folder.design, Design))


def store_exports(folder: Folder, case: build.Resolved, nozzle: Design) -> None:
    """The manifest comes last, so that it stands only beside a whole set."""
    paths = folder.exports(case)
    write_exports(case, nozzle, paths)
    write_text(folder.manifest, "".join(f"{path.name}\n" for path in paths.values()))
    log.info("exported: %s", ", ".join(paths) or "nothing")


def report(folder: Folder, threads: int) -> None:
    from postprocess.report import write_report

    write_report(folder.report, folder.path.name, folder.read_summary(), *_results(folder))
    log.info("%s: %.1f MB", folder.report.name, folder.report.stat().st_size / 1e6)


def _results(folder: Folder) -> tuple[Design, list[Solution]]:
    fields = folder.levels(folder.settings("solve"), "field", "h5")
    return load_record(folder.design, Design), [Solution.load(path) for path in fields]
