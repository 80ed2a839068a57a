"""The compiled field with q given, which has a quicker form for the elements of F_q(theta).

There an element is a polynomial over a product of powers of *bases*, which are the polynomials that were
divided by. They are not factored, and need not be coprime. Only `to_term` brings it to lowest terms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import cast
from weakref import WeakValueDictionary

from rewrite import limits
from rewrite.engine.terms import Number, Term
from rewrite.rings.fields.assumptions import Deferred
from rewrite.rings.fields.field import Field, Reader
from rewrite.rings.fields.galois import Dense
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import (
    Denominator,
    Prime,
    Quotient,
    RationalFunction,
    top_and_bottom,
)
from rewrite.rings.fields.rational.packed import Poly
from rewrite.rings.fields.univariate.tops import SHORT, Top, Tops

_BRIEF = 40  # the degree of all that was divided by, up to which its primes are found at once


class Base:
    """A monic polynomial. It is `nested` if it was the numerator of a fraction, and so invites cancelling."""

    __slots__ = ("__weakref__", "factors", "is_nested", "polynomial", "powers")

    def __init__(self, polynomial: Dense, is_nested: bool) -> None:
        self.polynomial, self.is_nested = polynomial, is_nested
        self.powers: dict[int, Top] = {1: polynomial}
        self.factors: RationalFunction | None = None  # its inverse, in the factored form


Below = dict[Base, int]  # a negative exponent puts a base above the fraction bar


class Unfactored:
    __slots__ = ("below", "factored", "top")

    def __init__(self, top: Top, below: Below) -> None:
        self.top, self.below = top, below
        self.factored: RationalFunction | None = None


Element = Unfactored | RationalFunction


class UnivariateField(Field[Element]):
    def __init__(self, rational: FunctionField) -> None:
        self.rational, self.constants = rational, rational.constants
        self.zero, self.one = rational.zero, rational.one
        self._bases: WeakValueDictionary[tuple[object, ...], Base] = WeakValueDictionary()

    @cached_property
    def tops(self) -> Tops:
        return Tops(self.rational.ring)

    @cached_property
    def _unit(self) -> Unfactored:
        return Unfactored(self.tops.one, {})

    def _base(self, monic: Dense, is_nested: bool) -> Base:
        """A polynomial as a base. Equal ones are mostly one object, so that they are seen to be equal."""
        key = (monic.degree(), *map(str, monic.truncate(12).coeffs()))
        base = self._bases.get(key)
        if base is None or base.polynomial != monic:
            base = self._bases[key] = Base(monic, is_nested)
        return base

    def _power(self, base: Base, k: int) -> Top:
        if k not in base.powers:
            if len(base.powers) > 200:
                base.powers = {1: base.polynomial}
            return base.powers.setdefault(k, self.tops.power(base.polynomial, k))
        return base.powers[k]

    def unfactored(self, a: Element) -> Unfactored | None:
        """An element in the quick form, or None if it has other symbols than theta, or q-th roots."""
        if isinstance(a, Unfactored):
            return a
        if a is self.one:
            return self._unit
        if isinstance(a, Poly) and not a.bound:
            return Unfactored(self.tops.one * a.terms.get(0, 0), {})
        tops, (top, bottom) = self.tops, top_and_bottom(a)
        primes = {prime.poly: e for (prime, _), e in bottom.items()}
        if any(f.bound and (f.layout.symbols != tops.layout.symbols or f.low < 0) for f in (top, *primes)):
            return None
        if any(e.denominator != 1 or tops.degree(f) > 2 * SHORT for f, e in primes.items()):
            return None
        below = {self._base(tops.dense(f), False): int(e) for f, e in primes.items()}
        lowest = min(top.terms, default=0)
        if lowest < 0:  # negative powers of theta go below the bar too
            theta = self._base(tops.one.left_shift(1), False)
            below[theta] = -lowest * tops.q**top.low
            shift = Poly({-lowest: self.rational.one.terms[0]}, top.layout, top.low, top.bound)
            top = self.rational.ring.times(top, shift)
        result = Unfactored(tops.fitting(top), below)
        result.factored = a
        return result

    def factored(self, a: Element) -> RationalFunction:
        if not isinstance(a, Unfactored):
            return a
        if a.factored is None:
            rational = self.rational
            top = self.tops.for_cancelling(a.top) if a.below else a.top
            lowest = self._expanded(self._cancelled(Unfactored(top, a.below)))
            inverse: RationalFunction = rational.one
            for base, e in lowest.below.items():
                inverse = _product(inverse, rational.power(self._factors(base), e), rational)
            top = self.tops.sparse(lowest.top)
            if isinstance(lowest.top, Poly):  # a sparse numerator is not cancelled yet
                a.factored = rational.times(top, inverse) if top.terms else rational.zero
            else:
                a.factored = _product(top, inverse, rational)
        return a.factored

    def _factors(self, base: Base) -> RationalFunction:
        if base.factors is None:
            top, bottom = self.rational.one, Denominator()
            for f, k in dense.factors(base.polynomial, self.constants):
                poly = self.tops.sparse(f)
                if len(poly.terms) == 1:
                    top = self.rational.ring.power(poly, -k)
                else:
                    bottom[Prime(poly, self.tops.to_term(poly)), 0] = k
            base.factors = Quotient(top, bottom) if bottom else top
        return base.factors

    def _expanded(self, a: Unfactored) -> Unfactored:
        """An element with the bases of negative exponent multiplied into its numerator."""
        top = a.top
        for base, e in a.below.items():
            if e < 0:
                top = self.tops.dot([(top, self._power(base, -e))])
        if top is a.top:
            return a
        return self._cancelled(Unfactored(top, {base: e for base, e in a.below.items() if e > 0}))

    def _cancelled(self, a: Unfactored) -> Unfactored:
        """An element with no factor common to its numerator, if that is dense, and a base below it."""
        if isinstance(a.top, Poly) or a.top.is_zero():
            return a
        top, below, waiting = a.top, Below(), list(a.below.items())
        while waiting:
            base, e = waiting.pop()
            common = top.gcd(base.polynomial) if e > 0 else self.tops.one
            if common.degree() == 0:
                below[base] = below.get(base, 0) + e
            elif common.degree() < base.polynomial.degree():
                waiting += [(self._base(f, base.is_nested), e) for f in (base.polynomial // common, common)]
            else:
                top, e = _divided(top, common, e)
                waiting.append((base, e))
        return Unfactored(top, {base: e for base, e in below.items() if e})

    def number(self, value: Number) -> Element:
        return self.rational.number(value)

    def symbol(self, name: Term) -> Element:
        return self.element(name)

    def _all_unfactored(
        self, pairs: Sequence[tuple[Element, Element]]
    ) -> list[tuple[Unfactored, Unfactored]] | None:
        """Some pairs in the quick form, or None if no element is in that form, or if one cannot be."""
        kinds = set(map(type, chain.from_iterable(pairs)))
        if Unfactored not in kinds:
            return None
        if len(kinds) == 1:
            return cast("list[tuple[Unfactored, Unfactored]]", pairs)
        found = []
        for a, b in pairs:
            x, y = self.unfactored(a), self.unfactored(b)
            if x is None or y is None:
                return None
            found.append((x, y))
        return found

    def dot(self, pairs: Sequence[tuple[Element, Element]]) -> Element:
        """Products with one denominator are added first, and then all are put over a common one."""
        unfactored, tops = self._all_unfactored(pairs), self.tops
        if unfactored is None:
            return self.rational.dot([(self.factored(a), self.factored(b)) for a, b in pairs])
        groups: list[tuple[Below, list[tuple[Top, Top]]]] = []
        for a, b in unfactored:
            below = _merged(a.below, b.below)
            for known, products in groups:
                if known == below:
                    products.append((a.top, b.top))
                    break
            else:
                groups.append((below, [(a.top, b.top)]))
        sums = [(below, top) for below, products in groups if not tops.is_zero(top := tops.dot(products))]
        if not sums:
            return self.zero
        common, top = sums[0] if len(sums) == 1 else self._over_one_denominator(sums)
        if tops.is_zero(top):
            return self.zero
        result = Unfactored(top, common)
        return self._cancelled(result) if any(base.is_nested for base in common) else result

    def _over_one_denominator(self, sums: list[tuple[Below, Top]]) -> tuple[Below, Top]:
        bases = {base: None for below, _ in sums for base in below}
        common = {base: max([below.get(base, 0) for below, _ in sums]) for base in bases}
        pairs = []
        for below, top in sums:
            lacking = [self._power(base, k) for base, e in common.items() if (k := e - below.get(base, 0))]
            while len(lacking) > 1:
                lacking.append(self.tops.dot([(lacking.pop(), lacking.pop())]))
            pairs.append((lacking[0] if lacking else self.tops.one, top))
        return {base: e for base, e in common.items() if e}, self.tops.dot(pairs)

    def inverse(self, a: Element) -> Element:
        if not isinstance(a, Unfactored):
            return self.rational.inverse(a)
        x, default_limit = a, limits.Limits().factoring
        if self.tops.degree(x.top) <= 4 * default_limit:
            x = self._cancelled(Unfactored(self.tops.dense(x.top), x.below))
        # What could not be factored later must be refused now.
        if self.tops.degree(x.top) > min(limits.current().factoring, default_limit):
            inverse = self.rational.inverse(self.factored(a))
            return self.unfactored(inverse) or inverse
        top = self.tops.dense(x.top)
        scale, below = top.leading_coefficient() ** -1, {base: -e for base, e in x.below.items()}
        if top.degree() > 0:
            below = _merged(below, {self._base(top * scale, bool(x.below)): 1})
        return Unfactored(self.tops.one * scale, below)

    def twist(self, a: Element, n: int) -> Element:
        if not isinstance(a, Unfactored) or n < 0:
            return self.rational.twist(self.factored(a), n)
        if not n:
            return a
        limits.require("twist", n, "a twist by {}")
        limits.require_bits(n * (self.tops.q.bit_length() - 1))
        below = {base: e * self.tops.q**n for base, e in a.below.items()}
        return Unfactored(self.tops.twist(a.top, n), below)

    def is_zero(self, a: Element) -> bool:
        return isinstance(a, Poly) and not a.terms

    def to_term(self, a: Element) -> Term:
        return self.rational.to_term(self.factored(a))

    def for_text(self) -> Callable[[Element], Term]:
        to_term = self.rational.for_text()
        return lambda a: to_term(self.factored(a))

    def size(self, a: Element) -> int:
        if not isinstance(a, Unfactored):
            return self.rational.size(a)
        return self.rational.size(a.top) if isinstance(a.top, Poly) else a.top.degree() // 16 + 1

    def conditions(self, elements: Iterable[Element]) -> list[Term]:
        return self.rational.conditions(
            [self.factored(a) for a in elements if not isinstance(a, Unfactored) or a.below]
        )

    def deferred_conditions(self, elements: Sequence[Element]) -> list[Term]:
        bases = {base for a in elements if isinstance(a, Unfactored) for base in a.below}
        if sum(base.polynomial.degree() for base in bases) <= _BRIEF:
            return self.conditions(elements)
        in_theta = [a for a in elements if isinstance(a, Unfactored)]
        others = self.conditions(a for a in elements if not isinstance(a, Unfactored))
        return [*others, Deferred(lambda: self.conditions(in_theta))]

    def reader(self, terms: Sequence[Term]) -> Reader[Element]:
        return _UnivariateReader(self, terms)


def _merged(a: Below, b: Below) -> Below:
    if not a or not b:
        return a or b
    return {base: e for base in a | b if (e := a.get(base, 0) + b.get(base, 0))}


def _divided(top: Dense, divisor: Dense, most: int) -> tuple[Dense, int]:
    """Divide by a power that is doubled while that goes, and give the exponent that is left."""
    k = 1
    while k <= most:
        quotient, remainder = divmod(top, divisor)
        if not remainder.is_zero():
            break
        top, most, divisor, k = quotient, most - k, divisor * divisor, 2 * k
    return top, most


def _product(a: RationalFunction, b: RationalFunction, rational: FunctionField) -> RationalFunction:
    """The product of two elements between which nothing cancels."""
    (f, first), (g, second) = top_and_bottom(a), top_and_bottom(b)
    bottom: Denominator = first | {key: e + first.get(key, 0) for key, e in second.items()}
    top = rational.ring.times(f, g)
    return Quotient(top, bottom) if bottom else top


class _UnivariateReader(Reader[Element]):
    """Terms take the quicker form only if none of them has another symbol."""

    field: UnivariateField

    def __init__(self, field: UnivariateField, terms: Sequence[Term]) -> None:
        self.field, self.packed = field, field.rational.reader(terms)
        self.is_in_theta = self.packed.layout.symbols == (field.constants.theta,)

    def element(self, term: Term) -> Element:
        a = self.packed.element(term)
        if not self.is_in_theta or a is self.field.one or self.field.is_zero(a):
            return a
        return self.field.unfactored(a) or a
