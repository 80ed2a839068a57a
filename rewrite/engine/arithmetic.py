"""What is built in: flattening, ordering and collecting terms, numbers, and cancelling fractions.

Nothing here moves tau or resolves a twist. That is the work of the rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, Protocol

from rewrite import limits
from rewrite.engine import matrices
from rewrite.engine.terms import (
    FRACTION,
    MATRIX,
    ONE,
    SIGMA,
    TAU,
    ZERO,
    Add,
    Call,
    Grid,
    Mul,
    Num,
    Number,
    Operator,
    Pow,
    Sym,
    Term,
    Word,
    as_power,
    exact,
    factors,
    index,
    joined,
    raised,
    summands,
    symbols,
)
from rewrite.errors import InputError


class Scalars(Protocol):
    """What the engine must know of K."""

    p: int | None
    q: int | None
    values: dict[str, Number]  # the names that stand for constants

    def number(self, value: Number) -> Number: ...
    def plus(self, a: Number, b: Number) -> Number: ...
    def times(self, a: Number, b: Number) -> Number: ...
    def power(self, a: Number, k: int | Fraction) -> Number: ...
    def frobenius(self, a: Number, n: int) -> Number: ...
    def cancel(self, term: Term) -> Term: ...


_LAST = ((99,), 0)  # sorts after every factor, so that a*b comes before a, and a before 1


def monomial_order(monomial: Sequence[Term]) -> tuple[Any, ...]:
    """Lexicographic, with higher powers first and the constant last."""
    return (
        *[(x.operands[0].key, -x.operands[1].value) if type(x) is Pow else (x.key, -1) for x in monomial],  # type: ignore[attr-defined]
        _LAST,
    )


def _word_order(word: Sequence[Term]) -> tuple[Any, ...]:
    """By ascending degree, tau before sigma."""
    return tuple((base != TAU, base.key, k) for base, k in map(as_power, word))


def _tidy(term: Term) -> Term:
    if term.operands:
        term.tidy = True
    return term


def scaled(coefficient: Number, monomial: Sequence[Term]) -> Term:
    """The tidy product of a nonzero number and factors that are already in order."""
    if coefficient == 1:
        return _tidy(Mul(*monomial)) if len(monomial) > 1 else monomial[0] if monomial else ONE
    return _tidy(Mul(Num(coefficient), *monomial)) if monomial else Num(coefficient)


def unscaled(term: Term) -> tuple[Number, tuple[Term, ...]]:
    """A tidy scalar as its number and its other factors."""
    parts = factors(term)
    return (parts[0].value, parts[1:]) if type(parts[0]) is Num else (1, parts)


def by_powers(term: Term, x: Sym) -> dict[int, Term] | None:
    """The coefficient of each power of x in a normal scalar, if that is a polynomial in x."""
    found: dict[int, list[Term]] = {}
    for number, monomial in map(unscaled, summands(term)):
        n = next((k for base, k in map(as_power, monomial) if base == x), 0)
        rest = scaled(number, [y for y in monomial if as_power(y)[0] != x])
        if n < 0 or n.denominator != 1 or x in symbols(rest):
            return None
        found.setdefault(n, []).append(rest)
    return {n: joined(Add, parts) for n, parts in found.items()}


def split_word(term: Term) -> tuple[Term, tuple[Term, ...]]:
    """A tidy product as the scalar on its left and the rest."""
    if type(term) is not Word:
        return (term, ()) if term.is_scalar else (ONE, (term,))
    return (term.operands[0], term.operands[1:]) if term.operands[0].is_scalar else (ONE, term.operands)


class Arithmetic:
    """Builds tidy terms from operands in normal form."""

    def __init__(self, scalars: Scalars) -> None:
        self.scalars = scalars

    def leaf(self, atom: Term) -> Term:
        if type(atom) is Num:
            value = self.scalars.number(atom.value)
            return atom if value == atom.value else Num(value)
        if type(atom) is Sym and atom.name in self.scalars.values:
            return Num(self.scalars.values[atom.name])
        return atom

    def rebuild(self, term: Term, operands: list[Term]) -> Term:
        """The term with new operands. What comes back may hold subterms that are not yet normal."""
        kind = type(term)
        if kind is Add:
            return self.sum(operands)
        if kind is Word or kind is Mul:
            return self.product(operands)
        if kind is Pow:
            return self.power(operands[0], index(term))
        if kind is Grid:
            matrices.require_entries(operands)
        return _tidy(kind(*operands))

    def sum(self, operands: Sequence[Term]) -> Term:
        if any(type(x) is Grid for x in operands):
            return matrices.sum_of(operands)
        scalars: list[Term] = []
        words: dict[tuple[Term, ...], list[Term]] = {}
        for operand in operands:
            for x in operand.operands if type(operand) is Add else (operand,):
                if x.is_scalar:
                    scalars.append(x)
                else:
                    words.setdefault(split_word(x)[1], []).append(x)
        parts = self._collect(scalars)
        if len(scalars) > 1 and any(x.mask & FRACTION for x in parts):
            total = self.scalars.cancel(joined(Add, parts))
            parts = list(total.operands) if type(total) is Add else [] if total == ZERO else [total]
        for word in sorted(words, key=_word_order):
            like = words[word]
            parts.append(like[0] if len(like) == 1 else Word(Add(*[split_word(x)[0] for x in like]), *word))
        limits.require("terms", len(parts), "a sum has {} terms")
        return _tidy(Add(*parts)) if len(parts) > 1 else joined(Add, parts)

    def _collect(self, scalars: list[Term]) -> list[Term]:
        collected: dict[tuple[Term, ...], Term] = {}
        for x in scalars:
            coefficient, monomial = unscaled(x)
            if monomial in collected:
                coefficient = self.scalars.plus(coefficient, unscaled(collected.pop(monomial))[0])
                x = scaled(coefficient, monomial)
            if coefficient != 0:
                collected[monomial] = x
        return [collected[monomial] for monomial in sorted(collected, key=monomial_order)]

    def product(self, operands: Sequence[Term]) -> Term:
        if all(x.is_scalar for x in operands):
            return self._scalar_product(operands)
        if any(type(x) is Grid for x in operands):
            return matrices.product_of(operands)
        flat = [
            x for operand in operands for x in (operand.operands if type(operand) is Word else (operand,))
        ]
        word: list[Term] = []
        for is_scalar, run in groupby(flat, key=lambda x: x.is_scalar):
            if not is_scalar:
                for x in run:
                    _append_operator(word, x)
                continue
            scalar = self._scalar_product(list(run))
            if scalar == ZERO and not any(x.mask & MATRIX for x in flat):
                return ZERO
            if scalar != ONE:
                word.append(scalar)
        return _tidy(Word(*word)) if len(word) > 1 else word[0]

    def _scalar_product(self, operands: Sequence[Term]) -> Term:
        if len(operands) == 1:
            return operands[0]
        coefficient: Number = 1
        powers: dict[Term, Term] = {}
        sums: list[Term] = []  # kept apart, since (a + b)^2 is expanded through (a + b)*(a + b)
        for operand in operands:
            for x in operand.operands if type(operand) is Mul else (operand,):
                if type(x) is Num:
                    coefficient = x.value if coefficient == 1 else self.scalars.times(coefficient, x.value)
                elif type(x) is Add:
                    sums.append(x)
                else:
                    base = x.operands[0] if type(x) is Pow else x
                    if base in powers:
                        x = raised(base, as_power(powers.pop(base))[1] + as_power(x)[1])
                    if x is not ONE:
                        powers[base] = x
        if coefficient == 0:
            return ZERO
        ordered = [powers[base] for base in sorted(powers, key=_key)]
        result = scaled(coefficient, ordered + (sorted(sums) if len(sums) > 1 else sums))
        return self.scalars.cancel(result) if result.mask & FRACTION else result

    def power(self, base: Term, k: int | Fraction) -> Term:
        limits.require_bits(k.numerator.bit_length())
        if type(base) is Num:
            return Num(self.scalars.power(base.value, k))
        if type(base) is Grid and (k < 2 or base.shape[0] != base.shape[1]):
            return matrices.low_power(base, k)
        if k in (0, 1):
            return raised(base, k)
        if type(base) is Pow:
            return Pow(base.operands[0], Num(exact(as_power(base)[1] * k)))
        if type(base) is Mul:
            return Mul(*[raised(x, k) for x in base.operands])
        if k < 0 and not base.is_scalar and base not in (TAU, SIGMA) and type(base) is not Call:
            raise InputError(NO_INVERSE)
        result = _tidy(raised(base, k))
        return self.scalars.cancel(result) if type(base) is Add and k < 0 else result


NO_INVERSE = "only scalars and powers of tau have inverses; for a division, use right_quo or left_quo"


def _key(term: Term) -> tuple[Any, ...]:
    return term.key


def _append_operator(word: list[Term], x: Term) -> None:
    base, k = as_power(x)
    if word and type(base) is Operator and as_power(word[-1])[0] == base:
        x = raised(base, as_power(word.pop())[1] + k)
    word.append(x)
