"""Other shapes of a letter, such as a Gothic p or a curly epsilon.

Alone, such a shape is the letter itself. Beside the usual shape it is a name of its own.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Container, Iterable

from rewrite.syntax import names
from rewrite.syntax.regex import on_demand

STYLED = "\U0001d400-\U0001d7ff\u2102\u210a-\u2112\u2115\u2119-\u211d\u2124\u2128\u212c-\u2134"
_NOT_PLAIN = on_demand(f"[{STYLED}\uff01-\uff5e\u2206\u2126]")
_FONTS = {"FRAKTUR": "frak", "BLACK": "frak", "SCRIPT": "cal", "DOUBLE": "bb", "SANS": "sf", "BOLD": "bf"}
_WORD = on_demand(r"\\\[\w+\]|\\[A-Za-z]+|[A-Za-z]{2,}(?![A-Za-z])|\S")


def _unstyled(sign: str) -> str:
    if sign == "\u2206":  # the increment, which a PDF gives for Delta
        return "Δ"
    parts = unicodedata.decomposition(sign).split()
    return chr(int(parts[-1], 16)) if parts else sign


def _font(sign: str) -> str | None:
    """Italic is none, since a PDF gives every letter of a formula so."""
    described = unicodedata.name(sign, "")
    return next((mark for word, mark in _FONTS.items() if word in described), None)


def own_name(spelling: str) -> str | None:
    """The name that another shape of a letter has where it is kept apart. None for a usual shape."""
    if spelling in names.CURLY:
        return "var" + names.CURLY[spelling]
    if len(spelling) != 1 or not _NOT_PLAIN.match(spelling) or (font := _font(spelling)) is None:
        return None
    letter = _unstyled(spelling)
    return f"{names.NAME_OF.get(letter, letter)}_{font}" if letter.isalpha() else None


def plain(text: str, apart: Container[str] = ()) -> str:
    """The text with each letter in the plain font, but for those that are kept apart."""
    return (
        text if text.isascii() else _NOT_PLAIN.sub(lambda m: m[0] if m[0] in apart else _unstyled(m[0]), text)
    )


def _usual(spelling: str) -> str:
    """The usual shape, in the same notation."""
    if spelling not in names.CURLY:
        return _unstyled(spelling)
    return (
        spelling.replace("var", "").replace("Curly", "")
        if spelling[0] == "\\"
        else names.LETTER_OF[names.CURLY[spelling]]
    )


def kept_apart(texts: Iterable[str], known: Collection[str] = ()) -> frozenset[str]:
    """The spellings that stand beside another shape of their letter. `known` has the names read earlier."""
    text = "\n".join(texts)
    if text.isascii() and "\\var" not in text and "Curly" not in text:
        return frozenset()
    styled = {x for x in set(text) if own_name(x)}
    written = _WORD.findall(plain(text, styled))
    words = set(written) | {
        x for word in written if word.isalpha() and word not in names.LETTER_OF for x in word
    }
    others = {x for x in words if own_name(x)}

    def is_apart(x: str) -> bool:
        name = own_name(x) or ""
        stem, _, font = name.partition("_")
        is_named = name in known or re.search(rf"(?<!\\){name}|\\math{font}\s*\{{?\s*{stem}\b", text)
        return (
            bool(is_named)
            or _usual(x) in words
            or any(own_name(y) != name and _usual(y) == _usual(x) for y in others)
        )

    return frozenset(filter(is_apart, others))
