"""Weak Popov form: rows whose heaviest terms lie in different columns."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Generic

from rewrite.engine.terms import Add
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreRow
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing


class WeakPopov(Generic[E]):
    """The term tau^k in column j weighs k + shifts[j], and of two equal ones the later column leads.

    Columns without a shift are only carried along. `rows` has the monic row that leads in each column.
    """

    def __init__(self, ring: OreRing[E], shifts: Mapping[int, Fraction], avoids_sums: bool = False) -> None:
        """With `avoids_sums`, an insertion fails rather than divide by a sum, after which fractions grow."""
        self.ring, self.shifts, self.avoids_sums = ring, shifts, avoids_sums
        self.rows: dict[int, OreRow[E]] = {}
        self.inverses: list[E] = []  # of the leading coefficients that were divided by

    def lead(self, row: OreRow[E]) -> tuple[Fraction, int] | None:
        """The weight of a row, and the column of its heaviest term."""
        return max([(row[j].degree + shift, j) for j, shift in self.shifts.items() if row[j]], default=None)

    def _monic(self, row: OreRow[E], j: int) -> OreRow[E]:
        field = self.ring.field
        self.inverses.append(field.inverse(row[j].leading))
        scaled = row.scaled(self.inverses[-1])
        return scaled.replaced(j, OrePolynomial(self.ring, {**scaled[j].terms, row[j].degree: field.one}))

    def insert(self, row: OreRow[E], keeping: Fraction | None = None) -> bool:
        """Reduce a row by the others, and add it. False if it vanishes.

        With `keeping`, the weight that the row must have, it is also False once any row loses weight.
        """
        while (lead := self.lead(row)) is not None:
            weight, j = lead
            if keeping is not None and weight < keeping:
                return False
            if self.avoids_sums and type(self.ring.field.to_term(row[j].leading)) is Add:
                return False
            if j not in self.rows:
                self.rows[j] = self._monic(row, j)
                return True
            if row[j].degree < self.rows[j][j].degree:
                row, self.rows[j] = self.rows[j], self._monic(row, j)
                keeping = None if keeping is None else row[j].degree + self.shifts[j]
            top, other = row[j].degree, self.rows[j]
            row -= OrePolynomial(self.ring, {top - other[j].degree: row[j].leading}) * other
            # The leading terms cancel by the choice of the factor, whether or not the rules can see it.
            row = row.replaced(j, row[j].without(top))
        return False

    def reduced(self, row: OreRow[E]) -> OreRow[E]:
        """The row less multiples of these, until its heaviest term is no multiple of one of theirs."""
        while (lead := self.lead(row)) is not None:
            j = lead[1]
            if j not in self.rows or row[j].degree < self.rows[j][j].degree:
                break
            top, other = row[j].degree, self.rows[j]
            row -= OrePolynomial(self.ring, {top - other[j].degree: row[j].leading}) * other
            row = row.replaced(j, row[j].without(top))
        return row
