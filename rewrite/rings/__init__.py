"""The field K, in `fields`, and the twisted polynomials over it, in `ore`."""
