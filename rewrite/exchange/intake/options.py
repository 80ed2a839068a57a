"""The keywords q, modulus, theta, rules and max_steps, which every entry point takes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypedDict

from rewrite.engine.terms import Residue, indices
from rewrite.errors import InputError, Source, brief, collecting_notes, located, note
from rewrite.exchange.intake.conventions import Conventions, conventions_of, leaves
from rewrite.exchange.intake.reading import contents_in, lacks_only_theta, read
from rewrite.exchange.intake.rule_sources import held_rules, rules_from
from rewrite.exchange.interop import from_sage
from rewrite.exchange.interop.from_sage import Home
from rewrite.rings.fields.constants import Parameters, prime_power
from rewrite.rings.fields.rational.parameters import default_modulus, modulus_from, theta_from
from rewrite.rulesets.rules import STANDARD, Rules
from rewrite.rulesets.setting import GENERIC, Setting, setting_for
from rewrite.syntax.names import SETTINGS
from rewrite.syntax.write.printer import Text, residue_term


class Options(TypedDict, total=False):
    q: object
    modulus: object
    theta: object
    rules: object
    max_steps: int | None


_BY_SIZE = re.compile(
    r"(?:GF|FiniteField)\s*[(\[]\s*(?P<size>[\d\s^*]+)(?:,\s*(?:name\s*=\s*)?['\"]?(?P<name>[A-Za-z]\w*)['\"]?\s*)?[)\]]"
    r"|(?:\\mathbb\s*\{F\}|\\mathbb F|F|𝔽)_\s*(?P<lowered>\d+|\{[\d\s^{}]+\}|\([\d\s^]+\))"
)


def _whole(value: object, name: str) -> int:
    term = read(value, setting_for(), name).term
    with located(term.place):
        number = indices.whole(term, {})
        if number is None:
            raise InputError(f"{name} must be a whole number, not {brief(Text()(term))}")
        prime_power(number)
    return number


def names_a_field(text: str) -> bool:
    return _BY_SIZE.fullmatch(text.strip()) is not None


def _finite_field(value: object, conventions: Conventions) -> tuple[int, Residue] | None:
    """The size and the modulus of a field that is given as GF(81), or as SageMath's object."""
    if from_sage.is_sage(value) and from_sage.is_a(value, "FiniteField"):
        field: from_sage.Sage = value
        return int(field.order()), from_sage.modulus_of(field) or Residue("z", (0, 1))
    text = value.text if isinstance(value, Source) else value
    match = _BY_SIZE.fullmatch(text.strip()) if isinstance(text, str) else None
    if match is None:
        return None
    size = _whole(match["size"] or match["lowered"], "the size of a field")
    modulus = default_modulus(size, match["name"] or conventions.generator(prime_power(size)[1]))
    if len(modulus.coefficients) > 2:
        note(f"GF({size}) is given the modulus {Text()(residue_term(modulus))}")
    return size, modulus


def parameters_of(
    q: object = None, modulus: object = None, theta: object = None, *, conventions: Conventions | None = None
) -> Parameters:
    conventions = conventions or conventions_of(theta)
    parameters = GENERIC
    if q is not None:
        if field := _finite_field(q, conventions):
            q, modulus = (
                field[0],
                modulus or (residue_term(field[1]) if len(field[1].coefficients) > 2 else None),
            )
        parameters = Parameters(_whole(q, "q"))
    if field := _finite_field(modulus, conventions):
        size, polynomial = field
        if parameters.q is None:
            raise InputError(f"GF({size}) needs q, the size of the subfield that tau fixes")
        (p, e), (characteristic, degree) = prime_power(parameters.q), prime_power(size)
        if characteristic != p or degree % e:
            raise InputError(f"GF({size}) does not contain F_{parameters.q}")
        modulus = residue_term(polynomial) if degree > 1 else None
    if modulus is not None:
        setting = setting_for(parameters)
        term = read(modulus, setting, "modulus").term
        with located(term.place):
            parameters = parameters._replace(modulus=modulus_from(term, setting.rational))
    if theta is not None:
        setting = setting_for(parameters)
        term = read(theta, setting, "theta", conventions).term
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


def _inherited(options: Options, given: Sequence[Setting]) -> Options:
    """The field that the objects have, where the keywords are silent."""
    special = [x for x in given if x.parameters != GENERIC]
    if not special:
        return options
    described = max(special, key=lambda x: x.parameters.theta is not None).described()
    field = [described[name] if options.get(name) is None else options.get(name) for name in SETTINGS]
    if options.get("theta") is None and field[2] is not None and options.get("modulus") is not None:
        with collecting_notes():
            if "theta" in setting_for(parameters_of(*field[:2])).constants.values:
                field[2] = None
    return {**options, "q": field[0], "modulus": field[1], "theta": field[2]}


def _with_sage(options: Options, objects: Sequence[object], homes: Sequence[Home]) -> Options:
    """The field that SageMath's objects have, where all else is silent."""
    found = options.copy()
    characteristics = [int(x.field.characteristic()) for x in homes if x.field.characteristic()]
    if found.get("q") is None and characteristics:
        found["q"] = next(filter(None, map(from_sage.q_of, homes)), None)
        if found["q"] is None:
            found["q"] = characteristics[0]
            note(f"q is taken to be the characteristic, {characteristics[0]}; the keyword q gives another")
    moduli = [modulus for x in homes if (modulus := from_sage.modulus_of(x.field))]
    if found.get("modulus") is None and moduli:
        found["modulus"] = residue_term(max(moduli, key=lambda x: len(x.coefficients)))
    modules: list[from_sage.Sage] = [x for x in objects if from_sage.is_a(x, "DrinfeldModule")]
    if found.get("theta") is None and modules:
        found["theta"] = modules[0].constant_coefficient()
    return found


def _require_one_field(values: object, given: Sequence[Setting]) -> None:
    first = max(given, key=lambda x: x.parameters.theta is not None)
    for content in contents_in(values):
        if not lacks_only_theta(content, first):
            first.require_same_field(content.setting)


def chosen(values: object, options: Options, conventions: Conventions | None = None) -> Setting:
    """The setting that the keywords name. What they leave open, the objects among the values decide."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = [x.setting for x in contents_in(values)]
    objects = list(filter(from_sage.is_sage, leaves([values, options.get("theta")])))
    homes = [home for x in objects if (home := from_sage.home_of(x))]
    if given and not homes and all(options.get(name) is None for name in SETTINGS):
        _require_one_field(values, given)
        parameters = max(given, key=lambda x: x.parameters.theta is not None).parameters
    else:
        field = _with_sage(_inherited(options, given), objects, homes)
        parameters = parameters_of(*map(field.get, SETTINGS), conventions=conventions)
    homes += [x.home for x in given if isinstance(x.home, Home)]
    home = max(homes, key=lambda x: (x.function_ring is not None, x.ring is not None), default=None)
    custom = [x for x in given if not x.rules.is_standard]
    if options.get("rules") is not None or not custom:
        return setting_for(parameters, rules_of(options.get("rules")), home=home)
    for other in custom[1:]:
        custom[0].require_same_rules(other)
    return setting_for(parameters, custom[0].rules, home=home)
