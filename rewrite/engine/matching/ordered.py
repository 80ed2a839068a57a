"""Finding neighbouring operands of a product with operators, in their order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import matchpy

from rewrite.engine.language import Screen
from rewrite.engine.matching import patterns
from rewrite.engine.matching.commuting import Commuting
from rewrite.engine.matching.matches import Match, Power, helper_name, literal_power
from rewrite.engine.matching.patterns import Automaton, Shape, combined, has_operator, is_open, is_run, shapes
from rewrite.engine.matching.screens import Demands, screens
from rewrite.engine.rule import Bindings, taken_run, taken_term
from rewrite.engine.terms import Mul, Operator, Pow, Term, Var, Word, as_integer, factors, raised

_BEFORE, _AFTER = "!before", "~after"  # they sort first and last, so the leftmost match comes first
# For a position in the pattern, the factors of the subject's operand there that the match leaves over.
Spare = dict[int, tuple[Term, ...]]


class Ordered:
    """The finder for a product in order. At its two ends it may take a part: tau^2 of tau^5, or a of a*b."""

    def __init__(self, parts: Sequence[Term], asked: Demands, are_whole: bool = False) -> None:
        """With `are_whole`, each part is one operand, and none is taken for a scalar."""
        self.kinds: tuple[type[Term], ...] = (Word,)
        grouped = list(parts) if are_whole else patterns.groups(parts)
        self.has_runs = any(map(is_run, grouped))
        self.last = len(grouped) - 1
        self.screens: list[tuple[int, Screen]] = []
        self.scalars: dict[int, Commuting] = {}
        self.powers: dict[int, Power] = {}
        choices = []
        for i, x in enumerate(grouped):
            power = literal_power(x)
            if not are_whole and not has_operator(x) and not is_open(x):
                self.scalars[i] = Commuting(Mul, factors(x), repeats=False)
                choices.append([Shape(matchpy.Wildcard.dot(helper_name("scalar", i)), {})])
            elif power and type(power.base) is Operator and i in (0, self.last):
                self.powers[i] = power
                choices.append(shapes(Pow(power.base, Var(helper_name("exponent", i) + "_"))))
            else:
                choices.append(shapes(x))
                self.screens += [(i, test) for test in screens(x, asked)]
        if self.has_runs and not is_run(grouped[0]):
            choices.insert(0, [Shape(matchpy.Wildcard.star(_BEFORE), {})])
        if self.has_runs and not is_run(grouped[-1]):
            choices.append([Shape(matchpy.Wildcard.star(_AFTER), {})])
        self.automaton = Automaton(combined(Word, choices), Word(*parts))

    def find(self, subject: Term) -> Iterator[Match]:
        for bindings, before, after in self._stretches(subject):
            if not self.powers and not self.scalars:
                yield Match(bindings, Word, before, after)
            elif (spare_powers := self._spare_powers(bindings)) is not None:
                for merged, spare_scalars in self._scalar_parts(bindings):
                    spare = spare_scalars | spare_powers
                    at_start = spare.get(0, ())
                    at_end = spare.get(self.last, ()) if self.last else ()
                    yield Match(merged, Word, before + at_start, at_end + after)

    def _stretches(self, subject: Term) -> Iterator[tuple[Bindings, tuple[Term, ...], tuple[Term, ...]]]:
        """The matches from left to right, each with the operands before and after it."""
        if self.has_runs:
            for bindings in self.automaton.match(subject):
                yield bindings, taken_run(bindings, _BEFORE), taken_run(bindings, _AFTER)
            return
        operands, length = subject.operands, self.last + 1
        for start in range(len(operands) - self.last):
            for i, test in self.screens:
                if not test(operands[start + i]):
                    break
            else:
                stretch = subject if length == len(operands) else Word(*operands[start : start + length])
                for bindings in self.automaton.match(stretch):
                    yield bindings, operands[:start], operands[start + length :]

    def _spare_powers(self, bindings: Bindings) -> Spare | None:
        """What is left of the powers of operators, if each is as high as the pattern asks."""
        spare: Spare = {}
        for i, (base, wanted) in self.powers.items():
            present = as_integer(taken_term(bindings, helper_name("exponent", i)))
            if present is None or present < wanted:
                return None
            spare[i] = (raised(base, present - wanted),) if present > wanted else ()
        return spare

    def _scalar_parts(self, bindings: Bindings) -> Iterator[tuple[Bindings, Spare]]:
        """The ways to match inside the runs of scalars that agree with the other variables."""
        subjects = {i: taken_term(bindings, helper_name("scalar", i)) for i in self.scalars}
        if not all(x.is_scalar for x in subjects.values()):
            return
        options = [list(finder.find(subjects[i])) for i, finder in self.scalars.items()]
        for picked in product(*options):
            merged = dict(bindings)
            found = [item for match in picked for item in match.bindings.items()]
            agree = all(merged.setdefault(name, value) == value for name, value in found)
            spare = {i: match.after for i, match in zip(self.scalars, picked, strict=True) if match.after}
            if agree and set(spare) <= {0, self.last}:
                yield merged, spare
