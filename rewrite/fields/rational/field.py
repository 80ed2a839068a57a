"""The compiled field, with its own reader and its quicker ways."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rewrite.engine.terms import Term
from rewrite.fields.field import Additive, Table
from rewrite.fields.rational import finite
from rewrite.fields.rational.conditions import denominators
from rewrite.fields.rational.packed import Poly
from rewrite.fields.rational.quotients import Quotients, RationalFunction
from rewrite.fields.rational.reader import PackedReader
from rewrite.fields.rational.text import PackedText
from rewrite.syntax.printer import Printed

_LONG = 1  # terms, from which on a polynomial is printed without building its term


class FunctionField(Quotients):
    def symbol(self, name: Term) -> RationalFunction:
        return self.element(name)

    def reader(self, terms: Sequence[Term]) -> PackedReader:
        return PackedReader(self, terms)

    def for_text(self) -> Callable[[RationalFunction], Term]:
        as_text = PackedText()

        def term(a: RationalFunction) -> Term:
            text = as_text(a) if isinstance(a, Poly) and len(a.terms) > _LONG else None
            return self.to_term(a) if text is None else Printed(text)

        return self.to_term if self.constants.q else term

    def conditions(self, elements: Iterable[RationalFunction]) -> list[Term]:
        return denominators(elements)

    def general_element(
        self, direction: int, factors: Iterable[RationalFunction]
    ) -> Additive[RationalFunction]:
        if finite.all_constant(factors, self.constants):
            return finite.DenseTwistsOfC(self.constants, direction, self.constants.polynomials(1))
        return super().general_element(direction, factors)

    def products(
        self, parts: Sequence[tuple[Table[RationalFunction], Table[RationalFunction]]]
    ) -> Table[RationalFunction]:
        if len(parts) == 1 and self.constants.modulus:
            product = finite.product(*parts[0], self.constants)
            if product is not None:
                return product
        return super().products(parts)
