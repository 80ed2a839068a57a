"""Terms: immutable matchpy expressions with a cached hash, structural equality and a total order.

The constructors simplify nothing. A theory tidies a term, and the rules do the rest.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any, NamedTuple, final

import matchpy

from rewrite import limits, pickles
from rewrite.errors import Place

# `Term.mask` has a bit for each kind of thing that occurs in the term. A rule is tried only
# where the mask has every bit that its pattern needs.
OPERATOR, SUM, PRODUCT, POWER, TWIST, CALL, MATRIX, PLACEHOLDER, VARIABLE = (1 << n for n in range(9))
INVERSE, FRACTION, TAU_BIT, SIGMA_BIT, SYMBOL = (1 << n for n in range(9, 14))
# Those of general.py. CENTRAL is for central names and functions of them, LETTER for a matrix over K that has
# only a name, and SKEW for one over K{tau}.
INDEX, CENTRAL, LETTER, SKEW, RANGE, CONDITION, SERIES = (1 << n for n in range(14, 21))
GENERAL = INDEX | CENTRAL | LETTER | SKEW | RANGE | CONDITION | SERIES
INDEX_HELPER = 1 << 21  # in a rule, a helper whose value may be an index
_FIRST_NAME_BIT, _NAME_BITS = 22, 38  # all within one machine word
_HASH = attrgetter("_hash")
_OFFSET = 10**7  # what makes a twist or an exponent positive in a code


@final
class Residue(NamedTuple):
    """An element of F_p[z]/(modulus) outside F_p, by its coefficients from z^0 up."""

    generator: str
    coefficients: tuple[int, ...]

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)


Rational = int | Fraction
Number = int | Fraction | Residue
Key = tuple[object, ...]


class _Plain(type(matchpy.Operation)):  # type: ignore[misc]
    """A metaclass without matchpy's flattening, sorting and slow abstract-class checks."""

    __call__ = type.__call__
    __instancecheck__ = type.__instancecheck__


class Term:
    operands: tuple[Term, ...] = ()
    mask = 0
    depth = 0
    place: Place | None = None  # where the user wrote it; no part of the value
    tidy = False  # made by the arithmetic of a field, which need not look at it again
    normal_for: object = None  # the rewriter that last found it normal
    monomial_code: str | None = None  # the codes of its factors, once they were needed
    variable_name: str | None = None
    is_constant = True
    sorts_with_twists = False  # a^(-1), a, a^(1), b
    _hash = 0
    _key: Key | None = None

    @property
    def is_scalar(self) -> bool:
        """Whether the term is an element of K: it has no tau, sigma or matrix."""
        return not self.mask & (OPERATOR | MATRIX)

    @property
    def key(self) -> Key:
        """The sort key. Terms are equal exactly when their keys are."""
        if self._key is None:
            self._key = self._make_key()
        return self._key

    def _make_key(self) -> Key:
        raise NotImplementedError

    @cached_property
    def base_code(self) -> str | None:
        """For a power of a twisted symbol, a text that sorts as the key of its base does, but far faster."""
        base = self.operands[0] if type(self) is Pow else self
        if type(base) is Sym or type(base) is Placeholder:
            return _base_code(base.rank, base.name, 0)
        if type(base) is not Twist:
            return None
        name, n = base.operands[0], as_integer(base.operands[1])
        if (type(name) is Sym or type(name) is Placeholder) and n and abs(n) < _OFFSET:
            return _base_code(name.rank, name.name, n)
        return None

    @cached_property
    def code(self) -> str | None:
        """For a power of a twisted symbol, a text that sorts by the base, and then by falling exponent."""
        k = as_integer(self.operands[1]) if type(self) is Pow else 1
        if self.base_code is None or k is None or abs(k) >= _OFFSET:
            return None
        return f"{self.base_code}{_OFFSET - k:08d}"

    def at(self, place: Place | None) -> Term:
        """A copy of the term, marked as written at a place."""
        marked = self.__class__.__new__(self.__class__)
        marked.__dict__.update(self.__dict__, place=place)
        return marked

    def __lt__(self, other: object) -> bool:
        return self.key < other.key if isinstance(other, Term) else NotImplemented

    def __bool__(self) -> bool:
        return True


