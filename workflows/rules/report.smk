rule compare:
    input:
        settings("compare"),
        results_of("design", "solve", "quasi_1d", "thruster", "jet"),
    output:
        "{case}/summary.json",
    log:
        "{case}/logs/compare.log",
    threads: needs("compare", "threads")
    resources:
        mem_mb=needs("compare", "mem_mb"),
        runtime=needs("compare", "runtime"),
    run:
        run_step("compare", wildcards.case, threads)


rule report:
    input:
        "{case}/summary.json",
        results_of("design", "solve", "quasi_1d", "thruster", "jet", "export"),
    output:
        "{case}/report.html",
    log:
        "{case}/logs/report.log",
    threads: needs("report", "threads")
    resources:
        mem_mb=needs("report", "mem_mb"),
        runtime=needs("report", "runtime"),
    run:
        run_step("report", wildcards.case, threads)
