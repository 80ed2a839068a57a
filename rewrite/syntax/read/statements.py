"""A source as statements `name = value`, and a statement or a lone expression as a term."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

from lark import Token

from rewrite.engine.terms import TAU, Num, Term, call
from rewrite.errors import InputError, Place, Source, note
from rewrite.syntax import names, notation
from rewrite.syntax.notation import Notation
from rewrite.syntax.read import letters, titles, tokens
from rewrite.syntax.read.builder import Builder
from rewrite.syntax.read.labels import ARROW, Label, label_in, sign_in
from rewrite.syntax.read.lexer import Lexer
from rewrite.syntax.read.parser import parse
from rewrite.syntax.read.scope import Scope
from rewrite.syntax.regex import on_demand

_STRUCTURE = re.compile(
    r"(?P<open>[(\[{]|\\begin)|(?P<close>[)\]}]|\\end)"
    r"|(?P<separator>[;,\n]|\\\\|\\(?:text[a-z]*|mbox|mathrm)\s*\{\s*and\s*\})"
)
_OPERATOR_AT_END = re.compile(r"[-+*/^=−·]$|\\cdot$")


_MATH = on_demand(
    r"\$\$.*?\$\$|\$.*?\$|(?<!\\)\\\[(?![A-Z]\w+\]).*?\\\]|\\\(.*?\\\)"
    r"|\\begin\s*\{((?:equation|align|gather|eqnarray|multline|displaymath|split)\w*\*?)\}.*?\\end\s*\{\1\}",
    re.DOTALL,
)
_FOR = re.compile(r"\bfor\s+\S+\s+in\b")
_CARLITZ_POWER = re.compile(r"C\s*\^\s*[{(]?\s*(?:\\otimes|⊗)\s*(\d{1,9})\s*[})]?")


class Statement(NamedTuple):
    label: Label | None  # none for a bare expression
    name_place: Place
    text: str  # of the value, with comments and noise blanked
    place: Place
    notation: Notation

    @property
    def name(self) -> str | None:
        """The name that gets the value. `Phi` and its like count as `phi`."""
        return self.label and names.role(self.label.name)

    def tokens(self, scope: Scope) -> Iterator[Token]:
        return iter(
            Lexer(self.text, self.place, self.notation, scope.functions, scope.values, apart=scope.apart)
        )

    def term(self, scope: Scope) -> Term:
        if power := _CARLITZ_POWER.fullmatch(self.text):
            return call("carlitz", Num(int(power[1]))).at(self.place)
        if (loose := _FOR.search(self.text)) and not tokens.RANGED.search(self.text):
            place = Place(self.place.source, self.place.start + loose.start(), self.place.start + loose.end())
            raise InputError(
                "this `for` binds nothing: a sum runs over a range, as in `for i in 1..n`", place
            )
        taken = {name for name in scope.functions.yielding if name in scope.values}
        scope = replace(scope, functions=scope.functions.without(taken).in_text(self.text))
        if scope.t_is_tau and self._has_t and self._has_tau:
            note("beside tau, t is read as an element of K")
        elif scope.t_is_tau and self._has_t and "t" not in scope.values:
            note("t is read as tau, as SageMath prints it")
            scope = replace(
                scope, values={**{x: scope.values[x] for x in scope.values if x in self.text}, "t": TAU}
            )
        tree = parse(self.tokens(scope), self.place)
        return Builder(self.place, self.notation, scope).build(tree).at(self.place)

    @property
    def _has_t(self) -> bool:
        return re.search(r"(?<![A-Za-z_\\])t(?![A-Za-z0-9_])", self.text) is not None

    @property
    def _has_tau(self) -> bool:
        return re.search("tau|τ|Tau\\]", letters.plain(self.text)) is not None

    @property
    def has_t_for_tau(self) -> bool:
        """Whether the statement is a Drinfeld module as SageMath prints one."""
        if self.label is None or self.label.variable != "T" or self._has_tau or not self._has_t:
            return False
        return re.search(ARROW, self.place.source.text[self.name_place.end : self.place.start]) is not None

    @property
    def is_additive(self) -> bool:
        """Whether the statement gives a map by its value at x. In phi(x) = x, x is the variable of F_q[x]."""
        if self.label is None or not self.label.argument or not self.label.variable or self._has_tau:
            return False
        return self.label.variable != self.label.argument or "^" in self.text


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
                goes_on = after.lstrip()[:1] in ("+", "-", "−", "*", *["="] * latex)
                if goes_on or _OPERATOR_AT_END.search(before.rstrip()):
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


def _after_title(source: Source, bare: str) -> tuple[int, list[tuple[int, int]]]:
    """Where the first statement begins, and the spans above it that say what q is."""
    for match in re.finditer(rf"(?m)^[^\S\n]*(?:Let\s)?([^=\n]{{1,60}}?)(:?=|\\coloneqq|{ARROW})", bare):
        if label_in(match[1], match[2], Place(source, *match.span(1))):
            return match.start(1), titles.skip_title(source, bare, match.start(), has_field=True)
    return 0, []


def statements(source: Source, titled: bool = False, apart: Container[str] | None = None) -> list[Statement]:
    with_prompts = notation.without_comments(source)
    text = titles.without_prompts(with_prompts)
    apart = letters.kept_apart([text]) if apart is None else apart
    bare = notation.without_noise(text)
    has_latex = "$" in text or "\\" in text
    first, in_title = _after_title(source, bare) if titled else (0, [])
    pieces = _pieces(bare, first, has_latex)
    spans = [(start, end) for start, end in pieces if bare[start:end].strip() not in ("", ".", "&")]
    if has_latex:
        spans = _continued(spans, text, bare)
    spans = in_title + spans
    nearby = len(spans) > 1 and any(notation.is_mathematica(text[start:end]) for start, end in spans)
    found = []
    for start, end in spans:
        signs = bare[end : end + 1] == ";" or "(*" in re.sub("#.*", "", source.text[start:end])
        is_marked = (
            text is not with_prompts and titles.OF_MATHEMATICA.search(with_prompts, start, end) is not None
        )
        how = notation.detect(text[start:end], signs or is_marked, nearby or is_marked)
        if how is Notation.PLAIN and "$" in text:  # the dollars may stand on lines of their own
            how = Notation.LATEX if text.count("$", 0, start) and text.count("$", end) else how
        label, name_place = None, Place(source, *_trimmed(bare, start, end))
        if sign := sign_in(bare, start, end):
            name_place = Place(source, *_trimmed(bare, start, sign.start()))
            label = label_in(bare[name_place.start : name_place.end].strip("&"), sign[0], name_place, apart)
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
    found = statements(source, apart=scope.apart)
    if not found:
        raise InputError("the expression is empty", Place(source, 0, 0))
    first = found[0]._replace(notation=Notation.LATEX) if scope.is_latex else found[0]
    if len(found) > 1:
        repeated = all(x.name and (x.name, x.text) == (first.name, first.text) for x in found)
        if not repeated:
            return _with_named_entries(found, scope)
    is_module = first.name in names.ROLES or (first.label and first.label.variable)
    if first.name and not is_module and first.notation in (Notation.PLAIN, Notation.EITHER):
        raise InputError("an expression was expected, not a statement with =", first.name_place)
    if first.name in names.ROLES and role in names.ROLES and first.name != role:
        note(f"the value labelled {first.name} is used as {role}")
    return first.term(scope)
