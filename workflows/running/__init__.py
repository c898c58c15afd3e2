"""From checked cases to results: what is out of date, Snakemake, its jobs and their workers."""
