"""Filling in the right side of a rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache

from rewrite import limits
from rewrite.engine.language import Helper, HelperHead, Passing, helper_of
from rewrite.engine.rule import Bindings, Run, bound_term
from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    GENERAL,
    INDEX_HELPER,
    VARIABLE,
    Add,
    Call,
    Mul,
    Num,
    Pow,
    Rational,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    as_integer,
    grid,
    indices,
    joined,
)
from rewrite.engine.terms.binding import free_indices, unused_variable
from rewrite.engine.terms.general import (
    Index,
    Indexed,
    PowerOfQ,
    Ranged,
    built,
    index_named,
    index_term,
    is_index,
)
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.terms.walking import subterms, symbols
from rewrite.engine.theory import Normalizer
from rewrite.errors import InputError, NotCovered

# `sum(E for x in xs)` is the call EACH["sum"](E, x, xs).
EACH = {"sum": "sum for", "product": "product for", "matrix": "matrix for"}
NEW = "'"  # it ends the name of a variable that a sum on the right side brings in
_Q = Sym("q")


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
    if kind is PowerOfQ:
        return _power_of_q(template, bindings, rewriter)
    if isinstance(template, Indexed):
        return _with_indices(template, bindings, rewriter)
    return kind(*[instantiate(x, bindings, rewriter) for x in template.operands])


def _with_indices(template: Indexed, bindings: Bindings, rewriter: Normalizer) -> Term:
    operands, first = template.operands, template.first
    filled = [_symbolic(x, bindings, rewriter) for x in operands[first + isinstance(template, Ranged) :]]
    if isinstance(template, Ranged) and type(variable := operands[1]) is Var and variable.stem.endswith(NEW):
        taken = free_indices(template, *map(bound_term, bindings.values()))
        bindings = {**bindings, variable.stem: index_named(unused_variable(taken))}
    leading = operands[: first + isinstance(template, Ranged)]
    return built(type(template), [*[instantiate(x, bindings, rewriter) for x in leading], *filled])


def _parameters(rewriter: Normalizer) -> Mapping[str, int] | None:
    parameters = rewriter.theory.parameters
    return parameters if all(parameters.values()) else None


def with_helpers_worked_out(
    templates: Sequence[Term], bindings: Bindings, rewriter: Normalizer
) -> tuple[tuple[Term, ...], Bindings]:
    """Arithmetic on indices with a new variable for each helper in it, and the bindings with their values."""
    extended = dict(bindings)

    def worked_out(template: Term) -> Term:
        helper = helper_of(template)
        if helper is not None and helper.gives_index:
            stem = f"0value{len(extended)}"  # no variable of a rule begins with a digit
            extended[stem] = instantiate(template, bindings, rewriter)
            return Var(f"{stem}_")
        is_function = type(template) is Call and template.function in indices.FUNCTIONS
        if template.mask & INDEX_HELPER and (is_function or type(template) in (Add, Word, Pow)):
            return type(template)(*map(worked_out, template.operands))
        return template

    return tuple(map(worked_out, templates)), extended


def _symbolic(template: Term, bindings: Bindings, rewriter: Normalizer) -> Term:
    if template.mask & INDEX_HELPER:
        (template,), bindings = with_helpers_worked_out([template], bindings, rewriter)
    return index_term(indices.linear(template, bindings, _parameters(rewriter)))


def _index(template: Term, bindings: Bindings, rewriter: Normalizer) -> Rational:
    if template.mask & INDEX_HELPER:
        (template,), bindings = with_helpers_worked_out([template], bindings, rewriter)
    return indices.number(template, bindings, _parameters(rewriter))


def _indexed(
    kind: type[Pow | Twist], parts: Sequence[Term], bindings: Bindings, rewriter: Normalizer
) -> Term:
    try:
        n = _index(parts[1], bindings, rewriter)
    except NotANumber:
        symbolic = _symbolic(parts[1], bindings, rewriter)
        return built(kind, [instantiate(parts[0], bindings, rewriter), symbolic])
    if not isinstance(n, int) and (kind is Twist or not rewriter.theory.has_power(n)):
        raise NotANumber
    base = instantiate(parts[0], bindings, rewriter)
    if not isinstance(n, int) and not base.is_scalar:
        raise NotANumber
    return base if kind is Pow and n == 1 else kind(base, Num(n))


def _power_of_q(template: Term, bindings: Bindings, rewriter: Normalizer) -> Term:
    """x^(q^n) is the n-th twist of an element of K, and a plain power of what has a central variable."""
    twist = _indexed(Twist, template.operands, bindings, rewriter)
    base, n = twist.operands[0], as_integer(twist.operands[1])
    if not base.mask & CENTRAL:
        return twist
    q = rewriter.theory.parameters["q"]
    if not q or n is None or n < 0:
        raise NotCovered("with a central variable x^(q^n) is a power, and needs q and a number n >= 0")
    return Pow(base, Num(indices.power(q, n)))


def _call(template: Call, bindings: Bindings, rewriter: Normalizer) -> Term:
    head, name, arguments = template.operands[0], template.function, template.arguments
    if type(head) is HelperHead:
        return _helped(template, head.helper, bindings, rewriter)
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
            filled.append(_as_argument(argument, bindings, rewriter))
    return Call(head, *filled)


def _helped(template: Call, helper: Helper, bindings: Bindings, rewriter: Normalizer) -> Term:
    """The value of a helper. Where it has none, the rule rests."""
    values = []
    for position, argument in enumerate(template.arguments):
        parameter = helper.parameter(position)
        value = _handed(argument, parameter.passing, bindings, rewriter)
        if not parameter.accepts(value):
            wanted = f"argument {position + 1} of {helper.name} must be {parameter.description}"
            raise InputError(f"{wanted}, and here it is {rewriter.theory.shown(value)}", template.place)
        values.append(value)
    assert helper.value is not None
    result = helper.value(rewriter, *values)
    if result is None:
        raise NotANumber
    return result


def _handed(argument: Term, passing: Passing, bindings: Bindings, rewriter: Normalizer) -> Term:
    if passing is Passing.NORMAL:
        value = instantiate(argument, bindings, rewriter)
    else:
        value = _as_argument(argument, bindings, rewriter)
    if passing in (Passing.INDEX, Passing.WRITTEN) or (passing is Passing.EITHER and is_index(value)):
        return value
    if type(argument) is not Var:
        return rewriter.normalize(value)
    # What a variable matched has normal parts. It may be the whole subject, which must not be rewritten
    # again.
    return rewriter.tidied(value) if isinstance(bindings[argument.stem], Run) else value


@lru_cache(maxsize=4096)
def _has_q(template: Term) -> bool:
    return _Q in symbols(template)


def _as_argument(template: Term, bindings: Bindings, rewriter: Normalizer) -> Term:
    """Arithmetic on whole numbers gives a whole number, which is never reduced modulo p."""
    if template.mask & INDEX_HELPER:
        (template,), bindings = with_helpers_worked_out([template], bindings, rewriter)
    if type(template) is Var:
        value = bindings[template.stem]
        if isinstance(value, Term) and (is_index(value) or type(value) is Sym):
            return value
    # The rule's own q is the number. One in the value of a variable is an element of K.
    parameters = _parameters(rewriter) if template.mask & _Q.mask == _Q.mask and _has_q(template) else None
    if (number := indices.integer(template, bindings, parameters)) is not None:
        return number
    if not rewriter.theory.is_general:
        return instantiate(template, bindings, rewriter)
    if (index := indices.as_index(template, bindings, parameters)) is not None:
        return index
    values = [bindings.get(x.stem) if type(x) is Var else x for x in subterms(template) if not x.operands]
    are_indices = all(isinstance(x, Term) and (is_index(x) or x == _Q) for x in values)
    if are_indices and not template.mask & (CALL | GENERAL) and any(type(x) is Index for x in values):
        raise NotANumber  # such as n*n, which is an index only in each instance
    return instantiate(template, bindings, rewriter)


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
        count = as_integer(_symbolic(source.arguments[0], bindings, rewriter))
        if count is None:
            raise NotANumber
        limits.require("terms", count, "a range has {} numbers")
        return [Num(i) for i in range(count)]
    run = bindings.get(source.stem) if type(source) is Var else None
    if isinstance(run, Run):
        return run.terms
    whole = instantiate(source, bindings, rewriter)
    return whole.operands if isinstance(whole, (Add, Mul, Word)) else (whole,)
