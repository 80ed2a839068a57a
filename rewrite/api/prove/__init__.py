"""`prove` and `solve`."""
