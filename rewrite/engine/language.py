"""Guards and helpers: the functions that a rule may call, whoever wrote the rule.

A guard is a test that stands after `if`. A helper stands on a right side, and is worked out as the rule
fires.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from rewrite.engine.terms import INDEX, INDEX_HELPER, Call, Head, Term, Var
from rewrite.engine.theory import Normalizer
from rewrite.errors import note

MANY = 10**6  # for a number of arguments that has no bound
Screen = Callable[[Term], bool]
# A verdict of None says that the answer depends on the values of the indices.
Test = Callable[[Sequence[Term], Normalizer], bool | None]


@dataclass(frozen=True)
class Guard:
    """A test on terms. `test` decides it for the terms as they are written."""

    name: str
    test: Test
    counts: range = range(1, MANY)  # the numbers of arguments that it takes
    # What each argument must pass, if the test is no more than that. A matcher tries this before matchpy.
    of_each: Screen | None = None
    # The bits that the mask of its first argument has whenever it holds.
    needs: int = 0
    # The verdict for all instances at once, if an argument has an index. Without it, `test` decides there
    # too.
    in_instances: Callable[[Sequence[Term]], bool | None] | None = None
    # Whether a and a^(1) can get different verdicts.
    tells_twists_apart: bool = False
    # Whether it stands in `as_written`.
    is_literal: bool = False

    def verdict(self, arguments: Sequence[Term], rewriter: Normalizer) -> bool | None:
        if self.in_instances is not None and any(x.mask & INDEX for x in arguments):
            return self.in_instances(arguments)
        return self.test(arguments, rewriter)

    def as_written(self) -> Guard:
        return replace(self, in_instances=None, is_literal=True)


class Passing(Enum):
    """How an argument is handed to a helper."""

    INDEX = auto()  # as a whole number or an index
    NORMAL = auto()  # in normal form
    WRITTEN = auto()  # as the right side has it
    EITHER = auto()  # as an index if it is arithmetic on indices, and otherwise in normal form


class Parameter(NamedTuple):
    """What one argument of a helper must be. `description` says so in a message."""

    description: str
    passing: Passing
    accepts: Screen = lambda term: True


@dataclass(frozen=True)
class Helper:
    """A function on a right side. `value` gets the rewriter and the arguments. At None the rule rests."""

    name: str
    parameters: tuple[Parameter, ...]  # the last one stands for any further arguments
    value: Callable[..., Term | None] | None  # None for arithmetic on indices, which templates.py does itself
    counts: range = range(0)  # the numbers of arguments that it takes; by default one for each parameter
    # The bits that the mask of its first argument has whenever it has a value.
    needs: int = 0
    # Whether it may stand in an exponent, a twist or a comparison.
    gives_index: bool = False
    tells_twists_apart: bool = False

    def __post_init__(self) -> None:
        if not self.counts:
            object.__setattr__(self, "counts", range(len(self.parameters), len(self.parameters) + 1))

    def parameter(self, position: int) -> Parameter:
        return self.parameters[min(position, len(self.parameters) - 1)]


class GuardHead(Head):
    """The name of a guard in a rule, bound to what it meant when the rule was read."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard.name)
        self.guard = guard


class HelperHead(Head):
    """The name of a helper in a rule, bound to what it meant when the rule was read."""

    def __init__(self, helper: Helper) -> None:
        super().__init__(helper.name)
        self.helper = helper
        self.mask |= INDEX_HELPER if helper.gives_index else 0


def guard_of(term: Term) -> Guard | None:
    """The guard that a term calls, if it calls one."""
    if type(term) is Call and type(head := term.operands[0]) is GuardHead:
        return head.guard
    return None


def helper_of(term: Term) -> Helper | None:
    """The helper that a term calls, if it calls one."""
    if type(term) is Call and type(head := term.operands[0]) is HelperHead:
        return head.helper
    return None


@dataclass(frozen=True)
class Language:
    """The guards and the helpers that some rules may use, by their names."""

    guards: Mapping[str, Guard] = field(default_factory=dict)
    helpers: Mapping[str, Helper] = field(default_factory=dict)

    def without(self, names: set[str]) -> Language:
        """The language in which these names are free for another use."""
        guards = {name: x for name, x in self.guards.items() if name not in names}
        helpers = {name: x for name, x in self.helpers.items() if name not in names}
        return Language(guards, helpers)


def in_words(counts: range) -> str:
    """A number of arguments, for a message."""
    least, most = counts[0], counts[-1]
    if least == most:
        return f"{least} argument{'s' * (least != 1)}"
    return f"{least} or more arguments" if counts.stop >= MANY else f"{least} to {most} arguments"


def note_skipped(what: str) -> None:
    """Say that a function in Python was not called, since it was written for numbers."""
    note(
        f"{what} is written in Python, and is skipped where an index has a symbol; `indices=True` lets it in"
    )


def variables_in_index(template: Term) -> set[str]:
    """The variables that must be numbers for an index to have a value. A helper may take others."""
    if type(template) is Var:
        return {template.stem}
    parts = index_arguments(template) if helper_of(template) else template.operands
    return {stem for x in parts for stem in variables_in_index(x)}


def index_arguments(template: Term) -> list[Term]:
    """The arguments that a call of a helper takes as indices."""
    helper = helper_of(template)
    if helper is None:
        return []
    arguments = enumerate(template.operands[1:])
    return [x for position, x in arguments if helper.parameter(position).passing is Passing.INDEX]
