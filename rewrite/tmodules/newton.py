"""The Newton polygon of det(t - Phi), by elimination. docs/proof.md proves that it gives the slopes.

Let t weigh a little more than rho, and tau weigh 1. The heaviest term of the determinant is then
t^n * tau^s, where n counts the slopes up to rho, and s is the sum of the others. That is a vertex.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple

from rewrite import limits
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix


class Monomial(NamedTuple):
    """t^i * tau^k in one column. Of two in a row, the one that compares as larger is the heavier."""

    weight: int  # times the denominator of rho
    i: int
    column: int
    k: int


@dataclass
class _HeavyRow(Generic[E]):
    """A row without its terms of the weight `floor` or less, since only heavy terms decide the vertex."""

    terms: dict[Monomial, E]
    floor: int


@dataclass(frozen=True)
class Vertex(Generic[E]):
    count: int  # of the slopes up to rho
    total: int  # of the others
    inverses: list[E]  # it is a vertex wherever these are defined


class _Elimination(Generic[E]):
    def __init__(self, phi: OreMatrix[E], rho: Fraction, precision: int) -> None:
        self.phi, self.ring, self.field = phi, phi.ring, phi.ring.field
        self.of_t, self.of_tau = rho.numerator, rho.denominator
        self.precision = precision * self.of_tau
        self.extra = 0  # the degree in tau that the determinant has been multiplied by
        self.inverses: list[E] = []

    def _row(self, j: int) -> _HeavyRow[E]:
        """Row j of Phi - t."""
        terms = {Monomial(k * self.of_tau, 0, column, k): a for column, k, a in self.phi.rows[j].terms()}
        terms[Monomial(self.of_t, 1, j, 0)] = self.ring.minus_one
        floor = max(terms).weight - self.precision
        return _HeavyRow({x: a for x, a in terms.items() if x.weight > floor}, floor)

    def _shifted(self, row: _HeavyRow[E], i: int, k: int) -> _HeavyRow[E]:
        """t^i * tau^k times a row."""
        gain = i * self.of_t + k * self.of_tau
        terms = {
            Monomial(x.weight + gain, x.i + i, x.column, x.k + k): self.ring.moved(a, k)
            for x, a in row.terms.items()
        }
        return _HeavyRow(terms, row.floor + gain)

    def _monic(self, row: _HeavyRow[E]) -> _HeavyRow[E]:
        lead = max(row.terms)
        self.inverses.append(self.field.inverse(row.terms[lead]))
        terms = {x: self.field.times(self.inverses[-1], a) for x, a in row.terms.items() if x != lead}
        return _HeavyRow({**terms, lead: self.field.one}, row.floor)

    def _reduced(self, row: _HeavyRow[E], pivot: _HeavyRow[E]) -> _HeavyRow[E]:
        """Cancel the heaviest term of a row against a monic one that has no more t."""
        mine, theirs = max(row.terms), max(pivot.terms)
        if mine.k < theirs.k:  # a power of tau on this row, so that no q-th root is taken
            self.extra += theirs.k - mine.k
            row = self._shifted(row, 0, theirs.k - mine.k)
            mine = max(row.terms)
        pivot = self._shifted(pivot, mine.i - theirs.i, mine.k - theirs.k)
        factor, floor = self.field.times(self.ring.minus_one, row.terms[mine]), max(row.floor, pivot.floor)
        pairs: dict[Monomial, list[tuple[E, E]]] = {}
        for scale, terms in ((self.field.one, row.terms), (factor, pivot.terms)):
            for x, a in terms.items():
                if x.weight > floor and x != mine:
                    pairs.setdefault(x, []).append((scale, a))
        return _HeavyRow(self.field.collected(pairs), floor)

    def vertex(self) -> Vertex[E] | None:
        """Once the rows lead in different columns, their heaviest terms multiply to the determinant's."""
        pivots: dict[int, _HeavyRow[E]] = {}
        for j in range(self.phi.height):
            row = self._row(j)
            while row.terms and (lead := max(row.terms)).column in pivots:
                other = max(pivots[lead.column].terms)
                if (lead.i, lead.k) < (other.i, other.k):
                    row, pivots[lead.column] = pivots[lead.column], self._monic(row)
                row = self._reduced(row, pivots[lead.column])
            if not row.terms:
                return None  # all that was kept has cancelled
            pivots[max(row.terms).column] = self._monic(row)
        leads = [max(row.terms) for row in pivots.values()]
        return Vertex(sum(x.i for x in leads), sum(x.k for x in leads) - self.extra, self.inverses)


def vertex(phi: OreMatrix[E], rho: Fraction) -> Vertex[E]:
    precision = 1
    while (found := _Elimination(phi, rho, precision).vertex()) is None:
        precision += 1 + precision // 2
        limits.require("twist", precision, "the slopes are not known from the {} highest degrees")
    return found


def polygon(phi: OreMatrix[E]) -> tuple[list[Fraction], list[E]]:
    """The slopes, descending, and the inverses that must be defined for them to hold.

    Values of the symbols can only lower the polygon. It therefore stays wherever its vertices do.
    """
    first = vertex(phi, Fraction(0))
    slopes, inverses = [Fraction(0)] * first.count, list(first.inverses)
    sides = [(first, Vertex[E](phi.height, 0, []))]
    while sides:
        left, right = sides.pop()
        length = right.count - left.count
        if length == 0:
            continue
        mean = Fraction(left.total - right.total, length)
        middle = vertex(phi, mean) if length > 1 else right
        if left.count < middle.count < right.count:
            inverses += middle.inverses
            sides += [(left, middle), (middle, right)]
        else:  # no slope of this side is above their mean
            slopes += [mean] * length
    return sorted(slopes, reverse=True), inverses
