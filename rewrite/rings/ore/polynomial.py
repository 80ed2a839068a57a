"""The ring K{tau} or K{sigma}, and its elements."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Generic

from rewrite.engine.terms import SIGMA, TAU, Term
from rewrite.rings.fields.field import E, Field, Table
from rewrite.rings.fields.polynomial_terms import polynomial_term


class OreRing(Generic[E]):
    """Polynomials in x with x*a = a^(direction)*x, so x is tau or sigma. Negative powers of x are allowed."""

    def __init__(self, field: Field[E], opposite: OreRing[E] | None = None) -> None:
        """K{tau}. Its `opposite` is K{sigma}, which is where the adjoints lie."""
        self.field = field
        self.direction = 1 if opposite is None else -1
        self.variable = TAU if opposite is None else SIGMA
        self.zero = OrePolynomial(self, {})
        self.one = OrePolynomial(self, {0: field.one})
        self.opposite: OreRing[E] = opposite or OreRing(field, self)

    @property
    def in_tau(self) -> OreRing[E]:
        return self if self.variable is TAU else self.opposite

    @cached_property
    def minus_one(self) -> E:
        return self.field.number(-1)

    def moved(self, a: E, n: int) -> E:
        """The b with x^n*a = b*x^n."""
        return self.field.twist(a, self.direction * n)

    def term(self, a: E, n: int = 0) -> OrePolynomial[E]:
        """a*x^n."""
        return self.zero if self.field.is_zero(a) else OrePolynomial(self, {n: a})

    def power(self, n: int) -> OrePolynomial[E]:
        """x^n."""
        return OrePolynomial(self, {n: self.field.one})

    def sum(self, polynomials: Iterable[OrePolynomial[E]]) -> OrePolynomial[E]:
        one = self.field.one
        return OrePolynomial(self, self.field.combination([(one, f.terms) for f in polynomials]))

    def dot(self, pairs: Sequence[tuple[OrePolynomial[E], OrePolynomial[E]]]) -> OrePolynomial[E]:
        """The sum of the products."""
        if not pairs:
            return self.zero
        if self.variable is TAU:
            return OrePolynomial(self, self.field.products([(f.terms, g.terms) for f, g in pairs]))
        tau = self.opposite
        return tau.dot([(f.over(tau), g.over(tau)) for f, g in pairs]).over(self)


class OrePolynomial(Generic[E]):
    """`terms` has the nonzero coefficient on the left of each power of the variable, and never changes."""

    __slots__ = ("ring", "terms")

    def __init__(self, ring: OreRing[E], terms: Table[E]) -> None:
        self.ring, self.terms = ring, terms

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OrePolynomial) and not self - other

    def __getitem__(self, n: int) -> E:
        return self.terms.get(n, self.ring.field.zero)

    @property
    def degree(self) -> int:
        """The highest power of the variable, or -1 for zero."""
        return max(self.terms, default=-1)

    @property
    def leading(self) -> E:
        return self.terms[self.degree]

    @property
    def is_scalar(self) -> bool:
        return all(n == 0 for n in self.terms)

    @property
    def has_negative_powers(self) -> bool:
        return any(n < 0 for n in self.terms)

    def __add__(self, other: OrePolynomial[E]) -> OrePolynomial[E]:
        if not self.terms or not other.terms:
            return self or other
        return self.ring.sum([self, other])

    def __sub__(self, other: OrePolynomial[E]) -> OrePolynomial[E]:
        if not other.terms:
            return self
        ring = self.ring
        parts = [(ring.field.one, self.terms), (ring.minus_one, other.terms)]
        return OrePolynomial(ring, ring.field.combination(parts))

    def __neg__(self) -> OrePolynomial[E]:
        return self.ring.zero - self

    def __mul__(self, other: OrePolynomial[E]) -> OrePolynomial[E]:
        if not isinstance(other, OrePolynomial):
            return NotImplemented
        return self.ring.dot([(self, other)]) if self.terms and other.terms else self.ring.zero

    def scaled(self, a: E) -> OrePolynomial[E]:
        """a*f."""
        if not self.terms:
            return self
        return OrePolynomial(self.ring, self.ring.field.combination([(a, self.terms)]))

    def coefficient(self, n: int) -> OrePolynomial[E]:
        """The coefficient of x^n, as a polynomial of degree 0."""
        return OrePolynomial(self.ring, {0: self.terms[n]}) if n in self.terms else self.ring.zero

    def part(self, n: int) -> OrePolynomial[E]:
        """The term in x^n."""
        return OrePolynomial(self.ring, {n: self.terms[n]}) if n in self.terms else self.ring.zero

    def without(self, n: int) -> OrePolynomial[E]:
        """The polynomial without its term of degree n."""
        return OrePolynomial(self.ring, {k: a for k, a in self.terms.items() if k != n})

    def twist(self, n: int) -> OrePolynomial[E]:
        """The n-th twist of every coefficient."""
        field = self.ring.field
        twisted = {k: [(field.one, field.twist(a, n))] for k, a in self.terms.items()}
        return OrePolynomial(self.ring, field.collected(twisted))

    def adjoint(self) -> OrePolynomial[E]:
        """a*x^k becomes x^-k*a, which lies in the opposite ring."""
        ring = self.ring
        ((table,),) = ring.field.adjoints([[self.over(ring.in_tau).terms]])
        return OrePolynomial(ring.in_tau, table).over(ring.opposite)

    def over(self, ring: OreRing[E]) -> OrePolynomial[E]:
        """The element of K{tau, sigma} with its degrees counted in its own ring or the opposite one."""
        if ring is self.ring:
            return self
        return OrePolynomial(ring, {-k: a for k, a in self.terms.items()}) if self.terms else ring.zero

    def __call__(self, x: E) -> E:
        return self.ring.field.dot([(a, self.ring.moved(x, k)) for k, a in self.terms.items()])

    def to_term(self, scalar: Callable[[E], Term] | None = None) -> Term:
        """`scalar` gives the term of a coefficient, by default as the field does."""
        return polynomial_term(self.over(self.ring.in_tau).terms, scalar or self.ring.field.to_term)
