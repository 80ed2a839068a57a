"""Invariants of Drinfeld modules: j-invariants, isomorphism and height, normalised as in SageMath."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import gcd, prod

from rewrite import limits
from rewrite.engine.terms import CALL, THETA, Num, Number, as_power
from rewrite.engine.terms.monomials import unscaled
from rewrite.errors import InputError, NotCovered
from rewrite.rings.fields.assumptions import assume, assume_nonzero
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.field import E, Field
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import top_and_bottom
from rewrite.rings.ore.euclid import Euclid
from rewrite.rings.ore.polynomial import OrePolynomial

# The indices k of some coefficients, and their exponents, followed by that of the leading one.
Parameter = tuple[tuple[int, ...], tuple[int, ...]]


def _norm(a: E, top: int, step: int, field: Field[E]) -> E:
    """a to the power (q^top - 1)/(q^step - 1)."""
    result = field.one
    for n in range(0, top, step):
        result = field.times(result, field.twist(a, n))
    return result


def j_k(phi: OrePolynomial[E], k: int) -> E:
    field, rank = phi.ring.field, phi.degree
    if not 0 < k < rank:
        raise InputError(f"a j-invariant needs an index from 1 to {rank - 1}, not {k}")
    inverse, step = field.inverse(phi.leading), gcd(k, rank)
    assume([inverse], field)
    return field.times(_norm(phi[k], rank, step, field), _norm(inverse, k, step, field))


def j_of(phi: OrePolynomial[E], indices: Sequence[int], exponents: Sequence[int], check: bool) -> E:
    field, rank, q = phi.ring.field, phi.degree, phi.ring.field.constants.q
    if len(exponents) != len(indices) + 1 or not all(0 < k < rank for k in indices):
        raise InputError(f"a parameter has indices from 1 to {rank - 1}, and one exponent more than indices")
    if check and q is None:
        raise InputError("the weight of a parameter depends on q, so q must be given")
    if (
        check
        and q
        and sum(d * (q**k - 1) for k, d in zip(indices, exponents, strict=False))
        != exponents[-1] * (q**rank - 1)
    ):
        raise InputError("this parameter does not have the weight 0")
    result = field.power(phi.leading, -exponents[-1])
    assume([result], field)
    for k, d in zip(indices, exponents, strict=False):
        result = field.times(result, field.power(phi[k], d))
    return result


def basic_parameters(indices: Sequence[int], rank: int, q: int) -> Iterator[Parameter]:
    """Potemine's: of weight 0, without a common factor, and with no exponent above that in j_k."""
    ranges = [range((q**rank - 1) // (q ** gcd(k, rank) - 1) + 1) for k in indices]
    limits.require("terms", prod(x.stop for x in ranges), "{} parameters would be tried")
    for exponents in product(*ranges):
        last, rest = divmod(sum(d * (q**k - 1) for k, d in zip(indices, exponents, strict=True)), q**rank - 1)
        if not rest and gcd(last, *exponents) == 1:
            yield (
                tuple(k for k, d in zip(indices, exponents, strict=True) if d),
                (*filter(None, exponents), last),
            )


def scalings(phi: OrePolynomial[E], psi: OrePolynomial[E]) -> OrePolynomial[E] | None:
    """tau^g - u, whose nonzero roots are the c with c*phi = psi*c. None if there are none."""
    ring, field = phi.ring, phi.ring.field
    if phi.terms.keys() != psi.terms.keys():
        for f, g in ((phi, psi), (psi, phi)):
            field.certify(a for n, a in f.terms.items() if n not in g.terms)
        n = max(phi.terms.keys() ^ psi.terms.keys())
        assume_nonzero([(phi if n in phi.terms else psi)[n]], field)
        return None
    euclid, common = Euclid(ring), ring.zero
    for n in sorted(phi.terms.keys() - {0}):
        common = euclid.gcd(psi.part(n) - phi.coefficient(n), common)[0]
    assume([*euclid.inverses, *phi.terms.values(), *psi.terms.values()], field)
    assume_nonzero([phi.leading], field)
    return common if common.degree > 0 else None


def _is_power_of_a_constant(c: Number, exponent: int, constants: Constants) -> bool:
    assert constants.p is not None
    units = constants.p ** (constants.degree if constants.modulus else constants.e) - 1
    return constants.power(c, units // gcd(units, exponent)) == 1


def has_root(equation: OrePolynomial[E]) -> bool:
    """Whether u is a (q^g - 1)-th power in K, for the equation tau^g - u."""
    field, constants = equation.ring.field, equation.ring.field.constants
    u = field.to_term((-equation)[0])
    if u == Num(1):
        return True
    if constants.q is None or u.mask & CALL or not (field.has_free_symbols or type(u) is Num):
        raise NotCovered(
            "over K itself this needs q, and no relations; absolutely=True asks over its closure"
        )
    rational, exponent = FunctionField(constants), constants.q**equation.degree - 1
    top, bottom = top_and_bottom(rational.element(u))
    unit, primes = rational.factored(top)
    c, monomial = unscaled(rational.to_term(unit))
    multiplicities = [*primes.values(), *bottom.values(), *[as_power(x)[1] for x in monomial]]
    return all(k.numerator % exponent == 0 for k in multiplicities) and _is_power_of_a_constant(
        c, exponent, constants
    )


def height(phi: OrePolynomial[E]) -> int:
    """The lowest power of tau in phi_p, over the degree of the characteristic p."""
    ring, field, constants = phi.ring, phi.ring.field, phi.ring.field.constants
    if constants.q is None or "theta" not in constants.values:
        raise NotCovered(
            "the height is defined in finite characteristic: give q, and a constant value for theta"
        )
    theta = field.symbol(THETA)
    conjugates = list(
        {field.to_term(x): x for x in (field.twist(theta, n) for n in range(constants.period))}.values()
    )
    # The conjugates commute with nothing, so p is multiplied out over K[t] first.
    coefficients = [ring.one]
    for x in conjugates:
        shifted = [ring.zero, *coefficients]
        coefficients = [f - g.scaled(x) for f, g in zip(shifted, [*coefficients, ring.zero], strict=True)]
    for top in (1, phi.degree):  # most modules are ordinary, which the low terms show
        image = ring.zero
        for c in reversed(coefficients):
            image = phi * image + c
            image = OrePolynomial(ring, {n: a for n, a in image.terms.items() if n <= top * len(conjugates)})
        if image:
            break
    assume_nonzero([image[min(image.terms)]], field)
    return min(image.terms) // len(conjugates)
