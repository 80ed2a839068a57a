"""Where a symbolic result holds: the irreducible factors and the primes that must not vanish.

A factor stands for all its twists, which vanish with it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from rewrite.engine.terms import Atom, Term
from rewrite.engine.terms.walking import symbols
from rewrite.errors import LimitError, note
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.field import E, Field
from rewrite.syntax.write.printer import Text

Assumptions = tuple[Term, ...]

_SHOWN = 40  # about the number of terms, in all primes of F_q[theta] together, that a note shows
_gathered: ContextVar[list[Term] | None] = ContextVar("gathered", default=None)


class Deferred(Atom):
    """A stand-in for the primes of F_q[theta] that were divided by, which are found on demand."""

    def __init__(self, primes: Callable[[], list[Term]]) -> None:
        super().__init__(f"deferred {id(self)}")
        self.primes = cache(primes)


def worked_out(factors: Iterable[Term]) -> Assumptions:
    return union(*[x.primes() if type(x) is Deferred else [x] for x in factors])


def union(*parts: Iterable[Term]) -> Assumptions:
    """The factors of several lists, each once, in the order of its first occurrence."""
    return tuple(dict.fromkeys(factor for part in parts for factor in part))


def in_words(assumed: Iterable[Term], q: int | None) -> list[str]:
    show = Text(q)
    return list(dict.fromkeys(f"{show(factor)} != 0" for factor in worked_out(assumed)))


def assume(elements: Iterable[E], field: Field[E]) -> None:
    """The computation in hand holds only where these elements are defined."""
    factors = field.deferred_conditions(list(elements))
    note_assumptions(factors, field.constants)
    take_on(factors)


def nonzero_conditions(elements: Iterable[E], field: Field[E]) -> list[Term]:
    """The factors that must not vanish, for some elements to be defined and nonzero."""
    found: list[Term] = []
    for a in elements:
        try:
            found += field.conditions([a, field.inverse(a)])
        except LimitError:  # too large to factor, and as good a condition whole
            found.append(field.to_term(a))
    return list(union(found))


def assume_nonzero(elements: Iterable[E], field: Field[E]) -> None:
    factors = nonzero_conditions(elements, field)
    note_assumptions(factors, field.constants)
    take_on(factors)


def note_generic(answer: str, terms: Iterable[Term], constants: Constants) -> None:
    """Say that an answer holds for free symbols, where no list of assumptions tells for which values."""
    free = symbols(*terms) - symbols(constants.theta)
    if free:
        listed = ", ".join(x.name for x in sorted(free))
        note(f"{answer} at the generic point; at special values of {listed} the answer may differ")


def note_assumptions(factors: Sequence[Term], constants: Constants) -> None:
    """Say what is assumed. The primes of F_q[theta] matter only for a reduction, and share one line."""
    known = [x for x in factors if type(x) is not Deferred]
    primes = [x for x in known if constants.q and symbols(x) == {constants.theta}]
    length = sum(len(x.operands) + 1 for x in primes)
    is_brief = len(known) == len(factors) and length <= _SHOWN
    shown = known if is_brief else [x for x in known if x not in primes]
    if shown:
        note("assuming " + ", ".join(in_words(shown, constants.q)))
    if not is_brief:
        note("this holds over F_q(theta); its assumptions list the primes modulo which it may fail")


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
