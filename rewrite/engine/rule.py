"""A rule as data: a name, two sides and a guard, checked when it is made."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from rewrite import pickles
from rewrite.engine.language import Guard, Helper
from rewrite.engine.terms import VARIABLE, Call, Compound, Term, Var, Word, joined
from rewrite.engine.terms.walking import functions, subterms
from rewrite.engine.theory import Normalizer
from rewrite.errors import Place


class Run(NamedTuple):
    """What a sequence variable matched, and whether in a sum, a product or a call."""

    kind: type[Compound]
    terms: tuple[Term, ...]


Bindings = dict[str, Term | Run]


class Procedure(Protocol):
    """A right side in Python. It may decline a match by returning None."""

    @property
    def takes_indices(self) -> bool:
        """Whether the function was written for indices with symbols too, and not only for numbers."""

    def __call__(self, bindings: Bindings, rewriter: Normalizer, /) -> Term | None: ...


class Callback(Protocol):
    """A guard or a helper in Python."""

    def entry(self, name: str) -> Guard | Helper:
        """The function as an entry of the table of guards and helpers."""


def bound_term(value: Term | Run) -> Term:
    """A binding as one term. A run of arguments has no such form, and counts as their product."""
    if isinstance(value, Term):
        return value
    return joined(Word if value.kind is Call else value.kind, value.terms)


@dataclass(frozen=True)
class Rule:
    name: str
    left: Term
    right: Term | Procedure
    guard: Term | None = None
    text: str = ""  # the line as a rule file has it
    comment: str = ""
    callbacks: tuple[tuple[str, Callback], ...] = ()  # the guards and helpers in Python that it was read with
    defines: str | None = None  # the function or the family that it gives values to, if it is a definition
    place: Place | None = field(default=None, compare=False)

    __reduce__ = pickles.by_attributes

    @property
    def variables(self) -> list[Var]:
        return list(dict.fromkeys(x for x in subterms(self.left, VARIABLE) if type(x) is Var))

    @property
    def terms(self) -> list[Term]:
        """The sides and the guard, as far as they are written as terms."""
        return [x for x in (self.left, self.right, self.guard) if isinstance(x, Term)]

    @property
    def heads(self) -> set[str]:
        """The functions that the left side mentions."""
        return functions(self.left)

    def __str__(self) -> str:
        return self.text or f"{self.name}: (in Python)"


def taken_term(bindings: Bindings, name: str) -> Term:
    """Remove a variable of one operand from the bindings, and give its value."""
    value = bindings.pop(name)
    assert isinstance(value, Term)
    return value


def taken_run(bindings: Bindings, name: str) -> tuple[Term, ...]:
    """Remove a sequence variable from the bindings, and give its terms. One that is absent has none."""
    value = bindings.pop(name, None)
    return value.terms if isinstance(value, Run) else ()
