"""Immutable sets of rules: the built-in ones, less some, and the user's own before them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

from rewrite import pickles
from rewrite.engine.rule import Rule
from rewrite.errors import InputError, brief
from rewrite.rulesets import built_in
from rewrite.syntax import rule_files
from rewrite.syntax.rule_files import Line
from rewrite.syntax.scope import Functions


class Rules:
    """`written` has the user's rules as they were given, and `removed` the built-in ones that are off."""

    def __init__(
        self, written: Iterable[Line | Rule] = (), removed: Iterable[str] = (), plain: bool = False
    ) -> None:
        """Unless it is `plain`, a set also has the rules of the files that were added to rules/."""
        self.written, self.removed = tuple(written), frozenset(removed)
        taken = {x.name for x in self.written} | self.removed
        self.lines = (
            *self.written,
            *[x for x in built_in.added_lines() if x.name not in taken and not plain],
        )
        heads = frozenset(head for x in self.lines for head in x.heads)
        functions = Functions(built_in.functions(), yielding=frozenset(built_in.yielding().values()))
        functions = functions.without(set(heads))
        for x in self.lines:
            functions = (
                functions.in_text(x.text[x.left.start : x.place.end]) if isinstance(x, Line) else functions
            )
        self.functions: Functions = replace(functions, defined=heads.difference(functions.built_in))
        # Whether f(x) is a call depends on every rule of the set, so text is compiled here.
        self.own = tuple(
            rule_files.compile_rule(x, self.functions) if isinstance(x, Line) else x for x in self.lines
        )
        if self.own:
            self._require_distinct_names()

    def _built_in(self) -> tuple[Rule, ...]:
        lost = {rule for rule, name in built_in.yielding().items() if name not in self.functions.built_in}
        return tuple(x for x in built_in.rules() if x.name not in self.removed and x.name not in lost)

    def _require_distinct_names(self) -> None:
        taken = {x.name: x for x in self._built_in() if x.name not in built_in.yielding()}
        for rule in self.own:
            other = taken.setdefault(rule.name, rule)
            if other is not rule:
                where = (
                    "a built-in rule"
                    if other.built_in
                    else f"the rule at {other.place or 'an earlier place'}"
                )
                raise InputError(f"the name {rule.name} is already taken by {where}", rule.place)

    @cached_property
    def active(self) -> tuple[Rule, ...]:
        """In order of priority."""
        return self.own + self._built_in()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(rule.name for rule in self.active)

    @property
    def is_standard(self) -> bool:
        return not self.own and not self.changes_built_ins

    @property
    def changes_built_ins(self) -> bool:
        return bool(self.removed) or built_in.are_edited()

    def without(self, *names: str) -> Rules:
        known = list(dict.fromkeys([*self.names, *sorted(self.removed)]))
        for name in names:
            if name not in known:
                hint = "".join(f" (is it {x}?)" for x in get_close_matches(str(name), known, 1))
                raise InputError(
                    f"there is no rule {brief(name)!r}{hint}; `taurewrite rules list` shows them"
                )
        switched_off = set(names) - {x.name for x in self.written}
        return Rules([x for x in self.written if x.name not in names], self.removed | switched_off)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rules) and self.own == other.own and self.removed == other.removed

    def __hash__(self) -> int:
        return hash((tuple(rule.name for rule in self.own), self.removed))

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(self, (self.written, sorted(self.removed)))

    def __repr__(self) -> str:
        changes = [rule.name for rule in self.own] + [f"without {name}" for name in sorted(self.removed)]
        return f"<RuleSet: {', '.join(['the built-in rules', *changes])}>"


STANDARD = Rules()
PLAIN = Rules(plain=True)
