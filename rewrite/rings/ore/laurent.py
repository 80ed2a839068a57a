"""The ring K{tau, sigma} of a perfect K. Its units are its monomials, and Euclid's algorithm lowers spans."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic

from rewrite import limits
from rewrite.engine.terms.walking import subterms
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.polynomial import OrePolynomial


def is_unit(f: OrePolynomial[E]) -> bool:
    return len(f.terms) == 1


def span(f: OrePolynomial[E]) -> int:
    """The highest power less the lowest."""
    return max(f.terms) - min(f.terms)


def length(f: OrePolynomial[E]) -> int:
    """The size of f, counted in its normal form, so that every engine chooses alike."""
    return sum(1 for a in f.terms.values() for _ in subterms(f.ring.field.to_term(a)))


class Divider(Generic[E]):
    """Division in K{tau, sigma}. It keeps the inverses that it took, and counts the terms that it sees."""

    def __init__(self) -> None:
        self.inverses: list[E] = []
        self._monomials = 0

    def count(self, formed: Sequence[OrePolynomial[E]]) -> None:
        self._monomials += sum(f.ring.field.size(a) for f in formed for a in f.terms.values())
        limits.require("euclid", self._monomials, "the elimination over K{tau, sigma} has formed {} terms")

    def inverse(self, f: OrePolynomial[E]) -> OrePolynomial[E]:
        """The inverse of the leading term of f."""
        ring, n = f.ring, f.degree
        self.inverses.append(ring.field.inverse(f.leading))
        return OrePolynomial(ring, {-n: ring.moved(self.inverses[-1], -n)})

    def quotient(self, f: OrePolynomial[E], g: OrePolynomial[E], on_the_left: bool) -> OrePolynomial[E]:
        """The u for which f - u*g, or f - g*u, is 0 or has a smaller span than g."""
        inverse, tail, quotient = self.inverse(g), g.without(g.degree), f.ring.zero
        while f and span(f) >= span(g):
            lead = f.part(f.degree)
            step = lead * inverse if on_the_left else inverse * lead
            # The leading terms cancel by the choice of the step, whether or not the rules can see it.
            f = f.without(f.degree) - (step * tail if on_the_left else tail * step)
            quotient += step
            self.count([f])
        return quotient


def triangulated(
    matrix: OreMatrix[E], divider: Divider[E]
) -> tuple[list[int], OreMatrix[E], OreMatrix[E]] | None:
    """Some columns, and V with its inverse, for which matrix*V is the identity there and 0 elsewhere.

    None unless the matrix is onto.
    """
    ring, size = matrix.ring, matrix.width
    identity = OreMatrix.identity(ring, size)
    columns = [list(x) for x in matrix.above(identity).transposed().rows]  # each with that of V below it
    rows_of_inverse = list(identity.rows)

    def subtract(j: int, k: int, u: OrePolynomial[E]) -> None:
        columns[j] = [f - g * u for f, g in zip(columns[j], columns[k], strict=True)]
        rows_of_inverse[k] += u * rows_of_inverse[j]
        divider.count(columns[j])

    pivots: list[int] = []
    for i in range(matrix.height):
        while len(live := [j for j in range(size) if j not in pivots and columns[j][i]]) > 1:
            k = min(live, key=lambda j: (span(columns[j][i]), length(columns[j][i])))
            for j in live:
                if j != k:
                    subtract(j, k, divider.quotient(columns[j][i], columns[k][i], on_the_left=False))
        if not live or not is_unit(unit := columns[k := live[0]][i]):
            return None
        inverse = divider.inverse(unit)
        columns[k] = [f * inverse for f in columns[k]]
        rows_of_inverse[k] = unit * rows_of_inverse[k]
        for j in pivots:
            if columns[j][i]:
                subtract(j, k, columns[j][i])
        pivots.append(k)
    v = OreMatrix(ring, [OreRow(x[matrix.height :]) for x in columns]).transposed()
    return pivots, v, OreMatrix(ring, rows_of_inverse)


def inverse(matrix: OreMatrix[E], divider: Divider[E]) -> OreMatrix[E] | None:
    found = triangulated(matrix, divider) if matrix.height == matrix.width else None
    return None if found is None else found[1].submatrix(range(matrix.height), found[0])
