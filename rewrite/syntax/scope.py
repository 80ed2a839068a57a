"""What the reader is told about names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from rewrite.engine.terms import Term
from rewrite.syntax.names import OPERATORS


@dataclass(frozen=True)
class Functions:
    """The names that make a call of `f(x)`."""

    built_in: Mapping[str, int]  # with the number of their arguments
    defined: frozenset[str] = frozenset()  # by the user's rules, with any number

    def __contains__(self, name: object) -> bool:
        return name in self.built_in or name in self.defined

    def is_reserved(self, name: str | None) -> bool:
        """Whether the name cannot be given a value."""
        return name in OPERATORS or name in self.built_in


@dataclass
class Scope:
    functions: Functions
    values: Mapping[str, Term] = field(default_factory=dict)  # abbreviations, or the variables of a rule
    used: set[str] = field(default_factory=set)  # the values that were looked up
