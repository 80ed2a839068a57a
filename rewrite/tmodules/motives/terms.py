"""Elements of K[t] from terms in which t is a symbol."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache

from rewrite.engine.terms import THETA, Add, Grid, Mul, Pow, Row, Term, Word, joined, negated, raised, twisted
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.terms.monomials import by_powers
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, brief
from rewrite.rings.fields.field import E
from rewrite.rings.ore.commutative import PolynomialRing, T
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.syntax.write.printer import Text


# The entries of a motive are taken apart when it is checked, and again when it is used.
@lru_cache(maxsize=64)
def coefficients_in_t(normal: Term, q: int | None) -> Mapping[int, Term]:
    """A normal scalar is a sum of monomials, or one such sum over a denominator."""
    below: list[Term] = []
    top = normal
    if type(normal) is Mul and type(normal.operands[-1]) is Add:
        *below, top = normal.operands
    parts = by_powers(top, T) if normal.is_scalar and T not in symbols(*below) else None
    if parts is None:
        raise InputError(f"{brief(Text(q)(normal))} is not a polynomial in t over K")
    return {n: joined(Word, [*below, c]) for n, c in parts.items()}


def polynomial_in(normal: Term, ring: PolynomialRing[E]) -> OrePolynomial[E]:
    coefficients = coefficients_in_t(normal, ring.field.constants.q)
    return ring.sum(ring.term(ring.field.element(c), n) for n, c in coefficients.items())


def is_plainly_abelian(theta: OreMatrix[E], normal: Term) -> bool:
    """Whether a matrix over K[t] is triangular, with some c*(t - theta)^d, d > 0, all along its diagonal.

    Such a matrix is that of an abelian t-motive. `normal` is its term.
    """
    if not theta.is_lower_triangular:
        return False
    field = theta.ring.field
    rows = [[coefficients_in_t(f, field.constants.q) for f in row] for row in as_grid(normal).rows]
    for j, row in enumerate(rows):
        d = max(row[j], default=0)
        if d < 1:
            return False
        power = field.element(Word(row[j][d], raised(Add(T, negated(THETA)), d)))
        if theta[j, j] != theta.ring.term(power):
            return False
    return True


def twisted_fixing(normal: Term, fixed: Sequence[Term], n: int) -> Term:
    """The n-th twist of a normal term, in which some variables stay as they are."""
    if set(fixed).isdisjoint(symbols(normal)) and not isinstance(normal, (Grid, Row)):
        return twisted(normal, n)
    if type(normal) is Pow:
        return Pow(twisted_fixing(normal.operands[0], fixed, n), normal.operands[1])
    return (
        type(normal)(*[twisted_fixing(x, fixed, n) for x in normal.operands]) if normal.operands else normal
    )
