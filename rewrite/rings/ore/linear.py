"""Linear algebra over K, on matrices whose entries have degree 0."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import Generic

from rewrite.engine.terms.walking import subterms
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow


@dataclass(frozen=True)
class Echelon(Generic[E]):
    matrix: OreMatrix[E]  # reduced, without the zero rows
    pivots: list[int]
    inverse_minor: E  # the result holds wherever this is defined

    @property
    def free(self) -> list[int]:
        """The columns without a pivot."""
        return sorted(set(range(self.matrix.width)) - set(self.pivots))

    def kernel(self) -> OreMatrix[E]:
        """The matrix whose rows are the basis of the kernel that is the identity in the free columns."""
        ring, size = self.matrix.ring, self.matrix.width
        basis = []
        for k in self.free:
            vector = list(OreRow.unit(ring, size, k))
            for row, pivot in zip(self.matrix.rows, self.pivots, strict=True):
                vector[pivot] = -row[k]
            basis.append(vector)
        return OreMatrix(ring, basis, size)


@dataclass(frozen=True)
class Inverse(Generic[E]):
    matrix: OreMatrix[E]
    determinant: E  # of the inverse, up to sign


def echelon(matrix: OreMatrix[E]) -> Echelon[E]:
    ring, field = matrix.ring, matrix.ring.field

    def length(a: E) -> int:
        return sum(1 for _ in subterms(field.to_term(a)))

    waiting = [row for row in matrix.rows if row]
    done: list[OreRow[E]] = []
    pivots, inverses = [], []
    for j in range(matrix.width):
        live = [i for i, row in enumerate(waiting) if row[j]]
        if not live:
            continue
        # The simplest pivot keeps the fractions short.
        simplest = live[0] if len(live) == 1 else min(live, key=lambda i: length(waiting[i][j][0]))
        chosen = waiting.pop(simplest)
        inverses.append(field.inverse(chosen[j][0]))
        pivot = chosen.scaled(inverses[-1]).replaced(j, ring.one)
        for others in (waiting, done):
            for i, row in enumerate(others):
                if row[j]:
                    others[i] = (row - row[j] * pivot).replaced(j, ring.zero)
        done.append(pivot)
        pivots.append(j)
    return Echelon(OreMatrix(ring, done, matrix.width), pivots, reduce(field.times, inverses, field.one))


def inverse(matrix: OreMatrix[E]) -> Inverse[E] | None:
    size = matrix.height
    if not size or not all(matrix.rows):
        return None
    found = echelon(matrix.beside(OreMatrix.identity(matrix.ring, size)))
    if found.pivots[-1] >= size:
        return None
    return Inverse(found.matrix.submatrix(range(size), range(size, 2 * size)), found.inverse_minor)


def _is_strictly_triangular(matrix: OreMatrix[E]) -> bool:
    offsets = [j - i for i, j, _ in matrix.terms()]
    return all(x > 0 for x in offsets) or all(x < 0 for x in offsets)


def is_nilpotent(matrix: OreMatrix[E]) -> bool:
    exponent = 1
    while not _is_strictly_triangular(matrix):
        trace = matrix.ring.sum(matrix[i, i] for i in range(matrix.height))
        if trace or exponent >= matrix.height:
            return False
        matrix, exponent = matrix * matrix, 2 * exponent
    return True
