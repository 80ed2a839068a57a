"""The basis that a result over a perfect K is given in: monomials, and a t-module, where they can be had."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Generic

from rewrite.engine.terms import THETA, Num
from rewrite.rings.fields.field import E
from rewrite.rings.ore import laurent, linear
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.rings.ore.polynomial import OreRing
from rewrite.tmodules.coordinates import Change
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.perfect import PerfectPlan, PerfectReducer
from rewrite.tmodules.reduction.plan import Removal
from rewrite.tmodules.validation import nilpotent_part


def variable_of(pi: OreMatrix[E]) -> str:
    """`tau`, `sigma` or `both`."""
    own = pi.in_own_variable()
    return "both" if own.has_negative_powers else own.ring.variable.name


def is_t_module(pi: OreMatrix[E]) -> bool:
    return variable_of(pi) != "both" and linear.is_nilpotent(nilpotent_part(pi))


def _distance(pi: OreMatrix[E]) -> int:
    """How far a matrix is from what is preferred."""
    return 2 if variable_of(pi) == "both" else 0 if is_t_module(pi) else 1


def _twisting(twists: Sequence[int], ring: OreRing[E]) -> Change[E]:
    """The change that puts c^(m) for c in each generator."""
    size, one = len(twists), ring.field.one
    matrices = [{(s, s, sign * m): one for s, m in enumerate(twists)} for sign in (-1, 1)]
    return Change(*[OreMatrix.from_terms(ring, (size, size), x) for x in matrices])


def _onto_theta(pi: OreMatrix[E], start: Sequence[int]) -> list[int]:
    """The twists that make theta of each diagonal constant theta^(m)."""
    theta, found = pi.ring.term(pi.ring.field.symbol(THETA)), []
    for s, m in enumerate(start):
        near = (m + sign * n for n in range(pi.height + 1) for sign in (1, -1))
        found.append(next((n for n in near if pi[s, s].coefficient(0) == theta.twist(n)), m))
    return found


def _one_sided(pi: OreMatrix[E], start: Sequence[int], direction: int) -> list[int]:
    """Twists that leave no negative power of one variable, if there are such. By Bellman and Ford."""
    lowest = [(r, s, direction * k) for r, s, k in pi.terms()]
    twists = [direction * m for m in start]
    for _ in range(pi.height):
        for r, s, k in lowest:
            twists[s] = max(twists[s], twists[r] - k)
    return [direction * m for m in twists]


def twistings(pi: OreMatrix[E], degrees: Sequence[int]) -> Iterator[Change[E]]:
    """The twists of the generators worth trying. The usual ones come first: c*tau^k, and tau^k*c in sigma."""
    starts = [[0] * pi.height, list(degrees)]
    starts += [_onto_theta(pi, x) for x in starts]
    tried = [*starts, *[_one_sided(pi, x, direction) for x in starts[::-1] for direction in (1, -1)]]
    for twists in dict.fromkeys(map(tuple, tried)):
        yield _twisting(twists, pi.ring)


def best_of(pi: OreMatrix[E], changes: Iterator[Change[E]]) -> Change[E]:
    """The first of those that bring the matrix nearest to a t-module."""
    found = []
    for change in changes:
        found.append((_distance(change(pi)), change))
        if found[-1][0] == 0:
            break
    return min(found, key=lambda x: x[0])[1]


class PerfectBasis(Generic[E]):
    """`pi` and `generators` are in the chosen basis, and `change` takes the plan's coordinates there."""

    def __init__(self, plan: PerfectPlan[E], columns: Sequence[OreRow[E]] | None = None) -> None:
        """`columns` are those of t in the plan's own basis, if an evaluator has found them."""
        self.plan, self.ring, self.reducer = plan, plan.ring, PerfectReducer(plan)
        self._own = [plan.outward(plan.meaning(x)) for x in plan.generators]
        self._divider, self._reached = laurent.Divider[E](), 0
        columns = columns or [self.reducer.times_t(x, None) for x in plan.generators]
        pi = OreMatrix(self.ring, columns).transposed()
        self.change = best_of(pi, self._changes(pi))
        self.pi, self.generators = self.change(pi), self._generators(self.change)

    def _generators(self, change: Change[E]) -> list[Vector[E]]:
        return [additive.combined(self._own, column) for column in change.inverse.transposed().rows]

    def _changes(self, pi: OreMatrix[E]) -> Iterator[Change[E]]:
        are_monomials = all(len(x) == 1 for x in self._own) and not any(map(self._subtractions, (0, 1)))
        monomials = None if are_monomials or not self._is_short() else self._to_monomials()
        for change in filter(None, [monomials, Change.identity(self.ring, pi.height)]):
            degrees = [max(k for _, _, k in x) for x in self._generators(change)]
            yield from map(change.then, twistings(change(pi), degrees))

    def _subtractions(self, which: int) -> int:
        matrix = self.plan.changes[which].matrix
        return len(matrix.terms()) - matrix.height

    def _is_short(self) -> bool:
        """With symbols, the way back through several subtractions would let the matrix grow out of reach."""
        elements = self.plan.phi.elements() + self.plan.psi.elements()
        are_numbers = all(type(self.ring.field.to_term(a)) is Num for a in elements)
        return are_numbers or (self._subtractions(0) + self._subtractions(1) <= 1 and not self.plan.sums)

    def _to_monomials(self) -> Change[E] | None:
        """The change to monomials. Each in turn replaces a generator at which its coordinate is a unit."""
        ring, size = self.ring, len(self._own)
        change, places = Change.identity(ring, size), dict[int, Position]()
        top = max(k for x in self._own for _, _, k in x)
        for k, (i, j) in product(range(top + 1), self.plan.echelon.entries):
            column = self._in_basis({(i, j, k): ring.one}, change, None)
            units = [s for s, f in enumerate(column) if s not in places and laurent.is_unit(f)]
            if units:
                s = min(units, key=lambda s: (len(column[s].terms), laurent.length(column[s])))
                change, places[s] = change.then(self._exchange(s, column)), (i, j, k)
            if len(places) == size:
                order = sorted(places, key=places.__getitem__)
                sorting = OreMatrix.identity(ring, size).submatrix(order, range(size))
                return change.then(Change(sorting, sorting.transposed()))
        return None

    def _exchange(self, s: int, column: OreRow[E]) -> Change[E]:
        """The change after which the class with these coordinates is generator s."""
        ring, inverse = self.ring, self._divider.inverse(column[s])
        solved = OreRow(-f * inverse for f in column).replaced(s, inverse)
        units = OreMatrix.identity(ring, len(column)).rows
        columns = [[*units[:s], x, *units[s + 1 :]] for x in (solved, column)]
        return Change(*[OreMatrix(ring, x).transposed() for x in columns])

    def _in_basis(self, delta: Vector[E], change: Change[E], removed: list[Removal[E]] | None) -> OreRow[E]:
        delta = self.plan.inward(delta)
        self._reached = max([self._reached, *[k for _, _, k in delta]])
        column = OreMatrix(self.ring, [self.reducer.coordinates(delta, removed)]).transposed()
        return (change.matrix * column).transposed().rows[0]

    @property
    def needed(self) -> list[E]:
        """What must be defined for the `spanning_terms` to span."""
        return self.plan.needed

    @property
    def spanning_terms(self) -> list[Vector[E]]:
        """Biderivations of the user's pair that generate Ext^1 under t."""
        plan = self.plan
        positions = [(i, j, k) for k in range(plan.spanning + 1) for i, j in plan.echelon.entries]
        return [plan.outward({position: self.ring.one}) for position in positions]

    def coordinates(self, delta: Vector[E]) -> OreRow[E]:
        """The coordinates of a biderivation of the user's pair."""
        return self._in_basis(delta, self.change, None)

    def witness(self, delta: Vector[E]) -> Vector[E]:
        """The U for which delta - U*Phi + Psi*U is a combination of the generators."""
        removed: list[Removal[E]] = []
        self._in_basis(delta, self.change, removed)
        return self.plan.outward(self.plan.witness(removed))

    def reduced(self, delta: OreMatrix[E]) -> tuple[list[E], OreMatrix[E], OreMatrix[E]]:
        """The coordinates of one class, its representative, and the witness."""
        plan, ring, one = self.plan, self.ring, self.ring.field.one
        p, q = plan.changes
        changed, removed = q.matrix * delta * p.inverse, list[Removal[E]]()
        self._reached = max(self._reached, changed.degree)
        own = PerfectReducer(plan, at_one=True).coordinates(additive.constant(changed), removed)
        coordinates = [row[0][0] for row in self.change.matrix([f[0] for f in own]).rows]
        u = additive.at(plan.witness(removed), one, ring, plan.shape)
        return coordinates, self.combination(coordinates), q.inverse * u * p.matrix

    def combination(self, coordinates: Sequence[E]) -> OreMatrix[E]:
        vector = additive.combined(self.generators, map(self.ring.term, coordinates))
        return additive.at(vector, self.ring.field.one, self.ring, self.plan.shape)

    def quotients(self) -> list[E]:
        """What must be defined for the basis to be one, and for the reductions so far to hold."""
        return [*self.plan.quotients(self._reached), *self.change.elements()]
