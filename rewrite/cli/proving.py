"""The commands `prove` and `solve`."""

from __future__ import annotations

import os
import re
from argparse import Namespace

from rewrite.api.prove import equations
from rewrite.api.prove.proof import Proof, displays
from rewrite.api.prove.proofs import proofs
from rewrite.api.values.trace import saved_steps
from rewrite.cli import inputs
from rewrite.cli.display import Outcome, require_format
from rewrite.errors import InputError, Source
from rewrite.exchange.intake.options import Options
from rewrite.exchange.interop import saved
from rewrite.syntax.names import SETTINGS
from rewrite.syntax.read import files


def _text(argument: str, name: str) -> Source:
    is_formula = re.search(r"[=≡^*+<>]|\\equiv", argument) is not None
    is_file = not is_formula or os.path.isfile(argument)
    return inputs.rule_source(argument) if is_file else files.source(name, argument)


def _options(args: Namespace) -> Options:
    for name in inputs.assignments(args).keys() - SETTINGS:
        raise InputError(f"{args.command} takes no --set; write `if {name} == 3`, or --rule 'r: {name} -> 3'")
    return inputs.options(args)


def _as_json(proof: Proof, args: Namespace) -> saved.Json:
    found = {
        "name": proof.name,
        "verdict": proof.verdict,
        "counterexample": proof.counterexample,
        "difference": None if proof.difference is None else str(proof.difference),
        "assumptions": proof.assumptions if proof.verdict == "proved" else None,
        "remark": proof.remark or None,
        "tested": proof.tested,
        "witness": proof.witness,
        "steps": saved_steps(proof.trace) if args.trace and proof.trace is not None else None,
    }
    return {key: value for key, value in found.items() if value is not None}


def _shown(proof: Proof, args: Namespace) -> str:
    lines = [proof.trace.format(args.format)] if args.trace and proof.trace else []
    if args.format != "latex":
        return "\n".join([*lines, repr(proof)])
    return "\n".join([*lines, *[f"\\[{x}\\]" for x in displays(proof)]])


def reported(found: list[Proof], args: Namespace) -> Outcome:
    verdicts = {x.verdict for x in found}
    exit_code = 1 if "false" in verdicts else 3 if "unknown" in verdicts else 0
    if args.format == "json":
        return Outcome(
            saved.dumps({"format": saved.FORMAT, "claims": [_as_json(x, args) for x in found]}), exit_code
        )
    return Outcome("\n".join(_shown(x, args) for x in found), exit_code)


def prove(args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "latex", "json")
    return reported(proofs(_text(args.claim, "<claim>"), _options(args)), args)


def solve(args: Namespace) -> Outcome:
    require_format(args, "text", "latex", "json")
    found = equations.solved(_text(args.equation, "<equation>"), args.unknowns, _options(args))
    if args.format == "latex":
        return Outcome("\n".join(f"\\[{x}\\]" for x in equations.displays(found)), int(not found))
    data = {
        "format": saved.FORMAT,
        "solution": {name: str(x) for name, x in found.solution.items()},
        "conditions": found.conditions,
        "assumptions": found.assumptions,
    }
    return Outcome(saved.dumps(data) if args.format == "json" else repr(found), int(not found))
