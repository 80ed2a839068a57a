"""The exponential and the logarithm of a t-module, coefficient by coefficient.

With dPhi = theta + N, the coefficient X of tau^n solves X*dPhi^(n) - dPhi*X = R. Here R is the coefficient
in (Phi - dPhi)*Exp, or in -Log*(Phi - dPhi), and so comes from the earlier ones.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import add

from rewrite import limits
from rewrite.engine.terms import TAU, THETA
from rewrite.errors import InputError, NotCovered
from rewrite.rings.fields.assumptions import assume
from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules.validation import nilpotent_part

# What the coefficient A of tau^j in Phi and the coefficient X of tau^k in the series add to R.
Contribution = Callable[[OreMatrix[E], int, OreMatrix[E], int], OreMatrix[E]]


def exponential(phi: OreMatrix[E], order: int) -> OreMatrix[E]:
    return _series(phi, order, lambda a, j, x, k: a * x.twist(j))


def logarithm(phi: OreMatrix[E], order: int) -> OreMatrix[E]:
    return _series(phi, order, lambda a, j, x, k: -(x * a.twist(k)))


def _series(phi: OreMatrix[E], order: int, contribution: Contribution[E]) -> OreMatrix[E]:
    ring, field = phi.ring, phi.ring.field
    if ring.variable is not TAU:
        raise NotCovered("the exponential and the logarithm are those of a t-module in tau; take the adjoint")
    if order < 0:
        raise InputError(f"the order must be 0 or more, not {order}")
    limits.require("twist", order, "a series up to tau^{}")
    theta, nilpotent = ring.term(field.symbol(THETA)), nilpotent_part(phi)
    found, inverses = [OreMatrix.identity(ring, phi.height)], []
    for n in range(1, order + 1):
        bracket = theta.twist(n) - theta
        if not bracket:
            raise NotCovered(
                f"theta^({n}) = theta in this field, so the series has no coefficient of tau^{n}"
            )
        inverses.append(field.inverse(bracket[0]))
        degrees = range(1, min(n, max(1, phi.degree)) + 1)
        r = reduce(add, [contribution(phi.coefficient(j), j, found[n - j], n - j) for j in degrees])
        found.append(_solved(r, inverses[-1], nilpotent, nilpotent.twist(n)))
    if field.constants.q is None:
        assume(inverses, field)
    terms = {(i, j, n): a for n, x in enumerate(found) for (i, j, _), a in x.terms().items()}
    return OreMatrix.from_terms(ring, phi.shape, terms)


def _solved(r: OreMatrix[E], inverse: E, left: OreMatrix[E], right: OreMatrix[E]) -> OreMatrix[E]:
    """The X with X/inverse - (left*X - X*right) = R. The bracket is nilpotent, so a geometric series ends."""
    total = r = r.map(lambda f: f.scaled(inverse))
    for _ in range(2 * r.height - 2):
        r = (left * r - r * right).map(lambda f: f.scaled(inverse))
        total += r
    return total
