"""The basis over a perfect K that is found for every q, and then used at one q.

With q given, twists are powers, and the elimination may take another and far longer way than without it.
"""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.engine.terms import MINUS_ONE, Num, Pow, Term
from rewrite.errors import Error, LimitError, collecting_notes
from rewrite.exchange.content import Content
from rewrite.exchange.intake.reading import read_modules
from rewrite.rings.fields.constants import Parameters
from rewrite.rings.ore.evaluation import as_polynomial
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.rulesets.setting import Element, setting_for
from rewrite.syntax.exponents import twist_levels
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.perfect import PerfectPlan
from rewrite.tmodules.reduction.perfect_basis import PerfectBasis


def _balanced(term: Term, p: int) -> Term:
    """A term over F_p with the least integers for its coefficients, so that p - 1 becomes -1 again."""
    if type(term) is Num:
        return Num(term.value - p if isinstance(term.value, int) and 2 * term.value > p else term.value)
    if type(term) is Pow:
        return Pow(_balanced(term.operands[0], p), term.operands[1])
    return type(term)(*[_balanced(x, p) for x in term.operands]) if term.operands else term


class BasisForEveryQ:
    """What a `PerfectBasis` offers, in the field of phi. Where it is undefined there, `limit` is raised."""

    def __init__(self, phi: Content, psi: Content, limit: LimitError) -> None:
        self.setting, self.ring, self._limit = phi.setting, phi.setting.ring, limit
        q, p = self.setting.q, self.setting.constants.p
        if p is None or self.setting.parameters != Parameters(q) or not self.setting.rules.is_standard:
            raise limit
        if min(twist_levels(phi.term, q) + twist_levels(psi.term, q)) < 0:  # a q-th root needs its q
            raise limit
        lifted = {"phi": _balanced(phi.term, p), "psi": _balanced(psi.term, p)}
        try:
            with collecting_notes():
                source, target = read_modules(lifted, setting_for())
                self._generic = PerfectBasis(PerfectPlan(source.matrix, target.matrix))
        except Error:
            raise limit from None
        self.needed = self._inverses_behind(self._generic.needed)
        self.pi = OreMatrix(self.ring, [self._at_q(row) for row in self._generic.pi.rows])
        self.generators = list(map(self._vector, self._generic.generators))
        self.spanning_terms = list(map(self._vector, self._generic.spanning_terms))

    def _values(self, terms: list[Term]) -> list[OrePolynomial[Element]]:
        try:
            return list(map(as_polynomial, self.setting.evaluated(terms)))
        except Error:  # a denominator is 0 at this q
            raise self._limit from None

    def _at_q(self, polynomials: Iterable[OrePolynomial[Element]]) -> list[OrePolynomial[Element]]:
        return self._values([f.to_term() for f in polynomials])

    def _vector(self, u: Vector[Element]) -> Vector[Element]:
        return {position: f for position, f in zip(u, self._at_q(u.values()), strict=True) if f}

    def _inverses_behind(self, elements: list[Element]) -> list[Element]:
        conditions = self._generic.ring.field.conditions(elements)
        return [f[0] for f in self._values([Pow(x, MINUS_ONE) for x in conditions])]

    def quotients(self) -> list[Element]:
        return self._inverses_behind(self._generic.quotients())

    def _unit(self, position: Position) -> Vector[Element]:
        return {position: self._generic.ring.one}

    def coordinates(self, delta: Vector[Element]) -> OreRow[Element]:
        """The reduction is additive, so the coordinates follow from those of the general terms."""
        columns = [self._at_q(self._generic.coordinates(self._unit(x))) for x in delta]
        pairs = list(zip(columns, delta.values(), strict=True))
        return OreRow(self.ring.dot([(x[s], f) for x, f in pairs]) for s in range(len(self.generators)))

    def witness(self, delta: Vector[Element]) -> Vector[Element]:
        witnesses = [self._vector(self._generic.witness(self._unit(x))) for x in delta]
        return additive.combined(witnesses, delta.values())


AnyPerfectBasis = PerfectBasis[Element] | BasisForEveryQ


def perfect_basis(phi: Content, psi: Content) -> AnyPerfectBasis:
    try:
        return PerfectBasis(PerfectPlan(phi.matrix, psi.matrix))
    except LimitError as limit:
        return BasisForEveryQ(phi, psi, limit)
