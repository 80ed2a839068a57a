"""Commutative coefficients as single leaves of a term, so that a rule need not visit each monomial."""
