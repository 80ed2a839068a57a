"""Left sides as matchpy patterns, for operands that must be matched whole.

matchpy's operations are left without `associative` and `one_identity`, under which a variable
also binds sub-products and a distribution rule loops. Each shape is spelled out instead.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, product
from typing import Any, NamedTuple

import matchpy

from rewrite import limits
from rewrite.engine.rule import Bindings, Run
from rewrite.engine.terms import (
    MATRIX,
    ONE,
    OPERATOR,
    POWER,
    PRODUCT,
    SUM,
    VARIABLE,
    Add,
    Call,
    Compound,
    Key,
    Mul,
    Operator,
    Pow,
    Term,
    Twist,
    Var,
    Word,
    joined,
)
from rewrite.engine.terms.general import Ranged, SymbolicPow, SymbolicTwist
from rewrite.engine.terms.walking import subterms

WHOLE: dict[str, tuple[type[Compound], ...]] = {"sum": (Add,), "product": (Mul, Word)}
_WITH_SYMBOLS: dict[type[Term], tuple[type[Term], ...]] = {
    Pow: (Pow, SymbolicPow),
    Twist: (Twist, SymbolicTwist),
}


class Shape(NamedTuple):
    """One matchpy expression, and the variables that its being chosen settles."""

    expression: matchpy.Expression
    settled: dict[str, Term | tuple[()]]


def whole_kinds(pattern: Term) -> tuple[type[Compound], ...]:
    """What `sum(xs__)` or `product(xs__)` matches; nothing for any other pattern."""
    return WHOLE.get(pattern.function, ()) if type(pattern) is Call else ()


def variable_in(pattern: Term) -> str:
    """The name of the variable in `sum(xs__)`, `product(xs__)` or `tau^k_`."""
    variable = pattern.operands[1]
    assert type(variable) is Var
    return variable.stem


def is_run(pattern: Term) -> bool:
    return type(pattern) is Var and pattern.underscores > 1


def is_optional(pattern: Term) -> bool:
    return type(pattern) is Var and pattern.underscores == 3


def is_open(pattern: Term) -> bool:
    """Whether only the subject can tell if this factor is a scalar."""
    return (
        type(pattern) is Var
        or bool(whole_kinds(pattern))
        or (isinstance(pattern, Ranged) and is_open(pattern.body))
    )


def has_operator(pattern: Term) -> bool:
    return bool(pattern.mask & (OPERATOR | MATRIX))


def needs(pattern: Term) -> int:
    """The bits that the mask of every match has."""
    if type(pattern) is Var:
        return 0
    if kinds := whole_kinds(pattern):
        return kinds[0].kind
    mask = pattern.kind if isinstance(pattern, Compound) else pattern.mask
    if mask == SUM and sum(not is_optional(x) for x in pattern.operands) < 2:
        mask = 0
    mask &= ~(PRODUCT | POWER)
    for operand in pattern.operands:
        mask |= needs(operand)
    return mask


def kinds_of(pattern: Term) -> tuple[type[Term], ...]:
    """The classes of the terms that match exactly; nothing if any may."""
    if type(pattern) in (Var, Add, Mul, Word) or _is_operator_power(pattern):
        return ()
    return whole_kinds(pattern) or _WITH_SYMBOLS.get(type(pattern), (type(pattern),))


def groups(factors: Sequence[Term]) -> list[Term]:
    """The factors, with each stretch that holds a known scalar made one commuting product."""
    grouped: list[Term] = []
    for operators, stretch in groupby(factors, key=has_operator):
        listed = list(stretch)
        grouped += listed if operators or all(map(is_open, listed)) else [joined(Mul, listed)]
    return grouped


def _is_operator_power(pattern: Term) -> bool:
    return type(pattern) is Pow and type(pattern.operands[0]) is Operator and type(pattern.operands[1]) is Var


def shapes(pattern: Term) -> list[Shape]:
    if type(pattern) is Var:
        wildcard = (matchpy.Wildcard.dot, matchpy.Wildcard.plus, matchpy.Wildcard.star)
        return [Shape(wildcard[pattern.underscores - 1](pattern.stem), {})]
    if whole_kinds(pattern):
        return [Shape(matchpy.Wildcard.dot(variable_in(pattern)), {})]
    if not pattern.mask & VARIABLE:
        return [Shape(pattern, {})]
    operands = pattern.operands
    if not isinstance(pattern, (Add, Mul, Word)):
        found = combined(type(pattern), map(shapes, operands))
        if _is_operator_power(pattern):  # tau^k_ matches tau
            found.append(Shape(operands[0], {variable_in(pattern): ONE}))
        return found
    spellings: list[tuple[type[Term], Sequence[Term]]] = [(type(pattern), operands)]
    if type(pattern) is Word and not has_operator(pattern):
        spellings.append((Mul, operands))
    elif type(pattern) is Word and groups(operands) != list(operands):
        spellings.append((Word, groups(operands)))
    found = [shape for kind, parts in spellings for shape in combined(kind, map(shapes, parts))]
    required = [x for x in operands if not is_optional(x)]
    if len(required) == 1 and not is_run(required[0]):
        empty: dict[str, Term | tuple[()]] = {
            x.stem: () for x in operands if type(x) is Var and is_optional(x)
        }
        found += [Shape(shape.expression, shape.settled | empty) for shape in shapes(required[0])]
    return found


def combined(kind: type[Term], choices: Iterable[list[Shape]]) -> list[Shape]:
    """Every way to pick a shape for each operand."""
    found = []
    for picked in product(*choices):
        settled = {name: value for shape in picked for name, value in shape.settled.items()}
        found.append(Shape(kind(*[shape.expression for shape in picked]), settled))
        limits.require("chain", len(found), "a left side has {} spellings")
    return found


class Automaton:
    """matchpy's matcher for some shapes, giving its matches as bindings and in a fixed order."""

    def __init__(self, alternatives: list[Shape], pattern: Term) -> None:
        self.matcher = matchpy.ManyToOneMatcher()
        self.settled = [shape.settled for shape in alternatives]
        for label, shape in enumerate(alternatives):
            self.matcher.add(matchpy.Pattern(shape.expression), label)
        self.commutes = any(state.matcher is not None for state in self.matcher.states)
        self.runs: dict[str, type[Compound]] = {}
        self.wholes: dict[str, tuple[type[Compound], ...]] = {}
        for part in subterms(pattern, VARIABLE):
            for x in part.operands:
                if type(x) is Var and whole_kinds(part):
                    self.wholes[x.stem] = whole_kinds(part)
                elif type(x) is Var and is_run(x) and isinstance(part, Compound):
                    self.runs[x.stem] = Word if type(part) is Mul else type(part)

    def match(self, subject: Term) -> list[Bindings]:
        # The cache of subjects grows without bound, and an interrupt leaves it wrong.
        if self.commutes:
            self.matcher.clear()
        found = []
        for label, substitution in self.matcher.match(subject):
            if (bindings := self._bindings(substitution, self.settled[label])) is not None:
                found.append(bindings)
                if len(found) > 100:
                    limits.require("chain", len(found) // 10, "a left side matches a term in too many ways")
        if len(found) > 1:  # matchpy's own order depends on earlier subjects
            found.sort(key=_order)
        return found

    def _bindings(
        self, substitution: dict[str, Any], settled: Mapping[str, Term | tuple[()]]
    ) -> Bindings | None:
        for name, kinds in self.wholes.items():
            if name in substitution and type(substitution[name]) not in kinds:
                return None
        bindings: Bindings = {}
        for name, value in (*substitution.items(), *settled.items()):
            if not isinstance(value, Term):
                terms = value if type(value) is tuple else tuple(sorted(value))
                value = Run(self.runs.get(name, Word), terms)
            if bindings.setdefault(name, value) != value:
                return None
        return bindings


class Flat:
    """matchpy's binding of a pattern whose operands are variables or fixed terms, which matches in one way.

    It is several times as quick as an automaton, and most definitions have such a left side.
    """

    def __init__(self, pattern: Term) -> None:
        self.expression = shapes(pattern)[0].expression
        self.count = len(pattern.operands)
        self.fixed = [(i, x) for i, x in enumerate(pattern.operands) if type(x) is not Var]

    @staticmethod
    def suits(pattern: Term) -> bool:
        if type(pattern) not in (Call, Twist) or whole_kinds(pattern) or not pattern.mask & VARIABLE:
            return False
        return all(not is_run(x) if type(x) is Var else not x.operands for x in pattern.operands)

    def match(self, subject: Term) -> list[Bindings]:
        operands = subject.operands
        if len(operands) != self.count or any(operands[i] != x for i, x in self.fixed):
            return []
        substitution = matchpy.Substitution()
        return [dict(substitution)] if substitution.extract_substitution(subject, self.expression) else []


def _order(bindings: Bindings) -> list[tuple[int, tuple[Key, ...]]]:
    """The sort key of a match: by the variables' names, with shorter runs and earlier terms first."""
    keys: list[tuple[int, tuple[Key, ...]]] = []
    for _, value in sorted(bindings.items()):
        if isinstance(value, Term):
            keys.append((0, (value.key,)))
        else:
            keys.append((len(value.terms), tuple(x.key for x in value.terms)))
    return keys
