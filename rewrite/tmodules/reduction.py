"""The compiled evaluator: it runs a plan on the field's own arithmetic, heaviest term first."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from typing import Any

from rewrite import limits
from rewrite.algebra import dense, series
from rewrite.algebra.field import Element, Field, Series
from rewrite.algebra.packed import Poly
from rewrite.algebra.rational import FunctionField
from rewrite.algebra.series import Position, Rows
from rewrite.tmodules.plan import Plan

# The coefficient at a position. It is additive in the general element c, so it is kept as the
# twisted polynomial that gives it when applied to c.
Coefficient = Any
# For each l, what a term x adds: factor * x^(l) at each target.
Spread = dict[int, list[tuple[Position, Any]]]
Step = tuple[Position, Series]  # a term that was removed


class General:
    """Coefficients as tables by the power of tau."""

    def __init__(self, field: Field, sign: int) -> None:
        self.field, self.sign = field, sign
        self.c: Coefficient = {0: field.one}
        self.monomials = 0

    def factor(self, a: Element) -> Any:
        return a

    def twists(self, x: Coefficient, wanted: Sequence[int]) -> dict[int, Coefficient]:
        twist, shifts = self.field.twist, [self.sign * n for n in wanted]
        return {abs(n): {k + n: twist(a, n) for k, a in x.items()} for n in shifts}

    def combination(self, parts: list[tuple[Any, Coefficient]]) -> Coefficient | None:
        total = self.field.combination(parts)
        self.monomials += sum(map(self.field.size, total.values()))
        limits.require("terms", self.monomials, "the reduction has formed {} terms")
        return total or None

    def series(self, x: Coefficient) -> Series:
        return x


class Concrete(General):
    """Coefficients that are elements of K, each in a table of its own."""

    def twists(self, x: Coefficient, wanted: Sequence[int]) -> dict[int, Coefficient]:
        return {n: {0: self.field.twist(x[0], self.sign * n)} for n in wanted}


class Dense(General):
    """Over a finite field: coefficients as FLINT's polynomials, which scale and add in one call."""

    def __init__(self, field: FunctionField, sign: int) -> None:
        super().__init__(field, sign)
        self.constants = field.constants
        self.c = self.constants.polynomials(1)

    def factor(self, a: Poly) -> Any:
        return a.terms[0]

    def twists(self, x: Coefficient, wanted: Sequence[int]) -> dict[int, Coefficient]:
        listed = x.coeffs()
        low = next(n for n, c in enumerate(listed) if not c.is_zero())
        found = dense.twists(listed[low:], [self.sign * n for n in wanted], self.constants)
        return {n: found[self.sign * n].left_shift(low + n) for n in wanted}

    def combination(self, parts: list[tuple[Any, Coefficient]]) -> Coefficient | None:
        total = parts[0][1] * parts[0][0]
        for a, x in parts[1:]:
            total += x * a
        self.monomials += total.length()
        limits.require("terms", self.monomials, "the reduction has formed {} terms")
        return None if total.is_zero() else total

    def series(self, x: Coefficient) -> Series:
        return {self.sign * n: Poly({0: c}) for n, c in dense.to_sparse(x, self.constants).items()}


def _terms(row: Sequence[Series]) -> Iterator[tuple[int, int, Element]]:
    return ((j, abs(k), a) for j, f in enumerate(row) for k, a in f.items())


class Reducer:
    def __init__(self, plan: Plan, coefficients: General) -> None:
        self.plan, self.field, self.coefficients = plan, plan.field, coefficients
        self._psi = series.transposed(plan.psi)
        self._inner: dict[Position, Spread] = {}

    @classmethod
    def general(cls, plan: Plan, *maps: Rows) -> Reducer:
        """A reducer for the images of generators under t, and under the given maps."""
        field = plan.field
        if isinstance(field, FunctionField) and field.finite(series.elements(plan.phi, plan.psi, *maps)):
            return cls(plan, Dense(field, plan.sign))
        return cls(plan, General(field, plan.sign))

    def _spread(self, products: Sequence[tuple[Sequence[Series], Sequence[Series]]], s: int) -> Spread:
        """The sum of column * x*tau^s * row, over the given columns and rows."""
        field, sign = self.field, self.plan.sign
        pairs: dict[tuple[int, Position], list[tuple[Element, Element]]] = {}
        for column, row in products:
            right = list(_terms(row))
            for i, n, a in _terms(column):
                for j, m, b in right:
                    pairs.setdefault((n, (i, j, n + s + m)), []).append((a, field.twist(b, sign * (n + s))))
        spread: Spread = {}
        for (n, target), a in field.collected(pairs).items():
            spread.setdefault(n, []).append((target, self.coefficients.factor(a)))
        return spread

    def _remainder(self, position: Position) -> Spread:
        """What is left of x*tau^k at (i, j) once U*Phi - Psi*U is subtracted, for U = x*tau^s*W in row i."""
        if position not in self._inner:
            i, j, k = position
            row, minus_unit = self.plan.rows[j], [Series()] * i + [{0: self.field.number(-1)}]
            products = [(minus_unit, row.tail), (self._psi[i], row.multiplier)]
            self._inner[position] = self._spread(products, k - row.degree)
        return self._inner[position]

    def image(
        self, column: Sequence[Series], row: Sequence[Series], k: int, steps: list[Step] | None
    ) -> list[Series]:
        """The coordinates of column * c*tau^k * row."""
        pending: dict[Position, list[tuple[Any, Coefficient]]] = {}
        self._add(pending, self._spread([(column, row)], k), self.coefficients.c)
        return self.reduced(pending, steps)

    def times_t(self, generator: Position, steps: list[Step] | None) -> list[Series]:
        i, j, k = generator
        return self.image(self._psi[i], [Series()] * j + [{0: self.field.one}], k, steps)

    def _add(self, pending: dict[Position, list[Any]], spread: Spread, x: Coefficient) -> list[Position]:
        """Add what x spreads to, and give the positions that are new."""
        fresh = []
        for n, twisted in self.coefficients.twists(x, list(spread)).items():
            for target, factor in spread[n]:
                if target not in pending:
                    pending[target] = []
                    fresh.append(target)
                pending[target].append((factor, twisted))
        return fresh

    def reduced(self, pending: dict[Position, list[Any]], steps: list[Step] | None) -> list[Series]:
        plan, coefficients = self.plan, self.coefficients
        queue = sorted((plan.lightness(x), x) for x in pending if plan.is_too_big(x))
        count = 0
        while queue:
            _, position = heapq.heappop(queue)
            if (x := coefficients.combination(pending.pop(position))) is None:
                continue
            count += 1
            limits.require("steps", count, "a class is not reduced yet")
            if steps is not None:
                steps.append((position, coefficients.series(x)))
            for target in self._add(pending, self._remainder(position), x):
                if plan.is_too_big(target):
                    heapq.heappush(queue, (plan.lightness(target), target))
        sums = {position: coefficients.combination(parts) for position, parts in pending.items()}
        return [{} if (x := sums.get(g)) is None else coefficients.series(x) for g in plan.generators]


def reduce_matrix(plan: Plan, delta: Rows) -> tuple[list[Series], list[Step]]:
    """The coordinates of a matrix in the plan's own variable, and the terms that were removed."""
    one, steps = plan.field.one, list[Step]()
    pending = {(i, j, k): [(one, {0: a})] for i, row in enumerate(delta) for j, k, a in _terms(row)}
    return Reducer(plan, Concrete(plan.field, plan.sign)).reduced(pending, steps), steps
