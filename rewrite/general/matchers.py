"""Rules made ready for general terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from rewrite.engine import guards
from rewrite.engine.affine import Affine
from rewrite.engine.binding import free_indices, letters_in, renamed, spelled, unused_variable
from rewrite.engine.finders import Matcher
from rewrite.engine.general import Index, Member, Ranged, SymbolicTwist, affine, index_term, twist_of
from rewrite.engine.matches import Finder, Match
from rewrite.engine.ordered import Ordered
from rewrite.engine.rule import Rule
from rewrite.engine.screens import Demands, demands
from rewrite.engine.terms import (
    INDEX,
    LETTER,
    OPERATOR,
    RANGE,
    SKEW,
    VARIABLE,
    Add,
    Atom,
    Call,
    Mul,
    Num,
    Pow,
    Term,
    Twist,
    Var,
    Word,
)
from rewrite.engine.walking import substitute, subterms
from rewrite.fields.by_rules.matchers import Relation, spelled_out
from rewrite.fields.constants import Constants
from rewrite.general import shapes

_SCREENS = guards.TESTS | {name: test for name, (test, _) in shapes.TESTS.items()}


def _apart(subject: Term) -> Term:
    """The subject with no sum whose variable is free beside it, so that factors can move into the sum."""
    taken = free_indices(subject)

    def freed(x: Term) -> Term:
        if isinstance(x, Ranged) and x.variable in taken | letters_in(subject):
            return renamed(x, unused_variable(taken | letters_in(subject) | free_indices(x.body)))
        return x

    if isinstance(subject, Ranged) or not subject.mask & RANGE:
        return subject
    operands = list(map(freed, subject.operands))
    return subject if tuple(operands) == subject.operands else type(subject)(*operands)


class BuiltIn(Matcher):
    """A rule of rules/general/. Its guards tell which terms need not be tried."""

    def __init__(self, rule: Rule) -> None:
        super().__init__(rule)
        tests = [rule.guard] if rule.guard else []
        while tests and isinstance(test := tests.pop(), Call):
            tests += test.arguments if test.function == "and" else ()
            self.needs |= shapes.TESTS[test.function][1] if test.function in shapes.TESTS else 0
        self.screens = self.demands().get(rule.left.stem, []) if type(rule.left) is Var else []

    def demands(self) -> Demands:
        return demands(self.rule.guard, _SCREENS)

    def built_finders(self) -> list[Finder]:
        left = self.rule.left
        if type(left) is Word and (self.needs & OPERATOR or self.wants_operator):
            return [Ordered(left.operands, self.demands(), are_whole=True)]
        return super().built_finders()

    def matches(self, subject: Term) -> Iterator[Match]:
        if not all(test(subject) for test in self.screens):
            return iter(())
        return super().matches(_apart(subject) if self.rule.left.mask & RANGE else subject)


class Concrete(Matcher):
    """A built-in rule for instances. It compares numbers, so an index with symbols fails its guard."""

    def matches(self, subject: Term) -> Iterator[Match]:
        guard = self.rule.guard
        for match in super().matches(subject):
            if guard is None or not subject.mask & INDEX or not self._compares_symbols(match):
                yield match

    def _compares_symbols(self, match: Match) -> bool:
        assert self.rule.guard is not None
        tests = [x for x in subterms(self.rule.guard) if type(x) is Call and x.function in guards.RELATIONS]
        variables = [x.stem for test in tests for x in subterms(test) if type(x) is Var]
        return any(type(match.bindings.get(stem)) is Index for stem in variables)


def _levels(term: Term) -> set[Affine]:
    """The twists of the factors at the top of a normal term."""
    if isinstance(term, (Add, Mul, Word, Pow)):
        return {n for x in term.operands[: 1 if isinstance(term, Pow) else None] for n in _levels(x)}
    if isinstance(term, Twist):
        return {affine(term.operands[1])} if type(term.operands[1]) is not Var else set()
    return {Affine()} if term.sorts_with_twists else set()


def _twisted(term: Term, n: Affine) -> Term:
    """The n-th twist of a normal term, with those at its top worked out."""
    if isinstance(term, (Add, Mul, Word)):
        return type(term)(*[_twisted(x, n) for x in term.operands])
    if isinstance(term, Pow):
        return type(term)(_twisted(term.operands[0], n), term.operands[1])
    if shapes.is_fixed(term) or shapes.is_of_tau(term):
        return term
    base, total = (term.operands[0], affine(term.operands[1]) + n) if isinstance(term, Twist) else (term, n)
    return base if total == Affine() else twist_of(base, index_term(total))


class GeneralRelation(Relation):
    """A rule of the user's. A relation holds at every twist, and a_3 is a member of the family a."""

    def __init__(self, rule: Rule, constants: Constants) -> None:
        super().__init__(rule, constants)
        left = rule.left
        has_open_twist = any(
            type(x) is Twist and type(x.operands[1]) is Var for x in subterms(left, VARIABLE)
        )
        self.of_matrices = (
            bool(left.mask & (LETTER | SKEW)) and not left.mask & VARIABLE and type(left) is not Call
        )
        self.lifts_by_symbols = not has_open_twist and (self.lifts or self.of_matrices)
        self.own_levels = _levels(left)
        self.families = {x.operands[0] for x in subterms(left, VARIABLE) if type(x) is Member}
        if self.families:
            self.needs = 0

    def may_head(self, kind: type[Term]) -> bool:
        is_family = type(self.rule.left) is Member and issubclass(kind, Atom)
        return is_family or (kind is SymbolicTwist and self.lifts_by_symbols) or super().may_head(kind)

    def _as_members(self, subject: Term) -> Term:
        values: dict[Term, Term] = {}
        for x in subterms(subject):
            name, numbers = spelled(x.name) if x.sorts_with_twists and isinstance(x, Atom) else ("", ())
            for family in self.families if numbers else ():
                stem, own = spelled(str(family))
                if (stem, own) == (name, numbers[: len(own)]) and numbers[len(own) :]:
                    values[x] = Member(family, *map(Num, numbers[len(own) :]))
        return substitute(subject, values) if values else subject

    def matches(self, subject: Term) -> Iterator[Match]:
        subject = self._as_members(subject) if self.families else subject
        yield from super().matches(_apart(subject) if self.rule.left.mask & RANGE else subject)
        if not self.lifts_by_symbols:
            return
        if self.of_matrices:
            shifts = {found - own for found in _levels(subject) for own in self.own_levels}
            shifts = {n for n in shifts if n.offset >= 0 or len(self.own_levels | {Affine()}) == 1}
        else:
            shifts = {Affine(n.terms) for n in _levels(subject)}
        for n in sorted(shifts - {Affine()}):
            yield from (x._replace(shift=index_term(n)) for x in super().matches(_twisted(subject, -n)))


def matchers(
    rules: Sequence[Rule], general: Sequence[Rule], plain: Callable[[Term], Term], constants: Constants
) -> list[Matcher]:
    """The user's rules, then the general ones, then those for instances."""
    own = [GeneralRelation(y, constants) for x in rules if not x.built_in for y in spelled_out(x, plain)]
    return [*own, *map(BuiltIn, general), *[Concrete(x) for x in rules if x.built_in]]