class Atom(Term, matchpy.Symbol):
    rank: float = 0
    kind = 0

    def __init__(self, name: str) -> None:
        self.name = name
        self.head = self
        self._hash = hash((self.rank, name))
        self.mask = self.kind | _name_bit(name)

    def _make_key(self) -> Key:
        return (self.rank, _natural(self.name), 0)

    def __eq__(self, other: object) -> bool:
        return self is other or (type(self) is type(other) and self.name == other.name)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return pickles.reduced(self, (self.name,))

    def __copy__(self) -> Term:
        return self.at(None)

    def __str__(self) -> str:
        return str(self.name)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"


class Num(Atom):
    """A number: a constant of K, or an exact integer where an index belongs."""

    def __init__(self, value: Number) -> None:
        self.value = self.name = value  # type: ignore[assignment]
        self._hash = hash(value)

    @property
    def head(self) -> Num:  # type: ignore[override]
        return self

    def _make_key(self) -> Key:
        return (0, isinstance(self.value, Residue), self.value)


class Sym(Atom):
    """A named element of K."""

    rank, kind = 1, SYMBOL
    sorts_with_twists = True


class Placeholder(Atom):
    """The general element c of a generator. It equals no symbol of the user's."""

    rank, kind = 2, PLACEHOLDER
    sorts_with_twists = True


class Operand(Atom):
    """The c of an additive expression, just before c^(n) becomes tau^n."""

    rank, kind = 3, OPERATOR | PLACEHOLDER


class Operator(Atom):
    """tau, sigma, or any other name that does not commute with K."""

    rank, kind = 4, OPERATOR

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.mask = OPERATOR | {"tau": TAU_BIT, "sigma": SIGMA_BIT}.get(name, self.mask)


class Head(Atom):
    """The name of a function."""

    rank = 5


class Var(Atom):
    """A variable of a rule. Its name ends in the underscores that it was written with."""

    rank, kind = 6, VARIABLE

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.mask = VARIABLE
        self.stem = name.rstrip("_")
        self.underscores = len(name) - len(self.stem)


class Compound(Term, matchpy.Operation, metaclass=_Plain):
    name = "compound"
    arity = matchpy.Arity.variadic
    rank: float = 0
    kind = 0

    def __init__(self, *operands: Any, variable_name: str | None = None) -> None:
        """The operands are terms, or in a pattern matchpy's own expressions."""
        self.operands = operands
        mask, depth = self.kind, 0
        try:
            hashes: list[float] = [self.rank]
            for operand in operands:
                mask |= operand.mask
                hashes.append(operand._hash)
                if operand.depth > depth:
                    depth = operand.depth
            self._hash = hash(tuple(hashes))
        except AttributeError:  # an operand is one of matchpy's own, so this is a pattern
            mask, self._hash = VARIABLE, hash((self.rank, operands))
            self.is_constant, self.variable_name = False, variable_name
        self.mask = mask
        self.depth = depth + 1
        # One bracket of the input opens at most a sum, a product, a power and a twist.
        if depth > 20 and depth > 4 * limits.current().nesting:
            raise limits.reached("nesting", "a term is nested too deeply")

    def _make_key(self) -> Key:
        return (self.rank, tuple([operand.key for operand in self.operands]), 0)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            type(self) is type(other) and self._hash == other._hash and self.operands == other.operands
        )

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return pickles.reduced(self, self.operands)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.operands!r}"


class Call(Compound):
    """A function's `Head`, then its arguments. It is an element of K if they all are."""

    name, rank, kind = "call", 10, CALL
    sorts_with_twists = True

    @property
    def function(self) -> str:
        head = self.operands[0]
        assert isinstance(head, Head)
        return head.name

    @property
    def arguments(self) -> tuple[Term, ...]:
        return self.operands[1:]


class Twist(Compound):
    """x^(n), from x and n."""

    name, rank, kind = "twist", 11, TWIST

    def _make_key(self) -> Key:
        base, n = self.operands
        if base.sorts_with_twists and type(n) is Num and type(n.value) is int and n.value:
            return (*base.key[:2], n.value)
        return super()._make_key()


