"""A source as statements `name = value`, and a statement or a lone expression as a term."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lark import Token

from rewrite.engine.terms import TAU, Num, Term, call
from rewrite.errors import InputError, Place, Source, brief, note
from rewrite.syntax import names, notation
from rewrite.syntax.builder import Builder
from rewrite.syntax.labels import ARROW, Label, label_in, sign_in
from rewrite.syntax.lexer import Lexer
from rewrite.syntax.notation import Notation
from rewrite.syntax.parser import parse
from rewrite.syntax.scope import Scope

_STRUCTURE = re.compile(
    r"(?P<open>[(\[{]|\\begin)|(?P<close>[)\]}]|\\end)"
    r"|(?P<separator>[;,\n]|\\\\|\\(?:text[a-z]*|mbox|mathrm)\s*\{\s*and\s*\})"
)
_OPERATOR_AT_END = re.compile(r"[-+*/^=−·]$|\\cdot$")


_MATH = re.compile(
    r"\$\$.*?\$\$|\$.*?\$|(?<!\\)\\\[(?![A-Z]\w+\]).*?\\\]|\\\(.*?\\\)"
    r"|\\begin\s*\{((?:equation|align|gather|eqnarray|multline|displaymath|split)\w*\*?)\}.*?\\end\s*\{\1\}",
    re.DOTALL,
)
_CARLITZ_POWER = re.compile(r"C\s*\^\s*[{(]?\s*(?:\\otimes|⊗)\s*(\d{1,9})\s*[})]?")


class Statement(NamedTuple):
    label: Label | None  # none for a bare expression
    name_place: Place
    text: str  # of the value, with comments and noise blanked
    place: Place
    notation: Notation

    @property
    def name(self) -> str | None:
        """With `Phi` and its like as `phi`."""
        return self.label and names.role(self.label.name)

    def tokens(self, scope: Scope) -> Iterator[Token]:
        return iter(Lexer(self.text, self.place, self.notation, scope.functions, scope.values))

    def term(self, scope: Scope) -> Term:
        if power := _CARLITZ_POWER.fullmatch(self.text):
            return call("carlitz", Num(int(power[1]))).at(self.place)
        taken = {name for name in scope.functions.yielding if name in scope.values}
        scope = replace(scope, functions=scope.functions.without(taken).in_text(self.text))
        if self._has_t_for_tau():
            note("t is read as tau, as SageMath prints it")
            scope = replace(
                scope, values={**{x: scope.values[x] for x in scope.values if x in self.text}, "t": TAU}
            )
        tree = parse(self.tokens(scope), self.place)
        return Builder(self.place, self.notation, scope).build(tree).at(self.place)

    def _has_t_for_tau(self) -> bool:
        if self.label is None or self.label.variable != "T":
            return False
        is_from_sage = re.search(ARROW, self.place.source.text[self.name_place.end : self.place.start])
        if not is_from_sage:
            return False
        return not re.search("tau|τ", self.text) and re.search(r"\bt\b", self.text) is not None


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


def _continued(spans: list[tuple[int, int]], text: str, bare: str) -> list[tuple[int, int]]:
    """In a LaTeX formula, a line without = goes on with the one before."""
    formulas = [match.span() for match in _MATH.finditer(text)] if len(spans) > 1 else []
    joined = spans[:1]
    for start, end in spans[1:]:
        previous = joined[-1][1]
        gap = bare[previous:start]
        is_inside = "\\\\" in gap or any(a < previous and start < b for a, b in formulas)
        if is_inside and not re.search("[;,]|and", gap) and not sign_in(bare, start, end):
            before, after = bare[joined[-1][0] : previous].rstrip(), bare[start:end].lstrip(" &\t")
            if "\\\\" in gap and before[-1:] == after[:1] == "-":
                place = Place(Source("", text), start, start)
                raise InputError(f"line {place.line} repeats the minus sign of the one before; write it once")
            joined[-1] = (joined[-1][0], end)
        else:
            joined.append((start, end))
    return joined


def _after_title(source: Source, bare: str) -> int:
    """Where the first statement begins."""
    for match in re.finditer(rf"(?m)^[^\S\n]*(?:Let\s)?([^=\n]{{1,60}}?)(:?=|\\coloneqq|{ARROW})", bare):
        if label_in(match[1], match[2], Place(source, *match.span(1))):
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
    has_latex = "$" in text or "\\" in text
    pieces = _pieces(bare, _after_title(source, bare) if titled else 0, has_latex)
    spans = [(start, end) for start, end in pieces if bare[start:end].strip() not in ("", ".", "&")]
    if has_latex:
        spans = _continued(spans, text, bare)
    nearby = len(spans) > 1 and any(notation.is_mathematica(text[start:end]) for start, end in spans)
    found = []
    for start, end in spans:
        signs = bare[end : end + 1] == ";" or "(*" in re.sub("#.*", "", source.text[start:end])
        how = notation.detect(text[start:end], signs, nearby)
        if how is Notation.PLAIN and "$" in text:  # the dollars may stand on lines of their own
            how = Notation.LATEX if text.count("$", 0, start) and text.count("$", end) else how
        label, name_place = None, Place(source, *_trimmed(bare, start, end))
        if sign := sign_in(bare, start, end):
            name_place = Place(source, *_trimmed(bare, start, sign.start()))
            label = label_in(bare[name_place.start : name_place.end].strip("&"), sign[0], name_place)
            start = sign.end()
            matrix = bare.find("\\begin", start, end) if how is Notation.LATEX else -1
            if matrix >= 0:  # any caption of a displayed matrix
                label = label or Label("")
                while later := sign_in(bare, start, matrix):
                    start = later.end()
            if label is None:
                raise InputError("only a name can stand to the left of =", name_place)
        start, end = _trimmed(bare, start, end)
        if how is Notation.LATEX and bare[start:end].endswith("."):  # the end of a sentence
            end -= 1
        found.append(Statement(label, name_place, bare[start:end], Place(source, start, end), how))
    return found


def _with_named_entries(found: list[Statement], scope: Scope) -> Term:
    """A matrix, and then the values of names in it, as we write one that is too wide for a page."""
    first, *others = found
    error = InputError("one expression was expected, but a second begins here", others[0].name_place)
    if not all(x.label and x.notation is Notation.LATEX for x in others) or "\\begin" not in first.text:
        raise error
    entries = {x.label.name: x.term(scope) for x in others if x.label}
    inner = replace(scope, values=entries, used=set())
    term = first.term(inner)
    if len(inner.used) < len(others):
        raise error
    return term


def expression(source: Source, scope: Scope, role: str | None = None) -> Term:
    """The one expression of a source. A pasted `Phi_t =` may stand before it."""
    found = statements(source)
    if not found:
        raise InputError("the expression is empty", Place(source, 0, 0))
    first = found[0]
    if len(found) > 1:
        repeated = all(x.name and (x.name, x.text) == (first.name, first.text) for x in found)
        if not repeated:
            return _with_named_entries(found, scope)
    is_module = first.name in names.ROLES or (first.label and first.label.variable)
    if first.name and not is_module and first.notation in (Notation.PLAIN, Notation.EITHER):
        raise InputError("an expression was expected, not a statement with =", first.name_place)
    if first.name in names.ROLES and role and first.name != role:
        note(f"the value labelled {first.name} is used as {role}")
    return first.term(scope)
