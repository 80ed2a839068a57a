"""The invariant factors of a matrix over F_q[t]."""

from __future__ import annotations

from itertools import combinations

from rewrite.progress import tracked
from rewrite.rings.fields.galois import Dense

Row = dict[int, Dense]  # the nonzero entries


def _subtract(row: Row, factor: Dense, other: Row) -> None:
    for j, f in other.items():
        entry = row[j] - factor * f if j in row else -factor * f
        if entry.is_zero():
            row.pop(j, None)
        else:
            row[j] = entry


def _split_off(rows: list[Row]) -> Dense:
    """Clear the row and the column of an entry of least degree, take that row away, and give the entry."""
    while True:
        _, _, i, j = min((f.degree(), len(row), i, j) for i, row in enumerate(rows) for j, f in row.items())
        pivot = rows[i]
        others = [row for row in rows if row is not pivot and j in row]
        for row in others:
            _subtract(row, row[j] // pivot[j], pivot)
        if any(j in row for row in others):
            continue
        # The column is clear, so column operations change this row alone.
        rows[i] = {k: rest for k, f in pivot.items() if not (rest := f if k == j else f % pivot[j]).is_zero()}
        if len(rows[i]) == 1:
            return rows.pop(i)[j]


def invariant_factors(rows: list[Row]) -> list[Dense]:
    """The monic invariant factors of independent rows. Each has positive degree, and divides the next."""
    rows = list(map(dict, rows))
    diagonal = [_split_off(rows) for _ in tracked(range(len(rows)), "the Smith form")]
    found = [f for f in diagonal if f.degree() > 0]
    for i, j in combinations(range(len(found)), 2):
        common = found[i].gcd(found[j])
        found[i], found[j] = common, found[i] * found[j] // common
    return [f * f.leading_coefficient() ** -1 for f in found if f.degree() > 0]
