"""The plan of a reduction: which terms are too big, and which inner biderivation removes each.

A method only chooses a plan. Both evaluators run any plan.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import lcm

from rewrite import limits
from rewrite.algebra import linear, series
from rewrite.algebra.field import Element, Field
from rewrite.algebra.series import Position, Rows
from rewrite.errors import InputError, NotCovered, brief
from rewrite.tmodules import structure
from rewrite.tmodules.structure import LeadingRow

METHODS = ("auto", "inverse", "triangular", "formula", "weighted")


@dataclass(frozen=True)
class Plan:
    """With `sign` -1 this is the plan for the adjoints, so `phi` is the adjoint of the user's psi."""

    method: str
    field: Field
    sign: int
    phi: Rows
    psi: Rows
    rows: list[LeadingRow]
    ranks: list[int]  # of each column's block
    column_weights: list[Fraction]
    row_weights: list[Fraction]
    inverses: list[Element]  # the plan holds wherever these are defined

    @cached_property
    def generators(self) -> list[Position]:
        """In the order of the user's basis."""
        dimension = len(self.psi) * sum(row.degree for row in self.rows)
        limits.require("terms", dimension**2, "the result would have {} entries")
        found = [
            (i, j, k)
            for i in range(len(self.psi))
            for j, row in enumerate(self.rows)
            for k in range(row.degree)
        ]
        return found if self.sign > 0 else sorted(found, key=lambda x: (x[1], x[0], x[2]))

    @property
    def variable(self) -> str:
        return "tau" if self.sign > 0 else "sigma"

    def quotients(self, *given: Rows) -> list[Element]:
        """What must be defined for a reduction of the given matrices to hold."""
        return [*self.inverses, *series.elements(*given, [row.multiplier for row in self.rows])]

    @property
    def basis(self) -> list[Position]:
        return [(i + 1, j + 1, k) if self.sign > 0 else (j + 1, i + 1, k) for i, j, k in self.generators]

    @cached_property
    def _scaled(self) -> tuple[int, list[int], list[int]]:
        scale = lcm(*[x.denominator for x in self.column_weights + self.row_weights])
        return (
            scale,
            [int(scale * u) for u in self.column_weights],
            [int(scale * v) for v in self.row_weights],
        )

    def lightness(self, position: Position) -> tuple[int, int, int, int]:
        """Least for the term to remove first. Removing a term adds only lighter ones."""
        (i, j, k), (scale, u, v) = position, self._scaled
        return -self.ranks[j], -(scale * k + u[j] + v[i]), -j, -i

    def is_too_big(self, position: Position) -> bool:
        return position[2] >= self.rows[position[1]].degree


def _inverse(phi: Rows, psi: Rows, field: Field, sign: int = 1) -> Plan | str:
    n, m = series.matrix_degree(phi, sign), max(0, series.matrix_degree(psi, sign))
    if n <= m:
        return f"the degree of phi must exceed that of psi, but they are {max(n, 0)} and {m}"
    if (found := linear.inverse(series.coefficient(phi, sign * n), field)) is None:
        return f"the leading matrix of phi, the coefficient of tau^{n}, is not invertible"
    lower = series.mapped(phi, lambda f: series.without(f, sign * n))
    tails = series.matrix_product(found[0], lower, field)
    rows = [LeadingRow(n, multiplier, tail) for multiplier, tail in zip(found[0], tails, strict=True)]
    zeros = [Fraction(0)]
    return Plan(
        "inverse", field, sign, phi, psi, rows, [0] * len(phi), zeros * len(phi), zeros * len(psi), [found[1]]
    )


def _triangular(phi: Rows, psi: Rows, field: Field) -> Plan | str:
    ranks = []
    for name, rows in (("phi", phi), ("psi", psi)):
        if not structure.is_lower_triangular(rows):
            return f"{name} is not lower triangular"
        ranks.append([series.degree(row[j]) for j, row in enumerate(rows)])
        if min(ranks[-1]) < 1:
            return (
                f"the diagonal entry {ranks[-1].index(min(ranks[-1])) + 1} of {name} is not a Drinfeld module"
            )
    if (n := min(ranks[0])) <= (m := max(ranks[1])):
        return f"every rank on the diagonal of phi must exceed every rank on that of psi, but {n} <= {m}"
    plan = _by_blocks(phi, psi, field, 1)
    return plan if isinstance(plan, str) else replace(plan, method="triangular")


def _formula(phi: Rows, psi: Rows, field: Field) -> Plan | str:
    if len(phi) > 1 or len(psi) > 1:
        return (
            f"the closed form is for two Drinfeld modules, but the dimensions are {len(phi)} and {len(psi)}"
        )
    plan = _inverse(phi, psi, field)
    return plan if isinstance(plan, str) else replace(plan, method="formula")


def _by_blocks(phi: Rows, psi: Rows, field: Field, sign: int) -> Plan | str:
    heavy, light = ("phi", "psi") if sign > 0 else ("psi", "phi")
    found = structure.blocks(phi, field, sign)
    graph = structure.edges(psi, sign, range(len(psi)))
    least, most = min(block.slope for block in found), structure.largest_cycle_mean(graph)
    if least <= most:
        return f"every slope of {heavy} must exceed every slope of {light}, but {least} <= {most}"
    rows: dict[int, tuple[LeadingRow, int, Fraction]] = {}
    for rank, block in enumerate(found):
        if block.leading_rows is None:
            return f"every block of {heavy} must be pure, but {block.name} is not"
        rows |= {j: (row, rank, block.weights[j]) for j, row in block.leading_rows.items()}
    leading, ranks, u = map(list, zip(*[rows[j] for j in range(len(phi))], strict=True))
    # Psi acts on the left, so it carries a term against the direction of its edges.
    v = [-weight for _, weight in sorted(structure.weights(graph, most).items())]
    return Plan(
        "weighted", field, sign, phi, psi, leading, ranks, u, v, [x for b in found for x in b.inverses]
    )


def _weighted(phi: Rows, psi: Rows, field: Field, sign: int = 1) -> Plan | str:
    # An invertible leading matrix gives the same basis, and asks only that its determinant be nonzero.
    plan = _inverse(phi, psi, field, sign)
    return replace(plan, method="weighted") if isinstance(plan, Plan) else _by_blocks(phi, psi, field, sign)


def _dual(phi: Rows, psi: Rows, field: Field) -> Plan | str:
    return _weighted(series.matrix_adjoint(psi, field), series.matrix_adjoint(phi, field), field, -1)


_PLANNERS: dict[str, Callable[[Rows, Rows, Field], Plan | str]] = {
    "inverse": _inverse,
    "triangular": _triangular,
    "formula": _formula,
    "weighted": _weighted,
    "dual": _dual,
}
_TRIED = {"auto": ("inverse", "triangular", "weighted", "dual"), "weighted": ("weighted", "dual")}


def planned(phi: Rows, psi: Rows, field: Field, method: str = "auto") -> Plan:
    if method not in METHODS:
        raise InputError(f"there is no method {brief(method)!r}; the methods are {', '.join(METHODS)}")
    reasons = []
    for name in _TRIED.get(method, (method,)):
        if isinstance(plan := _PLANNERS[name](phi, psi, field), Plan):
            return plan
        reasons.append(f"{name}: {plan}")
    found = [
        f"{name}: {b}" for name, rows in (("phi", phi), ("psi", psi)) for b in structure.blocks(rows, field)
    ]
    title = "no method applies" if method == "auto" else f"the method {method} does not apply"
    raise NotCovered(
        "\n  ".join([f"{title}; this does not show that Ext^1 has no such structure", *reasons, *found])
    )
