"""The compiled evaluator: it runs a plan on the field's own arithmetic, heaviest term first."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import Generic

from rewrite import limits
from rewrite.rings.fields.field import Additive, AtOne, E
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules.reduction.plan import AnyPlan, Plan, Removal

# What a term with the coefficient x adds: for each n, a*x^(n) at some positions.
Spread = dict[int, list[tuple[Position, E]]]
# A matrix whose coefficient at each position is a sum of products a*x that are not yet formed.
Pending = dict[Position, list[tuple[E, Additive[E]]]]


class TermRemover(Generic[E]):
    """`c` is the general element that the coefficients are additive in."""

    def __init__(self, plan: AnyPlan[E], c: Additive[E]) -> None:
        self.plan, self.ring, self.c = plan, plan.ring, c
        self._monomials = 0

    def _remainder(self, position: Position) -> Spread[E]:
        """What takes the place of a term that is too big."""
        raise NotImplementedError

    def _add(self, pending: Pending[E], spread: Spread[E], x: Additive[E]) -> list[Position]:
        """Add what x spreads to, and give the positions that are new."""
        fresh = []
        for n, twisted in x.twists(list(spread)).items():
            for target, a in spread[n]:
                if target not in pending:
                    pending[target] = []
                    fresh.append(target)
                pending[target].append((a, twisted))
        return fresh

    def _formed(self, parts: list[tuple[E, Additive[E]]]) -> Additive[E] | None:
        x = self.c.combination(parts)
        if x is not None:
            self._monomials += x.size()
            limits.require("terms", self._monomials, "the reduction has formed {} terms")
        return x

    def _as_operator(self, x: Additive[E] | None) -> OrePolynomial[E]:
        """The step c^(n) -> tau^n."""
        return self.ring.zero if x is None else OrePolynomial(self.ring, x.table())

    def reduced(self, pending: Pending[E], removed: list[Removal[E]] | None) -> OreRow[E]:
        plan = self.plan
        queue = sorted(
            (plan.lightness(position), position) for position in pending if plan.is_too_big(position)
        )
        count = 0
        while queue:
            _, position = heapq.heappop(queue)
            x = self._formed(pending.pop(position))
            if x is None:
                continue
            count += 1
            limits.require("steps", count, "a class is not reduced yet")
            if removed is not None:
                removed.append((position, self._as_operator(x)))
            for target in self._add(pending, self._remainder(position), x):
                if plan.is_too_big(target):
                    heapq.heappush(queue, (plan.lightness(target), target))
        left = {position: self._formed(parts) for position, parts in pending.items()}
        return OreRow([self._as_operator(left.get(generator)) for generator in plan.generators])


class Reducer(TermRemover[E]):
    plan: Plan[E]

    def __init__(self, plan: Plan[E], c: Additive[E]) -> None:
        super().__init__(plan, c)
        self._columns_of_psi = plan.psi.transposed().rows
        self._remainders: dict[Position, Spread[E]] = {}

    @staticmethod
    def general(plan: Plan[E], *maps: OreMatrix[E]) -> Reducer[E]:
        """A reducer for the images of generators under t, and under the given maps."""
        factors = [a for matrix in (plan.phi, plan.psi, *maps) for a in matrix.elements()]
        degree = min(plan.phi.degree, plan.psi.degree)
        return Reducer(plan, plan.ring.field.general_element(plan.ring.direction, factors, degree))

    def _spread(self, products: Sequence[tuple[OreRow[E], OreRow[E]]], s: int) -> Spread[E]:
        """The sum of column * x*tau^s * row, over the given columns and rows."""
        pairs: dict[tuple[int, Position], list[tuple[E, E]]] = {}
        for column, row in products:
            right = list(row.terms())
            for i, n, a in column.terms():
                for j, m, b in right:
                    target = (i, j, n + s + m)
                    pairs.setdefault((n, target), []).append((a, self.ring.moved(b, n + s)))
        spread: Spread[E] = {}
        for (n, target), a in self.ring.field.collected(pairs).items():
            spread.setdefault(n, []).append((target, a))
        return spread

    def _remainder(self, position: Position) -> Spread[E]:
        """What is left of x*tau^k at (i, j) once U*Phi - Psi*U is subtracted, for U = x*tau^s*W in row i."""
        if position not in self._remainders:
            i, j, k = position
            row = self.plan.rows[j]
            minus_one_in_row_i = OreRow([*[self.ring.zero] * i, self.ring.term(self.ring.minus_one)])
            products = [(minus_one_in_row_i, row.tail), (self._columns_of_psi[i], row.multiplier)]
            self._remainders[position] = self._spread(products, k - row.degree)
        return self._remainders[position]

    def image(
        self, column: OreRow[E], row: OreRow[E], k: int, removed: list[Removal[E]] | None = None
    ) -> OreRow[E]:
        """The coordinates of column * c*tau^k * row."""
        pending: Pending[E] = {}
        self._add(pending, self._spread([(column, row)], k), self.c)
        return self.reduced(pending, removed)

    def times_t(self, generator: Position, removed: list[Removal[E]] | None) -> OreRow[E]:
        i, j, k = generator
        return self.image(self._columns_of_psi[i], OreRow.unit(self.ring, j + 1, j), k, removed)


def reduce_matrix(plan: Plan[E], delta: OreMatrix[E]) -> tuple[OreRow[E], list[Removal[E]]]:
    """The coordinates of a biderivation of the plan's pair, and the terms that were removed."""
    field, direction = plan.ring.field, plan.ring.direction
    pending: Pending[E] = {}
    for position, a in delta.terms().items():
        pending[position] = [(field.one, AtOne(field, direction, {0: a}))]
    removed: list[Removal[E]] = []
    return Reducer(plan, AtOne(field, direction, {0: field.one})).reduced(pending, removed), removed
