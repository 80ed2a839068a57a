"""The t-module of a motive. It is the reduction of expansion.py, with t and tau exchanged.

The work is done in s = t - theta, so that the nilpotent part of the module comes out plainly.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Generic

from rewrite import limits
from rewrite.engine.terms import THETA
from rewrite.errors import InputError, NotCovered
from rewrite.progress import tracked
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing
from rewrite.rings.ore.popov import WeakPopov
from rewrite.tmodules.coordinates import Change, popov_step
from rewrite.tmodules.motives.expansion import Structure, combined
from rewrite.tmodules.reduction import witness
from rewrite.tmodules.reduction.adapted import by_weights, outweighing
from rewrite.tmodules.reduction.compiled import reduce_matrix
from rewrite.tmodules.reduction.plan import Plan


def scaled_inverse(theta: OreMatrix[E]) -> tuple[OreMatrix[E], int, list[E]]:
    """s^d*Theta^-1, then d, and what was divided by. Theta is in s, with det Theta a unit times s^d."""
    size, ring = theta.height, theta.ring
    table = WeakPopov(ring, dict.fromkeys(range(size), Fraction(0)))
    fault = InputError(
        "this is no matrix of a t-motive: its determinant is not a unit times a power of t - theta"
    )
    if not all(map(table.insert, theta.beside(OreMatrix.identity(ring, size)).rows)):
        raise fault
    d, rows = sum(row[j].degree for j, row in table.rows.items()), []
    for j in range(size):
        remainder, quotient = table.reduced(ring.power(d) * OreRow.unit(ring, 2 * size, j)).split(size)
        if remainder:
            raise fault
        rows.append([-f for f in quotient])
    return OreMatrix(ring, rows), d, table.inverses


class Realisation(Generic[E]):
    """`phi` is the module. Row j of `basis` has the coordinates over K[t] of its j-th unit row."""

    def __init__(self, structure: Structure[E], ring: OreRing[E], is_checked: bool = True) -> None:
        self.ore, self.ring, self.field = ring, structure.ring, ring.field
        self.theta = self.field.symbol(THETA)
        self.moved_theta = ring.moved(self.theta, 1)
        self.inverses: list[E] = []
        self._change = Change.identity(self.ring, structure.matrix.height)
        in_s = self._in_s(structure.matrix)
        if not is_checked:
            self._scaled_inverse(in_s)
        self.plan = self._adapted(structure.matrix, in_s)
        self.inverses += self.plan.quotients()
        self.size = len(self.plan.generators)
        limits.require("rank", self.size, "the module would have dimension {}")
        self._known = {
            position: OreRow.unit(ring, self.size, s) for s, position in enumerate(self.plan.generators)
        }
        rows = [self._row((0, j, k + 1)) for _, j, k in tracked(self.plan.generators, "building the module")]
        self.phi = OreMatrix(ring, rows).plus_scalar(ring.term(self.theta))

    def _in_s(self, matrix: OreMatrix[E]) -> OreMatrix[E]:
        return matrix.map(lambda f: self.ring.shifted(f, self.theta))

    def _in_t(self, matrix: OreMatrix[E]) -> OreMatrix[E]:
        return matrix.map(lambda f: self.ring.shifted(f, self.field.times(self.ring.minus_one, self.theta)))

    @property
    def basis(self) -> OreMatrix[E]:
        terms = {(s, j, k): self.field.one for s, (_, j, k) in enumerate(self.plan.generators)}
        return (
            self._in_t(OreMatrix.from_terms(self.ring, (self.size, self.plan.phi.height), terms))
            * self._change.matrix
        )

    def _scaled_inverse(self, theta: OreMatrix[E]) -> tuple[OreMatrix[E], int]:
        inverse, d, divided = scaled_inverse(theta)
        self.inverses += divided
        return inverse, d

    def unit_rows(self) -> OreMatrix[E]:
        """The basis that the matrix of the motive refers to, as rows over K{tau}."""
        size = self.plan.phi.height
        changed = OreMatrix(self.ore, [self._row((0, j, 0)) for j in range(size)], self.size)
        return combined(self._change.inverse, changed, self.phi)

    def _adapted(self, theta: OreMatrix[E], in_s: OreMatrix[E]) -> Plan[E]:
        """The plan, in a basis for which tau makes every element heavier. Theta is in t."""
        size, zero = theta.height, OreMatrix.zero(self.ring, 1, 1)
        weights = [Fraction(0)] * size
        for _ in range(size):
            if found := outweighing(in_s, Fraction(0)):
                return by_weights(in_s, zero, found)
            # No positive weight is less than 1/size.
            inverse, d = self._scaled_inverse(in_s)
            change, weights = popov_step(self._in_t(inverse), weights, d - Fraction(1, size))
            theta = change.matrix.twist(self.ore.direction) * theta * change.inverse
            in_s, self._change = self._in_s(theta), self._change.then(change)
            self.inverses += change.elements()
        raise NotCovered(
            "this motive has a weight that is not positive, so it comes from no abelian t-module"
        )

    def _row(self, position: Position) -> OreRow[E]:
        """s^k*m_j over K{tau}. It is a remainder plus W*Theta, and (t - theta^(1))*tau is tau*s."""
        if position not in self._known:
            ore, plan = self.ore, self.plan
            element = OreMatrix.from_terms(self.ring, plan.shape, {position: self.field.one})
            remainder, removed = reduce_matrix(plan, element)
            row = OreRow(ore.term(f[0]) for f in remainder)
            bracket = (ore.term(self.moved_theta) - ore.term(self.theta))[0]
            multiplier = witness.witness(plan, removed)[0].map(lambda f: self.ring.shifted(f, bracket))
            for lower, a in multiplier.terms().items():
                row += OrePolynomial(ore, {1: a}) * self._row(lower)
            self._known[position] = row
        return self._known[position]
