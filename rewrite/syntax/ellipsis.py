"""The terms that dots stand for, as in g_1*tau + ... + g_4*tau^4."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import sub
from typing import NamedTuple

from rewrite import limits
from rewrite.engine.terms import (
    ONE,
    TAU,
    Num,
    Operator,
    Pow,
    Sym,
    Term,
    Twist,
    Word,
    as_integer,
    as_power,
    joined,
    raised,
    twisted,
)
from rewrite.errors import InputError

_UNCLEAR = "the pattern of these dots is not plain; write the terms out, or use \\sum with numbers for bounds"


class _Pattern(NamedTuple):
    """A product and its numbers: the subscripts, twist and exponent of each factor, then the degree."""

    factors: tuple[Term, ...]  # with # for each number in a name
    numbers: tuple[int, ...]

    def term(self) -> Term:
        numbers, found = iter(self.numbers), []
        for base in self.factors:
            if type(base) is Sym:
                base = Sym(re.sub("#", lambda _: str(next(numbers)), base.name))
            found.append(raised(twisted(base, next(numbers)), next(numbers)))
        return joined(Word, [x for x in [*found, raised(TAU, next(numbers))] if x != ONE])


def _factors(term: Term) -> Iterator[Term]:
    if type(term) is Word:
        for x in term.operands:
            yield from _factors(x)
    elif term != ONE:
        yield term


def _pattern(term: Term) -> _Pattern:
    factors, bases, numbers = list(_factors(term)), list[Term](), list[int]()
    degree = int(as_power(factors.pop())[1]) if factors and as_power(factors[-1])[0] == TAU else 0
    for x in factors:
        base, k = as_power(x) if type(x) is Pow and type(x.operands[1]) is Num else (x, 1)
        level = as_integer(base.operands[1]) if type(base) is Twist else None
        base = base if level is None else base.operands[0]
        if type(base) is Sym:
            numbers += map(int, re.findall(r"\d+", base.name))
            base = Sym(re.sub(r"\d+", "#", base.name))
        bases.append(base)
        numbers += [level or 0, int(k)]
    return _Pattern(tuple(bases), (*numbers, degree))


def _difference(a: _Pattern, b: _Pattern) -> list[int]:
    return list(map(sub, b.numbers, a.numbers))


def between(before: Sequence[Term], after: Sequence[Term]) -> list[Term]:
    """The numbers go on in the steps of the terms before the dots, or else in steps of 1."""
    if not before or not after:
        raise InputError("dots need a term on each side, since the sum must be finite")
    run, last = [_pattern(before[-1])], _pattern(after[0])
    for term in reversed(before[:-1]):
        earlier = _pattern(term)
        if earlier.factors != run[0].factors or (earlier.numbers[-1] == 0 and len(run) > 1):
            break
        run.insert(0, earlier)
    first = run[-1]
    steps = {tuple(_difference(a, b)) for a, b in pairwise(run)}
    if steps:
        step = list(steps.pop())
    elif last.factors == first.factors:
        step = [(n > 0) - (n < 0) for n in _difference(first, last)]
    else:
        step = _like_the_degree(first)
    if steps or not any(step) or any(type(x) is Operator for x in first.factors):
        raise InputError(_UNCLEAR)
    # The last term may have a name of its own, as in g_1*tau + ... + Delta*tau^4. Then only degrees count.
    start = 0 if last.factors == first.factors else -1
    distances = list(
        zip(
            _difference(first, last) if start == 0 else [last.numbers[-1] - first.numbers[-1]],
            step[start:],
            strict=True,
        )
    )
    count = next((total // n for total, n in distances if n), 0)
    if count < 1 or any(total != count * n for total, n in distances):
        raise InputError(_UNCLEAR)
    limits.require("twist", count, "dots stand for {} terms")
    rows = [tuple(x + i * n for x, n in zip(first.numbers, step, strict=True)) for i in range(1, count)]
    return [_Pattern(first.factors, numbers).term() for numbers in rows]


def _like_the_degree(pattern: _Pattern) -> list[int]:
    """The step for g_k*tau^k, where only the subscript and the degree move."""
    *others, degree = pattern.numbers
    if len(pattern.factors) != 1 or others != [degree, 0, 1]:
        raise InputError(_UNCLEAR)
    return [1, 0, 0, 1]
