"""The steps of the workflow. Each reads its settings and inputs from a case's folder."""

import logging
from dataclasses import replace
from typing import Any

import fvm
from fvm import Solution
from gasdynamics import Wall
from gasdynamics.duct import DuctFlow
from gasdynamics.storage import load_record, save_record, write_text
from meshing import generate_mesh, read_block
from moc import Design
from postprocess.parts import Results
from postprocess.report.summary import summarise, write_json
from workflows.exports.tables import write_contour
from thruster import Mission
from workflows import build, off_design
from workflows.exports.files import write_exports
from workflows.system.folder import Folder
from workflows.system.provenance import provenance
from workflows.analyses.nozzle.yardsticks import at_constant_gamma, overlays

log = logging.getLogger("throatline")
log.propagate = False
log.setLevel(logging.INFO)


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
    case = folder.settings("mesh")
    wall = build.cfd_wall(case, load_record(folder.design, Design))
    for size, path in zip(build.mesh_sizes(case), folder.levels(case, "mesh", "msh"), strict=True):
        generate_mesh(wall, size, path)
        log.info("%s: %s cells", path.name, size)


def solve(folder: Folder, threads: int) -> None:
    from workflows.system.progress import residual_bar

    case = folder.settings("design") | folder.settings("solve")
    arguments, settings = build.conditions(case), build.solver_settings(case, threads)
    blocks = [read_block(path) for path in folder.levels(case, "mesh", "msh")]
    wall = load_record(folder.design, Wall, "wall")
    if blocks[0].x[0, 0] >= 0:
        arguments["inflow"] = fvm.sonic_inflow(arguments["gas"], arguments["chamber"])
    with residual_bar(folder.path.name, settings.tolerance) as progress:
        solutions = fvm.solve(blocks, wall, **arguments, settings=settings, progress=progress)
    for solution, path in zip(solutions, folder.levels(case, "field", "h5"), strict=True):
        solution.write_vtu(path.with_suffix(".vtu"))
        solution.save(path)
        outcome = "converged" if solution.converged else "NOT CONVERGED"
        log.info("%s: %s after %d iterations", path.name, outcome, solution.iterations)


def quasi_1d(folder: Folder, threads: int) -> None:
    case = folder.settings("quasi_1d")
    nozzle = None if "duct" in case["quasi_1d"] else load_record(folder.design, Design)
    flow = off_design.quasi_1d_flow(case, nozzle)
    save_record(folder.quasi_1d, flow)
    log.info("regime: %s", flow.regime)


def thruster(folder: Folder, threads: int) -> None:
    mission = off_design.mission(folder.settings("thruster"), load_record(folder.design, Design))
    save_record(folder.thruster, mission)
    log.info("burn ended by %s after %.4g s", mission.burn.ending, mission.burn.time[-1])


def jet(folder: Folder, threads: int, **launch: Any) -> None:
    from workflows.analyses.jet.ranks import run_jet

    run_jet(folder, threads, **launch)


def compare(folder: Folder, threads: int) -> None:
    results = _results(folder)
    if nozzle := results.design:
        others = at_constant_gamma(dict(results.case), nozzle)
        results = replace(results, overlays=overlays(nozzle), constant_gamma=others)
    for check in store_summary(folder, results)["checks"]:
        log.info("%s: %s", "pass" if check["passed"] else "FAIL", check["name"])


def store_summary(folder: Folder, results: Results) -> build.Resolved:
    case = dict(results.case)
    summary = summarise(results, build.gas(case), provenance(case))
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
    from postprocess.report.page import write_report

    write_report(folder.report, folder.path.name, folder.read_summary(), _results(folder))
    log.info("%s: %.1f MB", folder.report.name, folder.report.stat().st_size / 1e6)


def _results(folder: Folder) -> Results:
    case = folder.settings("compare")
    fields = folder.levels(case, "field", "h5") if "nozzle" in case else []
    simulated = None
    if "jet" in case:
        from les import JetResult

        simulated = JetResult.load(folder.jet_result)
    return Results(
        case,
        load_record(folder.design, Design) if "nozzle" in case else None,
        [Solution.load(path) for path in fields],
        load_record(folder.quasi_1d, DuctFlow) if "quasi_1d" in case else None,
        load_record(folder.thruster, Mission) if "thruster" in case else None,
        jet=simulated,
    )
