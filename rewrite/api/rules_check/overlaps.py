"""Terms in which two left sides meet."""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.engine.matching.patterns import is_run
from rewrite.engine.terms import (
    VARIABLE,
    Add,
    Call,
    Mul,
    Pow,
    Rational,
    Row,
    Term,
    Twist,
    Var,
    Word,
    as_power,
    factors,
    is_integer,
    joined,
    raised,
)
from rewrite.engine.terms.walking import substitute, subterms

Path = tuple[int, ...]


def positions(term: Term, path: Path = ()) -> Iterator[tuple[Path, Term]]:
    """The subterms that rules may rewrite: all but indices and the names of functions."""
    if type(term) is not Row:
        yield path, term
    for i, x in enumerate(term.operands[:1] if isinstance(term, (Pow, Twist)) else term.operands):
        if not (type(term) is Call and (i == 0 or is_integer(x))):
            yield from positions(x, (*path, i))


def replaced(term: Term, path: Path, new: Term) -> Term:
    if not path:
        return new
    operands = list(term.operands)
    operands[path[0]] = replaced(operands[path[0]], path[1:], new)
    return type(term)(*operands)


def _overlaid(a: Term, b: Term) -> Term | None:
    """The pattern that has the fixed parts of both."""
    if type(a) is Var or type(b) is Var:
        return None if is_run(a) or is_run(b) else b if type(a) is Var else a
    if type(a) is not type(b) or len(a.operands) != len(b.operands) or not a.operands:
        return a if a == b else None
    operands = list(map(_overlaid, a.operands, b.operands))
    return type(a)(*operands) if all(operands) else None


def nested(outer: Term, inner: Term) -> Iterator[Term]:
    """Patterns in which the second left side lies on a part of the first."""
    inner = substitute(inner, {x: Var(f"0{x.name}") for x in subterms(inner, VARIABLE) if type(x) is Var})
    for path, part in positions(outer):
        if type(part) is not Var and type(inner) is not Var and (both := _overlaid(part, inner)) is not None:
            yield replaced(outer, path, both)


def _further(m: Rational, n: Rational) -> Rational:
    """The exponent that is further from 0."""
    return n if n * n > m * m else m


def side_by_side(a: Term, b: Term) -> Iterator[Term]:
    """The least sum or product that contains two terms, if they share a part."""
    if type(a) is Add and type(b) is Add and set(a.operands) & set(b.operands):
        yield Add(*dict.fromkeys(a.operands + b.operands))
    elif a.is_scalar and b.is_scalar:
        first, second = (dict(map(as_power, factors(x))) for x in (a, b))
        if first.keys() & second.keys():
            yield joined(Mul, [raised(x, _further(k, first.get(x, k))) for x, k in (first | second).items()])
    elif type(a) is Word and type(b) is Word:
        for left, right in ((a.operands, b.operands), (b.operands, a.operands)):
            if left[-1] == right[0]:
                yield Word(*left, *right[1:])
