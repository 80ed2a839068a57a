"""Exact division of sparse polynomials, whose degree may be as large as a power of q."""

from __future__ import annotations

import heapq
import random
from collections.abc import Sequence
from operator import add, mul, sub

from rewrite import limits
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.galois import Coefficient, Dense, GaloisField, conway_modulus, galois_field
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.packed import Terms, unpacked

Exponents = tuple[int, ...]
Sparse = dict[Exponents, Coefficient]  # a polynomial, by the exponents of its variables
_SHORT = 200  # a degree up to which dividing costs less than asking whether to
_LONG = 20_000  # the largest degree of a divisor that is written out densely


def positions_of(terms: Terms, width: int) -> list[int]:
    """The digits that are in use in packed monomials. Each is a variable."""
    return sorted({position for m in terms for position, _ in unpacked(m, width)})


def spread(terms: Terms, positions: Sequence[int], width: int) -> Sparse:
    """A packed polynomial, in the variables at these positions."""
    if positions == [0]:
        return {(m,): c for m, c in terms.items()}
    found = {}
    for m, c in terms.items():
        digits = dict(unpacked(m, width))
        found[tuple([digits.get(i, 0) for i in positions])] = c
    return found


def packed_monomial(v: Sequence[int], positions: Sequence[int], width: int) -> int:
    return sum([e << i * width for i, e in zip(positions, v, strict=True)])


def packed(f: Sparse, positions: Sequence[int], width: int) -> Terms:
    """The inverse of `spread`."""
    if positions == [0]:
        return {v[0]: c for v, c in f.items()}
    return {packed_monomial(v, positions, width): c for v, c in f.items()}


def without_monomial(f: Sparse) -> tuple[Sparse, Exponents]:
    """The polynomial that no variable divides, and the exponents that were taken out."""
    lowest = tuple(map(min, zip(*f, strict=True)))
    if not any(lowest):
        return f, lowest
    return {tuple(map(sub, v, lowest)): c for v, c in f.items()}, lowest


def degrees(f: Sparse) -> list[int]:
    """The degree in each variable."""
    return list(map(max, zip(*f, strict=True)))


def _is_dense(f: Sparse, constants: Constants) -> bool:
    """Whether f is a long polynomial in one variable over a finite field, with few gaps."""
    top = degrees(f)
    return constants.p is not None and len(top) == 1 and _SHORT < top[0] < 30 * len(f)


def _as_dense(f: Sparse, constants: Constants) -> Dense:
    return dense.from_sparse({v[0]: c for v, c in f.items()}, constants)


def may_divide(g: Sparse, f: Sparse, constants: Constants) -> bool:
    """False only if g does not divide f. The test is made on their images in one variable X."""
    if not constants.p or max(degrees(f)) <= _SHORT:
        return True
    if any(map(int.__gt__, degrees(g), degrees(f))):
        return False
    if _is_dense(f, constants):
        return bool((_as_dense(f, constants) % _as_dense(g, constants)).is_zero())
    if max(degrees(g)) > _LONG:
        return _divides_at_a_point(g, f, constants)
    count = len(degrees(g))
    for attempt in range(4):
        # Variable i becomes X^weight[i]. Any small weights will do, unless they make g a monomial.
        weights = [1] if count == 1 else [1 + (i * (i + 2 + attempt) + attempt) % 23 for i in range(count)]
        divisor = constants.cleaned(_weighted(g, weights))
        if len(divisor) > 1:
            return _divides(divisor, _weighted(f, weights), constants.galois)
    return True


def _weighted(f: Sparse, weights: Sequence[int]) -> dict[int, Coefficient]:
    image: dict[int, Coefficient] = {}
    for v, c in f.items():
        n = sum(map(mul, v, weights))
        image[n] = image.get(n, 0) + c
    return image


def _divides(g: dense.ByDegree, f: dense.ByDegree, field: GaloisField) -> bool:
    """Whether g divides f, up to a power of X. Each power of X in f is reduced modulo g by squaring."""
    ring = field.polynomial
    modulus = ring([g.get(n, 0) for n in range(min(g), max(g) + 1)])
    remainder, power, reached = ring(0), ring(1), 0
    for n in sorted(f):
        power = power * ring.gen().pow_mod(n - reached, modulus) % modulus
        remainder += power * ring([f[n]])
        reached = n
    return bool(remainder.is_zero())


def _large_field(p: int) -> GaloisField:
    return galois_field(p, conway_modulus(p, 1 + 31 // p.bit_length()))


def _divides_at_a_point(g: Sparse, f: Sparse, constants: Constants) -> bool:
    """X is the variable in which g has the least degree, and the others get values in a finite field."""
    degree, kept = min((d, i) for i, d in enumerate(degrees(g)) if d)
    if degree > _LONG:
        return True
    assert constants.p is not None
    field = constants.galois if constants.modulus else _large_field(constants.p)
    chance, units = random.Random(0), field.p**field.degree - 1
    point = [field.random_element(chance) for _ in degrees(g)]
    point = [field.one if x == 0 else x for x in point]

    def image(h: Sparse) -> dict[int, Coefficient]:
        found: dict[int, Coefficient] = {}
        for v, c in h.items():
            for i, e in enumerate(v):
                c = c * point[i] ** (0 if i == kept else e % units)
            found[v[kept]] = found.get(v[kept], 0) + c
        return {n: c for n, c in found.items() if not c.is_zero()}

    divisor = image(g)
    return len(divisor) < 2 or _divides(divisor, image(f), field)


def quotient(f: Sparse, g: Sparse, constants: Constants) -> Sparse | None:
    """f/g, if that is a polynomial."""
    room = list(map(sub, degrees(f), degrees(g)))  # the degrees that the quotient must have
    if min(room) < 0:
        return None
    if _is_dense(f, constants):
        whole, rest = divmod(_as_dense(f, constants), _as_dense(g, constants))
        if not rest.is_zero():
            return None
        return {(n,): c for n, c in dense.to_sparse(whole, constants).items()}
    return _long_division(f, g, room, constants) if may_divide(g, f, constants) else None


def _long_division(f: Sparse, g: Sparse, room: Sequence[int], constants: Constants) -> Sparse | None:
    """Divide from the lowest monomial up, until a term of the quotient falls outside its degrees."""
    first = min(g)
    inverse = constants.raised(g[first], -1)
    tail = [(v, c) for v, c in g.items() if v != first]
    remainder, waiting, result = dict(f), sorted(f), Sparse()
    while waiting:
        lowest = heapq.heappop(waiting)
        c = remainder.pop(lowest) * inverse
        if type(c) is int and constants.p:
            c %= constants.p
        if c == 0:
            continue
        v = tuple(map(sub, lowest, first))
        if any(not 0 <= e <= most for e, most in zip(v, room, strict=True)):
            return None
        result[v] = c
        if len(result) > len(f):
            work = 5 * (len(result) - len(f)) * len(g)
            limits.require("terms", work, "a fraction in lowest terms is too long")
        for w, d in tail:
            product = tuple(map(add, v, w))
            if product not in remainder:
                heapq.heappush(waiting, product)
            remainder[product] = remainder.get(product, 0) - c * d
    return result
