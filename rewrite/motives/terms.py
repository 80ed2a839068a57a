"""Elements of K[t] from terms in which t is a symbol."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.engine.monomials import by_powers
from rewrite.engine.terms import Add, Grid, Mul, Pow, Row, Term, Word, joined, twisted
from rewrite.engine.walking import symbols
from rewrite.errors import InputError, brief
from rewrite.fields.field import E
from rewrite.ore.commutative import PolynomialRing, T
from rewrite.ore.polynomial import OrePolynomial
from rewrite.syntax.printer import Text


def polynomial_in(normal: Term, ring: PolynomialRing[E]) -> OrePolynomial[E]:
    """A normal scalar is a sum of monomials, or one such sum over a denominator."""
    below: list[Term] = []
    top = normal
    if type(normal) is Mul and type(normal.operands[-1]) is Add:
        *below, top = normal.operands
    parts = by_powers(top, T) if normal.is_scalar and T not in symbols(*below) else None
    if parts is None:
        raise InputError(f"{brief(Text(ring.field.constants.q)(normal))} is not a polynomial in t over K")
    return ring.sum(ring.term(ring.field.element(joined(Word, [*below, c])), n) for n, c in parts.items())


def twisted_fixing(normal: Term, fixed: Sequence[Term], n: int) -> Term:
    """The n-th twist of a normal term, in which some variables stay as they are."""
    if set(fixed).isdisjoint(symbols(normal)) and not isinstance(normal, (Grid, Row)):
        return twisted(normal, n)
    if type(normal) is Pow:
        return Pow(twisted_fixing(normal.operands[0], fixed, n), normal.operands[1])
    return (
        type(normal)(*[twisted_fixing(x, fixed, n) for x in normal.operands]) if normal.operands else normal
    )
