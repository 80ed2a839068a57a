"""Quick tests that a term must pass to match a pattern. They spare most calls of matchpy."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rewrite.engine import patterns
from rewrite.engine.templates import TESTS
from rewrite.engine.terms import VARIABLE, Call, Operator, Pow, Term, Var, as_power

Screen = Callable[[Term], bool]
Demands = dict[str, list[Screen]]  # what the guard asks of each variable by itself


def _conjuncts(guard: Term | None) -> Iterator[Call]:
    if type(guard) is Call and guard.function == "and":
        for x in guard.arguments:
            yield from _conjuncts(x)
    elif type(guard) is Call:
        yield guard


def demands(guard: Term | None) -> Demands:
    found: Demands = {}
    for test in _conjuncts(guard):
        inner = test.arguments[0]
        if test.function in TESTS:
            for x in test.arguments:
                if type(x) is Var:
                    found.setdefault(x.stem, []).append(TESTS[test.function])
        elif test.function == "not" and type(inner) is Call and inner.function in TESTS:
            x, *others = inner.arguments
            if type(x) is Var and not others:
                found.setdefault(x.stem, []).append(_negation(TESTS[inner.function]))
    return found


def _negation(test: Screen) -> Screen:
    return lambda term: not test(term)


def screens(pattern: Term, asked: Demands) -> list[Screen]:
    """For a pattern that is matched against one whole operand."""
    if not pattern.mask & VARIABLE:
        return [lambda term: term == pattern]
    if type(pattern) is Var:
        return asked.get(pattern.stem, [])
    kinds, needs, base = patterns.kinds_of(pattern), patterns.needs(pattern), pattern.operands[0]
    if type(pattern) is Pow and type(base) is Operator:
        return [lambda term: as_power(term)[0] == base]
    found: list[Screen] = [lambda term: term.mask & needs == needs and (not kinds or type(term) in kinds)]
    return found + (screens(pattern.operands[1], asked) if patterns.whole_kinds(pattern) else [])
