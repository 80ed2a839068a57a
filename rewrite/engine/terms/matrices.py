"""Sums and products of matrix terms, entry by entry, and the errors for shapes that do not fit."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from rewrite import limits
from rewrite.engine.terms import ONE, ZERO, Add, Grid, Term, Word, grid, joined
from rewrite.errors import InputError

Shape = tuple[int, int]
NESTED = "an entry of a matrix cannot be a matrix"


def require_sum(left: Shape, right: Shape) -> None:
    if left != right:
        hint = "; a polynomial counts as a 1x1 matrix" if (1, 1) in (left, right) else ""
        raise InputError("cannot add a {}x{} matrix and a {}x{} one{}".format(*left, *right, hint))


def require_product(left: Shape, right: Shape) -> None:
    if left[1] != right[0]:
        raise InputError("cannot multiply a {}x{} matrix by a {}x{} one".format(*left, *right))
    limits.require("terms", left[0] * right[1], "a matrix would have {} entries")


def require_power(shape: Shape, k: int | Fraction) -> None:
    if shape[0] != shape[1]:
        raise InputError("a {}x{} matrix has no powers, since it is not square".format(*shape))
    if k < 0:
        raise InputError("a matrix has no negative powers here; Matrix.inverse() inverts one")


def require_entries(rows: Sequence[Term]) -> None:
    if any(type(entry) is Grid for row in rows for entry in row.operands):
        raise InputError(NESTED)


def as_grid(term: Term) -> Grid:
    return term if type(term) is Grid else grid([[term]])


def sum_of(operands: Sequence[Term]) -> Term:
    grids = [as_grid(x) for x in operands]
    for other in grids[1:]:
        require_sum(grids[0].shape, other.shape)
    return grid(map(Add, *rows) for rows in zip(*[x.rows for x in grids], strict=True))


def product_of(operands: Sequence[Term]) -> Term:
    if len(operands) > 2:  # in halves, so that each partial product is normalized before the next
        half = len(operands) // 2
        return Word(joined(Word, operands[:half]), joined(Word, operands[half:]))
    return reduce(_times, operands)


def _times(left: Term, right: Term) -> Term:
    if not isinstance(left, Grid):
        return grid([Word(left, x) for x in row] for row in as_grid(right).rows)
    if not isinstance(right, Grid):
        return grid([Word(x, right) for x in row] for row in left.rows)
    require_product(left.shape, right.shape)
    columns = list(zip(*right.rows, strict=True))
    return grid([joined(Add, map(Word, row, column)) for column in columns] for row in left.rows)


def low_power(matrix: Grid, k: int | Fraction) -> Term:
    require_power(matrix.shape, k)
    size = range(matrix.shape[0])
    return matrix if k else grid([ONE if i == j else ZERO for j in size] for i in size)
