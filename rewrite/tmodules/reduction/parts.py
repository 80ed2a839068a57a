"""Ext_0, and the submodule of the paper's Theorem 4.1(ii). Each is the kernel of a constant matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from rewrite.errors import NotCovered, note
from rewrite.rings.fields.field import E
from rewrite.rings.ore import linear
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.tmodules.validation import nilpotent_part

PARTS = ("all", "zero", "paper")


@dataclass(frozen=True)
class Part(Generic[E]):
    matrix: OreMatrix[E]
    inclusion: OreMatrix[E]
    projection: OreMatrix[E]
    quotient: OreMatrix[E]
    quotients: list[E]  # all this holds wherever these are defined


class _LinearForms(Generic[E]):
    """The linear forms on Ext^1 that vanish on a part. They depend on the constant term of a class only."""

    def __init__(self, phi: OreMatrix[E], psi: OreMatrix[E], basis: Sequence[Position]) -> None:
        self.phi, self.psi, self.basis, self.ring = phi, psi, basis, phi.ring
        self.inverses: list[E] = []  # of what was taken to be nonzero

    def _sides(self, rows: OreMatrix[E]) -> tuple[OreMatrix[E], OreMatrix[E]]:
        """U*N_Phi and N_Psi*U, each laid out in a row, for every U with one of the rows as its only one."""
        ring, height = self.ring, self.psi.height
        n_phi, n_psi = nilpotent_part(self.phi), nilpotent_part(self.psi)
        blank = OreRow([ring.zero] * self.phi.height)
        units = [
            OreMatrix(ring, [row if at == i else blank for at in range(height)])
            for i in range(height)
            for row in rows.rows
        ]
        right = OreMatrix(ring, [(u * n_phi).entries() for u in units])
        left = OreMatrix(ring, [(n_psi * u).entries() for u in units])
        return right, left

    def _forms(self, vanishing_on: OreMatrix[E]) -> list[OreRow[E]]:
        """The forms that vanish on some constant matrices, in the coordinates of Ext^1."""
        found, width = linear.echelon(vanishing_on), self.phi.height
        self.inverses.append(found.inverse_minor)
        return [
            OreRow(self.ring.zero if k else form[(i - 1) * width + j - 1] for i, j, k in self.basis)
            for form in found.kernel().rows
        ]

    def zero(self) -> list[OreRow[E]]:
        right, left = self._sides(OreMatrix.identity(self.ring, self.phi.height))
        return self._forms(right - left)

    def paper(self) -> list[OreRow[E]]:
        """s forms on which t acts by theta. s counts the (i, j) with E_ij*A^-1*N_Phi = N_Psi*E_ij*A^-1."""
        found = linear.inverse(self.phi.coefficient(max(self.phi.degree, 0)))
        if found is None or self.phi.degree <= self.psi.degree:
            raise NotCovered(
                "the paper's s is defined where phi has an invertible leading matrix and the larger degree"
            )
        right, left = self._sides(found.matrix)
        differences = (right - left).rows
        s = sum(not row for row in differences)
        for row in filter(None, differences):
            self._take_as_nonzero(row)
        right, left = self._sides(OreMatrix.identity(self.ring, self.phi.height))
        forms = self._forms(right.above(left))
        if 0 < s < len(forms):
            note(
                f"t acts by theta on {len(forms)} linear forms,"
                f" and the paper leaves open which {s} to take: these are the simplest"
            )
        return sorted(forms, key=lambda form: sum(map(bool, form)))[:s]

    def _take_as_nonzero(self, row: OreRow[E]) -> None:
        """Assume one entry to be nonzero. One is enough, so it is the one that asks least."""
        field = self.ring.field
        inverses = [field.inverse(a) for _, _, a in row.terms()]
        self.inverses.append(min(inverses, key=lambda x: len(field.conditions([x]))))


def forms_of_zero(
    phi: OreMatrix[E], psi: OreMatrix[E], basis: Sequence[Position]
) -> tuple[OreMatrix[E], list[E]]:
    """The forms that vanish on Ext_0, and what must be defined for that."""
    conditions = _LinearForms(phi, psi, basis)
    forms = OreMatrix(phi.ring, conditions.zero(), len(basis))
    return forms, [*conditions.inverses, *forms.elements()]


def part_of(
    name: str, phi: OreMatrix[E], psi: OreMatrix[E], pi: OreMatrix[E], basis: Sequence[Position]
) -> Part[E]:
    """`pi` is Ext^1(phi, psi) in the basis, whose rows and columns count from 1."""
    conditions = _LinearForms(phi, psi, basis)
    forms = conditions.zero() if name == "zero" else conditions.paper()
    found = linear.echelon(OreMatrix(pi.ring, forms, pi.height))
    projection, inclusion = found.matrix, found.kernel().transposed()
    moved = pi * inclusion
    if projection * moved:
        raise NotCovered("under the active rules, this part of Ext^1 cannot be shown to be a submodule")
    return Part(
        matrix=moved.submatrix(found.free, range(moved.width)),
        inclusion=inclusion,
        projection=projection,
        quotient=projection * pi.submatrix(range(pi.height), found.pivots),
        quotients=[*conditions.inverses, found.inverse_minor, *inclusion.elements()],
    )
