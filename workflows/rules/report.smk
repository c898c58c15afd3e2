rule compare:
    input:
        settings("compare"),
        results_of("design", "solve", "quasi_1d", "thruster"),
    output:
        "{case}/summary.json",
    log:
        "{case}/logs/compare.log",
    run:
        run_step("compare", log[0], threads)


rule report:
    input:
        "{case}/summary.json",
        results_of("design", "solve", "quasi_1d", "thruster", "export"),
    output:
        "{case}/report.html",
    log:
        "{case}/logs/report.log",
    run:
        run_step("report", log[0], threads)
