import posixpath

from workflows.running.jobs import gather_the_rest, run_member, run_step

MARK = posixpath.join(PLAN["marks"], "{case}", "done")

# Snakemake would take the <v2> in a case's name for a path variable. These rules use none.
if hasattr(workflow, "pathvars"):
    workflow.pathvars.apply = lambda path: path


wildcard_constraints:
    case=r"[^/]+(?:/members/[^/]+)?",


def job_of(name, wildcards):
    return PLAN["cases"][wildcards.case]["jobs"][name]


def planned(name, what):
    return lambda wildcards: job_of(name, wildcards)[what]


def asked_for(name, resources):
    def one(resource):
        return lambda wildcards: job_of(name, wildcards)["resources"][resource]

    return {resource: one(resource) for resource in resources}


def most_retries(name):
    if not workflow.is_main_process:  # or a job would retry within its own spent time
        return 0
    jobs = (plan["jobs"].get(name, {}) for plan in PLAN["cases"].values())
    return max((job.get("retries", 0) for job in jobs), default=0)


def run_rule(name, case, threads, resources):
    granted = {key: getattr(resources, key) for key in PLAN["rules"][name]["resources"]}
    run_step(name, case, threads=threads, resources=granted, on_slurm=PLAN["slurm"])
