rule quasi_1d:
    input:
        settings("quasi_1d"),
        results_of("design"),
    output:
        "{case}/quasi_1d.h5",
    log:
        "{case}/logs/quasi_1d.log",
    threads: needs("quasi_1d", "threads")
    resources:
        mem_mb=needs("quasi_1d", "mem_mb"),
        runtime=needs("quasi_1d", "runtime"),
    run:
        run_step("quasi_1d", wildcards.case, threads)


rule thruster:
    input:
        settings("thruster"),
        results_of("design"),
    output:
        "{case}/thruster.h5",
    log:
        "{case}/logs/thruster.log",
    threads: needs("thruster", "threads")
    resources:
        mem_mb=needs("thruster", "mem_mb"),
        runtime=needs("thruster", "runtime"),
    run:
        run_step("thruster", wildcards.case, threads)
