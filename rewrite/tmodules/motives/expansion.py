"""The motive of an abelian t-module: its rows, as a free module over K[t]."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Generic

from rewrite import limits
from rewrite.errors import NotCovered
from rewrite.progress import tracked
from rewrite.rings.fields.assumptions import in_words
from rewrite.rings.fields.field import E, Table
from rewrite.rings.ore.commutative import PolynomialRing
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules import slopes
from rewrite.tmodules.reduction import witness
from rewrite.tmodules.reduction.adapted import adapted_plan
from rewrite.tmodules.reduction.compiled import reduce_matrix
from rewrite.tmodules.reduction.methods import weighted
from rewrite.tmodules.reduction.plan import Plan, Removal

Evaluator = Callable[[OreMatrix[E]], tuple[OreRow[E], list[Removal[E]]]]  # it reduces a row by a plan
_FAR = 10  # powers of t still to come, from which the work on them is forecast
_COPIES = 2  # each term is formed in the reduction, and again in its U


@dataclass(frozen=True)
class Structure(Generic[E]):
    """Theta, with tau*m_i the sum of the Theta_ij*m_j. For the `direction` -1, read sigma for tau."""

    matrix: OreMatrix[E]
    direction: int

    @property
    def ring(self) -> PolynomialRing[E]:
        assert isinstance(self.matrix.ring, PolynomialRing)
        return self.matrix.ring


def plan_of_motive(phi: OreMatrix[E], name: str = "phi") -> Plan[E]:
    """The plan for Ext^1(phi, psi) with psi = 0, which divides each row by phi with a remainder."""
    zero = OreMatrix.zero(phi.ring, 1, 1)
    plan = weighted(phi, zero)
    if isinstance(plan, Plan):
        return plan
    found, field = slopes.of_module(phi), phi.ring.field
    if not found.is_abelian:
        assumed = in_words(field.conditions(found.inverses), field.constants.q)
        raise NotCovered(
            f"{name} is not abelian: its slopes are ({found}), and all must be positive"
            + (f"\n  assuming {', '.join(assumed)}" if assumed else "")
        )
    return adapted_plan(phi, zero, found.least, Fraction(0), weighted)


def combined(coordinates: OreMatrix[E], basis: OreMatrix[E], phi: OreMatrix[E]) -> OreMatrix[E]:
    """The rows with these coordinates over K[t], by Horner's rule."""
    ring = phi.ring
    result = OreMatrix.zero(ring, coordinates.height, phi.width)
    for n in range(coordinates.degree, -1, -1):
        scalars = OreMatrix(ring, [[ring.term(f[n]) for f in row] for row in coordinates.rows])
        result = result * phi + scalars * basis
    return result


class Expansion(Generic[E]):
    """A row is a remainder plus U*phi, which is t*U. Going on with U gives its coordinates over K[t]."""

    def __init__(self, phi: OreMatrix[E], plan: Plan[E], evaluator: Evaluator[E] | None = None) -> None:
        self.phi, self.plan, self.ring = phi, plan, PolynomialRing(phi.ring.field)
        self.evaluator = evaluator or (lambda row: reduce_matrix(plan, row))
        self.rank = sum(row.degree for row in plan.rows)
        limits.require("rank", self.rank, "the motive would have rank {}")
        self._to_plan = plan.changes[0].inverse if plan.changes else None

    @property
    def inverses(self) -> list[E]:
        """The inverses that were taken. The expansion holds wherever they are defined."""
        return self.plan.quotients(self.phi)

    @cached_property
    def basis(self) -> OreMatrix[E]:
        """A row for each element, in the coordinates that phi was given in."""
        ring = self.phi.ring
        terms = {(s, j, k): ring.field.one for s, (_, j, k) in enumerate(self.plan.generators)}
        rows = OreMatrix.from_terms(ring, (self.rank, self.phi.width), terms)
        return rows * self.plan.changes[0].matrix if self.plan.changes else rows

    def coordinates(self, rows: OreMatrix[E]) -> OreMatrix[E]:
        rows = rows if self._to_plan is None else rows * self._to_plan
        return OreMatrix(self.ring, map(self._coordinates, tracked(rows.rows, "expanding")), self.rank)

    def _coordinates(self, row: OreRow[E]) -> list[OrePolynomial[E]]:
        tables: list[Table[E]] = [{} for _ in range(self.rank)]
        rest: OreMatrix[E] | None = OreMatrix(self.phi.ring, [row])
        power = 0
        step = max([1, *[x.degree for x in self.plan.rows]])  # by which the degree falls
        while rest:
            if rest.degree > _FAR * step:
                size = rest.monomial_count() * (rest.degree // step)
                limits.require("terms", _COPIES * size, "the coordinates over K[t] would form {} terms or so")
            remainder, removed = self.evaluator(rest)
            for s, _, a in remainder.terms():
                tables[s][power] = a
            rest, power = witness.witness(self.plan, removed).get(0), power + 1
        return [OrePolynomial(self.ring, table) for table in tables]

    def rows(self, coordinates: OreMatrix[E]) -> OreMatrix[E]:
        """The inverse of `coordinates`."""
        return combined(coordinates, self.basis, self.phi)

    @cached_property
    def structure(self) -> Structure[E]:
        ring = self.phi.ring
        return Structure(self.coordinates(ring.power(1) * self.basis), ring.direction)


def motive_of(phi: OreMatrix[E], name: str = "phi") -> Expansion[E]:
    return Expansion(phi, plan_of_motive(phi, name))


def point_of(
    coordinates: Sequence[OrePolynomial[E]], columns: OreMatrix[E], phi: OreMatrix[E]
) -> OreMatrix[E]:
    """The class modulo sigma - 1 of an element of the dual motive, whose basis has these adjoints."""
    ring, field = phi.ring, phi.ring.field
    images = [list(column.terms()) for column in phi.beside(columns).transposed().rows]
    point: dict[int, E] = {}  # its nonzero coordinates, which are few at first
    for n in range(max(f.degree for f in coordinates), -1, -1):
        given = point | {s: f[n] for s, f in enumerate(coordinates, phi.width) if n in f.terms}
        pairs: dict[int, list[tuple[E, E]]] = {}
        for j, x in given.items():
            for i, k, a in images[j]:
                pairs.setdefault(i, []).append((a, ring.moved(x, k)))
        point = field.collected(pairs)
    return OreMatrix.from_terms(ring, (phi.height, 1), {(i, 0, 0): x for i, x in point.items()})
