"""Rows over F_q[t], each packed into one of FLINT's polynomials, and their weak Popov form.

The term t^n in column j is the power n*width + j. So a row operation is one call, and the leading term
of a row is that of the polynomial.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rewrite.progress import tracked
from rewrite.rings.fields.galois import Coefficient, Dense, GaloisField


class Tracked(NamedTuple):
    """A row, and the combination of the first rows that it is."""

    row: Dense
    source: Dense


class PackedPopov:
    def __init__(self, width: int) -> None:
        self.width = width
        self.rows: dict[int, Tracked] = {}  # by the column that each leads in

    def _step(self, x: Tracked, degree: int, pivot: Tracked) -> Tracked:
        """Cancel one term against a pivot."""
        shift, factor = degree - pivot.row.degree(), x.row[degree] / pivot.row.leading_coefficient()
        return Tracked(
            x.row - (pivot.row * factor).left_shift(shift),
            x.source - (pivot.source * factor).left_shift(shift),
        )

    def insert(self, x: Tracked) -> Dense | None:
        """Add a row. If a row vanishes on the way, its source is a relation, and is returned."""
        while not x.row.is_zero():
            degree = x.row.degree()
            pivot = self.rows.setdefault(degree % self.width, x)
            if pivot is x:
                return None
            if degree < pivot.row.degree():
                self.rows[degree % self.width] = x
                x, pivot, degree = pivot, x, pivot.row.degree()
            x = self._step(x, degree, pivot)
        return x.source

    def remainder(self, x: Tracked) -> Tracked:
        """The row of the same class with no multiple of a leading term. A class has only one such."""
        for degree in range(x.row.degree(), -1, -1):
            pivot = self.rows.get(degree % self.width)
            if pivot is not None and degree >= pivot.row.degree() and x.row[degree] != 0:
                x = self._step(x, degree, pivot)
        return x


def packed(terms: Mapping[tuple[int, int], Coefficient], width: int, galois: GaloisField) -> Dense:
    """A row as one polynomial, from the coefficient at each power of t and each column."""
    listed = [0] * (1 + max((n * width + j for n, j in terms), default=0))
    for (n, j), c in terms.items():
        listed[n * width + j] = c
    return galois.over_f_q(listed)


def entries(row: Dense, width: int, count: int, galois: GaloisField) -> list[Dense]:
    """The first entries of a packed row."""
    listed = row.coeffs()
    return [galois.over_f_q(listed[j::width]) for j in range(count)]


def inserted(table: PackedPopov, rows: Iterable[Dense], galois: GaloisField) -> list[Dense]:
    """Add rows to a table, and give a basis of their relations modulo those that it had."""
    one = galois.over_f_q([1])
    found = [table.insert(Tracked(row, one.left_shift(n))) for n, row in enumerate(rows)]
    return [x for x in found if x is not None]


def kernel(rows: Sequence[Dense], width: int, galois: GaloisField) -> list[Dense]:
    """The width is at least the number of the rows."""
    return inserted(PackedPopov(width), tracked(rows, "reducing over F_q[t]"), galois)


def reduced_basis(rows: Sequence[Dense], width: int, galois: GaloisField) -> list[Tracked]:
    """The one basis of their span in Popov form, by ascending degree."""
    table, lighter, basis = PackedPopov(width), PackedPopov(width), []
    inserted(table, rows, galois)
    for column, x in sorted(table.rows.items(), key=lambda item: item[1].row.degree()):
        row, source = lighter.remainder(x)
        lighter.rows[column], scale = x, row.leading_coefficient() ** -1
        basis.append(Tracked(row * scale, source * scale))
    return basis


def hermite(rows: Sequence[list[Dense]], count: int) -> tuple[list[list[Dense]], list[list[Dense]]]:
    """The Hermite form in the first columns, and the rows that vanish there. These rows are not packed."""

    def remainder(row: list[Dense], pivot: list[Dense], j: int) -> list[Dense]:
        quotient = row[j] // pivot[j]
        return [f - quotient * g for f, g in zip(row, pivot, strict=True)]

    done: list[list[Dense]] = []
    waiting = list(rows)
    for j in range(count):
        live = [row for row in waiting if not row[j].is_zero()]
        waiting = [row for row in waiting if row[j].is_zero()]
        while len(live) > 1:
            pivot, *others = sorted(live, key=lambda row: row[j].degree())
            others = [remainder(row, pivot, j) for row in others]
            live = [pivot, *[row for row in others if not row[j].is_zero()]]
            waiting += [row for row in others if row[j].is_zero()]
        for row in live:
            pivot = [f * row[j].leading_coefficient() ** -1 for f in row]
            done = [*[remainder(x, pivot, j) for x in done], pivot]
    return done, waiting


def relations(
    vanishing: Iterable[Dense], rows: Sequence[Dense], width: int, galois: GaloisField
) -> list[list[Dense]]:
    """The relations among some rows, modulo others, in Hermite form."""
    wide, size, zero = max(width, len(rows)), len(rows), galois.over_f_q([])
    table = PackedPopov(wide)

    def widened(row: Dense) -> Dense:
        return packed({divmod(n, width): c for n, c in enumerate(row.coeffs())}, wide, galois)

    for row in vanishing:
        table.insert(Tracked(widened(row), zero))
    return hermite(
        [entries(x, wide, size, galois) for x in inserted(table, map(widened, rows), galois)], size
    )[0]
