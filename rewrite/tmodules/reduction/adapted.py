"""The plan for any pair whose slopes are apart. It changes coordinates only where no weights will do."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from rewrite.engine.terms import Num
from rewrite.errors import NotCovered
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules import weights as weightings
from rewrite.tmodules.blocks import blocks, edges, largest_cycle_mean, weights
from rewrite.tmodules.coordinates import Changed, adapting, shortened, total_degree
from rewrite.tmodules.reduction.plan import Plan
from rewrite.tmodules.weights import Weighting, just_above, just_below


def typed_bound(psi: OreMatrix[E]) -> Fraction:
    """The most that Psi can add to a weight, under the best weights for these coordinates."""
    return largest_cycle_mean(edges(psi, range(psi.height)))


def by_weights(phi: OreMatrix[E], psi: OreMatrix[E], found: Sequence[Weighting[E]]) -> Plan[E]:
    """The plan from a weighting of each block of Phi, whose gains exceed the bound of Psi."""
    rank_of = {j: rank for rank, weighting in enumerate(found) for j in weighting.rows}
    ranks = [rank_of[j] for j in range(phi.height)]
    v = weights(edges(psi, range(psi.height)), typed_bound(psi))
    return Plan(
        method="weighted",
        phi=phi,
        psi=psi,
        rows=[found[rank].rows[j] for j, rank in enumerate(ranks)],
        ranks=ranks,
        column_weights=[found[rank].weights[j] for j, rank in enumerate(ranks)],
        # Psi acts on the left, so it carries a term against the direction of its edges.
        row_weights=[-v[i] for i in range(psi.height)],
        inverses=[a for weighting in found for a in weighting.inverses],
    )


def outweighing(phi: OreMatrix[E], bound: Fraction, avoids_sums: bool = False) -> list[Weighting[E]] | None:
    found = []
    for block in blocks(phi):
        weighting = weightings.exceeding(block, bound, avoids_sums)
        if weighting is None:
            return None
        found.append(weighting)
    return found


def _on_the_way(block: OreMatrix[E], rho: Fraction) -> Iterator[Changed[E]]:
    """The block in one set of coordinates after another, the last of them adapted to rho."""
    module = shortened(Changed.as_typed(block))
    yield module
    yield from adapting(module, rho)


def _changed_until(
    is_done: Callable[[OreMatrix[E]], bool], phi: OreMatrix[E], rho: Callable[[int], Fraction]
) -> Changed[E]:
    """Change each block until it passes the test, as it does once adapted to rho(its size)."""
    result = Changed.as_typed(phi)
    for block in blocks(phi):
        if is_done(block.matrix):
            continue
        way = _on_the_way(block.matrix, rho(len(block.coordinates)))
        module = next((x for x in way if is_done(x.phi)), None)
        if module is None:
            raise NotCovered("under the active rules, the slopes and the coordinates of a module disagree")
        result = result.by(module.change.extended(block.coordinates, phi.height))
    return result


def heavier_than(bound: Fraction, phi: OreMatrix[E]) -> Changed[E]:
    """Every slope of Phi must exceed the bound."""
    return _changed_until(lambda x: outweighing(x, bound) is not None, phi, lambda n: just_above(bound, n))


def _lighter_than(bound: Fraction, psi: OreMatrix[E]) -> Changed[E]:
    """Every slope of Psi must be below the bound."""
    return _changed_until(lambda x: typed_bound(x) < bound, psi, lambda n: just_below(bound, n))


def _undisguised(phi: OreMatrix[E], bound: Fraction | None) -> Changed[E]:
    """Shorter coordinates, where the typed ones would let fractions in the symbols grow out of reach.

    That is so if several subtractions take away a third of the degrees, or if no weights that gain more
    than the bound are found without dividing by a sum.
    """
    typed = Changed.as_typed(phi)
    if all(type(phi.ring.field.to_term(a)) is Num for a in phi.elements()):
        return typed
    short = shortened(typed)
    is_several = len(short.change.matrix.terms()) > phi.height + 1
    before, after = total_degree(phi.entries()), total_degree(short.phi.entries())
    if short is typed or (is_several and 3 * after <= 2 * before):
        return short
    return typed if bound is None or outweighing(phi, bound, avoids_sums=True) else short


def adapted_plan(
    phi: OreMatrix[E],
    psi: OreMatrix[E],
    least: Fraction,
    largest: Fraction,
    preferred: Callable[[OreMatrix[E], OreMatrix[E]], Plan[E] | str],
) -> Plan[E]:
    """`least` is the least slope of Phi, and exceeds `largest`, the largest slope of Psi.

    In the new coordinates, the `preferred` method is tried first, as it would be if they had been typed.
    """
    source, target = _undisguised(phi, largest), _undisguised(psi, None)
    found = outweighing(source.phi, typed_bound(target.phi))
    if found and source.phi is phi and target.phi is psi:
        return by_weights(phi, psi, found)
    if not found:
        if largest < typed_bound(target.phi) and (found := outweighing(source.phi, largest)):
            target = target.by(_lighter_than(min(x.gain for x in found), target.phi).change)
        else:
            target = target.by(_lighter_than(least, target.phi).change)
            source = source.by(heavier_than(typed_bound(target.phi), source.phi).change)
    plan = preferred(source.phi, target.phi)
    if not isinstance(plan, Plan):
        found = outweighing(source.phi, typed_bound(target.phi))
        assert found is not None
        plan = by_weights(source.phi, target.phi, found)
    return replace(plan, changes=(source.change, target.change))
