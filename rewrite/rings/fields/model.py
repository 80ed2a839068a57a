"""A finite field with a value for each symbol, in which scalar terms can be worked out."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from math import prod

from rewrite.engine.terms import (
    THETA,
    Add,
    Mul,
    Num,
    Number,
    Pow,
    Residue,
    Sym,
    Term,
    Twist,
    Word,
    index,
    level,
)
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.field import Field
from rewrite.rings.fields.galois import Coefficient, GaloisField, digits_of, galois_field, seeded_modulus


@cache
def _first_root(field: GaloisField, coefficients: tuple[int, ...]) -> Coefficient:
    return field.roots(coefficients)[0]


class Model:
    """The field has q^`order` elements, and contains the constants. Unless q is given, it is p^e."""

    def __init__(self, constants: Constants, p: int, order: int, seed: object, e: int = 1) -> None:
        self.constants, self.p, self.e, self.order = constants, p, constants.e or e, order
        self.field = galois_field(p, seeded_modulus(p, self.e * order), self.e, tables=False)
        self.twist = self.field.twist
        self.chance = random.Random(str(seed))
        self.values: dict[Term, Coefficient] = {}
        self._known: dict[Term, Coefficient] = {}
        modulus = constants.modulus
        self.generator: Coefficient = _first_root(self.field, modulus.coefficients) if modulus else None

    def roots(self, coefficients: Iterable[Coefficient]) -> list[Coefficient]:
        listed = list(coefficients)
        return [self.element()] if all(c == 0 for c in listed) else self.field.roots(listed)

    def element(self, subfield: int | None = None) -> Coefficient:
        """A random element, of the subfield with q^`subfield` elements if that is given."""
        x = self.field.random_element(self.chance)
        return sum(self.twist(x, n) for n in range(0, self.order, subfield)) if subfield else x

    def number(self, value: Number) -> Coefficient:
        if isinstance(value, Residue):
            return sum((c * self.generator**n for n, c in enumerate(value.coefficients)), self.field.zero)
        return self.field.element(value.numerator) * self.power(self.field.element(value.denominator), -1)

    def power(self, x: Coefficient, k: int | Fraction) -> Coefficient:
        if x == 0:
            if k < 0:
                raise ZeroDivisionError
            return x if k else self.field.one
        size = self.p ** (self.e * self.order) - 1
        return x.inverse() if k == -1 else x ** (k.numerator * pow(k.denominator, -1, size) % size)

    def __call__(self, term: Term) -> Coefficient:
        """A symbol without a value gets a random one. So does a call."""
        if term not in self._known:
            self._known[term] = self._value(term)
        return self._known[term]

    def _value(self, term: Term) -> Coefficient:
        if type(term) is Num:
            return self.number(term.value)
        if type(term) is Sym and term.name in self.constants.values:
            return self.number(self.constants.values[term.name])
        if type(term) is Add:
            return sum(map(self, term.operands), self.field.zero)
        if isinstance(term, (Mul, Word)):
            return prod(map(self, term.operands), start=self.field.one)
        if type(term) is Pow:
            return self.power(self(term.operands[0]), index(term))
        if type(term) is Twist:
            return self.twist(self(term.operands[0]), level(term))
        if term == THETA and self.constants.theta is not THETA:
            return self(self.constants.theta)
        if term not in self.values:
            self.values[term] = self.element()
        return self.values[term]

    def __str__(self) -> str:
        return f"GF({self.p}^{self.e * self.order})"


class ModelField(Field[Coefficient]):
    """The field of a model, for polynomials and matrices over it."""

    def __init__(self, model: Model) -> None:
        self.model, self.constants = model, model.constants
        self.zero, self.one = model.field.zero, model.field.one

    def number(self, value: Number) -> Coefficient:
        return self.model.number(value)

    def symbol(self, name: Term) -> Coefficient:
        return self.model(name)

    def dot(self, pairs: Sequence[tuple[Coefficient, Coefficient]]) -> Coefficient:
        total = self.zero
        for a, b in pairs:
            total += b if a is self.one else a * b
        return total

    def times(self, a: Coefficient, b: Coefficient) -> Coefficient:
        return a * b

    def inverse(self, a: Coefficient) -> Coefficient:
        return self.model.power(a, -1)

    def twist(self, a: Coefficient, n: int) -> Coefficient:
        return self.model.twist(a, n) if n else a

    def is_zero(self, a: Coefficient) -> bool:
        return bool(a.is_zero())

    def to_term(self, a: Coefficient) -> Term:
        return Num(Residue("w", tuple(digits_of(a))))
