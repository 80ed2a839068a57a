"""The compiled field under relations: rational functions, reduced after each operation.

It has no reduction of its own. It asks the rules for the normal form of each monomial in the symbols that
they rewrite, once, and remembers it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from rewrite.engine.terms import CALL, THETA, Number, Pow, Term, index
from rewrite.engine.terms.walking import subterms, symbols
from rewrite.rings.fields.by_rules.field import RewritingField
from rewrite.rings.fields.field import Field, Reader
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import Quotient, RationalFunction, top_and_bottom
from rewrite.rings.fields.rational.packed import Layout, Poly, Terms
from rewrite.rings.fields.relations.zero import RelationZeroTest

_MEMO = 200_000


def _mask(layout: Layout, size: int, kept: set[Term]) -> tuple[int, int]:
    """The bits of some symbols among so many digits, and a bias.

    A negative digit borrows from the next. The bias adds half of the range to each, so that none does.
    """
    names, width = layout
    digit = (1 << width) - 1
    mask = sum([digit << i * width for i in range(size) if names[i % len(names)] in kept])
    return mask, ((1 << size * width) - 1) // digit << (width - 1)


class _Frame(NamedTuple):
    """What is known of the monomials in one packing. A label is the part of one that rules can rewrite."""

    mask: int
    bias: int
    normal: set[int]  # the labels that no rule changes
    images: dict[int, RationalFunction]  # the normal forms of the others


class FieldWithRelations(Field[RationalFunction]):
    has_free_symbols = False

    def __init__(self, free: FunctionField, by_rules: RewritingField, zero_test: RelationZeroTest) -> None:
        self.free, self.by_rules, self.zero_test, self.system = free, by_rules, zero_test, zero_test.system
        self.constants, self.zero, self.one = free.constants, free.zero, free.one
        self._frames: dict[tuple[Layout, int, int], _Frame] = {}
        self._is_unique = True  # so far, no element had a form that depends on how it was reached

    def _read(self, normal: Term, like: RationalFunction) -> RationalFunction:
        """`like` has the layout that is quickest to combine with."""
        return self.noted(self.free.reader([normal, *top_and_bottom(like)[0].layout.symbols]).element(normal))

    def noted(self, a: RationalFunction) -> RationalFunction:
        if self.system.bound and self._is_unique and not self.has_normal_forms([a]):
            self._is_unique = False
        return a

    def _normal_form(self, a: RationalFunction) -> RationalFunction | None:
        """The normal form of an element under the relations, or None if it is normal already."""
        term = self.free.to_term(a)
        normal = self.by_rules.normalize(term)
        if normal != term:
            return self._read(normal, a)
        self.noted(a)
        return None

    def _frame(self, a: Poly) -> _Frame:
        count, width = len(a.layout.symbols), a.layout.width
        levels = (
            1 if self.constants.q else max(max(a.terms), -min(a.terms)).bit_length() // (count * width) + 1
        )
        key = (a.layout, a.low, levels)
        frame = self._frames.get(key)
        if frame is None or len(frame.images) + len(frame.normal) > _MEMO:
            mask, bias = _mask(a.layout, levels * count, self.system.leading)
            frame = self._frames[key] = _Frame(mask, bias, {bias & mask}, {})
        return frame

    def _reduced_polynomial(self, a: Poly) -> RationalFunction:
        if not a.bound or not a.terms:
            return a
        mask, bias, normal, images = self._frame(a)
        labels, offset = [(m + bias) & mask for m in a.terms], bias & mask
        if normal.issuperset(labels):
            return a
        for label in set(labels) - normal - images.keys():
            monomial = Poly({label - offset: self.free.one.terms[0]}, a.layout, a.low, a.bound)
            if (image := self._normal_form(monomial)) is None:
                normal.add(label)
            else:
                images[label] = image
        kept: Terms = {}
        coefficients: dict[int, Terms] = {}
        for label, (m, c) in zip(labels, a.terms.items(), strict=True):
            if label in normal:
                kept[m] = c
            else:
                coefficients.setdefault(label, {})[m - label + offset] = c
        if not coefficients:
            return a
        parts = [(self.one, kept), *[(images[label], terms) for label, terms in coefficients.items()]]
        return self.free.dot([(x, Poly(terms, a.layout, a.low, a.bound)) for x, terms in parts])

    def reduced(self, a: RationalFunction) -> RationalFunction:
        if isinstance(a, Poly):
            return self._reduced_polynomial(a)
        if any(symbols(prime.term) & self.system.leading for prime, _ in a.bottom):
            return self._normal_form(a) or a
        top = self._reduced_polynomial(a.top)
        return a if top is a.top else self.free.dot([(top, Quotient(self.free.one, a.bottom))])

    def has_normal_forms(self, elements: Iterable[RationalFunction]) -> bool:
        elements = list(elements)
        below = symbols(*self.free.conditions(elements))
        tops = [top_and_bottom(a)[0] for a in elements] if self.constants.q else []
        rooted = [
            self.free.to_term(x)
            for x in tops
            if x.low < 0 and not self.system.bound.isdisjoint(x.layout.symbols)
        ]
        roots = {
            x.operands[0]
            for term in rooted
            for x in subterms(term)
            if type(x) is Pow and index(x).denominator > 1
        }
        return self.system.bound.isdisjoint(below | roots)

    def number(self, value: Number) -> RationalFunction:
        return self.free.number(value)

    def symbol(self, name: Term) -> RationalFunction:
        return self.reduced(self.free.symbol(name))

    def dot(self, pairs: Sequence[tuple[RationalFunction, RationalFunction]]) -> RationalFunction:
        return self.reduced(self.free.dot(pairs))

    def twist(self, a: RationalFunction, n: int) -> RationalFunction:
        return self.reduced(self.free.twist(a, n)) if n else a

    def inverse(self, a: RationalFunction) -> RationalFunction:
        term = self.to_term(a)
        if self.system.symbols.isdisjoint(symbols(term)):
            return self.free.inverse(a)
        return self._read(self.by_rules.inverse(term), a)

    def is_zero(self, a: RationalFunction) -> bool:
        if self._is_unique or self.free.is_zero(a):
            return self.free.is_zero(a)
        return not self.has_normal_forms([a]) and self.zero_test.vanishes(self.to_term(a))

    def certify(self, elements: Iterable[RationalFunction]) -> None:
        self.zero_test.certify(map(self.to_term, elements))

    def to_term(self, a: RationalFunction) -> Term:
        return self.free.to_term(a)

    def for_text(self) -> Callable[[RationalFunction], Term]:
        return self.free.for_text()

    def size(self, a: RationalFunction) -> int:
        return self.free.size(a)

    def conditions(self, elements: Iterable[RationalFunction]) -> list[Term]:
        return self.by_rules.consistent(self.free.conditions(elements))

    def reader(self, terms: Sequence[Term]) -> Reader[RationalFunction]:
        return _Reduced(self, terms)


class _Reduced(Reader[RationalFunction]):
    """The rules read each scalar that has a symbol of theirs."""

    field: FieldWithRelations

    def __init__(self, field: FieldWithRelations, terms: Sequence[Term]) -> None:
        self.field, self.free = field, field.free.reader([*terms, *field.system.symbols])

    def element(self, term: Term) -> RationalFunction:
        if self.field.system.symbols.isdisjoint(symbols(term)) and THETA not in symbols(term):
            return self.free.element(term)
        normal = self.field.by_rules.normalize(term)
        is_surveyed = not normal.mask & CALL and symbols(normal) <= set(self.free.layout.symbols)
        return self.field.noted((self.free if is_surveyed else self.field.free).element(normal))
