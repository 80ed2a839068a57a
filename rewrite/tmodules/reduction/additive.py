"""Matrices that are additive in a general element c of a perfect K.

Such a matrix has an f in K{tau, sigma} at each position, where its coefficient is f(c). Multiplying by b on
the right puts b(c) for c.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rewrite.engine.terms import TAU, Add, Grid, Term, Word, grid, joined, raised, twisted
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, Position
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing

Vector = dict[Position, OrePolynomial[E]]  # no entry is zero
Products = dict[Position, list[tuple[OrePolynomial[E], OrePolynomial[E]]]]


def _formed(products: Products[E]) -> Vector[E]:
    sums = {position: pairs[0][0].ring.dot(pairs) for position, pairs in products.items()}
    return {position: f for position, f in sums.items() if f}


def combination(parts: Iterable[tuple[Vector[E], OrePolynomial[E]]]) -> Vector[E]:
    """The sum of the vectors, each times its factor."""
    products: Products[E] = {}
    for vector, b in parts:
        for position, f in vector.items() if b else ():
            products.setdefault(position, []).append((f, b))
    return _formed(products)


def combined(vectors: Sequence[Vector[E]], factors: Iterable[OrePolynomial[E]]) -> Vector[E]:
    return combination(zip(vectors, factors, strict=True))


def difference(x: Vector[E], y: Vector[E], ring: OreRing[E]) -> Vector[E]:
    return combination([(x, ring.one), (y, -ring.one)])


def between(left: OreMatrix[E] | None, vector: Vector[E], right: OreMatrix[E] | None) -> Vector[E]:
    """left * vector * right, for matrices over K{tau}. None is the identity."""
    products: Products[E] = {}
    columns = None if left is None else left.transposed().rows
    for (i, j, k), f in vector.items():
        ring, one = f.ring, f.ring.field.one
        for row, m, a in [(i, 0, one)] if columns is None else columns[i].terms():
            for column, n, b in [(j, 0, one)] if right is None else right.rows[j].terms():
                factor = OrePolynomial(ring, {m: ring.field.times(a, ring.moved(b, m + k))})
                products.setdefault((row, column, m + k + n), []).append((factor, f))
    return _formed(products)


def inner(u: Vector[E], phi: OreMatrix[E], psi: OreMatrix[E]) -> Vector[E]:
    """U*Phi - Psi*U."""
    return difference(between(None, u, phi), between(psi, u, None), phi.ring)


def constant(matrix: OreMatrix[E]) -> Vector[E]:
    """c times a matrix."""
    return {position: matrix.ring.term(a) for position, a in matrix.terms().items()}


def at(vector: Vector[E], c: E, ring: OreRing[E], shape: tuple[int, int]) -> OreMatrix[E]:
    """The matrix for one value of c."""
    values = {position: f(c) for position, f in vector.items()}
    return OreMatrix.from_terms(ring, shape, {x: a for x, a in values.items() if not ring.field.is_zero(a)})


def as_columns(vectors: Sequence[Vector[E]], ring: OreRing[E]) -> tuple[list[Position], OreMatrix[E]]:
    """The positions that occur, and a matrix with a row for each."""
    positions = sorted({position for vector in vectors for position in vector})
    return positions, OreMatrix(
        ring, [[x.get(p, ring.zero) for x in vectors] for p in positions], len(vectors)
    )


def from_columns(positions: Sequence[Position], matrix: OreMatrix[E]) -> list[Vector[E]]:
    return [
        {p: f for p, f in zip(positions, column, strict=True) if f} for column in matrix.transposed().rows
    ]


def to_term(vector: Vector[E], shape: tuple[int, int], c: Term) -> Grid:
    """An additive matrix at the element c, as a term, which is not in normal form."""
    entries: list[list[list[Term]]] = [[[] for _ in range(shape[1])] for _ in range(shape[0])]
    for (i, j, k), f in sorted(vector.items(), key=lambda item: item[0]):
        for n, a in sorted(f.terms.items(), key=lambda item: item[0]):
            entries[i][j].append(Word(f.ring.field.to_term(a), twisted(c, n), raised(TAU, k)))
    return grid([joined(Add, terms) for terms in row] for row in entries)
