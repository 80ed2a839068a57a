"""Hom(phi, psi): zero where the slopes prove it, and else by linear algebra."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from rewrite.api.values.deciding import Question
from rewrite.api.values.module import TModule
from rewrite.api.values.morphism import Morphism, morphism
from rewrite.api.values.value import whole_number
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError
from rewrite.exchange.content import Content, holding
from rewrite.exchange.intake.call import posed
from rewrite.exchange.intake.options import Options
from rewrite.exchange.intake.reading import read_modules
from rewrite.rings.fields.assumptions import assume
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element, Setting
from rewrite.tmodules.finite_fields.field import FiniteField
from rewrite.tmodules.finite_fields.groups import Complex
from rewrite.tmodules.finite_fields.sylvester import Sylvester, kernel, over_f_q
from rewrite.tmodules.reduction.methods import at_sight
from rewrite.tmodules.reduction.plan import Plan
from rewrite.tmodules.reduction.structure import compared

if TYPE_CHECKING:
    from typing_extensions import Unpack


def hom(
    phi: object, psi: object = None, degree: int | None = None, **options: Unpack[Options]
) -> list[Morphism]:
    """A basis of the morphisms f with f*phi = psi*f: over F_q[t], or over F_q up to a `degree` in tau.

    Where the two have no slope in common, the list is empty, at all values of the symbols that meet the
    assumptions in the note. Otherwise q must be given, and over an infinite K both must be abelian.

    >>> import rewrite
    >>> rewrite.hom("theta + tau^2", "theta + a*tau")
    []
    >>> [str(f) for f in rewrite.hom("z + tau", "z + tau", 1, q=5, modulus="z^3 + 3*z + 3", theta="z")]
    ['[[1]]', '[[z + tau]]']
    >>> rewrite.hom("theta + tau^2", "theta + theta^8*tau^2", 0, q=3)
    [[[1/theta]]]
    >>> phi = rewrite.TModule("theta + (T + T^3)*tau + tau^2", q=3, theta="T^2")
    >>> print(*rewrite.hom(phi, phi))
    [[1]] [[T + tau]]
    """
    with posed({"phi": phi, "psi": psi}, options) as (setting, values):
        return hom_in(setting, values, degree)


def hom_in(setting: Setting, values: Mapping[str, object], degree: int | None) -> list[Morphism]:
    source, target = read_modules(values, setting)
    if degree is not None and (degree := whole_number(degree, "a degree")) < 0:
        raise InputError(f"the degree must be 0 or more, not {degree}")
    plan = at_sight(source.matrix, target.matrix)
    if isinstance(plan, Plan):
        assume(plan.quotients(source.matrix, target.matrix), setting.field)
        return []
    found = compared(source.matrix, target.matrix)
    if not found.common:
        assume(found.elements, setting.field)
        return []
    domain, codomain = holding(TModule, source), holding(TModule, target)
    question = Question("Hom between modules with a common slope", source, target)
    if question.is_finite:
        basis = _over_a_finite_field(question.contents[0], question.contents[1], degree)
    else:
        basis = _over_functions(question.contents[0], question.contents[1], degree)
        question.note_generic("this is all of Hom")
    return [morphism(question.outward(f), domain, codomain) for f in basis]


def _over_functions(source: Content, target: Content, degree: int | None) -> list[OreMatrix[Element]]:
    from rewrite.tmodules.function_fields.constant_terms import by_constant_terms
    from rewrite.tmodules.function_fields.functions import depth_of_roots
    from rewrite.tmodules.function_fields.pairs import Pair

    phi, psi = source.matrix, target.matrix
    if degree is None:
        return Pair(phi, psi).hom()
    basis = Pair(phi, psi).hom_up_to(degree)
    is_in_theta = symbols(source.term, target.term) == {source.setting.constants.theta}
    if basis and phi.shape == psi.shape == (1, 1) and is_in_theta and not depth_of_roots([phi, psi]):
        return by_constant_terms(basis, phi, psi)
    return basis


def _over_a_finite_field(source: Content, target: Content, degree: int | None) -> list[OreMatrix[Element]]:
    setting, constants, phi, psi = source.setting, source.setting.constants, source.matrix, target.matrix
    if degree is None:
        return Complex(phi, psi).hom()
    k = FiniteField(setting.field)
    concrete = [
        [[{n: k.element(a) for n, a in f.terms.items()} for f in row] for row in x.rows] for x in (phi, psi)
    ]
    system = Sylvester(constants.galois, *concrete)
    vectors = over_f_q(kernel(system, degree), system)
    return [
        OreMatrix.from_terms(
            setting.ring, (psi.height, phi.height), {at: k.adopted(x) for at, x in vector.items()}
        )
        for vector in vectors
    ]
