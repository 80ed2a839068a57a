"""The identity matrix, as in theta*I + N + A*tau."""

from __future__ import annotations

from collections.abc import Container, Sequence

from rewrite import limits
from rewrite.engine.terms import (
    CALL,
    LETTER,
    MATRIX,
    ONE,
    SKEW,
    ZERO,
    Add,
    Call,
    Grid,
    Pow,
    Sym,
    Term,
    Twist,
    Word,
    as_integer,
    grid,
)
from rewrite.engine.terms.general import Member
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.errors import InputError, note
from rewrite.syntax.regex import on_demand
from rewrite.syntax.write.printer import Text

_NAME = on_demand(r"(?:I|Id|id|I_bb|I_bf)(?:_?(\d+)|_[dnr])?")


def of_size(size: int) -> Grid:
    if size < 1:
        raise InputError("the size of an identity matrix must be a whole number, 1 or more")
    limits.require("terms", size**2, "a matrix would have {} entries")
    return grid([ONE if i == j else ZERO for j in range(size)] for i in range(size))


def _height(term: Term) -> int | None:
    """The number of rows, if the term is plainly a matrix."""
    if type(term) is Grid:
        return len(term.operands)
    if not term.mask & (MATRIX | CALL):
        return None
    if type(term) is Call:
        return as_integer(term.arguments[0]) if term.function in ("carlitz", "identity") else None
    return (
        next(filter(None, map(_height, term.operands)), None)
        if isinstance(term, (Add, Word, Pow, Twist))
        else None
    )


def beside_matrices(summands: list[Term]) -> list[Term]:
    """A polynomial cannot be added to a larger matrix, so there a name such as I is no element of K."""
    heights = list(map(_height, summands))
    size = next(filter(None, heights), 1)
    if size == 1:
        return summands
    found = []
    for term, height in zip(summands, heights, strict=True):
        named = [] if height else [(x, m) for x in sorted(symbols(term)) if (m := _NAME.fullmatch(x.name))]
        for symbol, match in named:
            note(f"{symbol.name} is read as the identity matrix")
            term = substitute(term, {symbol: of_size(int(match[1] or size))})
        found.append(term)
    return found


def beside_names(terms: Sequence[Term], taken: Container[str] = ()) -> list[Term]:
    """Beside a declared matrix, a name such as I is the identity, unless it is `taken`."""
    if not any(x.mask & (LETTER | SKEW) for x in terms):
        return list(terms)
    found: dict[Term, Term] = {}
    for x in (x for term in terms for x in subterms(term) if type(x) is Sym or type(x) is Member):
        name = x.name if type(x) is Sym else Text()(x).replace("[", "_").rstrip("]")
        if _NAME.fullmatch(name) and name.partition("_")[0] not in taken and name not in taken:
            note(f"{name} is read as the identity matrix")
            found[x] = ONE
    return [substitute(x, found) if found else x for x in terms]
