"""What `verify` returns."""

from __future__ import annotations

from dataclasses import dataclass

from rewrite import pickles
from rewrite.syntax.write.latex_text import latex_text


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `verify` found. It is true if there are no `faults`; `columns` are the wrong ones, from 1.

    >>> import rewrite
    >>> result = rewrite.ext("theta + tau^2", "theta + tau").to_dict()
    >>> result["matrix"][1][1] = "theta - tau^2"
    >>> rewrite.verify(result).columns
    [2]
    """

    faults: list[str]
    columns: list[int]
    is_exact: bool
    method: str

    __reduce__ = pickles.by_attributes

    def __hash__(self) -> int:
        return hash((*self.faults, self.method))

    def __bool__(self) -> bool:
        return not self.faults

    def __repr__(self) -> str:
        passed = "ok: the basis is independent, it spans, and the matrix is multiplication by t"
        return "\n".join([*([f"wrong: {x}" for x in self.faults] or [passed]), self.method])

    def _repr_latex_(self) -> str:
        lines = [f"\\textrm{{{latex_text(line.replace('^', '**'))}}}" for line in repr(self).split("\n")]
        return "$\\begin{array}{l}" + " \\\\ ".join(lines) + "\\end{array}$"
