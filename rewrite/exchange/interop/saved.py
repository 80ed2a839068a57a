"""Results as JSON, format 1."""

from __future__ import annotations

import json
from typing import Any

from rewrite.engine.terms import Sym, Term
from rewrite.engine.terms.binding import kinds_in
from rewrite.engine.terms.matrices import as_grid
from rewrite.errors import Source, collecting_notes
from rewrite.exchange.content import Content
from rewrite.exchange.interop import formats
from rewrite.exchange.interop.formats import cells
from rewrite.rulesets.setting import Setting
from rewrite.syntax.read.statements import expression
from rewrite.syntax.write.printer import Text

FORMAT = 1
_MATHEMATICS = {"phi", "psi", "phi_inverse", "psi_inverse", "delta", "matrix", "result", "reduced", "witness"}
_MATHEMATICS |= {"coordinates", "inclusion", "projection", "quotient", "nilpotent_part", "leading_matrix"}
Json = dict[str, Any]  # as it comes from outside, and as `to_dict` gives it


def header(setting: Setting) -> Json:
    data: Json = {"format": FORMAT, **setting.described()}
    own = setting.rules.own
    in_python = [x.name for x in own if not isinstance(x.right, Term) or x.callbacks]
    extras = {
        "rules": setting.rules.statements + [x.text for x in own if x.name not in in_python],
        "python_rules": in_python,
        "without": sorted(setting.rules.removed),
    }
    return data | {key: value for key, value in extras.items() if value}


def table(content: Content) -> list[list[str]]:
    return cells(as_grid(content.term_for_text), Text(content.setting.q, None, content.central))


def central_in(data: Json) -> list[Term]:
    """The variables that no twist moves. The matrix of a motive is over K[t]."""
    listed = data.get("central", ["t"] if "weights" in data else [])
    return [Sym(x) for x in listed if isinstance(x, str)] if isinstance(listed, list) else []


def central_key(content: Content) -> Json:
    """What the text of a value does not tell of its names."""
    declared = content.setting.rules.functions.kinds
    kinds = {name: kind for name, kind in sorted(kinds_in(content.term).items()) if name not in declared}
    found = {"central": [Text()(x) for x in sorted(content.central)], "kinds": kinds}
    return {key: value for key, value in found.items() if value}


def in_style(data: Json, setting: Setting, style: str | None) -> Json:
    """A saved result with its matrices and polynomials in a style."""
    if not formats.is_readable("json", style):
        return data

    def restyled(x: object, is_mathematics: bool) -> object:
        if isinstance(x, dict):
            return {key: restyled(value, key in _MATHEMATICS) for key, value in x.items()}
        if isinstance(x, list):
            return [restyled(value, is_mathematics) for value in x]
        if not is_mathematics or not isinstance(x, str):
            return x
        term, show = formats.styled(
            Content(
                setting,
                setting.normalize(expression(Source("<result>", x), setting.scope())),
                (),
                central_in(data),
            ),
            "text",
            style,
        )
        return show(term)

    with collecting_notes():
        return {key: restyled(value, key in _MATHEMATICS) for key, value in data.items()}


def dumps(data: object, indent: str = "") -> str:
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
