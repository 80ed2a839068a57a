"""The part of the builder for square brackets: matrices, their entries, and Carlitz's [n]."""

from __future__ import annotations

import re

from lark import Token, Tree

from rewrite.engine.terms import (
    VARIABLE,
    ZERO,
    Grid,
    Sym,
    Term,
    call,
    grid,
    indices,
)
from rewrite.engine.terms.binding import INDEX_LETTERS
from rewrite.engine.terms.matrices import NESTED
from rewrite.errors import InputError
from rewrite.syntax import names
from rewrite.syntax.notation import Notation
from rewrite.syntax.read.atoms import Atoms, is_a
from rewrite.syntax.read.parser import Node


def _is_typeset(node: Node) -> bool:
    """Whether a list is a LaTeX environment, or a row of one."""
    return isinstance(node, Tree) and node.data == "list" and str(node.children[0]).startswith("\\")


def is_matrix(node: Node) -> bool:
    return isinstance(node, Tree) and node.data == "list" and is_a(node.children[1], "list")


class Lists(Atoms):
    def _list(self, node: Node, children: list[Node]) -> Term:
        items = children[1:-1]
        if len(items) == 1 and not _is_typeset(node):
            if bracket := self._bracket(node):
                return bracket
            if self.notation is Notation.LATEX and (not is_a(items[0], "list") or is_matrix(items[0])):
                return self._grouped(node, items[0])
        rows = [self._row(item) for item in items]
        if _is_typeset(node) and max(map(len, rows)) == len(rows) > min(map(len, rows)):
            self.note(node, "has short rows, which are filled with zeros on the right")
            rows = [row + [ZERO] * (len(rows) - len(row)) for row in rows]
        for n, (item, row) in enumerate(zip(items, rows, strict=True), 1):
            if len(row) != len(rows[0]):
                assert isinstance(item, Tree)
                message = f"row {n} has {len(row)} entries, but row 1 has {len(rows[0])}"
                raise InputError(message, self.at(item.children[1]))
        return self._placed(grid(rows), node)

    def _row(self, item: Node) -> list[Term]:
        if not isinstance(item, Tree) or item.data != "list":
            raise InputError("a matrix is a list of rows, such as [[a, b], [c, d]]", self.at(item))
        if any(map(is_matrix, item.children)):
            raise InputError(NESTED, self.at(item))
        return [self.build(entry).at(self.at(entry)) for entry in item.children[1:-1]]

    def _grouped(self, node: Node, inner: Node) -> Term:
        """In LaTeX, square brackets may only group."""
        term = self.build(inner)
        if type(term) is Sym:
            self.note(node, f"is read as {term.name}; Carlitz's bracket needs a number")
        return term

    def _bracket(self, node: Node) -> Term | None:
        """[n], where n is a number, a name for one, or has the index of a sum or the variable of a rule."""
        if not isinstance(node, Tree) or len(node.children) != 3 or node.children[0] != "[":
            return None
        inner = node.children[1]
        tokens = [inner] if isinstance(inner, Token) else list(inner.scan_values(lambda _: True))
        signs = ("*",) if self.notation is Notation.LATEX else ("*", "(", ")")
        if any(
            x.type not in ("NAME", "NUMBER", "SIGN", "BRACE", "UNBRACE") and x not in signs for x in tokens
        ):
            return None
        functions = self.scope.functions
        free = {x for x in tokens if x.type == "NAME" and x.rstrip("_") not in self.scope.values}
        free = {x for x in free if functions.kinds.get(x) != "index"}
        # In LaTeX, square brackets may only group.
        if free & {*names.OPERATORS, "theta"} or (free and (self.in_rule or functions.kinds.keys() & free)):
            return None
        if self.notation is Notation.LATEX and not free <= INDEX_LETTERS:
            return None
        if len(tokens) > 1 and not any(x.type in ("NAME", "BRACE") for x in tokens):
            return None
        n = self._with_indices(self.index(inner))
        number = n if n.mask & VARIABLE else indices.as_index(n)
        if number is None:
            return None
        self.note(node, "is read as Carlitz's bracket: [n] is theta^(n) - theta")
        return self._placed(call(names.BRACKET, number), node)

    def _entry(self, matrix: Term, where: Node) -> Term | None:
        """m[i, j], counted from 1, where m is the name of a matrix."""
        if (
            type(matrix) is not Grid
            or not isinstance(where, Tree)
            or where.data != "list"
            or is_matrix(where)
        ):
            return None
        numbers = [indices.whole(self.index(x), {}) or 0 for x in where.children[1:-1]]
        height, width = matrix.shape
        if len(numbers) != 2 or not (1 <= numbers[0] <= height and 1 <= numbers[1] <= width):
            message = f"an entry of this matrix is [i, j], with i from 1 to {height} and j from 1 to {width}"
            raise InputError(message, self.at(where))
        return matrix.rows[numbers[0] - 1][numbers[1] - 1]


def as_row(text: str) -> str:
    """A point may be typed as the flat list [x, y], which is no expression."""
    return f"[{text}]" if re.fullmatch(r"\s*\[[^\[\]]*,[^\[\]]*\]\s*", text) else text
