"""From flags and files to what the library takes."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from rewrite import limits
from rewrite.errors import InputError, Source
from rewrite.interop import saved
from rewrite.interop.options import Options, chosen
from rewrite.interop.problem import filled, problem_in
from rewrite.interop.rule_sources import rules_from
from rewrite.rulesets.rules import STANDARD
from rewrite.rulesets.setting import Setting
from rewrite.syntax import files


def source(path: str) -> Source:
    if path != "-":
        return files.read(path)
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return files.decode("<stdin>", sys.stdin.buffer.read(limits.current().input + 1))


def options(args: Namespace) -> Options:
    found: Options = {}
    for name in ("q", "modulus", "theta"):
        if (text := getattr(args, name)) is not None:
            found[name] = files.source(f"--{name}", text)
    if args.rules or args.without:
        # A built-in rule is switched off first, so that a file may take its name.
        removed = [name for name in args.without if name in STANDARD.names]
        rules = rules_from([STANDARD.without(*removed), *map(source, dict.fromkeys(args.rules))])
        found["rules"] = rules.without(*[name for name in args.without if name not in removed])
    return found


def field(args: Namespace) -> Setting:
    return chosen([], options(args))


def _value(role: str, text: str | None) -> object:
    if text is None or text.strip().lower().endswith(".json"):
        return text
    read = source(text) if text == "-" else files.source(f"--{role}", text)
    return saved.matrix_of(saved.Saved.read(read)) if saved.looks_saved(read) else read


def problem(
    args: Namespace, roles: Sequence[str], optional: Sequence[str] = ()
) -> tuple[Setting, list[object]]:
    """The setting, and the value of each role from its flag or else from the file."""
    file = None if args.files is None else problem_in(source(args.files), Path(args.files).parent)
    return filled(file, {role: _value(role, getattr(args, role)) for role in roles}, options(args), optional)
