"""Linear algebra over K, on matrices whose entries have degree 0."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

from rewrite.algebra import series
from rewrite.algebra.field import Element, Field
from rewrite.algebra.series import Rows
from rewrite.engine.terms import subterms


class Echelon(NamedTuple):
    rows: Rows  # reduced, without the zero rows
    pivots: list[int]
    inverse_minor: Element  # the result holds wherever this is defined


def echelon(rows: Rows, field: Field) -> Echelon:
    waiting = [row for row in rows if any(row)]
    done: Rows = []
    pivots, inverses = [], []
    for j in range(len(rows[0]) if rows else 0):
        live = [i for i, row in enumerate(waiting) if row[j]]
        if not live:
            continue
        # The simplest pivot keeps the fractions short.
        chosen = waiting.pop(
            min(live, key=lambda i: sum(1 for _ in subterms(field.to_term(waiting[i][j][0]))))
        )
        inverses.append(field.inverse(chosen[j][0]))
        pivot = [field.combination([(inverses[-1], f)]) for f in chosen]
        pivot[j] = {0: field.one}
        for others in (waiting, done):
            for i, row in enumerate(others):
                if row[j]:
                    others[i] = series.row_minus(row, row[j], pivot, field)
                    others[i][j] = {}
        done.append(pivot)
        pivots.append(j)
    return Echelon(done, pivots, reduce(field.times, inverses, field.one))


def inverse(rows: Rows, field: Field) -> tuple[Rows, Element] | None:
    """The inverse matrix and, up to sign, its determinant."""
    size = len(rows)
    if not all(map(any, rows)):
        return None
    found = echelon([row + unit for row, unit in zip(rows, series.identity(size, field), strict=True)], field)
    return ([row[size:] for row in found.rows], found.inverse_minor) if found.pivots[-1] < size else None


def is_nilpotent(rows: Rows, field: Field) -> bool:
    power = 1
    while any(map(any, rows)):
        trace = field.combination([(field.one, row[i]) for i, row in enumerate(rows)])
        if trace or power >= len(rows):
            return False
        rows, power = series.matrix_product(rows, rows, field), 2 * power
    return True
