"""Problem files: a field, phi, psi and delta, with abbreviations."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict

from rewrite import limits, pickles
from rewrite.engine.terms import Sym, Term, symbols
from rewrite.errors import Error, InputError, Source, brief, collecting_notes, note
from rewrite.interop import saved
from rewrite.interop.options import Options, chosen, parameters_of, rules_of
from rewrite.interop.reading import Composed
from rewrite.rulesets.rules import STANDARD
from rewrite.rulesets.setting import Setting
from rewrite.syntax import files, names
from rewrite.syntax.printer import Latex
from rewrite.syntax.scope import Functions, Scope
from rewrite.syntax.statements import Statement, statements

_FILE_NAME = re.compile(r"""["']?(.*\.json)["']?""", re.IGNORECASE)


class _State(TypedDict):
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

    def __setstate__(self, state: _State) -> None:
        with collecting_notes():
            self._load(state["_source"], Path(state["_folder"]))

    def _load(self, source: Source, folder: Path) -> None:
        self._source, self._folder = source, folder
        with limits.limited():
            self._statements = [] if saved.looks_saved(source) else statements(source, titled=True)
        for x in self._statements:
            if not x.name:
                raise InputError("a statement is written name = value; begin a comment with #", x.name_place)
            if STANDARD.functions.is_reserved(x.name):
                raise InputError(f"{x.name} cannot be given a value", x.name_place)

    def __repr__(self) -> str:
        return f"<Problem {self._source.name}>"

    def _repr_latex_(self) -> str | None:
        try:
            with collecting_notes():
                found = self._values(STANDARD.functions)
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

    def _saved_result(self, source: Source) -> Composed:
        content = saved.matrix_of(saved.Saved.read(source))
        return Composed(content.term, (content,))

    def _values(self, functions: Functions) -> dict[str, Composed]:
        """The value of each name, with the saved results that went into it."""
        if saved.looks_saved(self._source):
            return {"phi": self._saved_result(self._source)}
        found: dict[str, Composed] = {}
        seen: dict[str, Statement] = {}
        abbreviations: dict[str, Term] = {}
        used: set[str] = set()
        free: set[Sym] = set()
        for x in self._statements:
            assert x.name is not None
            if file := _FILE_NAME.fullmatch(x.place.text):
                value = self._saved_result(files.read(self._folder / file[1]))
            else:
                scope = Scope(functions, abbreviations)
                term = x.term(scope)
                parts = [part for name in sorted(scope.used) for part in found[name].parts]
                value = Composed(term, tuple(dict.fromkeys(parts)))
                used |= scope.used
            if x.name in seen and found[x.name].term != value.term:
                raise InputError(f"{x.name} has another value at {seen[x.name].name_place}", x.name_place)
            found[x.name], seen[x.name] = value, x
            if x.name != "modulus":
                free |= symbols(value.term)
            if x.name not in names.SETTINGS:
                if Sym(x.name) in free:
                    raise InputError(
                        f"{x.name} is used as a symbol before it is given this value", x.name_place
                    )
                abbreviations[x.name] = value.term
        for name in abbreviations:
            if name not in used and name not in names.ROLES:
                note(f"{seen[name].name_place}: {brief(name)} is not used by any later line")
        return found


def problem_in(source: Source, folder: Path, cls: type[Problem] = Problem) -> Problem:
    """`folder` is where the saved results lie that the text names."""
    problem = cls.__new__(cls)
    problem._load(source, folder)
    return problem


def _merged(options: Options, found: Mapping[str, Composed]) -> Options:
    """The keywords, with the file's field where they are silent."""
    in_file = [found[name].term if name in found else None for name in names.SETTINGS]
    given = [options.get("q"), options.get("modulus"), options.get("theta")]
    q, modulus, theta = [x if x is not None else y for x, y in zip(given, in_file, strict=True)]
    overridden = [
        name for name, x in zip(names.SETTINGS, given, strict=True) if x is not None and name in found
    ]
    if overridden:
        with collecting_notes():
            try:
                same = parameters_of(*in_file) == parameters_of(q, modulus, theta)
            except InputError:
                same = False
        if not same:
            note(f"the file's {' and '.join(overridden)} gave way to the value given with the call")
    return {**options, "q": q, "modulus": modulus, "theta": theta}


@contextmanager
def posed(roles: Mapping[str, object], options: Options) -> Iterator[tuple[Setting, list[object]]]:
    """The setting, and a value for each role. The first may be a problem, to supply the others."""
    with limits.limited(steps=options.get("max_steps")):
        first, value = next(iter(roles.items()))
        problem = Problem.load(value) if isinstance(value, os.PathLike) else value
        if isinstance(problem, Problem):
            yield filled(problem, {**roles, first: None}, options)
        else:
            yield filled(None, roles, options)


def filled(
    problem: Problem | None, roles: Mapping[str, object], options: Options, optional: Sequence[str] = ()
) -> tuple[Setting, list[object]]:
    values = {role: saved.operand(value) for role, value in roles.items() if value is not None}
    if problem is not None:
        found = problem._values(rules_of(options.get("rules")).functions)
        for role in [x for x in values if x in found]:
            note(f"the file's {role} gave way to the value given with the call")
        values = {**{x: found[x] for x in roles if x in found}, **values}
        options = _merged(options, found)
    for role in roles:
        if role not in values and role not in optional:
            where = f" from {problem._source.name}" if problem else ""
            raise InputError(
                f"{role} is missing{where}: give it as `{role} = ...` in a problem file, or with --{role}"
            )
    ordered = [values.get(role) for role in roles]
    return chosen(ordered, options), ordered
