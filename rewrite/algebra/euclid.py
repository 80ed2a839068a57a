"""Division on the right in K{tau}, or in K{sigma} if `sign` is -1. The adjoint gives the left."""

from __future__ import annotations

from rewrite import limits
from rewrite.algebra import series
from rewrite.algebra.field import Element, Field, Series
from rewrite.algebra.series import Rows, degree, row_minus
from rewrite.errors import InputError, NotCovered


class Euclid:
    def __init__(self, field: Field, sign: int = 1) -> None:
        self.field, self.sign = field, sign
        self.inverses: list[Element] = []  # of what was taken to be nonzero

    def leading_inverse(self, f: Series) -> Element:
        self.inverses.append(self.field.inverse(f[self.sign * degree(f, self.sign)]))
        return self.inverses[-1]

    def divide(self, f: Series, g: Series) -> tuple[Series, Series]:
        """The quotient and the remainder in f = quotient*g + remainder."""
        if not g:
            raise InputError("division by the zero polynomial")
        field, sign = self.field, self.sign
        m, inverse, quotient = degree(g, sign), self.leading_inverse(g), Series()
        limits.require("twist", degree(f, sign), "a polynomial of degree {} would be divided")
        while (n := degree(f, sign)) >= m:
            s = sign * (n - m)
            quotient[s] = field.times(f[sign * n], field.twist(inverse, s))
            # The leading terms cancel by the choice of the factor, whether or not the rules can see it.
            f = series.minus(
                series.without(f, sign * n),
                series.times({s: quotient[s]}, series.without(g, sign * m), field),
                field,
            )
            if degree(f, sign) >= n:
                raise NotCovered("under the active rules, a step of the division does not lower the degree")
        return quotient, f

    def monic(self, row: list[Series], column: int = 0) -> list[Series]:
        if not row[column]:
            return row
        scale = self.leading_inverse(row[column])
        return [self.field.combination([(scale, f)]) for f in row]

    def extended(self, f: Series, g: Series, cofactors: bool = True) -> Rows:
        """The rows (d, u, v) and (0, s, t), where d = u*f + v*g is the monic gcd and s*f + t*g = 0."""
        units = series.identity(2, self.field) if cofactors else [[], []]
        first, second = [f, *units[0]], [g, *units[1]]
        while second[0]:
            second = self.monic(second)
            quotient, remainder = self.divide(first[0], second[0])
            first, second = second, [remainder, *row_minus(first[1:], quotient, second[1:], self.field)]
        return [self.monic(first), second]

    def lcm(self, f: Series, g: Series) -> list[Series]:
        """The monic m = u*f = v*g of least degree, then u and v."""
        if not f or not g:
            raise InputError("the zero polynomial has no least common multiple")
        _, u, v = self.extended(f, g)[1]
        return self.monic([series.times(u, f, self.field), u, series.minus({}, v, self.field)])

    def inverse(self, rows: Rows) -> Rows | None:
        """The inverse of a square matrix over the ring, if it has one."""
        size = len(rows)
        work = [row + unit for row, unit in zip(rows, series.identity(size, self.field), strict=True)]
        for j in range(size):
            while len(live := [i for i in range(j, size) if work[i][j]]) > 1:
                pivot = min(live, key=lambda i: degree(work[i][j], self.sign))
                for i in live:
                    if i != pivot:
                        quotient = self.divide(work[i][j], work[pivot][j])[0]
                        work[i] = row_minus(work[i], quotient, work[pivot], self.field)
            if not live or degree(work[live[0]][j], self.sign) > 0:
                return None
            work[live[0]], work[j] = work[j], self.monic(work[live[0]], j)
            for i in range(j):
                work[i] = row_minus(work[i], work[i][j], work[j], self.field)
        return [row[size:] for row in work]
