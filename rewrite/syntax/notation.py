"""Telling the notations apart, and blanking what carries no meaning.

Every change keeps the length of the text, so that a position in it is a position in the source.
"""

from __future__ import annotations

import re
from enum import Enum

from rewrite.errors import InputError, Place, Source
from rewrite.syntax.regex import on_demand


class Notation(Enum):
    PLAIN = "plain"
    LATEX = "LaTeX"
    MATHEMATICA = "Mathematica"
    EITHER = "plain or Mathematica"  # read only where the two agree


_LETTER = r"\\\[[A-Z][A-Za-z]+\]"
_LATEX = re.compile(r"\\[A-Za-z(\[]|\$|[\^_]\s*\{")
_MATHEMATICA = re.compile(
    _LETTER + r"|(?:Subscript|\bSum|\bProduct|\bBoole|\bPower)\s*\[|\w`\w"
    r"|\b(?:twist|adjoint|transpose|coefficient|evaluate)\[(?!\[)"
)
_BEFORE_A_BRACKET = re.compile(r"[temr]\[")  # the last letter of one of the words above
_TYPESET = on_demand(r"\\(?:frac|begin|left)|[\^_]\s*\{")
_NOISE = on_demand(
    rf"(?P<kept>\\\\|{_LETTER})"
    r"|\\(?:begin|end)\s*\{(?:equation|align|gather|displaymath|math|eqnarray|aligned|gathered|split|multline|flalign|doublespace|center)\*?\}"
    r"|\\(?:label|tag|hspace\*?|vspace\*?|phantom)\s*\{[^{}\n]*\}"
    r"|\\(?:q?quad|noindent|allowdisplaybreaks|(?:display|text|script)style|nonumber|notag|hline|(?:small|med|big)skip|(?:en|thin)space"
    r"|left|right|[bB]igg?[lr]?)(?![A-Za-z])"
    r"|\\[,;:! ()\[\]]|[$~]|&(?=\s*:?=)|(?<==)&"
)


def _has_markup(text: str) -> bool:
    """Most long input is plain, and this spares it the slow searches."""
    return any(
        sign in text for sign in ("\\", "{", "$", "~", "&", "%", "#", "`", "(*", "Subscript", "Boole")
    ) or bool(_BEFORE_A_BRACKET.search(text))


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def without_comments(source: Source, only_hash: bool = False) -> str:
    text = source.text
    if not _has_markup(text):
        return text
    if only_hash:
        return re.sub(r"#.*", lambda match: blank(match[0]), text)
    # Mathematica's own export to TeX sets a comment in bold.
    text = re.sub(r"(?m)^[ \t]*\\pmb\s*\{\\text\{\(\*.*", lambda match: blank(match[0]), text)
    percent = "%.*" if _LATEX.search(re.sub("#.*", "", text)) else "^[ \t]*%.*"
    start, bracket = re.compile(rf"(?m)#.*|{percent}|\(\*"), re.compile(r"\(\*|\*\)")
    pieces, position = [], 0
    while match := start.search(text, position):
        end, depth = match.end(), int(match[0] == "(*")
        while depth:
            if (inner := bracket.search(text, end)) is None:
                raise InputError("this comment is never closed", Place(source, *match.span()))
            end, depth = inner.end(), depth + (1 if inner[0] == "(*" else -1)
        pieces += [text[position : match.start()], blank(text[match.start() : end])]
        position = end
    return _untypeset("".join(pieces) + text[position:])


def _untypeset(text: str) -> str:
    """Mathematica input that was set in TeX, as in the paper's appendix, turned back."""
    if "\\{" not in text and "\\wedge" not in text:
        return text
    text = re.sub(
        r"(?m)^([ \t]*)\{(.*;)(\}[ \t]*(?:\\\\|\\\))?)", lambda m: f"{m[1]} {m[2]}{blank(m[3])}", text
    )
    text = re.sub(r"\{\}\^\{\\wedge ?\}", lambda match: "^".ljust(len(match[0])), text)
    return re.sub(r"(?<!\\)\\([{}])", r" \1", text)


def without_noise(text: str) -> str:
    """A text without LaTeX's spacing, sizes and math delimiters."""
    return _NOISE.sub(lambda match: match["kept"] or blank(match[0]), text) if _has_markup(text) else text


def is_mathematica(text: str) -> bool:
    if _MATHEMATICA.search(text):
        return True
    return (
        bool(re.search(r"\{\s*\{", text))
        and not _TYPESET.search(text)
        and ("," in text or not _LATEX.search(text))
    )


def detect(text: str, signs: bool, nearby: bool) -> Notation:
    """`signs`: it has a closing `;` or a (* comment *). `nearby`: another statement is in Mathematica."""
    if not (signs or nearby or _has_markup(text)):
        return Notation.PLAIN
    if is_mathematica(text):
        return Notation.MATHEMATICA
    if re.search(r"\[\s*\[", text) or _TYPESET.search(text) or not (signs or nearby):
        return Notation.LATEX if _LATEX.search(text) else Notation.PLAIN
    if signs and nearby:
        return Notation.MATHEMATICA
    return Notation.LATEX if _LATEX.search(text) else Notation.EITHER
