"""The plan of a reduction: which terms are too big, and which inner biderivation removes each."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Generic, Protocol

from rewrite import limits
from rewrite.engine.terms import SIGMA
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, Position
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing
from rewrite.tmodules.blocks import LeadingRow
from rewrite.tmodules.coordinates import Change

# A term that was removed: its position, and its coefficient as a polynomial applied to the general element.
Removal = tuple[Position, OrePolynomial[E]]


class AnyPlan(Protocol[E]):
    """What an evaluator asks of any plan."""

    @property
    def ring(self) -> OreRing[E]: ...
    @property
    def generators(self) -> list[Position]: ...
    def is_too_big(self, position: Position) -> bool: ...
    def lightness(self, position: Position) -> tuple[int, ...]: ...


@dataclass(frozen=True)
class Plan(Generic[E]):
    """A dual plan is over K{sigma}: its `phi` is the adjoint of the user's psi, and its `psi` that of phi."""

    method: str
    phi: OreMatrix[E]
    psi: OreMatrix[E]
    rows: list[LeadingRow[E]]
    ranks: list[int]  # of each column's block
    column_weights: list[Fraction]
    row_weights: list[Fraction]
    inverses: list[E]  # the plan holds wherever these are defined
    changes: tuple[Change[E], Change[E]] | None = None  # that led to `phi` and to `psi`

    @property
    def ring(self) -> OreRing[E]:
        return self.phi.ring

    @property
    def is_dual(self) -> bool:
        return self.ring.variable is SIGMA

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the matrices that are reduced."""
        return self.psi.height, self.phi.height

    @cached_property
    def generators(self) -> list[Position]:
        """The positions of the generators, in the order of the user's basis."""
        dimension = self.psi.height * sum(row.degree for row in self.rows)
        limits.require("terms", dimension**2, "the result would have {} entries")
        found = [
            (i, j, k)
            for i in range(self.psi.height)
            for j, row in enumerate(self.rows)
            for k in range(row.degree)
        ]
        return sorted(found, key=self.as_basis) if self.is_dual else found

    def as_basis(self, position: Position) -> Position:
        """A position as the user sees it, with the row and the column from 1."""
        i, j, k = position
        return (j + 1, i + 1, k) if self.is_dual else (i + 1, j + 1, k)

    @property
    def basis(self) -> list[Position]:
        return list(map(self.as_basis, self.generators))

    def to_given(self, delta: OreMatrix[E]) -> OreMatrix[E]:
        """A matrix of the plan, in the coordinates that its modules had before they were changed."""
        if self.changes is None:
            return delta
        p, q = self.changes
        return q.inverse * delta * p.matrix

    def inward(self, delta: OreMatrix[E]) -> OreMatrix[E]:
        """A biderivation of the user's pair, as one of the plan's pair."""
        delta = delta.adjoint() if self.is_dual else delta
        if self.changes is None:
            return delta
        p, q = self.changes
        return q.matrix * delta * p.inverse

    def outward(self, delta: OreMatrix[E]) -> OreMatrix[E]:
        """The inverse of `inward`."""
        return self.to_given(delta).adjoint() if self.is_dual else self.to_given(delta)

    @property
    def users_changes(self) -> tuple[Change[E], Change[E]] | None:
        """The changes of the user's phi and psi, which are in tau for a dual plan too."""
        if self.changes is None or not self.is_dual:
            return self.changes
        p, q = self.changes
        return q.adjoint(), p.adjoint()

    def outward_witness(self, u: OreMatrix[E]) -> OreMatrix[E]:
        """The adjoint reverses the products in U*Phi - Psi*U, which changes its sign."""
        return -self.outward(u) if self.is_dual else self.outward(u)

    def quotients(self, *given: OreMatrix[E]) -> list[E]:
        """What must be defined for a reduction of the given matrices to hold."""
        multipliers = OreMatrix(self.ring, [row.multiplier for row in self.rows])
        changes = [a for change in self.changes or () for a in change.elements()]
        return [*self.inverses, *changes, *[a for matrix in (*given, multipliers) for a in matrix.elements()]]

    @cached_property
    def _whole_weights(self) -> tuple[int, list[int], list[int]]:
        """The common denominator of the weights, and their numerators."""
        scale = lcm(*[x.denominator for x in self.column_weights + self.row_weights])
        u = [int(scale * x) for x in self.column_weights]
        v = [int(scale * x) for x in self.row_weights]
        return scale, u, v

    def lightness(self, position: Position) -> tuple[int, int, int, int]:
        """Least for the term to remove first. Removing a term adds only lighter ones."""
        i, j, k = position
        scale, u, v = self._whole_weights
        return -self.ranks[j], -(scale * k + u[j] + v[i]), -j, -i

    def is_too_big(self, position: Position) -> bool:
        _, j, k = position
        return k >= self.rows[j].degree
