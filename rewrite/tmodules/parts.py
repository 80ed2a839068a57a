"""Ext_0, and the submodule of the paper's Theorem 4.1(ii). Each is the kernel of a constant matrix."""

from __future__ import annotations

from rewrite.algebra import linear, series
from rewrite.algebra.assumptions import assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.field import Element, Field, Series
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.series import Rows
from rewrite.errors import NotCovered, note
from rewrite.tmodules.module import TModule
from rewrite.tmodules.result import Ext, ExtPart
from rewrite.tmodules.validation import nilpotent_part

PARTS = ("all", "zero", "paper")


def _sides(e: Ext, rows_of_u: Rows) -> tuple[Rows, Rows]:
    """U*N_Phi and N_Psi*U, each laid out in a row, for every U with one of the given rows as its only one."""
    context, height = e._context, e.psi.dimension
    n_phi, n_psi = nilpotent_part(e.phi._data, context), nilpotent_part(e.psi._data, context)
    blank: list[Series] = [{}] * e.phi.dimension
    units = [[row if at == i else blank for at in range(height)] for i in range(height) for row in rows_of_u]

    def flat(a: Rows, b: Rows) -> list[Series]:
        return [f for row in series.matrix_product(a, b, context.field) for f in row]

    return [flat(u, n_phi) for u in units], [flat(n_psi, u) for u in units]


def _kernel(found: linear.Echelon, size: int, field: Field) -> tuple[Rows, list[int]]:
    """A basis of the kernel, as rows, and the coordinates in which it is the identity."""
    free = sorted(set(range(size)) - set(found.pivots))
    basis: Rows = [[{0: field.one} if j == k else {} for j in range(size)] for k in free]
    for vector, k in zip(basis, free, strict=True):
        for row, pivot in zip(found.rows, found.pivots, strict=True):
            vector[pivot] = series.minus({}, row[k], field)
    return basis, free


def _forms(e: Ext, vanishing_on: Rows) -> tuple[Rows, Element]:
    """The linear forms in the constant term that vanish on some matrices, in the coordinates of Ext^1."""
    field, width = e._context.field, e.phi.dimension
    found = linear.echelon(vanishing_on, field)
    forms, _ = _kernel(found, width * e.psi.dimension, field)
    rows = [[{} if k else form[(i - 1) * width + j - 1] for i, j, k in e.basis] for form in forms]
    return rows, found.inverse_minor


def _zero_conditions(e: Ext) -> tuple[Rows, Element]:
    field = e._context.field
    return _forms(
        e, series.matrix_sum(*_sides(e, series.identity(e.phi.dimension, field)), field, series.minus)
    )


def _paper_conditions(e: Ext) -> tuple[Rows, Element]:
    """s forms on which t acts by theta, where s counts the (i, j) with E_ij*A^-1*N_Phi = N_Psi*E_ij*A^-1."""
    field = e._context.field
    found = linear.inverse(e.phi.leading_matrix._data, field)
    if found is None or e.phi.degree <= e.psi.degree:
        raise NotCovered(
            "the paper's s is defined where phi has an invertible leading matrix and the larger degree"
        )
    s = sum(not any(row) for row in series.matrix_sum(*_sides(e, found[0]), field, series.minus))
    right, left = _sides(e, series.identity(e.phi.dimension, field))
    forms, inverse = _forms(e, right + left)
    if 0 < s < len(forms):
        note(
            f"t acts by theta on {len(forms)} linear forms,"
            f" and the paper leaves open which {s} to take: these are the simplest"
        )
    return sorted(forms, key=lambda form: sum(map(bool, form)))[:s], inverse


def _module(rows: Rows, assumed: tuple[str, ...], context: Context) -> TModule:
    module: TModule = TModule._of(context, rows)
    module._assumptions = assumed
    return module


def part_of(e: Ext, part: str) -> ExtPart:
    context, field, pi = e._context, e._context.field, e.matrix._data
    conditions, inverse = _zero_conditions(e) if part == "zero" else _paper_conditions(e)
    found = linear.echelon(conditions, field)
    basis, free = _kernel(found, e.dimension, field)
    inclusion = series.transposed(basis) or [[] for _ in pi]
    moved = series.matrix_product(pi, inclusion, field)
    if any(map(any, series.matrix_product(found.rows, moved, field))):
        raise NotCovered("under the active rules, this part of Ext^1 cannot be shown to be a submodule")
    quotient = series.matrix_product(found.rows, [[row[j] for j in found.pivots] for row in pi], field)
    used = [inverse, found.inverse_minor, *series.elements(inclusion)]
    assumed = tuple(dict.fromkeys([*e.assumptions, *assumptions(used, context)]))
    return ExtPart(
        part=part,
        ambient=e,
        matrix=_module([moved[j] for j in free], assumed, context),
        inclusion=Matrix._of(context, inclusion),
        projection=Matrix._of(context, found.rows),
        quotient=_module(quotient, assumed, context),
    )
