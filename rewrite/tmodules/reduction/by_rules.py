"""The rules evaluator: it runs rules/reduction/ on the facts of a plan, so reducing is rewriting.

A matrix is a sum of terms x*tau^k*E_i_j. The heaviest term that is too big is marked with `reduce`,
and the rule `inner-i-j` replaces it by lighter ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, Generic, Protocol

from rewrite.engine.driver import Rewriter
from rewrite.engine.matching.matcher import Watcher
from rewrite.engine.matching.patterns import has_operator
from rewrite.engine.rule import Bindings, Rule, bound_term
from rewrite.engine.terms import (
    ONE,
    OPERATOR,
    PLACEHOLDER,
    ZERO,
    Add,
    Call,
    Placeholder,
    Term,
    Word,
    as_power,
    call,
    joined,
    negated,
    raised,
    summands,
    twisted,
)
from rewrite.engine.terms.monomials import split_word
from rewrite.engine.terms.walking import symbols
from rewrite.errors import NotCovered, brief
from rewrite.rings.fields.by_rules import operator_step
from rewrite.rings.fields.field import E
from rewrite.rings.fields.polynomial_terms import stuck
from rewrite.rings.ore.evaluation import Evaluator, as_polynomial
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction.plan import Plan, Removal
from rewrite.tmodules.reduction.schema import REDUCE, PerfectSchema, Schema

if TYPE_CHECKING:
    from rewrite.tmodules.reduction.perfect import PerfectPlan

Entries = list[tuple[int, Term]]  # the nonzero entries of a row or a column, with their places


def unused_name(terms: list[Term]) -> str:
    taken = {x.name.replace("_", "") for x in symbols(*terms)}  # c1 and c_1 look alike on a page
    return next(name for name in (f"c{n or ''}" for n in count()) if name not in taken)


def _product(*factors: Term) -> Term:
    return joined(Word, [x for x in factors if x != ONE])


def _nonzero(row: OreRow[E]) -> Entries:
    return [(j, f.to_term()) for j, f in enumerate(row) if f]


class RuleSource(Protocol):
    """What the evaluator needs of the setting."""

    def new_rewriter(self, *, first: Sequence[Rule], watcher: Watcher) -> Rewriter:
        """A rewriter of the active rules, with some more before them."""

    def reduction_rules(self) -> Sequence[Rule]:
        """The rules of rules/reduction/, less any that are off."""

    def normalize_plainly(self, term: Term) -> Term:
        """The normal form under the built-in rules alone."""


class _ReducerByRules(Generic[E]):
    def __init__(
        self,
        plan: Plan[E] | PerfectPlan[E],
        schema: Schema[E] | PerfectSchema[E],
        setting: RuleSource,
        name: str,
    ) -> None:
        """`name` is that of the general element."""
        self.plan, self.setting, self.c = plan, setting, Placeholder(name)
        self.ring, self.variable = plan.ring, plan.ring.variable
        self.units = schema.units
        self.entries: dict[Term, tuple[int, int]] = {unit: entry for entry, unit in self.units.items()}
        self.columns_of_psi = [_nonzero(column) for column in plan.psi.transposed().rows]
        self.rewriter = setting.new_rewriter(
            first=list(schema.rules(setting.reduction_rules())), watcher=self._audit
        )

    def _audit(self, rule: Rule, bindings: Bindings, before: Term, after: Term) -> None:
        """A user's rule may say anything of the symbols, but of tau or of all of K only what is true."""
        general = any(bound_term(x).mask & (OPERATOR | PLACEHOLDER) for x in bindings.values())
        if general or has_operator(rule.left):
            difference = self.setting.normalize_plainly(Add(before, negated(after)))
            if difference != ZERO:
                raise NotCovered(
                    f"the rule {rule.name} changes K{{tau}} itself, or holds for every element of K,"
                    f" and the method covers neither: it rewrites {brief(Text()(before))}",
                    rule.place,
                )

    def _position(self, term: Term) -> Position:
        if type(term) is Call and term.function == REDUCE:
            raise NotCovered(f"no active rule of the reduction removes {brief(Text()(term.arguments[0]))}")
        word = split_word(term)[1]
        base, k = as_power(word[0]) if len(word) == 2 else (self.variable, 0)
        if not 0 < len(word) <= 2 or base != self.variable or k < 0 or word[-1] not in self.entries:
            raise stuck(term)
        i, j = self.entries[word[-1]]
        return i, j, int(k)

    def _operator(self, term: Term) -> OrePolynomial[E]:
        """The step c^(n) -> tau^n, for the coefficient of a term."""
        normal = operator_step.in_placeholder(split_word(term)[0], self.c, self.rewriter)
        if normal is None:
            raise stuck(term)
        ring = self.plan.ring
        return as_polynomial(Evaluator([normal], ring.in_tau).value(normal)).over(ring)

    def _reduced(self, start: list[Term], removed: list[Removal[E]] | None) -> OreRow[E]:
        plan, state = self.plan, self.rewriter.normalize(joined(Add, start))
        while True:
            terms = {self._position(x): x for x in summands(state)}
            too_big = list(filter(plan.is_too_big, terms))
            if not too_big:
                return OreRow(
                    self._operator(terms[g]) if g in terms else plan.ring.zero for g in plan.generators
                )
            position = min(too_big, key=plan.lightness)
            heaviest = terms.pop(position)
            if removed is not None:
                removed.append((position, self._operator(heaviest)))
            state = self.rewriter.normalize(joined(Add, [call(REDUCE, heaviest), *terms.values()]))


class RuleReducer(_ReducerByRules[E]):
    plan: Plan[E]

    def __init__(self, plan: Plan[E], setting: RuleSource, name: str) -> None:
        super().__init__(plan, Schema(plan), setting, name)

    def times_t(self, generator: Position, removed: list[Removal[E]] | None) -> OreRow[E]:
        i, j, k = generator
        power = raised(self.variable, k)
        start = [_product(g, self.c, power, self.units[row, j]) for row, g in self.columns_of_psi[i]]
        return self._reduced(start, removed)

    def reduce_matrix(self, delta: OreMatrix[E]) -> tuple[OreRow[E], list[Removal[E]]]:
        """The coordinates of a matrix, and what was removed. Psi must have degree 0, to leave c untwisted."""
        start = [
            _product(self.c, f.to_term(), unit) for entry, unit in self.units.items() if (f := delta[entry])
        ]
        removed: list[Removal[E]] = []
        return self._reduced(start, removed), removed


class PerfectRuleReducer(_ReducerByRules[E]):
    plan: PerfectPlan[E]

    def __init__(self, plan: PerfectPlan[E], setting: RuleSource, name: str) -> None:
        super().__init__(plan, PerfectSchema(plan), setting, name)

    def times_t(self, generator: Position, removed: list[Removal[E]] | None) -> OreRow[E]:
        start = [
            _product(
                g,
                self.ring.field.to_term(a),
                twisted(self.c, n),
                raised(self.variable, k),
                self.units[row, j],
            )
            for (i, j, k), f in self.plan.meaning(generator).items()
            for n, a in f.terms.items()
            for row, g in self.columns_of_psi[i]
        ]
        return self._reduced(start, removed)
