import posixpath

from workflows.running.jobs import run_step

OUTPUTS = {
    "design": ["design.h5"],
    "solve": ["field.h5"],
    "export": ["settings/exported.txt"],
    "quasi_1d": ["quasi_1d.h5"],
    "thruster": ["thruster.h5"],
    "jet": ["jet/result.h5"],
}
MARK = posixpath.join(config["marks"], "{case}", "done")

# Snakemake would take the <v2> in a case's name for a path variable. These rules use none.
if hasattr(workflow, "pathvars"):
    workflow.pathvars.apply = lambda path: path


wildcard_constraints:
    case=r"[^/]+(?:/members/[^/]+)?",


# These take less time than a queue would.
localrules:
    design,
    export,
    quasi_1d,
    thruster,
    compare,
    report,


def targets():
    return [
        (MARK if plan["whole"] else "{case}/report.html").format(case=name)
        for name, plan in config["cases"].items()
    ]


def needs(job, what):
    return lambda wildcards: config["cases"][wildcards.case]["needs"][job][what]


def settings(step):
    return lambda wildcards: config["cases"][wildcards.case]["settings"][step]


def results_of(*steps):
    """The outputs of those of the steps that the case has."""
    return lambda wildcards: [
        f"{wildcards.case}/{output}"
        for step in steps
        if step in config["cases"][wildcards.case]["settings"]
        for output in OUTPUTS[step]
    ]


def before_jet(wildcards):
    steps = config["cases"][wildcards.case]["before_jet"]
    return results_of(*(step for step in steps if step in OUTPUTS))(wildcards)


def most_retries():
    if not workflow.is_main_process:  # or a job would retry within its own spent time
        return 0
    jets = (plan["needs"].get("jet", {}) for plan in config["cases"].values())
    return max((jet.get("retries", 0) for jet in jets), default=0)
