"""A formula for every rank as people read it: by cases, and as a matrix with dots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rewrite.engine.terms import ONE, TAU, ZERO, Grid, Sym, Term, Word, grid, joined, operator_power
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at
from rewrite.engine.terms.general import index_term, power_of
from rewrite.rulesets.indices.cells import CellZeroTest
from rewrite.rulesets.indices.presenting import presented
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write.printer import PRINTERS, Latex, Text

_FAR_APART = 100  # a rank at which the first rows and the last ones do not meet


@dataclass(frozen=True)
class Pages:
    setting: Setting
    rank: Affine
    images: Sequence[Grid]
    c: Sym
    names: tuple[str, str]  # of a row and of a column
    first: int  # the least k of a generator
    direction: int

    def _shaped(self, column: Sequence[Term]) -> Term:
        return presented(column[0] if len(column) == 1 else grid([x] for x in column))

    def _cases(self, show: Text) -> Iterator[tuple[str, str, Affine | None]]:
        """The generators, each with t times it, and with the last k if it is the general one."""
        size, last = self.images[0].shape[0], self.rank - len(self.images)
        for j in range(size):
            for n, image in enumerate(self.images):
                k = (last + n if n else Affine.named(self.names[1])) * self.direction
                power = operator_power(k.offset) if k.is_number else power_of(TAU, index_term(k))
                term = joined(Word, [x for x in (self.c, power) if x != ONE])
                generator = self._shaped([term if i == j else ZERO for i in range(size)])
                value = self._shaped([row[j] for row in image.rows])
                yield show(generator), show(value), None if n else last

    def by_cases(self, name: str) -> str:
        show, lines = PRINTERS[name](self.setting.q), []
        for generator, value, last in self._cases(show):
            where = "" if last is None else f"   for {self.first} <= {self.names[1]} <= {show.index(last)}"
            lines.append(f"t{show.times}({generator}) = {value}{where}")
        return "\n".join(lines)

    def _with_dots(self, entry: Term, least: int, show: Latex) -> str:
        """The first rows and columns of one block, and its last ones."""
        test = CellZeroTest(self.setting.rewriter(general=True))
        large = self.setting.hypotheses.given([self.rank - least - _FAR_APART])
        facts = self.setting.hypotheses if large.is_impossible else large
        last = [self.rank - n for n in range(len(self.images), 0, -1)]
        rows = [Affine((), n) for n in range(self.first, max(least, self.first + 1) + 1)]
        columns = rows[:2]

        def cell(row: Affine | None, column: Affine | None) -> str:
            if row is None or column is None:
                return "\\ddots" if row is column else "\\vdots" if row is None else "\\cdots"
            return show(
                presented(test.normal(at(entry, dict(zip(self.names, (row, column), strict=True))), facts))
            )

        return show.matrix([[cell(i, j) for j in (*columns, None, *last)] for i in (*rows, None, *last)])

    def in_latex(self, entries: Grid, least: int) -> str:
        show, lines = Latex(self.setting.q), []
        for generator, value, last in self._cases(show):
            where = (
                ""
                if last is None
                else f", \\quad {self.first} \\le {show.name(self.names[1])} \\le {show.index(last)}"
            )
            lines.append(f"t \\cdot {generator} = {value}{where}")
        for i, row in enumerate(entries.rows, 1):
            for j, entry in enumerate(row, 1):
                name = "\\Pi_t" if len(row) == 1 else f"\\Pi_{{{i},{j}}}"
                lines.append(f"{name} = {'0' if entry == ZERO else self._with_dots(entry, least, show)}")
        return "\\begin{array}{l}\n" + " \\\\[1ex]\n".join(lines) + "\n\\end{array}"
