"""The one zero test under relations: `vanishes` proves an element 0, and `certify` that it is not."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import cycle
from math import ceil, lcm

from rewrite.engine.terms import (
    CALL,
    INVERSE,
    ZERO,
    Add,
    Num,
    Sym,
    Term,
    Word,
    as_power,
    factors,
    summands,
    twisted,
)
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, LimitError, Undecided, brief, note
from rewrite.rings.fields.model import Model
from rewrite.rings.fields.relations import points
from rewrite.rings.fields.relations.completion import Completion
from rewrite.rings.fields.relations.polynomials import (
    Monomial,
    MonomialOrder,
    Polynomial,
    Variable,
    any_order,
    levels,
    lowered,
    numerator,
    shifted,
    symbols_in,
    term_of,
    variables,
)
from rewrite.rings.fields.relations.system import RelationSystem
from rewrite.syntax.exponents import twist_levels
from rewrite.syntax.write.printer import Text

# The characteristics if q is unspecified. They are small, since a twist becomes a power of that degree.
_PRIMES = (7, 5, 11, 13, 17, 19, 3, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73)
_ATTEMPTS = 80  # to find points
_MEMO = 100_000


class RelationZeroTest:
    def __init__(self, system: RelationSystem) -> None:
        self.system, self.rational, self.constants = system, system.rational, system.constants
        self._local = threading.local()  # rewriters cannot be shared, and nor can the search for points
        self._depth = sum(levels(f)[-1] for part in system.parts for f, _ in part.lowering)
        self._nilpotents = {x for c in system.completions for x in c.nilpotents}
        self._witnessed: set[Term] = set()
        self._inverses: dict[Term, Term | None] = {}

    def _decided(self, term: Term) -> Term:
        if not hasattr(self._local, "rewriter"):
            self._local.rewriter = self.system.rewriting(self.system.deciding)
        return self._local.rewriter.normalize(term)

    def _concerned(self, term: Term) -> list[Completion]:
        present = symbols(term)
        return [c for c in self.system.completions if c.symbols & present]

    def _cleared(self, scalar: Term) -> Polynomial:
        """A polynomial that vanishes just where the scalar does, or is not defined."""
        below = [
            x
            for x in self.rational.conditions([self.rational.element(scalar)])
            if symbols(x) & self.system.bound
        ]
        top = term_of(numerator(scalar, self.rational))
        if below:
            powers = {as_power(x) for summand in summands(scalar) for x in factors(summand)}
            top = Word(top, *sorted({x for x, k in powers if k < 0 and symbols(x) & self.system.bound}))
        f = numerator(top, self.rational)
        return shifted(f, self._depth - min(0, levels(f).start))

    def vanishes(self, scalar: Term) -> bool:
        """Whether the completed rules show that a normal term is 0."""
        concerned = self._concerned(scalar)
        if not concerned:
            return scalar == ZERO
        remainder = self._decided(term_of(self._cleared(scalar)))
        if remainder == ZERO or all(c.is_closed for c in concerned) or self._has_witness(remainder):
            return remainder == ZERO
        # The basis is not closed under twisting, so it is completed as far as this element reaches.
        f = numerator(remainder, self.rational)
        for c in concerned:
            ideal = c.extended(levels(f, *c.basis)[-1])
            if ideal is not None and all(not ideal.remainder(g) for g in _slices(f, c.symbols)):
                return True
        return False

    def _points(self, concerned: list[Completion], span: int) -> Iterator[Model]:
        """Points that obey some relations. They are found once, and only as many as are asked for."""
        known = vars(self._local).setdefault("points", {})
        period = lcm(self.constants.period, *[k for c in concerned for k in c.periods.values()])
        least = 12 * ceil((span + 1) / 12)
        found: list[Model | None] = known.setdefault((*map(id, concerned), least), [])
        relations = [f for c in concerned for f in c.polynomials]
        primes = [p for p in _PRIMES if Num(p) not in self.system.primes]
        for attempt, p in zip(range(_ATTEMPTS), cycle(primes)):
            if attempt == len(found):
                # Most roots lie in a field of degree 12. The later fields have room for others.
                order = lcm(period, least if attempt < _ATTEMPTS // 2 else least + attempt % 9 - 2)
                model = Model(self.constants, self.constants.p or p, order, attempt)
                found.append(model if points.solve(relations, model) else None)
            if (point := found[attempt]) is not None:
                yield point

    def _values(self, polynomial: Term) -> Iterator[bool]:
        """For each point, whether the polynomial is nonzero there."""
        twists = twist_levels(polynomial, self.constants.q)
        for point in self._points(self._concerned(polynomial), max(twists) - min(twists)):
            with suppress(ZeroDivisionError):
                yield not point(polynomial).is_zero()

    def _has_witness(self, polynomial: Term) -> bool:
        if polynomial not in self._witnessed:
            if not any(self._values(polynomial)):
                return False
            if len(self._witnessed) > _MEMO:
                self._witnessed = set()
            self._witnessed.add(polynomial)
        return True

    def _is_nilpotent(self, polynomial: Term) -> bool:
        power = polynomial
        for _ in range(5):
            if len(summands(power)) > 30:
                break
            power = self._decided(Word(power, power))
        return power == ZERO

    def certify(self, scalars: Iterable[Term]) -> None:
        """A decision rests on one of these being nonzero. The rules do not show that any of them is 0."""
        doubts = []
        for scalar in scalars:
            if not self._concerned(scalar) or (self.system.is_faithful and not scalar.mask & INVERSE):
                return
            remainder = self._decided(term_of(self._cleared(scalar)))
            slices = sorted(_slices(numerator(remainder, self.rational), self.system.symbols), key=len)
            for part in map(self._decided, map(term_of, slices)):
                if not symbols(part) or self._has_witness(part) or self._is_proved_nonzero(part):
                    return
                doubts.append((scalar, part))
        show = Text(self.constants.q)
        if doubts:
            scalar, part = doubts[0]
            if next(self._values(part), None) is not None:
                raise Undecided(
                    f"{brief(show(scalar))} is 0 at every point that was tried,"
                    " but the rules do not show why;"
                    f" if it is, add the rule {brief(self._as_rule(part), 200)}"
                )
            note(f"{brief(show(part))} is taken to be nonzero: no point was found that obeys the rules")

    def _as_rule(self, polynomial: Term) -> str:
        f, show, concerned = (
            numerator(polynomial, self.rational),
            Text(self.constants.q),
            self._concerned(polynomial),
        )
        lead = (concerned[0].order if len(concerned) == 1 else any_order([f])).lead(f)
        scale = Num(self.constants.times(self.constants.power(f.pop(lead), -1), -1))
        left, right = self._decided(term_of({lead: 1})), self._decided(Word(scale, term_of(f)))
        return f"{show(left)} -> {show(right)}"

    def _is_proved_nonzero(self, polynomial: Term) -> bool:
        concerned = self._concerned(polynomial)
        if not all(c.is_closed for c in concerned):
            return False
        if any(c.nilpotents for c in concerned):  # no point sees dual numbers
            return True
        if self.constants.q is None:
            return False
        # By Hilbert's Nullstellensatz, what can be inverted is nonzero at some point.
        return any(
            variables(f) for f in self._with_inverse(numerator(polynomial, self.rational), concerned)[0]
        )

    def _with_inverse(self, f: Polynomial, concerned: list[Completion]) -> tuple[list[Polynomial], Monomial]:
        """The basis once f has an inverse, and the new variable that stands for it."""
        from rewrite.rings.fields.relations.groebner import Ideal

        inverse = Variable(Sym("1/"), 0)
        top = 0 if self.constants.q else levels(f)[-1]
        twists = [shifted(g, n) for c in concerned for g in c.basis for n in range(top - levels(g)[-1] + 1)]
        order = MonomialOrder((inverse.symbol, *sorted(symbols_in(f, *twists))))
        product: Polynomial = {m | {(inverse, 1)}: c for m, c in f.items()} | {
            frozenset(): self.constants.number(-1)
        }
        ideal = Ideal([*twists, product], variables(product, *twists), order, self.constants, inverse)
        return ideal.basis, frozenset({(inverse, 1)})

    def require_invertible(self, scalar: Term) -> None:
        if self.vanishes(scalar):
            raise self.constants.division_by_zero()
        self.certify([scalar])
        may_be = symbols(scalar) & self.system.bound and self._nilpotents
        if may_be and self._is_nilpotent(self._decided(term_of(self._cleared(scalar)))):
            shown = brief(Text(self.constants.q)(scalar))
            raise InputError(f"division by zero: under the rules a power of {shown} is 0")

    def inverse(self, polynomial: Term) -> Term | None:
        """The polynomial that is its inverse under the relations, if there is one."""
        if polynomial not in self._inverses:
            self._inverses[polynomial] = self._inverse(polynomial)
        return self._inverses[polynomial]

    def _inverse(self, polynomial: Term) -> Term | None:
        present, concerned = symbols(polynomial), self._concerned(polynomial)
        if (
            not present <= self.system.symbols
            or not present & self.system.bound
            or polynomial.mask & (CALL | INVERSE)
        ):
            return None
        if not all(c.is_oriented for c in concerned):
            return None
        lowest = min(twist_levels(polynomial, self.constants.q))
        if lowest and self.constants.q:
            return None
        f = numerator(polynomial, self.rational)
        try:
            basis, inverse = self._with_inverse(lowered(f), concerned)
        except LimitError:
            return None
        for g in basis:
            if inverse in g and not any(variables([inverse]) <= variables([m]) for m in g if m != inverse):
                # The basis is that of the ring where f is inverted, so the inverse is checked in this one.
                value = twisted(term_of({m: c for m, c in g.items() if m != inverse}), levels(f).start)
                if self._decided(Add(Word(value, polynomial), Num(1))) == ZERO:
                    return Word(Num(-1), value)
        return None


def _slices(f: Polynomial, kept: set[Term]) -> list[Polynomial]:
    """The coefficients of f, as a polynomial in all the other symbols."""
    found: dict[Monomial, Polynomial] = {}
    for m, c in f.items():
        inner = frozenset((v, e) for v, e in m if v.symbol in kept)
        found.setdefault(m - inner, {})[inner] = c
    return list(found.values())
