"""Tensor products, and symmetric and exterior powers. They are those of the matrices Theta."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, combinations_with_replacement
from math import comb

from rewrite import limits
from rewrite.errors import InputError
from rewrite.rings.fields.assumptions import assume
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules.motives.expansion import Structure, motive_of
from rewrite.tmodules.motives.realisation import Realisation

Indices = tuple[int, ...]  # of a product of basis elements, ascending
Form = dict[Indices, OrePolynomial[E]]


def tensor(factors: Sequence[Structure[E]]) -> Structure[E]:
    first, *others = factors
    matrix = first.matrix
    for other in others:
        if other.direction != first.direction:
            raise InputError("a tensor product needs its factors all in tau, or all in sigma")
        limits.require("rank", matrix.height * other.matrix.height, "the motive would have rank {}")
        rows = [[f * g for f in left for g in right] for left in matrix.rows for right in other.matrix.rows]
        matrix = OreMatrix(first.ring, rows)
    return Structure(matrix, first.direction)


def _power(structure: Structure[E], basis: list[Indices], alternating: bool) -> Structure[E]:
    """tau takes a product of basis elements to the product of their rows."""
    ring = structure.ring
    known: dict[Indices, Form[E]] = {(): {(): ring.one}}

    def times_row(form: Form[E], i: int) -> Form[E]:
        pairs: dict[Indices, list[tuple[OrePolynomial[E], OrePolynomial[E]]]] = {}
        for indices, f in form.items():
            for j, g in enumerate(structure.matrix.rows[i]):
                if g and not (alternating and j in indices):
                    is_odd = alternating and sum(k > j for k in indices) % 2
                    pairs.setdefault(tuple(sorted((*indices, j))), []).append((f, -g if is_odd else g))
        limits.require("terms", 100 * len(pairs), "a power of a motive would form {} terms")
        return {indices: f for indices, products in pairs.items() if (f := ring.dot(products))}

    for indices in basis:
        for n in range(1, len(indices) + 1):
            if indices[:n] not in known:
                known[indices[:n]] = times_row(known[indices[: n - 1]], indices[n - 1])
    return Structure(
        OreMatrix(ring, [[known[a].get(b, ring.zero) for b in basis] for a in basis]), structure.direction
    )


def sym(structure: Structure[E], n: int) -> Structure[E]:
    rank = structure.matrix.height
    if n < 1:
        raise InputError(f"a symmetric power must be 1 or more, not {n}")
    limits.require("rank", n, "the module would have dimension {} or more")
    limits.require("rank", comb(rank + n - 1, n), "the motive would have rank {}")
    return _power(structure, list(combinations_with_replacement(range(rank), n)), alternating=False)


def wedge(structure: Structure[E], n: int) -> Structure[E]:
    rank = structure.matrix.height
    if not 1 <= n <= rank:
        raise InputError(f"an exterior power must be from 1 to the rank, {rank}, and not {n}")
    limits.require("rank", comb(rank, n), "the motive would have rank {}")
    return _power(structure, list(combinations(range(rank), n)), alternating=True)


def of_modules(
    modules: Sequence[OreMatrix[E]], construction: Callable[[list[Structure[E]]], Structure[E]]
) -> OreMatrix[E]:
    """The module whose motive is built from the motives of some others."""
    motives = [
        motive_of(phi, f"factor {n}" if len(modules) > 1 else "phi") for n, phi in enumerate(modules, 1)
    ]
    result = Realisation(construction([x.structure for x in motives]), modules[0].ring)
    assume([a for x in motives for a in x.inverses] + result.inverses, result.field)
    return result.phi
