"""Elements of K = F(T_1, ..., T_m) as quotients of polynomials, read off their normal forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from operator import add, or_
from typing import Generic

from rewrite.engine.terms import Add, Mul, Num, Sym, Term, Word, as_power, joined, raised, summands
from rewrite.engine.terms.monomials import unscaled
from rewrite.engine.terms.walking import symbols
from rewrite.rings.fields.field import E, Field
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.syntax.exponents import twist_levels

Exponents = tuple[int, ...]
Polynomial = dict[Exponents, Coefficient]  # over F, with FLINT's elements
Divisor = Counter[Term]  # the order of each prime; the symbols are primes too


def _poles(term: Term) -> Divisor:
    if type(term) is Add:
        return reduce(or_, map(_poles, term.operands))
    if type(term) is Mul:
        return reduce(add, map(_poles, term.operands))
    base, k = as_power(term)
    return Counter({base: -int(k)} if k < 0 else {})


def depth_of_roots(matrices: Iterable[OreMatrix[E]]) -> int:
    """The least twist that leaves no q-th root."""
    return max((-min(twist_levels(x.to_term(), x.ring.field.constants.q)) for x in matrices), default=0)


class Quotients(Generic[E]):
    """The variables are the symbols of some elements, which have no q-th roots."""

    def __init__(self, field: Field[E], elements: Iterable[E]) -> None:
        self.field, self.constants, self.galois = field, field.constants, field.constants.galois
        self.variables = sorted(symbols(*map(field.to_term, elements)))
        self._poles = cache(_poles)
        self._places: dict[Term, int] = {x: n for n, x in enumerate(self.variables)}

    def poles(self, elements: Iterable[E]) -> Divisor:
        """The least common denominator."""
        return reduce(or_, (self._poles(self.field.to_term(a)) for a in elements), Counter())

    def product(self, divisor: Mapping[Term, int]) -> E:
        return self.field.element(joined(Word, [raised(x, k) for x, k in sorted(divisor.items()) if k]))

    def polynomial(self, a: E) -> Polynomial:
        found = {}
        for number, monomial in map(unscaled, summands(self.field.to_term(a))):
            exponents = [0] * len(self.variables)
            for base, k in map(as_power, monomial):
                assert type(base) is Sym and k > 0 and k.denominator == 1
                exponents[self._places[base]] = int(k)
            found[tuple(exponents)] = self.galois.element(0) + self.constants.coefficient(number)
        return found

    def element(self, f: Polynomial) -> E:
        terms = [
            Word(Num(self.constants.as_number(c)), *map(raised, self.variables, exponents))
            for exponents, c in f.items()
        ]
        return self.field.element(joined(Add, terms))

    def _degree(self, term: Term, variable: Term) -> int:
        if type(term) is Add:
            return max(self._degree(x, variable) for x in term.operands)
        if type(term) is Mul:
            return sum(self._degree(x, variable) for x in term.operands)
        base, k = as_power(term)
        return int(k) * (self._degree(base, variable) if type(base) is Add else base == variable)

    def degree(self, variable: Term, a: E) -> int:
        """The order of the pole at infinity."""
        return self._degree(self.field.to_term(a), variable)

    def pole(self, prime: Term, a: E) -> int:
        """The order of the pole at a prime, or 0."""
        return self._poles(self.field.to_term(a))[prime]
