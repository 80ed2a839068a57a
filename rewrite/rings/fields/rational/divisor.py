"""Cancelling the powers of one irreducible polynomial g from a packed polynomial f.

Write f as a polynomial in the variables that g lacks. Its coefficients are the *slices* of f, and g
divides f exactly when it divides each slice.
"""

from __future__ import annotations

from typing import NamedTuple

from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.rational import divisibility
from rewrite.rings.fields.rational.divisibility import Exponents, Sparse, without_monomial
from rewrite.rings.fields.rational.packed import Terms


class Slice(NamedTuple):
    monomial: int  # in the variables that g lacks
    coefficient: Sparse  # in the variables of g


class Divisor:
    def __init__(self, g: Terms, width: int, constants: Constants) -> None:
        self.width, self.constants = width, constants
        self.positions = divisibility.positions_of(g, width)
        self.g = divisibility.spread(g, self.positions, width)
        digit = (1 << width) - 1
        self.mask = sum(digit << i * width for i in self.positions)  # the bits of g's variables
        # A negative digit borrows from the next. Half of the range is added to each, so that none does.
        count = self.positions[-1] + 1
        ones = ((1 << count * width) - 1) // digit
        self.bias = ones << (width - 1)

    def _slices(self, f: Terms) -> list[Slice] | None:
        """The slices, shortest first. None if a glance shows that g does not divide one of them."""
        bias, outside = self.bias, ~self.mask
        labels = [(m + bias) & outside for m in f]
        if labels.count(labels[0]) == 1 or labels.count(labels[-1]) == 1:
            return None  # g divides no monomial
        parts: dict[int, Terms] = {}
        for label, (m, c) in zip(labels, f.items(), strict=True):
            parts.setdefault(label, {})[m] = c
        found: list[Slice] = []
        for label, part in sorted(parts.items(), key=lambda item: len(item[1])):
            if len(part) == 1:
                return None
            monomial = label - (bias & outside)
            inner = {m - monomial: c for m, c in part.items()}
            coefficient = divisibility.spread(inner, self.positions, self.width)
            if not found:
                shortest, _ = without_monomial(coefficient)
                if not divisibility.may_divide(self.g, shortest, self.constants):
                    return None
            found.append(Slice(monomial, coefficient))
        return found

    def cancelled(self, f: Terms, most: int) -> tuple[Terms, int]:
        """f/g^k and k, for the largest k up to `most` that leaves a polynomial."""
        count = 0
        while count < most and (slices := self._slices(f)) is not None:
            for k in self._powers(slices[0], most - count):
                divided = self._divided(slices, k)
                if divided is not None:
                    f, count = divided, count + k
                    break
            else:
                break
        return f, count

    def _powers(self, shortest: Slice, most: int) -> list[int]:
        """The exponents to try. g^(p^j) is as short as g, so large powers go first."""
        p, powers = self.constants.p, [1]
        degree = max(divisibility.degrees(without_monomial(shortest.coefficient)[0]))
        while p and powers[-1] * p <= min(most, degree):
            powers.append(powers[-1] * p)
        return powers[::-1]

    def _divided(self, slices: list[Slice], k: int) -> Terms | None:
        """f/g^k, for k a power of p. Then g^k is a polynomial in the k-th powers of the variables."""
        g = {v: self.constants.raised(c, k) for v, c in self.g.items()}
        result: Terms = {}
        for monomial, coefficient in slices:
            for residues, part in _by_residues(coefficient, k).items():
                f, lowest = without_monomial(part)
                h = divisibility.quotient(f, g, self.constants)
                if h is None:
                    return None
                taken_out = [n * k + r for n, r in zip(lowest, residues, strict=True)]
                offset = monomial + divisibility.packed_monomial(taken_out, self.positions, self.width)
                for m, c in divisibility.packed(h, self.positions, self.width).items():
                    result[m * k + offset] = c
        return result


def _by_residues(f: Sparse, k: int) -> dict[Exponents, Sparse]:
    """The f_r in f(x) = sum of x^r * f_r(x^k), where each exponent in r is below k."""
    if k == 1:
        return {(0,) * len(next(iter(f))): f}
    parts: dict[Exponents, Sparse] = {}
    for v, c in f.items():
        residues = tuple([e % k for e in v])
        parts.setdefault(residues, {})[tuple([e // k for e in v])] = c
    return parts
