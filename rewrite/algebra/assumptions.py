"""Where a symbolic result holds: the irreducible factors and the primes that must not vanish."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from rewrite.algebra.context import Context
from rewrite.algebra.field import Element
from rewrite.algebra.packed import unpacked
from rewrite.algebra.rational import top_and_bottom
from rewrite.algebra.rewriting import RewritingField
from rewrite.algebra.scalars import Reader
from rewrite.engine.terms import Num, Term
from rewrite.errors import NotCovered, brief, note
from rewrite.syntax.printer import Text

_TRIAL = 10_000  # a larger factor of a number is reported as it stands, prime or not


def _primes(n: int) -> list[int]:
    found = []
    for d in range(2, _TRIAL):
        if d * d > n:
            break
        if n % d == 0:
            found.append(d)
            while n % d == 0:
                n //= d
    return found + [n] * (n > 1)


def denominators(elements: Iterable[Element], context: Context) -> list[Term]:
    """What the elements divide by. A factor stands for all its twists, which vanish with it."""
    values = list(elements)
    if context.rewriting:
        values = list(map(Reader(context.scalars.field, values), values))
    found: set[Term] = set()
    common = 1
    for top, bottom in map(top_and_bottom, values):
        found |= {prime.term for prime, _ in bottom}
        common = lcm(common, *[c.denominator for c in top.terms.values() if type(c) is Fraction])
        symbols, width = top.layout
        found |= {symbols[i % len(symbols)] for m in top.terms for i, e in unpacked(m, width) if e < 0}
    return sorted(found | set(map(Num, _primes(common))))


def assumptions(elements: Iterable[Element], context: Context) -> list[str]:
    factors, show, field = denominators(elements, context), Text(context.q), context.field
    if isinstance(field, RewritingField) and not context.rules._is_standard:
        product = field.one
        for factor in factors:
            product = field.times(product, field.normalize(factor))
            if field.is_zero(product):
                shown = brief(", ".join(map(show, factors)))
                raise NotCovered(
                    f"the computation divides by {shown}, and under the rules these cannot all be nonzero"
                )
    return [f"{show(factor)} != 0" for factor in factors]


def note_assumptions(elements: Iterable[Element], context: Context) -> None:
    if found := assumptions(elements, context):
        note("assuming " + ", ".join(found))
