"""The rule set that users hold."""

from __future__ import annotations

import os
from collections.abc import Iterator

from rewrite import pickles
from rewrite.api.values.callbacks import Guards, Helpers, callbacks
from rewrite.exchange.intake.rule_sources import RuleHolder, rules_from
from rewrite.rulesets.rules import Rules
from rewrite.syntax.read import files


class RuleSet(RuleHolder):
    """The built-in rules, with the given ones before them in order of priority.

    Each source is the text of a rule file, a `pathlib.Path`, a function under `@rewrite.rule`, a
    `matchpy.ReplacementRule` or another set. `guards` names functions that the text may use after `if`, and
    `helpers` names functions for its right sides. They are skipped where an index has a symbol, unless
    `indices` is true.

    >>> import rewrite
    >>> golden = rewrite.RuleSet("golden: g^2 -> g + 1")
    >>> print(rewrite.normalize("g^5", rules=golden))
    5*g + 3
    >>> print(rewrite.normalize("(a + b)^(1)", rules=golden.without("twist-sum")))
    (a + b)^(1)
    """

    __reduce__ = pickles.by_attributes

    def __init__(
        self,
        *sources: object,
        guards: Guards | None = None,
        helpers: Helpers | None = None,
        indices: bool = False,
    ) -> None:
        self._rules: Rules = rules_from(sources, callbacks(guards or {}, helpers or {}, indices))

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        guards: Guards | None = None,
        *,
        helpers: Helpers | None = None,
        indices: bool = False,
    ) -> RuleSet:
        """The rules of a `.rules` file."""
        return cls(files.read(path), guards=guards, helpers=helpers, indices=indices)

    def extend(
        self,
        *sources: object,
        guards: Guards | None = None,
        helpers: Helpers | None = None,
        indices: bool = False,
    ) -> RuleSet:
        """A new set with further rules, which come after the user's rules of this one.

        >>> import rewrite
        >>> rewrite.RuleSet("one: a -> 1").extend("two: b -> 2").names[:2]
        ('one', 'two')
        """
        return RuleSet(self, *sources, guards=guards, helpers=helpers, indices=indices)

    def __or__(self, other: RuleSet) -> RuleSet:
        return RuleSet(self, other)

    def without(self, *names: str) -> RuleSet:
        """A new set that lacks the rules of these names, whether built in or not.

        >>> import rewrite
        >>> "twist-sum" in rewrite.RuleSet().without("twist-sum")
        False
        """
        return RuleSet(self._rules.without(*names))

    def only(self, *names: str) -> RuleSet:
        """A new set that has the rules of these names alone. The arithmetic of K is no rule, and stays.

        >>> import rewrite
        >>> rewrite.normalize("tau*(a + b)", rules=rewrite.RuleSet().only("tau-commute"))
        (a + b)^(1)*tau
        """
        return RuleSet(self._rules.only(*names))

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the rules, in order of priority."""
        return self._rules.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self._rules.active)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RuleSet) and self._rules == other._rules

    def __hash__(self) -> int:
        return hash(self._rules)

    def __repr__(self) -> str:
        return repr(self._rules)
