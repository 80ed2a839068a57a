"""The names of a problem: the lines of its file, and the values that were given beside it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from rewrite.engine.terms import CALL, Sym, Term
from rewrite.engine.terms.walking import symbols
from rewrite.errors import Error, InputError, Source, brief, collecting_notes, note
from rewrite.exchange.content import Content
from rewrite.exchange.intake import stored
from rewrite.exchange.intake.conventions import Conventions
from rewrite.exchange.intake.options import names_a_field
from rewrite.exchange.intake.reading import Composed, as_module
from rewrite.rulesets.setting import Setting
from rewrite.syntax import names
from rewrite.syntax.read import files, statements
from rewrite.syntax.read.scope import Scope
from rewrite.syntax.read.statements import Statement

MODULES = ("phi", "psi")
_FILE_NAME = re.compile(r"""["']?(.*\.json)["']?""", re.IGNORECASE)
_MAY_NAME_A_MODULE = re.compile("p[hs]i|[φϕψΦΨ]", re.IGNORECASE)
_FIELDS = ("K", "L", "F", "k", "field", "modulus")  # the names for a line such as K = GF(81)
_SUBFIELDS = ("Fq", "F_q")

Key = int | str  # the number of a line, or the role of a value that was given beside the file


class _Visible(Mapping[str, Term]):
    """The names that one definition sees. A value is worked out when it is first used."""

    def __init__(self, keys: dict[str, Key], value: Callable[[Key], Composed]) -> None:
        self.keys_by_name, self.value = keys, value

    def __contains__(self, name: object) -> bool:
        return name in self.keys_by_name

    def __getitem__(self, name: str) -> Term:
        return self.value(self.keys_by_name[name]).term

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys_by_name)

    def __len__(self) -> int:
        return len(self.keys_by_name)


def is_module(role: str) -> bool:
    return role in (*MODULES, "domain", "codomain") or role.startswith("factor")


def is_operator(role: str) -> bool:
    """Whether the role is that of a map between powers of G_a."""
    return is_module(role) or role == "morphism" or re.fullmatch(r"delta[ _]?\d*", role) is not None


def saved_result(source: Source) -> Composed:
    content = stored.matrix_of(stored.Saved.read(source))
    return Composed(content.term, (content,))


