"""The text of \\sum and \\prod: their bounds, and how far their body reaches."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from rewrite.errors import InputError
from rewrite.syntax.regex import on_demand

Numbers = Callable[[str], int | None]  # the value of a name, if it stands for a whole number

_NESTED = r"(?:[^{}]|\{[^{}]*\})+"  # as in n_{1}
_PLAIN = r"(?:[^{}\\]|\{[^{}]*\})+"
_AT_MOST = r"\\le(?:qslant|q)?"
_LOWER = rf"_\s*\{{\s*(?P<index>[A-Za-z])\s*=(?P<first>{_NESTED})\}}"
_UPPER = rf"\^\s*(?P<last>\{{{_NESTED}\}}|\w)"
_RANGE = rf"_\s*\{{(?P<first>{_PLAIN}){_AT_MOST}\s*(?P<index>[A-Za-z])\s*{_AT_MOST}(?P<last>{_PLAIN})\}}"
_SCRIPT = rf"\s*[_^]\s*(?:\{{(?:[^{{}}]|\{{{_NESTED}\}})+\}}|\\[A-Za-z]+|\w)"
_LAST_FACTOR = on_demand(rf"(?<![_^\\])(?:\\[A-Za-z]+|[A-Za-z]|\([^()]*\))(?:{_SCRIPT}){{0,2}}\s*$")
_BOUNDS = [
    on_demand(rf"\s*(?:\\limits\s*)?{x}") for x in (rf"{_LOWER}\s*{_UPPER}", rf"{_UPPER}\s*{_LOWER}", _RANGE)
]
_STRUCTURE = on_demand(
    r"(?P<open>[(\[{]|\\begin)|(?P<close>[)\]}]|\\end)|(?P<stop>[-+−,&=]|\\\\)"
    r"|(?P<big>(?:\\cdot\s*|\\times\s*|\*\s*)?\\(?:sum|prod)(?![A-Za-z]))"
)


class BigOperator(NamedTuple):
    index_name: str
    values: range | None  # none if a bound has a symbol
    first: tuple[int, int]  # the span of the bound
    last: tuple[int, int]
    start: int  # of the body
    end: int


def linear(text: str, numbers: Numbers) -> int | None:
    """The value of a text such as r - 1 or 2i + 1."""
    text = re.sub(r"[\s{}]", "", text)
    summands = re.findall(r"([-+]?)(\d{0,9})([A-Za-z]?)", text)[:-1]
    if not summands or "".join(map("".join, summands)) != text:
        return None
    total = 0
    for i, (sign, digits, name) in enumerate(summands):
        value = numbers(name) if name else 1
        if value is None or not (digits or name) or (i and not sign):
            return None
        total += int(sign + (digits or "1")) * value
    return total


def _bounds(text: str, position: int) -> re.Match[str] | None:
    return next(filter(None, (x.match(text, position) for x in _BOUNDS)), None)


def last_factor_without(variable: str, body: str) -> str | None:
    """The last factor of a body, if only the others have the variable."""
    last = _LAST_FACTOR.search(body, max(0, len(body) - 100))
    if last is None:
        return None
    before, own = (re.sub(r"\\[A-Za-z]+", " ", x) for x in (body[: last.start()], last[0]))
    return last[0].strip() if variable in before and variable not in own else None


def after_command(text: str, position: int, numbers: Numbers) -> BigOperator:
    bounds = _bounds(text, position)
    if bounds is None or "infty" in bounds[0]:
        raise InputError("a sum or a product needs two finite bounds, as in \\sum_{i=1}^{n}")
    first, last = (linear(bounds[x], numbers) for x in ("first", "last"))
    values = None if first is None or last is None else range(first, last + 1)
    depth, end = 0, len(text)
    for match in _STRUCTURE.finditer(text, bounds.end()):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        is_first = not text[bounds.end() : match.start()].strip()
        # Another product over the same variable cannot be meant as a part of this one.
        other = _bounds(text, match.end()) if match.lastgroup == "big" else None
        is_end = match.lastgroup == "stop" or (other is not None and other["index"] == bounds["index"])
        if depth < 0 or (depth == 0 and is_end and not is_first):
            end = match.start()
            break
    return BigOperator(bounds["index"], values, bounds.span("first"), bounds.span("last"), bounds.end(), end)