class Pow(Compound):
    """x^k, from x and k. With q given, k may have a power of q for denominator."""

    name, rank, kind = "power", 12, POWER

    def __init__(self, *operands: Any, variable_name: str | None = None) -> None:
        super().__init__(*operands, variable_name=variable_name)
        base, k = operands
        if type(k) is Num and type(k.value) is not Residue and k.value < 0:
            self.mask |= INVERSE | FRACTION if type(base) is Add else INVERSE


class Mul(Compound):
    """A product of elements of K, which commute."""

    name, rank, kind = "product", 13, PRODUCT
    commutative = True

    @staticmethod
    def tidy_from(factors: list[Term], mask: int, depth: int) -> Mul:
        """The product of factors in order, whose joint mask and greatest depth are known."""
        product: Mul = object.__new__(Mul)
        product.operands = tuple(factors)
        product._hash = hash((Mul.rank, *map(_HASH, factors)))
        product.mask, product.depth, product.tidy = mask | PRODUCT, depth + 1, True
        return product


class Word(Compound):
    """A product in its order. Once tidy, it has an operator, and one operand for each run of scalars."""

    name, rank, kind = "product", 14, PRODUCT


class Add(Compound):
    name, rank, kind = "sum", 15, SUM
    commutative = True


class Row(Compound):
    name, rank, kind = "row", 16, MATRIX


class Grid(Compound):
    """A matrix, from its `Row`s."""

    name, rank, kind = "matrix", 17, MATRIX

    @property
    def rows(self) -> list[tuple[Term, ...]]:
        return [row.operands for row in self.operands]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.operands), len(self.operands[0].operands)


@lru_cache(maxsize=1 << 16)
def _base_code(rank: float, name: str, n: int) -> str:
    is_later, natural, _ = _natural(name)
    return f"{rank}{is_later:d}{natural}\0{name}\0{_OFFSET + n:08d}"


def _name_bit(name: str) -> int:
    return 1 << (_FIRST_NAME_BIT + zlib.crc32(name.encode()) % _NAME_BITS)


@lru_cache(maxsize=1 << 16)
def _natural(name: str) -> Key:
    """theta first, then by name, with a2 before a10."""
    return (name != "theta", re.sub(r"\d+", lambda digits: digits[0].rjust(12, "0"), name), name)


ZERO, ONE, MINUS_ONE = Num(0), Num(1), Num(-1)
TAU, SIGMA, THETA = Operator("tau"), Operator("sigma"), Sym("theta")


def call(function: str, *arguments: Term) -> Call:
    return Call(Head(function), *arguments)


def grid(rows: Iterable[Iterable[Term]]) -> Grid:
    return Grid(*[Row(*row) for row in rows])


def joined(kind: type[Compound], operands: Iterable[Term]) -> Term:
    """The sum or product of any number of operands."""
    listed = tuple(operands)
    if len(listed) > 1:
        return kind(*listed)
    return listed[0] if listed else ZERO if kind is Add else ONE


def summands(term: Term) -> tuple[Term, ...]:
    return term.operands if type(term) is Add else () if term == ZERO else (term,)


def factors(term: Term) -> tuple[Term, ...]:
    return term.operands if type(term) is Mul else (term,)


def index(term: Term) -> Rational:
    """The number in the second operand of a power or a twist."""
    number = term.operands[1]
    assert type(number) is Num and type(number.value) is not Residue
    return number.value


def level(twist: Term) -> int:
    """The n of x^(n)."""
    return index(twist).numerator


def as_power(term: Term) -> tuple[Term, Rational]:
    return (term.operands[0], index(term)) if type(term) is Pow else (term, 1)


def as_integer(term: Term) -> int | None:
    return term.value if type(term) is Num and type(term.value) is int else None


def is_integer(term: Term) -> bool:
    return type(term) is Num and type(term.value) is int


def raised(base: Term, k: int | Fraction) -> Term:
    return base if k == 1 else ONE if k == 0 else Pow(base, Num(exact(k)))


def twisted(base: Term, n: int) -> Term:
    return Twist(base, Num(n)) if n else base


def negated(term: Term) -> Term:
    return Word(MINUS_ONE, term)


def operator_power(degree: int) -> Term:
    """tau^degree, written with sigma if the degree is negative."""
    return raised(TAU if degree >= 0 else SIGMA, abs(degree))


def exact(number: int | Fraction) -> int | Fraction:
    """A whole number as an int, so that equal numbers look alike."""
    return number.numerator if number.denominator == 1 else number
