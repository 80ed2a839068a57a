"""Elements of F_q[t], and their action."""

from __future__ import annotations

from rewrite import limits
from rewrite.engine.terms import THETA, Sym, Term
from rewrite.engine.terms.monomials import by_powers
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, brief
from rewrite.rings.fields.field import E
from rewrite.rings.ore.evaluation import as_polynomial, evaluated
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing
from rewrite.syntax.write.printer import Text

T = Sym("t")


def polynomial_in_t(written: Term, value: Term, ring: OreRing[E]) -> dict[int, OrePolynomial[E]]:
    """The coefficients of an element of F_q[t], from how it was written and from its normal form."""
    show = Text(ring.field.constants.q)

    def refusal(cause: str) -> InputError:
        return InputError(f"{brief(show(written))} is not in F_q[t]: {cause}", written.place)

    if not written.is_scalar:
        raise refusal("it has tau, sigma or a matrix")
    if THETA in symbols(written):
        raise refusal("theta is an element of K, the image of t; write t")
    if T.name in ring.field.constants.values:
        raise InputError(
            "t is the variable of the modulus here, so it cannot be that of F_q[t]; rename the first"
        )
    letter = ring.field.constants.theta  # who writes T for theta writes it for t too
    parts = by_powers(value, letter if type(letter) is Sym and letter in symbols(value) else T)
    if parts is None:
        raise refusal("it is no polynomial in t")
    limits.require("twist", max(parts, default=0), "a polynomial in t has degree {}")
    coefficients = [as_polynomial(x).over(ring) for x in evaluated(list(parts.values()), ring.in_tau)]
    for term, c in zip(parts.values(), coefficients, strict=True):
        if c.twist(1) != c:
            raise refusal(f"its coefficient {brief(show(term))} lies in K, but not in F_q")
    return dict(zip(parts, coefficients, strict=True))


def action(phi: OreMatrix[E], a: dict[int, OrePolynomial[E]]) -> OreMatrix[E]:
    """Phi_a, by Horner's rule."""
    top = max(a, default=0)
    limits.require("twist", top * max(phi.degree, 0), "an action has degree {}")
    result = OreMatrix.zero(phi.ring, *phi.shape)
    for n in range(top, -1, -1):
        result = (phi * result).plus_scalar(a.get(n, phi.ring.zero))
    return result
