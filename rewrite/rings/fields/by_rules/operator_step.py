"""The step c^(n) -> tau^n: an additive expression in c, read as a twisted polynomial applied to c."""

from __future__ import annotations

from rewrite.engine.driver import Rewriter
from rewrite.engine.terms import (
    Add,
    Grid,
    Num,
    Operand,
    Placeholder,
    Pow,
    Sym,
    Term,
    Twist,
    Word,
    grid,
    index,
    joined,
    twisted,
)
from rewrite.engine.terms.indices import twist_digits
from rewrite.engine.terms.walking import substitute, subterms
from rewrite.errors import InputError, Place, brief
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.rational.cancelling import linear_parts
from rewrite.syntax.write.printer import Text


def in_placeholder(normal: Term, c: Placeholder, rewriter: Rewriter) -> Term | None:
    """The twisted polynomial f with f(c) = normal, if there is one."""
    parts = linear_parts(normal) if normal.is_scalar else None
    if parts is None or not all(x == c or (type(x) is Twist and x.operands[0] == c) for x in parts):
        return None
    terms = [Word(a, Twist(Operand(c.name), Num(0 if x == c else index(x)))) for x, a in parts.items()]
    return rewriter.normalize(joined(Add, terms))


def in_symbol(
    normal: Term, symbol: Term, rewriter: Rewriter, constants: Constants, place: Place | None
) -> Term:
    if type(symbol) is not Sym or symbol.name in constants.values:
        raise InputError("the operator's variable must be a free symbol, such as c", symbol.place)
    if type(normal) is Grid:
        return grid([in_symbol(x, symbol, rewriter, constants, place) for x in row] for row in normal.rows)
    c, q = Placeholder(symbol.name), constants.q
    replacements: dict[Term, Term] = {symbol: c}
    for x in subterms(normal):
        if q and type(x) is Pow and x.operands[0] == symbol:  # with q given, c^(n) is stored as a power
            digits = twist_digits(index(x), q)
            if list(digits.values()) == [1]:
                replacements[x] = twisted(c, min(digits))
    if (result := in_placeholder(substitute(normal, replacements), c, rewriter)) is None:
        shown, name = brief(Text(q)(normal)), symbol.name
        raise InputError(
            f"{shown} is not additive in {name}: each term must be a scalar times one {name}^(n)", place
        )
    return result
