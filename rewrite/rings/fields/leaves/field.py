"""The arithmetic of packed leaves: FLINT's fractions where they serve, and else the compiled field's.

A central name is a symbol that no twist moves.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, reduce

from rewrite.engine.terms import CENTRAL, Add, Mul, Num, Pow, Term, Twist, as_power, summands, walking
from rewrite.engine.terms.monomials import unscaled
from rewrite.rings.fields.leaves import converting
from rewrite.rings.fields.leaves.flint_fractions import FlintFraction, FlintFractions, TooSparse
from rewrite.rings.fields.quotient import FieldWithRelations
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import Quotient, RationalFunction, top_and_bottom
from rewrite.rings.fields.rational.packed import Poly, Terms, unpacked

Coefficient = FlintFraction | RationalFunction
_FEW_SYMBOLS = 16


class LeftToRules(Exception):
    """The compiled arithmetic might write the result otherwise than the rules do."""


class LeafField:
    """`relations` reduces each result, where the user's rules give the related symbols one normal form."""

    def __init__(self, rational: FunctionField, relations: FieldWithRelations | None) -> None:
        self.rational, self.relations, constants = rational, relations, rational.constants
        self.related = relations.system.symbols if relations else set()
        self._met: set[Term] = set()
        self.flint: FlintFractions | None = None
        if constants.p and constants.q and not constants.modulus:
            self.flint = FlintFractions(constants.p, constants.q)

    def read(self, normal: Term, symbols: set[Term]) -> Coefficient:
        """The value of a normal scalar in these symbols."""
        if self.flint is not None and self.related.isdisjoint(symbols):
            with suppress(TooSparse):
                return self._read_by_flint(normal, tuple(sorted(symbols)), self.flint)
        # Elements in the same symbols are quickest to combine.
        if len(self._met | symbols) > _FEW_SYMBOLS:
            self._met = set()
        self._met |= symbols
        return self.rational.reader([normal, *self._met]).element(normal)

    def _read_by_flint(self, normal: Term, symbols: tuple[Term, ...], flint: FlintFractions) -> FlintFraction:
        terms = _exponents(normal, symbols)
        if terms is not None:
            return flint.polynomial(symbols, terms)
        if type(normal) is Pow:
            base, k = as_power(normal)
            if not isinstance(k, int):
                raise TooSparse
            return flint.power(self._read_by_flint(base, symbols, flint), k)
        parts = [self._read_by_flint(x, symbols, flint) for x in normal.operands]
        return flint.sum(parts) if type(normal) is Add else flint.product(parts)

    def factored(self, a: Coefficient) -> RationalFunction:
        """An element as the compiled field has it, with its denominator factored."""
        if not isinstance(a, FlintFraction):
            return a
        assert self.flint is not None
        return converting.factored(a, self.flint.divisors, self.rational)

    @cached_property
    def for_text(self) -> Callable[[RationalFunction], Term]:
        """One printer for all leaves, since their monomials have many parts in common."""
        return self.rational.for_text()

    def _all_by_flint(self, elements: Sequence[Coefficient]) -> list[FlintFraction] | None:
        found = [a for a in elements if isinstance(a, FlintFraction)]
        return found if len(found) == len(elements) else None

    def _reduced(self, a: RationalFunction) -> RationalFunction:
        if self.relations is None:
            return a
        a = self.relations.reduced(a)
        if not self.relations.has_normal_forms([a]):
            raise LeftToRules
        return a

    def _require_unrelated(self, a: RationalFunction) -> None:
        """The rules have their own ways with the inverse and the root of a related element."""
        if self.related and not self.related.isdisjoint(walking.symbols(self.rational.to_term(a))):
            raise LeftToRules

    def sum(self, elements: Sequence[Coefficient]) -> Coefficient:
        if self.flint is not None and (quick := self._all_by_flint(elements)):
            with suppress(TooSparse):
                return self.flint.sum(quick)
        return self._reduced(self.rational.dot([(self.rational.one, self.factored(a)) for a in elements]))

    def product(self, elements: Sequence[Coefficient]) -> Coefficient:
        if self.flint is not None and (quick := self._all_by_flint(elements)):
            with suppress(TooSparse):
                return self.flint.product(quick)
        return reduce(self._times, sorted(map(self.factored, elements), key=self.rational.size))

    def _times(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        return self._reduced(self.rational.times(a, b))

    def power(self, a: Coefficient, k: int) -> Coefficient:
        """a^k, for a != 0 and k != 0."""
        if self.flint is not None and isinstance(a, FlintFraction):
            with suppress(TooSparse):
                return self.flint.power(a, k)
        base = self.factored(a)
        if k < 0:
            self._require_unrelated(base)
        elif self.relations is not None:
            return self._reduced(self.relations.power(base, k))
        return self.rational.power(base, k)

    def twist(self, a: Coefficient, n: int) -> Coefficient:
        if n > 0 and self.flint is not None and isinstance(a, FlintFraction):
            with suppress(TooSparse):
                return self.flint.twist(a, n)
        x = self.factored(a)
        if n < 0:
            self._require_unrelated(x)
        top, bottom = top_and_bottom(x)
        if any(prime.term.mask & CENTRAL for prime, _ in bottom):
            raise LeftToRules  # the twist of such a prime is no power or shift of it
        twisted = self.rational.twist(x, n)
        if any(name.mask & CENTRAL for name in top.layout.symbols):
            moved = self._twist_of_coefficients(top, n)
            twisted = Quotient(moved, top_and_bottom(twisted)[1]) if bottom else moved
        return self._reduced(twisted)

    def _twist_of_coefficients(self, f: Poly, n: int) -> Poly:
        """The sum of the t^k*c_k^(n), for the sum f of the t^k*c_k."""
        ring, (symbols, width) = self.rational.ring, f.layout
        is_central = [bool(name.mask & CENTRAL) for name in symbols]
        coefficients: dict[int, Terms] = {}
        for m, c in f.terms.items():
            fixed = sum([e << i * width for i, e in unpacked(m, width) if is_central[i % len(symbols)]])
            coefficients.setdefault(fixed, {})[m - fixed] = c
        pairs = []
        for fixed, terms in coefficients.items():
            power = Poly({fixed: ring.one.terms[0]}, f.layout, f.low, f.bound)
            pairs.append((power, ring.twist(Poly(terms, f.layout, f.low, f.bound), n)))
        return ring.dot(pairs)


def _exponents(normal: Term, symbols: tuple[Term, ...]) -> dict[tuple[int, ...], int] | None:
    """The coefficient of each monomial of a polynomial, or None if there is a quotient or a root."""
    if type(normal) not in (Add, Mul, Pow, Num) and normal not in symbols:
        raise TooSparse
    position_of = {x: i for i, x in enumerate(symbols)}
    terms = {}
    for number, monomial in map(unscaled, summands(normal)):
        exponents = [0] * len(symbols)
        for base, k in map(as_power, monomial):
            if type(base) in (Add, Twist) or k < 0 or not isinstance(k, int):
                return None
            exponents[position_of[base]] = k
        assert isinstance(number, int)
        terms[tuple(exponents)] = number
    return terms
