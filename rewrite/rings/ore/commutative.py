"""K[t], where t commutes with K and no twist moves it, and determinants over any commutative ring."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import TYPE_CHECKING, Protocol, TypeVar

from rewrite.engine.terms import Add, Sym, Term, Word, joined, raised
from rewrite.rings.fields.field import E, Field
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing

if TYPE_CHECKING:
    from typing_extensions import Self

T = Sym("t")


class PolynomialRing(OreRing[E]):
    """The Ore ring whose variable twists nothing, so that rows, matrices and plans serve for it too."""

    def __init__(self, field: Field[E]) -> None:
        super().__init__(field, self)
        self.direction = 0

    @property
    def in_tau(self) -> OreRing[E]:
        return self

    def moved(self, a: E, n: int) -> E:
        return a

    def dot(self, pairs: Sequence[tuple[OrePolynomial[E], OrePolynomial[E]]]) -> OrePolynomial[E]:
        parts = [(a, {m + n: b for n, b in g.terms.items()}) for f, g in pairs for m, a in f.terms.items()]
        return OrePolynomial(self, self.field.combination(parts))

    def shifted(self, f: OrePolynomial[E], a: E) -> OrePolynomial[E]:
        """f(t + a)."""
        field, p, powers = self.field, self.field.constants.p, [self.field.one]
        for _ in range(f.degree):
            powers.append(field.times(powers[-1], a))
        pairs: dict[int, list[tuple[E, E]]] = {}
        multiples: dict[tuple[int, int], E] = {}  # of the powers, by the binomial coefficients
        for n, c in f.terms.items():
            for k in range(n + 1):
                if binomial := comb(n, k) % p if p else comb(n, k):
                    if (binomial, n - k) not in multiples:
                        multiples[binomial, n - k] = field.times(field.number(binomial), powers[n - k])
                    pairs.setdefault(k, []).append((c, multiples[binomial, n - k]))
        return OrePolynomial(self, field.collected(pairs))

    def in_symbol(self, f: OrePolynomial[E]) -> Term:
        """f as an element of K(t), not in normal form."""
        return joined(Add, [Word(self.field.to_term(a), raised(T, n)) for n, a in f.terms.items()])


class Commutative(Protocol):
    def __add__(self, other: Self, /) -> Self: ...

    def __mul__(self, other: Self, /) -> Self: ...

    def __neg__(self) -> Self: ...


R = TypeVar("R", bound=Commutative)


def characteristic(rows: Sequence[Sequence[R]], zero: R, one: R) -> list[R]:
    """The coefficients of det(X - matrix), from X^0 up. Berkowitz's algorithm needs no division."""

    def dot(a: Sequence[R], b: Sequence[R]) -> R:
        total = zero
        for x, y in zip(a, b, strict=False):
            total = total + x * y
        return total

    found = [one]  # that of the upper left corner, from the highest power down
    for size, row in enumerate(rows):
        column, series = [above[size] for above in rows[:size]], [one, -row[size]]
        for step in range(size):
            series.append(-dot(row, column))
            if step < size - 1:
                column = [dot(above, column) for above in rows[:size]]
        found = [dot(found, series[n::-1]) for n in range(size + 2)]
    return found[::-1]


def determinant(rows: Sequence[Sequence[R]], zero: R, one: R) -> R:
    constant = characteristic(rows, zero, one)[0]
    return -constant if len(rows) % 2 else constant
