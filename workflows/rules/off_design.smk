rule quasi_1d:
    input:
        settings("quasi_1d"),
        results_of("design"),
    output:
        "{case}/quasi_1d.h5",
    log:
        "{case}/logs/quasi_1d.log",
    run:
        run_step("quasi_1d", log[0], threads)


rule thruster:
    input:
        settings("thruster"),
        results_of("design"),
    output:
        "{case}/thruster.h5",
    log:
        "{case}/logs/thruster.log",
    run:
        run_step("thruster", log[0], threads)
