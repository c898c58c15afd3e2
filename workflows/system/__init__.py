"""The machine and the results folder. All of it is quick to import."""
