"""The one pass over the arguments of a call, which decides what its names mean and what K is."""
