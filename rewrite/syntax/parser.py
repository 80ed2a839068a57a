"""Tokens to a parse tree, with errors in the user's terms."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from importlib.resources import files
from importlib.util import cache_from_source
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedToken

from rewrite import limits
from rewrite.errors import InputError, Place, brief

Node = Tree[Token] | Token


def _table_file() -> str | bool:
    """Lark keeps its tables beside this file's bytecode, and builds them anew if they are stale or broken."""
    path = Path(cache_from_source(__file__)).with_suffix(".lark")
    may_write = not sys.dont_write_bytecode and os.access(path.parent, os.W_OK)
    return str(path) if may_write or path.exists() else False


_GRAMMAR = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
_PARSER = Lark(
    _GRAMMAR,
    parser="lalr",
    lexer="basic",
    start=["sum", "guard"],
    maybe_placeholders=False,
    cache=_table_file(),
)


def parse(tokens: Iterable[Token], place: Place, start: str = "sum") -> Node:
    state = _PARSER.parse_interactive(start=start)
    feed = state.parser_state.feed_token
    last: Token | None = None
    fractions = 0
    try:
        for token in tokens:
            feed(token)
            # \frac\frac\frac... nests without a bracket
            fractions = fractions + 1 if token.type == "FRAC" else 0 if token.type == "BRACE" else fractions
            if fractions > 1 and last is not None and last.type != "UNBRACE":
                limits.require("nesting", fractions, "fractions are nested too deeply", span(token, place))
            last = token
        return state.feed_eof(last)  # type: ignore[no-untyped-call]
    except UnexpectedToken as error:
        if last is None and error.token.type == "$END":
            raise InputError("the expression is empty", place) from None
        at = span(error.token, place)
        if "RELATION" in error.expected and "CLOSE" not in error.expected:
            raise InputError(
                "a guard is a test such as scalar(c), or a comparison such as n > 0", at
            ) from None
        if error.token.type == "$END":
            raise InputError(f"the expression ends too early, after {brief(at.text)!r}", at) from None
        wanted = "a number, a name or a bracket" if "NUMBER" in error.expected else "something else"
        if last is not None and last.type in ("NAME", "NUMBER", "CLOSE", "END", "UNBRACE"):
            wanted = "an operator or the end of the bracket"
        raise InputError(f"unexpected {brief(at.text)!r}: {wanted} should come here", at) from None


def span(node: Node, within: Place) -> Place:
    first = last = node
    while isinstance(first, Tree):
        first = first.children[0]
    while isinstance(last, Tree):
        last = last.children[-1]
    return Place(within.source, first.start_pos or 0, last.end_pos or 0)
