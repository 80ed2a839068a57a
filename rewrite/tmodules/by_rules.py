"""The rules evaluator: the inner biderivations of a plan become matchpy rules, and reducing is rewriting.

A matrix is a sum of terms x*tau^k*E_i_j. The heaviest term that is too big is marked with `reduce`,
and the rule `inner-i-j` replaces it by lighter ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from rewrite.algebra import operators, series
from rewrite.algebra.context import Context
from rewrite.algebra.field import Series
from rewrite.algebra.rewriting import RewritingField, series_term, stuck
from rewrite.algebra.series import Position
from rewrite.engine.arithmetic import split_word
from rewrite.engine.patterns import has_operator
from rewrite.engine.rule import Bindings, Rule, bound_term
from rewrite.engine.terms import (
    MINUS_ONE,
    ONE,
    OPERATOR,
    PLACEHOLDER,
    SIGMA,
    TAU,
    ZERO,
    Add,
    Num,
    Operator,
    Placeholder,
    Pow,
    Term,
    Var,
    Word,
    as_power,
    call,
    joined,
    negated,
    raised,
    summands,
    symbols,
)
from rewrite.errors import NotCovered, brief
from rewrite.syntax.printer import Text
from rewrite.tmodules.plan import Plan
from rewrite.tmodules.reduction import Step

_REDUCE = "reduce_"  # no rule of a user's can have a head that ends in an underscore


def unused_name(terms: list[Term]) -> str:
    taken = {x.name for x in symbols(*terms)}
    return next(name for name in (f"c{n or ''}" for n in count()) if name not in taken)


def _product(*factors: Term) -> Term:
    return joined(Word, [x for x in factors if x != ONE])


class RuleReducer:
    def __init__(self, plan: Plan, context: Context, name: str) -> None:
        assert isinstance(context.field, RewritingField)
        self.plan, self.context, self.field = plan, context, context.field
        self.c, self.variable = Placeholder(name), TAU if plan.sign > 0 else SIGMA
        self.units = {
            (i, j): Operator(f"E_{i + 1}_{j + 1}") for i in range(len(plan.psi)) for j in range(len(plan.phi))
        }
        self.entries = {unit: entry for entry, unit in self.units.items()}
        self.psi = [self._listed(column) for column in series.transposed(plan.psi)]
        self.rewriter = context.new_rewriter([*self._inner_rules(), *context.rules._rules])
        self.rewriter.watcher = self._audit

    def _listed(self, entries: list[Series]) -> list[tuple[int, Term]]:
        return [(i, series_term(f, self.field)) for i, f in enumerate(entries) if f]

    def _inner_rules(self) -> Iterator[Rule]:
        """x*tau^k*E_i_j equals itself less U*Phi - Psi*U, for U = x*tau^(k - n)*W in row i."""
        x, k = Var("x_"), Var("k_")
        for j, row in enumerate(self.plan.rows):
            tail, multiplier = self._listed(row.tail), self._listed(row.multiplier)
            cases: list[tuple[Term, Term, Term | None]] = [
                (
                    Pow(self.variable, k),
                    Pow(self.variable, Add(k, Num(-row.degree))),
                    call(">=", k, Num(row.degree)),
                )
            ]
            cases += [(ONE, ONE, None)] * (row.degree == 0)
            for i, column in enumerate(self.psi):
                for power, shift, guard in cases:
                    right = [_product(MINUS_ONE, x, shift, f, self.units[i, to]) for to, f in tail]
                    right += [
                        _product(g, x, shift, w, self.units[at, to])
                        for at, g in column
                        for to, w in multiplier
                    ]
                    left = call(_REDUCE, _product(x, power, self.units[i, j]))
                    yield Rule(f"inner-{i + 1}-{j + 1}", left, joined(Add, right), guard, built_in=True)

    def _audit(self, rule: Rule, bindings: Bindings, before: Term, after: Term) -> None:
        """A user's rule may say anything of the symbols, but of tau or of all of K only what is true."""
        general = any(bound_term(x).mask & (OPERATOR | PLACEHOLDER) for x in bindings.values())
        if general or has_operator(rule.left):
            difference = self.context.plain().rewriter().normalize(Add(before, negated(after)))
            if difference != ZERO:
                raise NotCovered(
                    f"the rule {rule.name} changes K{{tau}} itself, or holds for every element of K,"
                    f" and the method covers neither: it rewrites {brief(Text()(before))}",
                    rule.place,
                )

    def _position(self, term: Term) -> Position:
        word = split_word(term)[1]
        base, k = as_power(word[0]) if len(word) == 2 else (self.variable, 0)
        if not 0 < len(word) <= 2 or base != self.variable or k < 0 or word[-1] not in self.entries:
            raise stuck(term)
        return (*self.entries[word[-1]], k)  # type: ignore[index]

    def _operator(self, term: Term) -> Series:
        """The step c^(n) -> tau^n, for the coefficient of a term."""
        if (found := operators.in_placeholder(split_word(term)[0], self.c, self.rewriter)) is None:
            raise stuck(term)
        return self.field.series(found)

    def times_t(self, generator: Position, steps: list[Step] | None) -> list[Series]:
        plan, (i, j, k) = self.plan, generator
        start = [_product(g, self.c, raised(self.variable, k), self.units[at, j]) for at, g in self.psi[i]]
        state = self.rewriter.normalize(joined(Add, start))
        while True:
            terms = {self._position(x): x for x in summands(state)}
            if not (big := list(filter(plan.is_too_big, terms))):
                return [self._operator(terms[g]) if g in terms else {} for g in plan.generators]
            heaviest = terms.pop(position := min(big, key=plan.lightness))
            if steps is not None:
                steps.append((position, self._operator(heaviest)))
            state = self.rewriter.normalize(joined(Add, [call(_REDUCE, heaviest), *terms.values()]))
