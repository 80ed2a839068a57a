"""Exact division of sparse polynomials, whose degree may be as large as a power of q."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from operator import add, sub
from typing import Any

from rewrite import limits
from rewrite.algebra import dense
from rewrite.algebra.constants import Coefficient, Constants
from rewrite.algebra.packed import Terms, unpacked

# A polynomial by its vectors of exponents.
Sparse = dict[tuple[int, ...], Coefficient]
_SHORT = 200  # a degree up to which dividing costs less than asking whether to


def positions_of(terms: Terms, width: int) -> list[int]:
    return sorted({position for m in terms for position, _ in unpacked(m, width)})


def spread(terms: Terms, positions: Sequence[int], width: int) -> Sparse:
    if positions == [0]:
        return {(m,): c for m, c in terms.items()}
    listed = ((dict(unpacked(m, width)), c) for m, c in terms.items())
    return {tuple([digits.get(i, 0) for i in positions]): c for digits, c in listed}


def packed(f: Sparse, positions: Sequence[int], width: int) -> Terms:
    if positions == [0]:
        return {v[0]: c for v, c in f.items()}
    return {sum([e << i * width for i, e in zip(positions, v, strict=True)]): c for v, c in f.items()}


def without_monomial(f: Sparse) -> tuple[Sparse, tuple[int, ...]]:
    """The polynomial that no variable divides, and the exponents that were taken out."""
    lowest = tuple(map(min, zip(*f, strict=True)))
    return ({tuple(map(sub, v, lowest)): c for v, c in f.items()} if any(lowest) else f), lowest


def degrees(f: Sparse) -> list[int]:
    return list(map(max, zip(*f, strict=True)))


def _is_dense(f: Sparse, constants: Constants) -> bool:
    return bool(constants.p) and len(top := degrees(f)) == 1 and _SHORT < top[0] < 30 * len(f)


def may_divide(g: Sparse, f: Sparse, constants: Constants) -> bool:
    """False only if g does not divide f. Each variable is made a power of one X, and f is taken modulo g."""
    if not constants.p or max(degrees(f)) <= _SHORT:
        return True
    if _is_dense(f, constants):
        top, bottom = (dense.from_sparse({v[0]: c for v, c in h.items()}, constants) for h in (f, g))
        return bool((top % bottom).is_zero())
    count, ring = len(degrees(g)), constants.polynomials
    for attempt in range(4):
        weights = [1 + (i * (i + 2 + attempt) + attempt * (count > 1)) % 23 for i in range(count)]
        image: dict[int, Any] = {}
        for v, c in g.items():
            n = sum([e * w for e, w in zip(v, weights, strict=True)])
            image[n] = image.get(n, 0) + c
        if len(image := constants.cleaned(image)) > 1:
            break
    else:
        return True
    modulus = ring([image.get(n, 0) for n in range(min(image), max(image) + 1)])
    powers: dict[int, Any] = {}
    total = ring(0)
    for v, c in f.items():
        value = ring([c])
        for e, w in zip(v, weights, strict=True):
            if e * w not in powers:
                powers[e * w] = ring.gen().pow_mod(e * w, modulus)
            value *= powers[e * w]
        total += value
    return bool((total % modulus).is_zero())


def quotient(f: Sparse, g: Sparse, constants: Constants) -> Sparse | None:
    """f/g, if that is a polynomial."""
    room = list(map(sub, degrees(f), degrees(g)))
    if min(room) < 0:
        return None
    if _is_dense(f, constants):
        top, bottom = (dense.from_sparse({v[0]: c for v, c in h.items()}, constants) for h in (f, g))
        whole, rest = divmod(top, bottom)
        return {(n,): c for n, c in dense.to_sparse(whole, constants).items()} if rest.is_zero() else None
    if not may_divide(g, f, constants):
        return None
    first = min(g)
    inverse, tail = constants.raised(g[first], -1), [(v, c) for v, c in g.items() if v != first]
    left, waiting, result = dict(f), sorted(f), {}
    while waiting:
        v = heapq.heappop(waiting)
        c = left.pop(v) * inverse
        if type(c) is int and constants.p:
            c %= constants.p
        if c == 0:
            continue
        v = tuple(map(sub, v, first))
        if any(not 0 <= e <= most for e, most in zip(v, room, strict=True)):
            return None
        result[v] = c
        if len(result) > len(f):
            limits.require(
                "terms", 5 * (len(result) - len(f)) * len(g), "a fraction in lowest terms is too long"
            )
        for w, d in tail:
            w = tuple(map(add, v, w))
            if w not in left:
                heapq.heappush(waiting, w)
            left[w] = left.get(w, 0) - c * d
    return result


class Divisor:
    """A packed polynomial g. It divides f if it divides each slice of f: the terms that agree outside g."""

    def __init__(self, terms: Terms, width: int, constants: Constants) -> None:
        self.width, self.constants = width, constants
        self.positions = positions_of(terms, width)
        self.sparse = spread(terms, self.positions, width)
        # With the bias no digit is negative, so a mask can pick digits out.
        span = (self.positions[-1] + 1) * width
        self.bias = (((1 << span) - 1) // ((1 << width) - 1)) << (width - 1)
        self.mask = sum(((1 << width) - 1) << i * width for i in self.positions)

    def _slices(self, terms: Terms) -> list[tuple[int, Sparse]] | None:
        bias, mask, outside = self.bias, self.mask, ~self.mask
        outer = [(m + bias) & outside for m in terms]
        if outer.count(outer[0]) == 1 or outer.count(outer[-1]) == 1:
            return None
        slices: dict[int, Terms] = {}
        for key, (m, c) in zip(outer, terms.items(), strict=True):
            slices.setdefault(key, {})[m] = c
        found = []
        for key, part in sorted(slices.items(), key=lambda item: len(item[1])):
            if len(part) == 1:
                return None
            rest = key - bias + (bias & mask)
            found.append((rest, spread({m - rest: c for m, c in part.items()}, self.positions, self.width)))
            if len(found) == 1 and not may_divide(
                self.sparse, without_monomial(found[0][1])[0], self.constants
            ):
                return None
        return found

    def cancelled(self, terms: Terms, most: int) -> tuple[Terms, int]:
        """f/g^k and k, for the largest k up to `most` that leaves a polynomial."""
        count, p = 0, self.constants.p
        while count < most and (slices := self._slices(terms)) is not None:
            # g^(p^j) is as short as g, so large powers go first and keep the quotient short.
            step, span = 1, max(degrees(without_monomial(slices[0][1])[0]))
            while p and step * p <= min(most - count, span):
                step *= p
            while (divided := self._divided(slices, step)) is None:
                if step == 1:
                    return terms, count
                step //= p or 1
            terms, count = divided, count + step
        return terms, count

    def _divided(self, slices: list[tuple[int, Sparse]], step: int) -> Terms | None:
        g = {v: self.constants.raised(c, step) for v, c in self.sparse.items()}
        result: Terms = {}
        for rest, whole in slices:
            classes: dict[tuple[int, ...], Sparse] = {(0,) * len(self.positions): whole} if step == 1 else {}
            for v, c in whole.items() if step > 1 else ():
                classes.setdefault(tuple([e % step for e in v]), {})[tuple([e // step for e in v])] = c
            for residues, part in classes.items():
                f, lowest = without_monomial(part)
                if (h := quotient(f, g, self.constants)) is None:
                    return None
                offset = rest + sum(
                    (n * step + r) << i * self.width
                    for n, r, i in zip(lowest, residues, self.positions, strict=True)
                )
                result.update(
                    {m * step + offset: c for m, c in packed(h, self.positions, self.width).items()}
                )
        return result
