"""The methods. Each only chooses a plan, or says why it has none. Both evaluators run any plan."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from rewrite.errors import InputError, NotCovered, brief
from rewrite.rings.fields.field import E
from rewrite.rings.ore import linear
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules import slopes, weights
from rewrite.tmodules.blocks import LeadingRow, blocks
from rewrite.tmodules.reduction.adapted import adapted_plan, by_weights, typed_bound
from rewrite.tmodules.reduction.plan import Plan
from rewrite.tmodules.reduction.structure import compared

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
    """The plan for modules whose blocks are pure as they are typed."""
    found = blocks(phi)
    if min(block.slope for block in found) <= typed_bound(psi):
        return "a cycle of one module is too light"
    weightings = []
    for block in found:
        weighting = weights.as_typed(block)
        if weighting is None:
            return f"the block {block.name} is not pure as it is typed"
        weightings.append(weighting)
    return by_weights(phi, psi, weightings)


def weighted(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    # An invertible leading matrix gives the same basis, and asks only that its determinant be nonzero.
    plan = inverse(phi, psi)
    return replace(plan, method="weighted") if isinstance(plan, Plan) else _by_blocks(phi, psi)


def dual(phi: OreMatrix[E], psi: OreMatrix[E]) -> Plan[E] | str:
    return weighted(psi.adjoint(), phi.adjoint())


def at_sight(phi: OreMatrix[E], psi: OreMatrix[E], method: str = "auto") -> Plan[E] | str:
    """The plan of a method that needs no slopes, or else why the last one has none."""
    if method not in METHODS:
        raise InputError(f"there is no method {brief(method)!r}; the methods are {', '.join(METHODS)}")
    tried: dict[str, list[Planner[E]]] = {
        "auto": [inverse, triangular, weighted, dual],
        "inverse": [inverse],
        "triangular": [triangular],
        "formula": [formula],
        "weighted": [weighted, dual],
    }
    for planner in tried[method]:
        plan = planner(phi, psi)
        if isinstance(plan, Plan):
            break
    return plan


def planned(phi: OreMatrix[E], psi: OreMatrix[E], method: str = "auto") -> Plan[E]:
    plan = at_sight(phi, psi, method)
    if isinstance(plan, Plan):
        return plan
    if method not in ("auto", "weighted"):
        title = f"the method {method} does not apply; this does not show that Ext^1 has no such structure"
        raise NotCovered(
            "\n  ".join([title, f"{method}: {plan}", *_described("phi", phi), *_described("psi", psi)])
        )
    found = compared(phi, psi)
    if found.structure == "tau":
        return adapted_plan(phi, psi, found.phi.least, found.psi.largest, weighted)
    if found.structure == "sigma":
        return adapted_plan(psi.adjoint(), phi.adjoint(), found.psi.least, found.phi.largest, weighted)
    raise found.refusal()


def _described(name: str, module: OreMatrix[E]) -> Iterator[str]:
    for block in blocks(module):
        found = slopes.of_block(block)
        if found.least == found.largest:
            yield f"{name}: block {block.name} has slope {found.least} and is pure"
        else:
            yield f"{name}: block {block.name} has slopes {found} and is not pure"
