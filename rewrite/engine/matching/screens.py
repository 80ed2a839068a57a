"""Quick tests that a term must pass to match a pattern. They spare most calls of matchpy."""

from __future__ import annotations

from rewrite.engine.guards import RELATIONS, conjuncts
from rewrite.engine.language import Guard, Screen, guard_of
from rewrite.engine.matching import patterns
from rewrite.engine.terms import INDEX, ONE, VARIABLE, Num, Operator, Pow, Term, Var, as_integer

Demands = dict[str, list[Screen]]  # what the guard asks of each variable by itself


def demands(guard: Term | None) -> Demands:
    found: Demands = {}
    for test in conjuncts(guard):
        first = test.arguments[0]
        if (asked := guard_of(test)) and (screen := _may_hold(asked)):
            for x in test.arguments:
                if type(x) is Var:
                    found.setdefault(x.stem, []).append(screen)
        elif test.function in ("<", "<=", ">", ">="):
            if type(first) is Var and type(test.arguments[1]) is Num:
                found.setdefault(first.stem, []).append(_comparison(test.function, test.arguments[1]))
        elif test.function == "not" and (denied := guard_of(first)) and denied.of_each:
            x, *others = first.operands[1:]
            if type(x) is Var and not others:
                found.setdefault(x.stem, []).append(_negation(denied.of_each))
    return found


def _may_hold(guard: Guard) -> Screen | None:
    of_each = guard.of_each
    if of_each is None or guard.in_instances is None:
        return of_each
    return lambda term: of_each(term) or bool(term.mask & INDEX)


def _comparison(relation: str, bound: Num) -> Screen:
    def passes(term: Term) -> bool:
        # Anything but a whole number is left to the guard.
        n = as_integer(term)
        return n is None or RELATIONS[relation](n, bound.value)

    return passes


def _negation(test: Screen) -> Screen:
    return lambda term: not test(term)


def screens(pattern: Term, asked: Demands) -> list[Screen]:
    """The tests that one whole operand must pass to match a pattern."""
    if not pattern.mask & VARIABLE:
        return [lambda term: term == pattern]
    if type(pattern) is Var:
        return asked.get(pattern.stem, [])
    kinds, needs, base = patterns.kinds_of(pattern), patterns.needs(pattern), pattern.operands[0]
    if type(pattern) is Pow and type(base) is Operator:
        return [_operator_power(base, screens(pattern.operands[1], asked))]
    found: list[Screen] = [lambda term: term.mask & needs == needs and (not kinds or type(term) in kinds)]
    return found + (screens(pattern.operands[1], asked) if patterns.whole_kinds(pattern) else [])


def _operator_power(base: Term, exponent_tests: list[Screen]) -> Screen:
    def passes(term: Term) -> bool:
        found, exponent = term.operands if isinstance(term, Pow) else (term, ONE)
        return found == base and all(test(exponent) for test in exponent_tests)

    return passes
