# All the steps of one member of a sweep, each with its own log.
rule member:
    input:
        planned("member", "inputs"),
    output:
        touch(MARK),
    log:
        f"{MARK}.log",
    resources:
        **asked_for("member", ["mem_mb", "runtime"]),
    run:
        run_member(wildcards.case, job_of("member", wildcards)["summary_only"])


# With its summary.json and report.html, which a case's own rules also name.
rule sweep:
    localrule: True
    input:
        planned("sweep", "inputs"),
    output:
        "{case}/sweep.csv",
    log:
        "{case}/logs/sweep.log",
    run:
        run_step("sweep", wildcards.case)


onerror:
    gather_the_rest(PLAN["sweeps"])
