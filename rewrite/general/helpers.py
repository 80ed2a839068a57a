"""The arithmetic of indices, as the right sides in rules/general/ call it.

Each public method is the function of its name there. Where it gives None, the rule rests.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Protocol

from rewrite import limits
from rewrite.engine.affine import Affine
from rewrite.engine.binding import at, free_indices, renamed, unused_variable
from rewrite.engine.general import (
    Product,
    Ranged,
    Summation,
    SymbolicPow,
    When,
    affine,
    index_named,
    index_term,
    is_index,
    when,
)
from rewrite.engine.monomials import split_word, unscaled
from rewrite.engine.terms import (
    MINUS_ONE,
    ONE,
    ZERO,
    Add,
    Grid,
    Num,
    Number,
    Term,
    Word,
    as_power,
    factors,
    joined,
    negated,
    raised,
)
from rewrite.errors import NotCovered
from rewrite.fields.constants import Constants
from rewrite.general import ranges, series
from rewrite.general.facts import Facts
from rewrite.general.ranges import Stretch
from rewrite.general.shapes import is_fixed


def monomials(term: Term) -> list[Term]:
    """One term of a normal form, with a sum in its coefficient or its numerator multiplied out."""
    c, word = split_word(term)
    for x in factors(c):
        if type(x) is Add:
            others = [y for y in factors(c) if y is not x]
            return [joined(Word, [*others, y, *word]) for y in x.operands]
    return [term]


def split_power(power: Term) -> Term:
    """A power as a product, with one factor for each symbol in its exponent and one for the number."""
    base, n = power.operands[0], affine(power.operands[1])
    parts = [raised(SymbolicPow(base, index_named(name)), k) for name, k in n.terms]
    return Word(*parts, raised(base, n.offset))


def _without_number(term: Term) -> tuple[Number, tuple[Term, ...]]:
    """The number in a monomial, which in a sum of sums is innermost, and all else."""
    if type(term) is Summation:
        number, rest = _without_number(term.body)
        return number, (Summation(joined(Word, rest), *term.operands[1:]),)
    c, word = split_word(term)
    number, monomial = unscaled(c)
    return number, (*monomial, *word)


class Knowledge(Protocol):
    """What the helpers ask of the theory that calls them."""

    facts: Facts
    constants: Constants

    def may_vanish(self, scalar: Term) -> bool: ...

    def divides_by(self, normal: Term) -> None: ...


class Helpers:
    def __init__(
        self, theory: Knowledge, normalize: Callable[[Term], Term], tidy: Callable[[Term], Term]
    ) -> None:
        """`tidy` only orders and collects."""
        self._theory, self._facts, self._constants = theory, theory.facts, theory.constants
        self._normalize, self._tidy = normalize, tidy

    def at(self, term: Term, variable: Term, value: Term) -> Term:
        return at(term, {str(affine(variable).name): affine(value)})

    def shifted(self, term: Term) -> Term | None:
        assert isinstance(term, Ranged)
        return ranges.shifted(term)

    def narrowed(self, term: Term) -> Term | None:
        assert type(term) is Summation
        return ranges.narrowed(term, self._facts)

    def monomials(self, term: Term) -> Term | None:
        parts = monomials(term)
        return Add(*parts) if len(parts) > 1 else None

    def decided(self, *conditions: Term) -> Term | None:
        """Their conjunction, without what the hypotheses or the others give."""
        listed = sorted({x for term in conditions if type(term) is When for x in term.conditions})
        if self._facts.given(listed).is_impossible:
            return ZERO
        for x in list(listed):
            both = {x, -x}.intersection(listed)  # an equation stays whole, since it can be solved
            others = [y for y in listed if y not in both]
            listed = others if all(map(self._facts.given(others).show, both)) else listed
        result = when(list(map(index_term, listed)))
        return None if conditions == (result,) else result

    def by_symbols(self, base: Term, exponent: Term) -> Term | None:
        """x^(2*n - m + 1) as (x^n)^2*(x^m)^-1*x, unless that divides by what may turn out to be 0."""
        n, facts = affine(exponent), self._facts
        divides = n.offset < 0 or any(k < 0 or not facts.show(Affine.named(name)) for name, k in n.terms)
        if divides and self._theory.may_vanish(base):
            if facts.show(n):
                return None
            self._theory.divides_by(base)  # the power itself may do so
        return split_power(SymbolicPow(base, exponent))

    def _whole(self, number: Number) -> int | None:
        p = self._constants.p
        return None if type(number) is not int else number - p if p and 2 * number > p else number

    def combined(self, total: Term) -> Term | None:
        """Sums with one summand, by their ranges."""
        name = unused_variable(free_indices(total))
        groups: dict[tuple[Term, ...], list[tuple[Number, Summation]]] = {}
        for x in [x for x in total.operands if type(x) is Summation]:
            body = x.body if x.variable == name else self._tidy(renamed(x, name).body)
            number, monomial = _without_number(body)
            groups.setdefault(monomial, []).append((number, x))
        gone, new = set[Term](), list[Term]()
        for monomial, like in [x for x in groups.items() if len(x[1]) > 1]:
            found = self._of_one_summand(like)
            if found is not None:
                gone |= {x for _, x in like}
                new += [ranges.ranged(Summation, Word(Num(c), *monomial), name, *ends) for c, ends in found]
        return joined(Add, [*[x for x in total.operands if x not in gone], *new]) if gone else None

    def _of_one_summand(
        self, like: list[tuple[Number, Summation]]
    ) -> list[tuple[Number, tuple[Affine, Affine]]] | None:
        totals: dict[tuple[Affine, Affine], Number] = {}
        for number, x in like:
            totals[x.ends] = self._constants.plus(totals.get(x.ends, 0), number)
        if len(totals) < len(like):
            return [(c, ends) for ends, c in totals.items() if c != 0]
        unit = next(iter(totals.values()))
        inverse = self._constants.power(unit, -1)
        ratios = {ends: self._whole(self._constants.times(c, inverse)) for ends, c in totals.items()}
        found = ranges.merged([Stretch(k, a, b + 1) for (a, b), k in ratios.items() if k], self._facts)
        if found is None:
            return None
        others = [(totals[ends], ends) for ends, k in ratios.items() if not k]
        return others + [
            (self._constants.times(unit, x.times), (x.start, x.stop - 1)) for x in found if x.times
        ]

    def gathered(self, term: Term) -> Term | None:
        """Products with one factor, by their ranges."""
        name = unused_variable(free_indices(term))
        groups: dict[Term, list[Term]] = {}
        for x in term.operands:
            base, k = as_power(x)
            if type(base) is Product and type(k) is int:
                groups.setdefault(self._tidy(renamed(base, name).body), []).append(x)
        for body, like in groups.items():
            powers = [(int(k), base.ends) for base, k in map(as_power, like) if type(base) is Product]
            found = ranges.merged([Stretch(k, a, b + 1) for k, (a, b) in powers], self._facts)
            if found is not None:
                new = [
                    raised(ranges.ranged(Product, body, name, x.start, x.stop - 1), x.times) for x in found
                ]
                return joined(Word, [*[x for x in term.operands if x not in like], *new])
        return None

    def past_operator(self, operator: Term, c: Term) -> Term | None:
        """U*c, with what commutes with U on its left."""
        parts = monomials(c)
        if len(parts) == 1:
            fixed = [x for x in factors(c) if is_fixed(x)]
            return Word(*fixed, operator, *[x for x in factors(c) if not is_fixed(x)]) if fixed else None
        return Add(*[Word(operator, x) for x in parts])

    def leading(self, f: Term, total: Term) -> Term | None:
        """The g with f = sign*sum - g, where f is the last term of the sum, up to that sign."""
        if type(total) is not Add:  # it is an index, such as n + 1
            return None
        *rest, last = total.operands
        sign, word = split_word(last)
        if word != (f,) or sign not in (ONE, self._normalize(MINUS_ONE)):
            return None
        return Word(sign, joined(Add, rest))

    def last_sign(self, total: Term) -> Term | None:
        return split_word(total.operands[-1])[0] if type(total) is Add else None

    def truncated(self, total: Term) -> Term | None:
        assert type(total) is Add
        return series.truncated(total, self._facts, self._normalize, self._theory.divides_by)

    def inverted(self, f: Term) -> Term:
        return series.inverse(f, None, self._normalize, self._theory.divides_by)

    def least_order(self, term: Term) -> Term:
        assert type(term) is Summation
        return series.order_of_sum(term)

    def absent(self, f: Term, k: Term) -> Term | None:
        """0, if f starts above tau^k."""
        return ZERO if is_index(k) and series.starts_from(f, affine(k) + 1, self._facts) else None

    def expanded(self, matrix: Term) -> Term:
        """The determinant, along its rows."""
        assert type(matrix) is Grid
        rows, size = matrix.rows, len(matrix.operands)
        if matrix.shape != (size, size) or not all(x.is_scalar for row in rows for x in row):
            raise NotCovered("det takes a square matrix whose entries commute")
        limits.require("terms", 100 << size, "a determinant would form {} terms")

        @cache
        def minor(columns: tuple[int, ...]) -> Term:
            row = rows[size - len(columns)] if columns else ()
            terms = [Word(row[j], minor(columns[:n] + columns[n + 1 :])) for n, j in enumerate(columns)]
            return joined(Add, [negated(x) if n % 2 else x for n, x in enumerate(terms)]) if columns else ONE

        return minor(tuple(range(size)))


NAMES = tuple(name for name in vars(Helpers) if not name.startswith("_"))
