"""Results as JSON, format 1."""

from __future__ import annotations

import json
import os
import re
from typing import Any

from rewrite.algebra.context import Context, context
from rewrite.algebra.formats import cells
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.options import settings_of
from rewrite.algebra.rule_sets import RuleSet
from rewrite.engine.matrices import as_grid
from rewrite.engine.terms import Term, grid
from rewrite.errors import InputError, Place, Source, brief, collecting_notes, note, printable
from rewrite.syntax import files
from rewrite.syntax.printer import Text

FORMAT = 1


def header(field: Context) -> dict[str, Any]:
    data = {"format": FORMAT, **field.described()}
    own = field.rules._compiled
    in_python = [x.name for x in own if not isinstance(x.right, Term) or x.predicates]
    extras = {
        "rules": [x.text for x in own if x.name not in in_python],
        "python_rules": in_python,
        "without": sorted(field.rules._removed),
    }
    return data | {key: value for key, value in extras.items() if value}


def table(value: Any) -> list[list[str]]:
    return cells(as_grid(value._term), Text(value._context.q))


def dumps(data: Any, indent: str = "") -> str:
    """JSON with a line for each key, and for each row of a matrix."""
    inner = indent + "  "
    if (
        isinstance(data, dict)
        and (not indent or any(isinstance(x, list) for x in data.values()))
        and "rule" not in data
    ):
        lines = [f"{inner}{json.dumps(key)}: {dumps(value, inner)}" for key, value in data.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list) and len(data) > 1 and isinstance(data[0], (list, dict)) and len(str(data)) > 70:
        return "[\n" + ",\n".join(inner + dumps(x, inner) for x in data) + f"\n{indent}]"
    return json.dumps(data)


def looks_saved(source: Source) -> bool:
    return re.search(r'(?m)^\s*\{\s*"', source.text) is not None or source.name.lower().endswith(".json")


class Saved:
    """A result as it was read. Each key is checked when it is asked for."""

    def __init__(self, data: Any, name: str) -> None:
        if not isinstance(data, dict) or "format" not in data:
            raise InputError(f'{name} is not a saved result: it has no key "format"')
        if data["format"] != FORMAT or isinstance(data["format"], bool):
            raise InputError(
                f"{name} has the format {brief(repr(data['format']))}, and this release reads {FORMAT}"
            )
        self.data, self.name = data, name
        rules = RuleSet().without(*self.strings("without"))
        if texts := self.strings("rules"):
            rules = rules.extend(files.source(f"{name}[rules]", "\n".join(texts)))
        settings = [self._text(data.get(key), key) for key in ("q", "modulus", "theta")]
        with collecting_notes():
            self.context = context(settings_of(*settings), rules)

    @classmethod
    def read(cls, value: Any) -> Saved:
        """From a path, the text of a file, or a dictionary."""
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
            raise InputError(f"this is not JSON: {error.msg}", place) from None
        except ValueError as error:
            raise InputError(f"{value.name} is not a saved result: {brief(error)}") from None
        return cls(data, value.name)

    def wrong(self, key: str, wanted: str) -> InputError:
        found = f"is {brief(repr(self.data[key]), 50)}" if key in self.data else "is missing"
        return InputError(f'in {self.name}, "{key}" must be {wanted}, but it {found}')

    def _text(self, value: Any, where: str) -> Source | None:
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

    def term(self, key: str) -> Term:
        rows = self.data.get(key)
        if not isinstance(rows, list) or not all(
            isinstance(x, list) and 0 < len(x) == len(rows[0]) for x in rows
        ):
            raise self.wrong(key, "a matrix: a list of rows of one length")
        with collecting_notes():  # what we wrote ourselves needs no remarks
            return grid(
                [self.context.read(self._text(x, f"{key} {i},{j}") or "", key) for j, x in enumerate(row, 1)]
                for i, row in enumerate(rows, 1)
            )

    def matrix(self, key: str = "matrix") -> Matrix:
        if key == "matrix" and key not in self.data and isinstance(self.data.get("result"), str):
            with collecting_notes():
                term = self.context.read(self._text(self.data["result"], "result"))
        else:
            term = self.term(key)
        return Matrix._read(term, self.context)


def _whole_if_possible(text: str) -> int | float:
    """Some tools write 5 back as 5.0."""
    return int(text.partition(".")[0]) if re.fullmatch(r"-?[0-9]+\.0+", text) else float(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if data.setdefault(key, value) != value:
            raise ValueError(f"the key {key!r} has two values")
    return data


def operand(value: Any) -> Any:
    """A saved result stands for its matrix, in its field. Any other value stands for itself."""
    names_a_file = isinstance(value, str) and re.fullmatch(r"[^\n]*\.json", value.strip(), re.IGNORECASE)
    if not (names_a_file or isinstance(value, (dict, os.PathLike))):
        return value
    if not isinstance(value, dict):
        value = files.read(value.strip() if isinstance(value, str) else value)
        if not looks_saved(value):
            return value
    return matrix_of(Saved.read(value))


def matrix_of(saved: Saved) -> Matrix:
    if names := saved.strings("python_rules"):
        note(f"{saved.name} was computed under rules in Python, which it cannot hold: {', '.join(names)}")
    if not (matrix := saved.matrix()).shape[0]:
        raise InputError(f"the result in {saved.name} has dimension 0")
    matrix._assumptions = tuple(saved.strings("assumptions"))
    return matrix
