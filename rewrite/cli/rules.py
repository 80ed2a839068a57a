"""The commands `rules list` and `rules check`."""

from __future__ import annotations

from argparse import Namespace

from rewrite.checks.rule_check import checked
from rewrite.cli import inputs
from rewrite.cli.display import Outcome, require_format
from rewrite.interop import saved


def rules(args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "json")
    if args.action == "list":
        args.rules = [*args.rules, *args.files]
        active = inputs.field(args).rules.active
        if args.format == "json":
            listed = [
                {"name": x.name, "rule": x.text, "comment": x.comment, "built_in": x.built_in} for x in active
            ]
            return Outcome(saved.dumps({"format": saved.FORMAT, "rules": listed}))
        return Outcome("\n\n".join(f"# {x.comment}\n" * bool(x.comment) + x.text for x in active))
    setting = inputs.field(args)
    reports = {
        path or "the built-in rules": checked(path and inputs.source(path), setting)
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
