"""Tests on the shape of a term as it is written."""

from __future__ import annotations

from rewrite.engine.terms import (
    CENTRAL,
    FRACTION,
    LETTER,
    MATRIX,
    PLACEHOLDER,
    SERIES,
    SIGMA_BIT,
    SKEW,
    TAU_BIT,
    Add,
    Call,
    Mul,
    Num,
    Operator,
    Pow,
    Residue,
    Sym,
    Term,
    Word,
    factors,
    summands,
)
from rewrite.engine.terms.general import Central, Index, Member, Order, Summation, When, affine


def is_symbol(x: Term) -> bool:
    """Whether x is an element of K with no parts: a name, a call or a member of a family."""
    return type(x) is Sym or (isinstance(x, (Call, Member)) and x.is_scalar and not x.mask & CENTRAL)


def is_fraction(x: Term) -> bool:
    """Whether x, or one of its operands, divides by a sum."""
    return any(type(y) is Pow and y.mask & FRACTION for y in (x, *x.operands))


def is_fixed(x: Term) -> bool:
    """Whether x commutes with everything, and no twist moves x."""
    if isinstance(x, (Pow, Mul, Add)):
        return all(map(is_fixed, x.operands))
    return isinstance(x, (Index, Central, When)) or (type(x) is Num and not isinstance(x.value, Residue))


def is_of_tau(x: Term) -> bool:
    """Whether x is a power of tau or of sigma."""
    return type(x.operands[0] if isinstance(x, Pow) else x) is Operator


def is_letter(x: Term) -> bool:
    """Whether x is a factor that does not commute, and that no rule takes apart."""
    if x.is_scalar or x.mask & (MATRIX | PLACEHOLDER) or is_of_tau(x):
        return False
    return not isinstance(x, (Add, Word, Summation, Order))


def is_constant(x: Term) -> bool:
    """Whether x is a scalar or a matrix over K."""
    return x.is_scalar or bool(
        x.mask & LETTER and not x.mask & (TAU_BIT | SIGMA_BIT | SKEW | SERIES | MATRIX)
    )


def has_sum(x: Term) -> bool:
    """Whether some term of x is a sum over a range."""
    return any(type(y) is Summation for y in summands(x))


def has_condition(x: Term) -> bool:
    """Whether some term of x has a condition for a factor."""
    return any(type(z) is When for y in summands(x) for z in factors(y))


def is_regular(x: Term) -> bool:
    """Whether x plainly has no negative power of tau."""
    if is_constant(x):
        return True
    if isinstance(x, Pow):
        return type(x) is Pow and affine(x.operands[1]).offset >= 0 and is_regular(x.operands[0])
    if isinstance(x, Call) or x.mask & (SIGMA_BIT | SERIES):
        return False
    return all(map(is_regular, x.operands))
