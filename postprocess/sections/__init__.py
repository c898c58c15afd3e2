"""One folder an analysis: its checks, summary, figures and part of the report."""
