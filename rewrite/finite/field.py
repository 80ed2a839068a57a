"""A finite K as a vector space over F_q."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Generic

from rewrite.engine.terms import Add, Num, Term, Word, joined, raised
from rewrite.errors import NotCovered
from rewrite.fields.constants import Coefficient
from rewrite.fields.field import E, Field
from rewrite.fields.rational.dense import Dense
from rewrite.ore.commutative import T
from rewrite.ore.matrix import OreMatrix


def is_finite(*matrices: OreMatrix[E]) -> bool:
    """Whether theta and every coefficient are constants, with q given."""
    field = matrices[0].ring.field
    if field.constants.q is None or "theta" not in field.constants.values:
        return False
    return all(type(field.to_term(a)) is Num for x in matrices for a in x.elements())


def require_finite(what: str, *matrices: OreMatrix[E]) -> None:
    if not is_finite(*matrices):
        raise NotCovered(f"{what} needs a finite K: give q, a value for theta, and values for all symbols")


class FiniteField(Generic[E]):
    """Without a modulus K is F_q. All numbers then lie in F_p, which stands for it in linear algebra."""

    def __init__(self, field: Field[E]) -> None:
        import flint

        self.field, self.constants = field, field.constants
        constants = self.constants
        self.large, self.p = constants.finite_field, constants.p
        self.e = constants.e if constants.modulus else 1
        self.degree = constants.degree // self.e  # over F_q
        self.powers = (
            [self.large.gen() ** n for n in range(self.degree)] if self.degree > 1 else [self.large(1)]
        )
        self.small = flint.fq_default_ctx(self.p, self.e) if self.e > 1 else None
        self._polynomials = flint.fq_default_poly_ctx(self.small) if self.small is not None else None

    def element(self, a: E) -> Coefficient:
        term = self.field.to_term(a)
        assert type(term) is Num
        return self.constants.coefficient(term.value) if self.constants.modulus else self.large(term.value)

    def adopted(self, x: Coefficient) -> E:
        return self.field.number(self.constants.as_number(x))

    def twist(self, x: Coefficient, n: int) -> Coefficient:
        return x.frobenius(n * self.e % self.constants.degree)

    def polynomial(self, coefficients: Iterable[Coefficient]) -> Dense:
        """An element of F_q[t]."""
        import flint

        listed = list(coefficients)
        return flint.nmod_poly(listed, self.p) if self._polynomials is None else self._polynomials(listed)

    @cached_property
    def _subfield(self) -> list[Coefficient]:
        """The images in K of the basis of `small` over F_p."""
        assert self.small is not None
        roots = self.constants.polynomials(list(map(int, self.small.modulus().coeffs()))).roots()
        root = min((x for x, _ in roots), key=lambda x: list(map(int, x.to_list())))
        return [root**n for n in range(self.e)]

    @cached_property
    def _to_coordinates(self) -> Dense:
        import flint

        return flint.nmod_mat(
            [list(map(int, (z * w).to_list())) for z in self.powers for w in self._subfield], self.p
        ).inv()

    def coordinates(self, x: Coefficient) -> list[Coefficient]:
        """Those over F_q, in the powers of the generator."""
        import flint

        digits = list(map(int, x.to_list()))
        if self.small is None:
            return digits
        digits = list(map(int, (flint.nmod_mat([digits], self.p) * self._to_coordinates).entries()))
        return [self.small(digits[n : n + self.e]) for n in range(0, len(digits), self.e)]

    def from_coordinates(self, coordinates: Sequence[Coefficient]) -> Coefficient:
        if self.small is None:
            return self.large(list(map(int, coordinates)))
        return sum(
            (self.embedded(c) * z for c, z in zip(coordinates, self.powers, strict=False)), self.large(0)
        )

    def embedded(self, c: Coefficient) -> Coefficient:
        """An element of F_q, in K."""
        if self.small is None:
            return self.large(int(c))
        return sum((int(n) * w for n, w in zip(c.to_list(), self._subfield, strict=True)), self.large(0))

    def term(self, coefficients: Iterable[Coefficient]) -> Term:
        """The polynomial in t with these elements of K, not in normal form."""
        numbers = [(n, self.constants.as_number(c)) for n, c in enumerate(coefficients) if not c.is_zero()]
        return joined(Add, [Word(Num(c), raised(T, n)) for n, c in numbers])
