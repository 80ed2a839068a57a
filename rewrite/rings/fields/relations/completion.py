"""The completion of relations that share symbols: a Groebner basis, closed under twisting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import TYPE_CHECKING

from rewrite import limits
from rewrite.engine.terms import Rational, Residue, Sym, Term
from rewrite.errors import Contradiction, LimitError
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.relations import polynomials
from rewrite.rings.fields.relations.polynomials import (
    Monomial,
    MonomialOrder,
    Polynomial,
    Variable,
    is_linear,
    levels,
    lowered,
    numerator,
    shifted,
    symbols_in,
    variables,
)
from rewrite.rings.fields.relations.stated import Stated

if TYPE_CHECKING:
    from rewrite.rings.fields.relations.groebner import Ideal

_ROUNDS = 5  # of twisting the basis and completing it again
_LONGEST_PERIOD = 12
_LARGEST_DEGREE = 8  # of a constant over F_p that is found although no rule states its polynomial
_MOST_TO_TELL_APART = 6  # rules, among which those behind a derived one are singled out
_ONE: Monomial = frozenset()


def _power(x: Term, e: int = 1, level: int = 0) -> Monomial:
    return frozenset({(Variable(x, level), e)}) if e else _ONE


def _period(coefficients: Sequence[Rational]) -> int | None:
    """A k for which each root lies in F_(p^k), whatever p is. None if a root is repeated."""
    import flint

    f = flint.fmpq_poly([flint.fmpq(c.numerator, c.denominator) for c in coefficients]).numer()
    period = 1
    for g, multiplicity in f.factor()[1]:
        if multiplicity > 1:
            return None
        if m := g.is_cyclotomic():
            units = [x for x in range(1, m + 1) if gcd(x, m) == 1]
            period = lcm(
                period, next(k for k in range(1, m + 1) if all(pow(x, k, m) == 1 % m for x in units))
            )
        else:
            period = lcm(period, *range(1, g.degree() + 1))
    return period if period <= _LONGEST_PERIOD else None


class Completion:
    """`basis` generates the relations under twisting. If `is_closed`, its twists are a Groebner basis.

    `is_oriented` says that the left side of each of the user's rules leads in `order`.
    """

    def __init__(self, stated: Sequence[Stated], rational: FunctionField) -> None:
        self.stated, self.rational, self.constants = stated, rational, rational.constants
        self.symbols = symbols_in(*[x.polynomial for x in stated])
        wanted = [(x.left, x.polynomial) for x in stated if x.left is not None]
        order = polynomials.agreeing(wanted) if len(wanted) == len(stated) else None
        self.is_oriented = order is not None
        self._given = self._generators(stated)
        self.order: MonomialOrder = order or polynomials.any_order(self._given)
        self.divisors = {c.denominator for f in self._given for c in f.values() if type(c) is Fraction}
        self._extended: dict[int, Ideal | None] = {}
        self.periods: dict[Term, int] = {}
        self.basis, self.is_closed = list(map(self._monic, self._given)), True
        try:
            self._complete()
        except LimitError as error:
            names = ", ".join(dict.fromkeys(x.rule for x in stated))
            raise limits.reached("completion", f"the rules {names} are not completed yet") from error
        if any(not variables(f) for f in self.basis):
            names = ", ".join(self.origins({_ONE: 1}))
            raise Contradiction(f"these rules contradict one another, since they give 1 = 0: {names}")

    def _generators(self, stated: Sequence[Stated]) -> list[Polynomial]:
        """What a rule divides by gets an inverse, which is a further symbol."""
        found = [x.polynomial for x in stated]
        denominators = list(dict.fromkeys(below for x in self.stated for below in x.denominators))
        for below in dict.fromkeys(below for x in stated for below in x.denominators):
            inverse = _power(Sym(f"1/{denominators.index(below)}"))
            f = {m | inverse: c for m, c in numerator(below, self.rational).items()}
            found.append({**f, _ONE: self.constants.number(-1)})
        return found

    def _monic(self, f: Polynomial) -> Polynomial:
        leading = f[self.order.lead(f)]
        if not self.constants.p and not isinstance(leading, Residue):
            self.divisors.add(abs(leading.numerator))
        scale = self.constants.power(leading, -1)
        return {m: self.constants.times(scale, c) for m, c in f.items()}

    @property
    def leads(self) -> list[Monomial]:
        return list(map(self.order.lead, self.basis))

    @property
    def polynomials(self) -> list[Polynomial]:
        """The basis and the relations as they were stated. A point must obey both."""
        return self.basis + [x.polynomial for x in self.stated]

    def ideal(self, generators: Sequence[Polynomial], top: int) -> Ideal:
        """The ideal of some polynomials and of all their twists up to a level."""
        from rewrite.rings.fields.relations.groebner import Ideal

        top = 0 if self.constants.q else top
        twists = [shifted(f, n) for f in generators for n in range(top - levels(f)[-1] + 1)]
        everything = [Variable(x, n) for x in self.order.symbols for n in range(top + 1)]
        return Ideal(twists, everything, self.order, self.constants)

    def extended(self, top: int) -> Ideal | None:
        """The ideal of all twists up to a level, unless that passes the limit."""
        if top not in self._extended:
            try:
                self._extended[top] = self.ideal(self.basis + self._given, top)
            except LimitError:
                self._extended[top] = None
        return self._extended[top]

    def _reach(self, basis: Sequence[Polynomial]) -> int:
        """The highest level in two twisted relations whose leading monomials share a variable."""
        spans = [(v, levels(f)[-1]) for f in basis for v, _ in self.order.lead(f)]
        tops = [top + max(0, v.level - w.level) for v, _ in spans for w, top in spans if v.symbol == w.symbol]
        return max(tops, default=0)

    def _minimal(self, basis: Sequence[Polynomial]) -> list[Polynomial]:
        """The elements of a basis whose leading monomial is no multiple of a twist of another's."""
        found: list[Polynomial] = []
        for f in sorted(map(lowered, basis), key=lambda f: self.order.key(self.order.lead(f))):
            lead = self.order.lead(f)
            twists = (
                polynomials.shifted_monomial(self.order.lead(g), n)
                for g in found
                for n in range(levels(f)[-1] + 1)
            )
            if not any(polynomials.divides(m, lead) for m in twists):
                found.append(f)
        return found

    def _complete(self) -> None:
        if len(self.basis) == 1 and len(variables(self.leads)) == len(symbols_in(self.leads)):
            (f,) = self.basis  # its twists lead in different variables, so they are a basis
            if not self.constants.q and len(variables(f)) == 1:
                ((x, _),), degree = variables(f), sum(e for _, e in self.leads[0])
                coefficients = (
                    [f.get(_power(x, n), 0) for n in range(degree + 1)] if 1 < degree <= 100 else []
                )
                self.basis = self._minimal(self.basis + self._periodic(x, coefficients))
            return
        leads = self.leads
        if all(map(is_linear, leads)) and len(set(leads)) == len(leads) and levels(leads) == range(1):
            return  # each rule gives a symbol its value
        self.is_closed = False
        for attempt in range(_ROUNDS):
            top = max(self._reach(self.basis), levels(*self._given)[-1])
            try:
                with limits.limited(completion=limits.current().completion // (10 if attempt else 1)):
                    ideal = self.ideal(self.basis + self._given, top)
                    periodic = [] if self.constants.q else list(self._new_periods(ideal))
            except LimitError:
                if attempt:
                    return
                raise
            self.divisors |= ideal.divisors
            before, self.basis = self.leads, self._minimal(ideal.basis + periodic)
            is_stable = set(before) == set(self.leads) or all(
                levels(f) == range(1) for f in self._given + periodic
            )
            if (
                self.constants.q
                or not variables(self.basis[0])
                or (is_stable and self._reach(self.basis) <= top)
            ):
                self.is_closed = True
                return

    def _periodic(self, x: Term, coefficients: Sequence[object]) -> list[Polynomial]:
        """The relation x^(k) = x, for a root x of a polynomial over the rationals."""
        rationals = [c for c in coefficients if isinstance(c, (int, Fraction))]
        period = _period(rationals) if rationals else None
        if period is None:
            return []
        self.periods[x] = period
        self.divisors |= {c.denominator for c in rationals}
        return [{_power(x, level=period): 1, _power(x): -1}]

    def _new_periods(self, ideal: Ideal) -> Iterator[Polynomial]:
        import flint

        leads = list(map(self.order.lead, ideal.basis))
        powers = {v.symbol for m in leads if len(m) == 1 and not is_linear(m) for v, _ in m}
        for x in sorted(powers - self.periods.keys()):
            remainders = [ideal.remainder({_power(x, n): 1}) for n in range(_LARGEST_DEGREE + 1)]
            monomials = list(dict.fromkeys(m for f in remainders for m in f))
            numbers = [Fraction(str(f.get(m, 0))) for m in monomials for f in remainders]
            entries = [flint.fmpq(c.numerator, c.denominator) for c in numbers]
            echelon, rank = flint.fmpq_mat(len(monomials), len(remainders), entries).rref()
            if rank < len(remainders):  # the first powers are independent, and the next depends on them
                yield from self._periodic(x, [*[-Fraction(str(echelon[i, rank])) for i in range(rank)], 1])

    def origins(self, f: Polynomial) -> list[str]:
        """Rules that together give a derived relation, without any that is seen not to be needed."""
        names = list(dict.fromkeys(x.rule for x in self.stated))
        for name in list(names) if 1 < len(names) <= _MOST_TO_TELL_APART else ():
            others = self._generators([x for x in self.stated if x.rule in names and x.rule != name])
            with suppress(LimitError), limits.limited(completion=limits.current().completion // 100):
                if others and not self.ideal(others, levels(f, *others)[-1]).remainder(f):
                    names.remove(name)
        return names

    @cached_property
    def nilpotents(self) -> set[Term]:
        """The symbols of which a rule says that a power is 0."""
        return {
            v.symbol
            for x in self.stated
            if len(x.polynomial) == 1
            for m in x.polynomial
            if len(m) == 1
            for v, e in m
            if e > 1
        }
