"""Hom(phi, psi): zero where the slopes prove it, and by linear algebra over a finite K."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rewrite.engine.terms import Num
from rewrite.errors import InputError, NotCovered
from rewrite.fields.assumptions import assume
from rewrite.interop.content import Content, holding
from rewrite.interop.options import Options
from rewrite.interop.problem import posed
from rewrite.interop.reading import read_modules
from rewrite.ore.matrix import OreMatrix
from rewrite.reduction.methods import at_sight
from rewrite.reduction.plan import Plan
from rewrite.reduction.structure import compared
from rewrite.tmodules.sylvester import Concrete, Sylvester, Vector, pivots
from rewrite.values.module import TModule
from rewrite.values.morphism import Morphism, morphism
from rewrite.values.value import whole_number

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _concrete(module: Content) -> Concrete | None:
    """The matrix with FLINT's elements for coefficients, if they all lie in a finite field."""
    constants, field, size = module.setting.constants, module.setting.field, module.matrix.height
    if constants.q is None:
        return None
    element = constants.coefficient if constants.modulus else constants.finite_field
    found: Concrete = [[{} for _ in range(size)] for _ in range(size)]
    for (i, j, k), a in module.matrix.terms().items():
        term = field.to_term(a)
        if type(term) is not Num:
            return None
        found[i][j][k] = element(term.value)
    return found


def _kernel(system: Sylvester, degree: int) -> list[Vector]:
    """A basis over F_p, by ascending degree."""
    positions = system.positions(degree)
    reduced, rank = system.matrix([x for position in positions for x in system.inner(position)]).rref()
    bound = pivots(reduced, rank)
    found = []
    for free in sorted(set(range(reduced.ncols())) - set(bound)):
        vector: Vector = {}
        for unknown, digit in [(free, 1), *[(x, -int(reduced[row, free])) for row, x in enumerate(bound)]]:
            position, b = positions[unknown // system.degree], system.basis[unknown % system.degree]
            vector[position] = b * digit + vector.get(position, 0)
        found.append({position: x for position, x in vector.items() if x != 0})
    return found


def _over_f_q(vectors: list[Vector], system: Sylvester) -> list[Vector]:
    """Those that are independent over F_q of the ones before them."""
    e = system.e
    if e == 1 or system.degree == 1 or not vectors:
        return vectors
    # The traces of a basis span F_q.
    traces = [{(0, 0, 0): sum(system.twist(b, n) for n in range(system.degree // e))} for b in system.basis]
    scalars = [traces[n][0, 0, 0] for n in pivots(*system.matrix(traces).rref())]
    multiples = [{position: a * x for position, x in vector.items()} for vector in vectors for a in scalars]
    return [vectors[n // e] for n in pivots(*system.matrix(multiples).rref()) if n % e == 0]


def hom(
    phi: object, psi: object = None, degree: int | None = None, **options: Unpack[Options]
) -> list[Morphism]:
    """A basis over F_q of the morphisms f with f*phi = psi*f, up to a degree in tau.

    Where the two have no slope in common, the list is empty. Otherwise K must be finite.

    >>> import rewrite
    >>> rewrite.hom("theta + tau^2", "theta + a*tau")
    []
    >>> [str(f) for f in rewrite.hom("z + tau", "z + tau", 1, q=5, modulus="z^3 + 3*z + 3", theta="z")]
    ['[[1]]', '[[z + tau]]']
    """
    with posed({"phi": phi, "psi": psi}, options) as (setting, values):
        source, target = read_modules({"phi": values[0], "psi": values[1]}, setting)
        if degree is not None and whole_number(degree, "a degree") < 0:
            raise InputError(f"the degree must be 0 or more, not {degree}")
        plan = at_sight(source.matrix, target.matrix)
        if isinstance(plan, Plan):
            assume(plan.inverses, setting.field)
            return []
        found = compared(source.matrix, target.matrix)
        if found.common:
            return _over_a_finite_field(source, target, degree)
        assume(found.elements, setting.field)
        return []


def _over_a_finite_field(source: Content, target: Content, degree: int | None) -> list[Morphism]:
    setting, constants = source.setting, source.setting.constants
    phi, psi = _concrete(source), _concrete(target)
    if phi is None or psi is None or "theta" not in constants.values:
        raise NotCovered("the slopes do not prove that Hom is 0, and it is computed over a finite K only")
    if degree is None:
        raise NotCovered("the slopes do not prove that Hom is 0, so give the degree up to which to look")
    system = Sylvester(constants.finite_field, constants.e, phi, psi)
    domain, codomain = holding(TModule, source), holding(TModule, target)
    found = []
    for vector in _over_f_q(_kernel(system, int(degree)), system):
        terms = {position: setting.field.number(constants.as_number(x)) for position, x in vector.items()}
        matrix = OreMatrix.from_terms(setting.ring, (len(psi), len(phi)), terms)
        found.append(morphism(source.derived(matrix), domain, codomain))
    return found
