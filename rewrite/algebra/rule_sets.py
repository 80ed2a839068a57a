"""Immutable sets of rules: the built-in ones, less some, and the user's own before them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cache, cached_property
from importlib.resources import files as package_files
from pathlib import Path
from typing import Any

from rewrite import limits
from rewrite.algebra import callbacks
from rewrite.engine.rule import Rule
from rewrite.errors import InputError, Source, brief, note
from rewrite.syntax import files, rule_files
from rewrite.syntax.rule_files import Line

FILES = ("operator", "commute", "twist", "distribute", "adjoint", "functions")  # in order of priority
Guards = Mapping[str, Callable[..., bool]]


@cache
def built_in_sources() -> tuple[Source, ...]:
    try:
        folder = package_files("rewrite.rules")
    except ModuleNotFoundError:  # a checkout that is not installed has the folder beside the package
        folder = Path(__file__).parents[2] / "rules"
    return tuple(
        files.decode(f"{name}.rules", folder.joinpath(f"{name}.rules").read_bytes()) for name in FILES
    )


@cache
def built_in_rules() -> tuple[Rule, ...]:
    lines = [line for source in built_in_sources() for line in rule_files.split(source)]
    return tuple(rule_files.compile_rule(line, frozenset(), built_in=True) for line in lines)


class RuleSet:
    """The built-in rules, with the given ones before them in order of priority.

    Each source is the text of a rule file, a `pathlib.Path`, a function under `@rewrite.rule`, a
    `matchpy.ReplacementRule` or another set. `guards` names functions that the text may use after `if`.

    >>> import rewrite
    >>> golden = rewrite.RuleSet("golden: g^2 -> g + 1")
    >>> print(rewrite.normalize("g^5", rules=golden))
    5*g + 3
    >>> print(rewrite.normalize("(a + b)^(1)", rules=golden.without("twist-sum")))
    (a + b)^(1)
    """

    def __init__(self, *sources: Any, guards: Guards | None = None) -> None:
        own: list[Line | Rule] = []
        removed: set[str] = set()
        with limits.limited():
            for source in sources:
                if isinstance(source, RuleSet):
                    own += [x for x in source._own if not any(_same(x, y) for y in own)]
                    removed |= source._removed
                else:
                    own += _read(source, guards or {}, len(own))
            self._set(tuple(own), frozenset(removed))

    def _set(self, own: tuple[Line | Rule, ...], removed: frozenset[str]) -> RuleSet:
        self._own, self._removed = own, removed
        self._heads = frozenset(head for x in own for head in x.heads)
        # Whether f(x) is a call depends on every rule of the set, so text is compiled here.
        self._compiled = tuple(
            rule_files.compile_rule(x, self._heads) if isinstance(x, Line) else x for x in own
        )
        taken = {x.name: x for x in built_in_rules() if x.name not in removed} if own else {}
        for rule in self._compiled:
            if (other := taken.setdefault(rule.name, rule)) is not rule:
                where = (
                    "a built-in rule"
                    if other.built_in
                    else f"the rule at {other.place or 'an earlier place'}"
                )
                raise InputError(f"the name {rule.name} is already taken by {where}", rule.place)
        return self

    @classmethod
    def load(cls, path: str | os.PathLike[str], guards: Guards | None = None) -> RuleSet:
        """The rules of a `.rules` file."""
        return cls(files.read(path), guards=guards)

    def extend(self, *sources: Any, guards: Guards | None = None) -> RuleSet:
        """A new set with further rules, which come after the user's rules of this one.

        >>> import rewrite
        >>> rewrite.RuleSet("one: a -> 1").extend("two: b -> 2").names[:2]
        ('one', 'two')
        """
        return RuleSet(self, *sources, guards=guards)

    def __or__(self, other: RuleSet) -> RuleSet:
        return RuleSet(self, other)

    def without(self, *names: str) -> RuleSet:
        """A new set that lacks the rules of these names, whether built in or not.

        >>> import rewrite
        >>> "twist-sum" in rewrite.RuleSet().without("twist-sum")
        False
        """
        known = list(dict.fromkeys([*self.names, *sorted(self._removed)]))
        for name in names:
            if name not in known:
                hint = "".join(f" (is it {x}?)" for x in get_close_matches(str(name), known, 1))
                raise InputError(
                    f"there is no rule {brief(name)!r}{hint}; `taurewrite rules list` shows them"
                )
        own = tuple(x for x in self._own if x.name not in names)
        removed = self._removed | set(names) - {x.name for x in self._own}
        return _restored(own, frozenset(removed))

    @cached_property
    def _rules(self) -> tuple[Rule, ...]:
        return self._compiled + tuple(x for x in built_in_rules() if x.name not in self._removed)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the rules, in order of priority."""
        return tuple(rule.name for rule in self._rules)

    @property
    def _is_standard(self) -> bool:
        return not self._own and not self._removed

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self._rules)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RuleSet) and (self._compiled, self._removed) == (
            other._compiled,
            other._removed,
        )

    def __hash__(self) -> int:
        return hash((tuple(rule.name for rule in self._compiled), self._removed))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._own, self._removed)

    def __repr__(self) -> str:
        changes = [rule.name for rule in self._compiled] + [
            f"without {name}" for name in sorted(self._removed)
        ]
        return f"<RuleSet: {', '.join(['the built-in rules', *changes])}>"


def _restored(own: tuple[Line | Rule, ...], removed: frozenset[str]) -> RuleSet:
    return RuleSet.__new__(RuleSet)._set(own, removed)


def _same(a: Line | Rule, b: Line | Rule) -> bool:
    """Whether two sets that are joined both have this rule from one source."""
    return type(a) is type(b) and a == b


def _read(source: Any, guards: Guards, count: int) -> Iterable[Line | Rule]:
    if isinstance(source, str):
        is_path = source.endswith(".rules") and "\n" not in source and "->" not in source
        source = files.read(source) if is_path else files.source("<rules>", source)
    elif isinstance(source, os.PathLike):
        source = files.read(source)
    if isinstance(source, Source):
        if not (lines := rule_files.split(source, callbacks.predicates(guards))):
            note(f"{source.name} has no rules")
        return lines
    if isinstance(line := getattr(source, "rule_line", None), Line):
        return [line._replace(predicates=tuple(callbacks.predicates(guards).items()) + line.predicates)]
    if hasattr(source, "pattern") and hasattr(source, "replacement"):
        return [callbacks.from_matchpy(source, count + 1)]
    raise InputError(
        f"{brief(repr(source))} is not a rule: give text, a path, a @rule function or a ReplacementRule"
    )


STANDARD = RuleSet()
