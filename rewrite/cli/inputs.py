"""From flags and files to what the library takes."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rewrite import limits
from rewrite.algebra.context import Context
from rewrite.algebra.options import Options, chosen
from rewrite.algebra.rule_sets import RuleSet
from rewrite.errors import InputError, Source
from rewrite.syntax import files
from rewrite.tmodules import saved
from rewrite.tmodules.problem import Problem, filled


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
        removed = [name for name in args.without if name in RuleSet().names]
        rules = RuleSet().without(*removed).extend(*map(source, dict.fromkeys(args.rules)))
        found["rules"] = rules.without(*[name for name in args.without if name not in removed])
    return found


def field(args: Namespace) -> Context:
    return chosen([], options(args))


def _value(role: str, text: str | None) -> Any:
    if text is None or text.strip().lower().endswith(".json"):
        return text
    read = source(text) if text == "-" else files.source(f"--{role}", text)
    return saved.matrix_of(saved.Saved.read(read)) if saved.looks_saved(read) else read


def problem(args: Namespace, roles: Sequence[str], optional: Sequence[str] = ()) -> tuple[Context, list[Any]]:
    """The context, and the value of each role from its flag or else from the file."""
    file = None if args.files is None else Problem._of(source(args.files), Path(args.files).parent)
    return filled(file, {role: _value(role, getattr(args, role)) for role in roles}, options(args), optional)
