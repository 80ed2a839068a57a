"""The modulus and the value of theta, read from terms and checked."""

from __future__ import annotations

from rewrite import limits
from rewrite.engine.terms import CALL, THETA, Num, Number, Residue, Term
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, brief
from rewrite.rings.fields.constants import prime_power
from rewrite.rings.fields.galois import conway_modulus
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.packed import Poly
from rewrite.syntax.write.printer import Text, residue_term


def modulus_from(term: Term, field: FunctionField) -> Residue:
    """The monic polynomial, where `field` has only q."""
    constants = field.constants
    if constants.q is None:
        raise InputError("a modulus needs q, which gives the characteristic")
    names = sorted(x.name for x in symbols(term))
    f = field.element(term) if len(names) == 1 and term.is_scalar and not term.mask & CALL else None
    if not isinstance(f, Poly) or not any(f.terms) or min(f.terms) < 0 or f.low < 0:
        raise InputError(
            f"the modulus must be a polynomial of positive degree over F_{constants.p} in one name"
        )
    terms = {n * constants.q**f.low: c for n, c in f.terms.items()}
    limits.require("factoring", max(terms), "the modulus has degree {}")
    polynomial = dense.from_sparse(terms, constants)
    leading, found = polynomial.leading_coefficient(), dense.factors(polynomial, constants)
    if len(found) > 1 or found[0][1] > 1:
        factor = Text()(residue_term(Residue(names[0], tuple(map(int, found[0][0].coeffs())))))
        raise InputError(f"the modulus is reducible over F_{constants.p}: it has the factor {brief(factor)}")
    if polynomial.degree() % constants.e:
        raise InputError(
            f"the modulus has degree {polynomial.degree()}, so its field does not contain F_{constants.q}:"
            f" the degree must be a multiple of {constants.e}"
        )
    return Residue(names[0], tuple(map(int, (polynomial * leading**-1).coeffs())))


def theta_from(term: Term, field: FunctionField) -> Number | Term | None:
    """A constant, or an element in other symbols. None if it is theta itself."""
    value = field.to_term(field.element(term)) if term.is_scalar and not term.mask & CALL else term
    if type(value) is Num:
        return value.value
    if value == THETA:
        return None
    if not value.is_scalar or value.mask & CALL or THETA in symbols(value):
        raise InputError(
            f"theta must be a constant or an element of K in other symbols, and {brief(Text()(value))} is not"
        )
    return value


def default_modulus(size: int, generator: str) -> Residue:
    p, degree = prime_power(size)
    limits.require("factoring", degree, "the modulus has degree {}")
    return Residue(generator, conway_modulus(p, degree))
