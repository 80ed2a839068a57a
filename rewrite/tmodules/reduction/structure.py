"""The theorem: the slopes of a pair tell whether Ext^1 is a t-module, a t^sigma-module, or neither."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Literal

from rewrite.engine.terms import Num
from rewrite.errors import NoStructure, NotCovered
from rewrite.rings.fields.assumptions import in_words
from rewrite.rings.fields.field import E, Field
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules import slopes
from rewrite.tmodules.slopes import Slopes


@dataclass(frozen=True)
class Comparison(Generic[E]):
    phi: Slopes[E]
    psi: Slopes[E]
    field: Field[E]
    elements: list[E]  # the slopes hold wherever these are defined

    @property
    def structure(self) -> Literal["tau", "sigma", "none", "unknown"]:
        if self.phi.least > self.psi.largest:
            return "tau"
        if self.psi.least > self.phi.largest:
            return "sigma"
        has_abelian = self.phi.is_abelian or self.psi.is_abelian
        return "none" if has_abelian and not self.field.doubts else "unknown"

    @property
    def common(self) -> list[str]:
        return [str(x) for x in sorted(set(self.phi.values) & set(self.psi.values), reverse=True)]

    @property
    def has_matrix(self) -> bool:
        """Whether t acts by a matrix over K{tau, sigma}, once K is perfect."""
        return self.structure != "unknown" and not self.common

    @property
    def dimension(self) -> int:
        """The size of that matrix."""
        return int(sum(max(x, y) for x in self.phi.values for y in self.psi.values))

    def refusal(self, perfect: bool = False) -> NotCovered:
        found = f"the slopes are ({self.phi}) for phi and ({self.psi}) for psi"
        assumed = in_words(self.field.conditions(self.elements), self.field.constants.q)
        where = f"\n  assuming {', '.join(assumed)}" if assumed else ""
        if self.structure == "unknown":
            title = "it is undecided whether Ext^1 is a t-module or a t^sigma-module"
            reason = "the theorem needs one module without the slope 0"
            if self.field.doubts:
                reason = (
                    f"the rule {self.field.doubts[0]} changes K{{tau}} itself, which the theorem is about"
                )
            return NotCovered(f"{title}\n  {found}: {reason}{where}")
        reason = f"the slope {self.common[0]} is common" if self.common else "they interleave"
        if self.field.constants.q and all(type(self.field.to_term(a)) is Num for a in self.elements):
            where = "\n  K is finite, so ext --group, or ext_group, gives it as a module over F_q[t]"
        if self.has_matrix:
            where += (
                f"\n  over a perfect K, t has a matrix of size {self.dimension} in tau and sigma:"
                " --perfect, or perfect=True, gives it"
            )
        title = "Ext^1 is neither a t-module nor a t^sigma-module"
        scope = "over K and all its extensions at once"
        if perfect:
            scope = "over a perfect K and all its perfect extensions at once, nor a module in tau and sigma"
        return NoStructure(
            f"{title}\n  {found}: {reason}, so neither module outweighs the other"
            f"\n  that is for coordinates by additive polynomials, {scope}{where}"
        )


def compared(phi: OreMatrix[E], psi: OreMatrix[E]) -> Comparison[E]:
    source, target = slopes.of_module(phi), slopes.of_module(psi)
    elements = [*source.inverses, *target.inverses, *phi.elements(), *psi.elements()]
    return Comparison(source, target, phi.ring.field, elements)
