"""The keywords q, modulus, theta, rules and max_steps, which every entry point takes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypedDict

from rewrite import limits
from rewrite.algebra import dense
from rewrite.algebra.constants import Settings, prime_power
from rewrite.algebra.context import Context, context
from rewrite.algebra.packed import Poly
from rewrite.algebra.rule_sets import STANDARD, RuleSet
from rewrite.algebra.scalars import Reader
from rewrite.engine import indices
from rewrite.engine.terms import CALL, Num, Number, Residue, Term, symbols
from rewrite.errors import InputError, brief, located
from rewrite.syntax.printer import Text, residue_term


class Options(TypedDict, total=False):
    q: Any
    modulus: Any
    theta: Any
    rules: Any
    max_steps: int | None


def settings_of(q: Any = None, modulus: Any = None, theta: Any = None) -> Settings:
    settings = Settings()
    if q is not None:
        term = context().read(q, "q")
        with located(term.place):
            if (number := indices.integer(term, {})) is None:
                raise InputError(f"q must be a whole number, not {brief(Text()(term))}")
            prime_power(number.value)  # type: ignore[attr-defined]
        settings = Settings(number.value)  # type: ignore[attr-defined]
    if modulus is not None:
        term = context(settings).read(modulus, "modulus")
        with located(term.place):
            settings = settings._replace(modulus=_modulus(term, context(settings)))
    if theta is not None:
        term = context(settings).read(theta, "theta")
        with located(term.place):
            value = _theta(term, context(settings))
        if not settings.modulus or settings.modulus.generator != "theta":
            return settings._replace(theta=value)
        if value != context(settings).scalars.values["theta"]:
            raise InputError("theta is the variable of the modulus, so it has a value already", term.place)
    return settings


def _modulus(term: Term, prime: Context) -> Residue:
    constants, field = prime.scalars, prime.scalars.field
    if constants.q is None:
        raise InputError("a modulus needs q, which gives the characteristic")
    names = sorted(x.name for x in symbols(term))
    f = Reader(field, [term])(term) if len(names) == 1 and term.is_scalar and not term.mask & CALL else None
    if not isinstance(f, Poly) or not any(f.terms) or min(f.terms) < 0 or f.low < 0:
        raise InputError(
            f"the modulus must be a polynomial of positive degree over F_{constants.p} in one name"
        )
    terms = {n * constants.q**f.low: c for n, c in f.terms.items()}
    limits.require("factoring", max(terms), "the modulus has degree {}")
    polynomial = dense.from_sparse(terms, constants)
    leading, found = polynomial.factor()
    if len(found) > 1 or found[0][1] > 1:
        factor = Text()(residue_term(Residue(names[0], tuple(map(int, found[0][0].coeffs())))))
        raise InputError(f"the modulus is reducible over F_{constants.p}: it has the factor {brief(factor)}")
    if polynomial.degree() % constants.e:
        raise InputError(
            f"the modulus has degree {polynomial.degree()}, so its field does not contain F_{constants.q}:"
            f" the degree must be a multiple of {constants.e}"
        )
    return Residue(names[0], tuple(map(int, (polynomial * leading**-1).coeffs())))


def _theta(term: Term, constants: Context) -> Number:
    field = constants.scalars.field
    value = field.to_term(Reader(field, [term])(term)) if term.is_scalar else term
    if type(value) is not Num:
        raise InputError(
            f"theta must be a constant, a number or a polynomial in the variable of the modulus,"
            f" and {brief(Text()(value))} is not"
        )
    return value.value


def _contexts(value: Any) -> Iterator[Context]:
    if isinstance(value, (list, tuple)):
        for x in value:
            yield from _contexts(x)
    elif isinstance(found := getattr(value, "_context", None), Context):
        yield found


def chosen(values: Any, options: Options) -> Context:
    """The context that the keywords name. What they leave open, the objects among the values decide."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = list(_contexts(values))
    field = [options.get("q"), options.get("modulus"), options.get("theta")]
    if any(x is not None for x in field):
        settings = settings_of(*field)
    else:
        settings = given[0].settings if given else Settings()
        for other in given[1:]:
            given[0].require_same_field(other)
    rules = options.get("rules")
    if rules is None:
        custom = [x for x in given if not x.rules._is_standard]
        for other in custom[1:]:
            custom[0].require_same(other)
        rules = custom[0].rules if custom else STANDARD
    elif not isinstance(rules, RuleSet):
        rules = RuleSet(*rules) if type(rules) in (list, tuple) else RuleSet(rules)
    return context(settings, rules)


@contextmanager
def working_on(values: Any, options: Options) -> Iterator[Context]:
    with limits.limited(steps=options.get("max_steps")):
        yield chosen(values, options)
