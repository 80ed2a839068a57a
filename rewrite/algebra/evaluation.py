"""A term as a twisted polynomial or a matrix."""

from __future__ import annotations

from functools import reduce

from rewrite.algebra import series
from rewrite.algebra.context import Context
from rewrite.algebra.field import Field, Series
from rewrite.algebra.rewriting import RewritingField, series_term
from rewrite.algebra.scalars import Reader
from rewrite.algebra.series import Rows
from rewrite.engine import growth, matrices
from rewrite.engine.arithmetic import NO_INVERSE
from rewrite.engine.terms import CALL, ONE, SIGMA, TAU, Add, Grid, Num, Pow, Term, Twist, grid, index
from rewrite.errors import Error, InputError
from rewrite.limits import require

Evaluated = Series | Rows


def shape(value: Evaluated) -> tuple[int, int]:
    return (len(value), len(value[0]) if value else 0) if isinstance(value, list) else (1, 1)


def as_rows(value: Evaluated) -> Rows:
    return value if isinstance(value, list) else [[value]]


def as_term(value: Evaluated, field: Field) -> Term:
    if isinstance(value, dict):
        return series_term(value, field)
    return grid([series_term(f, field) for f in row] for row in value if row)


def plus(a: Evaluated, b: Evaluated, field: Field) -> Evaluated:
    if isinstance(a, dict) and isinstance(b, dict):
        return series.plus(a, b, field)
    matrices.require_sum(shape(a), shape(b))
    return series.matrix_sum(as_rows(a), as_rows(b), field)


def times(a: Evaluated, b: Evaluated, field: Field) -> Evaluated:
    if isinstance(a, dict):
        if isinstance(b, dict):
            return series.times(a, b, field)
        return series.mapped(b, lambda g: series.times(a, g, field))
    if isinstance(b, dict):
        return series.mapped(a, lambda f: series.times(f, b, field))
    matrices.require_product(shape(a), shape(b))
    return series.matrix_product(a, b, field)


def power(base: Evaluated, k: int, context: Context) -> Evaluated:
    field = context.field
    if isinstance(base, list):
        matrices.require_power(shape(base), k)
    elif len(base) == 1 and min(base) and field.to_term(base[min(base)]) == ONE:
        return {min(base) * k: field.one}
    elif not any(base):  # a scalar, in disguise
        return evaluated([Pow(series_term(base, field), Num(k))], context)[0]
    elif k < 0:
        raise InputError(NO_INVERSE)
    if k > 1:
        growth.require_power(
            as_term(base, field), k, context.scalars.p, context.q, free=context.rules._is_standard
        )
    result: Evaluated = series.identity(len(base), field) if isinstance(base, list) else {0: field.one}
    for bit in bin(k)[2:]:
        result = times(result, result, field)
        result = times(result, base, field) if bit == "1" else result
    return result


def evaluated(terms: list[Term], context: Context) -> list[Evaluated]:
    """The values of some terms. Those that are read together are quickest to combine."""
    field = context.field
    if isinstance(field, RewritingField):
        normal = map(field.normalize, terms)
        return [
            [list(map(field.series, row)) for row in x.rows] if type(x) is Grid else field.series(x)
            for x in normal
        ]
    terms = [context.rewriter().normalize(x) if x.mask & CALL else x for x in terms]
    return list(map(_Compiled(terms, context), terms))


def rows_of(term: Term, context: Context) -> Rows:
    return as_rows(evaluated([term], context)[0])


class _Compiled:
    def __init__(self, terms: list[Term], context: Context) -> None:
        self.context, self.field = context, context.field
        self.scalar = Reader(context.scalars.field, terms)
        self.known: dict[Term, Evaluated] = {TAU: {1: self.field.one}, SIGMA: {-1: self.field.one}}

    def __call__(self, term: Term) -> Evaluated:
        if term.is_scalar:
            return series.constant(self.scalar(term), self.field)
        if term not in self.known:
            try:
                self.known[term] = self._value(term)
            except Error as error:
                error.place = error.place or term.place
                raise
        return self.known[term]

    def _value(self, term: Term) -> Evaluated:
        field = self.field
        if type(term) is Grid:
            rows = [list(map(self, row)) for row in term.rows]
            if any(isinstance(x, list) for row in rows for x in row):
                raise InputError(matrices.NESTED)
            return rows  # type: ignore[return-value]
        if type(term) is Pow:
            return power(self(term.operands[0]), index(term), self.context)
        if type(term) is Twist:
            require("twist", index(term), "a twist by {}")
            value = self(term.operands[0])
            twisted = series.mapped(as_rows(value), lambda f: series.twist(f, index(term), field))
            return twisted if isinstance(value, list) else twisted[0][0]
        values = list(map(self, term.operands))
        if type(term) is not Add:
            return reduce(lambda a, b: times(a, b, field), values)
        if all(isinstance(x, dict) for x in values):
            return field.combination([(field.one, f) for f in values])  # type: ignore[misc]
        return reduce(lambda a, b: plus(a, b, field), values)
