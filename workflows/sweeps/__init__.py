"""Many cases from one file."""
