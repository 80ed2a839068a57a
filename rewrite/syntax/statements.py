"""A source as statements `name = value`, and a statement or a lone expression as a term."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from rewrite.engine.terms import Term
from rewrite.errors import Error, InputError, Place, Source, brief, collecting_notes, note
from rewrite.syntax import names, notation
from rewrite.syntax.builder import Builder
from rewrite.syntax.lexer import Lexer
from rewrite.syntax.notation import Notation
from rewrite.syntax.parser import parse
from rewrite.syntax.scope import Scope

_STRUCTURE = re.compile(
    r"(?P<open>[(\[{]|\\begin)|(?P<close>[)\]}]|\\end)"
    r"|(?P<separator>[;,\n]|\\\\|\\(?:text[a-z]*|mbox|mathrm)\s*\{\s*and\s*\})"
)
_OPERATOR_AT_END = re.compile(r"[-+*/^=−·]$|\\cdot$")


class Statement(NamedTuple):
    name: str | None  # none for a bare expression
    name_place: Place
    text: str  # of the value, with comments and noise blanked
    place: Place
    notation: Notation

    def term(self, scope: Scope) -> Term:
        tree = parse(Lexer(self.text, self.place, self.notation, scope.functions, scope.values), self.place)
        return Builder(self.place, self.notation, scope).build(tree).at(self.place)


def _pieces(bare: str, position: int, latex: bool) -> Iterator[tuple[int, int]]:
    """The spans of the statements. One runs on while a bracket is open or an operand is due."""
    depth, start = 0, position
    if not any(sign in bare for sign in ";,\n\\"):
        yield start, len(bare)
        return
    for match in _STRUCTURE.finditer(bare, position):
        if match.lastgroup != "separator":
            depth = max(0, depth + (1 if match.lastgroup == "open" else -1))
        elif depth == 0:
            if match[0] == "\n":
                before, after = (
                    bare[max(start, match.start() - 400) : match.start()],
                    bare[match.end() :][:400],
                )
                if _OPERATOR_AT_END.search(before.rstrip()) or (
                    latex and after.lstrip()[:1] in ("+", "-", "=")
                ):
                    continue
            yield start, match.start()
            start = match.end()
    yield start, len(bare)


def _trimmed(bare: str, start: int, end: int) -> tuple[int, int]:
    text = bare[start:end]
    start += len(text) - len(text.lstrip())
    return start, start + len(text.strip())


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


def _label(text: str, place: Place) -> str | None:
    name = name_in(text, place)
    return name and names.role(name)


def _after_title(source: Source, bare: str) -> int:
    """Where the first statement begins."""
    for match in re.finditer(r"(?m)^[^\S\n]*(?:Let\s)?([^=\n]{1,60}?):?=", bare):
        if _label(match[1], Place(source, *match.span(1))):
            skip_title(source, bare, match.start())
            return match.start(1)
    return 0


def skip_title(source: Source, bare: str, end: int) -> None:
    """Pass over the lines above the first statement, unless one looks like a statement gone wrong."""
    for line in re.finditer(r"\S.*", bare[:end]):
        word = re.match(r"(\w*)\W*(\d?)", line[0])
        assert word is not None
        is_setting = names.role(word[1]) in (*names.SETTINGS, *names.ROLES)
        looks_like_prose = re.match(r"[^\W\d_]{3,}[\s:,]+\w", line[0])
        if (is_setting and (word[2] or re.search("[:=^]", line[0]))) or (
            re.search("=|->", line[0]) and not looks_like_prose and re.search(r"\w", line[0])
        ):
            raise InputError(
                "this is not of the form name = value; begin a comment with #", Place(source, *line.span())
            )
        note(f"{source.name}:{Place(source, *line.span()).line}: skipped the title {brief(line[0], 50)!r}")


def statements(source: Source, titled: bool = False) -> list[Statement]:
    text = notation.without_comments(source)
    bare = notation.without_noise(text)
    spans = [
        (start, end)
        for start, end in _pieces(
            bare, _after_title(source, bare) if titled else 0, "$" in text or "\\" in text
        )
        if bare[start:end].strip() not in ("", ".")
    ]
    nearby = len(spans) > 1 and any(notation.is_mathematica(text[start:end]) for start, end in spans)
    found = []
    for start, end in spans:
        signs = bare[end : end + 1] == ";" or "(*" in re.sub("#.*", "", source.text[start:end])
        how = notation.detect(text[start:end], signs, nearby)
        if how is Notation.PLAIN and "$" in text:  # the dollars may stand on lines of their own
            how = Notation.LATEX if text.count("$", 0, start) and text.count("$", end) else how
        name, name_place = None, Place(source, *_trimmed(bare, start, end))
        if (sign := bare.find("=", start, end)) >= 0:
            name_place = Place(source, *_trimmed(bare, start, sign - (bare[sign - 1 : sign] == ":")))
            name = _label(bare[name_place.start : name_place.end], name_place)
            if how is Notation.LATEX and "\\begin" in bare[sign:end]:  # any caption of a displayed matrix
                sign, name = bare.rfind("=", start, bare.find("\\begin", sign, end)), name or ""
            if name is None:
                raise InputError("only a name can stand to the left of =", name_place)
            start = sign + 1
        start, end = _trimmed(bare, start, end)
        if how is Notation.LATEX and bare[start:end].endswith("."):  # the end of a sentence
            end -= 1
        found.append(Statement(name, name_place, bare[start:end], Place(source, start, end), how))
    return found


def expression(source: Source, scope: Scope, role: str | None = None) -> Term:
    """The one expression of a source. A pasted `Phi_t =` may stand before it."""
    found = statements(source)
    if not found:
        raise InputError("the expression is empty", Place(source, 0, 0))
    first = found[0]
    if len(found) > 1:
        repeated = all(x.name and (x.name, x.text) == (first.name, first.text) for x in found)
        if not repeated:
            raise InputError("one expression was expected, but a second begins here", found[1].name_place)
    if first.name and first.name not in names.ROLES and first.notation in (Notation.PLAIN, Notation.EITHER):
        raise InputError("an expression was expected, not a statement with =", first.name_place)
    if first.name in names.ROLES and role and first.name != role:
        note(f"the value labelled {first.name} is used as {role}")
    return first.term(scope)
