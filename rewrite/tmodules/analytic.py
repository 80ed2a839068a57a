"""The exponential and the logarithm of a t-module, coefficient by coefficient."""

from __future__ import annotations

from functools import partial, reduce

from rewrite import limits
from rewrite.algebra import evaluation, series
from rewrite.algebra.assumptions import note_assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.series import Rows
from rewrite.engine.terms import THETA, Add, negated, twisted
from rewrite.errors import InputError, NotCovered
from rewrite.tmodules.validation import nilpotent_part


def analytic_series(phi: Rows, order: int, context: Context, logarithm: bool) -> Rows:
    """Exp or Log up to tau^order.

    With dPhi = theta + N, the coefficient X of tau^n solves X*dPhi^(n) - dPhi*X = R, where R is the
    coefficient in (Phi - dPhi)*Exp, or in -Log*(Phi - dPhi), and so comes from the earlier ones.
    """
    if order < 0:
        raise InputError(f"the order must be 0 or more, not {order}")
    limits.require("twist", order, "a series up to tau^{}")
    field, nilpotent = context.field, nilpotent_part(phi, context)
    times, plus = partial(series.matrix_product, field=field), partial(series.matrix_sum, field=field)

    def twist(rows: Rows, n: int) -> Rows:
        return series.mapped(rows, lambda f: series.twist(f, n, field))

    found, inverses = [series.identity(len(phi), field)], []
    for n in range(1, order + 1):
        bracket = evaluation.rows_of(Add(twisted(THETA, n), negated(THETA)), context)[0][0]
        if not bracket:
            raise NotCovered(
                f"theta^({n}) = theta in this field, so the series has no coefficient of tau^{n}"
            )
        inverses.append(field.inverse(bracket[0]))
        pairs = [
            (series.coefficient(phi, j), j) for j in range(1, min(n, max(1, series.matrix_degree(phi))) + 1)
        ]
        parts = [
            times(found[n - j], twist(a, n - j)) if logarithm else times(a, twist(found[n - j], j))
            for a, j in pairs
        ]
        term = evaluation.as_rows(
            evaluation.times({0: field.number(-1 if logarithm else 1)}, reduce(plus, parts), field)
        )
        # X -> N*X - X*N^(n) is nilpotent, so the geometric series for the solution ends.
        total, right = series.zero(len(phi), len(phi)), twist(nilpotent, n)
        for _ in range(2 * len(phi) - 1):
            term = evaluation.as_rows(evaluation.times({0: inverses[-1]}, term, field))
            total = plus(total, term)
            term = plus(times(nilpotent, term), times(term, right), operation=series.minus)
        found.append(total)
    if context.q is None:
        note_assumptions(inverses, context)
    size = range(len(phi))
    return [[{n: x[i][j][0] for n, x in enumerate(found) if x[i][j]} for j in size] for i in size]
