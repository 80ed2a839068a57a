"""Z^(1)*A - B*Z = a_1*D_1 + ... + a_k*D_k for polynomials over a finite F. It is linear over F_q[t]."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from operator import add

from rewrite import limits
from rewrite.rings.fields.galois import Coefficient, Dense, GaloisField
from rewrite.rings.ore.matrix import Position
from rewrite.tmodules.finite_fields import rows
from rewrite.tmodules.function_fields.functions import Exponents, Polynomial

Entries = dict[Position, Polynomial]  # a matrix over F[T][t], by its rows, columns and powers of t


@dataclass(frozen=True)
class Solutions:
    """The solutions with all a_i = 0, and one for each row of the Hermite form of the possible (a_i).

    A solution has the value of each unknown, and `System.matrix` makes Z of those.
    """

    homogeneous: list[list[Dense]]
    relations: list[list[Dense]]
    particular: list[list[Dense]]


class LinearSystem:
    """The linear system for Z, each entry of which combines some monomials with coefficients in F[t]."""

    def __init__(
        self, galois: GaloisField, q: int, monomials: Mapping[tuple[int, int], Sequence[Exponents]]
    ) -> None:
        self.galois, self.q, self.powers = galois, q, galois.basis[: galois.period]
        self.unknowns = sorted(
            (x, i, j, power)
            for (i, j), listed in monomials.items()
            for x, power in product(listed, range(galois.period))
        )
        self._columns: dict[tuple[int, int, Exponents], int] = {}

    def _row(
        self, terms: dict[tuple[int, int, int, Exponents], Coefficient]
    ) -> dict[tuple[int, int], Coefficient]:
        """By the power of t and the column."""
        found, period = {}, self.galois.period
        for (i, j, n, exponents), x in terms.items():
            first = period * self._columns.setdefault((i, j, exponents), len(self._columns))
            for column, c in enumerate(self.galois.coordinates(x), first):
                found[n, column] = c
        return found

    def _image(
        self, unknown: tuple[Exponents, int, int, int], a: Entries, b: Entries
    ) -> dict[tuple[int, int], Coefficient]:
        monomial, i, j, power = unknown
        z, twisted = self.powers[power], tuple(self.q * k for k in monomial)
        terms: dict[tuple[int, int, int, Exponents], Coefficient] = {}
        parts = [((i, to, n), f, self.galois.twist(z, 1), twisted) for (at, to, n), f in a.items() if at == j]
        parts += [((to, j, n), f, -z, monomial) for (to, at, n), f in b.items() if at == i]
        for position, f, factor, shift in parts:
            for exponents, c in f.items():
                key = (*position, tuple(map(add, exponents, shift)))
                terms[key] = factor * c + terms.get(key, 0)
        return self._row(terms)

    def matrix(self, coordinates: Sequence[Dense]) -> Entries:
        found: Entries = {}
        for (monomial, i, j, power), f in zip(self.unknowns, coordinates, strict=True):
            for n, c in enumerate(f.coeffs()):
                if c != 0:
                    entry = found.setdefault((i, j, n), {})
                    entry[monomial] = self.galois.embedded(c) * self.powers[power] + entry.get(monomial, 0)
        return found

    def solved(self, a: Entries, b: Entries, sides: Sequence[Entries]) -> Solutions:
        galois, count = self.galois, len(sides)
        images = [self._image(x, a, b) for x in self.unknowns]
        images += [self._row({(*x, k): -c for x, f in side.items() for k, c in f.items()}) for side in sides]
        size = len(images)
        width = max(size, galois.period * len(self._columns), 1)
        degree = max((n for x in images for n, _ in x), default=0)
        limits.require(
            "terms", size * width * (degree + 1) // 20, "a linear system over F_q[t] counts as {} terms"
        )
        kernel = rows.kernel([rows.packed(x, width, galois) for x in images], width, galois)
        found = [rows.entries(x, width, size, galois) for x in kernel]
        echelon, others = rows.hermite([x[size - count :] + x[: size - count] for x in found], count)
        return Solutions(
            homogeneous=[x[count:] for x in others],
            relations=[x[:count] for x in echelon],
            particular=[x[count:] for x in echelon],
        )
