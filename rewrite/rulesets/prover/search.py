"""The search for a proof that a term is 0: by rewriting, by earlier claims, by cases and by induction.

Each method gives a `Derivation`, or None if it has shown nothing. None never means that the term is nonzero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rewrite.engine.terms import (
    CONDITION,
    INVERSE,
    MATRIX,
    MINUS_ONE,
    ONE,
    RANGE,
    SERIES,
    ZERO,
    Add,
    Call,
    Pow,
    Term,
    Word,
    grid,
    negated,
    summands,
    twisted,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices, letters_in, unused_variable
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Order, Product, SymbolicPow
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.terms.packed import written_out
from rewrite.engine.terms.shapes import is_of_tau
from rewrite.engine.terms.walking import subterms
from rewrite.engine.trace import Application, Recorder
from rewrite.errors import InputError, NotCovered
from rewrite.rings.fields.assumptions import gathering
from rewrite.rulesets.divisors import assumptions_of
from rewrite.rulesets.indices import cells, presenting, ranges, series
from rewrite.rulesets.indices.theory import general_theory
from rewrite.rulesets.prover import lemmas
from rewrite.rulesets.prover.lemmas import Lemma
from rewrite.rulesets.rules import CANCELLING
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write.printer import Text

HYPOTHESIS = "induction-hypothesis"
_ROUNDS = 4  # of replacing by earlier claims
_SPLITS = 3  # of cases within cases


class Derivation(NamedTuple):
    steps: tuple[Application, ...] = ()
    assumptions: tuple[Term, ...] = ()
    has_gaps: bool = False  # some arithmetic was done on packed coefficients, and is not among the steps
    induction: str | None = None  # the index of an induction that the claim did not ask for

    def then(self, other: Derivation) -> Derivation:
        has_gaps = self.has_gaps or other.has_gaps
        return Derivation(self.steps + other.steps, self.assumptions + other.assumptions, has_gaps)


class Equation(NamedTuple):
    left: Term
    right: Term

    @property
    def difference(self) -> Term:
        return Add(self.left, negated(self.right))

    def at(self, values: dict[str, Affine]) -> Equation:
        return Equation(at(self.left, values), at(self.right, values))


def _within(task: str, case: str) -> str:
    return f"{task}, {case}" if task else case


def _written_summands(term: Term) -> list[Term]:
    return [y for x in term.operands for y in _written_summands(x)] if type(term) is Add else [term]


class Prover:
    """`earlier` gives the claims that are proved. It is asked only when they are needed."""

    def __init__(
        self,
        setting: Setting,
        earlier: Callable[[], Sequence[Lemma]],
        counts: bool = True,
        packs: bool = True,
    ) -> None:
        """Unless it `counts`, a sum of constants stays a sum, so that it can be exchanged with another."""
        self.setting, self.earlier, self.rewriter = setting, earlier, setting.rewriter(general=True)
        if not counts:
            self.rewriter = self.rewriter.without("sum-constant")
        self.tidy, self.packs = self.rewriter.tidied, packs

    def normal(
        self, term: Term, facts: Facts, task: str = "", unfolds: bool = False
    ) -> tuple[Term, Derivation]:
        """The normal form, and the steps to it. With `unfolds`, definitions unfold under its sums too."""
        recorder = Recorder(allows_packing=self.packs)
        recorder.task = task
        with gathering() as assumed, self.rewriter.run(recorder):
            normal = cells.CellZeroTest(self.rewriter).normal(term, facts)
            if unfolds:
                normal = general_theory(self.rewriter).unfolded(normal, facts, self.rewriter)
        # A definition may divide by something that cancels later.
        own, indices = {x.name for x in self.setting.rules.own}, free_indices(term)
        results = [x.after for x in recorder.applications if x.rule in own and x.after.mask & INVERSE]
        results = [x for x in map(written_out, results) if x.mask & INVERSE]
        for x in [term, normal, *[x for x in results if free_indices(x) <= indices]]:
            assumed += assumptions_of(presenting.presented(x), self.setting, facts)
        return normal, Derivation(tuple(recorder.applications), tuple(assumed), recorder.has_gaps)

    def lemma(self, name: str, known: Equation, facts: Facts) -> list[Lemma]:
        """The equation as a rule for these very indices, if it can be one."""
        difference, derivation = self.normal(known.difference, facts)
        found = lemmas.solved(difference, self.normal(known.left, facts)[0], self.tidy)
        if found is None:
            return []
        return [Lemma(name, found[0], self.normal(found[1], facts)[0], assumptions=derivation.assumptions)]

    def _congruence(self, right: Term, facts: Facts) -> list[Term] | None:
        """What must not vanish, for each O of a right side to be any series. None if that is not known."""
        found: list[Term] = []
        for factor in series.multipliers(right):
            for entry in [x for row in as_grid(self.normal(factor, facts)[0]).rows for x in row]:
                c = series.lowest_coefficient(entry)
                if c is None or c.mask & CONDITION or factor.mask & MATRIX:
                    return None
                found += [] if c.mask & SERIES else assumptions_of(Pow(c, MINUS_ONE), self.setting, facts)
        return found

    def _beyond_the_order(
        self, normal: Term, right: Term, facts: Facts, cuts_sums: bool
    ) -> tuple[Term, list[Term]]:
        """A normal form without an O that the right side has, and what it takes to leave that out."""
        if not any(type(x) is Order for x in subterms(normal)):
            return normal, []
        # An O that stands alone is any series, whatever multiplies those that it takes in.
        alone = {x for x in _written_summands(right) if type(x) is Order}
        whole = self.normal(right, facts)[0]
        are_alone = alone >= {x for x in subterms(whole, SERIES) if type(x) is Order}
        assumed = [] if are_alone else self._congruence(right, facts)
        if assumed is None:
            return normal, []
        rows = zip(as_grid(normal).rows, as_grid(whole).rows, strict=False)
        entries = [zip(*pair, strict=False) for pair in rows]
        kept = [
            [series.below_orders(x, [z for z in summands(y) if type(z) is Order], cuts_sums) for x, y in row]
            for row in entries
        ]
        return (grid(kept), assumed) if grid(kept).shape == as_grid(normal).shape else (normal, [])

    def _vanishes(self, normal: Term, facts: Facts, task: str) -> Derivation | None:
        if all(x == ZERO for row in as_grid(normal).rows for x in row):
            return Derivation()
        if CANCELLING in self.setting.rules.removed:
            return None
        with gathering() as assumed, self.rewriter.run():
            is_zero = cells.CellZeroTest(self.rewriter).vanishes(normal, facts)
        step = Application(CANCELLING, task, (), normal, ZERO)
        return Derivation((step,), tuple(assumed)) if is_zero else None

    def _by_rewriting(
        self, goal: Equation, facts: Facts, rules: Sequence[Lemma], task: str
    ) -> Derivation | None:
        term, done, unfolds = goal.difference, Derivation(), False
        rounds = 0
        while rounds < _ROUNDS:
            normal, steps = self.normal(term, facts, task, unfolds)
            if unfolds and normal == term:
                break
            done = done.then(steps)
            for cuts_sums in (False, True) if normal.mask & SERIES and normal.mask & RANGE else (False,):
                known, assumed = self._beyond_the_order(normal, goal.right, facts, cuts_sums)
                end = self._vanishes(known, facts, task)
                if end is not None:
                    return done.then(end).then(Derivation((), tuple(assumed)))
            replacing = lemmas.Replacing([*rules, *self.earlier()], self.tidy)
            replaced = replacing(normal, facts)
            if replacing.uses:
                uses = tuple(Application(name, task, (), *sides) for name, *sides in replacing.uses)
                done = done.then(Derivation(uses, tuple(replacing.assumptions)))
                term, unfolds, rounds = replaced, False, rounds + 1
            elif unfolds or not general_theory(self.rewriter).may_unfold(normal):
                break
            else:  # the last resort, since an unfolded term no longer matches an earlier claim
                term, unfolds = normal, True
        return None

    def _multiples(self, known: Term, goal: Term) -> Iterator[Term]:
        """A known 0, times what a power or a product in the goal gains in one step."""
        factors = [x.operands[0] for x in subterms(goal) if type(x) is SymbolicPow]
        for x in [x for x in subterms(goal) if type(x) is Product]:
            factors += [at(x.body, {x.variable: end}) for end in x.ends]
        yield known
        yield twisted(known, 1)
        for u in dict.fromkeys(x for x in factors if free_indices(x) <= free_indices(goal) and x != ONE):
            yield from (Word(u, known), Word(known, u), Word(u, twisted(known, 1)))

    def _with_hypothesis(self, goal: Equation, known: Equation, facts: Facts, task: str) -> Derivation | None:
        if (found := self._by_rewriting(goal, facts, self.lemma(HYPOTHESIS, known, facts), task)) is not None:
            return found
        for multiple in self._multiples(
            known.difference, Add(goal.difference, self.normal(goal.left, facts)[0])
        ):
            lowered = Equation(Add(goal.left, negated(multiple)), goal.right)
            if (found := self._by_rewriting(lowered, facts, (), task)) is not None:
                step = Application(HYPOTHESIS, task, (), goal.difference, lowered.difference)
                return Derivation((step,)).then(found)
        return None

    def _split(self, goal: Equation, facts: Facts) -> Iterator[tuple[str, Affine]]:
        """An index, and a bound on it at which a definition, a power or a product may start."""
        names: set[str] = set()
        for x in subterms(self.normal(goal.difference, facts)[0]):
            is_power = type(x) is SymbolicPow and not x.is_scalar and not is_of_tau(x)
            if is_power or type(x) is Product or type(x) is Call:
                names |= free_indices(x)
        for name in sorted(names & free_indices(goal.difference)):
            bounds = [x for x in sorted(facts.conditions) if x[name] == 1 and not facts.show(x - 1)]
            yield name, bounds[0] if bounds else Affine.named(name)

    def directly(
        self,
        goal: Equation,
        facts: Facts,
        known: Equation | None = None,
        task: str = "",
        splits: int = _SPLITS,
    ) -> Derivation | None:
        """`known` is the hypothesis of an induction."""
        if facts.is_impossible:
            return Derivation()
        try:
            if known is None:
                found = self._by_rewriting(goal, facts, (), task)
            else:
                found = self._with_hypothesis(goal, known, facts, task)
            choices = list(self._split(goal, facts)) if found is None and splits else []
        except (InputError, NotCovered):  # this case divides by 0 or is refused, so nothing is shown
            return None
        if not choices:
            return found
        name, bound = choices[-splits % len(choices)]
        value, done = {name: bound.solved(name, Affine())}, Derivation()
        edge = Text().index(value[name])
        at_edge = facts.at(value)
        for case, equation, given, hypothesis in (
            (f"{name} = {edge}", goal.at(value), at_edge, known and known.at(value)),
            (f"{name} > {edge}", goal, facts.given([bound - 1]), known),
            (f"{name} < {edge}", goal, facts.given([-bound - 1]), known),
        ):
            found = self.directly(equation, given, hypothesis, _within(task, f"case {case}"), splits - 1)
            if found is None:
                return None
            done = done.then(found)
        return done

    def by_induction(
        self, goal: Equation, facts: Facts, name: str, enough: Equation | None = None
    ) -> Derivation | None:
        """Either n - 1 obeys the facts too, or n is at a lower bound. The other indices stay fixed.

        `enough` is an equation that gives the goal at n + 1 from that at n, if the caller knows one.
        """
        bounds = sorted(x for x in facts.conditions if x[name] > 0)
        if not bounds or any(x[name] != 1 for x in bounds) or name in self.setting.rules.indices:
            return None
        n, done = Affine.named(name), Derivation()
        starts = [x.solved(name, Affine()) for x in bounds]
        for start in starts:
            task = f"the start, {name} = {Text().index(start)}"
            found = self.directly(goal.at({name: start}), facts.at({name: start}), None, task)
            if found is None:
                return None
            done = done.then(found)
        both = facts.given(facts.at({name: n + 1}).conditions)
        task = f"the step from {name} to {name} + 1"
        step = self.directly(enough or goal.at({name: n + 1}), both, None if enough else goal, task)
        if step is None:
            return None
        # What one step divides by must be nonzero at every step so far.
        i = unused_variable(free_indices(*step.assumptions) | letters_in(*step.assumptions) | facts.names)
        first = next((x for x in starts if all(facts.show(x - y) for y in starts)), starts[0])
        assumed = [
            ranges.ranged(Product, at(x, {name: Affine.named(i)}), i, first, n - 1)
            if name in free_indices(x)
            else x
            for x in step.assumptions
        ]
        return done.then(step._replace(assumptions=tuple(assumed)))
