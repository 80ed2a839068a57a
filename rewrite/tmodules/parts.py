"""Ext_0, and the submodule of the paper's Theorem 4.1(ii). Each is the kernel of a constant matrix."""

from __future__ import annotations

from rewrite.algebra import linear, series
from rewrite.algebra.assumptions import assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.field import Element, Field, Series
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.series import Rows
from rewrite.errors import NotCovered
from rewrite.tmodules.module import TModule
from rewrite.tmodules.result import Ext, ExtPart
from rewrite.tmodules.validation import nilpotent_part

PARTS = ("all", "zero", "paper")


def _constant_term(u: Rows, n_phi: Rows, n_psi: Rows, field: Field) -> list[Series]:
    """U*N_Phi - N_Psi*U, row after row."""
    sides = series.matrix_product(u, n_phi, field), series.matrix_product(n_psi, u, field)
    return [f for row in series.matrix_sum(*sides, field, series.minus) for f in row]


def _inner_constants(e: Ext, rows_of_u: Rows) -> Rows:
    """The constant term of the inner biderivation of each U that has one of the rows in one row."""
    context, height = e._context, e.psi.dimension
    n_phi, n_psi = nilpotent_part(e.phi._data, context), nilpotent_part(e.psi._data, context)
    blank: list[Series] = [{}] * e.phi.dimension
    units = ([row if at == i else blank for at in range(height)] for i in range(height) for row in rows_of_u)
    return [_constant_term(u, n_phi, n_psi, context.field) for u in units]


def _kernel(found: linear.Echelon, size: int, field: Field) -> tuple[Rows, list[int]]:
    """A basis of the kernel, as rows, and the coordinates in which it is the identity."""
    free = sorted(set(range(size)) - set(found.pivots))
    basis: Rows = [[{0: field.one} if j == k else {} for j in range(size)] for k in free]
    for vector, k in zip(basis, free, strict=True):
        for row, pivot in zip(found.rows, found.pivots, strict=True):
            vector[pivot] = series.minus({}, row[k], field)
    return basis, free


def _zero_conditions(e: Ext) -> tuple[Rows, list[Element]]:
    """The linear forms in the constant term that vanish on every inner biderivation."""
    field, width = e._context.field, e.phi.dimension
    inner = linear.echelon(_inner_constants(e, series.identity(width, field)), field)
    forms, _ = _kernel(inner, width * e.psi.dimension, field)
    rows = [[{} if k else form[(i - 1) * width + j - 1] for i, j, k in e.basis] for form in forms]
    return rows, [inner.inverse_minor]


def _paper_conditions(e: Ext) -> tuple[Rows, list[Element]]:
    """The coordinates (i, j, 0) with E_ij*A^-1*N_Phi = N_Psi*E_ij*A^-1."""
    field, width = e._context.field, e.phi.dimension
    found = linear.inverse(e.phi.leading_matrix._data, field)
    if found is None or e.phi.degree <= e.psi.degree:
        raise NotCovered("the paper's s is defined where phi has an invertible leading matrix and the larger degree")
    counted = [(n // width + 1, n % width + 1, 0) for n, x in enumerate(_inner_constants(e, found[0])) if not any(x)]
    return [[{0: field.one} if x == position else {} for x in e.basis] for position in counted], []


def _module(rows: Rows, assumed: tuple[str, ...], context: Context) -> TModule:
    module: TModule = TModule._of(context, rows)
    module._assumptions = assumed
    return module


def part_of(e: Ext, part: str) -> ExtPart:
    context, field, pi = e._context, e._context.field, e.matrix._data
    conditions, inverses = _zero_conditions(e) if part == "zero" else _paper_conditions(e)
    found = linear.echelon(conditions, field)
    basis, free = _kernel(found, e.dimension, field)
    inclusion = series.transposed(basis) or [[] for _ in pi]
    moved = series.matrix_product(pi, inclusion, field)
    if any(map(any, series.matrix_product(found.rows, moved, field))):
        raise NotCovered(
            f"the paper's s is {len(conditions)}, but here the classes whose s coordinates vanish are no submodule;"
            " --part zero gives Ext_0"
            if part == "paper"
            else "under the active rules, the classes without a constant term cannot be shown to be a submodule"
        )
    quotient = series.matrix_product(found.rows, [[row[j] for j in found.pivots] for row in pi], field)
    used = [*inverses, found.inverse_minor, *[a for row in inclusion for f in row for a in f.values()]]
    assumed = tuple(dict.fromkeys([*e.assumptions, *assumptions(used, context)]))
    return ExtPart(
        part=part,
        ambient=e,
        matrix=_module([moved[j] for j in free], assumed, context),
        inclusion=Matrix._of(context, inclusion),
        projection=Matrix._of(context, found.rows),
        quotient=_module(quotient, assumed, context),
    )
