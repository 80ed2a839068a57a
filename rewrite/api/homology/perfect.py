"""Ext^1 over a perfect K where the slopes interleave: the result, its certificate, and Ext_0."""

from __future__ import annotations

from dataclasses import replace

from rewrite.api.homology.certificates import failure
from rewrite.api.homology.every_q import AnyPerfectBasis
from rewrite.api.homology.generators import module_or_matrix
from rewrite.api.homology.results import Ext, ExtPart, vectors_of, with_generators
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.engine.terms import Sym
from rewrite.errors import NotCovered
from rewrite.exchange.content import Content, held, holding
from rewrite.exchange.interop.formats import cells
from rewrite.exchange.interop.saved import Json
from rewrite.progress import tracked
from rewrite.rings.ore import laurent
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element, Setting
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction import additive, parts
from rewrite.tmodules.reduction.perfect import PerfectPlan
from rewrite.tmodules.reduction.perfect_basis import best_of, twistings


def _certificate(
    basis: AnyPerfectBasis, phi: OreMatrix[Element], psi: OreMatrix[Element], c: str, setting: Setting
) -> Json:
    """The certificate of a result. Each identity is multiplied out for the modules as they were given."""
    texts, columns = [], basis.pi.transposed().rows
    for s, generator in enumerate(tracked(basis.generators, "verifying")):
        image = additive.between(psi, generator, None)
        error = additive.difference(image, additive.combined(basis.generators, columns[s]), basis.ring)
        u = basis.witness(image)
        if additive.difference(error, additive.inner(u, phi, psi), basis.ring):
            raise failure(s, setting)
        texts.append(cells(additive.to_term(u, (psi.height, phi.height), Sym(c)), Text(setting.q)))
    return {"element": c, "witnesses": texts}


def result(basis: AnyPerfectBasis, phi: Content, psi: Content, setting: Setting, verify: bool) -> Ext:
    """The result is in the arithmetic of the setting, whichever the basis was found in."""
    assumed = basis.ring.field.conditions(basis.quotients())
    source, target, pi = setting.adopted([phi.matrix, psi.matrix, basis.pi])
    modules = Content(setting, source, phi.assumptions), Content(setting, target, psi.assumptions)
    found = Ext(
        phi=holding(TModule, modules[0]),
        psi=holding(TModule, modules[1]),
        matrix=holding(Matrix, modules[0].derived(pi, modules[1], assuming=assumed)),
        basis=None,
        variable="both",
        method=PerfectPlan.method,
        engine="compiled",
    )
    if verify:
        found = replace(
            found, certificate=_certificate(basis, phi.matrix, psi.matrix, found.element, setting)
        )
    return with_generators(found, basis.generators)


def zero_part(whole: Ext) -> ExtPart:
    """The forms on the constant term are rows over K{tau, sigma}, and Euclid's steps give their kernel."""
    result, phi, psi = held(whole), held(whole.phi).matrix, held(whole.psi).matrix
    pi, ring = result.matrix, phi.ring
    entries = [(i, j, 0) for i in range(psi.height) for j in range(phi.height)]
    forms, inverses = parts.forms_of_zero(phi, psi, [(i + 1, j + 1, k) for i, j, k in entries])
    constants = OreMatrix(ring, [[x.get(entry, ring.zero) for x in vectors_of(whole)] for entry in entries])
    projection, divider = forms * constants, laurent.Divider[Element]()
    found = laurent.triangulated(projection, divider)
    if found is None:
        raise NotCovered("under the active rules, this part of Ext^1 cannot be shown to be a submodule")
    pivots, v, v_inverse = found
    everything, free = range(pi.height), [s for s in range(pi.height) if s not in pivots]
    inclusion = v.submatrix(everything, free)
    matrix = v_inverse.submatrix(free, everything) * pi * inclusion
    if free:
        change = best_of(matrix, twistings(matrix, [0] * len(free)))
        matrix, inclusion = change(matrix), inclusion * change.inverse
    assumed = [*result.assumptions, *ring.field.conditions([*inverses, *divider.inverses])]

    def content(x: OreMatrix[Element]) -> Content:
        return Content(result.setting, x, assumed)

    return ExtPart(
        part="zero",
        ambient=whole,
        matrix=module_or_matrix(content(matrix)),
        inclusion=holding(Matrix, content(inclusion)),
        projection=holding(Matrix, content(projection)),
        quotient=module_or_matrix(content(projection * pi * v.submatrix(everything, pivots))),
    )
