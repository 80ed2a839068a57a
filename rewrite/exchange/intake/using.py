"""The text of a rule file, with the packs and the files that its `use` lines name."""

from __future__ import annotations

import os
from collections.abc import Mapping
from difflib import get_close_matches

from rewrite import limits
from rewrite.engine.rule import Callback
from rewrite.errors import InputError, Place, Source, located, note
from rewrite.rulesets import built_in
from rewrite.syntax import notation
from rewrite.syntax.read import directives, files, rule_files
from rewrite.syntax.read.directives import Directive
from rewrite.syntax.read.rule_files import Line


def _pack_named(name: str) -> Source | None:
    found = built_in.packs().get(name)
    return None if found is None else files.decode(found.name, found.read_bytes())


def pack(name: str) -> Source | None:
    """The rules that come with taurewrite under this name, unless there is a file of that name."""
    return _pack_named(name) if name.replace("-", "").isalpha() and not os.path.isfile(name) else None


def _is_pack(source: Source) -> bool:
    return source == _pack_named(source.name.removesuffix(".rules"))


def _identity(source: Source) -> str:
    """What tells a file from all others, by whichever path it was reached."""
    return f"the pack {source.name}" if _is_pack(source) else os.path.realpath(source.name)


def _named(name: str, user: Source, place: Place) -> Source:
    """The file of this name beside the one that uses it, or else the pack. A pack uses only packs."""
    packed = _pack_named(name)
    path = os.path.join(os.path.dirname(user.name), name)
    path = path if path.endswith(".rules") else f"{path}.rules"
    is_itself = packed is not None and os.path.realpath(path) == _identity(user)
    if os.path.isfile(path) and not is_itself and not _is_pack(user):
        if packed is not None:
            note(f"{place}: `use {name}` loads the file {path}, and not the pack of that name")
        with located(place):
            return files.read(path)
    if packed is None:
        hint = "".join(f" (is it {x}?)" for x in get_close_matches(name, built_in.packs(), 1))
        packs = ", ".join(built_in.packs())
        raise InputError(f"there is no file {path}, and no pack {name}{hint}; the packs are {packs}", place)
    return packed


class _Loader:
    """One file, and all that it uses. Each is read once."""

    def __init__(self, callbacks: Mapping[str, Callback]) -> None:
        self.callbacks = callbacks
        self.open: dict[str, str] = {}  # the files that are being read, outermost first, with their names
        self.done: set[str] = set()

    def parts(self, source: Source) -> list[Line | Directive]:
        stated, rest = directives.taken_out(source, notation.without_comments(source, only_hash=True))
        lines = rule_files.split(source, self.callbacks, rest, stated[0].place.start if stated else 0)
        if not lines and not stated:
            note(f"{source.name} has no rules")
        own: list[Line | Directive] = [*stated, *lines]
        if all(x.kind != "use" for x in stated):
            return own
        self.open[_identity(source)] = source.name
        found: list[Line | Directive] = []
        for x in sorted(own, key=lambda x: x.place.start):
            found += self._used(x, source) if isinstance(x, Directive) and x.kind == "use" else [x]
        self.open.popitem()
        return found

    def _used(self, line: Directive, user: Source) -> list[Line | Directive]:
        found: list[Line | Directive] = []
        for name in directives.used_names(line):
            source = _named(name, user, line.body)
            identity = _identity(source)
            if identity in self.open:
                cycle = list(self.open.values())[list(self.open).index(identity) :]
                raise InputError(
                    f"the files use one another: {' -> '.join([*cycle, source.name])}", line.place
                )
            limits.require("nesting", len(self.open), "`use` lines are nested too deeply", line.place)
            if identity not in self.done:
                self.done.add(identity)
                found += self.parts(source)
        return found


def parts_of(source: Source, callbacks: Mapping[str, Callback]) -> list[Line | Directive]:
    """The rules and the other lines of a text. What a `use` line loads stands in the place of that line."""
    return _Loader(callbacks).parts(source)


def packs_defining(function: str) -> list[str]:
    """The names of the packs that define a function."""
    sources = {name: _pack_named(name) for name in built_in.packs()}
    mentioning = {name: x for name, x in sources.items() if x and f"{function}(" in x.text}
    return [
        name
        for name, source in mentioning.items()
        if any(isinstance(x, Line) and function in x.heads for x in parts_of(source, {}))
    ]
