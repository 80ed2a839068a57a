"""Filling in the right side of a rule, and deciding its guard."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from rewrite import limits
from rewrite.engine import indices
from rewrite.engine.indices import NotANumber
from rewrite.engine.matrices import as_grid
from rewrite.engine.rule import Bindings, Rule, Run, bound_term
from rewrite.engine.terms import (
    CALL,
    FRACTION,
    POWER,
    VARIABLE,
    ZERO,
    Add,
    Call,
    Grid,
    Mul,
    Num,
    Operand,
    Pow,
    Rational,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    grid,
    is_integer,
    joined,
)
from rewrite.engine.theory import Normalizer
from rewrite.engine.walking import subterms

# Guards that hold when every argument passes.
TESTS: dict[str, Callable[[Term], bool]] = {
    "scalar": lambda x: x.is_scalar,
    "number": lambda x: type(x) is Num,
    "integer": is_integer,
    "symbol": lambda x: type(x) is Sym or (type(x) is Call and x.is_scalar),
    "matrix": lambda x: type(x) is Grid,
    "fraction": lambda x: any(type(y) is Pow and y.mask & FRACTION for y in (x, *x.operands)),
    "operand": lambda x: type(x) is Operand,
}
GUARDS = (*TESTS, "free")
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
# `sum(E for x in xs)` is the call EACH["sum"](E, x, xs).
EACH = {"sum": "sum for", "product": "product for", "matrix": "matrix for"}


def instantiate(template: Term, bindings: Bindings, rewriter: Normalizer) -> Term:
    """The template with its variables replaced and its indices worked out."""
    if type(template) is Var:
        value = bindings[template.stem]
        return value if isinstance(value, Term) else bound_term(value)
    if not template.mask & (VARIABLE | CALL):
        return template
    if type(template) is Call:
        return _call(template, bindings, rewriter)
    kind = type(template)
    if kind is Pow or kind is Twist:
        return _indexed(kind, template.operands, bindings, rewriter)
    return kind(*[instantiate(x, bindings, rewriter) for x in template.operands])


def _index(template: Term, bindings: Bindings, rewriter: Normalizer) -> Rational:
    parameters = rewriter.theory.parameters
    return indices.number(template, bindings, parameters if all(parameters.values()) else None)


def _indexed(
    kind: type[Pow | Twist], parts: Sequence[Term], bindings: Bindings, rewriter: Normalizer
) -> Term:
    n = _index(parts[1], bindings, rewriter)
    if not isinstance(n, int) and (kind is Twist or not rewriter.theory.has_power(n)):
        raise NotANumber
    base = instantiate(parts[0], bindings, rewriter)
    if not isinstance(n, int) and not base.is_scalar:
        raise NotANumber
    return base if kind is Pow and n == 1 else kind(base, Num(n))


def _call(template: Call, bindings: Bindings, rewriter: Normalizer) -> Term:
    name, arguments = template.function, template.arguments
    if name in EACH.values():
        return _each(name, arguments, bindings, rewriter)
    if name in indices.FUNCTIONS:
        return Num(_index(template, bindings, rewriter))
    if name == "power":
        return _indexed(Pow, arguments, bindings, rewriter)
    filled: list[Term] = []
    for argument in arguments:
        run = bindings.get(argument.stem) if type(argument) is Var else None
        if isinstance(run, Run) and run.kind is Call:
            filled.extend(run.terms)
        else:
            filled.append(indices.integer(argument, bindings) or instantiate(argument, bindings, rewriter))
    if name == "computed":
        return rewriter.compute(filled[0])
    return rewriter.theory.primitive(name, filled, rewriter) or Call(template.operands[0], *filled)


def _each(name: str, arguments: Sequence[Term], bindings: Bindings, rewriter: Normalizer) -> Term:
    body, variable, source = arguments
    assert type(variable) is Var
    inner, stem = dict(bindings), variable.stem

    def at(value: Term) -> Term:
        inner[stem] = value
        return instantiate(body, inner, rewriter)

    if name == EACH["matrix"]:
        return grid(map(at, row) for row in as_grid(instantiate(source, bindings, rewriter)).rows)
    kind, items = Add if name == EACH["sum"] else Word, _items(source, bindings, rewriter)
    if type(body) is Word and all(type(x) is Var for x in body.operands):  # as in c*x, the commonest body
        fixed = [
            None if x.stem == stem else instantiate(x, bindings, rewriter)
            for x in body.operands
            if type(x) is Var
        ]
        return joined(kind, [Word(*[item if x is None else x for x in fixed]) for item in items])
    return joined(kind, map(at, items))


def _items(source: Term, bindings: Bindings, rewriter: Normalizer) -> Sequence[Term]:
    if type(source) is Call and source.function == "range":
        count = _index(source.arguments[0], bindings, rewriter)
        if type(count) is not int:
            raise NotANumber
        limits.require("terms", count, "a range has {} numbers")
        return [Num(i) for i in range(count)]
    run = bindings.get(source.stem) if type(source) is Var else None
    if isinstance(run, Run):
        return run.terms
    whole = instantiate(source, bindings, rewriter)
    return whole.operands if isinstance(whole, (Add, Mul, Word)) else (whole,)


def _argument(template: Term, bindings: Bindings, rewriter: Normalizer) -> Term:
    """What a guard tests: the operand that a variable stands for, or else a normal form."""
    if type(template) is Var:
        return instantiate(template, bindings, rewriter)
    term = indices.integer(template, {}) or instantiate(template, bindings, rewriter)
    if any(type(x) is Pow and type(x.operands[1]) is not Num for x in subterms(term, POWER)):
        raise NotANumber  # arithmetic on indices that has no value
    return rewriter.normalize(term)


def holds(guard: Term, rule: Rule, bindings: Bindings, rewriter: Normalizer) -> bool:
    assert type(guard) is Call
    name, arguments = guard.function, guard.arguments
    if name in ("and", "or"):
        return (all if name == "and" else any)(holds(x, rule, bindings, rewriter) for x in arguments)
    if name == "not":
        return not holds(arguments[0], rule, bindings, rewriter)
    if name in RELATIONS:
        try:  # a parameter that was not given counts as 0, so that a guard can ask
            sides = [indices.number(x, bindings, rewriter.theory.parameters) for x in arguments]
            return RELATIONS[name](*sides)
        except NotANumber:
            if name not in ("==", "!="):
                return False
    values = [_argument(x, bindings, rewriter) for x in arguments]
    if name in RELATIONS:
        difference = rewriter.normalize(Add(values[0], Word(Num(-1), values[1])))
        return RELATIONS[name](difference, ZERO)
    if name == "free":
        return not set(values[1:]) & set(subterms(values[0]))
    if name in TESTS:
        return all(map(TESTS[name], values))
    return dict(rule.predicates)[name](values, rewriter)
