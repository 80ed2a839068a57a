"""Reading the modules of a problem, and making sure that they are t-modules."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rewrite import limits
from rewrite.algebra import evaluation, linear, series
from rewrite.algebra.context import Context
from rewrite.algebra.series import Rows
from rewrite.engine.terms import THETA, Add, Grid, Term
from rewrite.errors import InputError, Place


def read_matrices(values: Mapping[str, Any], context: Context) -> list[tuple[Rows, Term]]:
    terms = [context.read(value, role) for role, value in values.items()]
    if all(getattr(x, "_context", None) is context and hasattr(x, "_data") for x in values.values()):
        found = [x._data for x in values.values()]
    else:
        found = evaluation.evaluated(terms, context)
    return [(evaluation.as_rows(value), term) for value, term in zip(found, terms, strict=True)]


def nilpotent_part(rows: Rows, context: Context) -> Rows:
    theta = evaluation.rows_of(THETA, context)[0][0]
    constant = series.coefficient(rows, 0)
    for j, row in enumerate(constant):
        row[j] = series.minus(row[j], theta, context.field)
    return constant


def _place(term: Term, i: int, j: int) -> Place | None:
    return (term.rows[i][j].place if type(term) is Grid else None) or term.place


def require_t_module(rows: Rows, term: Term, name: str, context: Context, sign: int = 1) -> None:
    refusal = f"{name} is not a t-module"
    if not rows or len(rows) != len(rows[0]):
        raise InputError(
            "{}: it is a {}x{} matrix, not a square one".format(refusal, *evaluation.shape(rows)), term.place
        )
    for i, row in enumerate(rows):
        for j, f in enumerate(row):
            if any(sign * n < 0 for n in f):
                cause = (
                    "it has sigma; if it is a module in sigma, pass its adjoint"
                    if sign > 0
                    else "it has tau and sigma"
                )
                raise InputError(f"{refusal}: {cause}", _place(term, i, j))
    limits.require("twist", series.matrix_degree(rows, sign), f"{name} has degree {{}}", term.place)
    n = nilpotent_part(rows, context)
    if not linear.is_nilpotent(n, context.field):
        culprits = [(j, j) for j in range(len(n)) if n[j][j]]
        place = _place(term, *culprits[0]) if culprits else term.place
        if (
            type(term) is Add
            and term.operands[0].is_scalar
            and not any(x.is_scalar for x in term.operands[1:])
        ):
            place = term.operands[0].place or place
        raise InputError(f"{refusal}: its constant term minus theta*I is not nilpotent", place)


def read_modules(values: Mapping[str, Any], context: Context) -> list[Rows]:
    """The values in order. Each but `delta` must be a t-module in tau."""
    found = read_matrices(values, context)
    for name, (rows, term) in zip(values, found, strict=True):
        if name != "delta":
            require_t_module(rows, term, name, context)
    return [rows for rows, _ in found]
