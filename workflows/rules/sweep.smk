# All the steps of one member of a sweep, each with its own log. See workflows.plan.config.
rule member:
    output:
        touch(MARK),
    log:
        f"{MARK}.log",
    threads: needs("member", "threads")
    resources:
        mem_mb=needs("member", "mem_mb"),
        runtime=needs("member", "runtime"),
    run:
        run_step("member", wildcards.case, threads)
