"""Matrices laid out for reading: aligned, wrapped, or summarized."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

WIDTH = 80
_SCREENFUL = 60  # lines
Cells = Sequence[Sequence[str]]


def _wrapped(text: str, indent: int, width: int) -> str:
    """A long sum on several lines, each broken after a sign."""
    if indent + len(text) + 3 <= width:
        return text
    lines, line = [], ""
    for part in re.split(r"(?<= [-+−]) ", text):
        if line and indent + len(line) + len(part) + 6 > width:
            lines.append(line)
            line = ""
        line = f"{line} {part}" if line else part
    return ("\n" + " " * (indent + 2)).join([*lines, line])


def _filled(row: Sequence[str], width: int) -> str:
    """The lines of a row, with as many entries to a line as fit."""
    lines = [""]
    for cell in row:
        if lines[-1] and len(lines[-1]) + len(cell) + 7 > width:
            lines.append("")
        lines[-1] += (", " if lines[-1] else "") + _wrapped(cell, 2, width)
    return ",\n  ".join(lines)


def in_columns(cells: Cells, width: int) -> str | None:
    """The matrix with its columns lined up, if it fits."""
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if sum(widths[:-1]) + 2 * len(widths) + widths[-1] + 2 > width:
        return None
    padded = (
        "".join(f"{x}, ".ljust(w + 2) for x, w in zip(row[:-1], widths, strict=False)) + row[-1]
        for row in cells
    )
    return _bracketed(padded)


def _bracketed(rows: Iterable[str]) -> str:
    return "[[" + "],\n [".join(rows) + "]]"


def whole(cells: Cells) -> str:
    """The whole matrix, in a form that reads back."""
    if not cells:
        return "[]"
    return in_columns(cells, WIDTH) or _bracketed(_filled(row, WIDTH) for row in cells)


def summary(cells: Cells, degrees: Sequence[Sequence[int | None]], width: int) -> str:
    """The nonzero entries if they fit on a screen, else a picture of the degrees."""
    entries = [(f"({i},{j})", x) for i, row in enumerate(cells, 1) for j, x in enumerate(row, 1) if x != "0"]
    indent = max((len(label) for label, _ in entries), default=0) + 2
    title = f"a {len(cells)}x{len(cells[0])} matrix with {len(entries)} nonzero entries"
    listing = "\n".join(label.ljust(indent) + _wrapped(x, indent, width) for label, x in entries)
    if listing.count("\n") < _SCREENFUL:
        return f"{title}:\n{listing}"
    marks = [["." if n is None else str(n) for n in row] for row in degrees]
    size = max(len(mark) for row in marks for mark in row) + 1
    picture = ["".join(mark.rjust(size) for mark in row) for row in marks]
    if len(picture[0]) > width:
        picture = [
            "".join("." if n is None else str(n) if 0 <= n < 10 else "#" for n in row) for row in degrees
        ]
        picture = [line if len(line) <= width else line[: width - 3] + ">>>" for line in picture]
    return "\n".join([f"{title}, of these degrees:", *picture, "For the entries, use -o FILE or a pipe."])
