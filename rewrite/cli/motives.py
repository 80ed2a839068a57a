"""The commands `motive`, `hom` and `ext --group`."""

from __future__ import annotations

from argparse import Namespace

from rewrite.api.homology.group import group_in
from rewrite.api.homology.hom import hom_in
from rewrite.api.values.motive import Motive
from rewrite.api.values.trace import saved_steps
from rewrite.cli import inputs
from rewrite.cli.display import Outcome, as_json, in_words, labelled, require_format
from rewrite.errors import InputError, note
from rewrite.exchange.content import held
from rewrite.exchange.interop import saved
from rewrite.rings.fields import assumptions
from rewrite.rings.fields.assumptions import gathering


def _report(facts: dict[str, object], args: Namespace) -> str:
    require_format(args, "text", "unicode", "latex")
    return "\n".join(labelled(label, value, args) for label, value in facts.items())


def motive(args: Namespace) -> Outcome:
    _, values = inputs.problem(args, ("phi",))
    found = Motive(values["phi"], dual=args.dual, engine=args.engine, trace=args.trace)
    setting = held(found.matrix).setting
    if args.format == "json":
        steps = {} if found.trace is None else {"steps": saved_steps(found.trace)}
        return Outcome(as_json(found.to_dict() | steps, setting, args))
    if found.assumptions:
        note("assuming " + ", ".join(found.assumptions))
    if args.format in ("sage", "mathematica", "latex-document"):
        return Outcome(found.matrix.format(args.format, args.style))
    facts = {
        "rank": found.rank,
        "weights": in_words(found.weights),
        "basis": found.basis,
        "matrix": found.matrix,
    }
    return Outcome((found.trace.format(args.format) + "\n" if found.trace else "") + _report(facts, args))


def hom(args: Namespace) -> Outcome:
    setting, values = inputs.problem(args, ("phi", "psi"))
    with gathering() as assumed:
        basis = hom_in(setting, values, args.degree)
    assumed += [x for value in values.values() for x in value.assumptions]
    size = {"rank": len(basis)} if args.degree is None else {"degree": args.degree, "dimension": len(basis)}
    if args.format == "json":
        data = {**saved.header(setting), **size, "basis": [saved.table(held(f)) for f in basis]}
        conditions = assumptions.in_words(assumed, setting.q)
        return Outcome(as_json(data | ({"assumptions": conditions} if conditions else {}), setting, args))
    note("the basis is over F_q[t]" if args.degree is None else "the basis is over F_q")
    return Outcome(_report({**size, **{f"basis {n}": f for n, f in enumerate(basis, 1)}}, args))


def group(args: Namespace) -> Outcome:
    if args.part != "all" or args.method != "auto" or args.trace or args.stats or args.verify:
        raise InputError("--group takes none of --part, --method, --trace, --stats and --verify")
    setting, values = inputs.problem(args, ("phi", "psi"))
    found = group_in(setting, values)
    factors = [f.format(style=args.style) for f in found.invariant_factors]
    if args.format == "json":
        return Outcome(
            saved.dumps({**saved.header(setting), "free_rank": found.free_rank, "invariant_factors": factors})
        )
    listed = {f"invariant factor {n}": f for n, f in enumerate(found.invariant_factors, 1)}
    return Outcome(_report({"free rank": found.free_rank, **(listed or {"invariant factors": "none"})}, args))
