"""Where a left side occurs at the top of a term: whole, or inside a longer sum, product or power."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import matchpy

from rewrite.engine import patterns
from rewrite.engine.patterns import (
    Automaton,
    Shape,
    combined,
    has_operator,
    is_open,
    is_optional,
    is_run,
    shapes,
)
from rewrite.engine.rule import Bindings, Run
from rewrite.engine.screens import Demands, Screen, demands, screens
from rewrite.engine.terms import (
    ONE,
    SUM,
    Add,
    Compound,
    Mul,
    Num,
    Operator,
    Pow,
    Term,
    Var,
    Word,
    as_power,
    factors,
    index,
    joined,
    raised,
)

_SQUARING = 8  # beyond this many copies, a power is halved before a sum is put in


class Match(NamedTuple):
    """The variables, and what stands around the matched part."""

    bindings: Bindings
    kind: type[Compound] = Word
    before: tuple[Term, ...] = ()
    after: tuple[Term, ...] = ()
    copies: int = 1  # g^2 occurs twice in g^5
    matched: Term = ONE  # one of several copies

    def replaced_by(self, replacement: Term) -> Term:
        if self.copies > _SQUARING and replacement.mask & SUM:
            half = self.copies // 2
            replacement = Word(raised(self.matched, half), raised(self.matched, self.copies - half))
        elif self.copies != 1:
            replacement = raised(replacement, self.copies)
        if not self.before and not self.after:
            return replacement
        return self.kind(*self.before, replacement, *self.after)


class Finder:
    kinds: tuple[type[Term], ...] = ()  # the classes of term to try; none for all

    def find(self, subject: Term) -> Iterator[Match]:
        raise NotImplementedError


class Whole(Finder):
    def __init__(self, pattern: Term, asked: Demands) -> None:
        self.kinds = patterns.kinds_of(pattern)
        self.automaton = Automaton(shapes(pattern), pattern)
        positional = self.kinds and not any(map(is_run, pattern.operands))
        fixed = pattern.operands if positional else ()
        self.screens = [(i, test) for i, x in enumerate(fixed) for test in screens(x, asked)]
        self.whole = screens(pattern, asked) if type(pattern) is Pow and not self.kinds else []

    def find(self, subject: Term) -> Iterator[Match]:
        operands = subject.operands
        if self.whole and not all(test(subject) for test in self.whole):
            return iter(())
        for i, test in self.screens:
            if i >= len(operands) or not test(operands[i]):
                return iter(())
        return map(Match, self.automaton.match(subject))


def _literal_power(pattern: Term) -> tuple[Term, int] | None:
    """A factor as a base and the exponent that it asks for, unless a variable leaves that open."""
    if is_open(pattern) or type(pattern) is Num:
        return None
    if type(pattern) is Pow:
        return (pattern.operands[0], index(pattern)) if type(pattern.operands[1]) is Num else None
    return pattern, 1


def _exponent(position: int) -> str:
    return f"0exponent{position}"  # no variable of a rule begins with a digit


class Commuting(Finder):
    """Some of the operands of a sum, or of a product of scalars, in any order."""

    def __init__(self, kind: type[Add | Mul], parts: Sequence[Term], inverses: bool = False) -> None:
        self.kind = kind
        self.inverses = inverses
        runs = [x for x in parts if type(x) is Var and is_run(x)]
        self.run = runs[-1] if runs else None
        self.empty = [x.stem for x in runs[:-1] if is_optional(x)]
        self.single = [x.stem for x in runs[:-1] if not is_optional(x)]
        fixed = [x for x in parts if not is_run(x)] + [Var(f"{name}_") for name in self.single]
        lone = len(fixed) == 1 and (self.run is None or is_optional(self.run))
        self.kinds = () if lone else (kind,)
        self.powers = {i: p for i, x in enumerate(fixed) if kind is Mul and (p := _literal_power(x))}
        self.repeats = len(self.powers) == len(parts)
        self.screens = [
            (patterns.kinds_of(x), patterns.needs(x))
            for x in [self.powers[i][0] if i in self.powers else x for i, x in enumerate(fixed)]
        ]
        choices = [shapes(x) for x in fixed]
        for i, (base, _) in self.powers.items():
            named = [
                Shape(Pow(x.expression, matchpy.Wildcard.dot(_exponent(i))), x.settled) for x in shapes(base)
            ]
            choices[i] = combined(_Factor, [named, [Shape(matchpy.Wildcard.dot(f"0base{i}"), {})]])
        if self.powers:
            for i in set(range(len(fixed))) - set(self.powers):
                choices[i] = combined(_Factor, [[Shape(matchpy.Wildcard.dot(), {})], choices[i]])
        rest = [Shape(matchpy.Wildcard.star("~rest"), {})]
        self.automaton = Automaton(combined(kind, [*choices, rest]), kind(*fixed))

    def _may_match(self, operand: Term) -> bool:
        kind, base = type(operand), type(as_power(operand)[0])
        return any(
            operand.mask & mask == mask and (not kinds or kind in kinds or base in kinds)
            for kinds, mask in self.screens
        )

    def find(self, subject: Term) -> Iterator[Match]:
        if self.kind is Mul and not subject.is_scalar and self.run is not None:
            return
        candidates: list[Term] = []
        aside: list[Term] = []
        for x in subject.operands if type(subject) is self.kind else (subject,):
            (candidates if self._may_match(x) else aside).append(x)
        if len(candidates) < len(self.screens):
            return
        if self.powers:
            candidates = [_Factor(x if type(x) is Pow else Pow(x, ONE), x) for x in candidates]
        for bindings in self.automaton.match(self.kind(*candidates)):
            rest = bindings.pop("~rest").terms  # type: ignore[union-attr]
            left = [*aside, *([x.operands[1] for x in rest] if self.powers else rest)]
            if (match := self._complete(bindings, left)) is not None:
                yield match

    def _complete(self, bindings: Bindings, left: list[Term]) -> Match | None:
        copies, matched = 1, ONE
        if self.powers:
            found = [(*as_power(bindings.pop(f"0base{i}")), k) for i, (_, k) in self.powers.items()]  # type: ignore[arg-type]
            for i in self.powers:
                del bindings[_exponent(i)]
            copies = min(e // k for _, e, k in found)
            if copies < 0 and self.inverses and self.repeats:
                copies = -min(-e // k if e * k < 0 else 0 for _, e, k in found)
            elif copies < 0:
                return None
            if copies == 0:
                return None
            copies = copies if self.repeats else 1
            matched = joined(Mul, [raised(base, k) for base, _, k in found])  # type: ignore[assignment]
            left += [raised(base, e - copies * k) for base, e, k in found if e != copies * k]
        kind = Add if self.kind is Add else Word
        bindings.update({name: Run(kind, ()) for name in self.empty})
        bindings.update({name: Run(kind, (bindings[name],)) for name in self.single})  # type: ignore[arg-type]
        if self.run is not None:
            if not left and not is_optional(self.run):
                return None
            run = Run(kind, tuple(left))
            if bindings.setdefault(self.run.stem, run) != run:
                return None
            left = []
        return Match(bindings, kind, (), tuple(left), copies, matched)


class _Factor(Compound):
    """A factor twice: with its exponent written out, and as it stands."""

    name, rank = "factor", 20


class Ordered(Finder):
    """Neighbouring operands of a product with operators, in their order."""

    kinds = (Word,)

    def __init__(self, parts: Sequence[Term], asked: Demands) -> None:
        grouped = patterns.groups(parts)
        self.has_runs = any(map(is_run, grouped))
        self.screens: list[tuple[int, Screen]] = []
        self.last = len(grouped) - 1
        self.scalars: dict[int, Commuting] = {}
        self.powers: dict[int, tuple[Term, int]] = {}
        choices = []
        for i, x in enumerate(grouped):
            power = _literal_power(x)
            if not has_operator(x) and not is_open(x):
                self.scalars[i] = Commuting(Mul, factors(x))
                self.scalars[i].repeats = False
                choices.append([Shape(matchpy.Wildcard.dot(f"0scalar{i}"), {})])
            elif power and type(power[0]) is Operator and i in (0, self.last):
                self.powers[i] = power
                choices.append(shapes(Pow(power[0], Var(f"{_exponent(i)}_"))))
            else:
                choices.append(shapes(x))
                self.screens += [(i, test) for test in screens(x, asked)]
        if self.has_runs and not is_run(grouped[0]):
            choices.insert(0, [Shape(matchpy.Wildcard.star("!before"), {})])
        if self.has_runs and not is_run(grouped[-1]):
            choices.append([Shape(matchpy.Wildcard.star("~after"), {})])
        self.automaton = Automaton(combined(Word, choices), Word(*parts))

    def _stretches(self, subject: Term) -> Iterator[tuple[Bindings, tuple[Term, ...], tuple[Term, ...]]]:
        """Each match, from the left, with the operands before and after it."""
        if self.has_runs:
            for bindings in self.automaton.match(subject):
                before, after = (bindings.pop(name, Run(Word, ())) for name in ("!before", "~after"))
                yield bindings, before.terms, after.terms  # type: ignore[union-attr]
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

    def find(self, subject: Term) -> Iterator[Match]:
        for bindings, before, after in self._stretches(subject):
            spare: dict[int, tuple[Term, ...]] = {}
            for i, (base, k) in self.powers.items():
                e = bindings.pop(_exponent(i)).value  # type: ignore[union-attr]
                if e < k:
                    break
                spare[i] = (raised(base, e - k),) if e > k else ()
            else:
                for merged, left in self._scalar_parts(bindings) if self.scalars else [(bindings, {})]:
                    left |= spare
                    end = left.get(self.last, ()) if self.last else ()
                    yield Match(merged, Word, before + left.get(0, ()), end + after)

    def _scalar_parts(self, bindings: Bindings) -> Iterator[tuple[Bindings, dict[int, tuple[Term, ...]]]]:
        """Matches inside the runs of scalars. Factors may be left over only at the two ends."""
        subjects: dict[int, Term] = {i: bindings.pop(f"0scalar{i}") for i in self.scalars}  # type: ignore[misc]
        if not all(x.is_scalar for x in subjects.values()):
            return
        for picked in product(*[list(finder.find(subjects[i])) for i, finder in self.scalars.items()]):
            merged = dict(bindings)
            left = {i: match.after for i, match in zip(self.scalars, picked, strict=True) if match.after}
            agree = all(merged.setdefault(n, v) == v for match in picked for n, v in match.bindings.items())
            if agree and set(left) <= {0, self.last}:
                yield merged, left


def finders(pattern: Term, guard: Term | None) -> list[Finder]:
    asked = demands(guard)
    if type(pattern) is Add:
        return [Commuting(Add, pattern.operands)]
    if type(pattern) is Pow and _literal_power(pattern):
        single = Commuting(Mul, [pattern])
        single.kinds = (Pow,)
        return [single]
    if not isinstance(pattern, (Mul, Word)):
        return [Whole(pattern, asked)]
    found: list[Finder] = [] if has_operator(pattern) else [Commuting(Mul, pattern.operands)]
    if has_operator(pattern) or all(map(is_open, pattern.operands)):
        found.append(Ordered(pattern.operands, asked))
    required = [x for x in pattern.operands if not is_optional(x)]
    if has_operator(pattern) and len(required) == 1:
        found.append(Whole(pattern, asked))
    return found
