"""A difference equation, such as w^(1) = (t - theta)*w, acts in both directions, whichever way it was stated.

An equation of order r brings every twist of its unknown to the first r.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from rewrite.engine.language import HelperHead
from rewrite.engine.rule import Rule
from rewrite.engine.templates import instantiate
from rewrite.engine.terms import (
    CONDITION,
    GENERAL,
    MINUS_ONE,
    ONE,
    VARIABLE,
    ZERO,
    Add,
    Call,
    Mul,
    Num,
    Pow,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    as_integer,
    call,
    negated,
    twisted,
)
from rewrite.engine.terms.general import Function, Summation
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.walking import substitute, subterms
from rewrite.engine.theory import Normalizer
from rewrite.rulesets.indices import presenting
from rewrite.rulesets.language.vocabulary import OFFSET

_N = Var("n_")


def _solved(equation: Term, unknown: Term, normalize: Callable[[Term], Term]) -> Term | None:
    """The value of one twist at which the equation is 0, if it is linear in that."""
    if any(type(x) is Pow and unknown in subterms(x) for x in subterms(equation)):
        return None
    rest = normalize(
        substitute(equation, {x: x for x in subterms(equation) if type(x) is Twist} | {unknown: ZERO})
    )
    at_one = substitute(equation, {x: x for x in subterms(equation) if type(x) is Twist} | {unknown: ONE})
    factor = normalize(Add(at_one, negated(rest)))
    base = unknown.operands[0] if type(unknown) is Twist else unknown
    is_linear = normalize(Add(Word(factor, unknown), rest, negated(equation))) == ZERO
    if not is_linear or factor == ZERO or base in subterms(factor) or factor.mask & CONDITION:
        return None
    if type(factor) is Summation and presenting.presented(factor).operands[0] == MINUS_ONE:
        factor, rest = negated(factor), negated(rest)  # no rule takes a sign out of such a divisor
    return normalize(Word(negated(rest), Pow(factor, MINUS_ONE)))


def _at_twist(term: Term) -> Term:
    """The n-th twist, taken inside, since the rules would undo the term before they twisted it."""
    if isinstance(term, (Add, Mul, Word)):
        return type(term)(*map(_at_twist, term.operands))
    if type(term) is Pow:
        return Pow(_at_twist(term.operands[0]), term.operands[1])
    return Twist(term.operands[0], Add(_N, term.operands[1])) if type(term) is Twist else Twist(term, _N)


def both_ways(rule: Rule, plain: Callable[[bool], Normalizer]) -> list[Rule]:
    """The rules that one stands for. `plain` gives a rewriter, general or not, with no q and no user's rules.

    For an element of K, only a rule that raises a twist needs this. The completion turns the others round.
    """
    left, right = rule.left, rule.right
    x, k = (left.operands[0], as_integer(left.operands[1])) if type(left) is Twist else (left, 0)
    if not isinstance(x, (Sym, Function)) or k is None or rule.guard or not isinstance(right, Term):
        return [rule]
    if not right.is_scalar or x not in subterms(right):
        return [rule]
    if right.mask & VARIABLE:  # that of a sum over a range
        try:
            right = instantiate(right, {}, plain(bool(right.mask & GENERAL)))
        except NotANumber:
            return [rule]
    normalize = plain(bool((left.mask | right.mask) & GENERAL)).normalize
    equation = normalize(Add(left, negated(right)))
    twists = {
        as_integer(y.operands[1]) or 0 for y in subterms(equation) if type(y) is Twist and y.operands[0] == x
    }
    bare = substitute(equation, {y: ONE for y in subterms(equation) if type(y) is Twist})
    levels = twists | ({0} if x in subterms(bare) else set())
    if len(levels) < 2 or (type(x) is Sym and k == max(levels)):
        return [rule]
    order, equation = max(levels) - min(levels), normalize(twisted(equation, -min(levels)))
    top, bottom = (_solved(equation, twisted(x, n), normalize) for n in (order, 0))
    if top is None or bottom is None:
        return [rule]
    offset = Call(HelperHead(OFFSET), _N)
    down = replace(rule, left=Twist(x, _N), right=_at_twist(bottom), guard=call("<", offset, ZERO))
    if type(x) is Sym:
        return [replace(rule, left=twisted(x, order), right=top), down]
    lowered = Twist(top, Add(_N, Num(-order)))
    return [replace(rule, left=Twist(x, _N), right=lowered, guard=call(">=", offset, Num(order))), down]
