"""A term as a twisted polynomial or a matrix, and the arithmetic that mixes the two."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Generic

from rewrite import limits
from rewrite.engine.terms import (
    ONE,
    SIGMA,
    TAU,
    Add,
    Grid,
    Num,
    Pow,
    Term,
    Twist,
    Word,
    index,
    level,
    matrices,
)
from rewrite.errors import Error, InputError
from rewrite.rings.fields import growth
from rewrite.rings.fields.field import E
from rewrite.rings.fields.polynomial_terms import NO_INVERSE, stuck
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial, OreRing

OreValue = OrePolynomial[E] | OreMatrix[E]


def as_matrix(value: OreValue[E]) -> OreMatrix[E]:
    """A polynomial counts as a 1x1 matrix."""
    return value if isinstance(value, OreMatrix) else OreMatrix(value.ring, [[value]])


def as_polynomial(value: OreValue[E]) -> OrePolynomial[E]:
    if isinstance(value, OrePolynomial):
        return value
    if value.shape != (1, 1):
        raise InputError("a twisted polynomial was expected, not a {}x{} matrix".format(*value.shape))
    return value[0, 0]


def entrywise(value: OreValue[E], function: Callable[[OrePolynomial[E]], OrePolynomial[E]]) -> OreValue[E]:
    return value.map(function) if isinstance(value, OreMatrix) else function(value)


def plus(a: OreValue[E], b: OreValue[E]) -> OreValue[E]:
    if isinstance(a, OrePolynomial) and isinstance(b, OrePolynomial):
        return a + b
    a, b = as_matrix(a), as_matrix(b)
    matrices.require_sum(a.shape, b.shape)
    return a + b


def times(a: OreValue[E], b: OreValue[E]) -> OreValue[E]:
    if isinstance(a, OrePolynomial):
        return entrywise(b, lambda g: a * g)
    if isinstance(b, OrePolynomial):
        return a.map(lambda f: f * b)
    matrices.require_product(a.shape, b.shape)
    return a * b


def power(base: OreValue[E], k: int) -> OreValue[E]:
    ring, field = base.ring, base.ring.field
    result: OreValue[E] = ring.one
    if isinstance(base, OreMatrix):
        matrices.require_power(base.shape, k)
        result = OreMatrix.identity(ring, base.height)
    elif base.is_scalar:
        return evaluated([Pow(base.to_term(), Num(k))], ring)[0]
    elif len(base.terms) == 1 and (base.leading is field.one or field.to_term(base.leading) == ONE):
        return ring.power(base.degree * k)
    elif k < 0:
        raise InputError(NO_INVERSE)
    if k > 1:
        p, q = field.constants.p, field.constants.q
        growth.require_power(base.to_term(), k, p, q, free=field.has_free_symbols)
    for bit in bin(k)[2:]:
        result = times(result, result)
        if bit == "1":
            result = times(result, base)
    return result


def evaluated(terms: Sequence[Term], ring: OreRing[E]) -> list[OreValue[E]]:
    """The values of some terms over K{tau}. Those that are read together are quickest to combine."""
    evaluator = Evaluator(terms, ring)
    return [evaluator.value(evaluator.reader.prepared(term)) for term in terms]


class Evaluator(Generic[E]):
    def __init__(self, terms: Sequence[Term], ring: OreRing[E]) -> None:
        self.ring, self.reader = ring, ring.field.reader(terms)
        self._known: dict[Term, OreValue[E]] = {TAU: ring.power(1), SIGMA: ring.power(-1)}

    def value(self, term: Term) -> OreValue[E]:
        table = self.reader.table(term)
        if table is not None:
            return OrePolynomial(self.ring, table)
        if term not in self._known:
            try:
                self._known[term] = self._from_operands(term)
            except Error as error:
                error.place = error.place or term.place
                raise
        return self._known[term]

    def _entry(self, term: Term) -> OrePolynomial[E]:
        entry = self.value(term)
        if isinstance(entry, OreMatrix):
            raise InputError(matrices.NESTED)
        return entry

    def _from_operands(self, term: Term) -> OreValue[E]:
        if type(term) is Grid:
            return OreMatrix(self.ring, [map(self._entry, row) for row in term.rows])
        if type(term) is Pow:
            return power(self.value(term.operands[0]), int(index(term)))
        if type(term) is Twist:
            limits.require("twist", level(term), "a twist by {}")
            return self.value(term.operands[0]).twist(level(term))
        if not isinstance(term, (Add, Word)):
            raise stuck(term)
        values = list(map(self.value, term.operands))
        if type(term) is Word:
            return reduce(times, values)
        polynomials = [x for x in values if isinstance(x, OrePolynomial)]
        return self.ring.sum(polynomials) if len(polynomials) == len(values) else reduce(plus, values)
