"""Groebner bases, by SymPy. It is slow to import, so this file is imported only when one is needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from sympy import GF, Symbol
from sympy.polys import orderings
from sympy.polys.domains.rationalfield import RationalField
from sympy.polys.groebnertools import groebner
from sympy.polys.rings import PolyRing

from rewrite import limits
from rewrite.engine.terms import Number, Residue, exact
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.relations.polynomials import MonomialOrder, Polynomial, Variable

Element = Any  # of SymPy's ring


class _Rationals(RationalField):
    """The rationals in the place of every F_p. So they note each number that is divided by."""

    def __init__(self) -> None:
        super().__init__()
        self.divisors: set[int] = set()

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def quo(self, a: Element, b: Element) -> Element:
        self.divisors.add(abs(int(b.numerator)))
        return a / b


class _Counting(orderings.MonomialOrder):
    """SymPy has no limit of its own, but it compares monomials all the time."""

    is_global = True

    def __init__(self, by_degree: bool, first: int) -> None:
        """The `first` variables outweigh any monomial in the others. The last is the generator of K."""
        self.by_degree, self.first, self.count, self.most = by_degree, first, 0, 0

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __call__(self, m: tuple[int, ...]) -> object:
        self.count += 1
        if self.count > self.most:
            raise limits.reached("completion", "the relations have no Groebner basis yet")
        return (m[: self.first], sum(m[:-1]), m) if self.by_degree else m


class Ideal:
    """The ideal of some polynomials. With `eliminated`, that variable is heavier than all else."""

    def __init__(
        self,
        generators: Sequence[Polynomial],
        variables: Iterable[Variable],
        order: MonomialOrder,
        constants: Constants,
        eliminated: Variable | None = None,
    ) -> None:
        self.constants = constants
        self.variables = sorted(set(variables), key=lambda v: (v == eliminated, order.rank(v)), reverse=True)
        self._domain = GF(constants.p, symmetric=False) if constants.p else _Rationals()
        self._order = _Counting(order.by_degree, bool(eliminated))
        names = [Symbol(f"x{n}") for n in range(len(self.variables) + 1)]
        self._ring = PolyRing(names, self._domain, self._order)
        self._renew()
        elements = list(map(self._element, generators))
        if constants.modulus:
            elements.append(self._element({frozenset(): constants.modulus}))
        self._basis = groebner([x for x in elements if x], self._ring)

    def _renew(self) -> None:
        self._order.most = self._order.count + limits.current().completion

    @property
    def divisors(self) -> set[int]:
        """The numbers that were divided by. In a characteristic that divides one, the basis may differ."""
        return set() if self.constants.p else self._domain.divisors - {1}

    def _element(self, f: Polynomial) -> Element:
        terms: dict[tuple[int, ...], Element] = {}
        for m, c in f.items():
            exponents = dict(m)
            start = tuple(exponents.get(v, 0) for v in self.variables)
            if isinstance(c, Residue):
                terms |= {(*start, n): self._domain(x) for n, x in enumerate(c.coefficients)}
            else:
                terms[(*start, 0)] = (
                    self._domain(c) if self.constants.p else self._domain(c.numerator, c.denominator)
                )
        return self._ring.from_dict(terms)

    def _polynomial(self, element: Element) -> Polynomial:
        found: Polynomial = {}
        constants = self.constants
        for (*exponents, n), c in element.items():
            m = frozenset((v, e) for v, e in zip(self.variables, exponents, strict=True) if e)
            number: Number = int(c) if constants.p else exact(Fraction(int(c.numerator), int(c.denominator)))
            if n and constants.modulus:
                number = constants.times(
                    number, constants.power(constants.values[constants.modulus.generator], n)
                )
            found[m] = constants.plus(found.get(m, 0), number)
        return {m: c for m, c in found.items() if c != 0}

    @property
    def basis(self) -> list[Polynomial]:
        """Reduced and monic, the lightest first."""
        return [f for f in map(self._polynomial, reversed(self._basis)) if f]

    def remainder(self, f: Polynomial) -> Polynomial:
        self._renew()
        return self._polynomial(self._element(f).rem(self._basis) if self._basis else self._element(f))
