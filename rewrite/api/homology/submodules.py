"""Ext_0, and the paper's submodule, of a result."""

from __future__ import annotations

from rewrite.api.homology import perfect as over_perfect
from rewrite.api.homology.changes import from_matrices
from rewrite.api.homology.results import Ext, ExtPart, interleaves
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.errors import NotCovered
from rewrite.exchange.content import Content, held, holding
from rewrite.tmodules.reduction import parts


def part_of(whole: Ext, name: str) -> ExtPart:
    if interleaves(whole) and name == "zero":
        return over_perfect.zero_part(whole)
    if interleaves(whole):
        raise NotCovered(
            "the paper's s is defined where phi has an invertible leading matrix and the larger degree"
        )
    pi, phi, psi = held(whole), held(whole.phi).matrix, held(whole.psi).matrix
    if whole.change is not None and name == "zero":  # the paper's s is for modules that need no change
        p, q = from_matrices(whole.change)
        phi, psi = p(phi), q(psi)
    part = parts.part_of(name, phi, psi, pi.matrix, whole.basis)
    assumed = [*pi.assumptions, *pi.setting.field.conditions(part.quotients)]
    return ExtPart(
        part=name,
        ambient=whole,
        matrix=holding(TModule, Content(pi.setting, part.matrix, assumed)),
        inclusion=holding(Matrix, Content(pi.setting, part.inclusion, assumed)),
        projection=holding(Matrix, Content(pi.setting, part.projection, assumed)),
        quotient=holding(TModule, Content(pi.setting, part.quotient, assumed)),
    )
