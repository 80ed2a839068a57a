"""Elements of F_q[t]."""

from __future__ import annotations

from typing import Any

from rewrite import limits
from rewrite.algebra import evaluation, series
from rewrite.algebra.context import Context
from rewrite.algebra.field import Series
from rewrite.algebra.series import Rows
from rewrite.engine.arithmetic import by_powers
from rewrite.engine.terms import THETA, Sym, symbols
from rewrite.errors import InputError, brief
from rewrite.syntax.printer import Text

T = Sym("t")


def polynomial_in_t(value: Any, context: Context) -> dict[int, Series]:
    """The coefficients of an element of F_q[t], each as a twisted polynomial of degree 0."""
    written = context.read(value, "a")

    def refusal(cause: str) -> InputError:
        return InputError(f"{brief(Text(context.q)(written))} is not in F_q[t]: {cause}", written.place)

    if not written.is_scalar:
        raise refusal("it has tau, sigma or a matrix")
    if THETA in symbols(written):
        raise refusal("theta is an element of K, the image of t; write t")
    if T.name in context.scalars.values:
        raise InputError(
            "t is the variable of the modulus here, so it cannot be that of F_q[t]; rename the first"
        )
    normal = evaluation.as_term(evaluation.evaluated([written], context)[0], context.field)
    if (parts := by_powers(normal, T)) is None:
        raise refusal("it is no polynomial in t")
    limits.require("twist", max(parts, default=0), "a polynomial in t has degree {}")
    sums = list(parts.values())
    found = [evaluation.as_rows(x)[0][0] for x in evaluation.evaluated(sums, context)]
    for term, c in zip(sums, found, strict=True):
        if series.minus(series.twist(c, 1, context.field), c, context.field):
            raise refusal(f"its coefficient {brief(Text(context.q)(term))} lies in K, but not in F_q")
    return dict(zip(parts, found, strict=True))


def action(phi: Rows, a: Any, context: Context) -> Rows:
    """Phi_a, by Horner's rule."""
    field, coefficients = context.field, polynomial_in_t(a, context)
    top = max(coefficients, default=0)
    limits.require(
        "twist", top * max(abs(n) for row in phi for f in row for n in [0, *f]), "an action has degree {}"
    )
    result = series.zero(len(phi), len(phi))
    for n in range(top, -1, -1):
        result = series.matrix_product(phi, result, field)
        for j, row in enumerate(result):
            row[j] = series.plus(row[j], coefficients.get(n, {}), field)
    return result
