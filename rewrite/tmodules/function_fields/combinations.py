"""Combinations of matrices over K, with coefficients in F_q or F_q[t], that have the least degrees."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Coefficient, Dense
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules.finite_fields import rows
from rewrite.tmodules.finite_fields.field import FiniteField
from rewrite.tmodules.function_fields.functions import Quotients, depth_of_roots

Key = tuple[object, ...]


def coordinates(matrices: Sequence[OreMatrix[E]]) -> list[dict[tuple[int, Key], Coefficient]]:
    """The coordinates of some matrices over F_q, by degree, and then by column, row and monomial."""
    field, depth = matrices[0].ring.field, depth_of_roots(matrices)
    tables = [(x.twist(depth) if depth else x).terms() for x in matrices]
    functions = Quotients(field, [a for x in tables for a in x.values()])
    common = functions.product(functions.poles(a for x in tables for a in x.values()))
    return [
        {
            (n, (j, i, exponents, power)): c
            for (i, j, n), a in table.items()
            for exponents, x in functions.polynomial(field.times(common, a)).items()
            for power, c in enumerate(functions.galois.coordinates(x))
            if c != 0
        }
        for table in tables
    ]


def combination(matrices: Sequence[OreMatrix[E]], factors: Sequence[Dense]) -> OreMatrix[E]:
    """The sum of some matrices times their factors, which are constants for matrices over K{tau}."""
    ring = matrices[0].ring
    k, total = FiniteField(ring.field), OreMatrix.zero(ring, *matrices[0].shape)
    for matrix, f in zip(matrices, factors, strict=True):
        terms = [ring.term(k.adopted(k.galois.embedded(c)), n) for n, c in enumerate(f.coeffs())]
        total += ring.sum(terms) * matrix
    return total


def lightest(matrices: Sequence[OreMatrix[E]], over_t: bool) -> list[OreMatrix[E]]:
    """The reduced basis, by ascending degree, of what independent matrices span over F_q[t] or over F_q."""
    if not matrices:
        return []
    galois, tables = matrices[0].ring.field.constants.galois, coordinates(matrices)
    if not over_t:
        tables = [{(0, key): c for key, c in x.items()} for x in tables]
    columns = {key: n for n, key in enumerate(sorted({key for x in tables for _, key in x}))}
    width = max(len(columns), len(matrices))
    packed = [rows.packed({(n, columns[key]): c for (n, key), c in x.items()}, width, galois) for x in tables]
    basis = rows.reduced_basis(packed, width, galois)
    return [combination(matrices, rows.entries(x.source, width, len(matrices), galois)) for x in basis]
