"""The user's words within LaTeX. They stay text, and no character of theirs is a command."""

from __future__ import annotations

import unicodedata

from rewrite.syntax import names

_ESCAPES = {"_": "\\_", "[": "{[}", "]": "{]}", "'": "'", "<": "$<$", ">": "$>$", "^": "\\^{}", "%": "\\%"}
_ESCAPES |= {"`": "'", "ß": "{\\ss}", **{x: f"{{\\{y}}}" for x, y in zip("łŁøØ", "lLoO", strict=True)}}
_ESCAPES |= {letter: f"$\\{name}$" for name, letter in names.LETTER_OF.items()}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def _escaped(sign: str) -> str:
    if sign.isascii() and (sign.isalnum() or sign in " .,-()/:;*=+!"):
        return sign
    if sign in _ESCAPES:
        return _ESCAPES[sign]
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(sign):04X})" if sign.isalpha() else "?"


def latex_text(text: str) -> str:
    """Words as LaTeX text. A letter that plain LaTeX lacks is shown by its number in Unicode."""
    return "".join(map(_escaped, unicodedata.normalize("NFC", text)))


def latex_verbatim(text: str) -> str:
    """A text in typewriter type, sign for sign."""
    signs = [
        c if c.isalnum() or c == " " else f"\\char{ord(c)}{{}}"
        for c in text.encode("ascii", "replace").decode()
    ]
    return "\\texttt{" + "".join(signs) + "}"
