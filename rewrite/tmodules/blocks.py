"""The blocks of a t-module, their slopes and weights, and their rows in weak Popov form.

docs/method.md gives the definitions.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Generic

from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.popov import WeakPopov

Edges = list[tuple[int, int, int]]  # from, to, degree


@dataclass(frozen=True)
class LeadingRow(Generic[E]):
    """W*Phi = tau^degree in its own column, plus the lighter `tail`."""

    degree: int
    multiplier: OreRow[E]  # W
    tail: OreRow[E]


def edges(phi: OreMatrix[E], coordinates: Sequence[int]) -> Edges:
    """The nonzero entries among some coordinates. The diagonal always counts, even where theta is 0."""
    return [(j, k, max(0, phi[j, k].degree)) for j in coordinates for k in coordinates if phi[j, k] or j == k]


def largest_cycle_mean(graph: Edges) -> Fraction:
    """Karp's formula, from the heaviest walk of each length that ends at each vertex."""
    walks = [{j: 0 for j, _, _ in graph}]
    size = len(walks[0])
    for _ in range(size):
        last = walks[-1]
        walks.append(dict.fromkeys(last, 0))
        for j, k, degree in graph:
            walks[-1][k] = max(walks[-1][k], last[j] + degree)
    return max(min(Fraction(walks[size][j] - walks[n][j], size - n) for n in range(size)) for j in walks[0])


def weights(graph: Edges, slope: Fraction) -> dict[int, Fraction]:
    """The least u >= 0 with degree + u[to] - u[from] <= slope on each edge."""
    u, changed = {j: 0 for j, _, _ in graph}, True
    while changed:
        changed = False
        for j, k, degree in reversed(graph):
            if (needed := u[k] + degree * slope.denominator - slope.numerator) > u[j]:
                u[j], changed = needed, True
    return {j: Fraction(x, slope.denominator) for j, x in u.items()}


def leading_rows(table: WeakPopov[E], size: int) -> dict[int, LeadingRow[E]]:
    """The leading rows, from the weak Popov form of the rows of [Phi | I]."""
    found = {}
    for j, row in table.rows.items():
        product, multiplier = row.split(size)
        n = product[j].degree
        found[j] = LeadingRow(n, multiplier, product.replaced(j, product[j].without(n)))
    return found


class DiagonalBlock(Generic[E]):
    """Some coordinates of Phi. `slope` is their largest cycle mean, which bounds their Newton slopes."""

    def __init__(self, phi: OreMatrix[E], coordinates: Sequence[int]) -> None:
        self.phi, self.coordinates = phi, sorted(coordinates)
        graph = edges(phi, self.coordinates)
        self.slope = largest_cycle_mean(graph)
        self.weights = weights(graph, self.slope)
        self.inverses: list[E] = []  # of the leading coefficients that were divided by

    @property
    def matrix(self) -> OreMatrix[E]:
        return self.phi.submatrix(self.coordinates, self.coordinates)

    @cached_property
    def leading_rows(self) -> dict[int, LeadingRow[E]] | None:
        """The row that leads in each column, or None if the block is not pure in these coordinates."""
        ring, size = self.phi.ring, self.phi.height
        table = WeakPopov(ring, self.weights)
        self.inverses = table.inverses
        for j in self.coordinates:
            row = self.phi.rows[j].beside(OreRow.unit(ring, size, j))
            if not table.insert(row, keeping=self.weights[j] + self.slope):
                return None
        return leading_rows(table, size)

    @property
    def is_pure_as_typed(self) -> bool:
        return self.slope == 0 or self.leading_rows is not None

    @property
    def name(self) -> str:
        return "{" + ", ".join(str(j + 1) for j in self.coordinates) + "}"


def blocks(phi: OreMatrix[E]) -> list[DiagonalBlock[E]]:
    """The strongly connected components, each after those that it has edges to."""
    if phi.is_lower_triangular:
        return [DiagonalBlock(phi, [j]) for j in range(phi.height)]
    import networkx

    graph = networkx.condensation(networkx.DiGraph([(k, j) for j, k, _ in edges(phi, range(phi.height))]))
    order = networkx.lexicographical_topological_sort(graph, key=lambda x: min(graph.nodes[x]["members"]))
    return [DiagonalBlock(phi, graph.nodes[x]["members"]) for x in order]
