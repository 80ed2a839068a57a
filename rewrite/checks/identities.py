"""Which rules claim to be identities, and whether they hold in finite fields."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from rewrite.algebra.constants import Settings
from rewrite.algebra.context import Context, context
from rewrite.algebra.matrix import value_of
from rewrite.checks.model import Model
from rewrite.engine import patterns
from rewrite.engine.rule import Rule, is_integer
from rewrite.engine.terms import (
    CALL,
    TWIST,
    Call,
    Num,
    Pow,
    Residue,
    Term,
    Twist,
    functions,
    index,
    subterms,
    symbols,
)
from rewrite.errors import brief
from rewrite.syntax import names
from rewrite.syntax.exponents import Q
from rewrite.syntax.printer import Text


def claim_of(rule: Rule, field: Context) -> str | None:
    """What a rule is, if it does not claim to be an identity."""
    own = sorted(functions(rule.left) - {*names.FUNCTIONS, *patterns.WHOLE})
    if type(rule.left) is Call and rule.left.function in own:
        return f"a definition of {rule.left.function}"
    is_algorithm = isinstance(rule.right, Call) and rule.right.function == "computed"
    if (is_algorithm and "adjoint" not in functions(rule.left)) or (
        isinstance(rule.guard, Call) and rule.guard.function == "operand"
    ):
        return "a definition"
    named = symbols(rule.left) | (symbols(rule.guard) - {Q} if rule.guard else set())
    if about := [x.name for x in sorted(named) if x.name not in field.scalars.values] + own:
        return f"a hypothesis about {', '.join(about)}"
    return None


def restricts_to_symbols(rule: Rule) -> bool:
    return "symbol" in functions(rule.guard)


class FiniteTest:
    """Compares two terms at a random point, with the compiled arithmetic and not by rewriting."""

    def __init__(self, model: Model) -> None:
        self.model = model
        modulus = Residue("w", tuple(map(int, model.field.modulus().coeffs())))
        self.context = context(Settings(model.p**model.e, modulus))

    def _constant(self, term: Term) -> Term:
        constants = self.context.scalars
        return Num(constants.as_number(constants.finite_field(self.model(term).to_list())))

    def _at_point(self, term: Term) -> Term:
        if term.is_scalar and not term.mask & CALL:
            return self._constant(term)
        if type(term) is Call:
            if term.function not in names.FUNCTIONS:
                raise LookupError
            arguments = [x if is_integer(x) else self._at_point(x) for x in term.arguments]
            if term.function == "adjoint":
                return value_of(arguments[0], self.context).adjoint()._term
            return Call(term.operands[0], *arguments)
        if isinstance(term, (Pow, Twist)):
            return type(term)(self._at_point(term.operands[0]), term.operands[1])
        return type(term)(*map(self._at_point, term.operands)) if term.operands else term

    def counterexample(self, left: Term, right: Term) -> str | None:
        """Raises LookupError if a side has a function without a value, and ZeroDivisionError."""
        a, b = (value_of(self._at_point(x), self.context) for x in (left, right))
        if a == b:
            return None
        show, described = Text(self.model.constants.q), self.context.described()
        values = "".join(
            f", {x.name} = {brief(show(self._constant(x)))}" for x in sorted(symbols(left, right))
        )
        return (
            f"{brief(show(left))} is not {brief(show(right))}: for q = {described['q']}, in"
            f" F_{self.model.p}[w]/({described['modulus']}){values}, they are {brief(a)} and {brief(b)}"
        )


def finite_tests(rule: Rule, field: Context) -> Iterator[FiniteTest]:
    """A small field first, for a short counterexample. The last has room for every twist in the rule."""
    constants = field.scalars
    sides = [x for x in (rule.left, rule.right) if isinstance(x, Term)]
    twists = [
        abs(index(x))
        for side in sides
        for x in subterms(side, TWIST)
        if type(x) is Twist and is_integer(x.operands[1])
    ]
    largest = next(n for n in count(min(max([12, *twists]), 200) + 1) if all(n % d for d in range(2, n)))
    step = constants.period
    for p, order in ((5, 3), (2, 7), (1009, largest)):
        yield FiniteTest(Model(constants, constants.p or p, step * -(-order // step), rule.name))
