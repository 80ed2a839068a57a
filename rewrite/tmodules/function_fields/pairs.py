"""Morphisms and classes of two abelian t-modules, and the points of one, through their motives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Generic

from rewrite import limits
from rewrite.engine.terms import Pow, Rational, index
from rewrite.engine.terms.walking import subterms
from rewrite.errors import CheckFailed, LimitError, NotCovered
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Dense
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules.coordinates import Change, Changed, shortened
from rewrite.tmodules.function_fields import primes
from rewrite.tmodules.function_fields.combinations import lightest
from rewrite.tmodules.function_fields.equation import TwistedEquation, TwistedSolver
from rewrite.tmodules.function_fields.functions import depth_of_roots
from rewrite.tmodules.motives.expansion import Expansion, combined, plan_of_motive
from rewrite.tmodules.reduction.compiled import reduce_matrix
from rewrite.tmodules.reduction.methods import planned, weighted
from rewrite.tmodules.reduction.plan import Plan

_SMALL = 40  # unknowns, up to which the kernel over K is no slower than the reductions
_BRIEF = 2_000  # terms
_WIDE = 6  # a dimension above which the search for shorter coordinates costs more than it saves


def shortest_motive(phi: OreMatrix[E], name: str = "phi") -> Expansion[E]:
    """The motive in the basis of shortened coordinates, which keeps the heights low."""
    if phi.height > _WIDE and isinstance(typed := weighted(phi, OreMatrix.zero(phi.ring, 1, 1)), Plan):
        return Expansion(phi, typed)
    short = shortened(Changed.as_typed(phi))
    plan = plan_of_motive(short.phi, name)
    if short.phi is not phi:
        change = short.change.then(plan.changes[0]) if plan.changes else short.change
        plan = replace(plan, changes=(change, Change.identity(phi.ring, 1)))
    return Expansion(phi, plan)


def _highest_power_of_t(motive: Expansion[E], degree: int) -> int:
    """A bound for the coordinates of the rows up to a degree in tau. Each factor tau is one factor Theta."""
    theta = motive.structure.matrix
    units = motive.coordinates(OreMatrix.identity(motive.phi.ring, motive.phi.height))
    powers = [max(row[s].degree for row in units.rows) for s in range(motive.rank)]  # -1 stands for no term
    for _ in range(degree):
        reached = [(j, powers[i] + n) for i, j, n in theta.terms() if powers[i] >= 0]
        powers = [max([k, *[n for at, n in reached if at == j]]) for j, k in enumerate(powers)]
    return max(powers)


def _largest_exponent(matrix: OreMatrix[E]) -> Rational:
    powers = [x for a in matrix.elements() for x in subterms(matrix.ring.field.to_term(a)) if type(x) is Pow]
    return max([Fraction(1), *[abs(Fraction(index(x))) for x in powers]])


class Pair(Generic[E]):
    """A morphism f is the Y with (the basis of psi)*f = Y*(the basis of phi). `slack` is the solver's."""

    def __init__(self, phi: OreMatrix[E], psi: OreMatrix[E], slack: int = 0) -> None:
        self.phi, self.psi, self.ring, self.slack = phi, psi, phi.ring, slack
        self.source, self.target = shortest_motive(phi), shortest_motive(psi, "psi")
        self.units = self.target.coordinates(OreMatrix.identity(self.ring, psi.height))

    def _beside(self, coordinates: OreMatrix[E], delta: OreMatrix[E]) -> OreMatrix[E]:
        """What these coordinates give over phi, when they are taken in the motive of the extension."""
        ring, d = self.ring, self.phi.height
        middle = self.phi.beside(OreMatrix.zero(ring, d, self.psi.height)).above(delta.beside(self.psi))
        basis = OreMatrix.zero(ring, self.target.rank, d).beside(self.target.basis)
        return combined(coordinates, basis, middle).submatrix(range(coordinates.height), range(d))

    def equation(self, deltas: Sequence[OreMatrix[E]] = ()) -> TwistedEquation[E]:
        theta = self.target.structure.matrix
        for delta in deltas:
            limits.require("twist", delta.degree, "delta has degree {}")
        sides = [-self.source.coordinates(self._beside(theta, delta)) for delta in deltas]
        return TwistedEquation(self.source.structure.matrix, theta, sides)

    @cached_property
    def _morphisms(self) -> list[OreMatrix[E]]:
        """The coordinates of their rows."""
        solver = TwistedSolver(equation := self.equation(), self.slack)
        if solver.size > _SMALL and primes.has_no_morphism(equation):
            return []
        return lightest([self.units * y for y in solver.answer().homogeneous], over_t=True)

    def _checked(self, u: OreMatrix[E], delta: OreMatrix[E]) -> OreMatrix[E]:
        if u * self.phi - self.psi * u != delta:
            raise CheckFailed("a solution does not multiply out, so no result is given")
        return u

    def hom(self) -> list[OreMatrix[E]]:
        """A basis over F_q[t], of the least degrees."""
        zero = OreMatrix.zero(self.ring, self.psi.height, self.phi.height)
        return [self._checked(self.source.rows(x), zero) for x in self._morphisms]

    def hom_up_to(self, degree: int) -> list[OreMatrix[E]]:
        """A basis over F_q, by ascending degree."""
        if not self._morphisms:
            return []
        limits.require("twist", degree, "a morphism would have degree {}")
        top, found, formed = _highest_power_of_t(self.source, degree), [], 0
        for f, coordinates in zip(self.hom(), self._morphisms, strict=True):
            for n in range(top - coordinates.degree + 1):
                # For Drinfeld modules the basis is reduced in tau too, so nothing cancels.
                if f.shape == (1, 1) and f.degree + bool(n) * self.phi.degree > degree:
                    break
                found.append(f := f * self.phi if n else f)
                formed += (size := f.monomial_count())
                to_come = (degree - f.degree) // self.phi.degree * size  # if they get no longer
                limits.require("terms", formed + max(0, to_come), "the basis would have {} terms or so")
        return [f for f in lightest(found, over_t=False) if f.degree <= degree]

    def witness(self, delta: OreMatrix[E]) -> OreMatrix[E] | None:
        """A U with delta = U*phi - psi*U, if there is one."""
        solver = TwistedSolver(equation := self.equation([delta]), self.slack)
        if solver.size > _SMALL and primes.does_not_split(equation):
            return None
        found = solver.answer()
        if not found.relations or found.relations[0][0].degree() > 0:
            return None
        u = self.source.rows(self.units * found.particular[0]) - self._beside(self.units, delta)
        return self._checked(u, delta)

    def _lowered(self, delta: OreMatrix[E]) -> OreMatrix[E]:
        """The combination of the generators of Ext^1 for a class, if there is one and it is no larger.

        Most reductions raise the height, so one that is not over at once is given up.
        """
        if not self.phi.degree <= delta.degree <= limits.current().twist:
            return delta
        try:
            with limits.limited(terms=_BRIEF):
                plan = planned(self.phi, self.psi)
                coordinates, _ = reduce_matrix(plan, plan.inward(delta))
        except (LimitError, NotCovered):
            return delta
        terms = {plan.generators[s]: a for s, _, a in coordinates.terms()}
        reduced = plan.outward(OreMatrix.from_terms(plan.ring, plan.shape, terms))
        is_lower = reduced.monomial_count() <= delta.monomial_count() and _largest_exponent(
            reduced
        ) <= _largest_exponent(delta)
        return reduced if is_lower and not depth_of_roots([reduced]) else delta

    def relations(self, deltas: Sequence[OreMatrix[E]]) -> list[list[Dense]]:
        deltas = list(map(self._lowered, deltas))
        solver = TwistedSolver(equation := self.equation(deltas), self.slack)
        if len(deltas) == 1 and solver.size > _SMALL and primes.has_infinite_order(equation):
            return []
        return solver.answer().relations


def equation_of_points(motive: Expansion[E], points: Sequence[Sequence[E]]) -> TwistedEquation[E]:
    """A point P gives the column g of the sums of m(phi^k(P))/t^(k + 1), for the m in the basis.

    Then g^(1) - Theta*g is a polynomial. A combination of points is 0 just if that of the g is one too.
    """
    ring, theta, sides = motive.ring, motive.structure.matrix, []
    for point in points:
        side = OreMatrix.zero(ring, motive.rank, 1)
        for k in range(1, theta.degree + 1):
            values = OreMatrix(ring, [[ring.term(f[0])] for f in motive.basis(point).entries()])
            terms = {(i, j, n - k): a for (i, j, n), a in theta.terms().items() if n >= k}
            side -= OreMatrix.from_terms(ring, theta.shape, terms) * values
            point = [f[0] for f in motive.phi(point).entries()] if k < theta.degree else point
        sides.append(side)
    return TwistedEquation(OreMatrix.identity(ring, 1), theta, sides)
