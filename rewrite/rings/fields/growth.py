"""A forecast of the size of a power, so that a hopeless one is refused before it is begun."""

from __future__ import annotations

from collections import Counter
from math import comb, isqrt, prod

from rewrite import limits
from rewrite.engine.terms import OPERATOR, SYMBOL, Grid, Term, as_power, summands
from rewrite.engine.terms.indices import digits
from rewrite.engine.terms.monomials import split_word, unscaled

_FAR = 200  # an exponent at which any exponential growth has passed every limit
_TOO_LONG = "a power would have {} terms or so"


def require_power(
    base: Term, k: int, p: int | None, q: int | None, work: str = "terms", free: bool = True
) -> None:
    """Refuse the power of a normal sum, word or matrix if it would pass a limit.

    `work` is the limit that counts products of two terms. Unless the symbols are `free`, their twists
    may coincide.
    """
    if base.is_scalar and p is not None:
        # Frobenius is additive, so only the digits of k in base p make terms.
        limits.require("twist", k.bit_length() // (q or p).bit_length(), "a power is a twist by {}")
        exponents = digits(k, p)
        limits.require("exponent", max(exponents, default=0), "a sum is raised to the power {}")
    else:
        limits.require("exponent", k, "a sum, a matrix or a product with tau is raised to the power {}")
        exponents = [k]
    if k < 2:
        return
    # tau twists what it passes, so the order of the factors shows in the result.
    ordered = bool(free and base.mask & SYMBOL and base.mask & OPERATOR)
    if type(base) is Grid:
        limits.require("terms", isqrt(_walks(base, min(k, _FAR))) if ordered else 0, _TOO_LONG)
        return
    monomials = _monomials(base)
    counts = Counter(x for monomial in monomials for x in monomial)
    # Monomials that each have a symbol of their own multiply without collecting.
    own = sum(any(counts[x] == 1 for x in monomial) for monomial in monomials)
    own = min(own + 1, len(monomials), _FAR)
    size = prod(comb(min(e, 10**6) + own - 1, own - 1) for e in exponents)
    if ordered:
        size = max(size, own ** min(k if p is None else k // 2, _FAR))
    limits.require("terms", size, _TOO_LONG)
    if p is None and len(monomials) > 1:
        limits.require("terms", max(size, k) * k // 16, "a power with such long binomials counts as {} terms")
    if not base.is_scalar and len(monomials) > 1:
        limits.require(work, (k // 2) ** 2, "a power would take {} products or more")


def _monomials(term: Term) -> list[list[Term]]:
    return [
        [as_power(x)[0] for x in unscaled(monomial)[1]]
        for coefficient, _ in map(split_word, summands(term))
        for monomial in summands(coefficient)
    ]


def _walks(matrix: Grid, length: int) -> int:
    """The products that a power of a matrix is the sum of. Many of them collect."""
    if matrix.shape[0] != matrix.shape[1]:
        return 0
    edges = [[(j, len(_monomials(x))) for j, x in enumerate(row) if summands(x)] for row in matrix.rows]
    counts = [1] * len(edges)
    for _ in range(length):
        counts = [sum(n * counts[j] for j, n in row) for row in edges]
    return max(counts)
