"""One stream of tokens from plain text, Unicode, LaTeX or Mathematica."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Iterator

from lark import Token

from rewrite import limits
from rewrite.errors import InputError, Place, brief, note
from rewrite.syntax import names
from rewrite.syntax.notation import Notation

_GREEK = "".join(names.NAME_OF)
_SPACE = r"[\s\u200b-\u200d\u2060-\u2062\ufeff\xad]"
_TOKEN = re.compile(
    rf"""{_SPACE}*(?:
     (?P<subscripted>Subscript\s*\[(?P<base>(?:\\\[\w+\]|[^\[\],])+),(?P<indices>[^\[\]]+)\])
    |(?P<name>(?:{names.CONTEXT})?[A-Za-z][A-Za-z0-9]*|[{_GREEK}])
    |(?P<decimal>[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+[eE][-+]?[0-9]+)
    |(?P<number>[0-9]+)
    |(?P<superscript>⁽[⁻⁺]?[⁰¹²³⁴-⁹]+⁾|[⁻⁺]?[⁰¹²³⁴-⁹]+)
    |(?P<letter>\\\[[A-Z][A-Za-z]+\])
    |(?P<environment>\\(?P<edge>begin|end)\s*\{{(?P<kind>[A-Za-z*]+)\}})
    |(?P<upright>\\(?:mathit|mathrm|operatorname|text)\s*\{{(?P<word>[^{{}}]*)\}})
    |(?P<command>\\[A-Za-z]+)
    |(?P<sign>\*\*|//|[<>=!]=|\\\\(?:\s*\[-?[0-9.]+\s*[a-z]{{2}}\])?|.)
    |$)""",
    re.VERBOSE | re.DOTALL,
)
_SUBSCRIPT = re.compile(r"(?:_[A-Za-z0-9]+|[₀-₉]+)*")
_TEX_SUBSCRIPT = re.compile(r"\s*_\s*(?:\{(?P<braced>[^{}]*)\}|(?P<bare>[0-9]+|[A-Za-z]))|(?P<small>[₀-₉]+)")
_TEX_SUPERSCRIPT = re.compile(r"\s*\^\s*(?:\{[^{}]*\}|\w)")
_COLUMNS = re.compile(r"\s*(?:\[[tcb]\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_OPENING = re.compile(r"\s*[(\[]")
_WILDCARD = re.compile("_{1,3}")
# An element of a large finite field is a long sum of the same few monomials. It is one token, so that
# the builder can parse each monomial once.
_MONOMIAL = r"(?:(?:[0-9]{1,20}\*)?[a-z](?:\^[0-9]{1,5})?|[0-9]{1,20})"
_FLAT_SUM = re.compile(rf"{_MONOMIAL}(?: \+ {_MONOMIAL}){{3,}}(?=\))")
_MATRICES = ("array", "matrix", "pmatrix", "bmatrix", "smallmatrix", "psmallmatrix", "bsmallmatrix")

_SIGNS = {
    **dict.fromkeys("-−–‐‑", ("SIGN", "-")),
    **dict.fromkeys(("*", "·", "⋅", "×", "∗", "∙", "\\cdot", "\\times", "\\ast"), ("TIMES", "*")),
    **dict.fromkeys("/÷∕⁄", ("TIMES", "/")),
    **dict.fromkeys(("\\frac", "\\dfrac", "\\tfrac"), ("FRAC", "\\frac")),
    "+": ("SIGN", "+"),
    "^": ("RAISE", "^"),
    "**": ("RAISE", "**"),
    ",": ("_COMMA", ","),
    "(": ("OPEN", "("),
    ")": ("CLOSE", ")"),
    "[": ("LIST", "["),
    "]": ("END", "]"),
    "{": ("BRACE", "{"),
    "}": ("UNBRACE", "}"),
}
_RULE_SIGNS = {
    **{sign: ("RELATION", sign) for sign in ("<", "<=", ">", ">=", "==", "!=")},
    **{sign: ("RELATION", plain) for sign, plain in (("≤", "<="), ("≥", ">="), ("≠", "!="))},
    "//": ("TIMES", "//"),
    "%": ("TIMES", "%"),
}
_LIST_SIGNS = {"{": ("LIST", "{"), "}": ("END", "}")}
KEYWORDS = {"for": "_FOR", "in": "_IN", "and": "_AND", "or": "_OR", "not": "NOT"}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def _plain_letters(text: str) -> str:
    """A PDF gives the italic letters of a formula, and some keyboards the full-width ones."""
    return re.sub(
        "[\U0001d400-\U0001d7ff\uff01-\uff5e]", lambda m: unicodedata.normalize("NFKC", m[0])[0], text
    )


class Lexer:
    """`text` is the span `place` of the source, with comments and noise blanked."""

    def __init__(
        self,
        text: str,
        place: Place,
        notation: Notation = Notation.PLAIN,
        functions: Container[str] = (),
        known: Container[str] = (),
        in_rule: bool = False,
    ) -> None:
        self.text = text if text.isascii() else _plain_letters(text)
        self.place = place
        self.latex = notation is Notation.LATEX
        self.mathematica = notation is Notation.MATHEMATICA
        self.plain = notation is Notation.PLAIN and not in_rule
        self.functions, self.known, self.in_rule = functions, known, in_rule
        self.signs = _SIGNS | (_RULE_SIGNS if in_rule else _LIST_SIGNS if self.mathematica else {})
        self.start = self.position = 0
        self.open: list[tuple[str, Place]] = []  # the closer that each open bracket waits for
        self.skip = (-1, -1)  # a subscript that was read ahead, from behind a superscript
        self.last = ""

    def here(self) -> Place:
        return Place(self.place.source, self.place.start + self.start, self.place.start + self.position)

    def token(self, kind: str, value: str) -> Token:
        self.last = kind
        return Token(kind, value, self.place.start + self.start, end_pos=self.place.start + self.position)

    def __iter__(self) -> Iterator[Token]:
        while True:
            if self.position == self.skip[0]:
                self.position = self.skip[1]
            match = _TOKEN.match(self.text, self.position)
            assert match is not None
            kind = match.lastgroup
            if kind is None:
                break
            self.start, self.position = match.start(kind), match.end()
            yield from getattr(self, f"_{kind}")(match[kind], match)
        if self.open:
            raise InputError("this bracket is never closed", self.open[-1][1])

    def _sign(self, sign: str, match: re.Match[str]) -> Iterator[Token]:
        if sign in self.signs:
            kind, value = self.signs[sign]
            if value in _CLOSERS:
                self._push(_CLOSERS[value])
            elif value in ")]}":
                self._pop(value)
            after_name = self.last in ("FUNCTION", "RAISE")
            yield self.token(kind, value)
            if (
                value == "("
                and self.plain
                and not after_name
                and (flat := _FLAT_SUM.match(self.text, self.position))
            ):
                self.start, self.position = flat.span()
                yield self.token("FLAT_SUM", flat[0])
        elif self.open and self.open[-1][0] in _MATRICES and (sign == "&" or sign.startswith("\\\\")):
            if sign == "&":
                yield self.token("_COMMA", "&")
            elif not re.match(r"\s*\\end", self.text[self.position : self.position + 200]):
                yield from (
                    self.token("END", "\\\\"),
                    self.token("_COMMA", "\\\\"),
                    self.token("LIST", "\\\\"),
                )
        elif "\udc80" <= sign <= "\udcff":
            raise InputError(
                f"the byte 0x{ord(sign) - 0xDC00:X} is not UTF-8; save the file as UTF-8", self.here()
            )
        elif sign == "_":
            raise InputError("unexpected '_': variables such as x_ belong in rule files", self.here())
        else:
            shown = repr(sign) if sign.isascii() else f"{sign!r} (U+{ord(sign[0]):04X})"
            raise InputError(f"unexpected {shown}", self.here())

    def _push(self, closer: str) -> None:
        self.open.append((closer, self.here()))
        limits.require("nesting", len(self.open), "brackets are nested too deeply", self.here())

    def _pop(self, closer: str) -> None:
        if not self.open:
            raise InputError("this bracket closes nothing", self.here())
        wanted, opened = self.open.pop()
        if wanted != closer:
            raise InputError(f"this does not close the bracket at {opened}", self.here())

    def _decimal(self, text: str, match: re.Match[str]) -> Iterator[Token]:
        raise InputError(
            f"{brief(text)} is a decimal number, but the arithmetic is exact; write a fraction such as 3/2,"
            " or * before a symbol",
            self.here(),
        )

    def _number(self, digits: str, match: re.Match[str]) -> Iterator[Token]:
        limits.require("digits", len(digits), "a number has {} digits", self.here())
        if self.last == "FRAC" and len(digits) == 2:
            yield from (self.token("NUMBER", digits[0]), self.token("NUMBER", digits[1]))
            return
        if self.latex and self.last in ("RAISE", "FRAC") and len(digits) > 1:
            raise InputError(f"LaTeX takes only the first digit here; write {{{brief(digits)}}}", self.here())
        yield self.token("NUMBER", digits)

    def _superscript(self, small: str, match: re.Match[str]) -> Iterator[Token]:
        plain = small.translate(names.FROM_SCRIPTS)
        yield self.token("RAISE", "⁽" if plain[0] == "(" else "**")
        for part in re.findall(r"\d+|.", plain):
            yield from self._number(part, match) if part.isdigit() and not self.latex else [self._small(part)]

    def _small(self, part: str) -> Token:
        return self.token("NUMBER", part) if part.isdigit() else self.token(*_SIGNS[part])

    def _name(self, word: str, match: re.Match[str]) -> Iterator[Token]:
        word = names.NAME_OF.get(word, word).removeprefix(names.CONTEXT)
        if not self.latex or len(word) == 1 or word in names.LETTER_OF:
            yield self._named(word)
            return
        whole = word + self._plain_subscript()
        if whole in self.known or whole in self.functions or not word.isalpha():
            self.position += len(whole) - len(word)
            if whole not in self.known and whole not in self.functions:
                note(f"{brief(whole)} is read as one symbol")
            yield self._named(whole.translate(names.FROM_SCRIPTS))
            return
        note(f"{brief(word)} is read as in LaTeX, as the product {brief('*'.join(word))}")
        yield from [self.token("NAME", letter) for letter in word[:-1]]
        yield self._named(word[-1])

    def _named(self, name: str) -> Token:
        """The token for a name that has just been read, with its subscript."""
        if self.latex:
            name += self._tex_subscript()
        elif suffix := self._plain_subscript():
            self.position += len(suffix)
            name += re.sub("[₀-₉]+", lambda small: "_" + small[0].translate(names.FROM_SCRIPTS), suffix)
        if self.in_rule and (underscores := _WILDCARD.match(self.text, self.position)):
            self.position = underscores.end()
            return self.token("NAME", name + underscores[0])
        if self.in_rule and name in KEYWORDS:
            return self.token(KEYWORDS[name], name)
        opening = name in self.functions and _OPENING.match(self.text, self.position)
        if opening and (opening[0].endswith("(") or self.mathematica):
            return self.token("FUNCTION", name)
        return self.token("NAME", name)

    def _plain_subscript(self) -> str:
        match = _SUBSCRIPT.match(self.text, self.position)
        return match[0] if match else ""

    def _tex_subscript(self) -> str:
        above = _TEX_SUPERSCRIPT.match(self.text, self.position)
        below = _TEX_SUBSCRIPT.match(self.text, above.end() if above else self.position)
        if below is None:
            return ""
        if above:
            self.skip = below.span()
        else:
            self.position = below.end()
        if len(below["bare"] or "") > 1:
            raise InputError(
                f"LaTeX lowers only the first digit here; write _{{{below['bare']}}}", self.here()
            )
        return self._subscripts(
            below["braced"] or below["bare"] or (below["small"] or "").translate(names.FROM_SCRIPTS)
        )

    def _subscripts(self, listed: str) -> str:
        parts = [part.strip().strip('"') for part in listed.split(",")]
        if not all(re.fullmatch("[A-Za-z0-9]+", part) for part in parts):
            raise InputError(
                f"the subscript {brief(listed)!r} is not made of letters and digits", self.here()
            )
        return "".join(f"_{part}" for part in parts)

    def _letter(self, letter: str, match: re.Match[str]) -> Iterator[Token]:
        yield self._named(self._greek(letter))

    def _greek(self, letter: str) -> str:
        name = names.from_mathematica(letter[2:-1]) if letter[1] == "[" else names.from_latex(letter[1:])
        if name is None:
            raise InputError(
                f"{brief(letter)} is neither a Greek letter nor a command that is known here", self.here()
            )
        return name

    def _subscripted(self, text: str, match: re.Match[str]) -> Iterator[Token]:
        base = match["base"].strip().removeprefix(names.CONTEXT)
        base = self._greek(base) if base.startswith("\\") and len(base) > 1 else names.NAME_OF.get(base, base)
        if not names.is_name(base):
            raise InputError("only a name can have a subscript", self.here())
        yield self._named(base + self._subscripts(match["indices"]))

    def _command(self, command: str, match: re.Match[str]) -> Iterator[Token]:
        yield self.token(*_SIGNS[command]) if command in _SIGNS else self._named(self._greek(command))

    def _upright(self, text: str, match: re.Match[str]) -> Iterator[Token]:
        word = match["word"].strip().replace("\\_", "_")
        if not names.is_name(word) or (
            text.startswith("\\text") and word in ("and", "or", "if", "for", "where")
        ):
            raise InputError(f"{brief(text)} is text, not a name", self.here())
        yield self._named(word)

    def _environment(self, text: str, match: re.Match[str]) -> Iterator[Token]:
        kind = match["kind"]
        if kind not in _MATRICES:
            raise InputError(
                f"the environment {kind} is not a matrix; use array, pmatrix or bmatrix", self.here()
            )
        if match["edge"] == "end":
            self._pop(kind)
        else:
            self._push(kind)
            if kind == "array":
                if (columns := _COLUMNS.match(self.text, self.position)) is None:
                    raise InputError("an array needs its columns, such as {cc}", self.here())
                self.position = columns.end()
        yield from [self.token("END" if match["edge"] == "end" else "LIST", text)] * 2
