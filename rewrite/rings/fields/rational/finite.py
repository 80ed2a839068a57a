"""Quicker ways where every coefficient lies in F_p[z]/(modulus), through FLINT's polynomials and integers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.field import Additive, Table
from rewrite.rings.fields.galois import Coefficient, Dense
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.fractions import RationalFunction
from rewrite.rings.fields.rational.packed import Poly

if TYPE_CHECKING:
    from flint import fmpz

    from rewrite.rings.fields.rational.kronecker import Packing

_SHORT = 4  # terms of a factor, up to which the general product is as quick
_GAPS = 8  # the most degrees for each term in a factor that counts as dense
_PACKED_DEGREE = 16  # the degree of the modules from which packing repays its tables


def is_constant(a: RationalFunction) -> bool:
    return type(a) is Poly and len(a.terms) == 1 and 0 in a.terms


def all_constant(elements: Iterable[RationalFunction], constants: Constants) -> bool:
    return constants.modulus is not None and all(map(is_constant, elements))


def _value(a: RationalFunction) -> Coefficient:
    assert type(a) is Poly
    return a.terms[0]


def product(
    f: Table[RationalFunction], g: Table[RationalFunction], constants: Constants
) -> Table[RationalFunction] | None:
    """f*g, if both are long and dense, with constant coefficients."""
    for h in (f, g):
        if len(h) <= _SHORT or max(h) - min(h) >= _GAPS * len(h) or not all_constant(h.values(), constants):
            return None
    left = {n: _value(a) for n, a in f.items()}
    right = {n: _value(a) for n, a in g.items()}
    return {n: Poly({0: c}) for n, c in dense.twisted_product(left, right, constants).items()}


class DenseTwistsOfC(Additive[RationalFunction]):
    """The sum of the a_n*c^(n), as FLINT's polynomial with the a_n, which scales and adds in one call."""

    __slots__ = ("constants", "direction", "polynomial")

    def __init__(self, constants: Constants, direction: int, polynomial: Dense) -> None:
        self.constants, self.direction, self.polynomial = constants, direction, polynomial

    def _like(self, polynomial: Dense) -> DenseTwistsOfC:
        return DenseTwistsOfC(self.constants, self.direction, polynomial)

    def twists(self, wanted: Sequence[int]) -> dict[int, DenseTwistsOfC]:
        listed = self.polynomial.coeffs()
        low = next(n for n, c in enumerate(listed) if not c.is_zero())
        found = dense.twists(listed[low:], [self.direction * n for n in wanted], self.constants)
        return {n: self._like(found[self.direction * n].left_shift(low + n)) for n in wanted}

    def combination(self, parts: Sequence[tuple[RationalFunction, DenseTwistsOfC]]) -> DenseTwistsOfC | None:
        a, x = parts[0]
        total = x.polynomial * _value(a)
        for a, x in parts[1:]:
            total += x.polynomial * _value(a)
        return None if total.is_zero() else self._like(total)

    def table(self) -> Table[RationalFunction]:
        return {n: Poly({0: c}) for n, c in enumerate(self.polynomial.coeffs()) if not c.is_zero()}

    def size(self) -> int:
        return self.polynomial.length()


class PackedTwistsOfC(Additive[RationalFunction]):
    """The sum of the a_n*c^(n), as one integer that lists the a_n from n = `low` on."""

    __slots__ = ("direction", "listed", "low", "packing")

    def __init__(self, packing: Packing, direction: int, low: int, listed: fmpz) -> None:
        self.packing, self.direction, self.low, self.listed = packing, direction, low, listed

    def _like(self, low: int, listed: fmpz) -> PackedTwistsOfC:
        return PackedTwistsOfC(self.packing, self.direction, low, listed)

    def twists(self, wanted: Sequence[int]) -> dict[int, PackedTwistsOfC]:
        found = self.packing.twists(self.listed, [self.direction * n for n in wanted])
        return {n: self._like(self.low + n, found[self.direction * n]) for n in wanted}

    def combination(
        self, parts: Sequence[tuple[RationalFunction, PackedTwistsOfC]]
    ) -> PackedTwistsOfC | None:
        packing, low = self.packing, min(x.low for _, x in parts)
        total: fmpz = 0
        for start in range(0, len(parts), packing.capacity):
            for a, x in parts[start : start + packing.capacity]:
                total += (x.listed * packing.packed(_value(a))) << ((x.low - low) * packing.slot)
            total = packing.reduced(total)
        return self._like(low, total) if total else None

    def table(self) -> Table[RationalFunction]:
        return {self.low + n: Poly({0: c}) for n, c in self.packing.elements(self.listed).items()}

    def size(self) -> int:
        return self.low + self.packing.length(self.listed)


def general_element(constants: Constants, direction: int, degree: int) -> Additive[RationalFunction]:
    """c itself, for a reduction that multiplies it by constants only."""
    if degree >= _PACKED_DEGREE:
        from rewrite.rings.fields.rational import kronecker  # it loads FLINT

        if width := kronecker.lane_width(constants):
            packing = kronecker.Packing(constants, width)
            return PackedTwistsOfC(packing, direction, 0, packing.packed(constants.coefficient(1)))
    return DenseTwistsOfC(constants, direction, constants.galois.polynomial(1))
