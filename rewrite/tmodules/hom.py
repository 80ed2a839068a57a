"""Hom(phi, psi): zero where the slopes prove it, and by linear algebra over a finite K."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rewrite.algebra.assumptions import note_assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.options import Options
from rewrite.algebra.series import Rows, zero
from rewrite.algebra.sylvester import Concrete, Sylvester, Vector, pivots
from rewrite.algebra.value import whole_number
from rewrite.engine.terms import Num
from rewrite.errors import InputError, NotCovered
from rewrite.tmodules.module import TModule
from rewrite.tmodules.morphism import Morphism
from rewrite.tmodules.plan import planned
from rewrite.tmodules.problem import posed
from rewrite.tmodules.validation import read_modules

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _concrete(rows: Rows, context: Context) -> Concrete | None:
    constants, terms = (
        context.scalars,
        [[{n: context.field.to_term(a) for n, a in f.items()} for f in row] for row in rows],
    )
    if constants.q is None or not all(type(x) is Num for row in terms for f in row for x in f.values()):
        return None
    element = constants.coefficient if constants.modulus else constants.finite_field
    return [[{n: element(x.value) for n, x in f.items()} for f in row] for row in terms]  # type: ignore[attr-defined]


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


def hom(phi: Any, psi: Any = None, degree: int | None = None, **options: Unpack[Options]) -> list[Morphism]:
    """A basis over F_q of the morphisms f with f*phi = psi*f, up to a degree in tau.

    Where the slopes prove that there is none but 0, the list is empty. Otherwise K must be finite.

    >>> import rewrite
    >>> rewrite.hom("theta + tau^2", "theta + a*tau")
    []
    >>> [str(f) for f in rewrite.hom("z + tau", "z + tau", 1, q=5, modulus="z^3 + 3*z + 3", theta="z")]
    ['[[1]]', '[[z + tau]]']
    """
    with posed({"phi": phi, "psi": psi}, options) as (context, values):
        modules = read_modules(dict(zip(("phi", "psi"), values, strict=True)), context)
        if degree is not None and whole_number(degree, "a degree") < 0:
            raise InputError(f"the degree must be 0 or more, not {degree}")
        try:
            note_assumptions(planned(modules[0], modules[1], context.field).inverses, context)
        except NotCovered:
            pass
        else:
            return []
        source, target = (_concrete(rows, context) for rows in modules)
        if source is None or target is None or "theta" not in context.scalars.values:
            raise NotCovered("the slopes do not prove that Hom is 0, and it is computed over a finite K only")
        if degree is None:
            raise NotCovered("the slopes do not prove that Hom is 0, so give the degree up to which to look")
        system = Sylvester(context.scalars.finite_field, context.scalars.e, source, target)
        domain, codomain = (TModule._of(context, rows) for rows in modules)
        found = []
        for vector in _over_f_q(_kernel(system, int(degree)), system):
            rows = zero(len(target), len(source))
            for (i, j, k), x in vector.items():
                rows[i][j][k] = context.field.number(context.scalars.as_number(x))
            found.append(Morphism._between(rows, domain, codomain))
        return found
