"""Finding some of the operands of a sum, or of a product of scalars, in any order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import is_
from typing import NamedTuple

import matchpy

from rewrite.engine.matching import patterns
from rewrite.engine.matching.matches import Match, Power, helper_name, literal_power
from rewrite.engine.matching.patterns import Automaton, Shape, combined, is_optional, is_run, shapes
from rewrite.engine.rule import Bindings, Run, taken_run, taken_term
from rewrite.engine.terms import (
    ONE,
    Add,
    Compound,
    Mul,
    Pow,
    Rational,
    Term,
    Var,
    Word,
    as_power,
    joined,
    raised,
)

_REST = "~rest"  # it sorts last, so the other variables decide the order of the matches


class _Factor(Compound):
    """A factor as matchpy is shown it: first as base^exponent, even for the exponent 1, then as it stands.

    A pattern can so match the base alone, and g^2 is found in g^5.
    """

    name, rank = "factor", 20


class _Occurrence(NamedTuple):
    """A base in the subject, with the exponent that it has there and the one that the pattern asks for."""

    base: Term
    present: Rational
    wanted: Rational


def _wildcard(name: str | None = None) -> list[Shape]:
    return [Shape(matchpy.Wildcard.dot(name), {})]


def _factor_shapes(position: int, pattern: Term, power: Power | None) -> list[Shape]:
    if power is None:
        return combined(_Factor, [_wildcard(), shapes(pattern)])
    any_power = combined(Pow, [shapes(power.base), _wildcard(helper_name("exponent", position))])
    return combined(_Factor, [any_power, _wildcard(helper_name("base", position))])


class Commuting:
    """The finder for a sum or a product of scalars. With `repeats`, g^2 occurs twice in g^5.

    With `inverses`, it also occurs -2 times in 1/g^5.
    """

    def __init__(
        self,
        kind: type[Add | Mul],
        parts: Sequence[Term],
        *,
        repeats: bool = True,
        inverses: bool = False,
        only: type[Term] | None = None,
    ) -> None:
        self.kind, self.inverses = kind, inverses
        # The last sequence variable takes all that is left over, so the others take as little as they may.
        runs = [x for x in parts if type(x) is Var and is_run(x)]
        self.last_run = runs[-1] if runs else None
        self.empty_runs = [x.stem for x in runs[:-1] if is_optional(x)]
        self.single_runs = [x.stem for x in runs[:-1] if not is_optional(x)]
        fixed = [x for x in parts if not is_run(x)] + [Var(f"{name}_") for name in self.single_runs]

        matches_one_operand = len(fixed) == 1 and (self.last_run is None or is_optional(self.last_run))
        self.kinds: tuple[type[Term], ...] = (only,) if only else () if matches_one_operand else (kind,)

        powers = [literal_power(x) if kind is Mul else None for x in fixed]
        self.powers = {i: power for i, power in enumerate(powers) if power}
        self.repeats = repeats and len(self.powers) == len(parts)
        sought = [power.base if power else x for x, power in zip(fixed, powers, strict=True)]
        self.screens = [(patterns.kinds_of(x), patterns.needs(x)) for x in sought]

        choices = [_factor_shapes(i, x, powers[i]) if self.powers else shapes(x) for i, x in enumerate(fixed)]
        choices.append([Shape(matchpy.Wildcard.star(_REST), {})])
        self.automaton = Automaton(combined(kind, choices), kind(*fixed))
        self._last: tuple[list[Term], list[Bindings]] = ([], [])

    def _may_match(self, operand: Term) -> bool:
        kind, base = type(operand), type(as_power(operand)[0])
        return any(
            operand.mask & mask == mask and (not kinds or kind in kinds or base in kinds)
            for kinds, mask in self.screens
        )

    def find(self, subject: Term) -> Iterator[Match]:
        if self.kind is Mul and not subject.is_scalar and self.last_run is not None:
            return
        candidates: list[Term] = []
        aside: list[Term] = []
        for x in subject.operands if type(subject) is self.kind else (subject,):
            (candidates if self._may_match(x) else aside).append(x)
        if len(candidates) < len(self.screens):
            return
        for bindings in map(dict, self._matches(candidates)):
            unmatched = [x.operands[1] if self.powers else x for x in taken_run(bindings, _REST)]
            if (match := self._completed(bindings, aside + unmatched)) is not None:
                yield match

    def _matches(self, candidates: list[Term]) -> list[Bindings]:
        """matchpy's matches. One sum is multiplied by monomial after monomial, so the last are kept."""
        last, found = self._last
        if len(last) == len(candidates) and all(map(is_, last, candidates)) and last:
            return found
        shown = candidates
        if self.powers:
            shown = [_Factor(x if type(x) is Pow else Pow(x, ONE), x) for x in candidates]
        found = self.automaton.match(self.kind(*shown))
        self._last = (candidates, found)
        return found

    def _occurrences(self, bindings: Bindings) -> list[_Occurrence]:
        found = []
        for i, power in self.powers.items():
            del bindings[helper_name("exponent", i)]
            base, present = as_power(taken_term(bindings, helper_name("base", i)))
            found.append(_Occurrence(base, present, power.exponent))
        return found

    def _copies(self, occurrences: list[_Occurrence]) -> int:
        """How often the pattern goes into the subject."""
        copies = min(x.present // x.wanted for x in occurrences)
        if copies >= 0:
            return copies if self.repeats else min(copies, 1)
        if self.inverses and self.repeats and all(x.present * x.wanted < 0 for x in occurrences):
            return -min(-x.present // x.wanted for x in occurrences)
        return 0

    def _completed(self, bindings: Bindings, left_over: list[Term]) -> Match | None:
        """Count the copies, and give the sequence variables their values."""
        copies, matched = 1, joined(Mul, [])
        if self.powers:
            occurrences = self._occurrences(bindings)
            if not (copies := self._copies(occurrences)):
                return None
            matched = joined(Mul, [raised(x.base, x.wanted) for x in occurrences])
            for x in occurrences:
                if spare := x.present - copies * x.wanted:
                    left_over.append(raised(x.base, spare))
        kind = Add if self.kind is Add else Word
        for name in self.empty_runs:
            bindings[name] = Run(kind, ())
        for name in self.single_runs:
            bindings[name] = Run(kind, (taken_term(bindings, name),))
        if self.last_run is not None:
            if not left_over and not is_optional(self.last_run):
                return None
            run = Run(kind, tuple(left_over))
            if bindings.setdefault(self.last_run.stem, run) != run:
                return None
            left_over = []
        return Match(bindings, kind, (), tuple(left_over), copies, matched)
