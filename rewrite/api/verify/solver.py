"""Coordinates in a claimed basis, by linear algebra over K. It knows of no plan and no reduction.

Let delta = sum of c^(n)*delta_n be additive in a general c, and likewise U and the coordinates x. Then
delta = x*basis + U*Phi - Psi*U is one K-linear system for each n in turn:

    delta_n + sum over m > 0 of Psi_m*tau^m*U_(n-m) = x_n*basis + U_n*Phi - Psi_0*U_n.

The twists of c are never given values, so no two of them can coincide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic

from rewrite import limits
from rewrite.progress import tracked
from rewrite.rings.fields.field import E, Label
from rewrite.rings.ore.matrix import OreMatrix, Position

Vector = dict[Position, E]  # a matrix, by its nonzero coefficients
Unknown = int | Position  # the number of a generator, or a term of U
Order = Callable[[Position], tuple[int, ...]]  # least for the term to eliminate first


class Dependent(Exception):
    def __init__(self, generator: int) -> None:
        self.generator = generator


class Missed(Exception):
    def __init__(self, position: Position) -> None:
        self.position = position


def by_degree(position: Position) -> tuple[int, ...]:
    i, j, k = position
    return -k, -j, -i


@dataclass(frozen=True)
class _Pivot(Generic[E]):
    """The monic vector scale*(that of the unknown, less these multiples of earlier pivots)."""

    tail: Vector[E]
    unknown: Unknown
    scale: E
    multiples: dict[int, E]


class CoordinateSolver(Generic[E]):
    def __init__(
        self, phi: OreMatrix[E], psi: OreMatrix[E], basis: Sequence[Position], order: Order = by_degree
    ) -> None:
        self.phi, self.psi, self.order = phi, psi, order
        self.ring, self.field = phi.ring, phi.ring.field
        self.columns_of_psi = [list(column.terms()) for column in psi.transposed().rows]
        self.top = max([k for _, _, k in basis], default=0)
        # U can have this much more degree than U*Phi - Psi*U, where the coordinates hide its weight.
        self.slack = 2 * (phi.height - 1) * max(phi.degree, 0) + 2 * (psi.height - 1) * max(psi.degree, 0)
        self.degree = -1  # of the terms of U that are in the echelon form
        self.twists = 0  # the highest twist of c so far
        self._pivots: list[_Pivot[E]] = []
        self._leading: dict[Position, int] = {}
        for s, position in enumerate(basis):
            self._insert(s, {position: self.field.one})

    def _add(self, vector: dict[Label, E], label: Label, a: E, b: E) -> None:
        field = self.field
        total = field.dot([(field.one, vector.pop(label)), (a, b)]) if label in vector else field.times(a, b)
        if not field.is_zero(total):
            vector[label] = total

    def _eliminate(self, vector: Vector[E], multiples: dict[int, E]) -> Position | None:
        """Subtract pivots in place, and give the first term that has none."""
        while vector:
            position = min(vector, key=self.order)
            if position not in self._leading:
                return position
            n, a = self._leading[position], vector.pop(position)
            multiples[n] = a
            minus = self.field.times(self.ring.minus_one, a)
            for target, b in self._pivots[n].tail.items():
                self._add(vector, target, minus, b)
        return None

    def _unknowns(self, multiples: dict[int, E]) -> dict[Unknown, E]:
        """A combination of pivots, as one of the vectors that they came from."""
        found = {}
        while multiples:
            n = max(multiples)
            pivot = self._pivots[n]
            found[pivot.unknown] = self.field.times(multiples.pop(n), pivot.scale)
            minus = self.field.times(self.ring.minus_one, found[pivot.unknown])
            for earlier, b in pivot.multiples.items():
                self._add(multiples, earlier, minus, b)
        return found

    def _insert(self, unknown: Unknown, vector: Vector[E]) -> None:
        multiples: dict[int, E] = {}
        position = self._eliminate(vector, multiples)
        if position is None:
            involved = [x for x in (unknown, *self._unknowns(multiples)) if isinstance(x, int)]
            raise Dependent(max(involved, default=0))
        scale = self.field.inverse(vector.pop(position))
        tail = {target: self.field.times(scale, a) for target, a in vector.items()}
        self._leading[position] = len(self._pivots)
        self._pivots.append(_Pivot(tail, unknown, scale, multiples))

    def extend(self) -> None:
        """Allow U one more degree."""
        self.degree += 1
        k, ring = self.degree, self.ring
        size = (k + 1) * self.phi.height * self.psi.height
        limits.require("unknowns", size, "a linear system would have {} unknowns")
        for j, row in enumerate(self.phi.rows):
            moved = [(column, k + n, ring.moved(a, k)) for column, n, a in row.terms()]
            for i, column_of_psi in enumerate(self.columns_of_psi):
                vector = {(i, column, n): a for column, n, a in moved}
                for at, m, a in column_of_psi:
                    if m == 0:
                        self._add(vector, (at, j, k), ring.minus_one, a)
                self._insert((i, j, k), vector)

    def _solved(self, vector: Vector[E]) -> dict[Unknown, E]:
        most = max([self.top, *[k for _, _, k in vector]]) + self.slack
        multiples: dict[int, E] = {}
        while (position := self._eliminate(vector, multiples)) is not None:
            if self.degree >= most:
                raise Missed(position)
            self.extend()
        return self._unknowns(multiples)

    def _add_psi_times(self, delta: dict[int, Vector[E]], u: Vector[E], n: int, lowest: int) -> None:
        """Add the terms of Psi from a degree up, times c^(n)*u."""
        for (i, j, k), x in u.items():
            for at, m, a in self.columns_of_psi[i]:
                if m >= lowest:
                    self._add(delta.setdefault(n + m, {}), (at, j, k + m), a, self.ring.moved(x, m))

    def coordinates(self, delta: dict[int, Vector[E]]) -> Iterator[dict[int, E]]:
        """The x_n for n = 0, 1, ... If delta is no combination of the basis, they may never end."""
        n = 0
        while any(delta.values()):
            found = self._solved(delta.pop(n, {}))
            yield {s: a for s, a in found.items() if isinstance(s, int)}
            self._add_psi_times(delta, {x: a for x, a in found.items() if not isinstance(x, int)}, n, 1)
            n += 1
            self.twists = max(self.twists, n)

    def times_t(self, generator: Position) -> Iterator[dict[int, E]]:
        delta: dict[int, Vector[E]] = {}
        self._add_psi_times(delta, {generator: self.field.one}, 0, 0)
        return self.coordinates(delta)

    def wrong_columns(self, pi: OreMatrix[E], basis: Sequence[Position]) -> list[int]:
        """Counted from 1."""
        wrong = []
        for s, column in enumerate(tracked(pi.transposed().rows, "checking the columns")):
            claimed: dict[int, dict[int, E]] = {}
            for r, n, a in column.terms():
                claimed.setdefault(n, {})[r] = a
            found = enumerate(self.times_t(basis[s]))
            if any(self._differ(x, claimed.pop(n, {})) for n, x in found) or claimed:
                wrong.append(s + 1)
        return wrong

    def _differ(self, x: dict[int, E], y: dict[int, E]) -> bool:
        return bool(self.field.combination([(self.field.one, x), (self.ring.minus_one, y)]))
