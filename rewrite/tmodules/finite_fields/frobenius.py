"""The characteristic polynomial of Frobenius, which acts on the motive by Theta^(n-1)*...*Theta^(1)*Theta."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from rewrite import limits
from rewrite.progress import tracked
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.ore.commutative import characteristic
from rewrite.tmodules.finite_fields.field import FiniteField
from rewrite.tmodules.motives.expansion import Structure

Coefficients = list[Coefficient]  # of a polynomial in t, from the constant up


def _product(
    structure: Structure[E], k: FiniteField[E], value: Callable[[Coefficients], Coefficient]
) -> list[list[Coefficient]]:
    """The matrix of Frobenius, with each polynomial of a factor replaced by its value."""
    size = structure.matrix.height
    rows = [
        {j: [k.element(f[n]) for n in range(f.degree + 1)] for j, f in enumerate(row) if f}
        for row in structure.matrix.rows
    ]
    zero, one = value([]), value([k.galois.one])
    product = [[one if i == j else zero for j in range(size)] for i in range(size)]
    for _ in tracked(range(k.degree), "multiplying the twists"):
        factor = [{j: value(f) for j, f in row.items()} for row in rows]
        product = [
            product[next(iter(row))]
            if list(row.values()) == [one]
            else [sum((a * product[j][column] for j, a in row.items()), zero) for column in range(size)]
            for row in factor
        ]
        rows = [
            {j: [k.galois.twist(c, structure.direction) for c in f] for j, f in row.items()} for row in rows
        ]
    return product


def _at_the_generator(structure: Structure[E], k: FiniteField[E]) -> list[Coefficients]:
    """For a Drinfeld module, every coefficient but the constant one has a degree below n = [K : F_q].

    Its value at a generator z of K therefore determines it. The constant one has degree n, and its leading
    coefficient is the norm of that of det Theta, up to sign.
    """
    z, zero, one = k.powers[1], k.galois.zero, k.galois.one
    matrix = _product(structure, k, lambda f: sum((c * z**n for n, c in enumerate(f)), zero))
    found = [list(map(k.galois.embedded, k.galois.coordinates(x))) for x in characteristic(matrix, zero, one)]
    rank, unit = structure.matrix.height, k.element(structure.matrix[structure.matrix.height - 1, 0][1])
    norm = (
        prod(k.galois.twist(unit, n) for n in range(k.degree))
        if k.galois.e > 1
        else k.galois.element(int(unit.norm()))
    )
    leading = norm * (-1) ** ((rank + (rank - 1) * k.degree) % 2)
    of_z = [
        -k.galois.embedded(c) for c in k.galois.coordinates(z**k.degree)
    ]  # the minimal polynomial, without t^n
    found[0] = [*[a + leading * b for a, b in zip(found[0], of_z, strict=True)], leading]
    return found


def charpoly(structure: Structure[E], k: FiniteField[E], dimension: int) -> list[Coefficients]:
    """The coefficients of P(t, X), from X^0 up."""
    rank = structure.matrix.height
    if dimension == 1 and k.degree > 1:
        limits.require("terms", rank**2 * (rank**2 // 4 + k.degree), "Frobenius would take {} products")
        return _at_the_generator(structure, k)
    limits.require("terms", rank**4 // 4 + rank * k.degree**2 * dimension, "Frobenius would take {} products")
    polynomials = k.constants.galois.polynomial
    return [
        f.coeffs()
        for f in characteristic(_product(structure, k, polynomials), polynomials(0), polynomials(1))
    ]
