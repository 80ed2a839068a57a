"""Fractions among terms, brought to lowest terms."""

from __future__ import annotations

from rewrite.engine.terms import ONE, PLACEHOLDER, ZERO, Add, Mul, Pow, Term, as_power, joined, summands
from rewrite.engine.terms.monomials import marked_tidy, monomial_order, scaled, unscaled
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.reader import PackedReader


def cancelled(term: Term, field: FunctionField) -> Term:
    """A scalar in lowest terms. Where it is additive in c, each c^(n) keeps a fraction of its own."""
    parts = linear_parts(term) if term.mask & PLACEHOLDER else None
    if parts is None:
        return field.to_term(PackedReader(field, [term], twists=False).element(term))
    reader = PackedReader(field, parts.values(), twists=False)
    result = []
    for c, coefficient in parts.items():
        lowest = field.to_term(reader.element(coefficient))
        for number, monomial in map(unscaled, summands(lowest)):
            ordered = sorted([*monomial, c], key=lambda x: (type(x) is Add, as_power(x)[0].key))
            result.append(scaled(number, ordered))
    total = joined(Add, sorted(result, key=lambda x: monomial_order(unscaled(x)[1])))
    return marked_tidy(total) if type(total) is Add else total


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
