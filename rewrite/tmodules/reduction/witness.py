"""The U behind each reduction, and the exact identity that it proves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from rewrite.engine.terms import SIGMA, Add, Grid, Term, Word, grid, joined, negated, twisted
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.tmodules.coordinates import Change
from rewrite.tmodules.reduction.plan import Plan, Removal

# A matrix that is additive in the general element c, as the sum of the c^(n)*U_n. Over K{sigma}, the
# twist of c is by -n.
Witness = dict[int, OreMatrix[E]]


def witness(plan: Plan[E], removed: Sequence[Removal[E]]) -> Witness[E]:
    """Removing x*tau^k at (i, j) adds x*tau^s*W to row i of U, for the row W*Phi that leads in column j."""
    ring = plan.ring
    pairs: defaultdict[tuple[int, Position], list[tuple[E, E]]] = defaultdict(list)
    for (i, j, k), x in removed:
        s = k - plan.rows[j].degree
        for column, m, w in plan.rows[j].multiplier.terms():
            moved = ring.moved(w, s)
            for n, a in x.terms.items():
                pairs[n, (i, column, s + m)].append((a, moved))
    terms: defaultdict[int, dict[Position, E]] = defaultdict(dict)
    for (n, position), a in ring.field.collected(pairs).items():
        terms[n][position] = a
    return {n: OreMatrix.from_terms(ring, plan.shape, part) for n, part in terms.items()}


def proves(
    u: Witness[E],
    generator: Position,
    column: OreRow[E],
    generators: Sequence[Position],
    phi: OreMatrix[E],
    psi: OreMatrix[E],
) -> bool:
    """Whether Psi*g(c) - (the matrix with coordinates column(c)) = U*Phi - Psi*U, by multiplying out."""
    ring, shape = phi.ring, (psi.height, phi.height)
    claimed: defaultdict[int, dict[Position, E]] = defaultdict(dict)
    for s, n, a in column.terms():
        claimed[n][generators[s]] = a
    difference: Witness[E] = defaultdict(lambda: OreMatrix.zero(ring, *shape))
    for n, terms in claimed.items():
        difference[n] = OreMatrix.from_terms(ring, shape, terms)
    for n, matrix in u.items():
        difference[n] += matrix * phi
    g = OreMatrix.from_terms(ring, shape, {generator: ring.field.one})
    for n, matrix in times_on_the_left(psi, _plus(u, g)).items():
        difference[n] -= matrix
    return not any(difference.values())


def _plus(u: Witness[E], g: OreMatrix[E]) -> Witness[E]:
    """U + c*g."""
    return u | {0: u[0] + g if 0 in u else g}


def for_the_user(
    u: Witness[E], g: OreMatrix[E], changes: tuple[Change[E], Change[E]] | None, c: Term
) -> Grid:
    """The U for the generator g, in the user's coordinates and orientation, as a sum over the twists of c."""
    is_dual = g.ring.variable is SIGMA
    if is_dual:
        # The adjoint of the identity has g*Phi where Psi*g should stand. Those differ by the U that is g.
        u = _plus(u, g)
    if changes is not None:
        p, q = changes
        u = times_on_the_left(q.inverse, {n: matrix * p.matrix for n, matrix in u.items()})
    if is_dual:
        u = {-n: matrix.adjoint() for n, matrix in u.items()}

    def entry(i: int, j: int) -> Term:
        parts = [(twisted(c, n), u[n][i, j].to_term()) for n in sorted(u) if u[n][i, j]]
        # The adjoint changes the sign of U, and puts c on the right.
        return joined(Add, [negated(Word(f, x)) if is_dual else Word(x, f) for x, f in parts])

    height, width = g.transposed().shape if is_dual else g.shape
    return grid([entry(i, j) for j in range(width)] for i in range(height))


def times_on_the_left(matrix: OreMatrix[E], u: Witness[E]) -> Witness[E]:
    """The terms of the matrix with tau^m take c^(n) to c^(n + m)."""
    product: Witness[E] = {}
    for m in sorted({k for _, _, k in matrix.terms()}):
        part = matrix.part(m)
        for n, u_n in u.items():
            term = part * u_n
            product[n + m] = product[n + m] + term if n + m in product else term
    return product
