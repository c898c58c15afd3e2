rule design:
    input:
        settings("design"),
    output:
        "{case}/design.h5",
        "{case}/contour.csv",
    log:
        "{case}/logs/design.log",
    threads: needs("design", "threads")
    resources:
        mem_mb=needs("design", "mem_mb"),
        runtime=needs("design", "runtime"),
    run:
        run_step("design", wildcards.case, threads)


rule mesh:
    input:
        settings("mesh"),
        "{case}/design.h5",
    output:
        "{case}/mesh.msh",
    log:
        "{case}/logs/mesh.log",
    group:
        "cfd"
    threads: needs("mesh", "threads")
    resources:
        mem_mb=needs("mesh", "mem_mb"),
        runtime=needs("mesh", "runtime"),
    run:
        run_step("mesh", wildcards.case, threads)


rule solve:
    input:
        settings("solve"),
        "{case}/mesh.msh",
    output:
        "{case}/field.h5",
        "{case}/field.vtu",
    log:
        "{case}/logs/solve.log",
    group:
        "cfd"
    threads: needs("solve", "threads")
    resources:
        mem_mb=needs("solve", "mem_mb"),
        runtime=needs("solve", "runtime"),
    run:
        run_step("solve", wildcards.case, threads)


rule export:
    input:
        settings("export"),
        "{case}/design.h5",
    output:
        "{case}/settings/exported.txt",
    log:
        "{case}/logs/export.log",
    threads: needs("export", "threads")
    resources:
        mem_mb=needs("export", "mem_mb"),
        runtime=needs("export", "runtime"),
    run:
        run_step("export", wildcards.case, threads)
