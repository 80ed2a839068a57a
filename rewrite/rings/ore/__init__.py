"""The rings K{tau} and K{sigma}: polynomials, matrices, and the algorithms on them."""
