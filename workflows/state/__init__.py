"""What a results folder holds: a case's steps, which are out of date, and their results."""
