"""Weights on the coordinates of a block, under which Phi makes every row heavier by more than a bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import Generic

from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreRow
from rewrite.rings.ore.popov import WeakPopov
from rewrite.tmodules.blocks import DiagonalBlock, Edges, LeadingRow, leading_rows


@dataclass(frozen=True)
class Weighting(Generic[E]):
    weights: dict[int, Fraction]
    rows: dict[int, LeadingRow[E]]
    gain: Fraction  # the least wt(W*Phi) - wt(W)
    inverses: list[E]


def just_above(bound: Fraction, size: int) -> Fraction:
    """The least number above the bound that can be a slope, or a cycle mean, in this dimension."""
    return min(Fraction(floor(bound * n) + 1, n) for n in range(1, size + 1))


def just_below(bound: Fraction, size: int) -> Fraction:
    return max(Fraction(ceil(bound * n) - 1, n) for n in range(1, size + 1))


def as_typed(block: DiagonalBlock[E]) -> Weighting[E] | None:
    """The weights that the entries suggest, if the block is pure under them."""
    rows = block.leading_rows
    return None if rows is None else Weighting(block.weights, rows, block.slope, block.inverses)


def exceeding(block: DiagonalBlock[E], bound: Fraction, avoids_sums: bool = False) -> Weighting[E] | None:
    """A weighting with a gain above the bound, if there is one in these coordinates.

    The gain is rho or more exactly when each entry of Phi^-1, over K((sigma)), has
    degree + u[column] - u[row] <= -rho. Each weighting that fails shows the degree of one more entry.
    """
    if block.slope <= bound:
        return None
    if found := as_typed(block):
        return found
    rho = just_above(bound, len(block.coordinates))
    known: Edges = []
    while (weights := _least_weights(block.coordinates, known, rho)) is not None:
        table = WeakPopov(block.phi.ring, weights, avoids_sums)
        size = block.phi.height
        if not all(table.insert(block.phi.rows[j].beside(OreRow.unit(table.ring, size, j))) for j in weights):
            return None
        rows = leading_rows(table, size)
        leads = {j: table.lead(row.multiplier) or (Fraction(0), j) for j, row in rows.items()}
        gain, j = min((row.degree + weights[j] - leads[j][0], j) for j, row in rows.items())
        if gain > bound:
            return Weighting(weights, rows, gain, table.inverses)
        # No earlier row gains so little, so row j of Phi^-1 begins as tau^-degree * W does.
        column = leads[j][1]
        known.append((j, column, rows[j].multiplier[column].degree - rows[j].degree))
    return None


def _least_weights(coordinates: Sequence[int], known: Edges, rho: Fraction) -> dict[int, Fraction] | None:
    """The least weights, by Bellman and Ford. If they still rise after so many rounds, there are none."""
    u = dict.fromkeys(coordinates, Fraction(0))
    for _ in range(len(coordinates) + 1):
        before = dict(u)
        for row, column, degree in known:
            u[row] = max(u[row], degree + u[column] + rho)
        if u == before:
            return u
    return None
