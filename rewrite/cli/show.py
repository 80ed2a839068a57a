"""The command `show`: a saved result again, in any format, and perhaps in a more special field."""

from __future__ import annotations

from argparse import Namespace

from rewrite.api.homology.extension import Extension, extension_in
from rewrite.api.homology.formula import ExtFormula
from rewrite.api.homology.restoring import assuming, formula_in, restored
from rewrite.api.homology.results import Ext, ExtPart
from rewrite.api.values.expression import Expression, normalized
from rewrite.api.values.ring_values import Matrix
from rewrite.api.values.special import contents_of, specialised
from rewrite.cli import inputs
from rewrite.cli.commands import reduction
from rewrite.cli.display import Outcome, as_json, note_result, shown, shown_formula, shown_result
from rewrite.errors import InputError, note
from rewrite.exchange.content import Content, held, holding
from rewrite.exchange.intake.reading import read
from rewrite.exchange.intake.specialising import by_values
from rewrite.exchange.intake.stored import Saved
from rewrite.exchange.interop import saved


def _object(result: Saved) -> Ext | ExtPart | ExtFormula | Extension | Expression | Matrix:
    data = result.data
    if "delta" in data:
        return extension_in(
            result.setting, {key: result.term(key) for key in ("phi", "psi", "delta")}, "generators" in data
        )
    if "entry" in data:
        return formula_in(result)
    if "psi" in data and "matrix" in data:
        return restored(result)
    if isinstance(data.get("result"), str):
        term = read(data["result"], result.setting).term
        return normalized(
            Content(result.setting, term, result.assumptions(), saved.central_in(data)), None, None
        )
    if "matrix" in data:
        return holding(Matrix, assuming(result).in_variables(*saved.central_in(data)))
    raise InputError(f"{result.name} has no matrix and no expression to show")


def show(args: Namespace) -> Outcome:
    if args.rules or args.rule or args.without:
        raise InputError("show takes the rules from the result itself, not from flags")
    result = Saved.read(inputs.source(args.result))
    value = _object(result)
    given = {**inputs.values_of_symbols(args, contents_of(value)), **inputs.options(args)}
    if given:
        value = specialised(value, by_values(contents_of(value), given, moves_theta=True))
    elif args.format == "json" and args.style != "expanded":  # with its certificate and its steps
        return Outcome(as_json(result.data, result.setting, args))
    if isinstance(value, ExtFormula):
        return Outcome(shown_formula(value, args))
    if isinstance(value, Extension):
        return reduction(value, args)
    if isinstance(value, (Ext, ExtPart)):
        if args.format != "json":
            note_result(value)
        return Outcome(shown_result(value, args))
    if args.format != "json":
        if value.assumptions:
            note("assuming " + ", ".join(value.assumptions))
        return Outcome(shown(value, args))
    setting = held(value).setting
    data: saved.Json = (
        {"result": str(value)} if isinstance(value, Expression) else {"matrix": saved.table(held(value))}
    )
    data |= saved.central_key(held(value))
    return Outcome(
        as_json({**saved.header(setting), **data, "assumptions": value.assumptions}, setting, args)
    )
