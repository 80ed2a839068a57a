"""What twisted polynomials and the reduction ask of K."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from rewrite.engine.terms import Number, Term

Element = Any  # each field has its own kind
Series = dict[int, Element]  # the nonzero coefficients of the powers of tau
Pairs = Sequence[tuple[Element, Element]]


class Field(ABC):
    zero: Element
    one: Element

    @abstractmethod
    def number(self, value: Number) -> Element: ...

    @abstractmethod
    def dot(self, pairs: Pairs) -> Element:
        """The sum of the products."""

    @abstractmethod
    def inverse(self, a: Element) -> Element: ...

    @abstractmethod
    def twist(self, a: Element, n: int) -> Element: ...

    @abstractmethod
    def is_zero(self, a: Element) -> bool: ...

    @abstractmethod
    def to_term(self, a: Element) -> Term: ...

    def size(self, a: Element) -> int:
        """The number of monomials, roughly."""
        return len(a.operands) or 1

    def times(self, a: Element, b: Element) -> Element:
        return b if a is self.one else a if b is self.one else self.dot([(a, b)])

    def collected(self, pairs: dict[Any, list[tuple[Element, Element]]]) -> dict[Any, Element]:
        """The sum of the products under each key, where that is not zero."""
        sums = ((key, self.times(*x[0]) if len(x) == 1 else self.dot(x)) for key, x in pairs.items())
        return {key: x for key, x in sums if not self.is_zero(x)}

    def combination(self, parts: Sequence[tuple[Element, Series]]) -> Series:
        """The sum of polynomials, each with a scalar on its left."""
        pairs: dict[int, list[tuple[Element, Element]]] = {}
        for a, f in parts:
            for n, b in f.items():
                pairs.setdefault(n, []).append((a, b))
        return self.collected(pairs)

    def products(self, parts: Sequence[tuple[Series, Series]]) -> Series:
        """The sum of products in K{tau, sigma}."""
        return self.combination(
            [
                (a, {m + n: self.twist(b, m) for n, b in g.items()} if m else g)
                for f, g in parts
                for m, a in f.items()
            ]
        )
