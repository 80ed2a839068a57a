"""Polynomials in theta: FLINT's dense ones while they are short or full, and else sparse ones."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import cast

from rewrite.engine.terms import Add, Number, Term, raised
from rewrite.engine.terms.monomials import marked_tidy, scaled
from rewrite.rings.fields.galois import Dense
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.packed import PackedRing, Poly

Top = Dense | Poly
SHORT = 3_000  # a degree up to which the dense form is always the quicker
_LONGEST = 2_000_000  # the degree of a dense polynomial
_FULL = 9  # a twist that spreads the terms no further than this leaves a polynomial worth keeping dense


class Tops:
    def __init__(self, ring: PackedRing) -> None:
        self.ring, self.constants, self.q = ring, ring.constants, ring.q or 0
        self.layout = ring.layout([self.constants.theta])
        self.one: Dense = dense.from_sparse({0: self.constants.coefficient(1)}, self.constants)
        self._monomial = lru_cache(maxsize=4096)(self._new_monomial)

    def _new_monomial(self, n: int, c: Number) -> Term:
        return scaled(c, [raised(self.constants.theta, n)] if n else [])

    def to_term(self, f: Poly) -> Term:
        """The term of a polynomial that `sparse` gave. Many such polynomials share their monomials."""
        number = self.constants.as_number
        return marked_tidy(
            Add(*[self._monomial(n, number(f.terms[n])) for n in sorted(f.terms, reverse=True)])
        )

    def degree(self, f: Top) -> int:
        return max(f.terms, default=0) * self.q**f.low if isinstance(f, Poly) else f.degree()

    def is_zero(self, f: Top) -> bool:
        return not f.terms if isinstance(f, Poly) else f.is_zero()

    def sparse(self, f: Top) -> Poly:
        if isinstance(f, Poly):
            return f
        return Poly(dense.to_sparse(f, self.constants), self.layout, 0, max(f.degree(), 0))

    def dense(self, f: Top) -> Dense:
        if not isinstance(f, Poly):
            return f
        stride = self.q**f.low if f.bound else 1
        return dense.from_sparse({n * stride: c for n, c in f.terms.items()}, self.constants)

    def fitting(self, f: Poly) -> Top:
        return self.dense(f) if self.degree(f) <= max(SHORT, 8 * len(f.terms)) else f

    def for_cancelling(self, f: Top) -> Top:
        """FLINT's gcds are so much the quicker that they pay for many gaps."""
        is_full = isinstance(f, Poly) and self.degree(f) <= min(200 * len(f.terms), _LONGEST)
        return self.dense(f) if is_full else f

    def twist(self, f: Top, n: int) -> Top:
        """The n-th twist of a numerator, for n > 0."""
        if not isinstance(f, Poly) and f.degree() <= 0:  # FLINT's exponents must fit 64 bits, even here
            return self.dense(self.ring.twist(self.sparse(f), n)) if self.constants.modulus else f
        if not isinstance(f, Poly) and n < 64:
            stride = self.q**n
            degree = f.degree() * stride
            if stride <= _FULL and degree <= _LONGEST:
                return f**stride
            if degree <= SHORT:  # over F_p, FLINT's power is quicker than moving the coefficients
                return self.dense(self.ring.twist(self.sparse(f), n)) if self.constants.modulus else f**stride
        return self.ring.twist(self.sparse(f), n)

    def power(self, f: Dense, k: int) -> Top:
        return f**k if max(f.degree(), 1) * k <= SHORT else self.ring.power(self.sparse(f), k)

    def dot(self, pairs: Sequence[tuple[Top, Top]]) -> Top:
        """The sum of the products. It is dense unless a sparse factor is far longer than the dense ones."""
        spread = [f for pair in pairs for f in pair if isinstance(f, Poly)]
        if spread:
            longest = max([f.degree() for pair in pairs for f in pair if not isinstance(f, Poly)], default=0)
            if max(map(self.degree, spread)) > min(max(SHORT, 4 * longest), _LONGEST):
                return self.ring.dot([(self.sparse(f), self.sparse(g)) for f, g in pairs])
            pairs = [(self.dense(f), self.dense(g)) for f, g in pairs]
        total: Dense = None
        for f, g in cast("Sequence[tuple[Dense, Dense]]", pairs):
            product = g if f is self.one else f * g
            total = product if total is None else total + product
        return self.sparse(total) if self.degree(total) > _LONGEST else total
