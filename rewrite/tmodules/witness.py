"""The U behind each reduction, and the exact identity that it proves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from rewrite.algebra import series
from rewrite.algebra.field import Element, Field, Series
from rewrite.algebra.series import Position, Rows, zero
from rewrite.tmodules.plan import Plan
from rewrite.tmodules.reduction import Step

# A matrix that is additive in the general element: for each n, the matrix that c^(n) stands left of.
Additive = dict[int, Rows]


def witness(plan: Plan, steps: Sequence[Step]) -> Additive:
    field, sign = plan.field, plan.sign
    pairs: defaultdict[tuple[int, int, int, int], list[tuple[Element, Element]]] = defaultdict(list)
    for (i, j, k), x in steps:
        s = sign * (k - plan.rows[j].degree)
        for to, f in enumerate(plan.rows[j].multiplier):
            for m, w in f.items():
                for n, a in x.items():
                    pairs[n, i, to, s + m].append((a, field.twist(w, s)))
    u: Additive = defaultdict(lambda: zero(len(plan.psi), len(plan.phi)))
    for (n, i, j, k), a in field.collected(pairs).items():
        u[n][i][j][k] = a
    return dict(u)


def proves(
    u: Additive, generator: Position, column: Sequence[Series], plan: Plan, phi: Rows, psi: Rows, field: Field
) -> bool:
    """Whether Psi*g(c) - (the matrix with coordinates column(c)) = U*Phi - Psi*U, by multiplying out."""
    height, width, sign = len(psi), len(phi), plan.sign
    difference: Additive = defaultdict(lambda: zero(height, width))
    for (i, j, k), f in zip(plan.generators, column, strict=True):
        for n, a in f.items():
            difference[n][i][j][sign * k] = a
    g = zero(height, width)
    g[generator[0]][generator[1]] = {sign * generator[2]: field.one}
    for n, rows in u.items():
        difference[n] = series.matrix_sum(difference[n], series.matrix_product(rows, phi, field), field)
    # The terms of Psi with tau^l take c^(n) to c^(n + l).
    for level in {k for row in psi for f in row for k in f}:
        part = [[{level: f[level]} if level in f else {} for f in row] for row in psi]
        for n, rows in [(0, g), *u.items()]:
            product = series.matrix_product(part, rows, field)
            difference[n + level] = series.matrix_sum(difference[n + level], product, field, series.minus)
    return not any(f for rows in difference.values() for row in rows for f in row)
