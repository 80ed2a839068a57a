"""Sparse Laurent polynomials in symbols and their twists, with each monomial packed into one integer.

A monomial's exponents are the signed digits of the integer, so multiplying monomials is adding.
With q unspecified there is a digit for each twist of each symbol, and a twist is a shift. With q
given there is a digit for each symbol, and a twist multiplies by q. Either way `low` holds the twist
that all monomials share.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from operator import itemgetter
from typing import NamedTuple

from rewrite import limits
from rewrite.engine.terms import ONE, Add, Term, exact, joined, raised, twisted
from rewrite.engine.terms.indices import digits, size
from rewrite.engine.terms.monomials import marked_tidy, scaled
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.fields.rational import dense

Terms = dict[int, Coefficient]
_BITS_OF_A_TERM = 4000  # a longer monomial counts as several terms, since it takes their memory


class Layout(NamedTuple):
    symbols: tuple[Term, ...]  # in order
    width: int  # bits of a digit


NO_SYMBOLS = Layout((), 8)


class Poly:
    """`bound` is at least the size of every digit. The terms are shared, and never changed."""

    __slots__ = ("bound", "layout", "low", "terms")

    def __init__(self, terms: Terms, layout: Layout = NO_SYMBOLS, low: int = 0, bound: int = 0) -> None:
        self.terms, self.layout, self.low, self.bound = terms, layout, low, bound


def unpacked(monomial: int, width: int) -> list[tuple[int, int]]:
    """The position and the value of each nonzero digit, from the top."""
    found = []
    while monomial:
        position = monomial.bit_length() // width
        if not position:
            found.append((0, monomial))
            break
        shift = position * width
        digit = ((monomial >> (shift - 1)) + 1) >> 1
        found.append((position, digit))
        monomial -= digit << shift
    return found


def _widened(layout: Layout, bound: int) -> Layout:
    width = layout.width
    while bound >> (width - 1):
        width *= 2
    return layout if width == layout.width else Layout(layout.symbols, width)


class _SortedFactor(NamedTuple):
    """A factor of a monomial, after what it is sorted by."""

    symbol: int
    level: int
    minus_exponent: int
    term: Term


class PackedRing:
    def __init__(self, constants: Constants) -> None:
        self.constants, self.q = constants, constants.q
        self.one = Poly({0: constants.coefficient(1)})

    def layout(self, symbols: Iterable[Term]) -> Layout:
        return Layout(tuple(sorted(set(symbols))), 64 if self.q else 8)

    def symbol(self, position: int, layout: Layout) -> Poly:
        self._require_room(1, position * layout.width)
        return Poly({1 << position * layout.width: self.one.terms[0]}, layout, 0, 1)

    def constant(self, c: Coefficient) -> Poly:
        return Poly(self.constants.cleaned({0: c}))

    def twist(self, a: Poly, n: int) -> Poly:
        terms = a.terms
        if self.constants.modulus:
            terms = {m: self.constants.twisted(c, n) for m, c in terms.items()}
        if not a.bound:
            return Poly(terms)
        if abs(a.low + n) > 64:
            limits.require("twist", a.low + n, "a twist by {}")
        return Poly(terms, a.layout, a.low + n, a.bound)

    def _bound(self, a: Poly, low: int) -> int:
        if not self.q or not a.bound or a.low == low:
            return a.bound
        limits.require_bits((a.low - low) * (self.q.bit_length() - 1))
        return a.bound * self.q ** (a.low - low)

    def frame(self, pairs: Sequence[tuple[Poly, Poly]]) -> Poly:
        """A zero whose layout, twist and bound suit the product of each pair."""
        varying = [a for pair in pairs for a in pair if a.bound]
        if not varying:
            return Poly({})
        layout, low = varying[0].layout, min([a.low for a in varying])
        for a in varying:
            if a.layout is not layout and a.layout != layout:
                same = a.layout.symbols == layout.symbols
                symbols = layout.symbols if same else tuple(sorted({*layout.symbols, *a.layout.symbols}))
                layout = Layout(symbols, max(layout.width, a.layout.width))
        bound = max([self._bound(a, low) + self._bound(b, low) for a, b in pairs])
        return Poly({}, _widened(layout, bound), low, bound)

    def monomials(self, a: Poly, frame: Poly) -> Iterable[int]:
        """The monomials of a, in their order, packed as in the frame."""
        if not a.bound:
            return a.terms
        layout, rise = frame.layout, a.low - frame.low
        packed: Iterable[int] = a.terms
        count = len(layout.symbols)
        if a.layout is not layout and a.layout != layout and not (self.q and count == 1):
            position_of = {x: i for i, x in enumerate(layout.symbols)}
            moved, old = [position_of[x] for x in a.layout.symbols], len(a.layout.symbols)
            packed = [
                sum(
                    e << (i // old * count + moved[i % old]) * layout.width
                    for i, e in unpacked(m, a.layout.width)
                )
                for m in packed
            ]
        if not rise:
            return packed
        if self.q:
            factor = self.q**rise
            return [m * factor for m in packed]
        shift = rise * count * layout.width
        self._require_room(len(a.terms), shift)
        return [m << shift for m in packed]

    def _require_room(self, count: int, bits: int) -> None:
        if bits > _BITS_OF_A_TERM:
            weight = max(count, bits // _BITS_OF_A_TERM) * (bits // _BITS_OF_A_TERM)
            limits.require("terms", weight, "a polynomial in so many symbols and twists counts as {} terms")

    def aligned(self, a: Poly, frame: Poly) -> Terms:
        monomials = self.monomials(a, frame)
        return a.terms if monomials is a.terms else dict(zip(monomials, a.terms.values(), strict=True))

    def dot(self, pairs: Sequence[tuple[Poly, Poly]]) -> Poly:
        """The sum of the products."""
        result = self.frame(pairs)
        work = sum([len(a.terms) * len(b.terms) for a, b in pairs])
        if work > 2000:
            if self.q and len(result.layout.symbols) == 1 and result.bound < work:
                limits.require("terms", result.bound, "a product would have degree {}")
                aligned = [(self.aligned(a, result), self.aligned(b, result)) for a, b in pairs]
                result.terms = dense.dot(aligned, self.constants)
                return result
            limits.require("terms", work, "a multiplication would form {} terms")
            self._require_room(work, max(next(iter(a.terms), 0).bit_length() for pair in pairs for a in pair))
        total: Terms = {}
        get = total.get
        for a, b in pairs:
            if len(a.terms) > len(b.terms):
                a, b = b, a
            longer, values = self.monomials(b, result), b.terms.values()
            for m, c in zip(self.monomials(a, result), a.terms.values(), strict=True):
                if not total:
                    total.update({m + n: c * d for n, d in zip(longer, values, strict=True)})
                    continue
                for n, d in zip(longer, values, strict=True):
                    n += m
                    total[n] = get(n, 0) + c * d
        result.terms = self.constants.cleaned(total)
        if self.q is None and result.terms:
            sample = next(iter(result.terms.values()))
            if type(sample) is not int or sample.bit_length() > 64:
                limits.require_bits(size(sample))
        return result

    def times(self, a: Poly, b: Poly) -> Poly:
        return b if a is self.one else a if b is self.one else self.dot([(a, b)])

    def monomial_product(self, factors: Sequence[Poly]) -> Poly:
        """The product of polynomials of one term each, in one pass."""
        if len(factors) < 3:
            return reduce(self.times, factors, self.one)
        result = self.frame([(a, self.one) for a in factors])
        result.bound = sum([self._bound(a, result.low) for a in factors])
        result.layout = _widened(result.layout, result.bound)
        monomial, c = 0, self.one.terms[0]
        for a in factors:
            (m,), (d,) = self.monomials(a, result), a.terms.values()
            monomial, c = monomial + m, c * d
            if type(c) is not int or c.bit_length() > 64:
                c = self.constants.bounded(c)
        result.terms = self.constants.cleaned({monomial: c})
        return result

    def power(self, a: Poly, k: int | Fraction) -> Poly:
        """A power of a polynomial. Only a monomial has negative powers, and q-th roots need q."""
        if k.denominator != 1:
            assert self.q is not None
            return self.twist(self.power(a, exact(k * self.q)), -1)
        k, p = int(k), self.constants.p
        if k == 0:
            return self.one
        if len(a.terms) <= 1:
            return self._termwise(a, k)
        if p and k >= p:
            result = self.one
            for j, digit in enumerate(digits(k, p)):
                if digit:
                    result = self.times(result, self._termwise(self.power(a, digit), p**j))
            return result
        if k == 1:
            return a
        half = self.power(a, k // 2)
        return self.times(half, self.times(half, a) if k % 2 else half)

    def _termwise(self, a: Poly, k: int) -> Poly:
        bound = a.bound * abs(k)
        limits.require_bits(bound.bit_length())
        result = Poly({}, _widened(a.layout, bound), a.low, bound)
        result.terms = {m * k: self.constants.raised(c, k) for m, c in self.aligned(a, result).items()}
        return result

    def to_term(self, a: Poly) -> Term:
        """The normal form that the rules give for the same value."""
        number = self.constants.as_number
        if not a.bound:
            return joined(Add, [scaled(number(c), ()) for c in a.terms.values()])
        symbols, width = a.layout
        count, scale = len(symbols), exact(Fraction(self.q or 1) ** a.low)
        last = _SortedFactor(count, 0, 0, ONE)  # so that a*b comes before a, and a before 1
        known: dict[tuple[int, int], _SortedFactor] = {}
        rows = []
        for m, c in a.terms.items():
            parts = []
            for digit in unpacked(m, width):
                if digit not in known:
                    position, e = digit
                    level, i = divmod(position, count)
                    base = symbols[i] if self.q else twisted(symbols[i], level + a.low)
                    known[digit] = _SortedFactor(i, level, -e, raised(base, e * scale))
                parts.append(known[digit])
            parts.sort()
            term = scaled(number(c), [part.term for part in parts])
            parts.append(last)
            rows.append((parts, term))
        rows.sort(key=itemgetter(0))
        total = joined(Add, [term for _, term in rows])
        return marked_tidy(total) if len(rows) > 1 else total
