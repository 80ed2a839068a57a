"""Hom and Ext^1 over a finite K, as the kernel and the cokernel of t - Psi on a free F_q[t]-module."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Generic

from rewrite import limits
from rewrite.errors import NotCovered
from rewrite.progress import tracked
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Coefficient, Dense
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules import slopes
from rewrite.tmodules.finite_fields import rows, smith
from rewrite.tmodules.finite_fields.cyclic import Space
from rewrite.tmodules.finite_fields.field import FiniteField
from rewrite.tmodules.finite_fields.rows import PackedPopov, Tracked
from rewrite.tmodules.motives.expansion import motive_of


def _require_size(size: int) -> None:
    limits.require("unknowns", 8 * size, "a linear system over F_q[t] counts as {} unknowns")


class Complex(Generic[E]):
    """The matrices U are the e-tuples in the motive of Phi. If only Psi is abelian, the adjoints are used.

    The column of z^c times basis element s in row i is (s*e + i)*n + c. So in a packed row over a Drinfeld
    module, the terms are in the order of their degrees in tau.
    """

    def __init__(self, phi: OreMatrix[E], psi: OreMatrix[E]) -> None:
        self.k, self.ring = FiniteField(phi.ring.field), phi.ring
        found = [slopes.of_module(x) for x in (phi, psi)]
        if not any(x.is_abelian for x in found):
            raise NotCovered(
                f"neither is abelian: the slopes are ({found[0]}) for phi and ({found[1]}) for psi"
            )
        self.is_dual = not found[0].is_abelian
        self.phi, self.psi = (psi.adjoint(), phi.adjoint()) if self.is_dual else (phi, psi)
        self.motive = motive_of(self.phi)
        self.width = self.motive.rank * self.psi.height * self.k.degree
        _require_size(self.width)

    def _packed(self, terms: dict[tuple[int, int, int], Coefficient]) -> Dense:
        """A packed row, from the coefficient in K of each row, basis element and power of t."""
        n, height = self.k.degree, self.psi.height
        listed = [0] * (self.width * (1 + max((power for _, _, power in terms), default=0)))
        for (i, s, power), x in terms.items():
            start = power * self.width + (s * height + i) * n
            listed[start : start + n] = self.k.galois.coordinates(x)
        return self.k.galois.over_f_q(listed)

    def _terms(self, u: OreMatrix[E]) -> dict[tuple[int, int, int], Coefficient]:
        return {position: self.k.element(a) for position, a in self.motive.coordinates(u).terms().items()}

    def _matrix(self, packed: Dense) -> OreMatrix[E]:
        n, height, listed, terms = self.k.degree, self.psi.height, packed.coeffs(), {}
        for start in range(0, len(listed), n):
            power, column = divmod(start, self.width)
            s, i = divmod(column // n, height)
            if not (x := self.k.galois.from_coordinates(listed[start : start + n])).is_zero():
                terms[i, s, power] = self.k.adopted(x)
        u = self.motive.rows(OreMatrix.from_terms(self.motive.ring, (height, self.motive.rank), terms))
        return u.adjoint() if self.is_dual else u

    def _images(self, s: int, i: int) -> list[Dense]:
        """The images of the z^c times basis element s in row i. Psi_m*tau^m twists z^c by m."""
        k, row = self.k, OreMatrix(self.phi.ring, [self.motive.basis.rows[s]])
        column = self.psi.submatrix(range(self.psi.height), [i])
        parts = {m: self._terms(column.part(m) * row) for m in sorted({m for _, _, m in column.terms()})}
        images = []
        for z in k.powers:
            terms = {(i, s, 1): z}
            for m, part in parts.items():
                twisted = k.galois.twist(z, m * self.phi.ring.direction)
                for position, x in part.items():
                    terms[position] = -twisted * x + terms.get(position, 0)
            images.append(self._packed(terms))
        return images

    @cached_property
    def _reduced(self) -> tuple[PackedPopov, list[Dense]]:
        """The image in weak Popov form, and a basis of the kernel."""
        table, blocks = (
            PackedPopov(self.width),
            tracked(range(self.width // self.k.degree), "reducing over F_q[t]"),
        )
        images = (x for block in blocks for x in self._images(*divmod(block, self.psi.height)))
        return table, rows.inserted(table, images, self.k.galois)

    @property
    def rank(self) -> int:
        """The rank of Hom, which is also the free rank of Ext^1."""
        return len(self._reduced[1])

    def hom(self) -> list[OreMatrix[E]]:
        """A basis over F_q[t], of the least degrees."""
        return [self._matrix(x.row) for x in rows.reduced_basis(self._reduced[1], self.width, self.k.galois)]

    def _class(self, delta: OreMatrix[E]) -> Dense:
        limits.require("twist", delta.degree, "delta has degree {}")
        return self._packed(self._terms(delta.adjoint() if self.is_dual else delta))

    def relations(self, deltas: Sequence[OreMatrix[E]]) -> list[list[Dense]]:
        image = [x.row for x in self._reduced[0].rows.values()]
        return rows.relations(image, list(map(self._class, deltas)), self.width, self.k.galois)

    def invariant_factors(self) -> list[Dense]:
        image = [
            rows.entries(x.row, self.width, self.width, self.k.galois) for x in self._reduced[0].rows.values()
        ]
        return smith.invariant_factors(
            [{j: f for j, f in enumerate(row) if not f.is_zero()} for row in image]
        )

    def reduced(self, delta: OreMatrix[E]) -> tuple[OreMatrix[E], OreMatrix[E]]:
        """The one representative of a class, and the U with delta - reduced = U*Phi - Psi*U."""
        row, source = self._reduced[0].remainder(Tracked(self._class(delta), self.k.galois.over_f_q([])))
        # The adjoint reverses the products in U*Phi - Psi*U, which changes its sign.
        return self._matrix(row), self._matrix(source if self.is_dual else -source)


def _action(phi: OreMatrix[E], k: FiniteField[E]) -> list[list[Coefficient]]:
    """The image of each element of a basis of K^d over F_q."""
    _require_size(k.degree * phi.height)
    images = []
    for column in phi.transposed().rows:
        terms = [(i, m * phi.ring.direction, k.element(a)) for i, m, a in column.terms()]
        for z in k.powers:
            image = [k.galois.zero] * phi.height
            for i, m, a in terms:
                image[i] += a * k.galois.twist(z, m)
            images.append([x for value in image for x in k.galois.coordinates(value)])
    return images


def points(phi: OreMatrix[E], k: FiniteField[E]) -> list[Dense]:
    """The invariant factors of K^d, on which t acts by Phi."""
    images = [{j: c for j, c in enumerate(image) if c != 0} for image in _action(phi, k)]
    return Space(images, k.galois).invariant_factors()


def relations_of_points(phi: OreMatrix[E], listed: Sequence[Sequence[E]]) -> list[list[Dense]]:
    k = FiniteField(phi.ring.field)
    galois, width = k.galois, k.degree * phi.height
    t = galois.over_f_q([1]).left_shift(width)
    vanishing = [t.left_shift(n) - galois.over_f_q(image) for n, image in enumerate(_action(phi, k))]
    given = [galois.over_f_q([c for a in x for c in galois.coordinates(k.element(a))]) for x in listed]
    return rows.relations(vanishing, given, width, galois)
