"""Indices that are Laurent polynomials in one parameter, with whole coefficients: (q^2 - 1)/(q - 1)."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite import limits
from rewrite.engine.terms import INDEX, MINUS_ONE, VARIABLE, Add, Num, Pow, Sym, Term, Word, indices, joined
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.walking import symbols

# In a rule, an exponent may be a term in its variables.
Exponent = int | Term
Laurent = dict[Exponent, int]  # the nonzero coefficient of each power


def expanded(term: Term, x: Sym) -> Laurent:
    """The term as a Laurent polynomial in x. Raises NotANumber if it is none."""
    if term == x:
        return {1: 1}
    if x not in symbols(term):
        return _sum([(0, _whole(term))])
    if type(term) is Add:
        return _sum(item for summand in term.operands for item in expanded(summand, x).items())
    if isinstance(term, Pow):
        return _power(term.operands[0], term.operands[1], x)
    if type(term) is not Word:
        raise NotANumber
    result: Laurent = {0: 1}
    for factor in term.operands:
        if type(factor) is Pow and factor.operands[1] == MINUS_ONE:
            result = _quotient(result, expanded(factor.operands[0], x))
        else:
            result = _product(result, expanded(factor, x))
    return result


def _whole(term: Term) -> int:
    value = indices.whole(term, {})
    if value is None:
        raise NotANumber
    return value


def _power(base: Term, exponent: Term, x: Sym) -> Laurent:
    if base == x and exponent.mask & (VARIABLE | INDEX):
        return {exponent: 1}
    n = _whole(exponent)
    limits.require("twist", n, "a twist by {}")
    if base == x:
        return {n: 1}
    result: Laurent = {0: 1}
    factor = expanded(base, x)
    for _ in range(abs(n)):
        result = _product(result, factor) if n > 0 else _quotient(result, factor)
    return result


def _sum(items: Iterable[tuple[Exponent, int]]) -> Laurent:
    total: Laurent = {}
    for n, c in items:
        total[n] = total.get(n, 0) + c
        limits.require_bits(total[n].bit_length())
    return {n: c for n, c in total.items() if c}


def _added(m: Exponent, n: Exponent) -> Exponent:
    if isinstance(m, int) and isinstance(n, int):
        return m + n
    return joined(Add, [Num(x) if isinstance(x, int) else x for x in (m, n) if x != 0])


def _product(a: Laurent, b: Laurent) -> Laurent:
    limits.require("twist", len(a) * len(b) * 10, "an exponent has too many powers of q")
    return _sum((_added(m, n), c * d) for m, c in a.items() for n, d in b.items())


def _degrees(a: Laurent) -> list[int]:
    found = [n for n in a if isinstance(n, int)]
    if len(found) < len(a):
        raise NotANumber
    return found


def _quotient(a: Laurent, b: Laurent) -> Laurent:
    """Long division, which must leave no remainder."""
    if not b:
        raise NotANumber
    top = max(_degrees(b))
    lowest = min(_degrees(a), default=0) - min(_degrees(b))
    quotient: Laurent = {}
    while a:
        n = max(_degrees(a)) - top
        quotient[n], remainder = divmod(a[n + top], b[top])
        if remainder or n < lowest:
            raise NotANumber
        limits.require("twist", len(quotient) * len(b), "an exponent has too many powers of q")
        a = _sum([*a.items(), *_product({n: -quotient[n]}, b).items()])
    return quotient
