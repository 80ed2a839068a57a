"""Fractions of FLINT's polynomials in several symbols over F_p, in lowest terms.

A denominator is multiplied out, which pays only while it has one symbol and a moderate degree. Beyond that,
an operation raises `TooSparse`, and the caller turns to the fractions whose denominators stay factored.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from math import prod
from typing import Any

from rewrite import limits
from rewrite.engine.terms import CENTRAL, Term
from rewrite.engine.terms.indices import digits

Polynomial = Any  # an nmod_mpoly
Symbols = tuple[Term, ...]  # in the order of terms

_MOST_SYMBOLS = 24  # FLINT stores an exponent for each of them in each monomial
_LARGEST_DEGREE = 1 << 60
_LARGEST_IN_A_FRACTION = 100_000  # FLINT's gcd is dense, and aborts where that cannot be stored
_DIVISORS = 2_000


class TooSparse(Exception):
    """The result would have too many symbols or too high a degree for FLINT."""


class FlintFraction:
    """`bottom` is monic, or None for 1. `degree` is at least that of the top and that of the bottom."""

    __slots__ = ("bottom", "degree", "symbols", "top", "widened")

    def __init__(self, symbols: Symbols, top: Polynomial, bottom: Polynomial | None, degree: int) -> None:
        self.symbols, self.top, self.bottom, self.degree = symbols, top, bottom, degree
        self.widened: FlintFraction | None = None  # the same element, as it was last needed in more symbols

    @property
    def length(self) -> int:
        return len(self.top) if self.bottom is None else len(self.top) + len(self.bottom)


def _times(f: Polynomial, g: Polynomial) -> Polynomial:
    formed = len(f) * len(g)
    if formed > 10_000 and formed > limits.current().terms:
        box = prod(int(m + n) + 1 for m, n in zip(f.degrees(), g.degrees(), strict=True))
        limits.require("terms", min(formed, box), "a multiplication would form {} terms")
    return f * g


def _require_degree(degree: int, is_fraction: bool) -> None:
    if degree > (_LARGEST_IN_A_FRACTION if is_fraction else _LARGEST_DEGREE):
        raise TooSparse


def _require_one_symbol(*bottoms: Polynomial) -> None:
    if bottoms[0].context().nvars() > 1:
        used = [any(degrees) for degrees in zip(*[f.degrees() for f in bottoms], strict=True)]
        if sum(used) > 1:
            raise TooSparse


class FlintFractions:
    def __init__(self, p: int, q: int) -> None:
        self.p, self.q = p, q
        # What was divided by. A long denominator is split along these before it is factored.
        self.divisors: deque[FlintFraction] = deque(maxlen=_DIVISORS)

    def _context(self, count: int) -> Any:
        import flint

        return flint.nmod_mpoly_ctx.get(("x", count), modulus=self.p, ordering="lex")

    def polynomial(self, symbols: Symbols, terms: dict[tuple[int, ...], int]) -> FlintFraction:
        degree = max(map(sum, terms), default=0)
        if len(symbols) > _MOST_SYMBOLS:
            raise TooSparse
        _require_degree(degree, is_fraction=False)
        return FlintFraction(symbols, self._context(len(symbols)).from_dict(terms), None, degree)

    def _widened(self, a: FlintFraction, symbols: Symbols) -> FlintFraction:
        if len(a.symbols) == len(symbols):
            return a
        if a.widened is None or a.widened.symbols != symbols:
            context, moved = self._context(len(symbols)), dict(enumerate(map(symbols.index, a.symbols)))
            top = a.top.project_to_context(context, moved)
            bottom = None if a.bottom is None else a.bottom.project_to_context(context, moved)
            a.widened = FlintFraction(symbols, top, bottom, a.degree)
        return a.widened

    def _together(self, elements: Sequence[FlintFraction]) -> Sequence[FlintFraction]:
        """Some elements in the same symbols."""
        symbols = max([a.symbols for a in elements], key=len)
        if all(a.symbols == symbols for a in elements):
            return elements
        if others := {x for a in elements for x in a.symbols}.difference(symbols):
            symbols = tuple(sorted([*symbols, *others]))
        if len(symbols) > _MOST_SYMBOLS:
            raise TooSparse
        return [self._widened(a, symbols) for a in elements]

    def _fraction(self, symbols: Symbols, top: Polynomial, bottom: Polynomial) -> FlintFraction:
        """The element with a coprime top and a monic bottom."""
        if top.is_zero() or bottom.is_one():
            return FlintFraction(symbols, top, None, max(int(top.total_degree()), 0))
        return FlintFraction(symbols, top, bottom, int(max(top.total_degree(), bottom.total_degree())))

    def _bottoms(self, a: FlintFraction, b: FlintFraction) -> tuple[Polynomial, Polynomial]:
        _require_degree(a.degree + b.degree, is_fraction=True)
        if a.bottom is not None and b.bottom is not None:
            _require_one_symbol(a.bottom, b.bottom)
        one = a.top.context().constant(1)
        return one if a.bottom is None else a.bottom, one if b.bottom is None else b.bottom

    def sum(self, elements: Sequence[FlintFraction]) -> FlintFraction:
        waiting = deque(self._together(elements))
        while len(waiting) > 1:  # in pairs, so that no long sum is copied once for each short term
            waiting.append(self._plus(waiting.popleft(), waiting.popleft()))
        limits.require("terms", len(waiting[0].top), "a sum has {} terms")
        return waiting[0]

    def _plus(self, a: FlintFraction, b: FlintFraction) -> FlintFraction:
        if a.bottom is None and b.bottom is None:
            return FlintFraction(a.symbols, a.top + b.top, None, max(a.degree, b.degree))
        f, g = self._bottoms(a, b)
        shared = f.gcd(g)
        only_f, only_g = f / shared, g / shared
        top = _times(a.top, only_g) + _times(b.top, only_f)
        cancelling = top.gcd(shared)  # the top is prime to what only one denominator has
        return self._fraction(a.symbols, top / cancelling, only_f * (g / cancelling))

    def product(self, elements: Sequence[FlintFraction]) -> FlintFraction:
        # The short factors go first, so that the longest is multiplied only once.
        result, *others = sorted(self._together(elements), key=lambda a: a.length)
        for b in others:
            result = self._times(result, b)
        return result

    def _times(self, a: FlintFraction, b: FlintFraction) -> FlintFraction:
        if a.bottom is None and b.bottom is None:
            _require_degree(a.degree + b.degree, is_fraction=False)
            return FlintFraction(a.symbols, _times(a.top, b.top), None, a.degree + b.degree)
        f, g = self._bottoms(a, b)
        first, second = a.top.gcd(g), b.top.gcd(f)
        return self._fraction(a.symbols, _times(a.top / first, b.top / second), (f / second) * (g / first))

    def inverse(self, a: FlintFraction) -> FlintFraction:
        """1/a, for a != 0."""
        _require_degree(a.degree, is_fraction=True)
        _require_one_symbol(a.top)
        self.divisors.append(a)
        scale = pow(int(a.top.leading_coefficient()), -1, self.p)
        top = a.top.context().constant(scale) if a.bottom is None else a.bottom * scale
        return self._fraction(a.symbols, top, a.top * scale)

    def power(self, a: FlintFraction, k: int) -> FlintFraction:
        """a^k, for k != 0."""
        if k < 0:
            return self.power(self.inverse(a), -k)
        if k == 1:
            return a
        _require_degree(max(a.degree, 1) * k, a.bottom is not None)
        bottom = None if a.bottom is None else self._power(a.bottom, k)
        return FlintFraction(a.symbols, self._power(a.top, k), bottom, a.degree * k)

    def _power(self, f: Polynomial, k: int) -> Polynomial:
        """Frobenius is additive, so only the digits of k in base p take multiplications."""
        count, result = f.context().nvars(), f.context().constant(1)
        for j, digit in enumerate(digits(k, self.p)):
            if digit:
                power = f
                for bit in bin(digit)[3:]:
                    power = _times(power, power)
                    power = _times(power, f) if bit == "1" else power
                result = _times(result, power.inflate([self.p**j] * count))
        return result

    def twist(self, a: FlintFraction, n: int) -> FlintFraction:
        """a^(n), for n > 0. It leaves the central names as they are."""
        stride = self.q**n
        _require_degree(max(a.degree, 1) * stride, a.bottom is not None)
        strides = [1 if x.mask & CENTRAL else stride for x in a.symbols]
        bottom = None if a.bottom is None else a.bottom.inflate(strides)
        return FlintFraction(a.symbols, a.top.inflate(strides), bottom, a.degree * stride)
