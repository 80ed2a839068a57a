"""The commands `rules list`, `rules check`, `rules complete` and `rules reduction`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from rewrite.api.homology.as_rules import reduction_file
from rewrite.api.rules_check.rule_check import checked
from rewrite.cli import inputs
from rewrite.cli.display import Outcome, require_format
from rewrite.engine.rule import Rule
from rewrite.errors import InputError, note
from rewrite.exchange.interop import saved
from rewrite.rings.fields.assumptions import in_words
from rewrite.rulesets.setting import Setting


def _as_file(listed: Sequence[Rule]) -> str:
    return "\n\n".join(f"# {x.comment}\n{x.text}" if x.comment else x.text for x in listed)


def _completed(setting: Setting, args: Namespace) -> Outcome:
    parts = setting.system.parts if setting.system else []
    derived = [rule for part in parts for rule in part.new]
    deciding = [rule for part in parts if not part.completion.is_oriented for rule in part.all]
    for part in parts:
        names = ", ".join(dict.fromkeys(x.rule for x in part.completion.stated))
        if not part.completion.is_closed:
            note(f"the twists of {names} have further consequences, which are derived when they are needed")
        if not part.completion.is_oriented:
            note(f"no order agrees with {names}, so these print, and the rules in comments decide what is 0")
    if setting.system and setting.system.primes:
        note("assuming " + ", ".join(in_words(setting.system.primes, None)))
    if args.format == "json":
        listed = [
            {"name": x.name, "rule": x.text, "comment": x.comment} for x in (*setting.rules.own, *derived)
        ]
        return Outcome(
            saved.dumps({"format": saved.FORMAT, "rules": listed, "deciding": [x.text for x in deciding]})
        )
    comments = "".join(f"\n\n# {x.text}" for x in deciding)
    return Outcome(
        "".join(f"{x}\n\n" for x in setting.rules.statements)
        + _as_file([*setting.rules.own, *derived])
        + comments
    )


def _reduction(args: Namespace) -> Outcome:
    require_format(args, "text")
    if len(args.files) > 1:
        raise InputError("`rules reduction` takes one problem file")
    args.files = args.files[0] if args.files else None
    return Outcome(reduction_file(*inputs.problem(args, ("phi", "psi"))))


def rules(args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "json")
    if args.action == "reduction":
        return _reduction(args)
    if args.phi or args.psi:
        raise InputError("only `rules reduction` takes --phi and --psi")
    if args.action == "list":
        args.rules = [*args.rules, *args.files]
        given = inputs.field(args).rules
        active = [*given.active, *given.general]
        if args.format == "json":
            listed = [
                {"name": x.name, "rule": x.text, "comment": x.comment, "built_in": x not in given.own}
                for x in active
            ]
            return Outcome(saved.dumps({"format": saved.FORMAT, "rules": listed}))
        return Outcome("".join(f"{x}\n\n" for x in given.statements) + _as_file(active))
    if args.action == "complete":
        args.rules = [*args.rules, *args.files]
        return _completed(inputs.field(args), args)
    setting = inputs.field(args)
    reports = {
        path or "the built-in rules": checked(path and inputs.rule_source(path), setting)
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
                **({"settled": x.settled} if x.settled else {}),
            }
            for name, x in reports.items()
        ]
        return Outcome(saved.dumps({"format": saved.FORMAT, "ok": not exit_code, "files": listed}), exit_code)
    lines = []
    for name, report in reports.items():
        width = max(map(len, report.claims), default=0)
        lines += [f"{name}:", *[f"  {rule:{width}}  {claim}" for rule, claim in report.claims.items()]]
        lines += [f"settled overlap: {x}" for x in report.settled]
        lines += [f"{x.kind}: {x.message}" for x in report.findings] or ["No fault was found."]
        lines.append(report.tested)
    return Outcome("\n".join(lines), exit_code)
