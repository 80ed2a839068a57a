"""One occurrence of a left side in a term."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from rewrite.engine.matching.patterns import is_open
from rewrite.engine.rule import Bindings
from rewrite.engine.terms import (
    ONE,
    SUM,
    Compound,
    Num,
    Pow,
    Rational,
    Term,
    Twist,
    Word,
    as_power,
    factors,
    index,
    joined,
    raised,
)
from rewrite.engine.terms.general import twist_of

_SQUARING = 8  # beyond this many copies, a power is halved before a sum is put in


class Match(NamedTuple):
    """The variables, and what stands around the matched part."""

    bindings: Bindings
    kind: type[Compound] = Word
    before: tuple[Term, ...] = ()
    after: tuple[Term, ...] = ()
    copies: int = 1  # g^2 occurs twice in g^5
    matched: Term = ONE  # one of several copies
    wrapper: Wrapper | None = None  # what the replacement goes through first
    radix: int = 0  # where it is given, a power with this exponent is a twist
    is_implicit: bool = False  # it reads the subject otherwise than it is written, as z^1 for z

    shift: Term | None = None  # the twist that was taken off the whole subject, and goes back on the result

    def _power(self, k: int) -> Term:
        """The k-th power of the matched part, with its exponents multiplied so that no rule acts inside."""
        return joined(Word, [raised(base, e * k) for base, e in map(as_power, factors(self.matched))])

    def replaced_by(self, replacement: Term) -> Term:
        if self.wrapper is not None:
            replacement = self.wrapper(replacement)
        if 0 < self.radix <= self.copies and self.copies > _SQUARING and replacement.mask & SUM:
            high, low = divmod(self.copies, self.radix)
            replacement = Word(Twist(self._power(high), ONE), self._power(low))
        elif self.copies > _SQUARING and replacement.mask & SUM:
            half = self.copies // 2
            replacement = Word(self._power(half), self._power(self.copies - half))
        elif self.copies != 1:
            replacement = raised(replacement, self.copies)
        if self.before or self.after:
            replacement = self.kind(*self.before, replacement, *self.after)
        return replacement if self.shift is None else twist_of(replacement, self.shift)


class Wrapper(Protocol):
    def __call__(self, replacement: Term, /) -> Term: ...


class Finder(Protocol):
    kinds: tuple[type[Term], ...]  # the classes of term to try; none for all

    def find(self, subject: Term) -> Iterator[Match]: ...


class Power(NamedTuple):
    base: Term
    exponent: Rational


def literal_power(pattern: Term) -> Power | None:
    """A factor as a base and the exponent that it asks for, unless a variable leaves that open."""
    if is_open(pattern) or type(pattern) is Num:
        return None
    if type(pattern) is not Pow:
        return Power(pattern, 1)
    base, exponent = pattern.operands
    return Power(base, index(pattern)) if type(exponent) is Num else None


def helper_name(role: str, position: int) -> str:
    """The name of a variable that a finder adds. No variable of a rule begins with a digit."""
    return f"0{role}{position}"
