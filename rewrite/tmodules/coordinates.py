"""Changes of coordinates: those that lower the degrees of a module, and those that adapt it to a slope."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Generic

from rewrite.engine.terms import Add, Pow, Term, Twist, factors, index, level, summands
from rewrite.engine.terms.walking import subterms
from rewrite.errors import LimitError
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing


@dataclass(frozen=True)
class Change(Generic[E]):
    """An invertible matrix P, which takes Phi to P*Phi*P^-1."""

    matrix: OreMatrix[E]
    inverse: OreMatrix[E]

    @staticmethod
    def identity(ring: OreRing[E], size: int) -> Change[E]:
        unit = OreMatrix.identity(ring, size)
        return Change(unit, unit)

    def __call__(self, phi: OreMatrix[E]) -> OreMatrix[E]:
        return self.matrix * phi * self.inverse

    def then(self, other: Change[E]) -> Change[E]:
        return Change(other.matrix * self.matrix, self.inverse * other.inverse)

    def adjoint(self) -> Change[E]:
        """What this change does to the adjoint of a module."""
        return Change(self.inverse.adjoint(), self.matrix.adjoint())

    def extended(self, coordinates: Sequence[int], size: int) -> Change[E]:
        """The change of all `size` coordinates that acts on some of them, and leaves the others."""
        ring = self.matrix.ring
        others = {(j, j, 0): ring.field.one for j in range(size) if j not in coordinates}

        def placed(matrix: OreMatrix[E]) -> OreMatrix[E]:
            terms = {(coordinates[i], coordinates[j], k): a for (i, j, k), a in matrix.terms().items()}
            return OreMatrix.from_terms(ring, (size, size), others | terms)

        return Change(placed(self.matrix), placed(self.inverse))

    def elements(self) -> list[E]:
        return self.matrix.elements() + self.inverse.elements()


@dataclass(frozen=True)
class Changed(Generic[E]):
    """A module in new coordinates, and the change that led there."""

    phi: OreMatrix[E]
    change: Change[E]

    @staticmethod
    def as_typed(phi: OreMatrix[E]) -> Changed[E]:
        return Changed(phi, Change.identity(phi.ring, phi.height))

    def by(self, change: Change[E]) -> Changed[E]:
        return Changed(change(self.phi), self.change.then(change))


def _subtraction(i: int, j: int, factor: OrePolynomial[E], size: int) -> Change[E]:
    """The change that takes `factor` times row j from row i."""
    ring = factor.ring
    rows = list(OreMatrix.identity(ring, size).rows)
    matrices = [
        OreMatrix(ring, [*rows[:i], rows[i].replaced(j, f), *rows[i + 1 :]]) for f in (-factor, factor)
    ]
    return Change(*matrices)


def _cancelling(f: OrePolynomial[E], g: OrePolynomial[E]) -> OrePolynomial[E]:
    """The monomial m for which m*g has the leading term of f."""
    ring, shift = f.ring, f.degree - g.degree
    inverse = ring.moved(ring.field.inverse(g.leading), shift)
    return OrePolynomial(ring, {shift: ring.field.times(f.leading, inverse)})


def _cancelling_on_the_right(f: OrePolynomial[E], g: OrePolynomial[E]) -> OrePolynomial[E] | None:
    """The monomial m for which g*m has the leading term of f, unless that takes a q-th root."""
    ring, field = f.ring, f.ring.field
    a = ring.moved(field.times(field.inverse(g.leading), f.leading), -g.degree)
    if ring.direction == 1 and _has_root(field.to_term(a)):
        return None
    return OrePolynomial(ring, {f.degree - g.degree: a})


def _has_root(term: Term) -> bool:
    return any(
        (type(x) is Twist and level(x) < 0) or (type(x) is Pow and index(x).denominator > 1)
        for x in subterms(term)
    )


def _divides_by_a_sum(term: Term) -> bool:
    return any(type(x) is Pow and index(x) < 0 and type(x.operands[0]) is Add for x in subterms(term))


def total_degree(entries: Iterable[OrePolynomial[E]]) -> int:
    """The number of coefficients that they have room for."""
    return sum(f.degree + 1 for f in entries)


def _size(entries: Iterable[OrePolynomial[E]]) -> tuple[int, int]:
    """The degrees and the monomials. Counting in normal forms makes every engine choose alike."""
    nonzero = list(filter(None, entries))
    numerators = [factors(f.ring.field.to_term(a))[-1] for f in nonzero for a in f.terms.values()]
    return total_degree(nonzero), sum(len(summands(x)) for x in numerators)


def _shortenings(phi: OreMatrix[E]) -> Iterator[tuple[int, int, OrePolynomial[E]]]:
    """The subtractions that lower the degree of an entry, in row i or in column j."""
    degrees = [[f.degree for f in row] for row in phi.rows]
    for i, j in permutations(range(phi.height), 2):
        multiples: list[OrePolynomial[E] | None] = []
        for k in range(phi.height):
            in_row, in_column = 0 < degrees[j][k] <= degrees[i][k], 0 < degrees[k][i] <= degrees[k][j]
            if not in_row and not in_column:
                continue
            # A coefficient too long to divide by is no way to shorten anything.
            with suppress(LimitError):
                if in_row:
                    multiples.append(_cancelling(phi[i, k], phi[j, k]))
                if in_column:
                    multiples.append(_cancelling_on_the_right(-phi[k, j], phi[k, i]))
        for n, factor in enumerate(multiples):
            if factor is None or _divides_by_a_sum(factor.to_term()):  # such fractions only grow
                continue
            if factor not in multiples[:n]:
                yield i, j, factor


def _growth(phi: OreMatrix[E], i: int, j: int, factor: OrePolynomial[E]) -> tuple[int, int]:
    """What a subtraction adds to the size. It changes row i and column j alone."""
    changed = {(i, k): phi[i, k] - factor * f for k, f in enumerate(phi.rows[j]) if f}
    for k in range(phi.height):
        if f := changed.get((k, i), phi[k, i]):
            changed[k, j] = changed.get((k, j), phi[k, j]) + f * factor
    before, after = _size(phi[entry] for entry in changed), _size(changed.values())
    return after[0] - before[0], after[1] - before[1]


def shortened(module: Changed[E]) -> Changed[E]:
    """Subtract one row from another while that lowers the degrees and adds no monomials, best first.

    This undoes most changes that only made a module longer. The steps below would keep their coefficients.
    """
    while True:
        best, least = None, (0, 0)
        for subtraction in _shortenings(module.phi):
            with suppress(LimitError):
                growth = _growth(module.phi, *subtraction)
                if growth < least and growth[1] <= 0:
                    best, least = subtraction, growth
        if best is None:
            return module
        module = module.by(_subtraction(*best, module.phi.height))


def adapting(module: Changed[E], rho: Fraction) -> Iterator[Changed[E]]:
    """The steps of the lemma in docs/proof.md. After the last, the module is adapted to rho."""
    weights = [Fraction(0)] * module.phi.height
    for _ in range(module.phi.height - 1):
        change, weights = popov_step(module.phi, weights, rho)
        module = module.by(change)
        yield module


def popov_step(phi: OreMatrix[E], weights: list[Fraction], rho: Fraction) -> tuple[Change[E], list[Fraction]]:
    """A basis in which max(wt(m), wt(m*Phi) - rho) is a weight again: [I | Phi] in weak Popov form.

    The rows keep their places and are not scaled, so that the change stays close to the identity.
    """
    ring, size = phi.ring, phi.height
    shifts = weights + [u - rho for u in weights]

    def lead(row: OreRow[E]) -> tuple[Fraction, int]:
        return max((f.degree + shift, j) for j, (f, shift) in enumerate(zip(row, shifts, strict=True)) if f)

    change = Change.identity(ring, size)
    rows = list(change.matrix.beside(phi).rows)
    leader: dict[int, int] = {}  # the row that leads in each column
    for i in range(size):
        while (column := lead(rows[i])[1]) in leader:
            if rows[i][column].degree < rows[leader[column]][column].degree:
                i, leader[column] = leader[column], i
            j, top = leader[column], rows[i][column].degree
            factor = _cancelling(rows[i][column], rows[j][column])
            rows[i] -= factor * rows[j]
            # The leading terms cancel by the choice of the factor, whether or not the rules can see it.
            rows[i] = rows[i].replaced(column, rows[i][column].without(top))
            change = change.then(_subtraction(i, j, factor, size))
        leader[column] = i
    return change, [lead(row)[0] for row in rows]
