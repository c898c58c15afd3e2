rule design:
    input:
        settings("design"),
    output:
        "{case}/design.h5",
        "{case}/contour.csv",
    log:
        "{case}/logs/design.log",
    run:
        run_step("design", log[0], threads)


rule mesh:
    input:
        settings("mesh"),
        "{case}/design.h5",
    output:
        "{case}/mesh.msh",
    log:
        "{case}/logs/mesh.log",
    run:
        run_step("mesh", log[0], threads)


rule solve:
    input:
        settings("solve"),
        "{case}/mesh.msh",
    output:
        "{case}/field.h5",
        "{case}/field.vtu",
    log:
        "{case}/logs/solve.log",
    threads: 2
    run:
        run_step("solve", log[0], threads)


rule export:
    input:
        settings("export"),
        "{case}/design.h5",
    output:
        "{case}/settings/exported.txt",
    log:
        "{case}/logs/export.log",
    run:
        run_step("export", log[0], threads)
