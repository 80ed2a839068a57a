"""What a user's rule says: it defines a function, or states a relation in K, or does something else."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace

from rewrite.engine.guards import holds
from rewrite.engine.matching.spelling import spelled_out
from rewrite.engine.rule import Bindings, Rule
from rewrite.engine.templates import instantiate
from rewrite.engine.terms import (
    CALL,
    INVERSE,
    TWIST,
    VARIABLE,
    Add,
    Call,
    Num,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    as_power,
    factors,
    joined,
    negated,
    raised,
)
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.walking import symbols
from rewrite.engine.theory import Normalizer
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.relations import polynomials
from rewrite.rings.fields.relations.polynomials import Monomial, Polynomial, numerator

_SAMPLES = (1, 2, 3)  # of the variable in a rule such as twist(a, n_) -> a + n


@dataclass(frozen=True)
class Stated:
    """The polynomial is 0."""

    rule: str
    polynomial: Polynomial
    left: Monomial | None = None  # what the rule replaces, where that is a monomial and it puts a polynomial
    is_literal: bool = False  # the rule itself matches that monomial
    denominators: list[Term] = field(default_factory=list)


def is_definition(rule: Rule, functions: Container[str]) -> bool:
    return type(rule.left) is Call and rule.left.function in functions


def _instances(rule: Rule, plain: Normalizer) -> Iterator[tuple[Term, Term]]:
    """The sides of a rule about twists, for some numbers in place of its one variable."""
    (variable,) = rule.variables
    assert isinstance(rule.right, Term)
    for n in _SAMPLES:
        bindings: Bindings = {variable.stem: Num(n)}
        try:
            if rule.guard is None or holds(rule.guard, rule, bindings, plain):
                yield instantiate(rule.left, bindings, plain), instantiate(rule.right, bindings, plain)
        except NotANumber:
            continue


def relations_of(rule: Rule, plain: Normalizer, rational: FunctionField) -> list[Stated] | None:
    """The relations among symbols that a rule states, or None. `plain` knows the definitions."""
    left = rule.left
    if not isinstance(rule.right, Term):
        return None
    if type(left) is Twist and type(left.operands[0]) is Sym and type(left.operands[1]) is Var:
        sides = list(_instances(rule, plain))
        is_constant = rule.right == left.operands[0] and rule.guard is None
        found = [
            _stated(rule.name, *x, plain.normalize, rational) for x in sides[: 1 if is_constant else None]
        ]
        if not is_constant:  # the samples do not say all that the rule does
            found = [x and Stated(x.rule, x.polynomial, denominators=x.denominators) for x in found]
    elif left.mask & VARIABLE:
        return None
    elif rule.guard is not None and not holds(rule.guard, rule, {}, plain):
        return []
    else:
        unguarded = replace(rule, guard=None, right=instantiate(rule.right, {}, plain))
        spelled = spelled_out(unguarded, plain.normalize)[:1]
        sides = [(left if left.is_scalar else x.left, x.right) for x in spelled if isinstance(x.right, Term)]
        if type(plain.normalize(left)) is Num and left.is_scalar:
            return []
        found = [_stated(rule.name, *x, plain.normalize, rational) for x in sides]
    return None if None in found else [x for x in found if x and x.polynomial]


def _stated(
    name: str, written: Term, right: Term, plain: Callable[[Term], Term], rational: FunctionField
) -> Stated | None:
    left, right, constants = plain(written), plain(right), rational.constants
    if not left.is_scalar or not right.is_scalar or (left.mask | right.mask) & CALL:
        return None
    f = numerator(Add(left, negated(right)), rational)
    above = plain(joined(Word, [raised(x, k) for x, k in map(as_power, factors(left)) if k > 0]))
    monic = numerator(above, rational)
    is_oriented = (
        list(monic.values()) == [1] and next(iter(monic)) in f and symbols(above) and not right.mask & INVERSE
    )
    if not is_oriented or polynomials.levels(f).start < 0 or (left != above and type(left) is Add):
        below = rational.conditions(map(rational.element, (left, right)))
        return Stated(name, polynomials.lowered(f), denominators=[x for x in below if type(x) is not Num])
    lead, lowest = next(iter(monic)), polynomials.levels(f).start
    f, lead, is_literal = (
        polynomials.shifted(f, -lowest),
        polynomials.shifted_monomial(lead, -lowest),
        left == above and not lowest,
    )
    # With q given too, a relation among twists holds untwisted. One among powers, as eps^2 -> 0, need not.
    q = constants.q or 0
    while q and written.mask & TWIST and not any(e % q for m in f for _, e in m):
        lead = frozenset((v, e // q) for v, e in lead)
        f = {frozenset((v, e // q) for v, e in m): constants.frobenius(c, -1) for m, c in f.items()}
        is_literal = False
    return Stated(name, f, lead, is_literal)
