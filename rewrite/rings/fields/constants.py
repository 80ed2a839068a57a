"""The constants of K: the rationals, F_p, or F_p[z]/(modulus)."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import isqrt
from typing import NamedTuple, TypeVar

from rewrite import limits, pickles
from rewrite.engine.terms import THETA, Number, Residue, Term, exact, indices
from rewrite.errors import InputError, brief
from rewrite.rings.fields.galois import Coefficient, GaloisField, digits_of, galois_field
from rewrite.syntax.numerals import to_decimal

Monomial = TypeVar("Monomial")


class Parameters(NamedTuple):
    """What chooses K."""

    q: int | None = None
    modulus: Residue | None = None  # monic and irreducible
    theta: Number | Term | None = None  # a constant, or a normal term in the user's symbols

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)


def prime_power(q: int) -> tuple[int, int]:
    """The p and e with q = p^e."""
    p = None
    if 2 <= q < 1 << 32:
        p = next((d for d in range(2, isqrt(q) + 1) if q % d == 0), q)
    elif q >= 2:
        import flint

        limits.require("digits", q.bit_length() * 30, "q is too large")
        largest = next(e for e in range(q.bit_length(), 0, -1) if flint.fmpz(q).root(e) ** e == q)
        root = flint.fmpz(q).root(largest)
        if root.bit_length() > 62 and root.is_probable_prime():
            raise InputError(
                f"q = {brief(to_decimal(q))} is too large: the characteristic must be below 2^62"
            )
        p = int(root) if root.bit_length() <= 62 and root.is_prime() else None
    e = 1
    while p is not None and p**e < q:
        e += 1
    if p is None or p**e != q:
        raise InputError(f"q = {brief(to_decimal(q))} is not a power of a prime")
    return p, e


class Constants:
    """Arithmetic on the `Number`s of terms, and on the coefficients of polynomials."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.q, self.modulus = parameters.q, parameters.modulus
        self.p: int | None
        self.p, self.e = (None, 0) if self.q is None else prime_power(self.q)
        self.degree = len(self.modulus.coefficients) - 1 if self.modulus else 1
        self.period = self.degree // self.e if self.modulus else 1  # the least twist that fixes them all
        self.values: dict[str, Number] = {}
        if self.modulus:
            self.values[self.modulus.generator] = self.as_number(self.galois.generator)
        self.theta: Term = THETA  # as results have it, unless it is a constant
        if isinstance(parameters.theta, Term):
            self.theta = parameters.theta
        elif parameters.theta is not None:
            self.values["theta"] = parameters.theta

    @cached_property
    def galois(self) -> GaloisField:
        """The constants, with q given."""
        assert self.p is not None
        return galois_field(self.p, self.modulus.coefficients if self.modulus else (0, 1), self.e)

    def coefficient(self, value: Number) -> Coefficient:
        if isinstance(value, Residue):
            return self.galois.element(list(value.coefficients))
        return self.galois.element(self.number(value)) if self.modulus else self.number(value)

    def as_number(self, c: Coefficient) -> Number:
        if type(c) is int or type(c) is Fraction:
            return c % self.p if self.p else exact(c)
        listed = digits_of(c)
        while len(listed) > 1 and not listed[-1]:
            listed.pop()
        return (
            Residue(self.modulus.generator, tuple(listed)) if self.modulus and len(listed) > 1 else listed[0]
        )

    def cleaned(self, terms: dict[Monomial, Coefficient]) -> dict[Monomial, Coefficient]:
        """The terms whose coefficient is not zero, reduced modulo p."""
        if self.modulus:
            return {m: c for m, c in terms.items() if not c.is_zero()}
        if p := self.p:
            return {m: r for m, c in terms.items() if (r := c % p)}
        return terms if all(terms.values()) else {m: c for m, c in terms.items() if c}

    def raised(self, c: Coefficient, k: int | Fraction) -> Coefficient:
        """c^k, where the denominator of k is a power of p."""
        if c == 0:
            if k < 0:
                raise self.division_by_zero()
            return c if k else self.coefficient(1)
        if self.p is None:
            return indices.power(c, int(k))
        order = self.p**self.degree - 1
        n = k.numerator * pow(k.denominator, -1, order) % order
        if not self.modulus:
            return pow(c, n, self.p)
        return c.inverse() if k == -1 else c**n

    def twisted(self, c: Coefficient, n: int) -> Coefficient:
        return c if not self.modulus or c.is_one() else self.galois.twist(c, n)

    def division_by_zero(self) -> InputError:
        return InputError("division by zero" + (f" in characteristic {self.p}" if self.p else ""))

    def number(self, value: Number) -> Number:
        if self.p is None or isinstance(value, Residue):
            return value
        if type(value) is int:
            return value % self.p
        return self.times(value.numerator, self.power(value.denominator % self.p, -1))

    def plus(self, a: Number, b: Number) -> Number:
        if isinstance(a, Residue) or isinstance(b, Residue):
            return self.as_number(self.coefficient(a) + self.coefficient(b))
        return self.bounded(a + b)

    def times(self, a: Number, b: Number) -> Number:
        if isinstance(a, Residue) or isinstance(b, Residue):
            return self.as_number(self.coefficient(a) * self.coefficient(b))
        return self.bounded(a * b)

    def bounded(self, value: Coefficient) -> Coefficient:
        if self.p:
            return value % self.p if type(value) is int else value
        if type(value) is not int or value.bit_length() > 64:
            limits.require_bits(indices.size(value))
        return exact(value)

    def power(self, a: Number, k: int | Fraction) -> Number:
        return self.as_number(self.raised(self.coefficient(a), k))

    def frobenius(self, a: Number, n: int) -> Number:
        return self.as_number(self.twisted(self.coefficient(a), n)) if isinstance(a, Residue) else a
