"""Problem files: a field, phi, psi and delta, with abbreviations."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypedDict

from rewrite import limits, pickles
from rewrite.errors import Error, InputError, Source, collecting_notes
from rewrite.exchange.intake import stored
from rewrite.exchange.intake.conventions import conventions_of
from rewrite.exchange.intake.definitions import Definitions, saved_result
from rewrite.exchange.intake.reading import Composed
from rewrite.rulesets.rules import STANDARD
from rewrite.rulesets.setting import setting_for
from rewrite.syntax import notation
from rewrite.syntax.read import directives, files
from rewrite.syntax.read.scope import Scope
from rewrite.syntax.read.statements import statements
from rewrite.syntax.write.printer import Latex


class _StoredProblem(TypedDict):
    _source: Source
    _folder: str


class Problem:
    """The text of a `.tau` file. `ext`, `dual` and `Extension` take it in place of their modules.

    >>> import rewrite
    >>> problem = rewrite.Problem('''
    ...     q = 5
    ...     phi = theta + tau^3
    ...     psi = theta + tau^2''')
    >>> rewrite.ext(problem).degree
    6
    """

    def __init__(self, text: str) -> None:
        self._load(files.source("<problem>", text), Path())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Problem:
        """The problem in a file."""
        return problem_in(files.read(path), Path(path).resolve().parent, cls)

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(self, {"_source": self._source, "_folder": str(self._folder)})

    def __setstate__(self, state: _StoredProblem) -> None:
        with collecting_notes():
            self._load(state["_source"], Path(state["_folder"]))

    def _load(self, source: Source, folder: Path) -> None:
        self._source, self._folder = source, folder
        bare = notation.without_comments(source, only_hash=True)
        self._directives, _ = directives.taken_out(source, bare, (*directives.DECLARATIONS, "assume"))
        text = source.text
        for _, start, end in [x.place for x in self._directives]:
            text = text[:start] + notation.blank(text[start:end]) + text[end:]
        source = Source(source.name, text)
        with limits.limited():
            self._statements = [] if stored.looks_saved(source) else statements(source, titled=True)
        for x in self._statements:
            if x.label is None or not any(x.label):
                raise InputError("a statement is written name = value; begin a comment with #", x.name_place)
            if STANDARD.functions.is_reserved(x.name):
                raise InputError(f"{x.name} cannot be given a value", x.name_place)

    def __repr__(self) -> str:
        return f"<Problem {self._source.name}>"

    def _repr_latex_(self) -> str | None:
        try:
            with collecting_notes():
                definitions = definitions_of(self, {}, Scope(STANDARD.functions))
                definitions.settle(setting_for(), conventions_of(self._source))
                found = {name: definitions.value(n) for name, n in definitions.by_name().items()}
                found |= saved_in(self)
        except Error:  # it may need rules to be read, and Jupyter then shows the plain form
            return None
        labels = {
            "phi": "\\Phi_t",
            "psi": "\\Psi_t",
            "delta": "\\delta_t",
            "q": "q",
            "theta": "\\theta",
            "modulus": "0",
        }
        shown = [f"{label} = {Latex()(found[x].term)}" for x, label in labels.items() if x in found]
        return "$\\displaystyle " + ",\\quad ".join(shown) + "$"


def problem_in(source: Source, folder: Path, cls: type[Problem] = Problem) -> Problem:
    """`folder` is where the saved results lie that the text names."""
    problem = cls.__new__(cls)
    problem._load(source, folder)
    return problem


def source_of(problem: Problem) -> Source:
    return problem._source


def directives_of(problem: Problem) -> list[directives.Directive]:
    """The declarations and the hypotheses of a problem."""
    return problem._directives


def saved_in(problem: Problem) -> dict[str, Composed]:
    """A saved result is a problem with a phi and nothing else."""
    return {"phi": saved_result(problem._source)} if stored.looks_saved(problem._source) else {}


def definitions_of(
    problem: Problem, given: Mapping[str, Source | Callable[[], Composed]], scope: Scope
) -> Definitions:
    return Definitions(problem._statements, problem._folder, given, scope)
