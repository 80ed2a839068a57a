"""For Drinfeld modules over F_q(theta): the basis of morphisms that their constant terms single out."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from rewrite.engine.terms import THETA, Term
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import digits_of
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.places import Places
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules.finite_fields.field import FiniteField
from rewrite.tmodules.function_fields.combinations import lightest
from rewrite.tmodules.function_fields.functions import Quotients


def _common_factor(phi: OrePolynomial[E], psi: OrePolynomial[E]) -> dict[Term, int]:
    """What divides every constant term. A morphism between two minimal models at a prime is integral."""
    field = phi.ring.field
    rational = FunctionField(field.constants)
    places, terms = (
        Places(rational),
        [{n: field.to_term(a) for n, a in f.terms.items() if n} for f in (phi, psi)],
    )
    elements = [rational.element(c) for f in terms for c in f.values()]

    def least(f: dict[int, Term], prime: Term) -> Fraction:
        return min(places.at(prime)(c) / (places.q**n - 1) for n, c in f.items())

    primes = rational.conditions([*elements, *map(rational.inverse, elements)])
    return {x: ceil(least(terms[0], x) - least(terms[1], x)) for x in primes}


def by_constant_terms(
    basis: Sequence[OreMatrix[E]], phi: OreMatrix[E], psi: OreMatrix[E]
) -> list[OreMatrix[E]]:
    """For each degree in turn, the echelon basis of the constant terms, over their common factor."""
    import flint

    ring, field, k = phi.ring, phi.ring.field, FiniteField(phi.ring.field)
    functions, galois = Quotients(field, [field.symbol(THETA)]), k.galois
    scale = functions.product({x: -n for x, n in _common_factor(phi[0, 0], psi[0, 0]).items()})
    over_f_p = [ring.term(k.adopted(w)) * f for f in basis for w in galois.basis_of_f_q]
    constants = [functions.polynomial(field.times(scale, f[0, 0][0])) for f in over_f_p]
    powers = sorted({n for x in constants for n in x}, reverse=True)
    digits = [[c for n in powers for c in digits_of(x.get(n, galois.zero))[::-1]] for x in constants]
    found: list[OreMatrix[E]] = []
    for size in range(galois.e, len(over_f_p) + 1, galois.e):
        if size < len(over_f_p) and over_f_p[size].degree == over_f_p[size - 1].degree:
            continue
        rows = [[*x, *[int(m == n) for m in range(size)]] for n, x in enumerate(digits[:size])]
        for row in flint.nmod_mat(rows, galois.p).rref()[0].tolist()[::-1]:
            f = OreMatrix.zero(ring, 1, 1)
            for c, g in zip(row[-size:], over_f_p, strict=False):
                f += ring.term(field.number(int(c))) * g
            if len(lightest([*found, f], over_t=False)) > len(found):
                found.append(f)
    return found
