"""What a morphism does to the motives: its norm, its characteristic polynomial, and its dual."""

from __future__ import annotations

from fractions import Fraction

from rewrite.rings.fields.assumptions import assume
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.popov import WeakPopov
from rewrite.tmodules.motives.expansion import motive_of


def on_motives(f: OreMatrix[E], domain: OreMatrix[E], codomain: OreMatrix[E]) -> OreMatrix[E]:
    """The matrix over K[t] of m -> m*f, from the motive of the codomain to that of the domain."""
    source = motive_of(domain, "the domain")
    target = source if codomain == domain else motive_of(codomain, "the codomain")
    assume(source.inverses + target.inverses, f.ring.field)
    return source.coordinates(target.basis * f)


def _in_popov_form(f: OreMatrix[E]) -> WeakPopov[E] | None:
    table = WeakPopov(f.ring, dict.fromkeys(range(f.width), Fraction(0)))
    is_regular = f.height == f.width and all(
        map(table.insert, f.beside(OreMatrix.identity(f.ring, f.height)).rows)
    )
    assume(table.inverses, f.ring.field)
    return table if is_regular else None


def kernel_degree(f: OreMatrix[E]) -> int | None:
    """The n for which the kernel has the order q^n. None unless f is onto, with a finite kernel."""
    table = _in_popov_form(f)
    return None if table is None else sum(row[j].degree for j, row in table.rows.items())


def right_quotient(product: OreMatrix[E], f: OreMatrix[E]) -> OreMatrix[E]:
    """The g with g*f = product, which must exist."""
    table, zeros = _in_popov_form(f), OreRow([f.ring.zero] * f.height)
    assert table is not None
    divided = [table.reduced(row.beside(zeros)).split(f.width) for row in product.rows]
    assert not any(remainder for remainder, _ in divided)
    return -OreMatrix(f.ring, [quotient for _, quotient in divided])
