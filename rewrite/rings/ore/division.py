"""Euclid's algorithms on either side in K{tau}, with the checks and the notes that a user is owed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from rewrite.errors import InputError, brief, note
from rewrite.rings.fields.assumptions import assume
from rewrite.rings.fields.field import E
from rewrite.rings.ore import linear
from rewrite.rings.ore.euclid import Euclid
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.syntax.exponents import twist_levels
from rewrite.syntax.write.printer import Text

Side = Literal["left", "right"]  # where the divisor stands
Algorithm = Callable[[Euclid[E], OrePolynomial[E], OrePolynomial[E]], OreRow[E]]


def on_side(side: Side, algorithm: Algorithm[E], f: OrePolynomial[E], g: OrePolynomial[E]) -> OreRow[E]:
    ring, q = f.ring, f.ring.field.constants.q
    for h in (f, g):
        if h.has_negative_powers:
            raise InputError(
                f"division needs polynomials in tau, and {brief(Text(q)(h.to_term()))} has sigma"
            )
    if side == "right":
        euclid = Euclid(ring)
        results = algorithm(euclid, f, g)
    else:
        euclid = Euclid(ring.opposite)
        results = OreRow(h.adjoint() for h in algorithm(euclid, f.adjoint(), g.adjoint()))
    assume(euclid.inverses, ring.field)
    if side == "left" and any(min(twist_levels(h.to_term(), q)) < 0 for h in results):
        note("the result has inverse twists, so K is taken to be perfect")
    return results


def inverse(matrix: OreMatrix[E]) -> OreMatrix[E]:
    """The inverse of a matrix in tau alone, or in sigma alone."""
    own, field = matrix.in_own_variable(), matrix.ring.field

    def shown() -> str:
        return brief(Text(field.constants.q)(matrix.to_term()))

    if own.height != own.width or own.has_negative_powers:
        raise InputError(f"only a square matrix in tau alone, or in sigma alone, is inverted: {shown()}")
    if own.degree > 0:
        result = Euclid(own.ring).inverse(own)
    else:
        found = linear.inverse(own)
        result = found.matrix if found else None
    if not result:
        raise InputError(f"{shown()} has no inverse")
    assume(result.elements(), field)
    return result.over(matrix.ring)
