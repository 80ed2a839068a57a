"""An element of the compiled field as one leaf of a term."""

from __future__ import annotations

from functools import cached_property

from rewrite.engine.terms import INVERSE, Term
from rewrite.engine.terms.packed import Packed
from rewrite.rings.fields.leaves import converting
from rewrite.rings.fields.leaves.field import Coefficient, LeafField
from rewrite.rings.fields.leaves.flint_fractions import FlintFraction
from rewrite.rings.fields.rational.fractions import RationalFunction, top_and_bottom
from rewrite.syntax.write.printer import Printed

_BYTES_IN_A_DICTIONARY = 100  # of a monomial with its coefficient, roughly


class Tally:
    """The bytes that some leaves hold, roughly."""

    def __init__(self) -> None:
        self.bytes = 0


def is_monomial(a: Coefficient) -> bool:
    """Whether an element has at most one term, and no sum in its denominator."""
    if isinstance(a, FlintFraction):
        return len(a.top) <= 1 and (a.bottom is None or len(a.bottom) == 1)
    top, bottom = top_and_bottom(a)
    return len(top.terms) <= 1 and not bottom


class Leaf(Packed):
    """A leaf, whose mask has INVERSE unless it is known to divide by nothing."""

    def __init__(self, element: Coefficient, mask: int, field: LeafField, tally: Tally) -> None:
        self.element, self.field, self._tally = element, field, tally
        if isinstance(element, FlintFraction):
            self.length = element.length
            words = 2 + len(element.symbols) * max(8, element.degree.bit_length()) // 64
            self._bytes = 8 * words * self.length
            mask |= 0 if element.bottom is None else INVERSE
            super().__init__(mask, hash((self.length, element.top.monomial(0))))
        else:
            top, _ = top_and_bottom(element)
            self.length, largest = len(top.terms), max(top.terms)
            self._bytes = (_BYTES_IN_A_DICTIONARY + largest.bit_length() // 8) * self.length
            super().__init__(mask | INVERSE, hash((self.length, top.low, largest)))
        tally.bytes += self._bytes

    def __del__(self) -> None:
        self._tally.bytes -= self._bytes

    def is_like(self, other: Packed) -> bool:
        assert isinstance(other, Leaf)
        a, b = self.element, other.element
        if isinstance(a, FlintFraction) or isinstance(b, FlintFraction):
            if not isinstance(a, FlintFraction) or not isinstance(b, FlintFraction) or a.symbols != b.symbols:
                return False
            return bool((a.bottom is None) == (b.bottom is None) and a.top == b.top and a.bottom == b.bottom)
        (f, below_f), (g, below_g) = top_and_bottom(a), top_and_bottom(b)
        return (f.layout, f.low, f.terms, below_f) == (g.layout, g.low, g.terms, below_g)

    @cached_property
    def factored(self) -> RationalFunction:
        return self.field.factored(self.element)

    def settle(self) -> None:
        if isinstance(self.element, FlintFraction) and self.element.bottom is not None:
            _ = self.factored

    def opened(self) -> Term:
        return self.field.rational.to_term(self.factored)

    def for_text(self) -> Term:
        a, rational = self.element, self.field.rational
        if isinstance(a, FlintFraction) and a.bottom is None:
            return Printed(converting.text_of(a.top, a.symbols, rational))
        return self.field.for_text(self.factored)
