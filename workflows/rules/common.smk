from workflows.jobs import run_step


wildcard_constraints:
    case=r"[^/]+",


def reports():
    return [f"{name}/report.html" for name in config["cases"]]


def settings(step):
    return lambda wildcards: config["cases"][wildcards.case]["settings"][step]
