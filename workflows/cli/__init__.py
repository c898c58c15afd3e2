"""The command line. Commands import what they need when they run, so that --help is quick."""

import errno
import sys
from pathlib import Path
from typing import Annotated

import typer

from workflows.system.startup import print_any_name, start_quickly

app = typer.Typer(
    help="Design a supersonic nozzle by the method of characteristics, and verify it by CFD.\n\n"
    "Exit status: 0 every check passed, 1 a check failed or a solver gave up, 2 bad input.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="DIR", help="Results go to DIR/<name of case>.")
]
Cores = Annotated[int | None, typer.Option(min=1, help="Cores to use. [default: all]")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Show all that Snakemake says.")]
_RESULTS = Path("results")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"throatline {version('throatline')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    from workflows.system.home import replace_unusable_home

    replace_unusable_home()


@app.command()
def init(name: Annotated[str | None, typer.Argument(help="A bundled case.")] = None) -> None:
    """Write a commented bundled case to NAME.yaml. With no name, list the bundled cases."""
    from gasdynamics import InputError
    from workflows.intake.bundled import bundled_cases, description
    from workflows.spelling import suggestion

    cases = bundled_cases()
    if name is None:
        for known, path in cases.items():
            print(f"{known:22}{description(path)}")
        return
    if name not in cases:
        raise InputError(name, f"is not a bundled case. {suggestion(name, cases)}")
    try:
        with Path(f"{name}.yaml").open("xb") as file:
            file.write(cases[name].read_bytes())
    except OSError as error:
        raise InputError(f"{name}.yaml", f"was not written: {error.strerror}") from None
    print(f"Wrote {name}.yaml. Edit it, then: throatline run {name}.yaml")


@app.command()
def propellants(
    name: Annotated[str | None, typer.Argument(help="Part of a name or a formula.")] = None,
) -> None:
    """List the propellants that a case may name. With NAME, search all of cea's too."""
    from workflows.cli.propellants import listing

    print(*listing(name), sep="\n")


@app.command()
def design(
    case: Annotated[str, typer.Argument(help="A case file or a bundled name.")],
    output: Output = _RESULTS,
) -> None:
    """Design the contour alone, with its tables and exports."""
    from postprocess.report.console import result_lines
    from workflows.analyses import PARTS
    from workflows.intake.source import Source
    from workflows.state.design_alone import design_into

    folder = design_into(Source.named(case), output)
    summary = folder.read_summary()
    print(*result_lines(folder.path.name, summary, folder.path, PARTS), sep="\n")
    raise typer.Exit(0 if summary["passed"] else 1)


@app.command()
def run(
    context: typer.Context,
    cases: Annotated[
        list[str], typer.Argument(help="Case files, bundled names or results folders.")
    ],
    output: Output = _RESULTS,
    cores: Cores = None,
    profile: Annotated[str | None, typer.Option(help="slurm, or a Snakemake profile.")] = None,
    ranks: Annotated[
        int | None,
        typer.Option(min=1, help="MPI ranks for a jet. [default: 1, or by its grid on SLURM]"),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the steps, and stop.")] = False,
    verbose: Verbose = False,
) -> None:
    """Design, mesh, solve, check and report. Arguments after -- go to Snakemake."""
    from workflows.running.launch import run_workflow

    options = ["--cores", str(cores or "all"), *(["--profile", profile] if profile else [])]
    passed_on = context.obj or []
    dry_run = dry_run or bool({"-n", "--dry-run", "--dryrun"} & set(passed_on))
    outcomes, unbroken = run_workflow(
        cases,
        output,
        [*options, *passed_on],
        dry_run=dry_run,
        ranks=ranks,
        verbose=verbose or bool(passed_on),
    )
    for outcome in outcomes:
        print(*outcome.lines, sep="\n")
    raise typer.Exit(0 if unbroken and all(outcome.passed for outcome in outcomes) else 1)


@app.command()
def snakefile() -> None:
    """Print the path of the workflow, for snakemake --snakefile."""
    from workflows.running.launch import SNAKEFILE

    print(SNAKEFILE)


@app.command()
def validate(
    output: Output = _RESULTS,
    cores: Cores = None,
    jets: Annotated[bool, typer.Option("--jets", help="The jet cases too: over an hour.")] = False,
    viscous: Annotated[
        bool, typer.Option("--viscous", help="The viscous cases too: about five minutes.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Run every reference case, and write DIR/validation.html and DIR/validation.json."""
    from postprocess.report.console import verdict_lines
    from workflows.cli.validation import validate_all

    found = validate_all(
        output, ["--cores", str(cores or "all")], jets=jets, viscous=viscous, verbose=verbose
    )
    page, skipped = output / "validation.html", len(found["skipped"])
    print(*verdict_lines("validation", found["checks"], page, skipped), sep="\n")
    raise typer.Exit(0 if found["passed"] else 1)


def main() -> None:
    start_quickly()
    print_any_name()
    arguments = sys.argv[1:]
    split = arguments.index("--") if "--" in arguments and arguments[0] == "run" else len(arguments)
    try:
        app(args=arguments[:split], prog_name="throatline", obj=arguments[split + 1 :])
    except ValueError as error:
        from gasdynamics import InputError

        if not isinstance(error, InputError):
            raise
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"error: {_explained(error)}", file=sys.stderr)
        sys.exit(1)


def _explained(error: OSError) -> str:
    """Raises it again unless it is one that a user can mend."""
    from gasdynamics.storage import InUseError

    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Make room, and run the same command again"
    if isinstance(error, InUseError):
        return str(error)
    if error.filename and error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"{error.filename}: {error.strerror}"
    raise error
