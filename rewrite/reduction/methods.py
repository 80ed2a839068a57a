"""The methods. Each only chooses a plan, or says why it has none. Both evaluators run any plan."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from rewrite.engine.terms import TAU
from rewrite.errors import InputError, NotCovered, brief
from rewrite.fields.field import E
from rewrite.ore import linear
from rewrite.ore.matrix import OreMatrix
from rewrite.reduction.plan import Plan
from rewrite.tmodules.blocks import LeadingRow, blocks, edges, largest_cycle_mean, weights

METHODS = ("auto", "inverse", "triangular", "formula", "weighted")
Planner = Callable[[OreMatrix[E], OreMatrix[E]], Plan[E] | str]


def inverse(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    n, m = phi.degree, max(0, psi.degree)
    if n <= m:
        return f"the degree of phi must exceed that of psi, but they are {max(n, 0)} and {m}"
    found = linear.inverse(phi.coefficient(n))
    if found is None:
        return f"the leading matrix of phi, the coefficient of tau^{n}, is not invertible"
    tails = found.matrix * phi.map(lambda f: f.without(n))
    rows = [LeadingRow(n, w, tail) for w, tail in zip(found.matrix.rows, tails.rows, strict=True)]
    u, v = [Fraction(0)] * phi.height, [Fraction(0)] * psi.height
    return Plan("inverse", phi, psi, rows, [0] * phi.height, u, v, [found.determinant])


def triangular(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    ranks = {}
    for name, module in (("phi", phi), ("psi", psi)):
        if not module.is_lower_triangular:
            return f"{name} is not lower triangular"
        ranks[name] = [module[j, j].degree for j in range(module.height)]
        least = min(ranks[name])
        if least < 1:
            return f"the diagonal entry {ranks[name].index(least) + 1} of {name} is not a Drinfeld module"
    n, m = min(ranks["phi"]), max(ranks["psi"])
    if n <= m:
        return f"every rank on the diagonal of phi must exceed every rank on that of psi, but {n} <= {m}"
    plan = _by_blocks(phi, psi)
    return plan if isinstance(plan, str) else replace(plan, method="triangular")


def formula(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    d, e = phi.height, psi.height
    if d > 1 or e > 1:
        return f"the closed form is for two Drinfeld modules, but the dimensions are {d} and {e}"
    plan = inverse(phi, psi)
    return plan if isinstance(plan, str) else replace(plan, method="formula")


def _by_blocks(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    heavy, light = ("phi", "psi") if phi.ring.variable is TAU else ("psi", "phi")
    found, graph = blocks(phi), edges(psi, range(psi.height))
    least, most = min(block.slope for block in found), largest_cycle_mean(graph)
    if least <= most:
        return f"every slope of {heavy} must exceed every slope of {light}, but {least} <= {most}"
    rows: dict[int, LeadingRow[E]] = {}
    ranks: dict[int, int] = {}
    u: dict[int, Fraction] = {}
    for rank, block in enumerate(found):
        if block.leading_rows is None:
            return f"every block of {heavy} must be pure, but {block.name} is not"
        rows |= block.leading_rows
        ranks |= dict.fromkeys(block.coordinates, rank)
        u |= block.weights
    # Psi acts on the left, so it carries a term against the direction of its edges.
    v = [-weight for _, weight in sorted(weights(graph, most).items())]
    columns = range(phi.height)
    return Plan(
        method="weighted",
        phi=phi,
        psi=psi,
        rows=[rows[j] for j in columns],
        ranks=[ranks[j] for j in columns],
        column_weights=[u[j] for j in columns],
        row_weights=v,
        inverses=[x for block in found for x in block.inverses],
    )


def weighted(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    # An invertible leading matrix gives the same basis, and asks only that its determinant be nonzero.
    plan = inverse(phi, psi)
    return replace(plan, method="weighted") if isinstance(plan, Plan) else _by_blocks(phi, psi)


def dual(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    return weighted(psi.adjoint(), phi.adjoint())


def planned(phi: OreMatrix[E], psi: OreMatrix[E], method: str = "auto") -> Plan[E]:
    if method not in METHODS:
        raise InputError(f"there is no method {brief(method)!r}; the methods are {', '.join(METHODS)}")
    tried: dict[str, list[Planner[E]]] = {
        "auto": [inverse, triangular, weighted, dual],
        "inverse": [inverse],
        "triangular": [triangular],
        "formula": [formula],
        "weighted": [weighted, dual],
    }
    reasons = []
    for planner in tried[method]:
        plan = planner(phi, psi)
        if isinstance(plan, Plan):
            return plan
        reasons.append(f"{planner.__name__}: {plan}")
    reasons += [f"{name}: {block}" for name, x in (("phi", phi), ("psi", psi)) for block in blocks(x)]
    title = "no method applies" if method == "auto" else f"the method {method} does not apply"
    raise NotCovered("\n  ".join([f"{title}; this does not show that Ext^1 has no such structure", *reasons]))
