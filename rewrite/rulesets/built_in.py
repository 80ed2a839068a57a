"""The rules in rules/, and the functions that they define."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from importlib.resources import files as package_files
from pathlib import Path
from typing import TYPE_CHECKING

from rewrite.engine.rule import Rule
from rewrite.errors import Source
from rewrite.rulesets.language.vocabulary import LANGUAGE
from rewrite.syntax.read import files, rule_files
from rewrite.syntax.read.compiling import compile_rule
from rewrite.syntax.read.rule_files import Line
from rewrite.syntax.read.scope import KnownNames
from rewrite.tmodules.reduction import schema

if TYPE_CHECKING:
    from importlib.abc import Traversable

FILES = ("operator", "commute", "twist", "distribute", "adjoint", "functions", "modules")  # by priority
GENERAL_FILES = ("indices", "series", "sums", "kinds")
_YIELDING = "modules.rules"
_LAST_RELEASED = "digits"


# The digest of the rules that the compiled arithmetic was tested against. Under any others it does not run.
TESTED = "8c948ba657877faf"


@cache
def _folder() -> Traversable:
    try:
        return package_files("rewrite.rules")
    except ModuleNotFoundError:  # a checkout that is not installed has the folder beside the package
        return Path(__file__).parents[2] / "rules"


def _rule_files(folder: Traversable) -> dict[str, Traversable]:
    found = {x.name.removesuffix(".rules"): x for x in folder.iterdir() if x.name.endswith(".rules")}
    return dict(sorted(found.items()))


@cache
def sources() -> tuple[Source, ...]:
    found = _rule_files(_folder())
    return tuple(files.decode(found[x].name, found[x].read_bytes()) for x in FILES if x in found)


@cache
def added_lines() -> list[Line]:
    """The rules of any further file in the folder. They count as the user's, in every computation."""
    added = [x for name, x in _rule_files(_folder()).items() if name not in FILES]
    return [line for x in added for line in rule_files.split(files.decode(x.name, x.read_bytes()))]


def packs() -> dict[str, Traversable]:
    """The rule files that are loaded by name."""
    return _rule_files(_folder() / "packs")


@cache
def _later_in_carlitz() -> list[Line]:
    """The last rule that the pack carlitz was first released with, and those after it."""
    pack = packs()["carlitz"]
    lines = rule_files.split(files.decode(pack.name, pack.read_bytes()))
    return lines[[x.name for x in lines].index(_LAST_RELEASED) :]


def _spelling(line: Line | Rule) -> str:
    return line.text[line.place.start : line.place.end] if isinstance(line, Line) else line.text


def is_later(line: Line | Rule) -> bool:
    """Whether a pack has gained this rule since its first release."""
    return line.name.startswith("bernoulli") and _spelling(line) in map(_spelling, _later_in_carlitz()[1:])


def with_whole_packs(written: Sequence[Line | Rule], declared: set[str]) -> list[Line | Rule]:
    """The rules with those that a pack has gained, unless the user has another use for one of their names.

    So a value that was stored under the shorter pack has the same rules as a new one.
    """
    if all(x.name != _LAST_RELEASED for x in written):
        return list(written)
    last, *later = _later_in_carlitz()
    if _spelling(last) not in map(_spelling, written):
        return list(written)
    others = [x for x in written if not is_later(x)]
    taken = declared | {name for x in others for name in (x.name, *x.heads)}
    if any(x.name in taken or x.heads & taken for x in later):
        return others
    end = [x.name for x in others].index(_LAST_RELEASED) + 1
    return [*others[:end], *later, *others[end:]]


def digest() -> str:
    """The digest of the built-in rules without their comments and spaces."""
    lines = [line for x in (*sources(), *_reduction_sources()) for line in x.text.splitlines()]
    texts = ["".join(line.partition("#")[0].split()) for line in lines]
    return sha256("".join(texts).encode("utf-8", "replace")).hexdigest()[:16]


@cache
def are_edited() -> bool:
    return digest() != TESTED


@cache
def _lines() -> list[Line]:
    return [line for source in sources() for line in rule_files.split(source)]


@cache
def functions() -> dict[str, int]:
    """A built-in function is one that heads a built-in rule. Each is given with its number of arguments."""
    return dict(call for line in _lines() if (call := line.call) is not None)


@cache
def yielding() -> dict[str, str]:
    """The functions whose names give way to the user's, by the names of their rules."""
    lines = [line for line in _lines() if line.place.source.name == _YIELDING]
    return {line.name: call[0] for line in lines if (call := line.call) is not None}


def _compiled(lines: list[Line]) -> tuple[Rule, ...]:
    """The built-in rules are read apart from the user's, whose names mean nothing to them."""
    known = KnownNames(functions(), language=LANGUAGE)
    return tuple(compile_rule(line, known) for line in lines)


@cache
def rules() -> tuple[Rule, ...]:
    return _compiled(_lines())


def _reduction_sources() -> list[Source]:
    found = _rule_files(_folder() / "reduction").values()
    return [files.decode(f"reduction/{x.name}", x.read_bytes()) for x in found]


@cache
def reduction_lines() -> list[Line]:
    return [line for source in _reduction_sources() for line in rule_files.split(source)]


@cache
def reduction_rules() -> tuple[Rule, ...]:
    known = KnownNames(
        functions(), schema.FUNCTIONS, kinds=dict.fromkeys(schema.SIZES, "index"), language=LANGUAGE
    )
    return tuple(compile_rule(line, known) for line in reduction_lines())


@cache
def general_sources() -> tuple[Source, ...]:
    found = _rule_files(_folder() / "general")
    return tuple(
        files.decode(f"general/{found[x].name}", found[x].read_bytes()) for x in GENERAL_FILES if x in found
    )


@cache
def general_lines() -> list[Line]:
    return [line for source in general_sources() for line in rule_files.split(source)]


@cache
def general_rules() -> tuple[Rule, ...]:
    """The rules in rules/general/, which are read when a general expression is met."""
    return _compiled(general_lines())
