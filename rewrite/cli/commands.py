"""What each command computes and prints."""

from __future__ import annotations

from argparse import Namespace
from typing import Any, NamedTuple

from rewrite.algebra import formats
from rewrite.algebra.derivation import Derivation
from rewrite.algebra.expression import normalized
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.value import Value
from rewrite.checks.result_check import verify as verified
from rewrite.checks.rule_check import checked
from rewrite.cli import inputs
from rewrite.engine.terms import Grid, grid
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError, NotCovered, brief, note
from rewrite.syntax import files, layout
from rewrite.syntax.printer import PRINTERS, latex_text
from rewrite.tmodules import drinfeld, saved
from rewrite.tmodules.ext import CARLITZ, computed
from rewrite.tmodules.extension import Extension
from rewrite.tmodules.module import TModule
from rewrite.tmodules.parts import part_of
from rewrite.tmodules.plan import planned
from rewrite.tmodules.result import Ext, ExtPart
from rewrite.tmodules.validation import read_matrices, require_t_module


class Outcome(NamedTuple):
    text: str
    exit_code: int = 0


def shown(value: Value, args: Namespace) -> str:
    """The value in the chosen format. Only a terminal gets a summary in place of a big matrix."""
    term = value._term
    if args.width and args.format in ("text", "unicode") and type(term) is Grid and term.operands:
        cells = formats.cells(term, PRINTERS[args.format](value._context.q))
        if fitting := layout.in_columns(cells, args.width):
            return fitting
        try:
            rows = Matrix(value)._data
        except NotCovered:
            return value.format(args.format)
        degrees = [[max(map(abs, f), default=None) for f in row] for row in rows]
        return layout.summary(cells, degrees, args.width)
    return value.format(args.format)


def _only(args: Namespace, *names: str) -> None:
    if args.format not in names:
        raise InputError(f"this output has the formats {', '.join(names)}, not {args.format}")


def _recorder(args: Namespace) -> Recorder | None:
    if args.trace:
        _only(args, "text", "unicode", "latex", "json")
    return Recorder(keep_steps=args.trace) if args.trace or args.stats else None


def _after_trace(trace: Derivation | None, result: str, args: Namespace) -> Outcome:
    if trace is None or not len(trace):
        return Outcome(result)
    return Outcome(
        trace.format(args.format) + (f"\n\\[{result}\\]" if args.format == "latex" else f"\n{result}")
    )


def _note_statistics(trace: Derivation | None, args: Namespace) -> None:
    if trace is not None and args.stats:
        note("the rules that were tried\n" + trace.statistics())


def normalize(args: Namespace) -> Outcome:
    if (args.expression is None) == (args.file is None):
        raise InputError("give one expression, or else --file F")
    path = args.file or ("-" if args.expression == "-" else None)
    context = inputs.field(args)
    term = context.read(inputs.source(path) if path else files.source("<expression>", args.expression))
    result = normalized(term, context, args.operator, _recorder(args))
    _note_statistics(result.trace, args)
    if args.format != "json":
        return _after_trace(result.trace, shown(result, args), args)
    header = {key: value for key, value in saved.header(context).items() if value is not None}
    steps = {"steps": result.trace._saved()} if args.trace and result.trace is not None else {}
    return Outcome(saved.dumps(header | {"result": str(result)} | steps))


def note_result(result: Ext | ExtPart) -> None:
    whole = result.ambient if isinstance(result, ExtPart) else result
    counts: dict[tuple[int, int], int] = {(i, j): k for i, j, k in whole.basis}
    form = "E_ij*c*tau^k" if whole.variable == "tau" else "E_ij*tau^k*c"
    bounds = [f"k <= {k} at ({i},{j})" for (i, j), k in counts.items()]
    if len(counts) == whole.phi.dimension * whole.psi.dimension and len(set(counts.values())) == 1:
        bounds = [f"k <= {whole.basis[-1][2]}"]
    note(
        f"Ext^1 has dimension {whole.dimension} and degree {whole.degree}: method {whole.method}, engine {whole.engine}"
    )
    note(f"its basis is {form}, ordered by i, j, k, with {brief(', '.join(bounds), 200)}")
    if isinstance(result, ExtPart):
        size = result.quotient.dimension
        name = "Ext_0" if result.part == "zero" else f"the paper's s is {size}, and its submodule"
        note(f"{name} has dimension {result.dimension}; the quotient is {brief(result.quotient, 200)}")
        note(f"the inclusion is {brief(result.inclusion, 200)} (--format json gives the maps whole)")
    if whole.variable == "sigma":
        note("psi outweighs phi, so this is a module in sigma, and K is taken to be perfect")
    if result.assumptions:
        note("assuming " + ", ".join(result.assumptions))
    if whole.certificate:
        note(f"verified: the exact identity holds for each of the {whole.dimension} generators")


