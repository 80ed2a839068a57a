"""Tokens to a parse tree, with errors in the user's terms."""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Iterable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedToken

from rewrite import limits
from rewrite.errors import InputError, Place, brief

Node = Tree[Token] | Token


def _table_file() -> str | bool:
    """Lark keeps its tables in the user's cache, and builds them anew if they are stale or broken.

    Within the package they would outlive `pip uninstall`, and leave a folder that can still be imported.
    """
    home = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    folder = Path(sys.pycache_prefix or home, "taurewrite")
    path = folder / f"grammar-{zlib.crc32(_GRAMMAR.encode()):08x}.{sys.implementation.cache_tag}.lark"
    if not folder.is_absolute():
        return False
    if not sys.dont_write_bytecode:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    may_write = not sys.dont_write_bytecode and os.access(folder, os.W_OK)
    return str(path) if may_write or os.access(path, os.R_OK) else False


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
