"""The coefficients of a series: elements of a finite field, values that vary, and square matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from rewrite.rings.fields.galois import GaloisField

# An element of the field, a `Varying` or a `Square`. The signs + and * combine any two of them.
Coefficient = Any


class NoValue(Exception):
    """A term has no value in this world, or none that the judge can be sure of. The world does not count."""


class Varying:
    """A value with a central name or a function in it. A twist is no q-th power, so `at(k)` gives it."""

    def __init__(self, at: Callable[[int], Coefficient], field: GaloisField) -> None:
        self.at, self.field = cache(at), field

    def _of(self, other: Coefficient) -> Varying:
        if isinstance(other, Varying):
            return other
        return Varying(lambda k: self.field.twist(other, k), self.field)

    def __add__(self, other: Coefficient) -> Coefficient:
        if isinstance(other, Square):
            return other + self
        second = self._of(other)
        return Varying(lambda k: self.at(k) + second.at(k), self.field)

    def __mul__(self, other: Coefficient) -> Coefficient:
        if isinstance(other, Square):
            return other * self
        second = self._of(other)
        return Varying(lambda k: self.at(k) * second.at(k), self.field)

    def __neg__(self) -> Varying:
        return Varying(lambda k: -self.at(k), self.field)

    __radd__ = __add__
    __rmul__ = __mul__


class Square:
    """The value of a declared matrix. Beside it, a scalar stands for that multiple of the identity."""

    def __init__(self, rows: Iterable[Iterable[Coefficient]]) -> None:
        self.rows = [list(row) for row in rows]

    def mapped(self, function: Callable[[Coefficient], Coefficient]) -> Square:
        return Square([[function(x) for x in row] for row in self.rows])

    def __add__(self, other: Coefficient) -> Square:
        if isinstance(other, Square):
            pairs = zip(self.rows, other.rows, strict=True)
            return Square([x + y for x, y in zip(a, b, strict=True)] for a, b in pairs)
        result = Square(self.rows)
        for i, row in enumerate(result.rows):
            row[i] = row[i] + other
        return result

    def __mul__(self, other: Coefficient) -> Square:
        if not isinstance(other, Square):
            return self.mapped(lambda x: x * other)
        columns = transposed(other).rows
        return Square([_dot(row, column) for column in columns] for row in self.rows)

    def __neg__(self) -> Square:
        return self.mapped(lambda x: -x)

    __radd__ = __add__
    __rmul__ = __mul__  # Python calls this only with a scalar on the left


def _dot(row: Sequence[Coefficient], column: Sequence[Coefficient]) -> Coefficient:
    result = row[0] * column[0]
    for n in range(1, len(row)):
        result = result + row[n] * column[n]
    return result


def total(parts: Sequence[Coefficient]) -> Coefficient:
    """The sum of one or more coefficients. Halving keeps a `Varying` from being nested deeply."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return total(parts[:half]) + total(parts[half:])


def entries(c: Coefficient) -> list[Coefficient]:
    """The elements of the field that a coefficient consists of, at the twist 0."""
    if isinstance(c, Square):
        return [y for row in c.rows for x in row for y in entries(x)]
    return [c.at(0) if isinstance(c, Varying) else c]


def is_zero(c: Coefficient) -> bool:
    """Whether a coefficient is 0 at every twist. That is never known of one that varies."""
    if isinstance(c, Square):
        return is_zero(c.rows[0][0]) and all(is_zero(x) for row in c.rows for x in row)
    return not isinstance(c, Varying) and bool(c.is_zero())


def twisted(c: Coefficient, n: int, field: GaloisField) -> Coefficient:
    if n == 0:
        return c
    if isinstance(c, Square):
        return c.mapped(lambda x: twisted(x, n, field))
    if isinstance(c, Varying):
        return Varying(lambda k: c.at(k + n), field)
    return field.twist(c, n)


def transposed(c: Coefficient) -> Coefficient:
    return Square(zip(*c.rows, strict=True)) if isinstance(c, Square) else c


def _minor(rows: Sequence[list[Coefficient]], i: int, j: int) -> list[list[Coefficient]]:
    return [row[:j] + row[j + 1 :] for n, row in enumerate(rows) if n != i]


def determinant(rows: Sequence[list[Coefficient]]) -> Coefficient:
    """The determinant of a small matrix of scalars, along its first row."""
    if len(rows) == 1:
        return rows[0][0]
    terms = [x * determinant(_minor(rows, 0, j)) for j, x in enumerate(rows[0])]
    return total([-x if j % 2 else x for j, x in enumerate(terms)])


def inverse(c: Coefficient) -> Coefficient:
    if isinstance(c, Varying):
        return Varying(lambda k: inverse(c.at(k)), c.field)
    if not isinstance(c, Square):
        if c.is_zero():
            raise NoValue
        return c.inverse()
    unit, size = inverse(determinant(c.rows)), range(len(c.rows))
    if len(size) == 1:
        return Square([[unit]])
    minors = [[determinant(_minor(c.rows, j, i)) for j in size] for i in size]
    return Square([-minors[i][j] if (i + j) % 2 else minors[i][j] for j in size] for i in size) * unit


def varies(c: Coefficient) -> bool:
    if isinstance(c, Square):
        return any(varies(x) for row in c.rows for x in row)
    return isinstance(c, Varying)
