"""Rows and matrices over K{tau} or K{sigma}."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Generic

from rewrite.engine.terms import Grid, Term, grid
from rewrite.rings.fields.field import E, Table
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing

Position = tuple[int, int, int]  # the row, the column and the degree of a term, all from 0


class OreRow(Generic[E]):
    """An element of the left module of rows."""

    __slots__ = ("entries",)

    def __init__(self, entries: Iterable[OrePolynomial[E]]) -> None:
        self.entries = tuple(entries)

    @staticmethod
    def unit(ring: OreRing[E], size: int, j: int) -> OreRow[E]:
        return OreRow(ring.one if k == j else ring.zero for k in range(size))

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[OrePolynomial[E]]:
        return iter(self.entries)

    def __getitem__(self, j: int) -> OrePolynomial[E]:
        return self.entries[j]

    def __bool__(self) -> bool:
        return any(f.terms for f in self.entries)

    def __add__(self, other: OreRow[E]) -> OreRow[E]:
        return OreRow([f + g for f, g in zip(self, other, strict=True)])

    def __sub__(self, other: OreRow[E]) -> OreRow[E]:
        return OreRow([f - g for f, g in zip(self, other, strict=True)])

    def __rmul__(self, factor: OrePolynomial[E]) -> OreRow[E]:
        return OreRow([factor * f for f in self])

    def scaled(self, a: E) -> OreRow[E]:
        return OreRow([f.scaled(a) for f in self])

    def replaced(self, j: int, f: OrePolynomial[E]) -> OreRow[E]:
        return OreRow([*self.entries[:j], f, *self.entries[j + 1 :]])

    def beside(self, other: OreRow[E]) -> OreRow[E]:
        return OreRow(self.entries + other.entries)

    def split(self, j: int) -> tuple[OreRow[E], OreRow[E]]:
        """The entries before column j, and the others."""
        return OreRow(self.entries[:j]), OreRow(self.entries[j:])

    def terms(self) -> Iterator[tuple[int, int, E]]:
        """The column, the degree and the coefficient of each term."""
        return ((j, k, a) for j, f in enumerate(self.entries) for k, a in f.terms.items())


class OreMatrix(Generic[E]):
    __slots__ = ("ring", "rows", "width")

    def __init__(
        self, ring: OreRing[E], rows: Iterable[Iterable[OrePolynomial[E]]], width: int | None = None
    ) -> None:
        """`width` is needed only where there may be no rows."""
        self.ring = ring
        self.rows: tuple[OreRow[E], ...] = tuple([x if isinstance(x, OreRow) else OreRow(x) for x in rows])
        self.width = len(self.rows[0]) if self.rows else width or 0

    @staticmethod
    def zero(ring: OreRing[E], height: int, width: int) -> OreMatrix[E]:
        return OreMatrix(ring, [OreRow([ring.zero] * width)] * height, width)

    @staticmethod
    def identity(ring: OreRing[E], size: int) -> OreMatrix[E]:
        return OreMatrix(ring, [OreRow.unit(ring, size, j) for j in range(size)])

    @staticmethod
    def from_terms(ring: OreRing[E], shape: tuple[int, int], terms: Mapping[Position, E]) -> OreMatrix[E]:
        """The matrix with these nonzero coefficients."""
        height, width = shape
        tables: list[list[Table[E]]] = [[{} for _ in range(width)] for _ in range(height)]
        for (i, j, k), a in terms.items():
            tables[i][j][k] = a
        return OreMatrix(ring, [[OrePolynomial(ring, table) for table in row] for row in tables], width)

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    def __getitem__(self, entry: tuple[int, int]) -> OrePolynomial[E]:
        i, j = entry
        return self.rows[i].entries[j]

    def __bool__(self) -> bool:
        return any(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OreMatrix) and self.shape == other.shape and not self - other

    def entries(self) -> list[OrePolynomial[E]]:
        """Row by row."""
        return [f for row in self.rows for f in row.entries]

    def terms(self) -> dict[Position, E]:
        return {(i, j, k): a for i, row in enumerate(self.rows) for j, k, a in row.terms()}

    def monomial_count(self) -> int:
        """The monomials of all coefficients, roughly, for the limit on terms."""
        return sum(map(self.ring.field.size, self.elements()))

    def elements(self) -> list[E]:
        """Every nonzero coefficient."""
        return [a for f in self.entries() for a in f.terms.values()]

    @property
    def degree(self) -> int:
        """The highest power of the variable, or -1 for zero."""
        return max([max(f.terms) for f in self.entries() if f.terms], default=-1)

    @property
    def has_negative_powers(self) -> bool:
        return any(f.has_negative_powers for f in self.entries())

    @property
    def is_lower_triangular(self) -> bool:
        return not any(any(row.entries[j + 1 :]) for j, row in enumerate(self.rows))

    def map(self, function: Callable[[OrePolynomial[E]], OrePolynomial[E]]) -> OreMatrix[E]:
        return OreMatrix(self.ring, [map(function, row.entries) for row in self.rows], self.width)

    def __add__(self, other: OreMatrix[E]) -> OreMatrix[E]:
        return OreMatrix(self.ring, [a + b for a, b in zip(self.rows, other.rows, strict=True)], self.width)

    def __sub__(self, other: OreMatrix[E]) -> OreMatrix[E]:
        return OreMatrix(self.ring, [a - b for a, b in zip(self.rows, other.rows, strict=True)], self.width)

    def __neg__(self) -> OreMatrix[E]:
        return self.map(lambda f: -f)

    def __mul__(self, other: OreMatrix[E]) -> OreMatrix[E]:
        nonzero = [[(j, g) for j, g in enumerate(row.entries) if g.terms] for row in other.rows]
        rows = []
        for row in self.rows:
            pairs: list[list[tuple[OrePolynomial[E], OrePolynomial[E]]]] = [[] for _ in range(other.width)]
            for f, partners in zip(row.entries, nonzero, strict=True):
                if f.terms:
                    for j, g in partners:
                        pairs[j].append((f, g))
            rows.append(map(self.ring.dot, pairs))
        return OreMatrix(self.ring, rows, other.width)

    def __rmul__(self, factor: OrePolynomial[E]) -> OreMatrix[E]:
        return self.map(lambda f: factor * f)

    def plus_scalar(self, f: OrePolynomial[E]) -> OreMatrix[E]:
        """The matrix plus f times the identity."""
        return OreMatrix(self.ring, [row.replaced(j, row[j] + f) for j, row in enumerate(self.rows)])

    def coefficient(self, n: int) -> OreMatrix[E]:
        return self.map(lambda f: f.coefficient(n))

    def part(self, n: int) -> OreMatrix[E]:
        """The terms of degree n."""
        return self.map(lambda f: f.part(n))

    def twist(self, n: int) -> OreMatrix[E]:
        return self.map(lambda f: f.twist(n))

    def transposed(self) -> OreMatrix[E]:
        columns = [[row.entries[j] for row in self.rows] for j in range(self.width)]
        return OreMatrix(self.ring, columns, self.height)

    def adjoint(self) -> OreMatrix[E]:
        """The transpose of the adjoints, over the opposite ring. It reverses products."""
        ring = self.ring
        if not self.height or not self.width:
            return OreMatrix.zero(ring.opposite, self.width, self.height)
        tables = ring.field.adjoints([[f.terms for f in row] for row in self.over(ring.in_tau).rows])
        rows = [[OrePolynomial(ring.in_tau, table) for table in row] for row in tables]
        return OreMatrix(ring.in_tau, rows).over(ring.opposite)

    def over(self, ring: OreRing[E]) -> OreMatrix[E]:
        """The matrix with its degrees counted in a given ring, which is its own or the opposite one."""
        if ring is self.ring:
            return self
        return OreMatrix(ring, [[f.over(ring) for f in row] for row in self.rows], self.width)

    def in_own_variable(self) -> OreMatrix[E]:
        """The matrix over K{sigma} if it has sigma and no tau, and otherwise over K{tau}."""
        in_tau = self.over(self.ring.in_tau)
        is_in_sigma = in_tau.degree <= 0 and in_tau.has_negative_powers
        return self.over(in_tau.ring.opposite) if is_in_sigma else in_tau

    def submatrix(self, rows: Iterable[int], columns: Sequence[int]) -> OreMatrix[E]:
        return OreMatrix(self.ring, [[self[i, j] for j in columns] for i in rows], len(columns))

    def beside(self, other: OreMatrix[E]) -> OreMatrix[E]:
        rows = [a.beside(b) for a, b in zip(self.rows, other.rows, strict=True)]
        return OreMatrix(self.ring, rows, self.width + other.width)

    def above(self, other: OreMatrix[E]) -> OreMatrix[E]:
        return OreMatrix(self.ring, self.rows + other.rows, self.width)

    def direct_sum(self, other: OreMatrix[E]) -> OreMatrix[E]:
        upper = self.beside(OreMatrix.zero(self.ring, self.height, other.width))
        lower = OreMatrix.zero(self.ring, other.height, self.width).beside(other)
        return upper.above(lower)

    def __call__(self, point: Sequence[E]) -> OreMatrix[E]:
        """The image of a point of K^d, as a column."""
        ring = self.ring
        sums = [
            ring.field.dot([(a, ring.moved(point[j], k)) for j, k, a in row.terms()]) for row in self.rows
        ]
        return OreMatrix(ring, [[ring.term(a)] for a in sums], 1)

    def to_term(self, scalar: Callable[[E], Term] | None = None) -> Grid:
        return grid([f.to_term(scalar) for f in row] for row in self.rows if self.width)
