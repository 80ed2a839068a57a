"""What rational functions divide by."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from rewrite.engine.terms import Num, Term
from rewrite.rings.fields.rational.fractions import RationalFunction, top_and_bottom
from rewrite.rings.fields.rational.packed import unpacked

_TRIAL = 10_000  # a larger factor of a number is reported as it stands, prime or not


def prime_factors(n: int) -> list[int]:
    found = []
    for d in range(2, _TRIAL):
        if d * d > n:
            break
        if n % d == 0:
            found.append(d)
            while n % d == 0:
                n //= d
    return [*found, n] if n > 1 else found


def denominators(elements: Iterable[RationalFunction]) -> list[Term]:
    """The prime numbers, the symbols and the irreducible polynomials below a fraction bar, untwisted."""
    found: set[Term] = set()
    common = 1
    for top, bottom in map(top_and_bottom, elements):
        found |= {prime.term for prime, _ in bottom}
        common = lcm(common, *[c.denominator for c in top.terms.values() if type(c) is Fraction])
        symbols, width = top.layout
        found |= {symbols[i % len(symbols)] for m in top.terms for i, e in unpacked(m, width) if e < 0}
    return sorted(found | set(map(Num, prime_factors(common))))
