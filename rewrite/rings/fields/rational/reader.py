"""Scalar terms as packed rational functions."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import add, mul

from rewrite import limits
from rewrite.engine.terms import THETA, Add, Mul, Num, Pow, Sym, Term, Twist, Word, index, level
from rewrite.errors import Error
from rewrite.rings.fields import growth
from rewrite.rings.fields.field import Reader
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.fields.rational.fractions import Fractions, RationalFunction
from rewrite.rings.fields.rational.packed import Poly


class PackedReader(Reader[RationalFunction]):
    """Evaluates the scalar parts of some terms, all in one layout.

    What is not arithmetic counts as a symbol. So does a twist, unless `twists` is set.
    """

    field: Fractions

    def __init__(self, field: Fractions, terms: Iterable[Term], twists: bool = True) -> None:
        self.field, self.constants, self.twists = field, field.constants, twists
        self._values: dict[Term, RationalFunction] = {}
        self._coefficients: dict[Term, Coefficient] = {}
        self._constant: dict[int, bool] = {}
        self._kept = list(terms)  # since `_constant` goes by identity
        self._unknowns: set[Term] = set()
        for term in self._kept:
            self._survey(term)
        self.layout = field.ring.layout(self._unknowns)
        self._positions = {x: i for i, x in enumerate(self.layout.symbols)}

    def _stands_for_theta(self, term: Term) -> bool:
        """Whether a term is the name theta, in a field where theta is written otherwise."""
        return self.constants.theta is not THETA and term == THETA

    def _survey(self, term: Term) -> bool:
        """Collect the unknowns of a term, and tell whether it is a constant."""
        kind, known = type(term), self._constant
        if kind is Num or (type(term) is Sym and term.name in self.constants.values):
            is_constant = True
        elif kind is Sym and self._stands_for_theta(term):
            return self._survey(self.constants.theta)
        elif kind is Pow or (kind is Twist and self.twists):
            base = term.operands[0]
            is_constant = known[id(base)] if id(base) in known else self._survey(base)
        elif kind in (Add, Mul, Word) or not term.is_scalar:
            are_constant = [known[id(x)] if id(x) in known else self._survey(x) for x in term.operands]
            is_constant = all(are_constant) and term.is_scalar
        else:
            self._unknowns.add(term)
            is_constant = False
        known[id(term)] = is_constant
        return is_constant

    def element(self, term: Term) -> RationalFunction:
        value = self._values.get(term)
        if value is None:
            try:
                value = self._values[term] = self._value(term)
            except Error as error:
                error.place = error.place or term.place
                raise
        return value

    def _value(self, term: Term) -> RationalFunction:
        field, kind = self.field, type(term)
        if type(term) is Num:
            return field.number(term.value)
        if term in self._positions:
            return field.ring.symbol(self._positions[term], self.layout)
        if self._stands_for_theta(term):
            return self.element(self.constants.theta)
        if type(term) is Sym:
            return field.number(self.constants.values[term.name])
        if self.constants.modulus and self._constant.get(id(term)):
            return field.ring.constant(self._coefficient(term))
        if kind is Add:
            return field.dot([(field.one, self.element(x)) for x in term.operands])
        if kind is Twist:
            limits.require("twist", level(term), "a twist by {}")
            return field.twist(self.element(term.operands[0]), level(term))
        if kind is not Pow:
            parts = list(map(self.element, term.operands))
            monomials = [x for x in parts if type(x) is Poly and len(x.terms) == 1]
            others = [x for x in parts if type(x) is not Poly or len(x.terms) != 1]
            return reduce(field.times, [field.ring.monomial_product(monomials), *others])
        base, k = self.element(term.operands[0]), index(term)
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
            limits.require("twist", level(term), "a twist by {}")
            value = constants.twisted(self._coefficient(term.operands[0]), level(term))
        elif kind is Pow:
            value = constants.raised(self._coefficient(term.operands[0]), index(term))
        else:
            value = reduce(add if kind is Add else mul, map(self._coefficient, term.operands))
        self._coefficients[term] = value
        return value
