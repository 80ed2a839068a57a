"""The keywords q, modulus, theta, rules and max_steps, which every entry point takes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict

from rewrite import limits
from rewrite.engine import indices
from rewrite.errors import InputError, brief, located
from rewrite.fields.constants import Parameters, prime_power
from rewrite.fields.rational.parameters import modulus_from, theta_from
from rewrite.interop.reading import read, settings_in
from rewrite.interop.rule_sources import held_rules, rules_from
from rewrite.rulesets.rules import STANDARD, Rules
from rewrite.rulesets.setting import GENERIC, Setting, setting_for
from rewrite.syntax.printer import Text


class Options(TypedDict, total=False):
    q: object
    modulus: object
    theta: object
    rules: object
    max_steps: int | None


def parameters_of(q: object = None, modulus: object = None, theta: object = None) -> Parameters:
    parameters = GENERIC
    if q is not None:
        term = read(q, setting_for(), "q").term
        with located(term.place):
            number = indices.whole(term, {})
            if number is None:
                raise InputError(f"q must be a whole number, not {brief(Text()(term))}")
            prime_power(number)
        parameters = Parameters(number)
    if modulus is not None:
        setting = setting_for(parameters)
        term = read(modulus, setting, "modulus").term
        with located(term.place):
            parameters = parameters._replace(modulus=modulus_from(term, setting.rational))
    if theta is not None:
        setting = setting_for(parameters)
        term = read(theta, setting, "theta").term
        with located(term.place):
            value = theta_from(term, setting.rational)
        if "theta" not in setting.constants.values:
            return parameters._replace(theta=value)
        if value != setting.constants.values["theta"]:
            raise InputError("theta is the variable of the modulus, so it has a value already", term.place)
    return parameters


def rules_of(keyword: object) -> Rules:
    """What the keyword `rules` names: a set, one source, or a list of sources."""
    if keyword is None:
        return STANDARD
    if type(keyword) is list or type(keyword) is tuple:
        return rules_from(keyword)
    return held_rules(keyword) or rules_from([keyword])


def chosen(values: object, options: Options) -> Setting:
    """The setting that the keywords name. What they leave open, the objects among the values decide."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = list(settings_in(values))
    field = [options.get("q"), options.get("modulus"), options.get("theta")]
    if any(x is not None for x in field) or not given:
        parameters = parameters_of(*field)
    else:
        parameters = given[0].parameters
        for other in given[1:]:
            given[0].require_same_field(other)
    custom = [x for x in given if not x.rules.is_standard]
    if options.get("rules") is not None or not custom:
        return setting_for(parameters, rules_of(options.get("rules")))
    for other in custom[1:]:
        custom[0].require_same(other)
    return setting_for(parameters, custom[0].rules)


@contextmanager
def working_on(values: object, options: Options) -> Iterator[Setting]:
    with limits.limited(steps=options.get("max_steps")):
        yield chosen(values, options)