def ext(args: Namespace) -> Outcome:
    context, values = inputs.problem(args, ("phi", "psi"))
    whole = computed(values, context, args.method, args.engine, _recorder(args), args.verify)
    result = whole if args.part == "all" else part_of(whole, args.part)
    _note_statistics(whole.trace, args)
    if args.format != "json":
        note_result(result)
        return _after_trace(whole.trace, shown(result.matrix, args), args)
    if whole.variable == "sigma":
        note("psi outweighs phi, so this is a module in sigma, and K is taken to be perfect")
    return Outcome(
        saved.dumps({key: x for key, x in result.to_dict().items() if key != "steps" or args.trace})
    )


def dual(args: Namespace) -> Outcome:
    context, (phi,) = inputs.problem(args, ("phi",))
    result = part_of(computed([phi, CARLITZ], context, args.method, args.engine, None, args.verify), "zero")
    if args.format == "json":
        return Outcome(result.to_json())
    note_result(result)
    return Outcome(shown(result.matrix, args))


def verify(args: Namespace) -> Outcome:
    _only(args, "text", "unicode", "json")
    if args.q or args.modulus or args.theta or args.rules or args.without:
        raise InputError("verify takes the field and the rules from the result itself, not from flags")
    verdict = verified(inputs.source(args.result))
    data = {
        "ok": bool(verdict),
        "exact": verdict.is_exact,
        "faults": verdict.faults,
        "columns": verdict.columns,
    }
    text = (
        saved.dumps({"format": saved.FORMAT, **data, "method": verdict.method})
        if args.format == "json"
        else repr(verdict)
    )
    return Outcome(text, int(not verdict))


def _labelled(label: str, value: Any, args: Namespace) -> str:
    """One line of a report, whose value is words or mathematics."""
    text = value.format(args.format) if isinstance(value, Value) else str(value)
    if args.format == "latex":
        body = text if isinstance(value, Value) else f"\\textrm{{{latex_text(text)}}}"
        return f"\\[\\textrm{{{latex_text(label)}:}}\\quad {body}\\]"
    if args.format == "mathematica":
        return f"{label} = {text if isinstance(value, Value) else str(value == 'yes')};"
    return f"{label}: " + text.replace("\n", "\n" + " " * (len(label) + 2))


def _described(module: TModule) -> dict[str, Any]:
    blocks = module.composition_series()
    return {
        "dimension": module.dimension,
        "degree": max(module.degree, 0),
        "variable": module.variable,
        "rank": module.rank,
        "nilpotent_part": module.nilpotent_part,
        "leading_matrix": module.leading_matrix,
        "strictly_pure": module.is_strictly_pure,
        "pure": module.is_pure,
        "slopes": list(map(str, module.slopes)),
        "blocks": [
            {"coordinates": b.coordinates, "slope": str(b.slope), "pure": b.is_pure, "simple": b.is_simple}
            for b in blocks
        ],
    }


