"""The case file, the command line, and the Snakemake workflow that joins the other packages."""
