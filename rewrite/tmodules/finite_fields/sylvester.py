"""The map U -> U*Phi - Psi*U over a finite field, as a matrix over F_p."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rewrite import limits
from rewrite.rings.fields.galois import Coefficient, FlintMatrix, GaloisField
from rewrite.rings.ore.matrix import Position

Concrete = list[list[dict[int, Coefficient]]]  # a matrix whose coefficients are FLINT's elements
Vector = dict[Position, Coefficient]


class Sylvester:
    def __init__(self, field: GaloisField, phi: Concrete, psi: Concrete) -> None:
        self.field, self.phi, self.psi = field, phi, psi
        self.degree, self.basis = field.degree, field.basis
        self._twists: dict[int, list[Coefficient]] = {}

    def twisted_basis(self, n: int) -> list[Coefficient]:
        if n not in self._twists:
            self._twists[n] = self.field.twists(self.basis, n)
        return self._twists[n]

    def positions(self, degree: int) -> list[Position]:
        size = len(self.psi) * len(self.phi) * (degree + 1) * self.degree
        limits.require("unknowns", size, "a linear system over F_p would have {} unknowns")
        return [
            (i, j, k) for k in range(degree + 1) for i in range(len(self.psi)) for j in range(len(self.phi))
        ]

    def _combinations(self, terms: Sequence[tuple[Position, Coefficient, int]]) -> Iterator[Vector]:
        """For c in a basis of the field over F_p: the matrix with a*c^(n) added at each given position."""
        for b in range(self.degree):
            vector: Vector = {}
            for position, a, n in terms:
                vector[position] = a * self.twisted_basis(n)[b] + vector.get(position, 0)
            yield vector

    def _times_psi(self, position: Position) -> list[tuple[Position, Coefficient, int]]:
        """The terms of Psi times the matrix with c at a position."""
        i, j, k = position
        return [((at, j, k + n), a, n) for at, row in enumerate(self.psi) for n, a in row[i].items()]

    def inner(self, position: Position) -> Iterator[Vector]:
        i, j, k = position
        terms = [
            ((i, to, k + n), self.field.twist(a, k), 0)
            for to, f in enumerate(self.phi[j])
            for n, a in f.items()
        ]
        return self._combinations(terms + [(at, -a, n) for at, a, n in self._times_psi(position)])

    def matrix(self, columns: Sequence[Vector]) -> FlintMatrix:
        """The vectors as the columns of a matrix over F_p."""
        import flint

        places = sorted({position for vector in columns for position in vector}, key=lambda x: (-x[2], x))
        start = {position: n * self.degree for n, position in enumerate(places)}
        height = len(places) * self.degree
        limits.require("unknowns", max(height, len(columns)) // 2, "a linear system over F_p is too large")
        result = flint.nmod_mat(height, len(columns), self.field.p)
        for column, vector in enumerate(columns):
            for position, x in vector.items():
                for row, digit in enumerate(x.to_list(), start[position]):
                    if digit:
                        result[row, column] = int(digit)
        return result


def pivots(reduced: FlintMatrix, rank: int) -> list[int]:
    """The pivot columns of a matrix in reduced echelon form."""
    found, column = [], 0
    for row in range(rank):
        while int(reduced[row, column]) == 0:
            column += 1
        found.append(column)
    return found


def kernel(system: Sylvester, degree: int) -> list[Vector]:
    """A basis over F_p, by ascending degree."""
    positions = system.positions(degree)
    reduced, rank = system.matrix([x for position in positions for x in system.inner(position)]).rref()
    bound = pivots(reduced, rank)
    found = []
    for free in sorted(set(range(reduced.ncols())) - set(bound)):
        vector: Vector = {}
        for unknown, digit in [(free, 1), *[(x, -int(reduced[row, free])) for row, x in enumerate(bound)]]:
            position, b = positions[unknown // system.degree], system.basis[unknown % system.degree]
            vector[position] = b * digit + vector.get(position, 0)
        found.append({position: x for position, x in vector.items() if x != 0})
    return found


def over_f_q(vectors: list[Vector], system: Sylvester) -> list[Vector]:
    """The vectors that are independent over F_q of the ones before them."""
    e, scalars = system.field.e, system.field.basis_of_f_q
    if e == 1 or not vectors:
        return vectors
    multiples = [{position: a * x for position, x in vector.items()} for vector in vectors for a in scalars]
    return [vectors[n // e] for n in pivots(*system.matrix(multiples).rref()) if n % e == 0]
