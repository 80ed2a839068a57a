"""The equation Y^(1)*source - target*Y = a_1*D_1 + ... + a_k*D_k over K[t], and the height of Y."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import prod
from typing import Generic

from rewrite import limits
from rewrite.engine.terms import THETA, Term
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Dense
from rewrite.rings.ore.commutative import PolynomialRing
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules.function_fields import support
from rewrite.tmodules.function_fields.functions import Quotients, depth_of_roots
from rewrite.tmodules.function_fields.linear import Entries, LinearSystem
from rewrite.tmodules.motives.realisation import scaled_inverse

Sizes = dict[tuple[int, int], int]  # the order of a pole, for each entry that is not 0
_SIEVED = 50  # times the limit: up to there, the unknowns that must be 0 are struck out first
_TOO_LARGE = "the heights allow a linear system that counts as {} unknowns"


def _largest(items: Iterable[tuple[tuple[int, int], int]]) -> Sizes:
    return dict(sorted(items))


def _product(left: Sizes, right: Sizes) -> Sizes:
    """A bound for the product of two matrices."""
    return _largest(((i, j), m + n) for (i, k), m in left.items() for (at, j), n in right.items() if at == k)


@dataclass(frozen=True)
class TwistedEquation(Generic[E]):
    """`source` and `target` are matrices of motives, and `sides` are the D_i."""

    source: OreMatrix[E]
    target: OreMatrix[E]
    sides: Sequence[OreMatrix[E]] = ()

    @property
    def matrices(self) -> list[OreMatrix[E]]:
        return [self.source, self.target, *self.sides]

    @property
    def shape(self) -> tuple[int, int]:
        return self.target.height, self.source.height

    @property
    def entries(self) -> list[tuple[int, int]]:
        """The positions of the entries of Y."""
        return list(product(range(self.target.height), range(self.source.height)))


@dataclass(frozen=True)
class Answer(Generic[E]):
    """A basis of the Y for which every a_i is 0, and of all (a_i) in Hermite form, each with a Y."""

    homogeneous: list[OreMatrix[E]]
    relations: list[list[Dense]]
    particular: list[OreMatrix[E]]


class TwistedSolver(Generic[E]):
    """Y is Z/denominator, where Z has polynomial entries of bounded degrees. `slack` enlarges that space."""

    def __init__(self, equation: TwistedEquation[E], slack: int = 0) -> None:
        ring = equation.source.ring
        assert isinstance(ring, PolynomialRing) and ring.field.constants.q is not None
        self.ring, self.field, self.q = ring, ring.field, ring.field.constants.q
        theta = self.field.symbol(THETA)
        self.depth = depth_of_roots([*equation.matrices, OreMatrix(ring, [[ring.term(theta)]])])
        source, target, *sides = (x.twist(self.depth) if self.depth else x for x in equation.matrices)
        self.equation, self.theta = (
            TwistedEquation(source, target, sides),
            self.field.twist(theta, self.depth),
        )
        elements = [a for x in self.equation.matrices for a in x.elements()]
        self.functions = Quotients(self.field, [self.theta, *elements])
        self.slack, self.inverse, self.power = slack, *self._scaled_inverse()
        self.denominator, self.boxes = self._space()

    @property
    def size(self) -> int:
        """The number of unknowns over F_q[t]."""
        monomials = sum(prod(max(0, x.stop - x.start) for x in box) for box in self.boxes.values())
        return monomials * self.functions.galois.period

    def _scaled_inverse(self) -> tuple[OreMatrix[E], int]:
        """(t - theta)^d times the inverse of the source, and d."""
        ring, minus = self.ring, self.field.times(self.ring.minus_one, self.theta)
        scaled, d, _ = scaled_inverse(self.equation.source.map(lambda f: ring.shifted(f, self.theta)))
        return scaled.map(lambda f: ring.shifted(f, minus)), d

    def _bounds(self, pole: Callable[[E], int]) -> Sizes:
        """The most that each entry of Y can have of a pole.

        `pole` may overstate the pole of an element, if that is not positive. The equation
        Y^(1) = (target*Y + D)/source gives one bound for all entries, and then better ones from those.
        """

        def sizes(*matrices: OreMatrix[E]) -> Sizes:
            return _largest(((i, j), pole(a)) for x in matrices for (i, j, _), a in x.terms().items())

        of_theta = 0 if self.field.is_zero(self.theta) else max(0, pole(self.theta))
        inverse = {entry: k - self.power * of_theta for entry, k in sizes(self.inverse).items()}
        target, sides = sizes(self.equation.target), sizes(*self.equation.sides)
        uniform = [(max(inverse.values()) + max(target.values())) // (self.q - 1)]
        uniform += [k // self.q for k in _product(sides, inverse).values()]
        bounds = dict.fromkeys(self.equation.entries, max(uniform))
        while True:
            twisted = _product(_largest([*_product(target, bounds).items(), *sides.items()]), inverse)
            better = {entry: min(k, twisted[entry] // self.q) for entry, k in bounds.items()}
            if better == bounds:
                return {entry: k + self.slack for entry, k in bounds.items()}
            bounds = better

    def _space(self) -> tuple[dict[Term, int], dict[tuple[int, int], list[range]]]:
        """The denominator, and for each entry of Z the range of the powers of each variable."""
        functions, matrices = self.functions, [self.inverse, self.equation.target, *self.equation.sides]
        primes = functions.poles([self.theta, *[a for x in matrices for a in x.elements()]])
        poles = {x: self._bounds(partial(functions.pole, x)) for x in {*primes, *functions.variables}}
        denominator = {x: max(bounds.values()) for x, bounds in poles.items()}
        below = functions.product(denominator)
        boxes: dict[tuple[int, int], list[range]] = {}
        for x in functions.variables:
            for entry, k in self._bounds(partial(functions.degree, x)).items():
                lowest, highest = denominator[x] - poles[x][entry], k + functions.degree(x, below)
                boxes.setdefault(entry, []).append(range(lowest, highest + 1))
        return denominator, {entry: boxes.get(entry, []) for entry in self.equation.entries}

    def _polynomials(self) -> list[Entries]:
        """The matrices of the equation for Z, with their denominators cleared."""
        field, functions = self.field, self.functions
        reciprocal = functions.product({x: -k for x, k in self.denominator.items()})
        factors = [field.twist(reciprocal, 1), reciprocal, *[field.one] * len(self.equation.sides)]
        tables = [
            {position: field.times(factor, a) for position, a in matrix.terms().items()}
            for factor, matrix in zip(factors, self.equation.matrices, strict=True)
        ]
        common = functions.product(functions.poles(a for x in tables for a in x.values()))
        return [{at: functions.polynomial(field.times(common, a)) for at, a in x.items()} for x in tables]

    def _matrix(self, z: Entries) -> OreMatrix[E]:
        field, functions = self.field, self.functions
        reciprocal = functions.product({x: -k for x, k in self.denominator.items()})
        terms = {
            at: field.twist(field.times(reciprocal, functions.element(f)), -self.depth) for at, f in z.items()
        }
        return OreMatrix.from_terms(self.ring, self.equation.shape, terms)

    def answer(self) -> Answer[E]:
        most = limits.current().unknowns
        if 4 * self.size > _SIEVED * most:
            limits.require("unknowns", 4 * self.size, _TOO_LARGE)
        monomials = {entry: list(product(*box)) if all(box) else [] for entry, box in self.boxes.items()}
        a, b, *sides = self._polynomials()
        if 4 * self.size > most:
            monomials = support.possible(monomials, self.q, a, b, sides)
            left = sum(map(len, monomials.values())) * self.functions.galois.period
            limits.require("unknowns", 4 * left, _TOO_LARGE)
        system = LinearSystem(self.functions.galois, self.q, monomials)
        found = system.solved(a, b, sides)
        return Answer(
            [self._matrix(system.matrix(x)) for x in found.homogeneous],
            found.relations,
            [self._matrix(system.matrix(x)) for x in found.particular],
        )
