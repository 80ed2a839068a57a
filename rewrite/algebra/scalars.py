"""Scalar terms as elements of the compiled field, and the cancelling of fractions for the engine."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from rewrite import limits
from rewrite.algebra.constants import Coefficient, Constants, Settings
from rewrite.algebra.packed import Poly
from rewrite.algebra.rational import FunctionField, Rational
from rewrite.engine import growth
from rewrite.engine.arithmetic import monomial_order, scaled, unscaled
from rewrite.engine.terms import (
    ONE,
    PLACEHOLDER,
    ZERO,
    Add,
    Mul,
    Num,
    Pow,
    Sym,
    Term,
    Twist,
    Word,
    as_power,
    index,
    joined,
    summands,
)
from rewrite.errors import Error


class Reader:
    """Evaluates the scalar parts of some terms, all in one layout.

    What is not arithmetic counts as a symbol. So does a twist, unless `twists` is set.
    """

    def __init__(self, field: FunctionField, terms: Iterable[Term], twists: bool = True) -> None:
        self.field, self.constants, self.twists = field, field.constants, twists
        self._values: dict[Term, Rational] = {}
        self._coefficients: dict[Term, Coefficient] = {}
        self._constant: dict[int, bool] = {}
        self._kept = list(terms)  # since `_constant` goes by identity
        self._unknowns: set[Term] = set()
        for term in self._kept:
            self._survey(term)
        self.layout = field.ring.layout(self._unknowns)
        self._positions = {x: i for i, x in enumerate(self.layout.symbols)}

    def _survey(self, term: Term) -> bool:
        """Collect the unknowns of a term, and tell whether it is a constant."""
        kind = type(term)
        if kind is Num or (kind is Sym and term.name in self.constants.values):  # type: ignore[attr-defined]
            return True
        known = self._constant.get(id(term))
        if known is None:
            if kind is Pow or (kind is Twist and self.twists):
                known = self._survey(term.operands[0])
            elif kind in (Add, Mul, Word) or not term.is_scalar:
                known = all([self._survey(x) for x in term.operands]) and term.is_scalar  # noqa: C419
            else:
                self._unknowns.add(term)
                known = False
            self._constant[id(term)] = known
        return known

    def __call__(self, term: Term) -> Rational:
        value = self._values.get(term)
        if value is None:
            try:
                value = self._values[term] = self._value(term)
            except Error as error:
                error.place = error.place or term.place
                raise
        return value

    def _value(self, term: Term) -> Rational:
        field, kind = self.field, type(term)
        if type(term) is Num:
            return field.number(term.value)
        if term in self._positions:
            return field.ring.symbol(self._positions[term], self.layout)
        if type(term) is Sym:
            return field.number(self.constants.values[term.name])
        if self.constants.modulus and self._constant.get(id(term)):
            return field.ring.constant(self._coefficient(term))
        if kind is Add:
            return field.dot([(field.one, self(x)) for x in term.operands])
        if kind is Twist:
            limits.require("twist", index(term), "a twist by {}")
            return field.twist(self(term.operands[0]), index(term))
        if kind is not Pow:
            parts = list(map(self, term.operands))
            monomials = [x for x in parts if type(x) is Poly and len(x.terms) == 1]
            others = [x for x in parts if type(x) is not Poly or len(x.terms) != 1]
            return reduce(field.times, others, field.ring.monomial_product(monomials))
        base, k = self(term.operands[0]), index(term)
        if k > 3 and type(normal := field.to_term(base)) is Add:
            growth.require_power(normal, int(k), self.constants.p, self.constants.q)
        return field.power(base, k)

    def _coefficient(self, term: Term) -> Coefficient:
        """A constant of F_p[z]/(modulus), with no polynomial on the way."""
        value = self._coefficients.get(term)
        if value is not None:
            return value
        constants, kind = self.constants, type(term)
        if isinstance(term, (Num, Sym)):
            value = constants.coefficient(term.value if type(term) is Num else constants.values[term.name])
        elif kind is Twist:
            limits.require("twist", index(term), "a twist by {}")
            value = constants.twisted(self._coefficient(term.operands[0]), index(term))
        elif kind is Pow:
            value = constants.raised(self._coefficient(term.operands[0]), index(term))
        else:
            value, *others = map(self._coefficient, term.operands)
            for x in others:
                value = value + x if kind is Add else value * x
        self._coefficients[term] = value
        return value


class Scalars(Constants):
    """All that the engine needs of K."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.field = FunctionField(self)

    def cancel(self, term: Term) -> Term:
        """A scalar in lowest terms. Where it is additive in c, each c^(n) keeps a fraction of its own."""
        parts = linear_parts(term) if term.mask & PLACEHOLDER else None
        if parts is None:
            return self.field.to_term(Reader(self.field, [term], twists=False)(term))
        read = Reader(self.field, parts.values(), twists=False)
        result = []
        for c, coefficient in parts.items():
            for number, monomial in map(unscaled, summands(self.field.to_term(read(coefficient)))):
                ordered = sorted([*monomial, c], key=lambda x: (type(x) is Add, as_power(x)[0].key))
                result.append(scaled(number, ordered))
        total = joined(Add, sorted(result, key=lambda x: monomial_order(unscaled(x)[1])))
        if type(total) is Add:
            total.tidy = True
        return total


def linear_parts(term: Term) -> dict[Term, Term] | None:
    """The coefficient of each factor with the general element, if the term is linear in those."""
    if term == ZERO:
        return {}
    if not term.mask & PLACEHOLDER or type(term) is Pow:
        return None
    if type(term) is Add:
        collected: dict[Term, list[Term]] = {}
        for parts in map(linear_parts, term.operands):
            if parts is None:
                return None
            for c, coefficient in parts.items():
                collected.setdefault(c, []).append(coefficient)
        return {c: joined(Add, coefficients) for c, coefficients in collected.items()}
    if type(term) is not Mul:
        return {term: ONE}
    general = [x for x in term.operands if x.mask & PLACEHOLDER]
    others = [x for x in term.operands if not x.mask & PLACEHOLDER]
    if len(general) > 1 or (inner := linear_parts(general[0])) is None:
        return None
    if term.tidy and type(general[0]) is not Add:
        return {general[0]: scaled(1, others)}
    return {c: joined(Mul, others if x == ONE else [x, *others]) for c, x in inner.items()}
