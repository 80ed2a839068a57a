"""Rules and guards written in Python."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import matchpy

from rewrite.engine.rule import Bindings, Predicate, Rule, Run, bound_term, is_integer
from rewrite.engine.templates import GUARDS
from rewrite.engine.terms import SIGMA, TAU, Add, Call, Num, Pow, Sym, Term, Twist, Var, Word, call
from rewrite.errors import Error, InputError, brief
from rewrite.syntax import files, names, rule_files

if TYPE_CHECKING:
    from rewrite.engine.driver import Rewriter

F = TypeVar("F", bound=Callable[..., Any])
_OPERATIONS: dict[str, Any] = {"+": Add, "*": Word, "^": Pow, "twist": Twist}


def _argument(value: Term | Run, rewriter: Rewriter) -> Any:
    if isinstance(value, Run):
        return tuple(_argument(x, rewriter) for x in value.terms)
    return value.value if is_integer(value) else rewriter.owner.expression(value)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class _Guard:
    function: Callable[..., bool]

    def __call__(self, terms: list[Term], rewriter: Rewriter) -> bool:
        return bool(self.function(*[_argument(x, rewriter) for x in terms]))


def predicates(guards: Mapping[str, Callable[..., bool]]) -> dict[str, Predicate]:
    for name, function in guards.items():
        if name in GUARDS or not names.is_name(name) or not callable(function):
            raise InputError(f"{brief(name)!r} cannot be a guard: it needs a new name and a function")
    return {name: _Guard(function) for name, function in guards.items()}


@dataclass(frozen=True)
class _Function:
    function: Callable[..., Any]

    def __call__(self, bindings: Bindings, rewriter: Rewriter) -> Term | None:
        result = self.function(**{name: _argument(value, rewriter) for name, value in bindings.items()})
        return None if result is None else rewriter.owner.read(result)


def rule(left: str, *, name: str | None = None, guard: str | None = None) -> Callable[[F], F]:
    """Make a function the right side of a rule, for use in a `RuleSet`.

    It gets the variables by name: an integer as `int`, any other term as an `Expression`, and `x__` as
    a tuple. It returns anything that `normalize` reads, or None if the rule does not apply.

    >>> import math, rewrite
    >>> @rewrite.rule("choose(n_, k_)", guard="0 <= k <= n")
    ... def binomial_coefficient(n, k):
    ...     return math.comb(n, k)
    >>> print(rewrite.normalize("choose(5, 2)*tau", rules=rewrite.RuleSet(binomial_coefficient)))
    10*tau
    """

    def decorate(function: F) -> F:
        label = name or function.__name__.strip("<>_").replace("_", "-")
        text = f"{label}: {left} -> python" + (f" if {guard}" if guard else "")
        lines = rule_files.split(files.source(f"<{function.__name__}>", text))
        if len(lines) != 1 or lines[0].name != label:
            raise InputError(f"{brief(text)!r} is not one rule")
        stems = {token.rstrip("_") for token in lines[0].tokens(lines[0].left) if token.endswith("_")}
        try:
            inspect.signature(function).bind(**dict.fromkeys(stems))
        except TypeError as error:
            message = f"the parameters of {function.__name__} must be the variables of the left side: {error}"
            raise InputError(message, lines[0].left) from None
        comment = " ".join((function.__doc__ or "").split())
        function.rule_line = lines[0]._replace(right=_Function(function), comment=comment)  # type: ignore[attr-defined]
        return function

    return decorate


def _from_expression(x: Any, unnamed: list[Term]) -> Term:
    """A matchpy expression as a term. An operation is a function of its name, or one of + * ^ twist."""
    if isinstance(x, Term) and x.is_constant:
        return x
    if isinstance(x, matchpy.Wildcard):
        if type(x) is not matchpy.Wildcard or x.optional is not None or x.min_count > 1:
            raise InputError(f"the wildcard {x} is not a plain dot, plus or star")
        unnamed.append(
            Var((x.variable_name or f"0any{len(unnamed)}") + "_" * (1 if x.fixed_size else 3 - x.min_count))
        )
        return unnamed[-1]
    if getattr(x, "variable_name", None):
        raise InputError(f"in {x}, only a wildcard can have a variable name")
    if isinstance(x, matchpy.Operation):
        operands = [_from_expression(y, unnamed) for y in x.operands]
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
class _Replacement:
    constraints: tuple[Any, ...]
    replacement: Callable[..., Any]

    def __call__(self, bindings: Bindings, rewriter: Rewriter) -> Term | None:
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
        return None if result is None else rewriter.owner.read(result)


def from_matchpy(source: Any, number: int) -> Rule:
    name = getattr(source.replacement, "__name__", "").strip("_").replace("_", "-")
    name = name if re.fullmatch(rule_files.RULE_NAME, name) else f"matchpy-{number}"
    variables: list[Term] = []
    try:
        left = _from_expression(source.pattern.expression, variables)
        rule_files.require_pattern(left, None)
        for constraint in source.pattern.constraints:
            # matchpy would ignore such a constraint without a word.
            for unknown in sorted(set(constraint.variables) - {x.stem for x in variables}):  # type: ignore[attr-defined]
                raise InputError(f"the variable {unknown} of a constraint is unbound")
    except Error as error:
        raise InputError(f"in the rule {name}: {error.message}") from None
    return Rule(name, left, _Replacement(tuple(source.pattern.constraints), source.replacement))
