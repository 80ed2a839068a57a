"""The rules in rules/, and the functions that they define."""

from __future__ import annotations

from functools import cache
from importlib.resources import files as package_files
from pathlib import Path

from rewrite.engine.rule import Rule
from rewrite.errors import Source
from rewrite.syntax import files, rule_files
from rewrite.syntax.rule_files import Line
from rewrite.syntax.scope import Functions

FILES = ("operator", "commute", "twist", "distribute", "adjoint", "functions", "modules")  # by priority
_YIELDING = "modules.rules"


@cache
def sources() -> tuple[Source, ...]:
    try:
        folder = package_files("rewrite.rules")
    except ModuleNotFoundError:  # a checkout that is not installed has the folder beside the package
        folder = Path(__file__).parents[2] / "rules"
    return tuple(files.decode(f"{x}.rules", folder.joinpath(f"{x}.rules").read_bytes()) for x in FILES)


@cache
def _lines() -> list[Line]:
    return [line for source in sources() for line in rule_files.split(source)]


@cache
def functions() -> dict[str, int]:
    """A built-in function is one that heads a built-in rule. Each is given with its number of arguments."""
    return dict(call for line in _lines() if (call := line.call) is not None)


@cache
def yielding() -> dict[str, str]:
    """By their rules, the functions whose names the user may have for something else."""
    lines = [line for line in _lines() if line.place.source.name == _YIELDING]
    return {line.name: call[0] for line in lines if (call := line.call) is not None}


@cache
def rules() -> tuple[Rule, ...]:
    return tuple(rule_files.compile_rule(line, Functions(functions()), built_in=True) for line in _lines())
