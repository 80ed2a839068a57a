"""The table of guards and helpers, which is open to every rule. docs/language.md has each with an example.

A name in it is permanent, since users' files have it.
"""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.engine.language import MANY, Guard, Helper, Language, Parameter, Passing, Screen
from rewrite.engine.terms import (
    CENTRAL,
    CONDITION,
    GENERAL,
    INDEX,
    LETTER,
    OPERATOR,
    RANGE,
    SERIES,
    SKEW,
    Grid,
    Num,
    Operand,
    Term,
    shapes,
)
from rewrite.engine.terms.binding import free_indices
from rewrite.engine.terms.general import Index, Member, Order, Ranged, Summation, When, is_index
from rewrite.engine.terms.walking import subterms
from rewrite.engine.theory import Normalizer
from rewrite.rulesets.language import helpers, joining


def _of_form(name: str, test: Screen, needs: int = 0) -> Guard:
    """A guard that looks at how each argument is written. `needs` has the bits of every term that passes."""
    return Guard(name, lambda arguments, _: all(map(test, arguments)), of_each=test, needs=needs)


def _of_instances(name: str, test: Screen, is_sure: Screen = lambda x: False) -> Guard:
    """A guard that must hold in every instance. With an index in it, only a term that `is_sure` passes."""
    return Guard(
        name,
        lambda arguments, _: all(map(test, arguments)),
        of_each=test,
        in_instances=lambda arguments: all(map(is_sure, arguments)) or None,
        tells_twists_apart=name == "symbol",
    )


def _is_free(arguments: Sequence[Term], rewriter: Normalizer) -> bool:
    term, *absent = arguments
    for x in absent:
        name = x.value.name if type(x) is Index else None
        if name in free_indices(term) if name else x in subterms(term):
            return False
    return True


def _varies(arguments: Sequence[Term], rewriter: Normalizer) -> bool:
    return any(x.mask & CENTRAL for x in arguments)


def _starts_above(arguments: Sequence[Term], rewriter: Normalizer) -> bool:
    return helpers.starts_above(arguments[0], arguments[1], rewriter)


GUARDS = [
    _of_form("scalar", lambda x: x.is_scalar),
    _of_instances("number", lambda x: type(x) is Num, is_sure=is_index),
    _of_instances("integer", is_index, is_sure=is_index),
    _of_instances("symbol", shapes.is_symbol, is_sure=lambda x: type(x) is Member),
    _of_form("matrix", lambda x: type(x) is Grid),
    _of_instances("fraction", shapes.is_fraction),
    _of_form("operand", lambda x: type(x) is Operand),
    Guard("free", _is_free, range(2, MANY), in_instances=lambda arguments: None, tells_twists_apart=True),
    Guard("varying", _varies),
    _of_form("symbolic", lambda x: type(x) is Index, INDEX),
    _of_form("general", lambda x: bool(x.mask & GENERAL)),
    _of_form("fixed", lambda x: shapes.is_fixed(x) or type(x) is Order),
    _of_form("letter", shapes.is_letter, OPERATOR),
    _of_form("condition", lambda x: type(x) is When, CONDITION),
    _of_form("tau_power", shapes.is_of_tau, OPERATOR),
    _of_form("tau_free", shapes.is_constant),
    _of_form("sigma_free", shapes.is_regular),
    _of_form("has_sum", shapes.has_sum, RANGE),
    _of_form("has_condition", shapes.has_condition, CONDITION),
    _of_form("has_declared_matrix", lambda x: bool(x.mask & (LETTER | SKEW)), OPERATOR),
    Guard("starts_above", _starts_above, range(2, 3)),
]

_ANY = Parameter("a term", Passing.WRITTEN)
_ARITHMETIC = Parameter("a number", Passing.INDEX)  # where it is none, the rule rests
_TERM = Parameter("a term", Passing.NORMAL)
_SCALAR = Parameter("a scalar", Passing.NORMAL, lambda x: x.is_scalar)
_INDEX = Parameter("an index", Passing.INDEX, is_index)
_VARIABLE = Parameter("one index symbol", Passing.INDEX, lambda x: type(x) is Index and bool(x.value.name))
_POWER_OF_TAU = Parameter("a power of tau or of sigma", Passing.NORMAL, shapes.is_of_tau)
_CONDITION = Parameter("a condition", Passing.WRITTEN, lambda x: type(x) is When)
_RANGED = Parameter("a sum or a product over a range", Passing.WRITTEN, lambda x: isinstance(x, Ranged))
_SUM = Parameter("a sum over a range", Passing.WRITTEN, lambda x: type(x) is Summation)
_MATRIX = Parameter("a written-out matrix", Passing.NORMAL, lambda x: type(x) is Grid)

OFFSET = Helper("offset", (_INDEX,), helpers.offset, gives_index=True)
HELPERS = [
    Helper("power", (_ANY, _ARITHMETIC), None),
    Helper("binomial", (_ARITHMETIC, _ARITHMETIC), None),
    Helper("range", (_ARITHMETIC,), None),
    Helper("frobenius", (_ANY, _ARITHMETIC), helpers.frobenius),
    Helper("computed", (_ANY,), helpers.computed),
    OFFSET,
    Helper("tau_exponent", (_POWER_OF_TAU,), helpers.tau_exponent, gives_index=True),
    Helper("least_value", (_INDEX, _VARIABLE, _INDEX, _INDEX), helpers.least_value, gives_index=True),
    Helper("substitute", (_ANY, _VARIABLE, _INDEX), helpers.substitute),
    Helper("monomials", (_TERM,), helpers.monomials),
    Helper("split_power", (_SCALAR, _INDEX), helpers.split_power),
    Helper("conjunction", (_CONDITION,), helpers.conjunction, range(1, MANY)),
    Helper("reindex", (_RANGED,), helpers.reindex),
    Helper("absorb_condition", (_SUM,), helpers.absorb_condition),
    Helper("join_sums", (_TERM,), joining.join_sums, needs=RANGE),
    Helper("join_products", (_SCALAR,), joining.join_products, needs=RANGE),
    Helper("commute_fixed", (_TERM, _SCALAR), helpers.commute_fixed),
    Helper("last_sign", (_TERM, _TERM), helpers.last_sign),
    Helper("truncate", (_TERM,), helpers.truncate, needs=SERIES),
    Helper("invert_series", (_TERM,), helpers.invert_series, needs=SERIES),
    Helper("cofactor_expansion", (_MATRIX,), helpers.cofactor_expansion),
]

LANGUAGE = Language({x.name: x for x in GUARDS}, {x.name: x for x in HELPERS})
