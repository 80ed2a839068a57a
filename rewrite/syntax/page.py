"""LaTeX that fits a page: long formulas in several lines, and wide matrices with named entries."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import count

from rewrite.engine.terms import ZERO, Add, Grid, Mul, Num, Term, Word, as_power
from rewrite.engine.walking import symbols
from rewrite.syntax.printer import Latex

# In points, for the class amsart. The estimates err on the wide side.
_LINE = 335
_COLUMN_GAP, _BRACKETS, _LABEL = 10, 14, 30
_TALLEST = 30  # rows
_TOKEN = re.compile(r"\\[A-Za-z]+|\S")
_WIDTHS = {"+": 12.5, "-": 12.5, "\\cdot": 7.5, "\\left": 2.5, "\\right": 2.5, ",": 3, "'": 3}
_WIDTHS |= (
    dict.fromkeys("()[]", 4) | dict.fromkeys("0123456789", 5) | dict.fromkeys(("\\tau", "\\theta"), 5.5)
)


def _group(tokens: Iterator[str]) -> float:
    """The width up to the end of a group."""
    total, script = 0.0, 0.0
    for token in tokens:
        if token == "}":
            break
        if token in "^_":  # an exponent stands above a subscript
            size = 0.8 * _argument(tokens) + 0.5
            total, script = total + max(0, size - script), size
            continue
        script = 0.0
        if token == "\\frac":
            total += max(_argument(tokens), _argument(tokens)) + 3
        elif token == "{":
            total += _group(tokens)
        elif not token.startswith("\\math"):
            total += _WIDTHS.get(
                token, 9.5 if token.isupper() or token in "mw" else 8.5 if token[1:2].isupper() else 6
            )
    return total


def _argument(tokens: Iterator[str]) -> float:
    return _group(tokens) if next(tokens) == "{" else 6


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    return _group(iter(_TOKEN.findall(text)))


class Page:
    def __init__(self, show: Latex, taken: set[str] | None = None) -> None:
        """`taken` has the letters that name the entries of other matrices on the page."""
        self.show, self.taken = show, set() if taken is None else taken

    def _pieces(self, term: Term, room: float) -> list[str]:
        """The formula in pieces that each fit, and after which a line may end."""
        text = self.show(term)
        if width(text) <= room or not term.operands:
            return [text]
        if type(term) is Add:
            pieces: list[str] = []
            for x in term.operands:
                first, *others = self._pieces(x, room)
                pieces += [
                    f"- {first[1:]}" if first[0] == "-" else f"+ {first}" if pieces else first,
                    *others,
                ]
            return pieces
        factors = list(_flat(term))
        pieces = []
        while factors:
            # As many factors as fit in one fraction.
            fitting = 0
            while fitting < len(factors) and width(self.show(Word(*factors[: fitting + 1]))) <= room:
                fitting += 1
            head, factors = factors[: fitting or 1], factors[fitting or 1 :]
            if fitting and pieces == [] and head == [Num(-1)]:
                pieces.append("-")
                continue
            first, *others = [self.show(Word(*head))] if fitting else self._bracketed(head[0], room)
            if pieces == ["-"]:
                pieces = [f"-{first}", *others]
            else:
                pieces += [f"\\cdot {first}" if pieces else first, *others]
        return pieces

    def _bracketed(self, factor: Term, room: float) -> list[str]:
        base, k = as_power(factor)
        if type(base) is not Add or k.denominator != 1:
            return [self.show(factor)]
        pieces = self._pieces(base, room - 20)
        pieces[0] = "\\biggl(" + pieces[0]
        pieces[-1] += "\\biggr)" + (f"^{{{k}}}" if k != 1 else "")
        return pieces

    def _lines(self, label: str, term: Term, room: float) -> list[str]:
        lines, used = [f"{label} &=" if label else "&"], 0.0
        for piece in self._pieces(term, room - 25):
            if used and used + width(piece) > room:
                lines.append("&\\quad")
                used = 14.0
            lines[-1] += " " + piece
            used += width(piece)
        return lines

    def _letter(self, matrix: Grid) -> str:
        stems = {re.sub("[^A-Za-z].*", "", x.name) for x in symbols(matrix)} | self.taken
        letter = next((x for x in "efhuvwxyrsnEFHUVW" if x not in stems), None)
        letter = letter or next(f"\\mathit{{{x}}}" for n in count(2) if (x := "e" * n) not in stems)
        self.taken.add(letter)
        return letter

    def _with_names(self, matrix: Grid, room: float) -> tuple[str, dict[str, Term]] | None:
        """The widest entries get names, until the matrix fits. Equal entries get the same."""
        texts = {x: self.show(x) for row in matrix.rows for x in row}
        widths = {x: width(text) for x, text in texts.items()}
        columns, named = list(zip(*matrix.rows, strict=True)), set[Term]()
        of_a_name = 11 if len(texts) < 10 else 15 if len(texts) < 100 else 19
        waiting = sorted((x for x in texts if widths[x] > of_a_name), key=lambda x: (widths[x], texts[x]))
        while (
            sum(max(map(widths.__getitem__, column)) + _COLUMN_GAP for column in columns) + _BRACKETS > room
        ):
            if not waiting:
                return None
            named.add(widest := waiting.pop())
            widths[widest] = of_a_name
        letter = self._letter(matrix) if named else ""
        names = {x: f"{letter}_{{{n}}}" for n, x in enumerate([x for x in texts if x in named], 1)}
        shown = self.show.matrix([[names.get(x, texts[x]) for x in row] for row in matrix.rows])
        return shown, {name: x for x, name in names.items()}

    def lines(self, term: Term, label: str = "") -> list[str]:
        """The lines of an alignment. If there is one and no label, it is the formula as it stands."""
        room = _LINE - _LABEL
        if type(term) is not Grid:
            return (
                [self.show(term)]
                if not label and width(self.show(term)) <= _LINE
                else self._lines(label, term, room)
            )
        found = self._with_names(term, room + 10) if len(term.operands) <= _TALLEST else None
        if found is None:
            height, across = term.shape
            letter = self._letter(term)
            rows = enumerate(term.rows, 1)
            entries = {
                f"{letter}_{{{i},{j}}}": x for i, row in rows for j, x in enumerate(row, 1) if x != ZERO
            }
            shape = f"\\textrm{{, of size }} {height} \\times {across} \\textrm{{, with the nonzero entries}}"
            found = f"({letter}_{{i,j}}){shape}", entries
        shown, entries = found
        if not entries and not label:
            return [shown]
        first = f"{label} &= {shown}" if label else f"& {shown}"
        return [first, *[line for name, x in entries.items() for line in self._lines(name, x, room - 10)]]

    def formula(self, term: Term) -> str:
        """For math mode."""
        lines = self.lines(term)
        return lines[0] if len(lines) == 1 and lines[0][0] != "&" else _environment("aligned", lines)

    def display(self, term: Term, label: str) -> str:
        """For text mode. It may go on over several pages."""
        return _environment("align*", self.lines(term, label))


def _environment(name: str, lines: list[str]) -> str:
    return f"\\begin{{{name}}}\n" + " \\\\\n".join(lines) + f"\n\\end{{{name}}}"


def _flat(term: Term) -> Iterator[Term]:
    if isinstance(term, (Mul, Word)):
        for x in term.operands:
            yield from _flat(x)
    else:
        yield term
