"""The valuations of F_q(theta)."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from rewrite.engine.terms import CALL, THETA, Sym, Term
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, brief
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import RationalFunction, top_and_bottom
from rewrite.rings.fields.rational.packed import Poly
from rewrite.syntax.write.printer import Text


class Places:
    """The valuations of F_q(theta), for a given q. Each takes the term of a nonzero element."""

    def __init__(self, field: FunctionField) -> None:
        assert field.constants.q is not None
        self.field, self.q = field, field.constants.q

    def _function(self, term: Term) -> RationalFunction:
        values, theta = self.field.constants.values, self.field.constants.theta
        if "theta" in values:
            raise InputError("theta is a constant here, so the field has no places")
        if term.mask & CALL or not term.is_scalar or symbols(term) - {THETA, theta, *map(Sym, values)}:
            raise InputError(f"{brief(Text(self.q)(term))} does not lie in F_q(theta)", term.place)
        return self.field.reader([term, THETA]).element(term)

    def _degree(self, f: Poly) -> Fraction:
        return max(f.terms) * Fraction(self.q) ** f.low

    def _order(self, f: Poly) -> Fraction:
        return min(f.terms) * Fraction(self.q) ** f.low

    def at_infinity(self, term: Term) -> Fraction:
        top, bottom = top_and_bottom(self._function(term))
        below = sum(e * self._degree(prime.poly) for (prime, _), e in bottom.items())
        return below - self._degree(top)

    def at(self, place: Term) -> Callable[[Term], Fraction]:
        """The valuation at an irreducible polynomial."""
        f = self._function(place)
        if isinstance(f, Poly) and f.terms:
            unit, primes = self.field.factored(f)
            if not primes and self._order(unit) == 1:
                return lambda term: self._order(top_and_bottom(self._function(term))[0])
            if list(primes.values()) == [1] and self._order(unit) == 0:
                ((prime, _),) = primes
                return lambda term: Fraction(self.field.multiplicity(self._function(term), prime))
        raise InputError("a place is an irreducible polynomial in theta, or infinity", place.place)
