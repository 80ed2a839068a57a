"""Which rules claim to be identities, and whether they hold in finite fields."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from rewrite.engine.matching import patterns
from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    CALL,
    RANGE,
    THETA,
    TWIST,
    VARIABLE,
    Call,
    Num,
    Pow,
    Residue,
    Term,
    Twist,
    is_integer,
    level,
)
from rewrite.engine.terms.binding import kinds_in
from rewrite.engine.terms.general import Member
from rewrite.engine.terms.walking import functions, subterms, symbols
from rewrite.errors import brief
from rewrite.judge.effort import PROOF
from rewrite.rings.fields.constants import Parameters
from rewrite.rings.fields.galois import digits_of
from rewrite.rings.fields.model import Model
from rewrite.rings.ore.evaluation import as_matrix
from rewrite.rulesets import built_in
from rewrite.rulesets.judging import Inquiry
from rewrite.rulesets.setting import Setting, setting_for
from rewrite.syntax import names
from rewrite.syntax.exponents import Q
from rewrite.syntax.write.printer import Text

_WITH_THETA = {"carlitz", names.BRACKET}  # functions whose values have theta, though their arguments have not


def claim_of(rule: Rule, setting: Setting) -> str | None:
    """What a rule is, if it does not claim to be an identity."""
    own = sorted(functions(rule.left) - {*built_in.functions(), *patterns.WHOLE})
    if type(rule.left) is Call and rule.left.function in own:
        return f"a definition of {rule.left.function}"
    is_algorithm = isinstance(rule.right, Call) and rule.right.function == "computed"
    if (is_algorithm and "adjoint" not in functions(rule.left)) or (
        isinstance(rule.guard, Call) and rule.guard.function == "operand"
    ):
        return "a definition"
    named = symbols(rule.left) | (symbols(rule.guard) - {Q} if rule.guard else set())
    families = {str(x.operands[0]) for x in subterms(rule.left) if type(x) is Member}
    declared = {name for name, kind in kinds_in(rule.left).items() if kind != "index"}
    is_of_sums = rule.left.mask & RANGE and rule.left.mask & VARIABLE  # it holds for any family, if for one
    own += sorted(set() if is_of_sums else families | declared)
    if about := [x.name for x in sorted(named) if x.name not in setting.constants.values] + own:
        return f"a hypothesis about {', '.join(about)}"
    return None


def general_counterexample(left: Term, right: Term, setting: Setting) -> str | None:
    """An instance in which two general terms differ, under the definitions among the rules."""
    others = [x.name for x in setting.rules.own if type(x.left) is not Call]
    defining = setting_for(setting.parameters, setting.rules.without(*others))
    inquiry, show = Inquiry(defining, left, right, defining.hypotheses), Text(setting.q)
    found = inquiry.search(PROOF._replace(small=30))
    if found is None and not inquiry.trial.held:
        raise LookupError
    if found is None:
        return None
    values = "".join(f"for {name} = {n}, " for name, n in found.values.items())
    values = f"for {found.instance}, " if found.witness else values
    by = "" if found.difference is None else f" by {brief(show(found.difference))}"
    return f"{brief(show(left))} is not {brief(show(right))}: {values}they differ{by}"


def restricts_to_symbols(rule: Rule) -> bool:
    return "symbol" in functions(rule.guard)


class FiniteTest:
    """Compares two terms at a random point, with the compiled arithmetic and not by rewriting."""

    def __init__(self, model: Model) -> None:
        self.model = model
        modulus = Residue("w", model.field.modulus)
        self.setting = setting_for(Parameters(model.p**model.e, modulus))

    def _constant(self, term: Term) -> Num:
        constants = self.setting.constants
        return Num(constants.as_number(constants.galois.element(digits_of(self.model(term)))))

    def _at_point(self, term: Term) -> Term:
        if term.is_scalar and not term.mask & CALL:
            return self._constant(term)
        if type(term) is Call:
            if term.function not in built_in.functions():
                raise LookupError
            arguments = [x if is_integer(x) else self._at_point(x) for x in term.arguments]
            if term.function == "adjoint":
                return self.setting.evaluated(arguments)[0].adjoint().to_term()
            return Call(term.operands[0], *arguments)
        if isinstance(term, (Pow, Twist)):
            return type(term)(self._at_point(term.operands[0]), term.operands[1])
        return type(term)(*map(self._at_point, term.operands)) if term.operands else term

    def counterexample(self, left: Term, right: Term) -> str | None:
        """Raises LookupError if a side has a function without a value, and ZeroDivisionError."""
        setting = self.setting
        if _WITH_THETA & (functions(left) | functions(right)):
            setting = setting_for(setting.parameters._replace(theta=self._constant(THETA).value))
        a, b = setting.evaluated([self._at_point(left), self._at_point(right)])
        if as_matrix(a) == as_matrix(b):
            return None
        show, described = Text(self.model.constants.q), self.setting.described()
        a_text, b_text = (brief(Text(self.setting.q)(x.to_term())) for x in (a, b))
        values = "".join(
            f", {x.name} = {brief(show(self._constant(x)))}" for x in sorted(symbols(left, right))
        )
        return (
            f"{brief(show(left))} is not {brief(show(right))}: for q = {described['q']}, in"
            f" F_{self.model.p}[w]/({described['modulus']}){values}, they are {a_text} and {b_text}"
        )


def finite_tests(rule: Rule, setting: Setting) -> Iterator[FiniteTest]:
    """A small field first, for a short counterexample. The last has room for every twist in the rule."""
    constants = setting.constants
    sides = [x for x in (rule.left, rule.right) if isinstance(x, Term)]
    twists = [
        abs(level(x))
        for side in sides
        for x in subterms(side, TWIST)
        if type(x) is Twist and is_integer(x.operands[1])
    ]
    largest = next(n for n in count(min(max([12, *twists]), 200) + 1) if all(n % d for d in range(2, n)))
    step = constants.period
    for p, order in ((5, 3), (2, 7), (1009, largest)):
        yield FiniteTest(Model(constants, constants.p or p, step * -(-order // step), rule.name))
