"""What the reader is told about names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from rewrite.engine.language import Language
from rewrite.engine.terms import Term
from rewrite.syntax.names import OPERATORS


@dataclass(frozen=True)
class KnownNames:
    """The names that make a call of `f(x)`."""

    built_in: Mapping[str, int]  # with the number of their arguments
    defined: frozenset[str] = frozenset()  # by the user's rules, with any number
    yielding: frozenset[str] = frozenset()  # the built-in ones that give way to any other use of their name

    indices: Mapping[str, frozenset[int]] = field(default_factory=dict)  # the arguments that are indices
    certain: Mapping[str, frozenset[int]] = field(default_factory=dict)  # those of them that no guard tests
    kinds: Mapping[str, str] = field(default_factory=dict)  # of the names that were declared
    elements: frozenset[str] = frozenset()  # the names that the rules or the field have as elements of K
    varying: frozenset[str] = frozenset()  # the functions whose values have a central variable
    values: Mapping[str, Term] = field(default_factory=dict)  # the abbreviations of a rule file
    language: Language = field(default_factory=Language)  # the guards and the helpers that a rule may use

    def __contains__(self, name: object) -> bool:
        return name in self.built_in or name in self.defined

    def is_reserved(self, name: str | None) -> bool:
        """Whether the name cannot be given a value."""
        return name in OPERATORS or (name in self.built_in and name not in self.yielding)

    def without(self, names: set[str]) -> KnownNames:
        """The names without the built-in functions that give way to these."""
        lost = self.yielding & names
        if not lost:
            return self
        built_in = {name: count for name, count in self.built_in.items() if name not in lost}
        return replace(self, built_in=built_in, yielding=self.yielding - lost)

    def in_text(self, text: str) -> KnownNames:
        """The names without the built-in functions that a text uses as symbols."""
        return self.without(used_as_symbols(self.yielding, text))


def used_as_symbols(names: Iterable[str], text: str) -> set[str]:
    """The names that stand in a text with no bracket after them."""
    present = [name for name in names if name in text]
    return {x for x in present if re.search(rf"(?<![\w\\{{]){x}(?!\w|\s*[(\[])", text)}


@dataclass
class Scope:
    functions: KnownNames
    values: Mapping[str, Term] = field(default_factory=dict)  # abbreviations, or the variables of a rule
    used: set[str] = field(default_factory=set)  # the values that were looked up
    q: int | None = None
    p: int | None = None
    theta_is_zero: bool = False
    symbols: frozenset[str] = frozenset()  # spellings such as Psi, where they do not stand for a module
    apart: frozenset[str] = frozenset()  # the shapes of letters that are names of their own
    t_is_tau: bool = False
    bound: frozenset[str] = frozenset()  # the variables of the sums around the text in hand
    texts: tuple[str, ...] = ()  # all those of the call
    is_claim: bool = False
    is_latex: bool = False  # a claim that stands in delimiters is LaTeX on both sides
    is_stored: bool = False  # a saved result declares its indices, and no call makes another
