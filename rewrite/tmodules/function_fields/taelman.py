"""Taelman's class module and L-value, for a t-module over F_q[theta]. docs/classes.md has the method.

Both are computed on the theta^-m in each coordinate, for m from 1 up to a bound. Below, u is 1/t.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, product

from rewrite import limits
from rewrite.progress import tracked
from rewrite.rings.fields.galois import Coefficient, Dense, GaloisField
from rewrite.rings.ore.matrix import Position
from rewrite.tmodules.finite_fields.cyclic import Space, Vector

Integral = dict[Position, dict[int, Coefficient]]  # a matrix over F_q[theta]{tau}, by the powers of theta
Series = dict[int, Dense]  # an element of F_q[theta][[u]], by the powers of theta


def class_module(phi: Integral, dimension: int, depth: int, q: int, galois: GaloisField) -> list[Dense]:
    """The invariant factors. The ball of the degrees up to -depth must generate the image of exp."""
    limits.require(
        "unknowns", 2 * galois.e * dimension * (depth - 1), "the class module counts as {} unknowns"
    )

    def image(j: int, m: int) -> Vector:
        """The image of theta^-m in coordinate j, modulo the polynomials and the ball."""
        found: dict[int, Coefficient] = {}
        for (i, column, n), f in phi.items():
            for power, c in f.items() if column == j else ():
                if 0 < (to := m * q**n - power) < depth:
                    found[i * (depth - 1) + to - 1] = c + found.get(i * (depth - 1) + to - 1, 0)
        return found

    deepest = max((max(f) + depth) // q**n for (_, _, n), f in phi.items())
    space = Space([image(j, m) for j in range(dimension) for m in range(1, depth)], galois)
    of_the_ball = [image(j, m) for j in range(dimension) for m in range(depth, deepest + 1)]
    return space.invariant_factors(list(filter(None, of_the_ball)))


class TraceFormula:
    """The L-value is det(1 - sum of the C_n*tau^n). `nilpotent` has the powers of N that are not 0."""

    def __init__(
        self, phi: Integral, nilpotent: list[Integral], q: int, galois: GaloisField, precision: int
    ) -> None:
        self.phi, self.nilpotent, self.q, self.precision = phi, nilpotent, q, precision
        self.galois, self.one = galois, galois.over_f_q([1])
        self.levels = next(c for c in count() if q**c >= precision)

    def _sum(self, parts: Iterator[tuple[int, Dense]]) -> Series:
        total: Series = {}
        for power, f in parts:
            total[power] = total[power] + f if power in total else f
        limits.require("terms", len(total) * self.precision // 20, "the L-value counts as {} terms")
        return {power: f for power, f in total.items() if not f.is_zero()}

    def _shifted(self, f: Dense, n: int) -> Dense:
        return f.truncate(self.precision - n).left_shift(n)

    def _times_linear(self, x: Series, step: int) -> Series:
        """x*(1 - theta^step*u)."""
        return self._sum(
            y for power, f in x.items() for y in ((power, f), (power + step, -self._shifted(f, 1)))
        )

    def _times_rho(self, x: Series, step: int) -> Series:
        """x times a twist of rho. Its factor (1 - y)^(q - 1) is the sum of the powers of y below q."""
        for level in range(self.levels):
            gap = self.q**level
            powers = range(min(self.q, -(-self.precision // gap)))
            limits.require("terms", len(x) * len(powers), "the L-value would form {} terms")
            x = self._sum(
                (power + a * step, self._shifted(f, a * gap)) for power, f in x.items() for a in powers
            )
        return x

    def _gauges(self) -> Iterator[Series]:
        """For n = 1, 2, ..., the scalar factor of C_n."""
        factor = {0: self._shifted(self.one, 1)}
        for n in count():
            for _ in self.nilpotent:
                factor = self._times_rho(factor, self.q**n)
                factor = self._times_linear(factor, self.q**n) if n else factor
            yield factor

    def operators(self) -> dict[Position, Series]:
        """The entries of the C_n."""
        parts: dict[Position, list[tuple[int, Dense]]] = {}
        degree = max(n for _, _, n in self.phi)
        for n, factor in zip(range(1, degree + 1), self._gauges(), strict=False):
            for j in range(len(self.nilpotent) - 1, -1, -1):
                for ((row, at, _), f), ((i, column, m), g) in product(
                    self.nilpotent[j].items(), self.phi.items()
                ):
                    if (at, m) == (i, n) and j < self.precision:
                        parts.setdefault((row, column, n), []).extend(
                            (power + a + b, self._shifted(x, j) * (c * d))
                            for power, x in factor.items()
                            for (a, c), (b, d) in product(f.items(), g.items())
                        )
                factor = self._times_linear(factor, 1) if j else factor
        return {position: x for position, terms in parts.items() if (x := self._sum(iter(terms)))}

    def _rows(self, operators: dict[Position, Series]) -> list[dict[int, Dense]]:
        """The matrix on the theta^-m that are not moved deeper, less the coordinates that no C_n uses."""
        depth = max((max(x) // (self.q**n - 1) for (_, _, n), x in operators.items()), default=0)
        used = sorted({j for _, j, _ in operators})
        size = depth * len(used)
        limits.require("unknowns", 16 * size, "the determinant of the L-value counts as {} unknowns")
        places = {x: n for n, x in enumerate(product(range(depth, 0, -1), used))}
        rows = [{n: self.one} for n in range(size)]
        for ((i, j, n), x), m, to in product(operators.items(), range(1, depth + 1), range(1, depth + 1)):
            if (to, i) in places and (f := x.get(m * self.q**n - to)) is not None:
                row, column = rows[places[to, i]], places[m, j]
                row[column] = row[column] - f if column in row else -f
        return rows

    def value(self) -> Dense:
        """The matrix is the identity modulo u, so each diagonal entry in turn is a unit."""
        rows, precision, result = self._rows(self.operators()), self.precision, self.one
        for n, pivot in enumerate(tracked(rows, "the determinant")):
            unit = pivot.pop(n)
            result = result.mul_low(unit, precision)
            others = [row for row in rows[n + 1 :] if n in row]
            inverse = unit.inverse_series_trunc(precision) if others and pivot else unit
            for row in others:
                factor = row.pop(n).mul_low(inverse, precision)
                for j, f in pivot.items() if not factor.is_zero() else ():
                    term = factor.mul_low(f, precision)
                    row[j] = row[j] - term if j in row else -term
        return result
