# The checkpoint is no output, since Snakemake deletes those when a job fails. A job that runs out
# of time fails, and its retry goes on from there.
rule jet:
    input:
        settings("jet"),
        before_jet,
    output:
        "{case}/jet/result.h5",
        "{case}/jet/fields.h5",
        "{case}/jet/fields.xdmf",
    log:
        "{case}/logs/jet.log",
    retries: most_retries()
    threads: needs("jet", "threads")
    resources:
        mem_mb_per_cpu=needs("jet", "mem_mb_per_cpu"),
        runtime=needs("jet", "runtime"),
        tasks=needs("jet", "tasks"),
        mpi=needs("jet", "mpi"),
    run:
        each = threads if config["slurm"] else max(1, threads // resources.tasks)
        minutes = resources.runtime if config["slurm"] else None
        launch = {"ranks": resources.tasks, "launcher": resources.mpi, "minutes": minutes}
        run_step("jet", wildcards.case, each, **launch)
