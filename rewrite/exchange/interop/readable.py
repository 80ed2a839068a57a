"""The readable style: common factors come out of each coefficient, and theta^(n) - theta is [n].

It only regroups a normal term, by identities of any commutative ring. The result is for printing.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from math import gcd, lcm

from rewrite.engine.terms import (
    ONE,
    Add,
    Grid,
    Num,
    Number,
    Rational,
    Residue,
    Sym,
    Term,
    Twist,
    Word,
    as_power,
    call,
    exact,
    grid,
    joined,
    level,
    raised,
    summands,
    twisted,
)
from rewrite.engine.terms.monomials import monomial_order, scaled, split_word, unscaled
from rewrite.engine.terms.walking import symbols
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.galois import Dense
from rewrite.rings.fields.rational import dense
from rewrite.syntax.names import BRACKET

Powers = dict[Term, Rational]  # a monomial
Summand = tuple[Number, Powers]
_LONG = 2_000  # terms, beyond which no brackets are looked for


def _bracket(n: int) -> Term:
    return call(BRACKET, Num(n))


def _times(a: Powers, b: Powers, k: Rational = 1) -> Powers:
    """a*b^k."""
    return {x: e for x in {**a, **b} if (e := exact(a.get(x, 0) + k * b.get(x, 0)))}


def _factors(powers: Powers) -> list[Term]:
    return [raised(x, powers[x]) for x in sorted(powers)]


class Readable:
    def __init__(self, constants: Constants) -> None:
        self.constants, self.q = constants, constants.q
        self.theta = constants.theta if type(constants.theta) is Sym else None
        self._known: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        if type(term) is Grid:
            return grid(map(self, row) for row in term.rows)
        scalars = [x for x in summands(term) if x.is_scalar]
        parts = list(summands(self._scalar(joined(Add, scalars))))
        for c, word in [split_word(x) for x in summands(term) if not x.is_scalar]:
            parts.append(joined(Word, word if c == ONE else [self._scalar(c), *word]))
        return joined(Add, parts)

    def _scalar(self, term: Term) -> Term:
        if term.operands and term not in self._known:
            self._known[term] = self._regrouped(term)
        return self._known.get(term, term)

    def _regrouped(self, term: Term) -> Term:
        number, factors = (1, (term,)) if type(term) is Add else unscaled(term)
        powers: Powers = {}
        brackets: Powers = {}
        sums: list[Term] = []
        for base, k in map(as_power, factors):
            if type(base) is not Add or k.denominator != 1:
                powers = _times(powers, {base: k})
                continue
            c, common, found, rest = self._taken_out(base)
            number = self.constants.times(number, self.constants.power(c, k))
            powers, brackets = _times(powers, common, k), _times(brackets, found, k)
            sums += [] if rest == ONE else [raised(rest, k)]
        if self.q:
            number, sums = self._gathered(number, sums, powers, brackets)
        if self.constants.p and self.constants.p > 2 and brackets and number == self.constants.p - 1:
            number = -1
        below = [x for x in sums if as_power(x)[1] < 0]
        return scaled(
            number, [*_factors(brackets), *_factors(powers), *below, *[x for x in sums if x not in below]]
        )

    def _taken_out(self, total: Term) -> tuple[Number, Powers, Powers, Term]:
        """A sum as a number, a monomial, some brackets and what is left."""
        parts = [(c, dict(map(as_power, monomial))) for c, monomial in map(unscaled, total.operands)]
        brackets: Powers = {}
        rest = self._without_brackets(parts, brackets) if len(parts) < _LONG else parts
        if self.q and symbols(total) == {self.theta} and (len(rest) > 1 or rest[0][1]):
            return 1, {}, {}, total  # a polynomial in theta is best known by its terms
        common = _common(rest)
        if not common and not brackets:
            return 1, {}, {}, total
        ordered = sorted(
            ((_factors(_times(m, common, -1)), c) for c, m in rest), key=lambda x: monomial_order(x[0])
        )
        content = self._content([c for _, c in ordered])
        inverse = self.constants.power(content, -1)
        return (
            content,
            common,
            brackets,
            joined(Add, [scaled(self.constants.times(inverse, c), m) for m, c in ordered]),
        )

    def _content(self, numbers: list[Number]) -> Number:
        rationals = [x for x in numbers if not isinstance(x, Residue)]
        if self.constants.p:
            return numbers[0] if len(set(numbers)) == 1 else 1
        size = Fraction(gcd(*[x.numerator for x in rationals]), lcm(*[x.denominator for x in rationals]))
        return exact(size if rationals[0] > 0 else -size)

    def _candidates(self, parts: list[Summand]) -> list[tuple[Powers, Powers, Powers]]:
        """The pairs x, y for which x - y may divide the sum, each with that difference as a bracket."""
        theta, q = self.theta, self.q
        if theta is None:
            return []
        if q is None:
            bases = {
                x for _, m in parts for x in m if x == theta or (type(x) is Twist and x.operands[0] == theta)
            }
            levels = sorted(level(x) if type(x) is Twist else 0 for x in bases)
        else:
            degrees = [m.get(theta, 0) for _, m in parts]
            levels = [n for n in range(64) if q**n <= 2 * (max(degrees) - min(degrees))]
        pairs = sorted(((i, j) for i in levels for j in levels if i > j), key=lambda x: (x[1] - x[0], -x[1]))
        if q is None:
            return [
                ({twisted(theta, i): 1}, {twisted(theta, j): 1}, {twisted(_bracket(i - j), j): 1})
                for i, j in pairs
            ]
        return [({theta: q**i}, {theta: q**j}, {_bracket(i - j): q**j}) for i, j in pairs]

    def _without_brackets(self, parts: list[Summand], brackets: Powers) -> list[Summand]:
        """Divide by each bracket that leaves no more terms, and add it to `brackets`."""
        for x, y, bracket in self._candidates(parts):
            while (quotient := self._quotient(parts, x, y)) is not None:
                parts = quotient
                brackets |= _times(brackets, bracket)
        return parts

    def _quotient(self, parts: list[Summand], x: Powers, y: Powers) -> list[Summand] | None:
        """The terms fall into chains, in steps of x/y. In each, the quotient has the partial sums."""
        step = _times(x, y, -1)
        base, size = max(step.items(), key=lambda item: item[1])
        chains: dict[frozenset[tuple[Term, Rational]], dict[int, Number]] = {}
        for c, monomial in parts:
            n = int(monomial.get(base, 0) // size)
            chains.setdefault(frozenset(_times(monomial, step, -n).items()), {})[n] = c
        found: list[Summand] = []
        for start, chain in chains.items():
            total: Number = 0
            positions = sorted(chain, reverse=True)
            for n, following in pairwise(positions):
                total = self.constants.plus(total, chain[n])
                if total != 0 and len(found) + n - following > len(parts):
                    return None
                for k in range(following + 1, n + 1) if total != 0 else ():
                    found.append((total, _times(_times(dict(start), step, k), x, -1)))
            if self.constants.plus(total, chain[positions[-1]]) != 0:
                return None
        lowest = min(m.get(self.theta or ONE, 0) for _, m in found)
        is_polynomial = all(m.get(self.theta or ONE, 0) >= 0 for _, m in parts)
        return None if self.q and is_polynomial and lowest < 0 else found

    def _gathered(
        self, number: Number, sums: list[Term], powers: Powers, brackets: Powers
    ) -> tuple[Number, list[Term]]:
        """With q given, a denominator is kept as its primes. [n] is the product of those that divide it."""
        theta, q = self.theta, self.q or 0
        if theta is None or powers.get(theta, 0) >= 0:
            return number, sums
        exponents = {base: -k for base, k in map(as_power, sums) if k < 0} | {theta: -powers[theta]}
        primes = {x: f for x in exponents if (f := self._dense(x)) is not None}
        total = sum(f.degree() for f in primes.values())
        variable = primes[theta]
        for n in reversed([n for n in range(1, 64) if q**n <= total]):
            dividing = [
                x for x, f in primes.items() if exponents[x] and variable.pow_mod(q**n, f) == variable % f
            ]
            if sum(primes[x].degree() for x in dividing) == q**n:
                k = min(exponents[x] for x in dividing)
                exponents |= {x: exponents[x] - k for x in dividing}
                brackets |= _times(brackets, {_bracket(n): -k})
        powers[theta] = -exponents[theta]
        if not powers[theta]:
            del powers[theta]
        kept = [(base, -exponents[base] if k < 0 else k) for base, k in map(as_power, sums)]
        return number, [raised(base, k) for base, k in kept if k]

    def _dense(self, term: Term) -> Dense:
        """A monic polynomial in theta, or None."""
        terms = {}
        for c, monomial in map(unscaled, summands(term)):
            base, k = as_power(monomial[0]) if monomial else (self.theta, 0)
            if len(monomial) > 1 or base != self.theta or k.denominator != 1 or not 0 <= k < 100_000:
                return None
            terms[int(k)] = self.constants.coefficient(c)
        return dense.from_sparse(terms, self.constants) if terms[max(terms)] == 1 else None


def _common(parts: list[Summand]) -> Powers:
    """What every term has above its fraction bar, or every term below it."""
    common = {}
    for x in parts[0][1]:
        exponents = [monomial.get(x, 0) for _, monomial in parts]
        if min(exponents) > 0 or max(exponents) < 0:
            common[x] = min(exponents) if exponents[0] > 0 else max(exponents)
    return common
