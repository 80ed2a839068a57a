"""Where a left side occurs at the top of a term: whole, or inside a longer sum, product or power."""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.engine.language import Screen
from rewrite.engine.matching import patterns
from rewrite.engine.matching.commuting import Commuting
from rewrite.engine.matching.matches import Finder, Match, literal_power
from rewrite.engine.matching.ordered import Ordered
from rewrite.engine.matching.patterns import (
    Automaton,
    Flat,
    has_operator,
    is_open,
    is_optional,
    is_run,
    shapes,
)
from rewrite.engine.matching.screens import Demands, screens
from rewrite.engine.terms import Add, Mul, Pow, Term, Word


class WholeFinder:
    """Finds a pattern that must be the whole subject."""

    def __init__(self, pattern: Term, asked: Demands) -> None:
        self.kinds = patterns.kinds_of(pattern)
        self.automaton = Flat(pattern) if Flat.suits(pattern) else Automaton(shapes(pattern), pattern)
        self.operand_screens: list[tuple[int, Screen]] = []
        if self.kinds and not any(map(is_run, pattern.operands)):  # each operand has its fixed position
            for i, operand in enumerate(pattern.operands):
                self.operand_screens += [(i, test) for test in screens(operand, asked)]
        is_operator_power = type(pattern) is Pow and not self.kinds
        self.screens = screens(pattern, asked) if is_operator_power else []

    def find(self, subject: Term) -> Iterator[Match]:
        operands = subject.operands
        for test in self.screens:
            if not test(subject):
                return iter(())
        for i, test in self.operand_screens:
            if i >= len(operands) or not test(operands[i]):
                return iter(())
        return map(Match, self.automaton.match(subject))


def _product_finders(pattern: Term, asked: Demands) -> list[Finder]:
    parts = pattern.operands
    if not has_operator(pattern):
        found: list[Finder] = [Commuting(Mul, parts)]
        if all(map(is_open, parts)):  # variables alone may stand for operators too
            found.append(Ordered(parts, asked))
        return found
    found = [Ordered(parts, asked)]
    if sum(not is_optional(x) for x in parts) == 1:  # x___*tau matches tau, which is no product
        found.append(WholeFinder(pattern, asked))
    return found


def for_pattern(left: Term, asked: Demands) -> list[Finder]:
    """The finders of a left side as it is written. `asked` has what the guard demands of its variables."""
    if type(left) is Add:
        return [Commuting(Add, left.operands)]
    if type(left) is Pow and literal_power(left):
        return [Commuting(Mul, [left], only=Pow)]
    if isinstance(left, (Mul, Word)):
        return _product_finders(left, asked)
    return [WholeFinder(left, asked)]
