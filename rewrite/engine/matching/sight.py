"""Where some rules look. Whatever they cannot see may stay packed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rewrite.engine.language import helper_of
from rewrite.engine.matching import patterns
from rewrite.engine.matching.matcher import Matcher
from rewrite.engine.rule import Rule
from rewrite.engine.templates import EACH
from rewrite.engine.terms import (
    CENTRAL,
    GENERAL,
    VARIABLE,
    Add,
    Call,
    Grid,
    Mul,
    Pow,
    Row,
    Term,
    Twist,
    Var,
    Word,
    indices,
)
from rewrite.engine.terms.binding import families_in
from rewrite.engine.terms.walking import subterms

_Q = "q"  # in a rule it is a number too


@dataclass(frozen=True)
class Sight:
    names: frozenset[str]  # the symbols and families that a match in a scalar must have one of
    has_coefficients: bool  # whether a rule may take apart what stands before a power of tau
    unseen_arguments: dict[str, frozenset[int]]  # for each function, those that its rules only compute with


def _is_a_call(left: Term) -> bool:
    return type(left) is Call and not patterns.whole_kinds(left)


def _inspected(right: Term) -> Iterator[Term]:
    """The parts of a right side that are looked at, and not only added, multiplied or handed on."""
    if type(right) in (Add, Mul, Word, Row, Grid):
        for x in right.operands:
            yield from _inspected(x)
    elif type(right) in (Pow, Twist):
        yield from _inspected(right.operands[0])
        yield right.operands[1]
    elif type(right) is Call and right.function == "power":
        yield from _inspected(right.operands[1])
        yield from right.operands[2:]
    elif (
        type(right) is Call
        and not helper_of(right)
        and right.function not in (*EACH.values(), *indices.FUNCTIONS)
    ):
        for x in right.arguments:
            yield from _inspected(x)
    elif type(right) is not Var:
        yield right


def _unseen_arguments(rule: Rule) -> frozenset[int]:
    arguments = rule.left.operands[1:]
    if not isinstance(rule.right, Term) or any(map(patterns.is_run, arguments)):
        return frozenset()
    seen = [*_inspected(rule.right), *([rule.guard] if rule.guard else [])]
    unseen = set()
    for n, x in enumerate(arguments):
        others = [*seen, *arguments[:n], *arguments[n + 1 :]]
        stems = {y.stem for part in others for y in subterms(part, VARIABLE) if type(y) is Var}
        if type(x) is Var and x.stem not in stems:
            unseen.add(n)
    return frozenset(unseen)


def sight_of(users: Sequence[Matcher], built_in: Sequence[Matcher]) -> Sight | None:
    """What the user's rules see, or None if one of them may match inside any scalar.

    The built-in rules about arithmetic are those that the compiled field obeys, so only their calls count.
    """
    unseen: dict[str, frozenset[int]] = {}
    for rule in [x.rule for x in users]:
        if type(rule.left) is Call and _is_a_call(rule.left):
            positions = _unseen_arguments(rule)
            unseen[rule.left.function] = positions & unseen.get(rule.left.function, positions)
    for rule in [x.rule for x in built_in]:
        if type(rule.left) is Call:
            unseen.pop(rule.left.function, None)
    names, has_coefficients = {_Q}, False
    for matcher in users:
        left = matcher.rule.left
        if _is_a_call(left) or matcher.needs & GENERAL & ~CENTRAL:
            continue
        mentioned = families_in(left) - set(patterns.WHOLE)
        if not mentioned and not patterns.has_operator(left):
            return None
        names |= mentioned
        has_coefficients |= patterns.has_operator(left) or bool(left.mask & VARIABLE)
    return Sight(frozenset(names), has_coefficients, unseen)
