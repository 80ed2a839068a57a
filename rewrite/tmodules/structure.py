"""The blocks of a t-module, their slopes and weights, and their rows in weak Popov form.

docs/method.md gives the definitions. Degrees are in tau if `sign` is 1, and in sigma if it is -1.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from rewrite.algebra import series
from rewrite.algebra.field import Element, Field, Series
from rewrite.algebra.series import Rows

Edges = list[tuple[int, int, int]]  # from, to, degree


class LeadingRow(NamedTuple):
    """W*Phi = tau^degree in its own column, plus the lighter `tail`."""

    degree: int
    multiplier: list[Series]  # W
    tail: list[Series]


def edges(rows: Rows, sign: int, coordinates: Sequence[int]) -> Edges:
    """The nonzero entries among some coordinates. The diagonal always counts, even where theta is 0."""
    return [
        (j, k, max(0, series.degree(rows[j][k], sign)))
        for j in coordinates
        for k in coordinates
        if rows[j][k] or j == k
    ]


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


def leading_row(j: int, multiplier: list[Series], product: list[Series], sign: int) -> LeadingRow:
    n = series.degree(product[j], sign)
    tail = [series.without(f, sign * n) if i == j else f for i, f in enumerate(product)]
    return LeadingRow(n, multiplier, tail)


class Block:
    def __init__(self, rows: Rows, coordinates: Sequence[int], field: Field, sign: int) -> None:
        self.rows, self.coordinates, self.field, self.sign = rows, sorted(coordinates), field, sign
        graph = edges(rows, sign, self.coordinates)
        self.slope = largest_cycle_mean(graph)
        self.weights = weights(graph, self.slope)
        self.inverses: list[Element] = []  # of the leading coefficients that were divided by

    @cached_property
    def leading_rows(self) -> dict[int, LeadingRow] | None:
        """The row that leads in each column, or None if the block is not pure."""
        field, sign, size = self.field, self.sign, len(self.rows)
        table: dict[int, tuple[list[Series], Fraction]] = {}  # each row is W*Phi, then W
        for start in self.coordinates:
            row = self.rows[start] + [{0: field.one} if j == start else {} for j in range(size)]
            weight = self.weights[start] + self.slope
            while True:
                terms = [
                    (series.degree(row[j], sign) + self.weights[j], j) for j in self.coordinates if row[j]
                ]
                if not terms or max(terms)[0] < weight:
                    return None
                j = max(terms)[1]
                if j not in table:
                    table[j] = (self._monic(row, j), weight)
                    break
                if weight < table[j][1]:
                    table[j], (row, weight) = (self._monic(row, j), weight), table[j]
                top, shift = sign * series.degree(row[j], sign), sign * int(weight - table[j][1])
                row = series.row_minus(row, {shift: row[j][top]}, table[j][0], field)
                row[j] = series.without(row[j], top)
        return {j: leading_row(j, row[size:], row[:size], sign) for j, (row, _) in table.items()}

    def _monic(self, row: list[Series], j: int) -> list[Series]:
        top = self.sign * series.degree(row[j], self.sign)
        self.inverses.append(self.field.inverse(row[j][top]))
        scaled = [self.field.combination([(self.inverses[-1], f)]) for f in row]
        scaled[j][top] = self.field.one
        return scaled

    @property
    def is_pure(self) -> bool:
        return self.slope == 0 or self.leading_rows is not None

    @property
    def name(self) -> str:
        return "{" + ", ".join(str(j + 1) for j in self.coordinates) + "}"

    def __str__(self) -> str:
        return f"block {self.name} has slope {self.slope} and is {'pure' if self.is_pure else 'not pure'}"


def is_lower_triangular(rows: Rows) -> bool:
    return not any(any(row[j + 1 :]) for j, row in enumerate(rows))


def blocks(rows: Rows, field: Field, sign: int = 1) -> list[Block]:
    """The strongly connected components, each after those that it has edges to."""
    if is_lower_triangular(rows):
        return [Block(rows, [j], field, sign) for j in range(len(rows))]
    import networkx

    graph = networkx.condensation(
        networkx.DiGraph([(k, j) for j, k, _ in edges(rows, sign, range(len(rows)))])
    )
    order = networkx.lexicographical_topological_sort(graph, key=lambda x: min(graph.nodes[x]["members"]))
    return [Block(rows, graph.nodes[x]["members"], field, sign) for x in order]
