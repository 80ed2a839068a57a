"""Points of finite fields at which relations hold."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from rewrite.engine.terms import Term
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.fields.model import Model
from rewrite.rings.fields.relations.polynomials import Polynomial, symbols_in

_LARGEST_DEGREE = 400  # of a polynomial whose roots are looked for


def _in_one_symbol(f: Polynomial, x: Term, model: Model) -> dict[int, Coefficient]:
    """The other symbols have their values, and the twists of x are powers."""
    q, found = model.p**model.e, dict[int, Coefficient]()
    for m, c in f.items():
        value, degree = model.number(c), 0
        for (symbol, level), e in m:
            if symbol == x:
                degree += e * q**level
            else:
                value *= model.power(model.twist(model.values[symbol], level), e)
        found[degree] = value + found.get(degree, 0)
    return {n: c for n, c in found.items() if not c.is_zero()}


def _candidates(f: dict[int, Coefficient], model: Model) -> list[Coefficient]:
    """Some roots, in random order."""
    low, q = min(f), model.p**model.e
    period = next((k for k in range(1, model.order + 1) if f.keys() == {1, q**k}), None)
    if period is not None and (f[1] + f[q**period]).is_zero():
        return [model.element(gcd(period, model.order)) for _ in range(20)]
    if max(f) - low > _LARGEST_DEGREE:
        return [model.number(n) for n in (1, -1, 0)]
    roots = model.roots(f.get(n, 0) for n in range(low, max(f) + 1))
    if low > 0:
        roots.append(model.number(0))
    model.chance.shuffle(roots)
    return roots


def solve(relations: Sequence[Polynomial], model: Model) -> bool:
    """Try to give the symbols values that satisfy the relations, one after another in a random order."""
    numbers = [c for f in relations for c in f.values()]
    if any(type(c) is Fraction and c.denominator % model.p == 0 for c in numbers):
        return False
    waiting = sorted(symbols_in(*relations))
    model.chance.shuffle(waiting)
    while waiting:
        settled = {x: [f for f in relations if symbols_in(f) - model.values.keys() == {x}] for x in waiting}
        x = next((x for x in waiting if settled[x]), waiting[0])
        waiting.remove(x)
        equations = [g for f in settled[x] if (g := _in_one_symbol(f, x, model))]
        candidates = _candidates(min(equations, key=max), model) if equations else [model.element()]
        for value in candidates:
            if all(
                sum((c * model.power(value, n) for n, c in g.items()), model.field.zero).is_zero()
                for g in equations
            ):
                model.values[x] = value
                break
        else:
            return False
    return True
