"""A packed polynomial as text, with no term built for any monomial. It is the text that its term has."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from operator import itemgetter
from typing import NamedTuple, TypeVar

from rewrite.engine.terms import Sym, Term, raised, twisted
from rewrite.engine.terms.general import Central
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.rational.packed import Layout, Poly, unpacked
from rewrite.syntax.numerals import to_decimal
from rewrite.syntax.write.printer import Text, as_twists

K = TypeVar("K")
V = TypeVar("V")
_RUNS = 3  # of symbols. The part of a monomial in each run recurs, and is looked up as a whole.
_MOST_SYMBOLS = 1000
_SHORT = 10**18


class Memo(dict[K, V]):
    """The values of a function. Looking one up calls no Python code."""

    def __init__(self, function: Callable[[K], V]) -> None:
        self.function = function

    def __missing__(self, key: K) -> V:
        return self.setdefault(key, self.function(key))


class _SomeFactors(NamedTuple):
    """Some factors of a monomial. Each text has a * before each factor."""

    code: str  # to sort by
    above: str
    below: str


class _Digits(NamedTuple):
    """The digits of some neighbouring symbols, and the share of the bias that is in them."""

    mask: int
    bias: int


class _Printer:
    """The printer of the polynomials with one layout, of a byte for each exponent, and one lowest twist."""

    def __init__(self, layout: Layout, low: int) -> None:
        self.symbols, self.low, self.show = layout.symbols, low, Text()
        self.has_divisors = False  # so far
        self.factors, self.parts = Memo(self._factor), Memo(self._part)
        self.numbers, self.divisors, self.runs = Memo(_number), Memo(_divisor), Memo(self._runs)

    def _factor(self, digit: tuple[int, int]) -> _SomeFactors:
        position, e = digit
        level, i = divmod(position, len(self.symbols))
        text = "*" + self.show(raised(twisted(self.symbols[i], level + self.low), abs(e)))
        self.has_divisors |= e < 0
        code = chr(i) + chr(level) + chr(128 - e)
        return _SomeFactors(code, text, "") if e > 0 else _SomeFactors(code, "", text)

    def _part(self, monomial: int) -> tuple[str, ...]:
        factors = sorted(map(self.factors.__getitem__, unpacked(monomial, 8)))
        return tuple(map("".join, zip(*factors, strict=True))) or ("", "", "")

    def _runs(self, levels: int) -> list[_Digits]:
        """With the bias added, no digit borrows from the next, so a mask can cut them apart."""
        count = len(self.symbols)
        length = -(-count // _RUNS)
        bias = int.from_bytes(b"\x80" * (levels * count), "little")
        runs = []
        for start in range(0, count, length):
            level = bytes(255 if start <= i < start + length else 0 for i in range(count))
            mask = int.from_bytes(level * levels, "little")
            runs.append(_Digits(mask, bias & mask))
        return runs

    def __call__(self, terms: dict[int, int]) -> str:
        """The loops over the monomials are maps, which run at the speed of C."""
        largest = max(max(terms), -min(terms))
        runs = self.runs[largest.bit_length() // (8 * len(self.symbols)) + 1]
        biased = list(map(sum(run.bias for run in runs).__add__, terms))
        columns = []
        for mask, bias in runs:
            monomials = map(bias.__rsub__, map(mask.__and__, biased))
            columns.append(list(map(self.parts.__getitem__, monomials)))
        last = [chr(len(self.symbols))] * len(terms)  # so that a*b comes before a, and a before 1
        keys = _joined(*_texts(columns, 0), last)
        texts = [map(self.numbers.__getitem__, terms.values()), *_texts(columns, 1)]
        if self.has_divisors:
            texts.append(map(self.divisors.__getitem__, _joined(*_texts(columns, 2))))
        pieces = dict(zip(keys, _joined(*texts), strict=True))
        text = "".join(map(pieces.__getitem__, sorted(pieces))).replace(" 1*", " ")
        return text[1].strip("+") + text[3:]


def _texts(columns: list[list[tuple[str, ...]]], n: int) -> list[Iterable[str]]:
    """For each run of symbols, the n-th of the three texts of each monomial."""
    return [map(itemgetter(n), column) for column in columns]


def _joined(*columns: Iterable[str]) -> Iterable[str]:
    return map("".join, zip(*columns, strict=True))


def _number(c: int) -> str:
    return (" + " if c > 0 else " - ") + to_decimal(abs(c))


def _divisor(factors: str) -> str:
    if factors.count("*") > 1:
        return f"/({factors[1:]})"
    return factors.replace("*", "/")


def _printer(layout: Layout, low: int) -> _Printer | None:
    is_plain = all(type(x) in (Sym, Central) for x in layout.symbols)
    if is_plain and layout.width == 8 and 0 < len(layout.symbols) <= _MOST_SYMBOLS:
        return _Printer(layout, low)
    return None


class PackedText:
    """The quick printer of polynomials, for q unspecified."""

    def __init__(self) -> None:
        self._printers: Memo[tuple[Layout, int], _Printer | None] = Memo(lambda frame: _printer(*frame))

    def __call__(self, a: Poly) -> str | None:
        """The text of a polynomial, or None unless its exponents are small and its coefficients whole."""
        printer = self._printers[a.layout, a.low]
        if printer is None or set(map(type, a.terms.values())) != {int}:
            return None
        return printer(a.terms)


class PowersText:
    """The quick printer for a given q, where a polynomial in one symbol can have thousands of powers."""

    def __init__(self, constants: Constants) -> None:
        self.constants, self.show = constants, Text(constants.q)
        self._names: Memo[Term, str] = Memo(self.show)
        self._powers: Memo[Term, Memo[int, str]] = Memo(lambda x: Memo(partial(self._power, x)))

    def power(self, x: Term, k: int) -> str:
        """The text of x^k, for k > 0."""
        if k > 1 and not as_twists(x, k, self.constants.q):
            return f"{self._names[x]}^{k if k < _SHORT else to_decimal(k)}"
        return self.show(raised(x, k))

    def _power(self, x: Term, k: int) -> str:
        return "*" + self.power(x, k) if k else ""

    def __call__(self, a: Poly) -> str | None:
        """The text of a polynomial in one symbol over F_p, or None for any other."""
        symbols, q = a.layout.symbols, self.constants.q
        if self.constants.modulus or len(symbols) != 1 or type(symbols[0]) is not Sym:
            return None
        if a.low < 0 or min(a.terms) < 0 or q is None:
            return None
        powers, stride = self._powers[symbols[0]], q**a.low
        pieces = [f" + {a.terms[m]}{powers[m * stride]}" for m in sorted(a.terms, reverse=True)]
        return "".join(pieces).replace(" 1*", " ")[3:]
