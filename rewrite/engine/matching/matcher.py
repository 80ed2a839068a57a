"""A rule made ready for one field. It finds its left side in each reading that its properties allow."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial

from rewrite.engine.matching import finders, patterns, properties, readings
from rewrite.engine.matching.commuting import Commuting
from rewrite.engine.matching.matches import Finder, Match
from rewrite.engine.matching.ordered import Ordered
from rewrite.engine.matching.patterns import is_optional
from rewrite.engine.matching.readings import Frobenius
from rewrite.engine.matching.scopes import RangeVariables
from rewrite.engine.matching.screens import demands
from rewrite.engine.rule import Bindings, Rule, bound_term
from rewrite.engine.terms import (
    CENTRAL,
    INDEX,
    LETTER,
    RANGE,
    SKEW,
    SUM,
    TWIST,
    VARIABLE,
    Add,
    Atom,
    Head,
    Mul,
    Num,
    Pow,
    Row,
    Term,
    Twist,
    Var,
    Word,
    as_power,
    factors,
    index,
    level,
    twisted,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.general import Member, SymbolicTwist, index_term
from rewrite.engine.terms.walking import subterms, symbols

# It sees one use of a rule, with the term before and after, and may refuse it.
Watcher = Callable[[Rule, Bindings, Term, Term], None]


class Matcher:
    """One rule. Its finders, which hold matchpy's automata, are built on first use."""

    def __init__(self, rule: Rule, constants: Frobenius, watcher: Watcher | None = None) -> None:
        self.rule, self.constants, self.watcher = rule, constants, watcher
        self._asked = demands(rule.guard)
        self.properties = properties.properties_of(rule, self._asked, constants.q)
        self.opens_a_range = bool(rule.left.mask & RANGE)
        # A rule that no instance can meet says something of general terms, and is no case of a definition.
        self.is_a_case = bool(rule.defines) and not properties.is_for_indices(rule)
        self._wants_operator = properties.wants_operator(rule)
        self._screens = self._asked.get(rule.left.stem, []) if type(rule.left) is Var else []
        self._shortened = [] if properties.is_literal(rule) else readings.without_indices(rule.left)
        self._has_one_reading = self.properties == properties.Properties() and not self._shortened
        self.needs = self._needs()  # the bits that the mask of every match has

    def _needs(self) -> int:
        needs = 0 if self.properties.families else patterns.needs(self.rule.left)
        if self.properties.sees_twists_in_powers:
            needs &= ~TWIST
        if self.properties.like_parts:
            needs &= ~SUM
        for left, _ in self._shortened:
            needs &= patterns.needs(left)
        return needs | properties.demanded_bits(self.rule)

    @cached_property
    def _finders(self) -> list[Finder]:
        left, q = self.rule.left, self.constants.q
        if q and type(left) is Pow and type(left.operands[1]) is Num and index(left) % q == 0:
            return [Commuting(Mul, [left], inverses=True, only=Pow)]  # a twist, so it matches in 1/a^(1) too
        if self.properties.sees_twists_in_powers and type(left) is Twist:
            return [Commuting(Mul, [left], inverses=True)]
        if (
            type(left) is Word
            and self._wants_operator
            and not patterns.has_operator(left)
            and not symbols(left)
        ):
            return [
                Ordered(left.operands, self._asked, are_whole=True)
            ]  # in f_^-1 * f_, the inverse is no scalar
        return finders.for_pattern(left, self._asked)

    @cached_property
    def _shortened_finders(self) -> list[tuple[list[Finder], dict[str, Term]]]:
        return [(finders.for_pattern(left, self._asked), values) for left, values in self._shortened]

    def may_head(self, kind: type[Term]) -> bool:
        """Whether a term of this class can hold a match at its top."""
        left, known = self.rule.left, self.properties
        if kind is Row or kind is Head:  # parts of a term, but no values
            return False
        if type(left) is Member and issubclass(kind, Atom):
            return True
        if kind is SymbolicTwist and known.holds_at_every_twist:
            return True
        if known.like_parts and kind is (Mul if type(left) is Add else Pow):
            return True
        if known.sees_twists_in_powers and kind is Pow:
            return True
        if type(left) in (Add, Mul, Word) and any(map(is_optional, left.operands)):
            return True
        if type(left) in (Mul, Word):
            return kind in (Mul, Word)
        if type(left) is Add:
            return kind is Add
        kinds = patterns.kinds_of(left)
        return not kinds or kind in kinds

    def matches(self, subject: Term) -> Iterator[Match]:
        """The matches at the top of a tidy term, the preferred one first."""
        if self._wants_operator and subject.is_scalar:
            return iter(())
        for test in self._screens:
            if not test(subject):
                return iter(())
        if self.properties.families:
            subject = readings.as_members(subject, self.properties.families)
        found = self._as_written(subject) if self._has_one_reading else self._in_each_reading(subject)
        return self._with_variables_apart(found) if self.opens_a_range else found

    def _with_variables_apart(self, matches: Iterator[Match]) -> Iterator[Match]:
        for match in matches:
            if (bindings := self._range_variables.apart(match.bindings)) is not None:
                yield match._replace(bindings=bindings)

    @cached_property
    def _range_variables(self) -> RangeVariables:
        return RangeVariables(self.rule.left)

    def _as_written(self, subject: Term) -> Iterator[Match]:
        for finder in self._finders:
            if not finder.kinds or type(subject) in finder.kinds:
                yield from finder.find(subject)

    def _in_each_reading(self, subject: Term) -> Iterator[Match]:
        yield from self._at_numerical_twists(subject)
        if self.properties.holds_at_every_twist and subject.mask & (INDEX | LETTER | SKEW):
            for n in self._symbolic_shifts(subject):
                for match in self._at_numerical_twists(readings.twisted_at_top(subject, -n)):
                    yield match._replace(shift=index_term(n))

    def _at_numerical_twists(self, subject: Term) -> Iterator[Match]:
        known, q = self.properties, self.constants.q or 0
        for match in self._as_written(subject):
            is_power_in_k = match.copies > 1 and subject.is_scalar and not subject.mask & CENTRAL
            yield match._replace(radix=q) if is_power_in_k else match
        if known.like_parts:
            parts = readings.with_copies_apart(subject, type(self.rule.left) is Add, known.like_parts)
            if parts is not None:
                yield from (match._replace(is_implicit=True) for match in self._as_written(parts))
        if self._shortened:
            yield from self._without_indices(subject)
        if known.sees_twists_in_powers and (unfolded := readings.powers_as_twists(subject, q)) != subject:
            subject = unfolded
            yield from self._as_written(subject)
        if known.holds_twisted:
            yield from self._twisted_back(subject)

    def _without_indices(self, subject: Term) -> Iterator[Match]:
        for shortened, values in self._shortened_finders:
            for finder in shortened:
                if not finder.kinds or type(subject) in finder.kinds:
                    for match in finder.find(subject):
                        yield match._replace(bindings={**match.bindings, **values}, is_implicit=True)

    @cached_property
    def _levels(self) -> set[int]:
        """0, and the twists in the left side of a rule that holds twisted."""
        return {0, *[level(x) for x in subterms(self.rule.left, TWIST) if type(x) is Twist]}

    @cached_property
    def _has_small_exponents(self) -> bool:
        """Whether no power in the left side hides a twist."""
        exponents = [as_power(x)[1] for x in factors(self.rule.left) if not x.mask & VARIABLE]
        return all(type(k) is int and abs(k) < (self.constants.q or 0) for k in exponents)

    def _twisted_back(self, subject: Term) -> Iterator[Match]:
        """The matches of the k-th twist of the rule, which are found by twisting the subject by -k."""
        # With q given, a twisted product is a multiple of the product itself. A sum or a q-th root is not.
        is_apart = type(subject) is Add or (self._has_small_exponents and readings.has_roots(subject))
        q = self.constants.q if is_apart and not self.properties.sees_twists_in_powers else None
        shifted = partial(readings.shifted, constants=self.constants, q=q)
        shifts = {found - n for found in readings.numerical_levels(subject, q) for n in self._levels}
        for k in sorted(shifts - {0}):
            # A rule that lowers a twist would lower an inverse twist for ever.
            if k < 0 and self._levels != {0}:
                continue
            for match in self._as_written(shifted(subject, -k)):
                if all(bound_term(value).is_scalar for value in match.bindings.values()):
                    after = tuple(shifted(x, k) for x in match.after)
                    matched = shifted(match.matched, k)
                    yield match._replace(after=after, matched=matched, wrapper=partial(twisted, n=k))

    def _symbolic_shifts(self, subject: Term) -> list[Affine]:
        """The twists of the rule that may match, beyond those that `_twisted_back` tries."""
        found = readings.levels(subject)
        if self.properties.holds_twisted:
            shifts = {Affine(n.terms) for n in found}
        else:
            own = readings.levels(self.rule.left)
            shifts = {n - m for n in found for m in own}
            if own - {Affine()}:  # the rule lowers a twist
                shifts = {n for n in shifts if n.offset >= 0}
        return sorted(shifts - {Affine()})
