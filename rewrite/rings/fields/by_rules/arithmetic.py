"""What is built in: flattening, ordering and collecting terms, numbers, and cancelling fractions.

Nothing here moves tau or resolves a twist. That is the work of the rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, groupby

from rewrite import limits
from rewrite.engine.terms import (
    CENTRAL,
    FRACTION,
    MATRIX,
    ONE,
    SIGMA,
    TAU,
    THETA,
    ZERO,
    Add,
    Call,
    Grid,
    Key,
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
    matrices,
    raised,
    summands,
)
from rewrite.engine.terms.monomials import (
    BASE_CODE,
    disjoint_product,
    marked_tidy,
    scaled,
    sort_keys,
    split_word,
    unscaled,
    word_order,
)
from rewrite.engine.theory import Normalizer
from rewrite.errors import InputError
from rewrite.rings.fields.polynomial_terms import NO_INVERSE
from rewrite.rings.fields.rational.cancelling import cancelled
from rewrite.rings.fields.rational.field import FunctionField

_MEMO = 10_000


class Arithmetic:
    """Builds tidy terms from operands in normal form."""

    def __init__(self, rational: FunctionField) -> None:
        self.rational, self.constants = rational, rational.constants
        self._powers: dict[tuple[Term, int | Fraction], Term] = {}

    def leaf(self, atom: Term) -> Term:
        if type(atom) is Num:
            value = self.constants.number(atom.value)
            return atom if value == atom.value else Num(value)
        if type(atom) is Sym and atom.name in self.constants.values:
            return Num(self.constants.values[atom.name])
        return self.constants.theta if self.constants.theta is not THETA and atom == THETA else atom

    def rebuild(self, term: Term, operands: list[Term], normalizer: Normalizer) -> Term:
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
        return marked_tidy(kind(*operands))

    def sum(self, operands: Sequence[Term]) -> Term:
        if any(type(x) is Grid for x in operands):
            return matrices.sum_of(operands)
        scalars: list[Term] = []
        words: dict[tuple[Term, ...], list[Term]] = {}
        for operand in operands:
            if type(operand) is Add and operand.is_scalar:
                scalars += operand.operands
                continue
            for x in operand.operands if type(operand) is Add else (operand,):
                if x.is_scalar:
                    scalars.append(x)
                else:
                    words.setdefault(split_word(x)[1], []).append(x)
        parts = self._collect(scalars)
        if len(scalars) > 1 and any(x.mask & FRACTION for x in parts):
            total = cancelled(joined(Add, parts), self.rational)
            parts = list(summands(total))
        for word in sorted(words, key=word_order):
            like = words[word]
            parts.append(like[0] if len(like) == 1 else Word(Add(*[split_word(x)[0] for x in like]), *word))
        limits.require("terms", len(parts), "a sum has {} terms")
        return marked_tidy(Add(*parts)) if len(parts) > 1 else joined(Add, parts)

    def _collect(self, scalars: list[Term]) -> list[Term]:
        if len(scalars) < 2:
            return [x for x in scalars if x != ZERO]
        collected: dict[str | Key, Term] = {}
        for x, key in zip(scalars, sort_keys(scalars), strict=True):
            if key in collected:
                coefficient, monomial = unscaled(x)
                coefficient = self.constants.plus(coefficient, unscaled(collected.pop(key))[0])
                x = scaled(coefficient, monomial) if coefficient != 0 else ZERO
            if type(x) is not Num or x.value != 0:
                collected[key] = x
        return [collected[key] for key in sorted(collected)]

    def product(self, operands: Sequence[Term]) -> Term:
        if all(x.is_scalar for x in operands):
            return self.scalar_product(operands)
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
            scalar = self.scalar_product(list(run))
            if scalar == ZERO and not any(x.mask & MATRIX for x in flat):
                return ZERO
            if scalar != ONE:
                word.append(scalar)
        return marked_tidy(Word(*word)) if len(word) > 1 else word[0]

    def scalar_product(self, operands: Sequence[Term]) -> Term:
        if len(operands) == 1:
            return operands[0]
        if (plain := disjoint_product(operands)) is not None:
            return plain
        flat = chain.from_iterable(map(factors, operands))
        coefficient: Number = 1
        powers: dict[Term | str, Term] = {}
        sums: list[Term] = []  # kept apart, since (a + b)^2 is expanded through (a + b)*(a + b)
        for x in flat:
            if type(x) is Num:
                coefficient = x.value if coefficient == 1 else self.constants.times(coefficient, x.value)
            elif type(x) is Add:
                sums.append(x)
            else:
                base = x.operands[0] if type(x) is Pow else x
                key = x.base_code or base
                if key in powers:
                    x = self._raised(base, as_power(powers.pop(key))[1] + as_power(x)[1])
                if x is not ONE:
                    powers[key] = x
        if coefficient == 0:
            return ZERO
        has_codes = set(map(type, powers)) == {str}
        ordered = sorted(powers.values(), key=BASE_CODE if has_codes else lambda x: as_power(x)[0].key)
        result = scaled(coefficient, ordered + (sorted(sums) if len(sums) > 1 else sums))
        return cancelled(result, self.rational) if result.mask & FRACTION else result

    def _raised(self, base: Term, k: int | Fraction) -> Term:
        """base^k, as one object each time, so that what is known of it is not worked out again."""
        if len(self._powers) > _MEMO:
            self._powers = {}
        return self._powers.get((base, k)) or self._powers.setdefault((base, k), raised(base, k))

    def power(self, base: Term, k: int | Fraction) -> Term:
        limits.require_bits(k.numerator.bit_length())
        if type(base) is Num:
            return Num(self.constants.power(base.value, k))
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
        result = marked_tidy(raised(base, k))
        # A denominator t + a^(-1) is kept as a root of t^q + a. That root is no twist, so no rule takes it.
        is_root_in_t = k.denominator != 1 and base.mask & CENTRAL
        return cancelled(result, self.rational) if type(base) is Add and (k < 0 or is_root_in_t) else result


def _append_operator(word: list[Term], x: Term) -> None:
    base, k = as_power(x)
    if word and type(base) is Operator and as_power(word[-1])[0] == base:
        x = raised(base, as_power(word.pop())[1] + k)
    word.append(x)
