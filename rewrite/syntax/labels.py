"""What stands before the value of a statement: a name and =, or a way of saying "the image of t"."""

from __future__ import annotations

import re
from typing import NamedTuple

from rewrite.errors import Error, Place, collecting_notes
from rewrite.syntax import names
from rewrite.syntax.lexer import Lexer
from rewrite.syntax.notation import Notation

ARROW = r"\\(?:long)?mapsto(?![A-Za-z])|\|-+>|[↦⟼]"
_SIGN = re.compile(rf"(?P<open>[{{])|(?P<close>[}}])|(?P<sign>:?=|\\coloneqq|{ARROW})")
_VARIABLE = r"(?P<variable>[tTxX]|\\?theta|θ)"
_VALUE_AT_T = re.compile(rf"(?P<name>.+?)\s*(?:\(\s*{_VARIABLE}\s*\))")
_SOURCE = re.compile(
    rf"(?:(?P<name>[^:]+?)\s*(?::|\\colon)\s*|(?:From:|To:)?\s*Drinfeld module defined by\s+)?{_VARIABLE}"
)


class Label(NamedTuple):
    name: str  # empty where the module has none
    variable: str = ""  # of F_q[t], if the label names it


def sign_in(text: str, start: int, end: int) -> re.Match[str] | None:
    """The = or the arrow of a statement. That of \\sum_{i=1} is none."""
    if not any(x in text[start:end] for x in ("=", "mapsto", "|", "↦", "⟼", "coloneqq")):
        return None
    depth = 0
    for match in _SIGN.finditer(text, start, end):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if match.lastgroup == "sign" and depth <= 0:
            return match
    return None


def name_in(text: str, place: Place) -> str | None:
    """The name that a text spells, in any notation."""
    latex = "\\" in text or "{" in text
    try:
        with collecting_notes():
            tokens = list(
                Lexer(text, place, Notation.LATEX if latex and "\\[" not in text else Notation.PLAIN)
            )
    except Error:
        return None
    return str(tokens[0]) if len(tokens) == 1 and tokens[0].type == "NAME" else None


def label_in(text: str, sign: str, place: Place) -> Label | None:
    is_arrow = re.fullmatch(ARROW, sign) is not None
    match = (_SOURCE if is_arrow else _VALUE_AT_T).fullmatch(text.strip())
    if match is None:
        name = None if is_arrow else name_in(text, place)
        if name is None:
            return None
        last = names.parts(name)[1][-1:]
        return Label(name, last[0] if last in (["t"], ["T"]) else "")
    name = name_in(match["name"], place) if match["name"] else ""
    return None if name is None else Label(name, match["variable"])
