"""What a set of rules says of its functions: which arguments are indices, and what their values hold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from operator import or_

from rewrite.engine import language
from rewrite.engine.guards import RELATIONS
from rewrite.engine.language import helper_of
from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    CENTRAL,
    LETTER,
    MATRIX,
    RANGE,
    SERIES,
    SIGMA_BIT,
    SKEW,
    TAU_BIT,
    VARIABLE,
    Call,
    Grid,
    Num,
    Pow,
    Sym,
    Term,
    Twist,
    Var,
)
from rewrite.engine.terms.binding import Kinds, as_member, families_in, named, spelled
from rewrite.engine.terms.general import Indexed, Member, Ranged
from rewrite.engine.terms.walking import functions, subterms
from rewrite.syntax import names
from rewrite.syntax.read.rule_files import Line

Positions = dict[str, frozenset[int]]
_BUILT_IN: Positions = {
    **dict.fromkeys(
        ("coefficient", "exponential", "logarithm", "sym", "wedge", "power", "frobenius"), frozenset({1})
    ),
    **dict.fromkeys(("carlitz", "identity", names.BRACKET, "range"), frozenset({0})),
}
_BEYOND_K = TAU_BIT | SIGMA_BIT | LETTER | SKEW | CENTRAL
_ON_INDICES = {*RELATIONS, "//", "%", "binomial", "symbolic"} - {"==", "!="}


def used_as_indices(rule: Rule, known: Positions) -> set[str]:
    """The variables of a rule that stand where only a whole number can."""
    places: list[Term] = []
    for x in (x for side in rule.terms for x in subterms(side, VARIABLE)):
        if isinstance(x, (Pow, Twist)):
            places.append(x.operands[1])
        elif isinstance(x, Indexed):
            places += x.operands[x.first :]
        elif helper_of(x):
            places += language.index_arguments(x)
        elif type(x) is Call and x is not rule.left:
            places += [
                y
                for n, y in enumerate(x.arguments)
                if x.function in _ON_INDICES or n in known.get(x.function, ())
            ]
    return {stem for place in places for stem in language.variables_in_index(place)}


def _asked_about(rule: Rule) -> set[str]:
    """The variables of which a guard asks what they are. They may be anything."""
    tests = [x for x in subterms(rule.guard) if type(x) is Call] if rule.guard else []
    asking = [x for x in tests if x.function not in (*_ON_INDICES, *RELATIONS, "and", "or", "not")]
    return {x.stem for test in asking for x in subterms(test) if type(x) is Var}


def index_arguments(rules: Sequence[Rule], built_in: Iterable[str]) -> Positions:
    """An argument is an index if some rule of its function uses it as one, and none as anything else."""
    calls = [(rule, rule.left) for rule in rules if type(rule.left) is Call]
    known = {
        name: _BUILT_IN[name] for name in [*built_in, "power", "frobenius", "range"] if name in _BUILT_IN
    }
    while True:
        used: dict[str, set[int]] = {}
        other: dict[str, set[int]] = {}
        for rule, left in calls:
            asked = _asked_about(rule)
            indices = used_as_indices(rule, known) - asked
            on_the_right = (
                {x.stem for x in subterms(rule.right) if type(x) is Var}
                if isinstance(rule.right, Term)
                else set()
            )
            for n, x in enumerate(left.arguments):
                if type(x) is Var and x.stem in indices:
                    used.setdefault(left.function, set()).add(n)
                elif (type(x) is Var and x.stem in asked) or (
                    type(x) is not Num and (type(x) is not Var or _stands_alone(x, rule, on_the_right))
                ):
                    other.setdefault(left.function, set()).add(n)
        found = {
            name: frozenset(ns - other.get(name, set())) | known.get(name, frozenset())
            for name, ns in used.items()
        }
        if all(known.get(name) == ns for name, ns in found.items()):
            return known
        known |= found


def _stands_alone(x: Var, rule: Rule, on_the_right: set[str]) -> bool:
    """Whether a rule uses a variable other than by handing it on to its own function."""
    assert type(rule.left) is Call
    return (
        x.stem in on_the_right
        and isinstance(rule.right, Term)
        and rule.left.function not in functions(rule.right)
    )


def varying_functions(lines: Sequence[Line], declared: set[str]) -> frozenset[str]:
    """The functions whose rules mention a central name, a function of one, or another such function."""
    words = [
        (line.heads, set(map(str, line.tokens(line.right)))) for line in lines if not callable(line.right)
    ]
    found = {x for line in lines for x in line.heads} & declared
    while more := {x for heads, used in words if used & (found | declared) for x in heads} - found:
        found |= more
    return frozenset(found)


def hidden_kinds(rules: Sequence[Rule], declared: Kinds) -> dict[str, int]:
    """For each function, family and symbol, the mask of what its values may hold beyond K."""
    found: dict[str, int] = {}
    for name in declared:
        family, numbers = spelled(name)
        if numbers:
            found[family] = found.get(family, 0) | named(name, declared).mask & _BEYOND_K
    sides: list[tuple[str, Term]] = []
    for rule in rules:
        left = as_member(rule.left)
        if isinstance(rule.right, Term) and (isinstance(left, (Call, Member)) or type(left) is Sym):
            sides.append((str(left.operands[0] if left.operands else left), rule.right))
    while True:
        before = dict(found)
        for name, right in sides:
            found[name] = found.get(name, 0) | _held(right, found)
        if found == before:
            return found


def _held(term: Term, known: Mapping[str, int]) -> int:
    if not term.operands:
        return term.mask & _BEYOND_K | reduce(or_, [known.get(x, 0) for x in families_in(term)], 0)
    mask = reduce(or_, [_held(x, known) for x in term.operands], term.mask & SERIES)
    if type(term) is Grid:
        return mask | MATRIX
    if type(term) is Call and term.function == "det":
        return mask & CENTRAL
    if type(term) is Call and term.function in ("coefficient", "evaluate"):
        return mask & (CENTRAL | LETTER | MATRIX) | (LETTER if mask & SKEW else 0)
    return mask


def endless_definitions(rules: Sequence[Rule]) -> frozenset[str]:
    """The functions and families whose definitions come back to them under a sum or a product."""
    mentions: dict[str, set[str]] = {}
    under_a_range: dict[str, set[str]] = {}
    for rule in rules:
        if rule.defines is not None and isinstance(rule.right, Term):
            ranged = [x for x in subterms(rule.right, RANGE) if isinstance(x, Ranged)]
            mentions.setdefault(rule.defines, set()).update(families_in(rule.right))
            under_a_range.setdefault(rule.defines, set()).update(families_in(*ranged))

    def reached(names: set[str]) -> set[str]:
        while more := {y for x in names for y in mentions.get(x, ())} - names:
            names = names | more
        return names

    endless: set[str] = set()
    for name, inner in under_a_range.items():
        endless |= {x for x in reached(inner) if name in reached({x})}
    return frozenset(endless)
