"""Deciding the guard of a rule. With symbols in an index, a comparison passes only if the facts prove it."""

from __future__ import annotations

import operator
from collections.abc import Iterator

from rewrite.engine.language import GuardHead
from rewrite.engine.rule import Bindings, Rule
from rewrite.engine.templates import instantiate, with_helpers_worked_out
from rewrite.engine.terms import (
    INDEX,
    INDEX_HELPER,
    POWER,
    ZERO,
    Add,
    Call,
    Num,
    Pow,
    Term,
    Var,
    Word,
    indices,
)
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.walking import subterms
from rewrite.engine.theory import Normalizer

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
CONNECTIVES = ("and", "or", "not")


def conjuncts(guard: Term | None) -> Iterator[Call]:
    """The parts of a guard that must all hold."""
    if type(guard) is Call and guard.function == "and":
        for x in guard.arguments:
            yield from conjuncts(x)
    elif type(guard) is Call:
        yield guard


def _argument(template: Term, bindings: Bindings, rewriter: Normalizer) -> Term:
    """What a guard tests: the operand that a variable stands for, or else a normal form."""
    if type(template) is Var:
        return instantiate(template, bindings, rewriter)
    term = indices.integer(template, {}) or instantiate(template, bindings, rewriter)
    if any(type(x) is Pow and type(x.operands[1]) is not Num for x in subterms(term, POWER)):
        raise NotANumber  # arithmetic on indices that has no value
    return rewriter.normalize(term)


def holds(guard: Term, rule: Rule, bindings: Bindings, rewriter: Normalizer) -> bool | None:
    """Whether a guard holds, or None if that depends on the values of indices."""
    assert type(guard) is Call
    head, arguments = guard.operands[0], guard.arguments
    if type(head) is GuardHead:
        return head.guard.verdict([_argument(x, bindings, rewriter) for x in arguments], rewriter)
    name = guard.function
    if name in RELATIONS:
        return _compared(guard, rule, bindings, rewriter)
    if name == "not":
        verdict = holds(arguments[0], rule, bindings, rewriter)
        return None if verdict is None else not verdict
    decisive, is_open = name == "or", False
    for x in arguments:
        verdict = holds(x, rule, bindings, rewriter)
        if verdict is decisive:
            return decisive
        is_open |= verdict is None
    return None if is_open else not decisive


def _compared(comparison: Call, rule: Rule, bindings: Bindings, rewriter: Normalizer) -> bool | None:
    """A comparison of numbers, or else of indices, or else of terms."""
    theory, relation, sides = rewriter.theory, comparison.function, comparison.arguments
    if comparison.mask & INDEX_HELPER:
        sides, bindings = with_helpers_worked_out(sides, bindings, rewriter)
    try:  # a parameter that was not given counts as 0, so that a guard can ask
        return RELATIONS[relation](*[indices.number(x, bindings, theory.parameters) for x in sides])
    except NotANumber:
        pass
    if theory.is_general:
        try:
            left, right = (indices.linear(x, bindings, theory.parameters) for x in sides)
            return theory.decided(relation, left - right, rule.defines)
        except NotANumber:
            variables = [x for side in sides for x in subterms(side) if type(x) is Var]
            if any(instantiate(x, bindings, rewriter).mask & INDEX for x in variables) and relation != "==":
                return None
    if relation not in ("==", "!="):
        return False
    values = [_argument(x, bindings, rewriter) for x in sides]
    difference = rewriter.normalize(Add(values[0], Word(Num(-1), values[1])))
    return None if difference.mask & INDEX else RELATIONS[relation](difference, ZERO)
