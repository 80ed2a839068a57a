"""Division on the right, and what follows from it. The adjoint gives division on the left."""

from __future__ import annotations

from typing import Generic

from rewrite import limits
from rewrite.errors import InputError, NotCovered
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing


class Euclid(Generic[E]):
    def __init__(self, ring: OreRing[E]) -> None:
        self.ring = ring
        self.inverses: list[E] = []  # of what was taken to be nonzero

    def _leading_inverse(self, f: OrePolynomial[E]) -> E:
        self.inverses.append(self.ring.field.inverse(f.leading))
        return self.inverses[-1]

    def divide(self, f: OrePolynomial[E], g: OrePolynomial[E]) -> OreRow[E]:
        """The quotient and the remainder in f = quotient*g + remainder."""
        if not g:
            raise InputError("division by the zero polynomial")
        ring, m, inverse = self.ring, g.degree, self._leading_inverse(g)
        limits.require("twist", f.degree, "a polynomial of degree {} would be divided")
        quotient, tail = {}, g.without(m)
        while (n := f.degree) >= m:
            a = ring.field.times(f.leading, ring.moved(inverse, n - m))
            quotient[n - m] = a
            # The leading terms cancel by the choice of a, whether or not the rules can see it.
            f = f.without(n) - OrePolynomial(ring, {n - m: a}) * tail
            if f.degree >= n:
                raise NotCovered("under the active rules, a step of the division does not lower the degree")
        return OreRow([OrePolynomial(ring, quotient), f])

    def _monic(self, row: OreRow[E], column: int = 0) -> OreRow[E]:
        return row.scaled(self._leading_inverse(row[column])) if row[column] else row

    def _eliminated(self, first: OreRow[E], second: OreRow[E]) -> tuple[OreRow[E], OreRow[E]]:
        """Euclid's algorithm on the first entries of two rows, which become the monic gcd and 0."""
        while second[0]:
            second = self._monic(second)
            quotient, remainder = self.divide(first[0], second[0])
            cofactors = first.split(1)[1] - quotient * second.split(1)[1]
            first, second = second, OreRow([remainder, *cofactors])
        return self._monic(first), second

    def _with_cofactors(self, f: OrePolynomial[E], g: OrePolynomial[E]) -> tuple[OreRow[E], OreRow[E]]:
        zero, one = self.ring.zero, self.ring.one
        return self._eliminated(OreRow([f, one, zero]), OreRow([g, zero, one]))

    def gcd(self, f: OrePolynomial[E], g: OrePolynomial[E]) -> OreRow[E]:
        """The monic gcd alone."""
        return self._eliminated(OreRow([f]), OreRow([g]))[0]

    def xgcd(self, f: OrePolynomial[E], g: OrePolynomial[E]) -> OreRow[E]:
        """The monic gcd d = u*f + v*g, then u and v."""
        return self._with_cofactors(f, g)[0]

    def xlcm(self, f: OrePolynomial[E], g: OrePolynomial[E]) -> OreRow[E]:
        """The monic m = u*f = v*g of least degree, then u and v."""
        if not f or not g:
            raise InputError("the zero polynomial has no least common multiple")
        _, u, minus_v = self._with_cofactors(f, g)[1]
        return self._monic(OreRow([u * f, u, -minus_v]))

    def inverse(self, matrix: OreMatrix[E]) -> OreMatrix[E] | None:
        """The inverse of a square matrix over the ring, if it has one."""
        size = matrix.height
        rows = list(matrix.beside(OreMatrix.identity(self.ring, size)).rows)
        for j in range(size):
            while len(live := [i for i in range(j, size) if rows[i][j]]) > 1:
                pivot = min(live, key=lambda i: rows[i][j].degree)
                for i in live:
                    if i != pivot:
                        quotient, _ = self.divide(rows[i][j], rows[pivot][j])
                        rows[i] -= quotient * rows[pivot]
            if not live or rows[live[0]][j].degree > 0:
                return None
            pivot_row = self._monic(rows[live[0]], j)
            rows[live[0]] = rows[j]
            rows[j] = pivot_row
            for i in range(j):
                rows[i] -= rows[i][j] * pivot_row
        return OreMatrix(self.ring, [row.split(size)[1] for row in rows])
