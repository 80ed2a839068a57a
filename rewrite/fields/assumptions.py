"""Where a symbolic result holds: the irreducible factors and the primes that must not vanish.

A factor stands for all its twists, which vanish with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rewrite.engine.terms import Term
from rewrite.errors import note
from rewrite.fields.field import E, Field
from rewrite.syntax.printer import Text

Assumptions = tuple[Term, ...]

_gathered: ContextVar[list[Term] | None] = ContextVar("gathered", default=None)


def union(*parts: Iterable[Term]) -> Assumptions:
    """Each factor once, in the order of its first occurrence."""
    return tuple(dict.fromkeys(factor for part in parts for factor in part))


def in_words(assumed: Iterable[Term], q: int | None) -> list[str]:
    show = Text(q)
    return list(dict.fromkeys(f"{show(factor)} != 0" for factor in assumed))


def assume(elements: Iterable[E], field: Field[E]) -> None:
    """The computation in hand holds only where these elements are defined."""
    factors = field.conditions(elements)
    if factors:
        note("assuming " + ", ".join(in_words(factors, field.constants.q)))
    take_on(factors)


def take_on(factors: Iterable[Term]) -> None:
    gathered = _gathered.get()
    if gathered is not None:
        gathered += factors


@contextmanager
def gathering() -> Iterator[list[Term]]:
    """The list of all that is assumed inside a `with` block, however deep among the rules."""
    gathered: list[Term] = []
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)
    take_on(gathered)
