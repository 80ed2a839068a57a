"""Twisted polynomials as bare tables of coefficients, and matrices as rows of them.

A degree is counted in tau if `sign` is 1, and in sigma if it is -1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rewrite.algebra.field import Element, Field, Series

Rows = list[list[Series]]
Position = tuple[int, int, int]  # row, column and degree, all from 0


def degree(f: Series, sign: int = 1) -> int:
    return max([sign * n for n in f], default=-1)


def matrix_degree(rows: Rows, sign: int = 1) -> int:
    return max([degree(f, sign) for row in rows for f in row if f], default=-1)


def constant(c: Element, field: Field) -> Series:
    return {} if field.is_zero(c) else {0: c}


def without(f: Series, n: int) -> Series:
    return {k: c for k, c in f.items() if k != n}


def plus(f: Series, g: Series, field: Field) -> Series:
    return field.combination([(field.one, f), (field.one, g)]) if f and g else f or g


def minus(f: Series, g: Series, field: Field) -> Series:
    return field.combination([(field.one, f), (field.number(-1), g)]) if g else f


def times(f: Series, g: Series, field: Field) -> Series:
    return field.products([(f, g)]) if f and g else {}


def twist(f: Series, n: int, field: Field) -> Series:
    return field.collected({k: [(field.one, field.twist(c, n))] for k, c in f.items()})


def adjoint(f: Series, field: Field) -> Series:
    return field.collected({-k: [(field.one, field.twist(c, -k))] for k, c in f.items()})


def evaluate(parts: Sequence[tuple[Series, Element]], field: Field) -> Element:
    """The sum of the f(x)."""
    return field.dot([(c, field.twist(x, k)) for f, x in parts for k, c in f.items()])


def mapped(rows: Rows, function: Callable[[Series], Series]) -> Rows:
    return [[function(f) for f in row] for row in rows]


def transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]


def matrix_adjoint(rows: Rows, field: Field) -> Rows:
    return transposed(mapped(rows, lambda f: adjoint(f, field)))


def elements(*matrices: Rows) -> list[Element]:
    """Every nonzero coefficient."""
    return [c for rows in matrices for row in rows for f in row for c in f.values()]


def zero(height: int, width: int) -> Rows:
    return [[{} for _ in range(width)] for _ in range(height)]


def identity(size: int, field: Field) -> Rows:
    return [[{0: field.one} if i == j else {} for j in range(size)] for i in range(size)]


def matrix_product(a: Rows, b: Rows, field: Field) -> Rows:
    nonzero = [[(j, g) for j, g in enumerate(row) if g] for row in b]
    result = []
    for row in a:
        parts: list[list[tuple[Series, Series]]] = [[] for _ in (b[0] if b else ())]
        for f, others in zip(row, nonzero, strict=True):
            for j, g in others if f else ():
                parts[j].append((f, g))
        result.append([field.products(part) if part else {} for part in parts])
    return result


def matrix_sum(
    a: Rows, b: Rows, field: Field, operation: Callable[[Series, Series, Field], Series] = plus
) -> Rows:
    return [[operation(f, g, field) for f, g in zip(x, y, strict=True)] for x, y in zip(a, b, strict=True)]


def coefficient(rows: Rows, n: int) -> Rows:
    return mapped(rows, lambda f: {0: f[n]} if n in f else {})


def row_minus(row: list[Series], factor: Series, other: list[Series], field: Field) -> list[Series]:
    """row - factor*other."""
    return [minus(f, times(factor, g, field), field) for f, g in zip(row, other, strict=True)]
