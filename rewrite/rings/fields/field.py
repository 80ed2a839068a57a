"""What twisted polynomials and the reduction ask of K.

A new kind of field is a subclass of `Field` with its seven abstract methods. The other methods have
general definitions, which a field replaces where it knows a quicker way.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Generic, TypeVar

from rewrite import limits
from rewrite.engine.terms import Add, Mul, Num, Number, Pow, Rational, Sym, Term, Twist, Word, index, level
from rewrite.rings.fields.constants import Constants

if TYPE_CHECKING:
    from typing_extensions import Self

E = TypeVar("E")  # an element of K
Label = TypeVar("Label")
Table = dict[int, E]  # a twisted polynomial, as the nonzero coefficient of each power of tau


class Field(ABC, Generic[E]):
    zero: E
    one: E
    constants: Constants  # q, and the numbers of K
    has_free_symbols = True  # no relation holds among the symbols and their twists
    doubts: tuple[str, ...] = ()  # the rules that change K{tau} itself, so that no theorem about it applies

    @abstractmethod
    def number(self, value: Number) -> E:
        """A rational number, or an element of F_p[z]/(modulus)."""

    @abstractmethod
    def symbol(self, name: Term) -> E:
        """The element that a name stands for, such as theta."""

    @abstractmethod
    def dot(self, pairs: Sequence[tuple[E, E]]) -> E:
        """The sum of the products."""

    @abstractmethod
    def inverse(self, a: E) -> E:
        """1/a. For a = 0 it raises `constants.division_by_zero()`."""

    @abstractmethod
    def twist(self, a: E, n: int) -> E:
        """a^(n), for n of either sign."""

    @abstractmethod
    def is_zero(self, a: E) -> bool:
        """Whether a is 0. Degrees, pivots and equality all rest on this."""

    @abstractmethod
    def to_term(self, a: E) -> Term:
        """The normal form of a."""

    def certify(self, elements: Iterable[E]) -> None:
        """An answer says that one of these is not 0. A field whose `is_zero` may miss a zero can refuse."""
        return

    def for_text(self) -> Callable[[E], Term]:
        """What gives a term with the same plain text as `to_term`. It may be good for nothing else."""
        return self.to_term

    def size(self, a: E) -> int:
        """The number of monomials, roughly, for the limit on terms."""
        return 1

    def conditions(self, elements: Iterable[E]) -> list[Term]:
        """What must not vanish for the elements to be defined when the symbols are given values."""
        return []

    def deferred_conditions(self, elements: Sequence[E]) -> list[Term]:
        """The `conditions` of some elements. Those that are slow to find may be left as a `Deferred`."""
        return self.conditions(elements)

    def reader(self, terms: Sequence[Term]) -> Reader[E]:
        """What evaluates these terms. Those that are read together are quickest to combine."""
        return Reader(self)

    def general_element(self, direction: int, factors: Iterable[E], degree: int) -> Additive[E]:
        """The element c, where it will be twisted in one direction and multiplied by such factors.

        `degree` is the lower of the degrees of the two modules, which tells how long the sums will grow.
        """
        return TwistsOfC(self, direction, {0: self.one})

    def element(self, scalar: Term) -> E:
        return self.reader([scalar]).element(scalar)

    def times(self, a: E, b: E) -> E:
        if a is self.one:
            return b
        return a if b is self.one else self.dot([(a, b)])

    def power(self, a: E, k: Rational) -> E:
        """a^k. With q given, the denominator of k may be a power of q."""
        if k.denominator != 1:
            assert self.constants.q is not None
            return self.twist(self.power(a, k * self.constants.q), -1)
        if k < 0:
            return self.power(self.inverse(a), -k)
        if k == 0:
            return self.one
        half = self.power(a, k // 2)
        square = self.times(half, half)
        return self.times(square, a) if k % 2 else square

    def collected(self, pairs: Mapping[Label, Sequence[tuple[E, E]]]) -> dict[Label, E]:
        """The sum of the products under each label, where that is not zero."""
        sums = {}
        for label, products in pairs.items():
            total = self.times(*products[0]) if len(products) == 1 else self.dot(products)
            if not self.is_zero(total):
                sums[label] = total
        return sums

    def combination(self, parts: Sequence[tuple[E, Table[E]]]) -> Table[E]:
        """The sum of polynomials, each with a scalar on its left."""
        pairs: dict[int, list[tuple[E, E]]] = {}
        for a, f in parts:
            for n, b in f.items():
                pairs.setdefault(n, []).append((a, b))
        return self.collected(pairs)

    def adjoints(self, rows: Sequence[Sequence[Table[E]]]) -> list[list[Table[E]]]:
        """The adjoint of a matrix: it is transposed, and a*tau^n becomes a^(-n)*tau^-n."""

        def adjoint(f: Table[E]) -> Table[E]:
            return self.collected({-n: [(self.one, self.twist(a, -n))] for n, a in f.items()})

        return [[adjoint(f) if f else {} for f in column] for column in zip(*rows, strict=True)]

    def has_normal_forms(self, elements: Iterable[E]) -> bool:
        """Whether some elements are written as the rules would write them, however they were reached."""
        return True

    def products(self, parts: Sequence[tuple[Table[E], Table[E]]]) -> Table[E]:
        """The sum of products in K{tau, sigma}: a*tau^m times b*tau^n is a*b^(m)*tau^(m + n)."""
        scaled = []
        for f, g in parts:
            for m, a in f.items():
                moved = {m + n: self.twist(b, m) for n, b in g.items()} if m else g
                scaled.append((a, moved))
        return self.combination(scaled)


class Reader(Generic[E]):
    """Evaluates terms in a field."""

    def __init__(self, field: Field[E]) -> None:
        self.field = field

    def prepared(self, term: Term) -> Term:
        """The form of a whole term that is to be taken apart."""
        return term

    def table(self, term: Term) -> Table[E] | None:
        """The coefficients of a part of a prepared term, or None if the caller must take it apart."""
        if not term.is_scalar:
            return None
        a = self.element(term)
        return {} if self.field.is_zero(a) else {0: a}

    def element(self, term: Term) -> E:
        field = self.field
        if type(term) is Num:
            return field.number(term.value)
        if type(term) is Sym and term.name in field.constants.values:
            return field.number(field.constants.values[term.name])
        if type(term) is Add:
            return field.dot([(field.one, self.element(x)) for x in term.operands])
        if isinstance(term, (Mul, Word)):
            return reduce(field.times, map(self.element, term.operands))
        if type(term) is Pow:
            return field.power(self.element(term.operands[0]), index(term))
        if type(term) is Twist:
            limits.require("twist", level(term), "a twist by {}")
            return field.twist(self.element(term.operands[0]), level(term))
        return field.symbol(term)


class Additive(ABC, Generic[E]):
    """A nonzero element of K that is additive in the general element c, as the reduction forms them."""

    __slots__ = ()

    @abstractmethod
    def twists(self, wanted: Sequence[int]) -> dict[int, Self]:
        """For each n >= 0, its twist by n steps in its direction."""

    @abstractmethod
    def combination(self, parts: Sequence[tuple[E, Self]]) -> Self | None:
        """The sum of the a*x, for some x of this one's kind. None stands for zero."""

    @abstractmethod
    def table(self) -> Table[E]:
        """For each n, the coefficient of c twisted by n steps."""

    @abstractmethod
    def size(self) -> int:
        """The number of monomials, roughly."""


