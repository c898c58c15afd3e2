"""Which columns of a sheet are meant."""
