# `snakemake --cores 2` runs the default case into results/. For another: --config case=FILE
include: "workflows/Snakefile"