def _words(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "not known" if value is None else ("yes" if value else "no") if isinstance(value, bool) else value


def _forecast(phi: TModule, psi: TModule) -> dict[str, Any]:
    try:
        plan = planned(phi._data, psi._data, phi._context.field)
    except NotCovered as refusal:
        note(refusal.message)
        return {"method": None}
    found = {
        "method": plan.method,
        "variable": "tau" if plan.sign > 0 else "sigma",
        "dimension": len(plan.generators),
    }
    if phi.dimension == psi.dimension == 1:
        found["degree"] = drinfeld.ext_degree(*(phi, psi)[:: plan.sign])
    return found


def info(args: Namespace) -> Outcome:
    _only(args, "text", "unicode", "latex", "json")
    context, values = inputs.problem(args, ("phi", "psi"), optional=("psi",))
    given = {role: x for role, x in zip(("phi", "psi"), values, strict=True) if x is not None}
    modules = {}
    for role, (rows, term) in zip(given, read_matrices(given, context), strict=True):
        modules[role] = TModule._of(context, rows)
        require_t_module(rows, term, role, context, modules[role]._sign)
    report = {role: _described(module) for role, module in modules.items()}
    if len(modules) == 2 and all(module.variable == "tau" for module in modules.values()):
        report["ext"] = _forecast(modules["phi"], modules["psi"])
    if args.format == "json":
        for facts in report.values():
            facts |= {key: saved.table(x) for key, x in facts.items() if isinstance(x, Value)}
        return Outcome(saved.dumps({**saved.header(context), **report.pop("phi"), **report}))
    lines = []
    for role, facts in report.items():
        prefix = f"{role} " * (len(report) > 1)
        blocks = facts.pop("blocks", [])
        lines += [_labelled(prefix + key.replace("_", " "), _words(x), args) for key, x in facts.items()]
        for block in blocks:
            words = (
                f"slope {block['slope']}, {'pure' if block['pure'] else 'not pure'}"
                + ", tau-simple" * bool(block["simple"])
            )
            lines.append(_labelled(f"{prefix}block ({_words(list(block['coordinates']))})", words, args))
    return Outcome("\n".join(lines))


def reduce(args: Namespace) -> Outcome:
    context, values = inputs.problem(args, ("phi", "psi", "delta"))
    extension = Extension._read(values, context)
    if extension.assumptions:
        note("assuming " + ", ".join(extension.assumptions))
    if extension._reduction.variable == "sigma":
        note("psi outweighs phi, so the basis is E_ij*tau^k*c, and K is taken to be perfect")
    if args.format == "json":
        return Outcome(saved.dumps(extension.to_dict()))
    if args.format == "sage":
        return Outcome(extension.reduced.format("sage"))
    coordinates = context.expression(grid([[x._term for x in extension.coordinates]]))
    report = {"reduced": extension.reduced, "witness": extension.witness, "coordinates": coordinates}
    return Outcome(
        "\n".join(_labelled(*x, args) for x in [*report.items(), ("split", _words(extension.is_split))])
    )


def integral(args: Namespace) -> Outcome:
    _only(args, "text", "unicode", "json")
    context, values = inputs.problem(args, ("phi", "psi"))
    pairs = [text.rpartition("=")[::2] for text in args.value or ()]
    if not all(name for name, _ in pairs) or len(dict(pairs)) != len(set(pairs)):
        raise InputError(
            "--value takes a symbol or a coefficient and its one valuation, such as --value a=-1"
        )
    found = drinfeld.criterion(values, context, dict(pairs) or None, args.place)
    conditions = [{"condition": text, "holds": holds} for text, holds in found.conditions]
    data = {**saved.header(context), "holds": bool(found), "conditions": conditions}
    return Outcome(saved.dumps(data) if args.format == "json" else repr(found), int(not found))


def rules(args: Namespace) -> Outcome:
    _only(args, "text", "unicode", "json")
    if args.action == "list":
        args.rules = [*args.rules, *args.files]
        active = inputs.field(args).rules._rules
        if args.format == "json":
            listed = [
                {"name": x.name, "rule": x.text, "comment": x.comment, "built_in": x.built_in} for x in active
            ]
            return Outcome(saved.dumps({"format": saved.FORMAT, "rules": listed}))
        return Outcome("\n\n".join(f"# {x.comment}\n" * bool(x.comment) + x.text for x in active))
    context = inputs.field(args)
    reports = {
        path or "the built-in rules": checked(path and inputs.source(path), context)
        for path in args.files or [None]
    }
    exit_code = int(any(report.findings for report in reports.values()))
    if args.format == "json":
        listed = [
            {
                "file": name,
                "claims": x.claims,
                "findings": [y._asdict() for y in x.findings],
                "tested": x.tested,
            }
            for name, x in reports.items()
        ]
        return Outcome(saved.dumps({"format": saved.FORMAT, "ok": not exit_code, "files": listed}), exit_code)
    lines = []
    for name, report in reports.items():
        width = max(map(len, report.claims), default=0)
        lines += [f"{name}:", *[f"  {rule:{width}}  {claim}" for rule, claim in report.claims.items()]]
        lines += [f"{x.kind}: {x.message}" for x in report.findings] or ["No fault was found."]
        lines.append(report.tested)
    return Outcome("\n".join(lines), exit_code)
