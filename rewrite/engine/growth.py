"""A forecast of the size of a power, so that a hopeless one is refused before it is begun."""

from __future__ import annotations

from collections import Counter
from math import comb, prod

from rewrite import limits
from rewrite.engine.arithmetic import split_word, unscaled
from rewrite.engine.terms import Grid, Term, as_power, summands


def require_power(base: Term, k: int, p: int | None, q: int | None) -> None:
    """Refuse the power of a normal sum, word or matrix if it would pass a limit."""
    if base.is_scalar and p is not None:
        # Frobenius is additive, so only the digits of k in base p make terms.
        limits.require("twist", k.bit_length() // (q or p).bit_length(), "a power is a twist by {}")
        exponents = digits(k, p)
        limits.require("exponent", max(exponents, default=0), "a sum is raised to the power {}")
    else:
        limits.require("exponent", k, "a sum, a matrix or a product with tau is raised to the power {}")
        exponents = [k]
    if type(base) is Grid or k < 2:
        return
    monomials = [
        [as_power(x)[0] for x in unscaled(monomial)[1]]
        for coefficient, _ in map(split_word, summands(base))
        for monomial in summands(coefficient)
    ]
    counts = Counter(x for monomial in monomials for x in monomial)
    # Monomials that each have a symbol of their own multiply without collecting.
    free = sum(any(counts[x] == 1 for x in monomial) for monomial in monomials)
    free = min(free + 1, len(monomials))
    if base.is_scalar:
        size = prod(comb(min(e, 10**6) + min(free, 200) - 1, min(free, 200) - 1) for e in exponents)
    else:
        # tau twists what it passes, so the order of the factors shows in the result.
        size = free ** min(k, 200) if counts and p is None else comb(k + min(free, 200) - 1, k)
    limits.require("terms", size, "a power would have {} terms or so")


def digits(n: int, base: int) -> list[int]:
    """The digits of n >= 0, lowest first."""
    result = []
    while n:
        n, digit = divmod(n, base)
        result.append(digit)
    return result
