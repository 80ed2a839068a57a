"""The tensor powers of the Carlitz module."""

from __future__ import annotations

from rewrite import limits
from rewrite.engine.terms import ONE, TAU, THETA, ZERO, Add, Grid, Term, grid
from rewrite.errors import InputError


def carlitz_power(n: int) -> Grid:
    if n < 1:
        raise InputError(f"a tensor power must be 1 or more, not {n}")
    limits.require("twist", n, "a tensor power of {}")
    limits.require("terms", n**2, "a matrix would have {} entries")
    rows: list[list[Term]] = [
        [THETA if j == i else ONE if j == i + 1 else ZERO for j in range(n)] for i in range(n)
    ]
    rows[-1][0] = Add(rows[-1][0], TAU)
    return grid(rows)
