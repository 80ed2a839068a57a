"""Relations as polynomials in the symbols and their twists, and the orders of their monomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, islice, permutations
from typing import NamedTuple

from rewrite.engine.terms import (
    THETA,
    Add,
    Number,
    Rational,
    Term,
    Twist,
    as_power,
    exact,
    joined,
    level,
    raised,
    summands,
    twisted,
)
from rewrite.engine.terms.monomials import scaled, unscaled
from rewrite.engine.terms.walking import untidied
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import top_and_bottom

_ORDERS_OF_SYMBOLS = 720  # the most that are tried


class Variable(NamedTuple):
    """A symbol at one twist. With q given, a twist is a power, and the level is always 0."""

    symbol: Term
    level: int


Monomial = frozenset[tuple[Variable, int]]
Polynomial = dict[Monomial, Number]


def numerator(scalar: Term, field: FunctionField) -> Polynomial:
    """The scalar times its denominator, and twisted so far that it has no q-th roots."""
    top, _ = top_and_bottom(field.element(scalar))
    parts: list[tuple[Number, dict[Variable, Rational]]] = []
    for c, factors in map(unscaled, summands(field.to_term(top))):
        powers = map(as_power, factors)
        parts.append(
            (
                c,
                {
                    Variable(x.operands[0], level(x)) if type(x) is Twist else Variable(x, 0): e
                    for x, e in powers
                },
            )
        )
    lowest = {v: min(0, *[m.get(v, 0) for _, m in parts]) for _, m in parts for v in m}
    rises, q = 0, field.constants.q or 1
    while any((e * q**rises).denominator != 1 for _, m in parts for e in m.values()):
        rises += 1
    found: Polynomial = {}
    for c, m in parts:
        exponents = {v: int(exact((m.get(v, 0) - low) * q**rises)) for v, low in lowest.items()}
        found[frozenset((v, e) for v, e in exponents.items() if e)] = field.constants.frobenius(c, rises)
    return found


def term_of(f: Polynomial) -> Term:
    """A polynomial as a term, which is not in normal form."""
    return joined(
        Add, [untidied(scaled(c, [raised(twisted(*v), e) for v, e in sorted(m)])) for m, c in f.items()]
    )


def variables(*polynomials: Iterable[Monomial]) -> set[Variable]:
    return {v for f in polynomials for m in f for v, _ in m}


def symbols_in(*polynomials: Iterable[Monomial]) -> set[Term]:
    return {v.symbol for v in variables(*polynomials)}


def levels(*polynomials: Iterable[Monomial]) -> range:
    found = [v.level for v in variables(*polynomials)] or [0]
    return range(min(found), max(found) + 1)


def shifted_monomial(m: Monomial, n: int) -> Monomial:
    return frozenset((Variable(v.symbol, v.level + n), e) for v, e in m)


def shifted(f: Polynomial, n: int) -> Polynomial:
    """The n-th twist, with q unspecified."""
    return {shifted_monomial(m, n): c for m, c in f.items()}


def lowered(f: Polynomial) -> Polynomial:
    """The twist is injective, so a relation holds at the lowest level too."""
    return shifted(f, -levels(f).start)


def divides(a: Monomial, b: Monomial) -> bool:
    exponents = dict(b)
    return all(exponents.get(v, 0) >= e for v, e in a)


def is_linear(m: Monomial) -> bool:
    return sum(e for _, e in m) == 1


class MonomialOrder(NamedTuple):
    """An order of the monomials that twisting keeps."""

    symbols: tuple[Term, ...]  # the heaviest first
    by_degree: bool = True  # before the variables are compared
    by_level: bool = True  # before the symbols are compared

    def rank(self, v: Variable) -> tuple[int, int]:
        place = -self.symbols.index(v.symbol)
        return (v.level, place) if self.by_level else (place, v.level)

    def key(self, m: Monomial) -> tuple[int, list[tuple[tuple[int, int], int]]]:
        return sum(e for _, e in m) * self.by_degree, sorted([(self.rank(v), e) for v, e in m], reverse=True)

    def lead(self, f: Polynomial) -> Monomial:
        return max(f, key=self.key)


def _natural(symbols: Iterable[Term]) -> list[Term]:
    return sorted(symbols, key=lambda x: (x == THETA, x.key))


def _arrangements(wanted: Sequence[tuple[Monomial, Polynomial]]) -> Iterator[tuple[Term, ...]]:
    lefts = symbols_in([m for m, _ in wanted])
    natural = _natural(lefts) + _natural(symbols_in(*[f for _, f in wanted]) - lefts)
    heavier: dict[Term, list[Term]] = {x: [] for x in natural}
    for m, f in wanted:
        for x in _natural(symbols_in(f) - symbols_in([m])):
            heavier[x] += _natural(symbols_in([m]))
    try:
        first = [tuple(TopologicalSorter(heavier).static_order())]
    except CycleError:
        first = []
    return chain(first, islice(permutations(natural), _ORDERS_OF_SYMBOLS))


def agreeing(wanted: Sequence[tuple[Monomial, Polynomial]]) -> MonomialOrder | None:
    """An order in which each monomial leads its polynomial."""
    for by_degree, by_level in ((True, True), (False, True), (False, False), (True, False)):
        for symbols in _arrangements(wanted):
            order = MonomialOrder(symbols, by_degree, by_level)
            if all(order.lead(f) == m for m, f in wanted):
                return order
    return None


def any_order(polynomials: Sequence[Polynomial]) -> MonomialOrder:
    return MonomialOrder(tuple(_natural(symbols_in(*polynomials))))
