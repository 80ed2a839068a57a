"""The commands `relations`, `lvalue` and `class-module`."""

from __future__ import annotations

import re
from argparse import Namespace
from math import prod

import rewrite
from rewrite.api.homology.extension import extension_in
from rewrite.api.values.module import module_of
from rewrite.api.values.ring_values import Matrix
from rewrite.api.values.series import coefficients_of
from rewrite.cli import inputs
from rewrite.cli.display import Outcome, labelled, require_format
from rewrite.errors import InputError
from rewrite.exchange.content import held
from rewrite.exchange.interop import saved
from rewrite.syntax.read.lists import as_row


def _listed(args: Namespace) -> tuple[str, dict[str, str | None]]:
    """Whether classes or points are meant, and the text of each, or None where the file has it."""
    found: dict[str, dict[str, str | None]] = {
        kind: {
            f"{kind} {n}": as_row(text) if kind == "point" else text
            for n, text in enumerate(getattr(args, kind), 1)
        }
        for kind in ("delta", "point")
    }
    if not any(found.values()):
        names = inputs.names_in_file(args)
        found = {
            kind: dict.fromkeys(x for x in names if re.fullmatch(rf"{kind}(_?\d+)?", x)) for kind in found
        }
    if all(found.values()) or not any(found.values()):
        raise InputError(
            "give either classes, with --delta or as delta1 = ..., or points, with --point or as point1 = ..."
        )
    return ("delta", found["delta"]) if found["delta"] else ("point", found["point"])


def relations(args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "latex", "json")
    kind, texts = _listed(args)
    setting, values = inputs.problem(args, ("phi", "psi") if kind == "delta" else ("phi",), others=texts)
    if kind == "point":
        if args.psi is not None:
            raise InputError("points belong to one module, so --point takes no --psi")
        found = module_of(values["phi"]).relations([values[x] for x in texts])
    else:
        modules = {role: values[role] for role in ("phi", "psi")}
        found = rewrite.relations(extension_in(setting, {**modules, "delta": values[x]}) for x in texts)
    if args.format == "json":
        data = {**saved.header(setting), "relations": [list(map(str, row)) for row in found]}
        return Outcome(
            saved.dumps(data | ({"order": str(found[0][0] if found else 0)} if len(texts) == 1 else {}))
        )
    if len(texts) == 1:
        return Outcome(labelled("order", found[0][0] if found else "infinite", args))
    lines = [
        labelled(f"relation {n}", Matrix([list(map(held, row))]), args) for n, row in enumerate(found, 1)
    ]
    return Outcome("\n".join([labelled("relations", len(found), args), *lines]))


def lvalue(args: Namespace) -> Outcome:
    setting, values = inputs.problem(args, ("phi",))
    found = module_of(values["phi"]).l_value(args.precision)
    if args.format != "json":
        return Outcome(found.format(args.format))
    return Outcome(saved.dumps({**saved.header(setting), "coefficients": coefficients_of(found)}))


def class_module(args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "latex", "json")
    setting, values = inputs.problem(args, ("phi",))
    found = module_of(values["phi"]).class_module()
    polynomial = prod(
        found.invariant_factors[1:], start=[*found.invariant_factors, rewrite.TwistedPolynomial(1)][0]
    )
    if args.format != "json":
        return Outcome(
            "\n".join([labelled("class module", found, args), labelled("class polynomial", polynomial, args)])
        )
    factors = [f.format(style=args.style) for f in found.invariant_factors]
    data = {"invariant_factors": factors, "class_polynomial": polynomial.format(style=args.style)}
    return Outcome(saved.dumps({**saved.header(setting), **data}))
