"""A long packed polynomial as text, with no term built for any monomial. It is the text that its term has."""

from __future__ import annotations

from operator import itemgetter
from typing import NamedTuple

from rewrite.engine.terms import Sym, Term, raised, twisted
from rewrite.fields.rational.packed import Layout, Poly, unpacked
from rewrite.syntax.numerals import to_decimal
from rewrite.syntax.printer import Text

_RUNS = 5  # of symbols. The part of a monomial in each run recurs, and is looked up as a whole.


class _Part(NamedTuple):
    """Some factors of a monomial. Each text has a * before each factor."""

    code: str  # to sort by
    above: str
    below: str


class _Parts(dict[int, _Part]):
    """The factors that each value of some digits stands for."""

    def __init__(self, factors: _Factors, offset: int) -> None:
        self.factors, self.offset = factors, offset

    def __missing__(self, digits: int) -> _Part:
        found = sorted(
            map(self.factors.__getitem__, unpacked(digits - self.offset, self.factors.layout.width))
        )
        codes, above, below = zip(*found, strict=True) if found else ((), (), ())
        return self.setdefault(digits, _Part("".join(codes), "".join(above), "".join(below)))


class _Factors(dict[tuple[int, int], _Part]):
    """The factor for each position and exponent."""

    def __init__(self, layout: Layout, low: int) -> None:
        self.layout, self.low, self.show = layout, low, Text()

    def __missing__(self, digit: tuple[int, int]) -> _Part:
        position, e = digit
        level, i = divmod(position, len(self.layout.symbols))
        base: Term = twisted(self.layout.symbols[i], level + self.low)
        text = "*" + self.show(raised(base, abs(e)))
        code = chr(i) + chr(level) + chr(128 - e)
        return self.setdefault(digit, _Part(code, text, "") if e > 0 else _Part(code, "", text))


class PackedText:
    """For q unspecified."""

    def __init__(self) -> None:
        self._frames: dict[tuple[Layout, int], tuple[_Factors, dict[int, list[tuple[int, _Parts]]]]] = {}

    def _runs(self, a: Poly, levels: int) -> tuple[int, list[tuple[int, _Parts]]]:
        """A bias under which no digit borrows from the next, and the mask of each run of symbols."""
        factors, known = self._frames.setdefault((a.layout, a.low), (_Factors(a.layout, a.low), {}))
        count = len(a.layout.symbols)
        bias = int.from_bytes(b"\x80" * (levels * count), "little")
        if levels not in known:
            length = -(-count // _RUNS)
            starts = range(0, count, length)
            masks = [
                int.from_bytes(
                    bytes(255 * (0 <= i - start < length) for i in range(count)) * levels, "little"
                )
                for start in starts
            ]
            known[levels] = [(mask, _Parts(factors, bias & mask)) for mask in masks]
        return bias, known[levels]

    def __call__(self, a: Poly) -> str | None:
        """None unless the exponents are small, and the coefficients whole."""
        if a.layout.width != 8 or len(a.layout.symbols) > 1000 or set(map(type, a.terms.values())) != {int}:
            return None
        if any(type(x) is not Sym for x in a.layout.symbols):
            return None
        size = max(max(a.terms), -min(a.terms)).bit_length() // (8 * len(a.layout.symbols)) + 1
        bias, runs = self._runs(a, 8 * -(-size // 8))
        biased = [m + bias for m in a.terms]
        # One column for each run. The loops are maps, which run at the speed of C.
        columns = [list(map(parts.__getitem__, map(mask.__and__, biased))) for mask, parts in runs]
        codes, above, below = (_joined(columns, n) for n in range(3))
        order = sorted(range(len(biased)), key=[code + "\uffff" for code in codes].__getitem__)
        numbers = {c: _number(c) for c in set(a.terms.values())}
        divisors = {text: _divisor(text) for text in set(below)}
        starts, ends = map(numbers.__getitem__, a.terms.values()), map(divisors.__getitem__, below)
        pieces = list(map("".join, zip(starts, above, ends, strict=True)))
        text = "".join(map(pieces.__getitem__, order)).replace(" 1*", " ")
        return text[1].strip("+") + text[3:]


def _joined(columns: list[list[_Part]], n: int) -> list[str]:
    """One of the three texts of each monomial."""
    return list(map("".join, zip(*[map(itemgetter(n), column) for column in columns], strict=True)))


def _number(c: int) -> str:
    return (" + " if c > 0 else " - ") + to_decimal(abs(c))


def _divisor(factors: str) -> str:
    if factors.count("*") > 1:
        return f"/({factors[1:]})"
    return factors.replace("*", "/")
