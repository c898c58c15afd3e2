from workflows.jobs import run_step

OUTPUTS = {
    "design": ["design.h5"],
    "solve": ["field.h5"],
    "export": ["settings/exported.txt"],
    "quasi_1d": ["quasi_1d.h5"],
    "thruster": ["thruster.h5"],
}


wildcard_constraints:
    case=r"[^/]+",


def reports():
    return [f"{name}/report.html" for name in config["cases"]]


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
