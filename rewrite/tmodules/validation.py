"""Making sure that a matrix is a t-module."""

from __future__ import annotations

from rewrite import limits
from rewrite.engine.terms import TAU, THETA, Add, Grid, Sym, Term
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, Place
from rewrite.rings.fields.field import E
from rewrite.rings.ore import linear
from rewrite.rings.ore.matrix import OreMatrix


def nilpotent_part(phi: OreMatrix[E]) -> OreMatrix[E]:
    """The constant term less theta*I."""
    theta = phi.ring.term(phi.ring.field.symbol(THETA))
    return phi.coefficient(0).plus_scalar(-theta)


def _place_of_entry(written: Term | None, i: int, j: int) -> Place | None:
    if written is None:
        return None
    return (written.rows[i][j].place if type(written) is Grid else None) or written.place


def _place_of_constant(written: Term | None, n: OreMatrix[E]) -> Place | None:
    if written is None:
        return None
    if type(written) is Add:
        first, *others = written.operands
        if first.place and first.is_scalar and not any(x.is_scalar for x in others):
            return first.place
    culprits = [j for j in range(n.height) if n[j, j]]
    return _place_of_entry(written, culprits[0], culprits[0]) if culprits else written.place


def require_t_module(phi: OreMatrix[E], name: str, written: Term | None = None) -> None:
    """Refuse a matrix that is no t-module in the variable of its ring. `written` is how the user wrote it."""
    refusal, place = f"{name} is not a t-module", written.place if written else None
    if not phi.height or phi.height != phi.width:
        raise InputError("{}: it is a {}x{} matrix, not a square one".format(refusal, *phi.shape), place)
    for i, j, k in phi.terms():
        if k < 0:
            in_tau = "it has sigma; if it is a module in sigma, pass its adjoint"
            cause = in_tau if phi.ring.variable is TAU else "it has tau and sigma"
            raise InputError(f"{refusal}: {cause}", _place_of_entry(written, i, j))
    limits.require("twist", phi.degree, f"{name} has degree {{}}", place)
    n = nilpotent_part(phi)
    if not linear.is_nilpotent(n):
        cause = "its constant term minus theta*I is not nilpotent"
        present = symbols(phi.to_term()) - symbols(phi.ring.field.constants.theta)
        if phi.degree <= 0 and (letters := [x for x in ("t", "x", "X") if Sym(x) in present]):
            cause += f"; it has no tau, and {letters[0]} is read as an element of K."
            cause += " Write theta + tau^3, or SageMath's T |--> t^3 + T, or phi_T(x) = T*x + x^(q^3)"
        raise InputError(f"{refusal}: {cause}", _place_of_constant(written, n))
