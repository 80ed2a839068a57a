"""A field together with the active rules. Every value belongs to one such setting."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import NewType, cast

from rewrite.engine.driver import Rewriter, Watcher
from rewrite.engine.finders import Matcher
from rewrite.engine.rule import Rule
from rewrite.engine.terms import CALL, Call, Num, Number, Term, substitute, subterms
from rewrite.engine.theory import Normalizer
from rewrite.errors import InputError
from rewrite.fields.by_rules import relations
from rewrite.fields.by_rules.field import RewritingField
from rewrite.fields.by_rules.theory import FieldTheory
from rewrite.fields.constants import Constants, Parameters
from rewrite.fields.field import Field
from rewrite.fields.rational.field import FunctionField
from rewrite.ore import evaluation
from rewrite.ore.evaluation import OreValue
from rewrite.ore.matrix import OreMatrix
from rewrite.ore.polynomial import OreRing
from rewrite.rulesets.algorithms import Algorithms
from rewrite.rulesets.rules import STANDARD, Rules
from rewrite.syntax.printer import Text, residue_term

# An element of a setting's field. Above this file, nothing knows what it is made of.
Element = NewType("Element", object)
GENERIC = Parameters()


class Setting:
    """With `by_rules`, the rules do all the arithmetic. They must, unless they are the built-in ones."""

    def __init__(self, parameters: Parameters, rules: Rules, by_rules: bool, home: Hashable = None) -> None:
        self.parameters, self.rules, self.by_rules = parameters, rules, by_rules
        self.home = home  # the parents in SageMath that the values came from
        self.constants, self.q = Constants(parameters), parameters.q
        self.rational = FunctionField(self.constants)
        self._rewriting = RewritingField(self.rational, self.rewriter, rules.own, bool(rules.removed))
        self.field = cast("Field[Element]", self._rewriting if by_rules else self.rational)
        self.ring = OreRing(self.field)
        self._local = threading.local()  # matchpy's matchers cannot be shared

    def rewriter(self) -> Rewriter:
        if not hasattr(self._local, "rewriter"):
            self._local.rewriter = self.new_rewriter(self.rules.active)
        return self._local.rewriter

    def new_rewriter(self, rules: Sequence[Rule], watcher: Watcher | None = None) -> Rewriter:
        plain = Rewriter([Matcher(x) for x in rules if x.built_in], _Theory(self, None))
        if all(x.built_in for x in rules):
            return plain
        matchers = relations.matchers(rules, plain.normalize, self.constants)
        return Rewriter(matchers, _Theory(self, self._rewriting), watcher)

    def rewriter_with(self, first: Sequence[Rule], watcher: Watcher) -> Rewriter:
        return self.new_rewriter([*first, *self.rules.active], watcher)

    def normalize(self, term: Term) -> Term:
        return self.rewriter().normalize(term)

    def normalize_plainly(self, term: Term) -> Term:
        return self.plain().normalize(term)

    def on_rules(self) -> Setting:
        """The same, with the rules doing all the arithmetic."""
        return setting_for(self.parameters, self.rules, by_rules=True, home=self.home)

    def plain(self) -> Setting:
        """The same field under the built-in rules."""
        return setting_for(self.parameters)

    def evaluated(self, terms: Sequence[Term]) -> list[OreValue[Element]]:
        """The polynomials and matrices that some terms are. Only the rules know the functions."""
        if any(x.mask & CALL for x in terms):
            # In a run of its own, no function is answered from memory, without what it assumes.
            with self.rewriter().run():
                terms = [self._without_calls(x) for x in terms]
        return evaluation.evaluated(terms, self.ring)

    def _without_calls(self, term: Term) -> Term:
        if not term.mask & CALL:
            return term
        if self.by_rules:
            return self.normalize(term)
        calls = [x for x in subterms(term, CALL) if type(x) is Call]
        return substitute(term, {x: self.normalize(x) for x in calls})

    def with_theta(self, theta: Number | Term | None) -> Setting:
        return setting_for(self.parameters._replace(theta=theta), self.rules, home=self.home)

    def matrix(self, term: Term) -> OreMatrix[Element]:
        return evaluation.as_matrix(self.evaluated([term])[0])

    def adopted(self, matrices: Sequence[OreMatrix[Element]]) -> list[OreMatrix[Element]]:
        """Matrices over the same K, with whichever arithmetic, in that of this setting."""
        if all(x.ring.field is self.field for x in matrices):
            return list(matrices)
        values = map(evaluation.as_matrix, self.evaluated([x.to_term() for x in matrices]))
        rings = {ring.variable: ring for ring in (self.ring, self.ring.opposite)}
        return [new.over(rings[old.ring.variable]) for old, new in zip(matrices, values, strict=True)]

    def require_same_field(self, other: Setting) -> None:
        if other.parameters != self.parameters:
            raise InputError(f"cannot mix two fields: one has {self}, and the other has {other}")

    def require_same(self, other: Setting) -> None:
        self.require_same_field(other)
        self.require_same_rules(other)

    def require_same_rules(self, other: Setting) -> None:
        if other.rules != self.rules:
            raise InputError(f"cannot mix values under two sets of rules: {self.rules!r} and {other.rules!r}")

    def described(self) -> dict[str, int | str | None]:
        """The parameters as a problem file or a saved result has them."""
        q, modulus, theta = self.parameters
        return {
            "q": q,
            "modulus": None if modulus is None else Text()(residue_term(modulus)),
            "theta": None if theta is None else Text(q)(theta if isinstance(theta, Term) else Num(theta)),
        }

    def __str__(self) -> str:
        given = [f"{name} = {value}" for name, value in self.described().items() if value is not None]
        return ", ".join(given) or "q unspecified"


class _Theory(FieldTheory):
    """It adds the functions that are algorithms, and lets a rule in Python find its setting."""

    def __init__(self, setting: Setting, field: RewritingField | None) -> None:
        super().__init__(setting.rational, field)
        self.setting = setting

    def computed(self, name: str, arguments: Sequence[Term]) -> Term | None:
        return Algorithms(self.setting.ring)(name, arguments)


def setting_of(normalizer: Normalizer) -> Setting:
    assert isinstance(normalizer.theory, _Theory)
    return normalizer.theory.setting


def setting_for(
    parameters: Parameters = GENERIC, rules: Rules = STANDARD, by_rules: bool = False, home: Hashable = None
) -> Setting:
    return _remembered(parameters, rules, by_rules or not rules.is_standard, home)


_remembered = lru_cache(maxsize=64)(Setting)
