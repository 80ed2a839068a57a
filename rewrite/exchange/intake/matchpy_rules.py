"""Rules that are given as matchpy's own `ReplacementRule`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import matchpy

from rewrite import pickles
from rewrite.engine.rule import Bindings, Rule, Run, bound_term
from rewrite.engine.terms import SIGMA, TAU, Add, Call, Compound, Num, Pow, Sym, Term, Twist, Var, Word, call
from rewrite.engine.theory import Normalizer
from rewrite.errors import Error, InputError, brief
from rewrite.exchange.intake.reading import read_result
from rewrite.rulesets.setting import setting_of
from rewrite.syntax import names
from rewrite.syntax.read import compiling, rule_files

_OPERATIONS: dict[str, type[Compound]] = {"+": Add, "*": Word, "^": Pow, "twist": Twist}


def _from_expression(x: matchpy.Expression, variables: list[Var]) -> Term:
    """A matchpy expression as a term. An operation is a function of its name, or one of + * ^ twist."""
    if isinstance(x, Term) and x.is_constant:
        return x
    if isinstance(x, matchpy.Wildcard):
        if type(x) is not matchpy.Wildcard or x.optional is not None or x.min_count > 1:
            raise InputError(f"the wildcard {x} is not a plain dot, plus or star")
        stem = x.variable_name or f"0any{len(variables)}"
        underscores = 1 if x.fixed_size else 3 - x.min_count
        variables.append(Var(stem + "_" * underscores))
        return variables[-1]
    if getattr(x, "variable_name", None):
        raise InputError(f"in {x}, only a wildcard can have a variable name")
    if isinstance(x, matchpy.Operation):
        operands = [_from_expression(y, variables) for y in x.operands]
        if kind := type(x) if isinstance(x, Term) else _OPERATIONS.get(x.name):
            return kind(*operands)
        if x.commutative or x.associative or not names.is_name(x.name):
            raise InputError(f"the operation {brief(x.name)} must be a plain function, or one of + * ^ twist")
        return call(x.name, *operands)
    name = x.name if isinstance(x, matchpy.Symbol) else x
    if re.fullmatch(r"-?[0-9]+", str(name)):
        return Num(int(name))
    if not isinstance(name, str) or not names.is_name(name):
        raise InputError(f"{brief(repr(x))} is not a matchpy expression with a name that can be read")
    return {"tau": TAU, "sigma": SIGMA}.get(name, Sym(name))


@dataclass(frozen=True)
class Replacement:
    constraints: tuple[matchpy.Constraint, ...]
    replacement: Callable[..., object]
    takes_indices: ClassVar[bool] = False

    __reduce__ = pickles.by_attributes

    def __call__(self, bindings: Bindings, rewriter: Normalizer) -> Term | None:
        values = {
            name: value.terms if isinstance(value, Run) and value.kind is Call else bound_term(value)
            for name, value in bindings.items()
            if not name.startswith("0")
        }
        if not all(constraint(matchpy.Substitution(values)) for constraint in self.constraints):
            return None
        result = self.replacement(**values)
        if isinstance(result, (matchpy.Symbol, matchpy.Operation)):
            return _from_expression(result, [])
        return None if result is None else read_result(result, setting_of(rewriter))


def from_matchpy(source: matchpy.ReplacementRule, number: int) -> Rule:
    name = getattr(source.replacement, "__name__", "").strip("_").replace("_", "-")
    name = name if re.fullmatch(rule_files.RULE_NAME, name) else f"matchpy-{number}"
    variables: list[Var] = []
    try:
        left = _from_expression(source.pattern.expression, variables)
        compiling.require_pattern(left, None)
        for constraint in source.pattern.constraints:
            # matchpy would ignore such a constraint without a word.
            for unknown in sorted(set(constraint.variables) - {x.stem for x in variables}):
                raise InputError(f"the variable {unknown} of a constraint is unbound")
    except Error as error:
        raise InputError(f"in the rule {name}: {error.message}") from None
    return Rule(name, left, Replacement(tuple(source.pattern.constraints), source.replacement))
