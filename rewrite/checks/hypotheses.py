"""Values for the symbols that satisfy the user's rules, for the kinds of rule where we can find them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from math import lcm

from rewrite.checks.model import Model
from rewrite.engine.indices import NotANumber
from rewrite.engine.monomials import by_powers
from rewrite.engine.patterns import has_operator
from rewrite.engine.rule import Bindings, Rule
from rewrite.engine.templates import holds, instantiate
from rewrite.engine.terms import (
    CALL,
    ZERO,
    Add,
    Call,
    Num,
    Sym,
    Term,
    negated,
    summands,
    symbols,
    twisted,
)
from rewrite.errors import NotCovered
from rewrite.rulesets.setting import Setting

_LARGEST_SUBFIELD = 12
_LONGEST_TWIST = 30  # terms; a twist that has grown beyond them is not expected to return


class Hypotheses:
    """A symbol may lie in a finite field F_(q^k), or be a root of a polynomial in earlier symbols."""

    def __init__(self, setting: Setting, unknowns: Iterable[Sym]) -> None:
        self.setting, self.unknowns = setting, sorted(set(unknowns))
        # A definition has done its work before the result was printed.
        rules = [x for x in setting.rules.own if not isinstance(x.left, (Sym, Call))]
        self.relations: list[tuple[Rule, Term]] = []
        self.without_model: list[Rule] = []
        for rule in rules:
            instances = self._instances(rule)
            if instances is None:
                self.without_model.append(rule)
            self.relations += [(rule, x) for x in instances or ()]
        self.subfields = {x: k for x in self.unknowns if (k := self._subfield(x))} if rules else {}
        self.polynomials: dict[Sym, dict[int, Term]] = {}
        for rule, relation in self.relations:
            for x in sorted(symbols(rule.left) & set(self.unknowns), reverse=True):
                if (
                    x not in self.subfields
                    and x not in self.polynomials
                    and (f := _as_polynomial(relation, x))
                ):
                    self.polynomials[x] = f
                    break

    def _subfield(self, x: Sym) -> int | None:
        image: Term = x
        for k in range(1, _LARGEST_SUBFIELD + 1):
            image = self.setting.rewriter().normalize(twisted(image, 1))
            if image == x:
                return k
            if len(summands(image)) > _LONGEST_TWIST:
                break
        return None

    def _instances(self, rule: Rule) -> list[Term] | None:
        """Left minus right, with small integers for the variables. Each must vanish in a model.

        None if the rule is of a kind that no finite field can be checked against.
        """
        plain = self.setting.plain()
        named, found = symbols(rule.left), list[Term]()
        if named and not named & set(self.unknowns):
            return found
        if not named or not isinstance(rule.right, Term) or (has_operator(rule.left) and rule.variables):
            return None
        for numbers in product(range(-1, 4), repeat=len(rule.variables)):
            bindings: Bindings = {x.stem: Num(n) for x, n in zip(rule.variables, numbers, strict=True)}
            try:
                if rule.guard is None or holds(rule.guard, rule, bindings, plain.rewriter()):
                    left, right = (
                        instantiate(x, bindings, plain.rewriter()) for x in (rule.left, rule.right)
                    )
                    if right.mask & CALL:
                        return None
                    difference = plain.matrix(Add(left, negated(right)))
                    found += map(plain.field.to_term, difference.elements())
            except NotANumber:
                continue
        return found

    @property
    def order(self) -> int:
        """A field whose degree over F_q is a multiple of this has room for the values."""
        return lcm(*self.subfields.values(), *[min(max(f), 4) for f in self.polynomials.values()])

    @property
    def has_relations(self) -> bool:
        return bool(self.relations or self.without_model)

    def satisfy(self, model: Model) -> bool:
        if self.without_model:
            return False
        for x, k in self.subfields.items():
            model.values[x] = model.element(k)
        for x, f in self.polynomials.items():
            roots = model.roots(model(f.get(n, ZERO)) for n in range(max(f) + 1))
            if not roots or x in model.values:
                return False
            model.values[x] = model.chance.choice(roots)
        return all(model(relation) == 0 for _, relation in self.relations)

    def failure(self) -> NotCovered:
        names = ", ".join(
            dict.fromkeys([x.name for x, _ in self.relations] + [x.name for x in self.without_model])
        )
        cause = f"satisfies the rules {names} and " if names else ""
        return NotCovered(f"no point of a finite field was found that {cause}keeps every divisor nonzero")


def _as_polynomial(relation: Term, x: Sym) -> dict[int, Term] | None:
    f = by_powers(relation, x)
    return f if f and 0 < max(f) <= 100 else None
