"""Products in which tau commutes, as in Mathematica: the coefficients belong on its left."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from rewrite import limits
from rewrite.engine.terms import (
    LETTER,
    MATRIX,
    ONE,
    SKEW,
    Operator,
    Pow,
    Term,
    Word,
    call,
    is_integer,
    joined,
    raised,
)
from rewrite.engine.terms.binding import at
from rewrite.engine.terms.general import Index, Product
from rewrite.engine.terms.walking import subterms
from rewrite.errors import InputError


def _is_monomial(term: Term) -> bool:
    return type(term.operands[0] if isinstance(term, Pow) else term) is Operator


def _times(left: Term, right: Term) -> Term:
    if left.mask & right.mask & MATRIX:
        raise InputError(
            "in Mathematica, * and ^ act on a matrix entry by entry; write the product in plain notation"
        )
    if _is_monomial(right):
        return Word(left, right)
    return Word(right, left) if _is_monomial(left) else call("commuting_product", left, right)


def product(factors: Sequence[Term]) -> Term:
    scalars = [x for x in factors if x.is_scalar]
    others = [x for x in factors if not x.is_scalar]
    monomials = [x for x in others if _is_monomial(x)]
    others = [x for x in others if not _is_monomial(x)]
    return joined(Word, [*scalars, *([reduce(_times, others)] if others else []), *monomials])


def power(base: Term, k: int) -> Term:
    if base.is_scalar or type(base) is Operator or k == 1:
        return raised(base, k)
    limits.require("twist", k, "a polynomial in tau is raised to the power {}")
    if k < 0 or base.mask & MATRIX:
        raise InputError("where tau commutes, only a polynomial has powers, and only from 0 up")
    if k == 0:
        return Word(raised(base, 0), ONE)
    half = power(base, k // 2) if k > 1 else ONE
    return product([half, half, base] if k % 2 else [half, half])


def is_in_tau_alone(term: Term) -> bool:
    """Whether no twist moves any coefficient of a term, so that tau does commute with them."""
    leaves = [x for x in subterms(term) if not x.operands]
    return all(isinstance(x, (Operator, Index)) or is_integer(x) for x in leaves)


def over_ranges(term: Term, count: int = 1) -> Term:
    """A product over so many nested ranges, as it is where tau commutes: that of its factors, written out."""
    if type(term) is not Product or term.is_scalar or not count:
        return term
    if is_in_tau_alone(term):
        return term
    first, last = term.ends
    if not (last - first).is_number or term.mask & (LETTER | SKEW):
        raise InputError(
            "this product commutes in Mathematica and in SymPy, so it needs a number of factors and no"
            " matrix; for an ordered one, write product(f for i in 1..n)"
        )
    length = (last - first).offset + 1
    limits.require("twist", length, "a product has {} factors")
    factors = [at(term.body, {term.variable: first + n}) for n in range(length)]
    return product([over_ranges(x, count - 1) for x in factors])
