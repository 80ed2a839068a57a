"""Exact arithmetic on indices: exponents, twists, arguments and the sides of a comparison.

An index is an integer, not an element of K, so it is never reduced modulo p.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import comb

from rewrite import limits
from rewrite.engine.terms import Add, Call, Mul, Num, Pow, Rational, Residue, Sym, Term, Var, Word, exact

FUNCTIONS = {"//": lambda a, b: a // b, "%": lambda a, b: a % b, "binomial": comb}


class NotANumber(Exception):
    """The term has no numerical value. A rule that needs one does not apply."""


def number(
    term: object, bindings: Mapping[str, object], parameters: Mapping[str, int] | None = None
) -> Rational:
    """The value of an index. A name is a number only if it is among the parameters."""
    if type(term) is Var:
        term = bindings.get(term.stem)
    if type(term) is Num and not isinstance(term.value, Residue):
        return term.value
    if type(term) is Sym and parameters and term.name in parameters:
        return parameters[term.name]
    if type(term) is Call and term.function in FUNCTIONS:
        try:
            return FUNCTIONS[term.function](*[number(x, bindings, parameters) for x in term.arguments])
        except (ZeroDivisionError, TypeError, ValueError):
            raise NotANumber from None
    if not isinstance(term, (Add, Word, Mul, Pow)):
        raise NotANumber
    first, *others = [number(x, bindings, parameters) for x in term.operands]
    if type(term) is Add:
        return exact(sum(others, first))
    if type(term) is Pow:
        if type(others[0]) is not int or (first == 0 and others[0] < 0):
            raise NotANumber
        return power(first, others[0])
    for factor in others:
        first *= factor
        limits.require_bits(size(first))
    return exact(first)


def size(value: Rational) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def power(base: Rational, k: int) -> Rational:
    limits.require_bits((size(base) - 1) * abs(k))
    if base in (1, -1):
        return base ** (k % 2)
    return base**k if k >= 0 else exact(Fraction(base) ** k)


def whole(term: Term, bindings: Mapping[str, object]) -> int | None:
    """The value of the term, if it is plain arithmetic that gives a whole number."""
    try:
        value = number(term, bindings)
    except NotANumber:
        return None
    return value if type(value) is int else None


def integer(term: Term, bindings: Mapping[str, object]) -> Term | None:
    """The same as a term."""
    value = whole(term, bindings)
    return None if value is None else Num(value)


def digits(n: int, base: int) -> list[int]:
    """The digits of n >= 0, lowest first."""
    result = []
    while n:
        n, digit = divmod(n, base)
        result.append(digit)
    return result