class Definitions:
    """A line sees the lines above it, and a given value sees them all. A given phi or psi is seen by all."""

    def __init__(
        self,
        lines: Sequence[Statement],
        folder: Path,
        given: Mapping[str, Source | Callable[[], Composed]],
        scope: Scope,
    ) -> None:
        self.lines, self.folder, self.given, self.scope = lines, folder, given, scope
        self.names = [self._name(n) for n in range(len(lines))]
        self._settled: tuple[Setting, Conventions] | None = None
        self._values: dict[Key, Composed] = {}
        self._uses: dict[Key, set[Key]] = {}
        self._pending: list[Key] = []

    def settle(self, setting: Setting, conventions: Conventions) -> None:
        """Until the field is known, only the lines that give it can be read."""
        self.scope, self._settled = conventions.scope(setting), (setting, conventions)

    def _statements(self, key: Key) -> list[Statement]:
        if isinstance(key, int):
            return [self.lines[key]]
        source = self.given[key]
        return statements.statements(source) if isinstance(source, Source) else []

    def _words(self, key: Key) -> list[str]:
        try:
            with collecting_notes():
                return [str(token) for x in self._statements(key) for token in x.tokens(self.scope)]
        except Error:  # it is reported when the value is read
            return []

    def _name(self, n: int) -> str:
        """`Delta =` is the biderivation, and `Theta =` the value of theta, only if nothing uses the name."""
        line = self.lines[n]
        assert line.label is not None and line.name is not None
        spelling, role = line.label.name, line.name
        if names_a_field(line.text) and (spelling in _FIELDS or spelling in _SUBFIELDS):
            return "modulus" if spelling in _FIELDS else "q"
        if spelling == role or line.label.variable:
            return role or f"the module of line {line.name_place.line}"
        if role in MODULES and not any(x.name == role and x.label != line.label for x in self.lines):
            return role
        others: list[Key] = [*[m for m in range(len(self.lines)) if m != n], *self.given]
        return spelling if any(spelling in self._words(key) for key in others) else role

    def _visible(self, key: Key) -> dict[str, Key]:
        above = range(key if isinstance(key, int) else len(self.lines))
        found: dict[str, Key] = {self.names[n]: n for n in above if self.names[n] not in names.SETTINGS}
        if key in MODULES:
            found.pop("delta", None)
        own_name = self.names[key] if isinstance(key, int) else key
        for role in MODULES:
            if role in self.given and role != own_name and (role not in self._pending or role not in found):
                found[role] = role
        return found

    def _is_module_line(self, key: Key) -> bool:
        return isinstance(key, int) and (label := self.lines[key].label) is not None and bool(label.variable)

    def _coefficients(self, key: Key, visible: dict[str, Key]) -> frozenset[str]:
        """In a module, `Psi*tau` has a coefficient, unless an earlier line has that very spelling."""
        if (self.names[key] if isinstance(key, int) else key) not in MODULES:
            return frozenset()
        source = self.lines[key] if isinstance(key, int) else self.given[key]
        if callable(source) or not _MAY_NAME_A_MODULE.search(source.text):
            return frozenset()
        words = [x for x in self._words(key) if x != "*"]
        spelled = {x.label.name for x in self.lines[: key if isinstance(key, int) else 0] if x.label}
        candidates = {x for x in words if x.lower() in MODULES and x.lower() in visible and x not in spelled}
        found = candidates - {x for x, following in pairwise([*words, ""]) if following != "tau"}
        for name in sorted(found):
            note(f"{name} is read as a coefficient here, not as the module {name.lower()}")
        return frozenset(found)

    def _read(self, key: Key) -> Composed:
        source = self.lines[key] if isinstance(key, int) else self.given[key]
        if callable(source):
            return source()
        if isinstance(source, Statement) and (file := _FILE_NAME.fullmatch(source.place.text)):
            return saved_result(files.read(self.folder / file[1]))
        visible = self._visible(key)
        scope = replace(
            self.scope,
            values=_Visible(visible, self.value),
            used=set(),
            symbols=self._coefficients(key, visible),
        )
        term = (
            source.term(scope)
            if isinstance(source, Statement)
            else statements.expression(source, scope, str(key))
        )
        self._uses[key] = {visible[name] for name in scope.used if name in visible}
        role = self.names[key] if isinstance(key, int) else key
        if self._settled is not None and (is_operator(role) or self._is_module_line(key)):
            setting, conventions = self._settled
            term = conventions.as_operator(term, setting)
            if is_module(role) or self._is_module_line(key):
                term = as_module(Content(setting, term)).term
        parts = [part for used in sorted(self._uses[key], key=str) for part in self.value(used).parts]
        return Composed(term, tuple(dict.fromkeys(parts)))

    def value(self, key: Key) -> Composed:
        if key not in self._values:
            if key in self._pending:
                raise InputError("phi and psi are each given in terms of the other")
            self._pending.append(key)
            try:
                self._values[key] = self._read(key)
            finally:
                self._pending.pop()
        return self._values[key]

    def setting(self, name: str) -> object:
        """The file's q, modulus or theta."""
        if name not in self.names:
            return None
        n = self.names.index(name)
        line = self.lines[n]
        if not names_a_field(line.text):
            return self.value(n).term
        generator = line.label.argument if line.label else ""  # as in SageMath's K.<z> = GF(9)
        return f"{line.text[:-1]}, {generator})" if generator and "," not in line.text else line.text

    def saved_results(self) -> list[Composed]:
        return [self.value(n) for n, x in enumerate(self.lines) if _FILE_NAME.fullmatch(x.place.text)]

    def by_name(self) -> dict[str, int]:
        """Read every line, and give the last one of each name."""
        seen: dict[str, int] = {}
        free: set[Sym] = set()
        for n, (name, line) in enumerate(zip(self.names, self.lines, strict=True)):
            if name in names.SETTINGS and names_a_field(line.text):
                is_other = name in seen and self.lines[seen[name]].text != line.text
            else:
                is_other = self.value(n).term != self.value(seen.get(name, n)).term
                free |= symbols(self.value(n).term) if name != "modulus" else set()
            if is_other:
                raise InputError(
                    f"{name} has another value at {self.lines[seen[name]].name_place}", line.name_place
                )
            if name not in names.SETTINGS and Sym(name) in free:
                raise InputError(f"{name} is used as a symbol before it is given this value", line.name_place)
            seen[name] = n
        return seen

    def roles(
        self, wanted: Sequence[str], optional: Sequence[str], texts: Sequence[str]
    ) -> dict[str, Composed]:
        """The file's value for each role that it has one for. Without a phi, its modules count in order."""
        found = self.by_name()
        for role in texts:
            self.value(role)
        used = {self.names[n] for uses in self._uses.values() for n in uses if isinstance(n, int)}
        by_delta = self._uses.get(found.get("delta", "delta"), set())
        parts = {
            self.names[n]
            for uses in self._uses.values()
            if uses is not by_delta
            for n in uses
            if isinstance(n, int)
        }
        spare = {name: n for name, n in found.items() if name not in (*names.ROLES, *names.SETTINGS, *parts)}
        modules = [name for name, n in spare.items() if self._is_module(n)]
        lacking = [x for x in MODULES if x not in found]
        if "phi" in found:  # then only a line that calls itself a module is one, and only where one is needed
            modules = [name for name in modules if self._is_module_line(found[name])]
            lacking = [x for x in lacking if x not in optional and x not in self.given]
        for role, name in zip(lacking, modules, strict=False):
            if role in wanted:
                note(f"the file has no {role}, so {brief(name)} is taken for it")
                found[role] = found[name]
                used.add(name)
        for name, n in found.items():
            if name not in (*used, *wanted, *names.ROLES, *names.SETTINGS):
                note(f"{self.lines[n].name_place}: {brief(name)} is not used by any later line")
        return {role: self.value(found[role]) for role in wanted if role in found}

    def _is_module(self, n: int) -> bool:
        term = self.value(n).term
        return self._is_module_line(n) or not term.is_scalar or bool(term.mask & CALL and not symbols(term))