class TwistsOfC(Additive[E]):
    """The sum of the a_n*c^(n), as the table of the a_n. It serves in every field."""

    __slots__ = ("coefficients", "direction", "field")

    def __init__(self, field: Field[E], direction: int, coefficients: Table[E]) -> None:
        self.field, self.direction, self.coefficients = field, direction, coefficients

    def _like(self, coefficients: Table[E]) -> Self:
        return type(self)(self.field, self.direction, coefficients)

    def twists(self, wanted: Sequence[int]) -> dict[int, Self]:
        twist, found = self.field.twist, {}
        for n in wanted:
            shift = self.direction * n
            found[n] = self._like({k + n: twist(a, shift) for k, a in self.coefficients.items()})
        return found

    def combination(self, parts: Sequence[tuple[E, Self]]) -> Self | None:
        total = self.field.combination([(a, x.coefficients) for a, x in parts])
        return self._like(total) if total else None

    def table(self) -> Table[E]:
        return self.coefficients

    def size(self) -> int:
        return sum(map(self.field.size, self.coefficients.values()))


class AtOne(TwistsOfC[E]):
    """A combination of the twists of c at c = 1. Its table has the one entry 0, a plain element of K."""

    __slots__ = ()

    def twists(self, wanted: Sequence[int]) -> dict[int, Self]:
        a = self.coefficients[0]
        return {n: self._like({0: self.field.twist(a, self.direction * n)}) for n in wanted}
