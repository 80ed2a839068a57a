"""Exponents that mention q: x^(q^2 - 1) is x^(2)/x."""

from __future__ import annotations

from rewrite import limits
from rewrite.engine import indices
from rewrite.engine.terms import (
    VARIABLE,
    Add,
    Num,
    Pow,
    Sym,
    Term,
    Twist,
    Word,
    joined,
    raised,
    symbols,
    twisted,
)
from rewrite.errors import InputError

Q = Sym("q")
# The coefficient of each power of q. In a rule, the power may be a term in its variables.
Series = dict[int | Term, int]


def twists(base: Term, exponent: Term) -> Term:
    """The base to an exponent that is a polynomial in q and 1/q, as a product of twists."""
    series = _series(exponent)
    order = sorted(series, key=lambda n: (0, n.key) if isinstance(n, Term) else (1, -n))
    return joined(
        Word, [raised(Twist(base, n) if isinstance(n, Term) else twisted(base, n), series[n]) for n in order]
    )


def _refusal() -> InputError:
    return InputError("an exponent with q must be a polynomial in q and 1/q with whole coefficients")


def _series(term: Term) -> Series:
    if term == Q:
        return {1: 1}
    if Q not in symbols(term):
        if (value := indices.integer(term, {})) is None:
            raise _refusal()
        return {0: value.value} if value.value else {}  # type: ignore[attr-defined]
    if type(term) is Add:
        return _sum([item for x in term.operands for item in _series(x).items()])
    if type(term) is Word:
        result: Series = {0: 1}
        for x in term.operands:
            divisor = type(x) is Pow and x.operands[1] == Num(-1)
            result = _quotient(result, _series(x.operands[0])) if divisor else _product(result, _series(x))
        return result
    if type(term) is not Pow:
        raise _refusal()
    base, k = term.operands
    if base == Q and k.mask & VARIABLE:
        return {k: 1}
    if (value := indices.integer(k, {})) is None:
        raise _refusal()
    n: int = value.value  # type: ignore[attr-defined]
    limits.require("twist", n, "a twist by {}")
    if base == Q:
        return {n: 1}
    result, factor = {0: 1}, _series(base)
    for _ in range(abs(n)):
        result = _product(result, factor) if n > 0 else _quotient(result, factor)
    return result


def _sum(items: list[tuple[int | Term, int]]) -> Series:
    total: Series = {}
    for n, c in items:
        total[n] = total.get(n, 0) + c
        limits.require_bits(total[n].bit_length())
    return {n: c for n, c in total.items() if c}


def _product(a: Series, b: Series) -> Series:
    def plus(m: int | Term, n: int | Term) -> int | Term:
        if isinstance(m, int) and isinstance(n, int):
            return m + n
        return joined(Add, [Num(x) if isinstance(x, int) else x for x in (m, n) if x != 0])

    limits.require("twist", len(a) * len(b) * 10, "an exponent has too many powers of q")
    return _sum([(plus(m, n), c * d) for m, c in a.items() for n, d in b.items()])


def _quotient(a: Series, b: Series) -> Series:
    if not b or any(isinstance(n, Term) for n in (*a, *b)):
        raise _refusal()
    top, bottom = max(map(int, b)), min(map(int, b))  # type: ignore[arg-type]
    floor = min(map(int, a), default=0) - bottom  # type: ignore[arg-type]
    quotient: Series = {}
    while a:
        n = max(map(int, a)) - top  # type: ignore[arg-type]
        quotient[n], remainder = divmod(a[n + top], b[top])
        if remainder or n < floor:
            raise _refusal()
        limits.require("twist", len(quotient) * len(b), "an exponent has too many powers of q")
        a = _sum([*a.items(), *_product({n: -quotient[n]}, b).items()])
    return quotient
