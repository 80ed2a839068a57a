"""Problem files: a field, phi, psi and delta, with abbreviations."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

from rewrite import limits, pickles
from rewrite.engine.walking import symbols
from rewrite.errors import Error, InputError, Source, collecting_notes, note
from rewrite.interop import saved
from rewrite.interop.content import Content, content_of
from rewrite.interop.definitions import MODULES, Definitions, saved_result
from rewrite.interop.options import Options, chosen, parameters_of, rules_of
from rewrite.interop.reading import Composed, contents_in, read, scope_of
from rewrite.interop.theta import with_theta
from rewrite.rulesets.rules import STANDARD
from rewrite.rulesets.setting import Setting
from rewrite.syntax import files, names
from rewrite.syntax.printer import Latex
from rewrite.syntax.scope import Scope
from rewrite.syntax.statements import statements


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
            if x.label is None or not any(x.label):
                raise InputError("a statement is written name = value; begin a comment with #", x.name_place)
            if STANDARD.functions.is_reserved(x.name):
                raise InputError(f"{x.name} cannot be given a value", x.name_place)

    def __repr__(self) -> str:
        return f"<Problem {self._source.name}>"

    def _repr_latex_(self) -> str | None:
        try:
            with collecting_notes():
                definitions = self._definitions({}, Scope(STANDARD.functions))
                found = {name: definitions.value(n) for name, n in definitions.by_name().items()}
                found |= self._saved()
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

    def _saved(self) -> dict[str, Composed]:
        """A saved result is a problem with a phi and nothing else."""
        return {"phi": saved_result(self._source)} if saved.looks_saved(self._source) else {}

    def _definitions(self, given: Mapping[str, Source | Callable[[], Composed]], scope: Scope) -> Definitions:
        return Definitions(self._statements, self._folder, given, scope)


def problem_in(source: Source, folder: Path, cls: type[Problem] = Problem) -> Problem:
    """`folder` is where the saved results lie that the text names."""
    problem = cls.__new__(cls)
    problem._load(source, folder)
    return problem


def _merged(options: Options, in_file: Sequence[object]) -> Options:
    """The keywords, with the file's field where they are silent."""
    given = [options.get("q"), options.get("modulus"), options.get("theta")]
    q, modulus, theta = [x if x is not None else y for x, y in zip(given, in_file, strict=True)]
    overridden = [
        name
        for name, x, y in zip(names.SETTINGS, given, in_file, strict=True)
        if x is not None and y is not None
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


def _definable(role: str, value: object, options: Options) -> Source | Callable[[], Composed]:
    if isinstance(value, (str, Source)):
        return files.source(f"<{role}>", value) if isinstance(value, str) else value

    def composed() -> Composed:
        content = content_of(value) or read(value, chosen(value, options), role)
        return Composed(content.term, (content,))

    return composed


def _from_text(
    problem: Problem,
    values: dict[str, object],
    roles: Sequence[str],
    options: Options,
    optional: Sequence[str],
) -> tuple[dict[str, object], Options]:
    """All text is read, with the names that it sees. The field comes first, since an exponent may have q."""
    in_file = problem._saved()
    objects = {role: x for role, x in {**in_file, **values}.items() if not isinstance(x, (str, Source))}
    rules = [x.setting.rules for x in contents_in(list(objects.values())) if not x.setting.rules.is_standard]
    options = (
        {**options, "rules": rules_of(options["rules"])} if options.get("rules") is not None else options
    )
    active = rules_of(options.get("rules") or next(iter(rules), None))
    given = {role: _definable(role, x, options) for role, x in {**in_file, **values}.items()}
    definitions = problem._definitions(given, Scope(active.functions))
    definitions.symbols_of_rules = symbols(*[rule.left for rule in active.own])
    q = options.get("q") or definitions.setting("q")
    with collecting_notes():
        definitions.scope = replace(definitions.scope, q=parameters_of(q).q)
    options = _merged(options, list(map(definitions.setting, names.SETTINGS)))
    with collecting_notes():
        setting = chosen([*objects.values(), *definitions.saved_results()], options)
    definitions.scope = replace(scope_of(setting), functions=active.functions)
    found = {**in_file, **definitions.roles(roles, optional, [x for x in values if x not in objects])}
    for role in [x for x in values if x in found]:
        note(f"the file's {role} gave way to the value given with the call")
    texts = {role: definitions.value(role) for role in values if role not in objects}
    return {**found, **texts, **objects}, options


def filled(
    problem: Problem | None, roles: Mapping[str, object], options: Options, optional: Sequence[str] = ()
) -> tuple[Setting, list[object]]:
    values = {role: saved.operand(value) for role, value in roles.items() if value is not None}
    if problem is not None or any(isinstance(x, (str, Source)) for x in values.values()):
        values, options = _from_text(problem or _EMPTY, values, list(roles), options, optional)
    for role in roles:
        if role not in values and role not in optional:
            where = f" from {problem._source.name}" if problem else ""
            raise InputError(
                f"{role} is missing{where}: give it as `{role} = ...` in a problem file, or with --{role}"
            )
    setting = chosen([values.get(role) for role in roles], options)
    contents = {role: read(values[role], setting, role) for role in roles if role in values}
    setting = with_theta(setting, {role: x for role, x in contents.items() if role in MODULES})
    return setting, [contents.get(role) for role in roles]


def all_values(problem: Problem, setting: Setting) -> dict[str, Content]:
    """Every name of a problem. Where the file names no field, it is that of the setting."""
    definitions = problem._definitions({}, scope_of(setting))
    names_in_file = [x for x in dict.fromkeys([*definitions.names, *MODULES]) if x not in names.SETTINGS]
    options: Options = {"rules": setting.rules}
    if not set(definitions.names) & set(names.SETTINGS):
        field = setting.described()
        options |= {"q": field["q"], "modulus": field["modulus"], "theta": field["theta"]}
    found, values = filled(problem, dict.fromkeys(names_in_file), options, names_in_file)
    return {name: read(x, found) for name, x in zip(names_in_file, values, strict=True) if x is not None}


_EMPTY = Problem("")
