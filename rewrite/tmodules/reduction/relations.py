"""The inner biderivations of a pair in echelon form over K{tau, sigma}, from the highest degree down."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Generic

from rewrite import limits
from rewrite.rings.fields.field import E
from rewrite.rings.ore import laurent
from rewrite.rings.ore.matrix import OreMatrix, Position
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector


@dataclass(eq=False)
class Relation(Generic[E]):
    """A vector that is 0 in Ext^1. It is U*Phi - Psi*U for `source`, plus the `parts` times their factors."""

    number: int  # the parts have lower ones
    vector: Vector[E]
    source: Position | None
    parts: Sequence[tuple[Relation[E], OrePolynomial[E]]]
    inverses: list[E]  # of what was taken to be nonzero for these factors

    @property
    def degree(self) -> int:
        return max(k for _, _, k in self.vector)

    @property
    def leading(self) -> list[Position]:
        degree = self.degree
        return sorted(position for position in self.vector if position[2] == degree)


def ancestors(relations: Iterable[Relation[E]]) -> list[Relation[E]]:
    """The relations that some were made from, with those themselves, each before its parts."""
    found = set(waiting := list(relations))
    while waiting:
        new = {part for part, _ in waiting.pop().parts} - found
        found |= new
        waiting += new
    return sorted(found, key=lambda x: -x.number)


class RelationEchelon(Generic[E]):
    """A pivot has the entry 1 at its position, which it removes. A `pending` relation has no leading unit."""

    def __init__(self, phi: OreMatrix[E], psi: OreMatrix[E]) -> None:
        self.phi, self.psi, self.ring = phi, psi, phi.ring
        self.entries = list(product(range(psi.height), range(phi.height)))
        self.degree = -1  # of the U that have been taken in
        self.pivots: dict[Position, Relation[E]] = {}
        self.pending: dict[int, list[Relation[E]]] = {}  # by their degree
        self.divider = laurent.Divider[E]()
        self._numbers = count()

    def stated(self, vector: Vector[E], source: Position | None = None) -> Relation[E]:
        return Relation(next(self._numbers), vector, source, (), [])

    def combined(self, *parts: tuple[Relation[E], OrePolynomial[E]]) -> Relation[E]:
        vector = additive.combination((relation.vector, b) for relation, b in parts)
        self.divider.count(list(vector.values()))
        inverses, self.divider.inverses = self.divider.inverses, []
        return Relation(next(self._numbers), vector, None, parts, inverses)

    def cleared(self, relation: Relation[E], position: Position) -> Relation[E]:
        factor = -relation.vector[position]
        found = self.combined((relation, self.ring.one), (self.pivots[position], factor))
        found.vector.pop(position, None)  # it cancels, whether or not the rules can see it
        return found

    def make_pivot(self, relation: Relation[E], position: Position) -> None:
        pivot = self.combined((relation, self.divider.inverse(relation.vector[position])))
        pivot.vector[position] = self.ring.one
        self.pivots[position] = pivot

    def free(self, degree: int) -> list[Position]:
        return [(i, j, degree) for i, j in self.entries if (i, j, degree) not in self.pivots]

    def _reduced_at_the_top(self, relation: Relation[E]) -> Relation[E]:
        while removable := [x for x in relation.leading if x in self.pivots]:
            relation = self.cleared(relation, min(removable, key=lambda x: self.pivots[x].number))
        return relation

    def _insert(self, relations: Iterable[Relation[E]]) -> None:
        """Of all the leading units, the shortest is taken first."""
        waiting = list(relations)
        while waiting:
            waiting = list(map(self._reduced_at_the_top, waiting))
            units = [
                (laurent.length(f), min(f.terms) != 0, len(x.leading), n, position)
                for n, x in enumerate(waiting)
                for position in x.leading
                if laurent.is_unit(f := x.vector[position])
            ]
            if not units:
                break
            *_, n, position = min(units)
            self.make_pivot(waiting.pop(n), position)
            waiting += self.pending.pop(position[2], [])
        for relation in waiting:
            self.pending.setdefault(relation.degree, []).append(relation)

    def _euclid(self, degree: int) -> bool:
        """One step between two pending relations that lead at the same position, if there are such."""
        pending = self.pending[degree]
        for position in reversed(self.free(degree)):
            leading = [x for x in pending if x.leading[-1] == position]
            if len(leading) > 1:
                entries = {x: x.vector[position] for x in leading}
                leading.sort(key=lambda x: (laurent.span(entries[x]), laurent.length(entries[x])))
                short, long = leading[:2]
                quotient = self.divider.quotient(entries[long], entries[short], on_the_left=False)
                pending.remove(long)
                self._insert([self.combined((long, self.ring.one), (short, -quotient))])
                return True
        return False

    def extend(self) -> None:
        """Take in the U of one more degree. Euclid's steps wait until they can complete a degree."""
        self.degree += 1
        limits.require("unknowns", (self.degree + 1) * len(self.entries), "the elimination has {} relations")
        sources = [(i, j, self.degree) for i, j in self.entries]
        self._insert(self.stated(additive.inner({x: self.ring.one}, self.phi, self.psi), x) for x in sources)
        for degree in range(self.degree, -1, -1):
            while len(self.pending.get(degree, ())) >= max(2, len(self.free(degree))):
                if not self._euclid(degree):
                    break

    def complete(self, degrees: Iterable[int]) -> None:
        """Go on until every position of these degrees is removed."""
        for degree in degrees:
            while self.free(degree):
                self.extend()

    def witness(self, multiples: Iterable[tuple[Relation[E], OrePolynomial[E]]]) -> Vector[E]:
        """The U behind a combination of relations."""
        factors: dict[Relation[E], list[tuple[OrePolynomial[E], OrePolynomial[E]]]] = {}
        for relation, b in multiples:
            factors.setdefault(relation, []).append((self.ring.one, b))
        found = {}
        for relation in ancestors(factors):
            if b := self.ring.dot(factors.get(relation, ())):
                for part, a in relation.parts:
                    factors.setdefault(part, []).append((a, b))
                if relation.source is not None:
                    found[relation.source] = b
        return found
