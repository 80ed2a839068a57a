"""A world: a finite field with its q, a size for matrices, and values for the names."""

from __future__ import annotations

from collections.abc import Hashable
from random import Random
from typing import Literal, NamedTuple

from rewrite.engine.terms import Atom, Term
from rewrite.engine.terms.general import Central, Function, MatrixName, OperatorName
from rewrite.judge.coefficients import Coefficient, Square, Varying
from rewrite.judge.series import TauSeries, collected, constant
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.model import Model

# Values are random, or often 0, or often 0, 1 and -1.
Style = Literal["generic", "zeros", "signs"]


class WorldShape(NamedTuple):
    """The field has q^`order` elements and the characteristic p. Matrices have the size `size`."""

    p: int
    order: int
    size: int = 2
    style: Style = "generic"
    e: int = 1  # q = p^e, where the user has not given q


class World:
    """A name gets its value when it is first asked for. Families, sums and rules are for `meaning`."""

    def __init__(self, constants: Constants, shape: WorldShape, seed: object) -> None:
        self.shape = shape
        self.model = Model(constants, shape.p, shape.order, seed, shape.e)
        self.field, self.chance = self.model.field, self.model.chance
        self.q = self.model.p**self.model.e
        self.values: dict[Hashable, TauSeries] = {}
        self.asked: dict[Hashable, type[Term]] = {}  # the names that were used, with their kinds

    def element(self) -> Coefficient:
        if self.shape.style == "zeros" and self.chance.random() < 0.4:
            return self.field.zero
        if self.shape.style == "signs" and self.chance.random() < 0.6:
            return self.field.element(self.chance.choice((0, 1, -1)))
        return self.field.element(self.chance.choices(range(self.field.p), k=self.field.degree))

    def matrix(self) -> Square:
        size = range(self.shape.size)
        return Square([self.element() for _ in size] for _ in size)

    def function(self) -> Varying:
        """A function of t that obeys no equation. Each of its twists is a free value."""
        seed, field = self.chance.random(), self.field
        return Varying(lambda k: field.random_element(Random(f"{seed} {k}")), field)

    def drawn(self, kind: type[Term]) -> TauSeries:
        """A new value for a name of some kind."""
        if kind is Central:  # it is never special, since t is transcendental over K
            t = self.field.random_element(self.chance)
            return constant(Varying(lambda k: t, self.field))
        if kind is Function:
            return constant(self.function())
        if kind is MatrixName:
            return constant(self.matrix())
        if kind is OperatorName:
            return collected([(0, self.matrix()), (1, self.matrix())])
        return constant(self.element())

    def value(self, name: Atom) -> TauSeries:
        return self.free(name, type(name))

    def free(self, key: Hashable, kind: type[Term]) -> TauSeries:
        self.asked[key] = kind
        if key not in self.values:
            self.values[key] = self.drawn(kind)
        return self.values[key]
