"""The arithmetic of rational functions in lowest terms, whose denominators stay factored."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple, cast

from rewrite import limits
from rewrite.engine.terms import Number, Term, exact, raised
from rewrite.engine.terms.monomials import scaled, unscaled
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.field import Field
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.fields.rational import divisibility, factoring
from rewrite.rings.fields.rational.divisor import Divisor
from rewrite.rings.fields.rational.packed import PackedRing, Poly, unpacked

Exponent = int | Fraction


_LONG_EXPONENT = 256  # bits, which take about the memory of a term


class Prime:
    """An irreducible polynomial that is no monomial, scaled and twisted to a standard form."""

    def __init__(self, poly: Poly, term: Term) -> None:
        self.poly, self.term = poly, term

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Prime) and self.term == other.term

    def __hash__(self) -> int:
        return hash(self.term)


# The exponent of each twist of each prime. With q given the twist is 0, since f^(1) is f^q.
Denominator = dict[tuple[Prime, int], Exponent]


class Quotient(NamedTuple):
    top: Poly
    bottom: Denominator


RationalFunction = Poly | Quotient


def top_and_bottom(a: RationalFunction) -> tuple[Poly, Denominator]:
    return (a, {}) if isinstance(a, Poly) else a


class Fractions(Field[RationalFunction]):
    zero: Poly
    one: Poly

    def __init__(self, constants: Constants) -> None:
        self.constants, self.ring = constants, PackedRing(constants)
        self.zero, self.one = Poly({}), self.ring.one

    def number(self, value: Number) -> Poly:
        return self.one if value == 1 else self.ring.constant(self.constants.coefficient(value))

    def is_zero(self, a: RationalFunction) -> bool:
        return type(a) is Poly and not a.terms

    def size(self, a: RationalFunction) -> int:
        top = a if isinstance(a, Poly) else a.top
        return len(top.terms) * (1 + top.bound.bit_length() // _LONG_EXPONENT)

    def twist(self, a: RationalFunction, n: int) -> RationalFunction:
        if not n or a is self.one:
            return a
        if isinstance(a, Poly):
            return self.ring.twist(a, n)
        top = self.ring.twist(a.top, n)
        if q := self.constants.q:
            limits.require("twist", n, "a twist by {}")
            limits.require_bits(abs(n) * (q.bit_length() - 1))
            return Quotient(top, {key: exact(e * Fraction(q) ** n) for key, e in a.bottom.items()})
        return Quotient(top, {(prime, level + n): e for (prime, level), e in a.bottom.items()})

    def dot(self, pairs: Sequence[tuple[RationalFunction, RationalFunction]]) -> RationalFunction:
        for a, b in pairs:
            if type(a) is not Poly or type(b) is not Poly:
                return self._dot_of_fractions(pairs)
        return self.ring.dot(cast("Sequence[tuple[Poly, Poly]]", pairs))

    def _dot_of_fractions(
        self, pairs: Sequence[tuple[RationalFunction, RationalFunction]]
    ) -> RationalFunction:
        """Products with one denominator are added first, and then all are put over the least common one."""
        groups: dict[frozenset[tuple[tuple[Prime, int], Exponent]], list[tuple[Poly, Poly]]] = {}
        for (a, below_a), (b, below_b) in ((top_and_bottom(a), top_and_bottom(b)) for a, b in pairs):
            below = below_a | {key: exact(e + below_a.get(key, 0)) for key, e in below_b.items()}
            groups.setdefault(frozenset(below.items()), []).append((a, b))
        sums = [(dict(below), top) for below, part in groups.items() if (top := self.ring.dot(part)).terms]
        common: Denominator = {}
        for below, _ in sums:
            common |= {key: max(e, common.get(key, 0)) for key, e in below.items()}
        if len(sums) == 1:
            return self._cancelled(sums[0][1], common)
        lacking = [{key: e - below.get(key, 0) for key, e in common.items()} for below, _ in sums]
        tops = [(self._expanded(rest), top) for rest, (_, top) in zip(lacking, sums, strict=True)]
        return self._cancelled(self.ring.dot(tops), common)

    def _expanded(self, below: Denominator) -> Poly:
        result = self.one
        for (prime, level), e in below.items():
            if e:
                result = self.ring.times(result, self.ring.power(self.ring.twist(prime.poly, level), e))
        return result

    def _cancelled(self, top: Poly, bottom: Denominator) -> RationalFunction:
        if not top.terms:
            return self.zero
        left: Denominator = {}
        for (prime, level), e in bottom.items():
            if len(top.terms) > 1:
                top, e = self._without(top, self.ring.twist(prime.poly, level), e)
            if e:
                left[prime, level] = e
        return Quotient(top, left) if left else top

    def _without(self, top: Poly, prime: Poly, e: Exponent) -> tuple[Poly, Exponent]:
        """Cancel in top/prime^e, and give the new top and the exponent that is left."""
        ring, q = self.ring, self.constants.q
        # With q given, top is the (q^low)-th power of a polynomial with whole exponents.
        low = top.low if q else 0
        unit = exact(Fraction(q or 1) ** low) if low else 1
        most = -(-e // unit)  # e/unit, rounded up
        root = ring.twist(top, -low) if low else top
        frame = ring.frame([(root, prime)])
        divisor = Divisor(ring.aligned(prime, frame), frame.layout.width, self.constants)
        frame.terms, count = divisor.cancelled(ring.aligned(root, frame), most)
        if not count:
            return top, e
        frame.bound = ring.frame([(root, ring.one), (prime, ring.one)]).bound
        top, left = ring.twist(frame, low), exact(e - count * unit)
        return (top, left) if left >= 0 else (ring.times(top, ring.power(prime, -left)), 0)

    def multiplicity(self, a: RationalFunction, prime: Prime) -> Exponent:
        """The power of the prime in a nonzero element, with q given."""
        top, bottom = top_and_bottom(a)
        if (prime, 0) in bottom or len(top.terms) == 1:
            return -bottom.get((prime, 0), 0)
        enough = (2 * top.bound + 1) * Fraction(self.constants.q or 1) ** top.low
        return exact(enough - self._without(top, prime.poly, enough)[1])

    def factored(self, a: Poly) -> tuple[Poly, Denominator]:
        """A nonzero polynomial as one term times powers of primes."""
        if len(a.terms) == 1:
            return a, {}
        width, count, q = a.layout.width, len(a.layout.symbols), self.constants.q
        positions = divisibility.positions_of(a.terms, width)
        whole = self.ring.twist(a, -a.low) if q else a
        f, lowest = divisibility.without_monomial(divisibility.spread(whole.terms, positions, width))
        leading, found = f[max(f)], Denominator()
        for g, k in factoring.factors(f, self.constants):
            terms = divisibility.packed(g, positions, width)
            level = divisibility.positions_of(terms, width)[0] // count
            terms = {m >> level * count * width: c for m, c in terms.items()}
            poly = Poly(terms, a.layout, 0, max(divisibility.degrees(g)))
            if poly.bound >> (width - 1):  # taking a monomial out may double a digit
                return self.factored(self._wider(a))
            scale = self._standard_scale(poly)
            poly.terms = self.constants.cleaned({m: _plain(c * scale) for m, c in terms.items()})
            leading = _plain(leading * self.constants.raised(g[max(g)] * scale, -k))
            key = (Prime(poly, self.ring.to_term(poly)), 0 if q else level + a.low)
            found[key] = exact(found.get(key, 0) + k * Fraction(q or 1) ** a.low)
        monomial = self.constants.cleaned(divisibility.packed({lowest: leading}, positions, width))
        unit = Poly(monomial, a.layout, whole.low, a.bound)
        return (self.ring.twist(unit, a.low) if q else unit), found

    def _wider(self, a: Poly) -> Poly:
        result = Poly({}, a.layout._replace(width=2 * a.layout.width), a.low, a.bound)
        result.terms = self.ring.aligned(a, result)
        return result

    def _standard_scale(self, a: Poly) -> Coefficient:
        """What makes the first coefficient 1, or over the rationals positive and all of them coprime."""
        if self.constants.q and len(a.layout.symbols) == 1:
            first = a.terms[max(a.terms)]
        else:
            first = self.constants.coefficient(unscaled(self.ring.to_term(a).operands[0])[0])
        if self.constants.p:
            return self.constants.raised(first, -1)
        values = a.terms.values()
        scale = Fraction(lcm(*[c.denominator for c in values]), gcd(*[c.numerator for c in values]))
        return exact(scale if first > 0 else -scale)

    def inverse(self, a: RationalFunction) -> RationalFunction:
        if a is self.one:
            return a
        top, bottom = top_and_bottom(a)
        if not top.terms:
            raise self.constants.division_by_zero()
        unit, primes = self.factored(top)
        top = self.ring.times(self.ring.power(unit, -1), self._expanded(bottom))
        return Quotient(top, primes) if primes else top

    def power(self, a: RationalFunction, k: Exponent) -> RationalFunction:
        if k < 0:
            a, k = self.inverse(a), -k
        if isinstance(a, Poly) or not k:
            return self.ring.power(top_and_bottom(a)[0], k)
        return Quotient(self.ring.power(a.top, k), {key: exact(e * k) for key, e in a.bottom.items()})

    def to_term(self, a: RationalFunction) -> Term:
        return self.term_with(a, self.ring.to_term)

    def term_with(self, a: RationalFunction, numerator: Callable[[Poly], Term]) -> Term:
        """The term of an element, where the given function makes that of its numerator."""
        if isinstance(a, Poly):
            return numerator(a)
        below = [
            (self.ring.to_term(self.ring.twist(prime.poly, level)) if level else prime.term, e)
            for (prime, level), e in a.bottom.items()
        ]
        primes = [raised(term, -e) for term, e in sorted(below, key=lambda x: x[0].key)]
        for x in primes:
            x.tidy = True
        if len(a.top.terms) == 1:
            number, monomial = unscaled(self.ring.to_term(a.top))
            return scaled(number, [*monomial, *primes])
        # One fraction bar: the numerator's own denominators go below it too.
        unit = self._own_denominator(a.top)
        if unit is None:
            return scaled(1, [*primes, numerator(a.top)])
        top = numerator(self.ring.times(a.top, self.ring.power(unit, -1)))
        number, monomial = unscaled(self.ring.to_term(unit))
        return scaled(number, [*monomial, *primes, top])

    def _own_denominator(self, f: Poly) -> Poly | None:
        """The inverse of the least monomial that clears a Laurent polynomial of its denominators."""
        common = lcm(*[c.denominator for c in f.terms.values() if type(c) is Fraction])
        if self.constants.q and len(f.layout.symbols) == 1:
            key = min(0, min(f.terms))
        else:
            lowest: dict[int, int] = {}
            for m in f.terms:
                for position, e in unpacked(m, f.layout.width):
                    lowest[position] = min(e, lowest.get(position, 0))
            key = sum(e << position * f.layout.width for position, e in lowest.items())
        if not key and common == 1:
            return None
        return Poly({key: self.constants.coefficient(exact(Fraction(1, common)))}, f.layout, f.low, f.bound)


def _plain(c: Coefficient) -> Coefficient:
    return exact(c) if type(c) is Fraction else c
