"""Lists of elements of F_p[z]/(modulus), each list packed into one of FLINT's integers.

This is Kronecker's substitution z = 2^width. A coefficient in F_p has a *lane* of `width` bits, and an
element has a *slot* of 2d - 1 lanes, for a modulus of degree d. That leaves room for a product, so one
multiplication of integers scales a whole list. A list is *reduced* if its lanes are below p, and its
elements have degree below d.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import getitem
from typing import NamedTuple

from flint import fmpz, nmod_poly

from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.galois import Coefficient

_PRODUCTS = 32  # the fewest products whose sum must fit in a lane
_ELEMENT_BITS = 640  # beyond this, the multiplication of integers gains nothing


def _capacity(width: int, p: int, d: int) -> int:
    """How many products can be added to a reduced list. The top bit of a lane stays free for `_modulo_p`."""
    return ((1 << (width - 1)) - p) // (d * (p - 1) ** 2)


def lane_width(constants: Constants) -> int | None:
    """The bytes for one digit: two or three, or None if this field cannot be packed with any gain."""
    p, d = constants.p, constants.degree
    if p is None or d < 2 or d * (p - 1) > 255:  # a twist adds up d coefficients in one byte
        return None
    if constants.galois.has_tables:
        return None
    width = 16 if _capacity(16, p, d) >= _PRODUCTS else 24
    return width if d * width <= _ELEMENT_BITS else None


class _Masks(NamedTuple):
    byte: fmpz  # the first byte of each lane
    element: fmpz  # the first d lanes of each slot
    quotient: fmpz  # its first d - 1 lanes
    even: fmpz  # every second lane
    even_quotient: fmpz  # the bits of those lanes that a quotient by p can have


class Packing:
    """The arithmetic of packed lists over one field."""

    def __init__(self, constants: Constants, width: int) -> None:
        assert constants.p is not None and constants.modulus is not None
        self.constants, self.width = constants, width
        self.p, self.d = constants.p, constants.degree
        self.slot = (2 * self.d - 1) * width
        self.capacity = _capacity(width, self.p, self.d)
        # For x < 2^(width - 1), x // p is (x*reciprocal) >> precision.
        self._precision = width - 1 + (self.p - 1).bit_length()
        self._reciprocal = fmpz((1 << self._precision) // self.p + 1)
        modulus = nmod_poly(list(constants.modulus.coefficients), self.p)
        power = nmod_poly([0, 1], self.p) ** (2 * self.d - 2)
        self._minus_modulus = self._lanes((-modulus).coeffs())
        self._inverse_modulus = self._lanes((power // modulus).coeffs())
        self._masks: dict[int, _Masks] = {}
        self._frobenius: dict[tuple[int, ...], list[list[int]]] = {}
        self._residues = bytes(a % self.p for a in range(256))
        self._packed: dict[int, tuple[Coefficient, fmpz]] = {}

    def _from_digits(self, *lists: bytes) -> fmpz:
        """The integer that has the j-th list in the j-th byte of its lanes."""
        step = self.width // 8
        lanes = bytearray(step * len(lists[0]))
        for j, digits in enumerate(lists):
            lanes[j::step] = digits
        return fmpz(int.from_bytes(lanes, "little"))

    def _lanes(self, coefficients: Sequence[Coefficient]) -> fmpz:
        return self._from_digits(bytes(map(int, coefficients)))

    def packed(self, c: Coefficient) -> fmpz:
        # FLINT's hash costs more than packing. The table keeps c, so that no other object gets its id.
        if id(c) not in self._packed:
            self._packed[id(c)] = c, self._lanes(c.to_list())
        return self._packed[id(c)][1]

    def length(self, x: fmpz) -> int:
        bits: int = x.bit_length()
        return -(-bits // self.slot)

    def _digits(self, x: fmpz) -> list[bytes]:
        """The coefficients of each element of a reduced list, without the zeros at the top."""
        lanes = int(x).to_bytes(self.length(x) * self.slot // 8, "little")[:: self.width // 8]
        return [lanes[n : n + self.d].rstrip(b"\0") for n in range(0, len(lanes), 2 * self.d - 1)]

    def elements(self, x: fmpz) -> dict[int, Coefficient]:
        """The nonzero elements of a reduced list, by their places."""
        field = self.constants.galois.element
        return {n: field(list(digits)) for n, digits in enumerate(self._digits(x)) if digits}

    def _masks_for(self, x: fmpz) -> _Masks:
        slots = 2 << self.length(x).bit_length()  # few sizes, and an even number of lanes
        if slots not in self._masks:

            def low_bits(count: int, period: int) -> fmpz:
                pattern = ((1 << count) - 1).to_bytes(period // 8, "little")
                return fmpz(int.from_bytes(pattern * (slots * self.slot // period), "little"))

            self._masks[slots] = _Masks(
                byte=low_bits(8, self.width),
                element=low_bits(self.d * self.width, self.slot),
                quotient=low_bits((self.d - 1) * self.width, self.slot),
                even=low_bits(self.width, 2 * self.width),
                even_quotient=low_bits(2 * self.width - self._precision, 2 * self.width),
            )
        return self._masks[slots]

    def _modulo_p(self, x: fmpz, masks: _Masks) -> fmpz:
        """The even and the odd lanes are divided apart, since a lane times the reciprocal fills two."""
        even, odd = x & masks.even, (x >> self.width) & masks.even
        even = ((even * self._reciprocal) >> self._precision) & masks.even_quotient
        odd = ((odd * self._reciprocal) >> self._precision) & masks.even_quotient
        return x - (even + (odd << self.width)) * self.p

    def reduced(self, x: fmpz) -> fmpz:
        """Reduce a sum of at most `capacity` products, by Barrett's division in every slot at once."""
        masks = self._masks_for(x)
        x = self._modulo_p(x, masks)
        high = (x >> (self.d * self.width)) & masks.quotient
        quotient = ((high * self._inverse_modulus) >> ((self.d - 2) * self.width)) & masks.quotient
        quotient = self._modulo_p(quotient, masks)
        return self._modulo_p((x + quotient * self._minus_modulus) & masks.element, masks)

    def _twisted_terms(self, orders: tuple[int, ...]) -> list[list[int]]:
        """At [i][a], the twists of a*z^i in bytes: all their constant terms, then those of z, and so on."""
        if orders not in self._frobenius:
            field = self.constants.galois.element
            twists_of_z = [self.constants.twisted(field([0, 1]), n) for n in orders]
            powers = [field(1)] * len(orders)
            table = []
            for _ in range(self.d):
                columns = zip(*[c.to_list() for c in powers], strict=True)
                digits = bytes(int(a) for column in columns for a in column)
                multiples = [0, int.from_bytes(digits, "little")]
                while len(multiples) < self.p:
                    following = self._bytes_modulo_p(multiples[-1] + multiples[1], len(digits))
                    multiples.append(int.from_bytes(following, "little"))
                table.append(multiples)
                powers = [c * z for c, z in zip(powers, twists_of_z, strict=True)]
            self._frobenius[orders] = table
        return self._frobenius[orders]

    def _bytes_modulo_p(self, x: int, count: int) -> bytes:
        return x.to_bytes(count, "little").translate(self._residues)

    def twists(self, x: fmpz, wanted: Iterable[int]) -> dict[int, fmpz]:
        """For each n, the n-th twist of a reduced list. A twist is linear over F_p."""
        orders = {n: n % self.constants.period for n in wanted}
        found = {0: x}
        if proper := tuple(sorted(set(orders.values()) - {0})):
            found |= self._proper_twists(x, proper)
        return {n: found[order] for n, order in orders.items()}

    def _proper_twists(self, x: fmpz, orders: tuple[int, ...]) -> dict[int, fmpz]:
        table, count = self._twisted_terms(orders), len(orders)
        images = [sum(map(getitem, table, digits)) for digits in self._digits(x)]
        spare_lanes = bytes(count * (self.d - 1))
        joined = spare_lanes.join([self._bytes_modulo_p(image, count * self.d) for image in images])
        lists = [joined[k::count] for k in range(count)]
        low_byte, step = self._masks_for(x).byte, self.width // 8
        found = {}
        # To make FLINT's integer is the costly step, so each carries a twist in every byte of its lanes.
        for k in range(0, count, step):
            several = self._from_digits(*lists[k : k + step])
            for j, n in enumerate(orders[k : k + step]):
                found[n] = (several >> (8 * j)) & low_byte
        return found
