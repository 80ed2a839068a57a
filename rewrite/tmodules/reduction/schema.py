"""The rules of rules/reduction/, with the facts of one plan put in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Generic

from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    ONE,
    SIGMA,
    TAU,
    ZERO,
    Add,
    Call,
    Head,
    Num,
    Operator,
    Pow,
    Term,
    Var,
    Word,
    call,
    grid,
    indices,
    joined,
    negated,
    raised,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.general import Summation, index_named, index_term
from rewrite.engine.terms.walking import functions, substitute
from rewrite.errors import InputError
from rewrite.rings.fields.field import E
from rewrite.tmodules.reduction.plan import Plan

if TYPE_CHECKING:
    from rewrite.tmodules.reduction.perfect import PerfectPlan

FUNCTIONS = frozenset("reduce E order multiplier tail psi G size factor shift target".split())  # noqa: SIM905
SIZES = ("e", "d")
REDUCE = "reduce_"  # no rule of a user's can have a head that ends in an underscore
X, K, ROW, COLUMN, POSITION = (Var(f"{name}_") for name in "xkijp")
Values = Mapping[Term, Term]


def _factors(template: Term) -> Iterator[Term]:
    if type(template) is Word:
        yield from (y for x in template.operands for y in _factors(x))
    else:
        yield template


def units_of(shape: tuple[int, int]) -> dict[tuple[int, int], Term]:
    """The operator that stands for each matrix unit, by its row and its column from 0."""
    return {(i, j): Operator(f"E_{i + 1}_{j + 1}") for i in range(shape[0]) for j in range(shape[1])}


def about(function: str, rules: Sequence[Rule]) -> list[Rule]:
    """The rules for one kind of plan, which are those with its function on their left."""
    return [x for x in rules if function in functions(x.left)]


class _PlanFacts:
    _facts: dict[tuple[object, ...], Term]

    def _instance(self, rule: Rule, name: str, given: Values) -> Rule:
        values = {**given, Head("reduce"): Head(REDUCE)}
        assert isinstance(rule.right, Term)
        left, right = self._filled(rule.left, values), self._filled(rule.right, values)
        guard = rule.guard and self._filled(rule.guard, values)
        return Rule(f"{rule.name}-{name}", left, right, guard)

    def _number(self, template: Term, values: Values) -> int | None:
        found = values.get(template) or self._filled(template, values)
        return indices.whole(found, {})

    def _fact(self, template: Term, values: Values) -> Term | None:
        if type(template) is not Call or template.function not in FUNCTIONS:
            return None
        return self._facts.get((template.function, *[self._number(x, values) for x in template.arguments]))

    def _summands(self, template: Term, values: Values) -> Iterator[Term]:
        if type(template) is Add:
            yield from (y for x in template.operands for y in self._summands(x, values))
        elif type(template) is not Summation:
            yield self._filled(template, values)
        elif ZERO not in [self._fact(x, values) for x in _factors(template.body)]:
            first, last = (self._number(x, values) for x in template.operands[2:])
            if first is None or last is None:
                raise InputError(
                    "in the rules of the reduction, a sum needs numbers for its bounds", template.place
                )
            for n in range(first, last + 1):
                yield from self._summands(template.body, {**values, template.operands[1]: Num(n)})

    def _filled(self, template: Term, values: Values) -> Term:
        if not template.operands:
            return values.get(template, template)
        if (fact := self._fact(template, values)) is not None:
            return fact
        if type(template) in (Add, Summation):
            return joined(Add, [x for x in self._summands(template, values) if x != ZERO])
        if type(template) is Word:
            factors = [y for x in _factors(template) for y in _factors(self._filled(x, values))]
            return ZERO if ZERO in factors else joined(Word, [x for x in factors if x != ONE])
        operands = [self._filled(x, values) for x in template.operands]
        return (
            ONE
            if type(template) is Pow and indices.whole(operands[1], {}) == 0
            else type(template)(*operands)
        )


class Schema(_PlanFacts, Generic[E]):
    def __init__(self, plan: Plan[E]) -> None:
        self.plan, self.units = plan, units_of(plan.shape)
        self._facts = {("E", i + 1, j + 1): x for (i, j), x in self.units.items()}
        self._facts |= {("order", j): Num(row.degree) for j, row in enumerate(plan.rows, 1)}
        tables = {"tail": [x.tail for x in plan.rows], "multiplier": [x.multiplier for x in plan.rows]}
        for name, rows in {**tables, "psi": plan.psi.rows}.items():
            for i, row in enumerate(rows, 1):
                self._facts |= {(name, i, j): f.to_term() if f else ZERO for j, f in enumerate(row, 1)}

    def at_entry(self, rule: Rule, i: int, j: int, k: int | None = None) -> Rule:
        """The rule for one entry, counted from 0, and perhaps for one power."""
        values: dict[Term, Term] = {ROW: Num(i + 1), COLUMN: Num(j + 1), TAU: self.plan.ring.variable}
        values |= {index_named(name): Num(n) for name, n in zip(SIZES, self.plan.shape, strict=True)}
        return self._instance(rule, f"{i + 1}-{j + 1}", values | ({} if k is None else {K: Num(k)}))

    def rules(self, written: Sequence[Rule]) -> Iterator[Rule]:
        written = about("E", written)
        for j, row in enumerate(self.plan.rows):
            for i in range(self.plan.psi.height):
                yield from (self.at_entry(x, i, j) for x in written)
                if row.degree == 0:  # a term without tau is too big too
                    yield from (self.at_entry(x, i, j, 0) for x in written)


class RankSchema(_PlanFacts):
    """The facts of a Drinfeld module whose rank is an index. On a right side, each E is a column."""

    def __init__(
        self, rank: Affine, multiplier: Term, tail: Term, psi: Sequence[Sequence[Term]], direction: int
    ) -> None:
        size = len(psi)
        self.units, self.direction = units_of((size, 1)), direction
        self._facts = {("order", 1): index_term(rank), ("multiplier", 1, 1): multiplier, ("tail", 1, 1): tail}
        for i, row in enumerate(psi, 1):
            self._facts |= {("psi", i, j): f for j, f in enumerate(row, 1)}
            self._facts["E", i, 1] = grid([ONE if r == i else ZERO] for r in range(1, size + 1))

    def rules(self, written: Sequence[Rule]) -> Iterator[Rule]:
        for (i, _), unit in self.units.items():
            values: dict[Term, Term] = {ROW: Num(i + 1), COLUMN: ONE}
            values |= dict(zip(map(index_named, SIZES), (Num(len(self.units)), ONE), strict=True))
            if self.direction < 0:  # with an index, sigma^k is written tau^(-k)
                values |= {TAU: SIGMA, K: negated(K)}
            for rule in about("E", written):
                left = substitute(rule.left, {call("E", ROW, COLUMN): unit, Head("reduce"): Head(REDUCE)})
                filled = self._instance(rule, f"{i + 1}-1", values)
                assert isinstance(filled.right, Term)
                zero = grid([ZERO] for _ in self.units)
                yield replace(filled, left=left, right=zero if filled.right == ZERO else filled.right)


class PerfectSchema(_PlanFacts, Generic[E]):
    """The relations that t times a generator can need, as facts. A sum of positions is the operator S_n."""

    def __init__(self, plan: PerfectPlan[E]) -> None:
        self.units = units_of(plan.shape) | {(i, n): Operator(f"S_{n + 1}") for i, n, _ in plan.sums}
        top, pivots = plan.bound + max(0, plan.psi.degree), plan.echelon.pivots
        self.removed = sorted(x for x in pivots if x[2] < top)
        self.numbers = {x: p for p, x in enumerate([*self.removed, *plan.generators])}
        self._facts = {}
        for (i, j, k), p in self.numbers.items():
            self._facts["G", p] = Word(raised(TAU, k), self.units[i, j]) if k else self.units[i, j]
        for p, position in enumerate(self.removed):
            vector = pivots[position].vector
            lighter = [
                (x, n, a) for x in sorted(vector.keys() - {position}) for n, a in vector[x].terms.items()
            ]
            self._facts["size", p] = Num(len(lighter))
            for number, (target, n, a) in enumerate(lighter, 1):
                self._facts["factor", p, number] = plan.ring.field.to_term(a)
                self._facts["shift", p, number] = Num(n)
                self._facts["target", p, number] = Num(self.numbers[target])

    def rules(self, written: Sequence[Rule]) -> Iterator[Rule]:
        # A rule without tau would match a term that has it, with tau in its x.
        for i, j, k in sorted(self.removed, key=lambda x: -x[2]):
            values: Values = {POSITION: Num(self.numbers[i, j, k])}
            yield from (self._instance(x, f"{i + 1}-{j + 1}-{k}", values) for x in about("G", written))
