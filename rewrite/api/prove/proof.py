"""The verdict on a claim, and how it is shown."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from rewrite import pickles
from rewrite.api.values.expression import Expression
from rewrite.api.values.trace import Trace
from rewrite.engine.terms import Num
from rewrite.errors import Undecided, brief
from rewrite.exchange.content import Content, held
from rewrite.rulesets.judging import in_words
from rewrite.syntax.write import page
from rewrite.syntax.write.printer import Latex

if TYPE_CHECKING:
    from rewrite.judge.witness import Witness

BRACKETS = "[i] != 0 for all i >= 1"


@dataclass(frozen=True, repr=False, eq=False)
class Proof:
    """The verdict on one claim. It is true if that is proved, false if it is refuted, and otherwise neither.

    `tested` counts the worlds in which the judge worked both sides out. A counterexample that needs a special
    q or special values has them in `witness`.

    >>> import rewrite
    >>> rewrite.prove("tau^n*c == c*tau^n")
    claim: false for n = 1, where the sides differ by (-c + c^(1))*tau
    >>> rewrite.prove("tau^n*c == c*tau^n").counterexample
    {'n': 1}
    """

    name: str
    verdict: Literal["proved", "false", "unknown"]
    assumptions: list[str] = field(default_factory=list)
    trace: Trace | None = None
    counterexample: dict[str, int] | None = None
    difference: Expression | None = None
    remark: str = ""
    tested: int = 0
    witness: Witness | None = None
    _assumed: Content | None = None  # the assumptions as mathematics, without that on the brackets

    __reduce__ = pickles.by_attributes

    def __bool__(self) -> bool:
        if self.verdict == "unknown":
            raise Undecided(repr(self))
        return self.verdict == "proved"

    def __repr__(self) -> str:
        text = f"{self.name}: {self.verdict}"
        if self.assumptions:
            text += f", assuming {', '.join(self.assumptions)}"
        if self.counterexample:
            text += " for " + ", ".join(f"{name} = {n}" for name, n in self.counterexample.items())
        if self.difference is not None:
            relation = "where the sides differ by" if self.counterexample else "and the sides differ by"
            relation = "and what is left is" if self.verdict == "unknown" else relation
            text += f", {relation} {brief(self.difference, 2000)}"
        values = f"it fails for {brief(in_words(self.witness), 2000)}" if self.witness else ""
        return "\n  ".join(filter(None, [text, values, self.remark]))

    def _repr_latex_(self) -> str:
        return "\n".join(f"$${x}$$" for x in displays(self))


def _assumption_lines(proof: Proof) -> list[str]:
    assumed = proof._assumed
    if assumed is None:  # an older pickle has only the words
        return page.words(", ".join(proof.assumptions).replace("^", "**"))
    lines = page.Page(Latex(assumed.setting.q)).nonzero(assumed.assumptions) if assumed.assumptions else []
    if BRACKETS in proof.assumptions:
        lines.append("[i] \\ne 0 \\textrm{ for all } i \\ge 1")
    return lines


def displays(proof: Proof) -> list[str]:
    """A verdict as formulas of LaTeX, each of which fits on a page."""
    show = Latex()
    values = [f"{show.name(name)} = {show(Num(n))}" for name, n in (proof.counterexample or {}).items()]
    verdict = (
        f"\\textrm{{{proof.verdict} for }} " + ",\\ ".join(values)
        if values
        else f"\\textrm{{{proof.verdict}}}"
    )
    found = page.entry(proof.name, [verdict])
    if proof.assumptions:
        found += page.entry("assuming", _assumption_lines(proof))
    if proof.difference is not None:
        content = held(proof.difference)
        lines = page.Page(Latex(content.setting.q)).stated("\\quad", content.term)
        label = "what is left" if proof.verdict == "unknown" else "the sides differ by"
        found += page.entry(label, [x.removeprefix("\\quad") if not n else x for n, x in enumerate(lines)])
    if proof.witness:
        found += page.entry("it fails for", page.words(in_words(proof.witness)))
    return found + (page.entry("remark", page.words(proof.remark)) if proof.remark else [])
