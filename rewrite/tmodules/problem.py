"""Problem files: a field, phi, psi and delta, with abbreviations."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rewrite import limits
from rewrite.algebra.context import Context
from rewrite.algebra.options import Options, chosen, settings_of
from rewrite.engine.terms import Sym, Term, symbols
from rewrite.errors import Error, InputError, Source, brief, collecting_notes, note
from rewrite.syntax import files, names
from rewrite.syntax.builder import Scope
from rewrite.syntax.printer import Latex
from rewrite.syntax.statements import Statement, statements
from rewrite.tmodules import saved

_FILE_NAME = re.compile(r"""["']?(.*\.json)["']?""", re.IGNORECASE)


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
        return cls._of(files.read(path), Path(path).resolve().parent)

    @classmethod
    def _of(cls, source: Source, folder: Path) -> Problem:
        problem = cls.__new__(cls)
        problem._load(source, folder)
        return problem

    def _load(self, source: Source, folder: Path) -> None:
        self._source, self._folder = source, folder
        with limits.limited():
            self._statements = [] if saved.looks_saved(source) else statements(source, titled=True)
        for x in self._statements:
            if not x.name:
                raise InputError("a statement is written name = value; begin a comment with #", x.name_place)
            if x.name in names.RESERVED:
                raise InputError(f"{x.name} cannot be given a value", x.name_place)

    def __repr__(self) -> str:
        return f"<Problem {self._source.name}>"

    def _repr_latex_(self) -> str | None:
        try:
            with collecting_notes():
                found = self._values(frozenset())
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
        shown = [
            f"{label} = {Latex()(getattr(found[x], '_term', found[x]))}"
            for x, label in labels.items()
            if x in found
        ]
        return "$\\displaystyle " + ",\\quad ".join(shown) + "$"

    def _values(self, heads: frozenset[str]) -> dict[str, Any]:
        """The settings and the roles, as terms or as saved results."""
        if saved.looks_saved(self._source):
            return {"phi": saved.matrix_of(saved.Saved.read(self._source))}
        values: dict[str, Term] = {}
        scope, found, seen = Scope(values, heads), dict[str, Any](), dict[str, Statement]()
        free: set[Sym] = set()
        for x in self._statements:
            assert x.name is not None
            file = _FILE_NAME.fullmatch(x.place.text)
            value: Any = saved.operand(self._folder / file[1]) if file else x.term(scope)
            term = value._term if file else value
            if x.name in seen and found[x.name] != value:
                raise InputError(f"{x.name} has another value at {seen[x.name].name_place}", x.name_place)
            found[x.name], seen[x.name] = value, x
            free |= symbols(term) if x.name != "modulus" else set()
            if x.name not in names.SETTINGS:
                if Sym(x.name) in free:
                    raise InputError(
                        f"{x.name} is used as a symbol before it is given this value", x.name_place
                    )
                values[x.name] = term
        for name in values:
            if name not in scope.used and name not in names.ROLES:
                note(f"{seen[name].name_place}: {brief(name)} is not used by any later line")
        return found


def _merged(options: Options, found: Mapping[str, Any]) -> Options:
    """The keywords, with the file's settings where they are silent."""
    merged: dict[str, Any] = {name: found[name] for name in names.SETTINGS if name in found}
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if overridden := [name for name in merged if name in given]:
        with collecting_notes():
            try:
                same = settings_of(**merged) == settings_of(*map((merged | given).get, names.SETTINGS))
            except InputError:
                same = False
        if not same:
            note(f"the file's {' and '.join(overridden)} gave way to the value given with the call")
    return merged | given  # type: ignore[return-value]


@contextmanager
def posed(roles: dict[str, Any], options: Options) -> Iterator[tuple[Context, list[Any]]]:
    """The context, and a value for each role. The first may be a problem, to supply the others."""
    with limits.limited(steps=options.get("max_steps")):
        first, value = next(iter(roles.items()))
        problem = Problem.load(value) if isinstance(value, os.PathLike) else value
        if isinstance(problem, Problem):
            yield filled(problem, roles | {first: None}, options)
        else:
            yield filled(None, roles, options)


def filled(
    problem: Problem | None, roles: dict[str, Any], options: Options, optional: Sequence[str] = ()
) -> tuple[Context, list[Any]]:
    values = {role: saved.operand(value) for role, value in roles.items() if value is not None}
    if problem is not None:
        found = problem._values(chosen([], {"rules": options.get("rules")}).rules._heads)
        for role in [x for x in values if x in found]:
            note(f"the file's {role} gave way to the value given with the call")
        values, options = {x: found[x] for x in roles if x in found} | values, _merged(options, found)
    for role in roles:
        if role not in values and role not in optional:
            where = f" from {problem._source.name}" if problem else ""
            raise InputError(
                f"{role} is missing{where}: give it as `{role} = ...` in a problem file, or with --{role}"
            )
    ordered = [values.get(role) for role in roles]
    return chosen(ordered, options), ordered
