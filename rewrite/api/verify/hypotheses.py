"""Values for the symbols of a result that satisfy the user's rules."""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm

from rewrite.engine.terms import Sym
from rewrite.engine.terms.walking import symbols
from rewrite.errors import NotCovered
from rewrite.rings.fields.model import Model
from rewrite.rings.fields.relations import points
from rewrite.rings.fields.relations.polynomials import is_linear, levels
from rewrite.rulesets.setting import Setting


class Hypotheses:
    def __init__(self, setting: Setting, unknowns: Iterable[Sym]) -> None:
        system, present = setting.system, set(unknowns)
        # A definition has done its work before the result was printed, and so has a rule about other symbols.
        self.completions = [c for c in system.completions if c.symbols & present] if system else []
        others = system.others if system else []
        self.without_model = [x for x in others if not symbols(x.left) or symbols(x.left) & present]
        self.relations = [f for c in self.completions for f in c.polynomials]

    @property
    def order(self) -> int:
        """A field whose degree over F_q is a multiple of this has room for most values."""
        leads = [m for c in self.completions for m in c.leads]
        sizes = [levels([m])[-1] if is_linear(m) else min(sum(e for _, e in m), 4) for m in leads]
        return lcm(*filter(None, sizes))

    @property
    def has_relations(self) -> bool:
        return bool(self.relations or self.without_model)

    def satisfy(self, model: Model) -> bool:
        return not self.without_model and points.solve(self.relations, model)

    def failure(self) -> NotCovered:
        rules = [x.rule for c in self.completions for x in c.stated] + [x.name for x in self.without_model]
        cause = f"satisfies the rules {', '.join(dict.fromkeys(rules))} and " if rules else ""
        return NotCovered(f"no point of a finite field was found that {cause}keeps every divisor nonzero")
