"""Finite fields. This is the one owner of FLINT's contexts, of the twist, and of the passage to F_q."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import Any

# An int or a Fraction, or else an element of FLINT's field. Test it with `== 0`: FLINT's zero is true.
Coefficient = Any
Dense = Any  # FLINT's polynomial in one variable
FlintMatrix = Any


def digits_of(x: Coefficient) -> list[int]:
    """The coordinates of an element over F_p."""
    return list(map(int, x.to_list()))


class GaloisField:
    """F_p[z]/(modulus), in which the twist is the power q = p^e. Get one from `galois_field`.

    If it does not contain F_q, it is F_p. That holds every number of F_q(theta) which can be written
    without a modulus, and stands for F_q in linear algebra.
    """

    def __init__(self, p: int, modulus: tuple[int, ...], e: int, tables: bool) -> None:
        import ctypes

        import flint

        self.p, self.modulus, self.degree = p, modulus, len(modulus) - 1
        self.e = e if self.degree % e == 0 else 1
        self.period = self.degree // self.e  # the degree over F_q
        # FLINT's own choice for degree 1 crashes the garbage collector.
        kind = {} if tables and self.degree > 1 else {"fq_type": "FQ_NMOD"}
        self.element = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(p)(list(modulus)), **kind)
        self.polynomial = flint.fq_default_poly_ctx(self.element)
        # A polynomial that outlives its context crashes the process. At exit the collector clears even
        # what a module holds, so the context gets a reference that it does not know of.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self.polynomial))
        self.zero, self.one = self.element(0), self.element(1)
        self.generator = self.element([0, 1])

    @property
    def has_tables(self) -> bool:
        """Whether FLINT multiplies by looking up logarithms."""
        return bool(self.element.fq_type.name == "FQ_ZECH")

    def twist(self, x: Coefficient, n: int) -> Coefficient:
        return x.frobenius(n * self.e % self.degree)

    def twists(self, listed: Iterable[Coefficient], n: int) -> list[Coefficient]:
        """The n-th twist of each."""
        steps = n * self.e % self.degree
        return [x.frobenius(steps) for x in listed]

    def random_element(self, chance: random.Random) -> Coefficient:
        return self.element([chance.randrange(self.p) for _ in range(self.degree)])

    def roots(self, coefficients: Iterable[Coefficient]) -> list[Coefficient]:
        """The roots of a nonzero polynomial, in a fixed order."""
        polynomial = self.polynomial(list(coefficients))
        assert not polynomial.is_zero()  # FLINT would abort
        return sorted((x for x, _ in polynomial.roots()), key=digits_of)

    @cached_property
    def basis(self) -> list[Coefficient]:
        """The powers of the generator that are a basis over F_p. The first `period` are one over F_q."""
        return [self.one, *[self.generator**n for n in range(1, self.degree)]]

    @cached_property
    def f_q(self) -> GaloisField:
        """The field that `coordinates` lie in, if q is not p."""
        return galois_field(self.p, conway_modulus(self.p, self.e), self.e)

    @cached_property
    def basis_of_f_q(self) -> list[Coefficient]:
        """The images here of the basis of F_q over F_p."""
        if self.e == 1:
            return [self.one]
        root = self.roots(self.f_q.modulus)[0]
        return [root**n for n in range(self.e)]

    @cached_property
    def _to_coordinates(self) -> FlintMatrix:
        import flint

        products = [z * w for z in self.basis[: self.period] for w in self.basis_of_f_q]
        return flint.nmod_mat(list(map(digits_of, products)), self.p).inv()

    def coordinates(self, x: Coefficient) -> list[Coefficient]:
        """The coordinates of x over F_q, in the powers of the generator. If q = p they are integers."""
        import flint

        digits = digits_of(x)
        if self.e == 1:
            return digits
        digits = list(map(int, (flint.nmod_mat([digits], self.p) * self._to_coordinates).entries()))
        return [self.f_q.element(digits[n : n + self.e]) for n in range(0, len(digits), self.e)]

    def from_coordinates(self, coordinates: Sequence[Coefficient]) -> Coefficient:
        if self.e == 1:
            return self.element(list(map(int, coordinates)))
        return sum((self.embedded(c) * z for c, z in zip(coordinates, self.basis, strict=False)), self.zero)

    def embedded(self, c: Coefficient) -> Coefficient:
        """An element of F_q, as one of this field."""
        if self.e == 1:
            return self.element(int(c))
        return sum((n * w for n, w in zip(digits_of(c), self.basis_of_f_q, strict=True)), self.zero)

    def over_f_q(self, coefficients: Iterable[Coefficient]) -> Dense:
        """An element of F_q[t], from coefficients such as `coordinates` gives."""
        import flint

        listed = list(coefficients)
        return flint.nmod_poly(listed, self.p) if self.e == 1 else self.f_q.polynomial(listed)


@cache  # a context is never freed, so each is made once
def galois_field(p: int, modulus: tuple[int, ...], e: int = 1, tables: bool = True) -> GaloisField:
    """The modulus is monic and irreducible. Without `tables`, a small field is quicker to make."""
    return GaloisField(p, modulus, e, tables)


@cache
def conway_modulus(p: int, degree: int) -> tuple[int, ...]:
    """Conway's polynomial where FLINT has it, as in SageMath, and else one of FLINT's choice."""
    import flint

    return tuple(map(int, flint.fq_default_ctx(p, degree, fq_type="FQ_NMOD").modulus().coeffs()))


@cache
def seeded_modulus(p: int, degree: int) -> tuple[int, ...]:
    """Our own search keeps a field, and so each counterexample, the same in every version of FLINT."""
    import flint

    chance = random.Random(f"{p} {degree}")
    while True:
        low = [chance.randrange(p) for _ in range(min(degree, 14))]
        listed = [*low, *[0] * (degree - len(low)), 1]
        if flint.nmod_poly(listed, p).factor()[1][0][0].degree() == degree:
            return tuple(listed)
