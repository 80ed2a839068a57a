"""The compiled field, with its own reader and its quicker ways."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rewrite.engine.terms import Term
from rewrite.rings.fields.field import Additive, Table
from rewrite.rings.fields.rational import finite
from rewrite.rings.fields.rational.conditions import denominators
from rewrite.rings.fields.rational.fractions import Fractions, RationalFunction
from rewrite.rings.fields.rational.packed import Poly
from rewrite.rings.fields.rational.reader import PackedReader
from rewrite.rings.fields.rational.text import PackedText, PowersText
from rewrite.syntax.write.printer import Printed


class FunctionField(Fractions):
    def symbol(self, name: Term) -> RationalFunction:
        return self.element(name)

    def reader(self, terms: Sequence[Term]) -> PackedReader:
        return PackedReader(self, terms)

    def for_text(self) -> Callable[[RationalFunction], Term]:
        as_text = PowersText(self.constants) if self.constants.q else PackedText()

        def numerator(f: Poly) -> Term:
            text = as_text(f) if len(f.terms) > 1 else None
            return self.ring.to_term(f) if text is None else Printed(text)

        return lambda a: self.term_with(a, numerator)

    def conditions(self, elements: Iterable[RationalFunction]) -> list[Term]:
        return denominators(elements)

    def general_element(
        self, direction: int, factors: Iterable[RationalFunction], degree: int
    ) -> Additive[RationalFunction]:
        if finite.all_constant(factors, self.constants):
            return finite.general_element(self.constants, direction, degree)
        return super().general_element(direction, factors, degree)

    def products(
        self, parts: Sequence[tuple[Table[RationalFunction], Table[RationalFunction]]]
    ) -> Table[RationalFunction]:
        if len(parts) == 1 and self.constants.modulus:
            product = finite.product(*parts[0], self.constants)
            if product is not None:
                return product
        return super().products(parts)
