"""Rules, guards and helpers written in Python."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

from rewrite import pickles
from rewrite.api.values.expression import Expression
from rewrite.engine.language import MANY, Guard, Helper, Parameter, Passing, note_skipped
from rewrite.engine.rule import Bindings, Callback, Run, bound_term
from rewrite.engine.terms import INDEX, Term, as_integer, indices
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import as_indices, at, free_indices, letters_in
from rewrite.engine.terms.general import Index
from rewrite.engine.theory import Normalizer
from rewrite.errors import InputError, brief
from rewrite.exchange.content import Content, holding
from rewrite.exchange.intake.reading import read_result
from rewrite.rulesets.setting import setting_of
from rewrite.syntax import names
from rewrite.syntax.read import files, rule_files

F = TypeVar("F", bound=Callable[..., object])
Guards = Mapping[str, Callable[..., bool]]
Helpers = Mapping[str, Callable[..., object]]
_ARGUMENT = Parameter("a term", Passing.EITHER)


class _Crossing:
    """The arguments on their way to a function in Python, and its result on the way back.

    An index that is not declared crosses under a new name. Otherwise the i of a sum that the rules made up
    would capture a symbol i in the text that the function returns.
    """

    def __init__(self, terms: Sequence[Term], rewriter: Normalizer) -> None:
        self.setting = setting_of(rewriter)
        declared, free = self.setting.functions.kinds, sorted(free_indices(*terms))
        taken = {*declared, *free, *letters_in(*terms)} if free else set()
        new_names = (name for n in count(1) if (name := f"index{n}") not in taken)
        self.names = {name: next(new_names) for name in free if name not in declared}

    def argument(self, value: Term | Run) -> object:
        if isinstance(value, Run):
            return tuple(map(self.argument, value.terms))
        value = at(value, {old: Affine.named(new) for old, new in self.names.items()})
        if type(value) is Index:
            import sympy  # an `Expression` would reduce the numbers in an index modulo p

            multiples = [c * sympy.Symbol(name, integer=True) for name, c in value.value.terms]
            return sympy.Add(*multiples, value.value.offset)
        number = as_integer(value)
        return holding(Expression, Content(self.setting, value)) if number is None else number

    def result(self, value: object) -> Term | None:
        if value is None:
            return None
        term = as_indices(read_result(value, self.setting), self.names.values())
        return at(term, {new: Affine.named(old) for old, new in self.names.items()})


def _counts(function: Callable[..., object]) -> range:
    """The numbers of arguments that a function takes."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):  # some of Python's own functions do not tell
        return range(1, MANY)
    positional = [x for x in parameters if x.kind in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD)]
    least = sum(x.default is x.empty for x in positional)
    has_more = any(x.kind is x.VAR_POSITIONAL for x in parameters)
    return range(least, MANY if has_more else len(positional) + 1)


@dataclass(frozen=True)
class _InPython:
    function: Callable[..., object]
    takes_indices: bool = False

    __reduce__ = pickles.by_attributes


class PythonGuard(_InPython):
    def entry(self, name: str) -> Guard:
        def test(arguments: Sequence[Term], rewriter: Normalizer) -> bool | None:
            has_index = any(x.mask & INDEX for x in arguments)
            if has_index and not self.takes_indices:
                note_skipped(f"the guard {name}")
                return None
            verdict = self.function(*map(_Crossing(arguments, rewriter).argument, arguments))
            return None if has_index and verdict is None else bool(verdict)

        return Guard(name, test, _counts(self.function), tells_twists_apart=True)


class PythonHelper(_InPython):
    def entry(self, name: str) -> Helper:
        def value(rewriter: Normalizer, *arguments: Term) -> Term | None:
            if not self.takes_indices and any(x.mask & INDEX for x in arguments):
                note_skipped(f"the helper {name}")
                return None
            crossing = _Crossing(arguments, rewriter)
            result = crossing.result(self.function(*map(crossing.argument, arguments)))
            return result and (indices.as_index(result) or result)

        return Helper(
            name, (_ARGUMENT,), value, _counts(self.function), gives_index=True, tells_twists_apart=True
        )


class PythonRight(_InPython):
    def __call__(self, bindings: Bindings, rewriter: Normalizer) -> Term | None:
        crossing = _Crossing(list(map(bound_term, bindings.values())) if self.takes_indices else (), rewriter)
        return crossing.result(self.function(**{name: crossing.argument(x) for name, x in bindings.items()}))


def callbacks(guards: Guards, helpers: Helpers, takes_indices: bool) -> dict[str, Callback]:
    """The guards and the helpers that are given to a `RuleSet`."""
    found: dict[str, Callback] = {}
    for name, guard in guards.items():
        if name in names.RESERVED_GUARDS or not names.is_name(name) or not callable(guard):
            raise InputError(f"{brief(name)!r} cannot be a guard: it needs a new name and a function")
        found[name] = PythonGuard(guard, takes_indices)
    taken = {*found, *names.RESERVED_GUARDS, *rule_files.RESERVED, *rule_files.NOT_HEADS, "q"}
    for name, helper in helpers.items():
        if name in taken or not names.is_name(name) or not callable(helper):
            raise InputError(f"{brief(name)!r} cannot be a helper: it needs a new name and a function")
        found[name] = PythonHelper(helper, takes_indices)
    return found


def rule(
    left: str, *, name: str | None = None, guard: str | None = None, indices: bool = False
) -> Callable[[F], F]:
    """Make a function the right side of a rule, for use in a `RuleSet`.

    The function gets the variables by name: an integer as `int`, any other term as an `Expression`, and `x__`
    as a tuple. It returns anything that `normalize` reads, or None if the rule does not apply. Where an index
    has a symbol, the rule is skipped with a note, unless `indices` is true. Then an index comes as a SymPy
    expression.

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
        vars(function)["rule_line"] = lines[0]._replace(right=PythonRight(function, indices), comment=comment)
        return function

    return decorate
