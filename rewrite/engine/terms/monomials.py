"""The parts of a tidy sum or product, and the order that they stand in."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter

from rewrite.engine.terms import (
    ONE,
    TAU,
    Add,
    Key,
    Mul,
    Num,
    Number,
    Pow,
    Rational,
    Sym,
    Term,
    Word,
    as_power,
    factors,
    index,
    joined,
    summands,
)
from rewrite.engine.terms.walking import symbols

_CODE, BASE_CODE = attrgetter("code"), attrgetter("base_code")
_LAST = ((99,), 0)  # sorts after every factor, so that a*b comes before a, and a before 1


def monomial_order(monomial: Sequence[Term]) -> Key:
    """Lexicographic, with higher powers first and the constant last."""
    keys = [(x.operands[0].key, -index(x)) if type(x) is Pow else (x.key, -1) for x in monomial]
    return (*keys, _LAST)


def sort_keys(scalars: Sequence[Term]) -> Sequence[str | Key]:
    """For tidy scalars, keys in the order of their monomials. Texts serve where every factor has a code."""
    try:
        return [x.monomial_code or _monomial_code(x) for x in scalars]
    except TypeError:
        return [monomial_order(unscaled(x)[1]) for x in scalars]


def _monomial_code(scalar: Term) -> str:
    scalar.monomial_code = "".join(map(_CODE, unscaled(scalar)[1])) + "~"
    return scalar.monomial_code


def word_order(word: Sequence[Term]) -> Key:
    """The sort key of a word in tau and sigma: by ascending degree, with tau before sigma."""
    return tuple((base != TAU, base.key, k) for base, k in map(as_power, word))


def marked_tidy(term: Term) -> Term:
    if term.operands:
        term.tidy = True
    return term


def scaled(coefficient: Number, monomial: Sequence[Term]) -> Term:
    """The tidy product of a nonzero number and factors that are already in order."""
    if coefficient == 1:
        return marked_tidy(Mul(*monomial)) if len(monomial) > 1 else monomial[0] if monomial else ONE
    return marked_tidy(Mul(Num(coefficient), *monomial)) if monomial else Num(coefficient)


def disjoint_product(operands: Sequence[Term]) -> Term | None:
    """The tidy product of monomials with no number and no twisted symbol in common: it needs only sorting."""
    flat: list[Term] = []
    mask = depth = 0
    for x in operands:
        is_product = type(x) is Mul
        flat += x.operands if is_product else (x,)
        mask |= x.mask
        if x.depth - is_product > depth:
            depth = x.depth - is_product
    codes = set(map(BASE_CODE, flat))
    if len(codes) < len(flat) or len(flat) < 2 or None in codes:
        return None
    flat.sort(key=BASE_CODE)
    return Mul.tidy_from(flat, mask, depth)


def unscaled(term: Term) -> tuple[Number, tuple[Term, ...]]:
    """A tidy scalar as its number and its other factors."""
    parts = factors(term)
    return (parts[0].value, parts[1:]) if type(parts[0]) is Num else (1, parts)


def by_powers(term: Term, x: Sym) -> dict[int, Term] | None:
    """The coefficient of each power of x in a normal scalar, if that is a polynomial in x."""
    found: dict[int, list[Term]] = {}
    for number, monomial in map(unscaled, summands(term)):
        n: Rational = 0
        rest = []
        for factor in monomial:
            base, k = as_power(factor)
            if base == x:
                n = k
            elif base.operands and x in symbols(base):
                return None
            else:
                rest.append(factor)
        if n < 0 or n.denominator != 1:
            return None
        found.setdefault(int(n), []).append(scaled(number, rest))
    return {n: joined(Add, parts) for n, parts in found.items()}


def split_word(term: Term) -> tuple[Term, tuple[Term, ...]]:
    """A tidy product as the scalar on its left and the rest."""
    if type(term) is not Word:
        return (term, ()) if term.is_scalar else (ONE, (term,))
    return (term.operands[0], term.operands[1:]) if term.operands[0].is_scalar else (ONE, term.operands)


def coefficients_of(normal: Term) -> list[Term]:
    """The coefficients of a twisted polynomial in normal form."""
    scalars = [x for x in summands(normal) if x.is_scalar]
    others = [split_word(x)[0] for x in summands(normal) if not x.is_scalar]
    return [joined(Add, scalars), *others] if scalars else others


def multiplied_out(term: Term) -> list[Term]:
    """One term of a normal form, with a sum in its coefficient or its numerator multiplied out."""
    c, word = split_word(term)
    for x in factors(c):
        if type(x) is Add:
            others = [y for y in factors(c) if y is not x]
            return [joined(Word, [*others, y, *word]) for y in x.operands]
    return [term]
