"""The steps of a rewriting, for reading."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from rewrite import pickles
from rewrite.engine.trace import Application, Recorder
from rewrite.errors import InputError, brief
from rewrite.syntax.write import page
from rewrite.syntax.write.latex_text import latex_text
from rewrite.syntax.write.layout import WIDTH
from rewrite.syntax.write.printer import PRINTERS, Latex, Text

_LETTER = 4.8  # points, on average
_ROWS = 24  # of one LaTeX array, which cannot break across pages


class Step(NamedTuple):
    """One application of a rule, in a `Trace`.

    >>> import rewrite
    >>> step, = rewrite.normalize("tau*a", trace=True).trace
    >>> step.rule, step.before, step.after
    ('tau-commute', 'tau*a', 'a^(1)*tau')
    """

    rule: str
    before: str
    after: str
    place: tuple[int, ...]  # the operands that lead to `before`, counted from 1
    task: str

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)


class Trace:
    """The steps of a rewriting. Each has its `rule`, `before`, `after`, `place` and `task`.

    >>> import rewrite
    >>> print(rewrite.normalize("tau*(a + b)", trace=True).trace)
    1. tau-commute: tau*(a + b)  ->  (a + b)^(1)*tau
    2. twist-sum at 1: (a + b)^(1)  ->  a^(1) + b^(1)
    """

    def __init__(self, recorder: Recorder | Callable[[], Recorder], q: int | None) -> None:
        """A function for the recorder is called when the steps are first needed."""
        self._source, self._q = recorder, q
        if isinstance(recorder, Recorder):
            vars(self).update(self._stored())

    @cached_property
    def _recorder(self) -> Recorder:
        return self._source if isinstance(self._source, Recorder) else self._source()

    @cached_property
    def _applications(self) -> list[Application]:
        return self._recorder.applications

    @cached_property
    def counts(self) -> dict[str, int]:
        """How often each rule was applied."""
        return dict(self._recorder.counts)

    @cached_property
    def seconds(self) -> dict[str, float]:
        """How long each rule was at work, with its failed attempts."""
        return dict(self._recorder.seconds)

    def _stored(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("_applications", "_q", "counts", "seconds")}

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(self, self._stored())

    def _steps(self, show: Text) -> Iterator[Step]:
        for x in self._applications:
            yield Step(x.rule, show(x.before), show(x.after), tuple(i + 1 for i in x.path), x.task)

    def __iter__(self) -> Iterator[Step]:
        return self._steps(Text(self._q))

    def __len__(self) -> int:
        return len(self._applications)

    def format(self, name: str = "text") -> str:
        """The steps as `text`, `unicode` or `latex`."""
        if name not in ("text", "unicode", "latex"):
            raise InputError(f"a trace has the formats text, unicode and latex, not {brief(name)!r}")
        if name == "latex":
            return "\n".join(f"\\[{array}\\]" for array in self._arrays())
        lines, task, arrow = [], "", "→" if name == "unicode" else "->"
        for number, step in enumerate(self._steps(PRINTERS[name](self._q)), 1):
            if step.task != task:
                lines.append(task := step.task)
            place = f" at {'.'.join(map(str, step.place))}" if step.place else ""
            head = f"{'  ' * bool(task)}{number}. {step.rule}{place}:"
            line = f"{head} {step.before}  {arrow}  {step.after}"
            lines.append(
                line
                if len(line) <= WIDTH
                else f"{head}\n         {step.before}\n     {arrow:>3} {step.after}"
            )
        return "\n".join(lines)

    def _arrays(self) -> Iterator[str]:
        """The steps as arrays of LaTeX. A step has one row, if all such rows fit on a page."""
        steps = list(self._steps(Latex(self._q)))
        left = max((page.width(x.before) for x in steps), default=0)
        right = [page.width(x.after) + _LETTER * len(x.rule) + 28 for x in steps]
        right += [_LETTER * 1.15 * len(x.task.partition(":")[0]) for x in steps]
        if left + max(right, default=0) + 40 > page.LINE + 20:
            yield from page.stacked(list(self._lines()))
            return
        rows, task = [], ""
        for step in steps:
            if step.task != task:
                task = step.task
                rows.append(f"& & \\textbf{{{latex_text(task.partition(':')[0])}}}")
            # In braces, since a row that began with [ would be taken for a spacing.
            rows.append(
                f"{{{step.before}}} & \\to & {step.after} \\qquad \\textrm{{({latex_text(step.rule)})}}"
            )
        for start in range(0, len(rows), _ROWS):
            yield "\\begin{array}{rcl}\n" + " \\\\\n".join(rows[start : start + _ROWS]) + "\n\\end{array}"

    def _lines(self) -> Iterator[str]:
        formulas, task = page.Page(Latex(self._q)), ""
        for x in self._applications:
            if x.task != task:
                task = x.task
                yield from [
                    line.replace("textrm", "textbf", 1) for line in page.words(task.partition(":")[0])
                ]
            yield from page.words(f"({x.rule})")
            yield from formulas.stated("\\qquad", x.before)
            yield from formulas.stated("\\quad\\to", x.after)

    def _repr_latex_(self) -> str:
        return "\n".join(f"$${array}$$" for array in self._arrays())

    def statistics(self) -> str:
        """How often each rule fired, and the time that went into trying it."""
        names = sorted(self.seconds, key=lambda name: (-self.counts.get(name, 0), name))
        width = max(map(len, ["rule", *names]))
        rows = [f"{x:{width}}  {self.counts.get(x, 0):8}  {1000 * self.seconds[x]:9.1f}" for x in names]
        return "\n".join([f"{'rule':{width}}  {'fired':>8}  {'ms':>9}", *rows])

    def __repr__(self) -> str:
        return self.format()


def saved_steps(trace: Trace) -> list[dict[str, object]]:
    return [step._asdict() for step in trace]
