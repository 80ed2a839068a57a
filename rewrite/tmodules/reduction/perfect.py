"""The plan over a perfect K, for a pair without a common slope. docs/method.md has the steps.

Each position that is no generator has one relation that removes it. Where Euclid's steps make a sum of
positions a generator, that sum gets a position of its own, in the row -1.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic

from rewrite import limits
from rewrite.errors import NoStructure
from rewrite.rings.fields.field import AtOne, E, TwistsOfC
from rewrite.rings.ore import laurent
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.tmodules.coordinates import Changed, shortened
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.compiled import Pending, Spread, TermRemover
from rewrite.tmodules.reduction.methods import planned
from rewrite.tmodules.reduction.plan import Plan, Removal
from rewrite.tmodules.reduction.relations import Relation, RelationEchelon, ancestors
from rewrite.tmodules.reduction.structure import compared


def generating_rows(phi: OreMatrix[E], psi: OreMatrix[E], is_phi_abelian: bool) -> tuple[int, list[E]]:
    """A degree up to which the terms generate Ext^1 under t, and what must be defined for that.

    It is the degree of a basis of the motive of the abelian module, since m*Phi is t*m in Ext^1.
    """
    module = phi if is_phi_abelian else psi.adjoint()
    plan = planned(module, OreMatrix.zero(module.ring, 1, 1))
    change = plan.changes[0].matrix if plan.changes else OreMatrix.identity(module.ring, module.height)
    degree = max(k + f.degree for _, j, k in plan.generators for f in change.rows[j] if f)
    return degree, plan.quotients()


class PerfectPlan(Generic[E]):
    """`phi` and `psi` are the modules after the `changes`, which only shorten them."""

    method = "perfect"

    def __init__(self, phi: OreMatrix[E], psi: OreMatrix[E]) -> None:
        slopes = compared(phi, psi)
        if not slopes.has_matrix:
            raise slopes.refusal(perfect=True)
        limits.require("terms", slopes.dimension**2, "the result would have {} entries")
        source, target = (shortened(Changed.as_typed(x)) for x in (phi, psi))
        self.phi, self.psi, self.changes = source.phi, target.phi, (source.change, target.change)
        self.ring, self.shape = phi.ring, (psi.height, phi.height)
        self.spanning, needed = generating_rows(self.phi, self.psi, slopes.phi.is_abelian)
        self.needed = [*slopes.elements, *needed, *[a for x in self.changes for a in x.elements()]]
        self.echelon = RelationEchelon(self.phi, self.psi)
        self.sums: dict[Position, Vector[E]] = {}
        self._late: dict[Position, int] = {}  # the positions that are removed last, in this order
        self.bound = self._bound(slopes.dimension)
        self._remove_pending()
        free = [x for k in range(self.bound) for x in self.echelon.free(k)]
        self.generators = sorted(free) + [x for x in self.sums if x not in self.echelon.pivots]

    def _is_closed(self, bound: int, dimension: int) -> bool:
        """Whether the terms below a degree, modulo the relations among them, are Ext^1."""
        echelon = self.echelon
        if any(echelon.free(k) for k in range(bound, bound + max(1, self.psi.degree))):
            return False
        return sum(len(echelon.free(k)) - len(echelon.pending.get(k, ())) for k in range(bound)) == dimension

    def _bound(self, dimension: int) -> int:
        while True:
            self.echelon.extend()
            highest = self.echelon.degree + max(self.phi.degree, self.psi.degree)
            for bound in range(self.spanning + 1, highest + 1):
                if self._is_closed(bound, dimension):
                    return bound

    def _fully_reduced(self, relation: Relation[E]) -> Relation[E]:
        while removable := list(filter(self.is_too_big, relation.vector)):
            relation = self.echelon.cleared(relation, min(removable, key=self.lightness))
        return relation

    def _remove(self, relation: Relation[E], position: Position) -> None:
        self.echelon.make_pivot(relation, position)
        self._late[position] = len(self._late)

    def _remove_pending(self) -> None:
        """Let each relation that is left remove one position, the highest at which it has a unit."""
        pending = [x for k in range(self.bound) for x in self.echelon.pending.pop(k, [])]
        while pending := list(map(self._fully_reduced, pending)):
            units = [
                (-position[2], laurent.length(f), n, position)
                for n, x in enumerate(pending)
                for position, f in x.vector.items()
                if laurent.is_unit(f)
            ]
            if units:
                *_, n, position = min(units)
                self._remove(pending.pop(n), position)
            else:
                self._add_sum(pending[0].vector)

    def _add_sum(self, vector: Vector[E]) -> None:
        """One step of Euclid's on two entries: x*f + y*g is x*(f - u*g) + (y + x*u)*g."""
        ring = self.ring
        y, x = sorted(vector, key=lambda x: (laurent.span(vector[x]), laurent.length(vector[x]), x))[:2]
        u = self.echelon.divider.quotient(vector[x], vector[y], on_the_left=True)
        name = (-1, len(self.sums), max(x[2], y[2]))
        self.sums[name] = additive.combination([(self.meaning(y), ring.one), (self.meaning(x), u)])
        self._remove(self.echelon.stated({y: ring.one, x: u, name: -ring.one}), y)

    def meaning(self, position: Position) -> Vector[E]:
        return self.sums.get(position) or {position: self.ring.one}

    def reach(self, degree: int) -> None:
        """Make sure of a relation for each position up to a degree."""
        self.echelon.complete(range(self.bound, degree + 1))

    def is_too_big(self, position: Position) -> bool:
        return position in self.echelon.pivots

    def lightness(self, position: Position) -> tuple[int, ...]:
        """Least for the term to remove first. Removing a term adds only lighter ones."""
        if position in self._late:
            return 1, self._late[position]
        return 0, -position[2], self.echelon.pivots[position].number

    def quotients(self, degree: int = 0) -> list[E]:
        """What must be defined for the basis to be one, and for a reduction from a degree to hold."""
        top = max(degree, self.bound - 1 + max(0, self.psi.degree))
        used = ancestors(x for position, x in self.echelon.pivots.items() if position[2] <= top)
        return [*self.needed, *[a for relation in used for a in relation.inverses]]

    def witness(self, removed: Iterable[Removal[E]]) -> Vector[E]:
        return self.echelon.witness((self.echelon.pivots[position], x) for position, x in removed)

    def inward(self, delta: Vector[E]) -> Vector[E]:
        """A biderivation of the user's pair, as one of the plan's."""
        p, q = self.changes
        return additive.between(q.matrix, delta, p.inverse)

    def outward(self, delta: Vector[E]) -> Vector[E]:
        p, q = self.changes
        return additive.between(q.inverse, delta, p.matrix)

    def times_t(self, generator: Position) -> Vector[E]:
        """t times a generator, not yet reduced."""
        return additive.between(self.psi, self.meaning(generator), None)


