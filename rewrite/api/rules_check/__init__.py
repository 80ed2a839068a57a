"""`rules check`: the search for false, overlapping, looping and dead rules."""
