"""The check of a result at points of finite fields. Every bound comes from Phi and Psi."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from math import ceil, lcm

from rewrite import limits
from rewrite.api.verify.hypotheses import Hypotheses
from rewrite.api.verify.saved_result import SavedResult
from rewrite.api.verify.solver import CoordinateSolver, Dependent, Missed
from rewrite.engine.terms import Term
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.fields.model import Model, ModelField
from rewrite.rings.ore.matrix import OreMatrix, Position
from rewrite.rings.ore.polynomial import OreRing
from rewrite.rulesets.setting import Element
from rewrite.syntax.exponents import twist_levels
from rewrite.tmodules.reduction.structure import compared

# The characteristics if q is unspecified. They alternate between 3 and 1 modulo 4.
_PRIMES = (2**31 - 1, 998_244_353, 1_000_000_007, 2**31 - 19, 2**31 - 61, 1_000_000_009)
_POINTS = 2
_ATTEMPTS = 30  # to find a point where the rules hold and nothing that is divided by vanishes
_SMALLEST_FIELD = 2**24


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)  # of the basis
    columns: list[int] = field(default_factory=list)  # the wrong ones, from 1
    fields: list[str] = field(default_factory=list)  # one for each point
    spanned: int = 0  # the degree up to which the terms are combinations of the basis
    reach: int = 0  # how far the true result twists the coefficients of Phi and Psi

    def __bool__(self) -> bool:
        return bool(self.faults or self.columns)


@dataclass(frozen=True)
class _Point:
    """The claim with values for its symbols. In sigma, `phi` and `psi` are the adjoints, exchanged."""

    model: Model
    phi: OreMatrix[Coefficient]
    psi: OreMatrix[Coefficient]
    pi: OreMatrix[Coefficient] | None


class Points:
    def __init__(
        self, claim: SavedResult, hypotheses: Hypotheses, nonzero: list[Term], with_columns: bool = True
    ) -> None:
        """Without the columns, only the basis is checked."""
        self.with_columns = with_columns
        self.claim, self.hypotheses, self.nonzero = claim, hypotheses, nonzero
        self.constants, self.pair = claim.setting.constants, claim.changed_pair()
        # The points depend on the claim, so that no edit can aim at them.
        self.seed = zlib.crc32(str(claim.saved.data["matrix"]).encode("utf-8", "replace"))

    def _at(self, model: Model) -> _Point:
        ring, to_term = OreRing(ModelField(model)), self.claim.setting.field.to_term

        def image(matrix: OreMatrix[Element]) -> OreMatrix[Coefficient]:
            values = {position: model(to_term(a)) for position, a in matrix.terms().items()}
            return OreMatrix.from_terms(ring, matrix.shape, {x: a for x, a in values.items() if a != 0})

        phi, psi = map(image, self.pair)
        pi = image(self.claim.pi.matrix) if self.with_columns else None
        if self.claim.variable == "tau":
            return _Point(model, phi, psi, pi)
        return _Point(model, psi.adjoint(), phi.adjoint(), None if pi is None else pi.over(ring.opposite))

    def _points(self, order: int) -> Iterator[_Point]:
        limits.require(
            "unknowns", 8 * order * (self.constants.e or 1), "a finite field counts as {} unknowns"
        )
        for attempt in range(_ATTEMPTS):
            p = self.constants.p or _PRIMES[attempt % len(_PRIMES)]
            model = Model(self.constants, p, order, (self.seed, attempt))
            try:
                if self.hypotheses.satisfy(model) and all(model(x) != 0 for x in self.nonzero):
                    yield self._at(model)
            except ZeroDivisionError:
                continue

    def _order(self, twists: int) -> int:
        """A degree over F_q in which so many twists of a symbol are independent."""
        step = lcm(self.hypotheses.order, self.constants.period)
        least = next(n for n in count(1) if (self.constants.q or _PRIMES[0]) ** n >= _SMALLEST_FIELD)
        return step * ceil(max(twists, least) / step)

    def _levels(self, *matrices: OreMatrix[Element]) -> list[int]:
        return [n for x in matrices for n in twist_levels(x.to_term(), self.constants.q)]

    def _checked(self, order: int, points: int) -> Findings:
        found = Findings()
        for point in islice(self._points(order), points):
            found.fields.append(str(point.model))
            _check(point, self.claim, found)
            if found:
                break
        return found

    def findings(self) -> Findings:
        """A small field shows most faults, and how large a field must be to show them all."""
        if self.claim.is_over_a_finite_field:
            return self._checked(self._order(1), 1)
        given, claimed = self._levels(*self.pair), twist_levels(self.claim.pi.term, self.constants.q)
        small = self._order(max(given) - min(given) + 5)
        found = self._checked(small, _POINTS)
        if not found.fields:  # an assumption may fail throughout that field
            small = self._order(max(given + claimed) - min(given + claimed) + small + 1)
            found = self._checked(small, _POINTS)
        if found or not found.fields or not self.with_columns:
            return found
        direction = self.claim.ring.direction
        levels = given + claimed + [n + direction * found.reach for n in given]
        large = self._order(max(levels) - min(levels) + 3)
        return self._checked(large, _POINTS) if large > small else found


def _check(point: _Point, claim: SavedResult, found: Findings) -> None:
    phi, psi, basis = point.phi, point.psi, claim.generators
    slopes = compared(phi, psi)
    if slopes.structure != "tau":
        found.faults.append(f"the slopes show that Ext^1 is no module in {claim.variable}")
        return
    d, e, n, m = phi.height, psi.height, max(phi.degree, 0), max(psi.degree, 0)
    # The rows up to this degree generate the motive over K[t], so such terms generate Ext^1 under t.
    found.spanned = slopes.phi.rank - 1 + (d - 1) * n
    terms = {(i, j, k) for i in range(e) for j in range(d) for k in range(found.spanned + 1)}
    try:
        solver = CoordinateSolver(phi, psi, basis)
        if len(basis) > e * slopes.phi.rank:
            while True:  # until the relation shows
                solver.extend()
        wrong = [] if point.pi is None else solver.wrong_columns(point.pi, basis)
        found.reach = max(found.reach, solver.degree + solver.twists)
        # Each factor Psi adds at most m twists, and loses the gap between the slopes in weight.
        weight = max(found.spanned, solver.top) + 2 * (d * n + e * m) + 1
        most = (m + 1) * ceil(weight / (slopes.phi.least - slopes.psi.largest)) + weight
        values = {position: point.model.element() for position in sorted(terms)}
        for twists, _ in enumerate(solver.coordinates({0: {x: a for x, a in values.items() if a != 0}})):
            if twists > most:
                found.faults.append("the basis does not span: some classes have no polynomial coordinates")
                return
        found.columns = wrong
    except Dependent as fault:
        found.faults.append(
            f"the basis is not independent: generator {fault.generator + 1} depends on those before it"
        )
    except Missed as fault:
        found.faults.append(_missed(fault.position, claim))


def _missed(position: Position, claim: SavedResult) -> str:
    i, j, k = position
    entry = f"({i + 1},{j + 1})" if claim.variable == "tau" else f"({j + 1},{i + 1})"
    return f"the basis does not span: it misses the terms tau^{k} in entry {entry}"