class PerfectReducer(TermRemover[E]):
    """The compiled evaluator. With `at_one` it reduces one biderivation, and not a family in c."""

    plan: PerfectPlan[E]

    def __init__(self, plan: PerfectPlan[E], at_one: bool = False) -> None:
        self.kind, field = AtOne if at_one else TwistsOfC, plan.ring.field
        super().__init__(plan, self.kind(field, 1, {0: field.one}))

    def _remainder(self, position: Position) -> Spread[E]:
        spread: Spread[E] = {}
        for target, f in self.plan.echelon.pivots[position].vector.items():
            for n, a in (-f).terms.items() if target != position else ():
                spread.setdefault(n, []).append((target, a))
        return spread

    def coordinates(self, delta: Vector[E], removed: list[Removal[E]] | None = None) -> OreRow[E]:
        self.plan.reach(max((k for _, _, k in delta), default=0))
        field = self.ring.field
        pending: Pending[E] = {x: [(field.one, self.kind(field, 1, f.terms))] for x, f in delta.items()}
        return self.reduced(pending, removed)

    def times_t(self, generator: Position, removed: list[Removal[E]] | None) -> OreRow[E]:
        return self.coordinates(self.plan.times_t(generator), removed)


def any_plan(phi: OreMatrix[E], psi: OreMatrix[E], method: str, perfect: bool) -> Plan[E] | PerfectPlan[E]:
    """A plan over a perfect K. Where the slopes are apart, that is the ordinary one."""
    try:
        return planned(phi, psi, method)
    except NoStructure:
        if not perfect:
            raise
    return PerfectPlan(phi, psi)
