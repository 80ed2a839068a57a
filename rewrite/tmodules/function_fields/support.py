"""The monomials that a solution Z of Z^(1)*a - b*Z = a_1*D_1 + ... + a_k*D_k can have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from operator import add

from rewrite.tmodules.function_fields.functions import Exponents
from rewrite.tmodules.function_fields.linear import Entries

Monomial = tuple[int, int, Exponents]  # in one entry of a matrix
Monomials = dict[tuple[int, int], list[Exponents]]


def _monomials_of(matrix: Entries) -> set[Monomial]:
    return {(i, j, x) for (i, j, _), f in matrix.items() for x in f}


def possible(
    monomials: Mapping[tuple[int, int], Sequence[Exponents]],
    q: int,
    a: Entries,
    b: Entries,
    sides: Sequence[Entries],
) -> Monomials:
    """The monomials that are left once each is struck out that nothing could cancel.

    If only one product of an unknown with a or b has some monomial, and no D_i has it, that unknown is 0,
    since F[t] has no zero divisors. For a sparse D of great height, this leaves few unknowns.
    """
    in_a, in_b = _monomials_of(a), _monomials_of(b)
    reached: dict[Monomial, list[Monomial]] = {}
    sources: dict[Monomial, list[Monomial]] = {}
    for (i, j), listed in monomials.items():
        for x in listed:
            twisted = [q * k for k in x]
            products = [(i, to, tuple(map(add, twisted, y))) for at, to, y in in_a if at == j]
            products += [(to, j, tuple(map(add, x, y))) for to, at, y in in_b if at == i]
            reached[i, j, x] = products
            for product in products:
                sources.setdefault(product, []).append((i, j, x))
    counts = Counter({product: len(unknowns) for product, unknowns in sources.items()})
    counts.update(2 * [product for side in sides for product in _monomials_of(side)])
    alone = [product for product, count in counts.items() if count == 1]
    while alone:
        for unknown in sources[alone.pop()]:
            for product in reached.pop(unknown, ()):
                counts[product] -= 1
                if counts[product] == 1:
                    alone.append(product)
    return {(i, j): [x for x in listed if (i, j, x) in reached] for (i, j), listed in monomials.items()}
