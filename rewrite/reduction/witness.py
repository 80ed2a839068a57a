"""The U behind each reduction, and the exact identity that it proves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from rewrite.engine.terms import Add, Grid, Term, Word, grid, joined, negated, twisted
from rewrite.fields.field import E
from rewrite.ore.matrix import OreMatrix, OreRow, Position
from rewrite.reduction.plan import Plan, Removal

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
    for m in {k for _, _, k in psi.terms()}:
        # The terms of Psi with tau^m take c^(n) to c^(n + m).
        part = OreMatrix.from_terms(ring, psi.shape, {x: a for x, a in psi.terms().items() if x[2] == m})
        for n, matrix in [(0, g), *u.items()]:
            difference[n + m] -= part * matrix
    return not any(difference.values())


def as_grid(u: Witness[E], c: Term, shape: tuple[int, int]) -> Grid:
    """The U of a plan in tau, as a sum over the twists of c."""

    def entry(i: int, j: int) -> Term:
        return joined(Add, [Word(twisted(c, n), u[n][i, j].to_term()) for n in sorted(u) if u[n][i, j]])

    height, width = shape
    return grid([entry(i, j) for j in range(width)] for i in range(height))


def adjoint_as_grid(u: Witness[E], g: OreMatrix[E], c: Term) -> Grid:
    """The U of a dual plan for the generator g, in the user's orientation.

    The adjoint of the identity has g*Phi where Psi*g should stand, and those differ by the U that is g.
    The adjoint also changes the sign of U, and puts c on the right.
    """
    with_g = u | {0: u[0] + g if 0 in u else g}
    adjoints = {-n: matrix.adjoint() for n, matrix in with_g.items()}

    def entry(i: int, j: int) -> Term:
        present = [n for n in sorted(adjoints) if adjoints[n][i, j]]
        return joined(Add, [negated(Word(adjoints[n][i, j].to_term(), twisted(c, n))) for n in present])

    return grid([entry(i, j) for j in range(g.height)] for i in range(g.width))
