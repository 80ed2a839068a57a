"""A saved result, read back from its JSON."""

from __future__ import annotations

import json
import os
import re
from copy import copy
from dataclasses import replace

from rewrite.engine.terms import LETTER, SKEW, Term, grid
from rewrite.errors import InputError, Place, Source, brief, collecting_notes, note, printable
from rewrite.exchange.content import Content
from rewrite.exchange.intake.conventions import conventions_of
from rewrite.exchange.intake.options import parameters_of
from rewrite.exchange.intake.reading import read, rechecked
from rewrite.exchange.intake.rule_sources import rules_from
from rewrite.exchange.interop.saved import FORMAT, Json, central_in
from rewrite.rulesets.rules import STANDARD
from rewrite.rulesets.setting import setting_for
from rewrite.syntax.read import files


def looks_saved(source: Source) -> bool:
    return re.search(r'(?m)^\s*\{\s*"', source.text) is not None or source.name.lower().endswith(".json")


class Saved:
    """A result as it was read. Each key is checked when it is asked for."""

    def __init__(self, data: object, name: str) -> None:
        if not isinstance(data, dict) or "format" not in data:
            raise InputError(f'{name} is not a saved result: it has no key "format"')
        if data["format"] != FORMAT or isinstance(data["format"], bool):
            raise InputError(
                f"{name} has the format {brief(repr(data['format']))}, and this release reads {FORMAT}"
            )
        self.data: Json = data
        self.name = name
        rules = STANDARD.without(*self.strings("without"))
        kinds = data.get("kinds", {})
        if not isinstance(kinds, dict):
            raise self.wrong("kinds", "an object that gives the kind of each name")
        if texts := [printable(f"{kind} {name}") for name, kind in kinds.items()] + self.strings("rules"):
            rules = rules_from([rules, files.source(f"{name}[rules]", "\n".join(texts))])
        field = [self._text(data.get(key), key) for key in ("q", "modulus", "theta")]
        with collecting_notes():
            self.setting = setting_for(parameters_of(*field), rules)

    @classmethod
    def read(cls, value: object) -> Saved:
        """The result that a path, the text of a file or a dictionary holds."""
        if isinstance(value, str) and value.lstrip("\ufeff \t\r\n").startswith("{"):
            value = files.source("<result>", value)
        elif isinstance(value, (str, os.PathLike)):
            value = files.read(value)
        if not isinstance(value, Source):
            return cls(value.to_dict() if hasattr(value, "to_dict") else value, "<result>")
        opening = re.search(r"(?m)^[^\S\n]*\{", value.text)
        start = opening.start() if opening else 0
        if title := value.text[:start].strip():
            note(f"{value.name}:1: skipped the title {brief(title, 50)!r}")
        try:
            # A word processor turns spaces into non-breaking ones.
            text = re.sub(r"[^\S\n]", " ", value.text[start:]).rstrip().removesuffix("```")
            data = json.loads(text, object_pairs_hook=_without_repeats, parse_float=_whole_if_possible)
        except json.JSONDecodeError as error:
            place = Place(value, start + error.pos, start + error.pos + 1)
            hint = "" if opening and '"' in text else "; a result is saved as JSON only with --format json"
            raise InputError(f"this is not JSON: {error.msg}{hint}", place) from None
        except ValueError as error:
            raise InputError(f"{value.name} is not a saved result: {brief(error)}") from None
        return cls(data, value.name)

    def wrong(self, key: str, wanted: str) -> InputError:
        found = f"is {brief(repr(self.data[key]), 50)}" if key in self.data else "is missing"
        return InputError(f'in {self.name}, "{key}" must be {wanted}, but it {found}')

    def _text(self, value: object, where: str) -> Source | None:
        if value is not None and (isinstance(value, bool) or not isinstance(value, (str, int))):
            raise InputError(
                f"in {self.name}, {where} must be an expression in a string, not {brief(repr(value))}"
            )
        return None if value is None else files.source(f"{self.name}[{where}]", str(value))

    def strings(self, key: str) -> list[str]:
        found = self.data.get(key) or []
        if not isinstance(found, list) or not all(isinstance(x, str) for x in found):
            raise self.wrong(key, "a list of strings")
        return [printable(x) for x in found]

    def inner(self, key: str) -> Saved:
        """The object under a key, in the same field."""
        found = copy(self)
        found.data, found.name = self.data[key], f"{self.name}[{key}]"
        return found

    def term(self, key: str) -> Term:
        return self.grid(self.data.get(key), key)

    def grid(self, rows: object, key: str) -> Term:
        if not isinstance(rows, list) or not all(
            isinstance(x, list) and 0 < len(x) == len(rows[0]) for x in rows
        ):
            raise self.wrong(key, "a matrix: a list of rows of one length")
        with collecting_notes():  # what we wrote ourselves needs no remarks
            return grid(
                [self._entry(x, key, f"{key} {i},{j}") for j, x in enumerate(row, 1)]
                for i, row in enumerate(rows, 1)
            )

    def _entry(self, value: object, key: str, where: str) -> Term:
        return self._read(self._text(value, where) or "", key)

    def _read(self, text: Source | str | None, role: str | None = None) -> Term:
        return read(text, self.setting, role, replace(conventions_of(text), is_stored=True)).term

    def assumptions(self) -> list[Term]:
        with collecting_notes():
            texts = [x.partition("!=")[0] for x in self.strings("assumptions")]
            factors = [self._read(x, "assumption") for x in texts]
        if not all(x.is_scalar or x.mask & (LETTER | SKEW) for x in factors):
            raise self.wrong("assumptions", 'a list such as ["b != 0"]')
        return factors

    def matrix(self, key: str = "matrix") -> Content:
        """The result of `normalize` has its value under another key."""
        if key == "matrix" and key not in self.data and isinstance(self.data.get("result"), str):
            with collecting_notes():
                term = self._read(self._text(self.data["result"], "result"))
        else:
            term = self.term(key)
        return Content(self.setting, self.setting.matrix(term))


def _whole_if_possible(text: str) -> int | float:
    """A decimal number of JSON, as an integer if it is one. Some tools write 5 back as 5.0."""
    return int(text.partition(".")[0]) if re.fullmatch(r"-?[0-9]+\.0+", text) else float(text)


def _without_repeats(pairs: list[tuple[str, object]]) -> Json:
    data: Json = {}
    for key, value in pairs:
        if data.setdefault(key, value) != value:
            raise ValueError(f"the key {key!r} has two values")
    return data


def operand(value: object) -> object:
    """A saved result stands for its matrix, in its field. Any other value stands for itself."""
    if isinstance(value, dict):
        return matrix_of(Saved.read(value))
    if isinstance(value, os.PathLike):
        source = files.read(value)
    elif isinstance(value, str) and re.fullmatch(r"[^\n]*\.json", value.strip(), re.IGNORECASE):
        source = files.read(value.strip())
    else:
        return value
    return matrix_of(Saved.read(source)) if looks_saved(source) else source


def matrix_of(saved: Saved) -> Content:
    if names := saved.strings("python_rules"):
        note(f"{saved.name} was computed under rules in Python, which it cannot hold: {', '.join(names)}")
    matrix = saved.matrix().matrix
    if not matrix.height:
        raise InputError(f"the result in {saved.name} has dimension 0")
    stated = Content(saved.setting, matrix, saved.assumptions())
    return Content(
        saved.setting,
        matrix,
        rechecked(stated, saved.setting, f"in the field of {saved.name}"),
        central_in(saved.data),
    )
