"""What stands around the statements of a file, and is none: the prompts of other systems, and titles."""

from __future__ import annotations

import re

from rewrite.errors import InputError, Place, Source, brief, note
from rewrite.syntax import names
from rewrite.syntax.notation import blank
from rewrite.syntax.regex import on_demand

_PROMPT = on_demand(
    r"(?m)^[^\S\n]*(?:sage:|\.\.\.\.:|>>>|(?:gp|julia|magma|τ)?[^\S\n]?>(?!=)|In ?\[\d+\](?::=|:)|Out ?\[\d+\](?://\w+)?[=:])"
)
_FOR_DISPLAY = on_demand(
    r"//\s*(?:(?:Matrix|Table|Traditional|Standard|Input|TeX)Form|(?:Full)?Simplify|Expand)\b"
)
_WRAPPED = on_demand(r"(?s)\b(MatrixForm\s*\[)(\s*\{[^;=]*\}\s*)\]")
OF_MATHEMATICA = on_demand(r"In\[\d+\]:=|Out\[\d+\][=/]|//\s*[A-Z]|MatrixForm")
_Q = on_demand(r"(?<![\w^])q\s*=\s*\d+(?:\s*\^\s*(?:\d+|\{\d+\}))?(?!\s*[-+*/^,]\s*\d|\w|\.\d)")
_SETTING = on_demand(r"(?<![\w^])(q|modulus|theta|θ)\s*:?=|\b(?:GF|FiniteField)\s*\(")


def without_prompts(text: str) -> str:
    """A text with prompts blanked, and what only tells Mathematica how to show a value."""
    if not any(sign in text for sign in (">", ":", "//", "Out", "Form")):
        return text
    for pattern in (_PROMPT, _FOR_DISPLAY):
        text = pattern.sub(lambda match: blank(match[0]), text)
    return _WRAPPED.sub(lambda match: f"{blank(match[1])}{match[2]} ", text)


def _sets(name: str, text: str) -> bool:
    spellings = {"θ": "theta|θ", "theta": "theta|θ", "q": "q"}.get(name, r"modulus|q|\w+(?=\s*=\s*GF)")
    return re.search(rf"(?<!\w)(?:{spellings})\s*:?=", text) is not None


def skip_title(source: Source, bare: str, end: int, has_field: bool = False) -> list[tuple[int, int]]:
    """Pass over the lines above the first statement, unless one looks like a statement gone wrong.

    In a file that `has_field`, a line that says what q is counts as saying so. Those spans are returned.
    """
    found = []
    for line in re.finditer(r"\S.*", bare[:end]):
        place = Place(source, *line.span())
        word = re.match(r"(\w*)\W*(\d?)", line[0])
        assert word is not None
        is_setting = names.role(word[1]) in (*names.SETTINGS, *names.ROLES)
        looks_like_prose = re.match(r"[^\W\d_]{3,}[\s:,]+\w", line[0])
        if (is_setting and (word[2] or re.search("[:=^]", line[0]))) or (
            re.search("=|->", line[0]) and not looks_like_prose and re.search(r"\w", line[0])
        ):
            raise InputError("this is not of the form name = value; begin a comment with #", place)
        unset = [x for x in _SETTING.finditer(line[0]) if has_field and not _sets(x[1] or "", bare[end:])]
        given = [_Q.match(bare, line.start() + x.start()) for x in unset]
        if None in given:
            message = (
                "this line seems to set the field; give each setting a line of its own, or begin it with #"
            )
            raise InputError(message, place)
        found += [x.span() for x in given if x]
        read = "".join(f"read {x[0]}, and " for x in given if x)
        note(f"{source.name}:{place.line}: {read}skipped the title {brief(line[0], 50)!r}")
    return found
