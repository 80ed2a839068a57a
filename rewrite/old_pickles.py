"""Pickles of release 9267111 name each class by the module that it had then. This keeps those names."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from rewrite.api.homology.drinfeld import Integrality
from rewrite.api.homology.extension import Extension
from rewrite.api.homology.results import Ext, ExtPart
from rewrite.api.homology.sequences import SixTerm
from rewrite.api.values.callbacks import PythonGuard, PythonRight
from rewrite.api.values.expression import Expression
from rewrite.api.values.module import Block, TModule
from rewrite.api.values.morphism import Morphism
from rewrite.api.values.ring_values import Matrix, TwistedPolynomial
from rewrite.api.values.rule_set import RuleSet
from rewrite.api.values.trace import Step, Trace
from rewrite.api.verify.verdict import Verdict
from rewrite.engine.rule import Rule
from rewrite.engine.terms import Term
from rewrite.errors import CheckFailed, collecting_notes
from rewrite.exchange.content import Content, Holder, holding, value_of_shape
from rewrite.exchange.intake.matchpy_rules import Replacement
from rewrite.exchange.intake.options import rules_of
from rewrite.exchange.intake.problem import Problem
from rewrite.exchange.intake.reading import read
from rewrite.rings.fields.constants import Parameters
from rewrite.rulesets.rules import Rules
from rewrite.rulesets.setting import Setting, setting_for
from rewrite.syntax.read.rule_files import Line
from rewrite.syntax.read.statements import Statement

OldState = dict[str, Any]


class _Becoming:
    """Pickle makes an object before it gives it its state. This one then turns into today's."""

    def _become(self, value: Holder, attributes: OldState) -> None:
        vars(self).clear()
        vars(self).update(vars(value), **attributes)
        object.__setattr__(self, "__class__", type(value))


class _OldExpression(_Becoming):
    def __setstate__(self, state: OldState) -> None:
        content = Content(state.pop("_context"), state.pop("_normal"))
        self._become(holding(Expression, content), state)


class _OldRingValue(_Becoming):
    def __init__(self, kind: type[Holder], setting: Setting, term: Term, shape: tuple[int, int]) -> None:
        self.kind, self.setting, self.value = kind, setting, value_of_shape(term, shape, setting)

    def __setstate__(self, state: OldState) -> None:
        with collecting_notes():
            assumed = [read(x.partition("!=")[0], self.setting).term for x in state.pop("_assumptions", ())]
        self._become(holding(self.kind, Content(self.setting, self.value, assumed)), state)


def _setting(parameters: Parameters, rules: RuleSet, by_rules: bool) -> Setting:
    return setting_for(parameters, rules_of(rules), by_rules)


def _rule_set(written: Sequence[Line | Rule], removed: frozenset[str]) -> RuleSet:
    return RuleSet(Rules(written, removed))


class _Dropped:
    """What was stored only to save time."""

    def __new__(cls, *items: object) -> _Dropped:
        return super().__new__(cls)


OLD_NAMES: dict[str, dict[str, object]] = {
    "rewrite.algebra": {},
    "rewrite.algebra.callbacks": {
        "_Function": PythonRight,
        "_Guard": PythonGuard,
        "_Replacement": Replacement,
    },
    "rewrite.algebra.constants": {"Settings": Parameters},
    "rewrite.algebra.context": {"context": _setting},
    "rewrite.algebra.derivation": {"Derivation": Trace, "Step": Step},
    "rewrite.algebra.expression": {"Expression": _OldExpression},
    "rewrite.algebra.matrix": {"Matrix": Matrix},
    "rewrite.algebra.polynomial": {"TwistedPolynomial": TwistedPolynomial},
    "rewrite.algebra.ring_value": {"_restored": _OldRingValue},
    "rewrite.algebra.rule_sets": {"_restored": _rule_set, "RuleSet": RuleSet},
    "rewrite.syntax.rule_files": {"Line": Line},
    "rewrite.syntax.statements": {"Statement": Statement},
    "rewrite.checks": {},
    "rewrite.checks.result_check": {"Verdict": Verdict},
    "rewrite.tmodules.drinfeld": {"Integrality": Integrality},
    "rewrite.tmodules.ext": {"CheckFailed": CheckFailed},
    "rewrite.tmodules.extension": {"Extension": Extension, "_Reduction": _Dropped},
    "rewrite.tmodules.module": {"Block": Block, "TModule": TModule},
    "rewrite.tmodules.morphism": {"Morphism": Morphism},
    "rewrite.tmodules.problem": {"Problem": Problem},
    "rewrite.tmodules.result": {"Ext": Ext, "ExtPart": ExtPart},
    "rewrite.tmodules.sequences": {"SixTerm": SixTerm},
}


class _OldModules(MetaPathFinder, Loader):
    """Pickle imports the module of each name, so each old module must be importable."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in OLD_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(OLD_NAMES[module.__name__])


def make_loadable() -> None:
    sys.meta_path.append(_OldModules())
