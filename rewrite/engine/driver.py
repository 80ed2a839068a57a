"""The rewriting loop: innermost terms first, and at each term the first rule that applies."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from time import perf_counter

from rewrite import limits, progress
from rewrite.engine import cases
from rewrite.engine.guards import holds
from rewrite.engine.language import note_skipped
from rewrite.engine.long_values import LongValues
from rewrite.engine.matching.matcher import Matcher
from rewrite.engine.rule import Bindings, Procedure, Rule, bound_term
from rewrite.engine.templates import instantiate
from rewrite.engine.terms import (
    CALL,
    FRACTION,
    INDEX,
    SUM,
    ZERO,
    Call,
    Mul,
    Pow,
    Term,
    Twist,
)
from rewrite.engine.terms.binding import free_indices
from rewrite.engine.terms.general import Indexed, SymbolicPow, SymbolicTwist, is_index
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.packed import PACKED, Packed, opened, settle
from rewrite.engine.terms.walking import subterms
from rewrite.engine.theory import LeafPolicy, Theory
from rewrite.engine.trace import Recorder
from rewrite.errors import Error, LimitError, Loop, Place, why_stopped

# The work on one term. It yields each subterm whose normal form it needs, and is sent that.
Visit = Generator[Term, Term, Term]
_MEMO = 400_000  # entries; forgetting costs time only
_NESTED = 5_000
_REPEATS = 5  # of one rule on the stack, by which it is taken to loop
_RECENT = 50  # rule applications that a message about a limit looks back on
_BETWEEN_REPORTS = 64  # rule applications


def _distinct(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for name in names if name))


class _Work:
    """Where one normalization stands."""

    def __init__(self) -> None:
        # The terms that wait for their normal forms, outermost first, and the rule that rewrote each.
        self.waiting: dict[Term, str | None] = {}
        self.path: list[int] = []  # the operands that lead to the term in hand
        self.applied = 0  # how many of the waiting terms a rule has rewritten
        self.deepest = 0  # the most that this has been

    def latest_rules(self) -> tuple[str, ...]:
        return _distinct([name for name in self.waiting.values() if name][-_RECENT:])

    def innermost_place(self) -> Place | None:
        return next((term.place for term in reversed(self.waiting) if term.place), None)

    def loop(self, term: Term) -> LimitError:
        start = list(self.waiting).index(term)
        rules = _distinct(list(self.waiting.values())[start:])
        return LimitError(f"the rules loop: a term comes back through {', '.join(rules)}", stop=Loop(rules))


@dataclass
class _Ledger:
    """What the rewriters of one computation share."""

    recorder: Recorder | None = None
    packing: LeafPolicy | None = None  # none while every step must be a rule
    runs: int = 0
    steps: int = 0
    recent: deque[str] = field(default_factory=lambda: deque(maxlen=_RECENT))
    nested: dict[Hashable, Rewriter] = field(default_factory=dict)


class Rewriter:
    """Rewrites terms to normal form. It holds caches, so each thread needs its own.

    With `blames_rules`, the message about a limit names the rules that were at work. With a `packing`,
    long scalars are packed into leaves, on which it does the arithmetic in the place of the rules.
    """

    def __init__(
        self,
        matchers: Sequence[Matcher],
        theory: Theory,
        blames_rules: bool = False,
        packing: LeafPolicy | None = None,
    ) -> None:
        self.matchers, self.theory, self._blames_rules = matchers, theory, blames_rules
        self._watched, self._tested = theory.watched, theory.tested
        self._candidates: dict[tuple[type[Term], int], list[Matcher]] = {}
        self._relevant = 0  # the bits of a mask that some rule asks for
        for matcher in matchers:
            self._relevant |= matcher.needs
        self._ledger = _Ledger(packing=packing)
        self._forget()

    def _clear_memory(self) -> None:
        self._memo: dict[Term, Term] = {}
        self._long = LongValues()

    def _forget(self) -> None:
        self._clear_memory()
        self._token = object()  # what marks a term as normal
        self._ledger.nested = {}
        if self._ledger.packing is not None:
            self._ledger.packing.forget()

    def without(self, name: str) -> Rewriter:
        """A new rewriter that lacks one rule."""
        return Rewriter([x for x in self.matchers if x.rule.name != name], self.theory, self._blames_rules)

    def nested(self, key: Hashable, theory: Callable[[], Theory]) -> Rewriter:
        """A rewriter with these rules, steps and trace, for another theory. It is made once for each key."""
        nested = self._ledger.nested
        if key not in nested:
            if len(nested) > _NESTED:
                nested.clear()
            inner = copy(self)
            inner.theory, inner._token = theory(), object()
            inner._clear_memory()
            nested[key] = inner
        return nested[key]

    @contextmanager
    def unrecorded(self) -> Iterator[None]:
        recorder, self._ledger.recorder = self._ledger.recorder, None
        try:
            yield
        finally:
            self._ledger.recorder = recorder

    @contextmanager
    def run(self, recorder: Recorder | None = None, packs: bool = True) -> Iterator[None]:
        """One computation: it has one budget of steps, and owes nothing to earlier ones.

        Every step is a rule unless it `packs` and the recorder, if there is one, allows that.
        """
        outer, packing = self._ledger.recorder, self._ledger.packing
        if packing is not None and (not packs or (recorder and not recorder.allows_packing)):
            self._forget()  # the memory may have packed leaves
            self._ledger.packing = None
        if not self._ledger.runs:
            self._forget()
            self._ledger.steps = 0
            self._ledger.recent.clear()
        self._ledger.runs += 1
        self._ledger.recorder = recorder or outer
        try:
            yield
        finally:
            self._ledger.runs -= 1
            self._ledger.recorder, self._ledger.packing = outer, packing
            if not self._ledger.runs:
                self._forget()

    def normalize(self, term: Term) -> Term:
        return opened(self._normal_form(term), self._token)

    def packed_normal_form(self, term: Term) -> Term:
        """The normal form, in which a long coefficient may still be one leaf."""
        normal = self._normal_form(term)
        settle(normal)
        return normal

    def _normal_form(self, term: Term) -> Term:
        if term.normal_for is self._token:
            return term
        if not self._ledger.runs:
            self._ledger.steps = 0
        if len(self._memo) > _MEMO:
            self._clear_memory()
        work = _Work()
        self._ledger.runs += 1
        try:
            return self._drive(term, work)
        except Error as error:
            error.place = error.place or work.innermost_place()
            if isinstance(error, LimitError) and self._blames_rules:
                raise _with_rules(error, work.latest_rules()) from None
            raise
        finally:
            self._ledger.runs -= 1

    def attempt(self, term: Term, steps: int) -> Term | None:
        """The normal form, if so many steps reach it. Otherwise None, and the steps leave no record."""
        ledger = self._ledger
        recorder, spent = ledger.recorder, ledger.steps if ledger.runs else 0
        ledger.recorder = draft = recorder and recorder.blank()
        try:
            with limits.limited(steps=min(spent + steps, limits.current().steps)):
                normal = self.normalize(term)
        except LimitError:
            ledger.steps = spent
            return None
        finally:
            ledger.recorder = recorder
        if recorder and draft:
            recorder.extend(draft)
        return normal

    def _drive(self, term: Term, work: _Work) -> Term:
        """Run the visits on a stack of our own, since a recursion of rules can be deeper than Python's."""
        visits = [self._visit(term, work)]
        normal: Term | None = None  # the answer that the innermost visit waits for; a new one waits for none
        while True:
            try:
                wanted = next(visits[-1]) if normal is None else visits[-1].send(normal)
            except StopIteration as finished:
                visits.pop()
                normal = finished.value
                if not visits:
                    return finished.value
            else:
                visits.append(self._visit(wanted, work))
                normal = None

    def _visit(self, term: Term, work: _Work) -> Visit:
        """Normalize the operands, tidy the term, apply a rule, and go on until nothing changes."""
        memo, token, waiting = self._memo, self._token, work.waiting
        passed: list[Term] = []  # all of them have the same normal form
        normal = memo.get(term)
        while normal is None:
            if term in waiting:
                raise work.loop(term)
            waiting[term] = None
            passed.append(term)

            operands = list(term.operands)
            for i in _open_positions(term, token):
                if (known := memo.get(operands[i])) is None:
                    work.path.append(i)
                    known = yield operands[i]
                    work.path.pop()
                operands[i] = known

            following = self._tidied(term, operands) or self._step(term, work)
            if following is None and type(term) is Call and term.mask & PACKED:
                following = opened(term)  # it stays, and must equal every other call with these arguments
            if following is None and type(term) in self._tested and not term.mask & PACKED:
                test = self.theory.zero_test(term)
                if test is not None and test not in waiting and (yield test) == ZERO:
                    following = ZERO
                    if recorder := self._ledger.recorder:
                        recorder.record(self.theory.relations_behind(term), 0, work.path, term, ZERO)

            if following is None:
                normal = term
            else:
                term = following
                normal = term if term.normal_for is token else memo.get(term)
        normal.normal_for = token
        for x in passed:
            work.applied -= waiting.pop(x) is not None
        is_intermediate = work.applied and isinstance(normal, Packed)
        for x in passed:
            if not is_intermediate or self._is_worth_keeping(x, normal):
                memo[x] = normal
        return normal

    def _is_worth_keeping(self, term: Term, value: Term) -> bool:
        """Within a recursion only the calls come again, and not the arithmetic on their values."""
        if type(term) is Call:
            return not self._long.takes(term, value)
        return not term.mask & (CALL | PACKED)

    def _tidied(self, term: Term, operands: list[Term]) -> Term | None:
        """What the arithmetic makes of the term with these operands, if that is another term."""
        if not operands:
            tidy = self.theory.leaf(term)
        elif term.tidy and tuple(operands) == term.operands:
            is_to_be_multiplied_out = type(term) is Mul and term.mask & (SUM | FRACTION) == SUM
            return self._combined(term, operands, term.mask) if is_to_be_multiplied_out else None
        else:
            tidy = self._rebuilt(term, operands)
        return None if tidy is term or tidy == term else tidy

    def _rebuilt(self, term: Term, operands: list[Term]) -> Term:
        if (packing := self._ledger.packing) is not None:
            mask = 0
            for x in operands:
                mask |= x.mask
            if (value := self._combined(term, operands, mask)) is not None:
                return value
            if mask & PACKED:
                operands = packing.placed(term, operands, mask, self._token)
        return self.theory.rebuild(term, operands, self)

    def _combined(self, term: Term, operands: list[Term], mask: int) -> Term | None:
        packing = self._ledger.packing
        if packing is None or (value := packing.combined(term, operands, mask)) is None:
            return None
        if self._ledger.recorder:
            self._ledger.recorder.has_gaps = True
        value.normal_for = self._token
        return value

    def _step(self, term: Term, work: _Work) -> Term | None:
        """The result of the first rule that applies at the top of a tidy term."""
        if type(term) in self._watched and (other := self.theory.examined(term)) is not None:
            return other
        if type(term) is Call and (value := self._long.recalled(term)) is not None:
            return value
        recorder = self._ledger.recorder
        for matcher in self.candidates(term):
            started = perf_counter() if recorder else 0.0
            result = next(self.reducts(matcher, term), None)
            if recorder:
                recorder.record(matcher.rule.name, perf_counter() - started, work.path, term, result)
            if result is not None:
                self._count(matcher.rule.name, term, work)
                if result == term:
                    raise work.loop(term)
                return result
        return None

    def candidates(self, term: Term) -> list[Matcher]:
        """The rules that might match at the top of a term, by priority."""
        key = (type(term), term.mask & self._relevant)
        found = self._candidates.get(key)
        if found is None:
            kind, mask = key
            found = [x for x in self.matchers if x.needs & mask == x.needs and x.may_head(kind)]
            self._candidates[key] = found
        return found

    def reducts(self, matcher: Matcher, term: Term) -> Iterator[Term]:
        """What one rule can make of a term in one step at its top, the preferred result first."""
        rule = matcher.rule
        for match in matcher.matches(term):
            bindings = match.bindings
            try:
                if rule.guard is not None and not holds(rule.guard, rule, bindings, self):
                    continue
                if isinstance(rule.right, Term):
                    replacement: Term | None = instantiate(rule.right, bindings, self)
                else:
                    replacement = self._by_procedure(rule.name, rule.right, bindings)
            except NotANumber:
                continue
            except RecursionError as overflow:
                _blame(rule, overflow)
                raise
            if replacement is None or (
                matcher.is_a_case and term.mask & INDEX and self._must_wait(matcher, term)
            ):
                continue
            result = match.replaced_by(replacement)
            if match.is_implicit and term in subterms(self.tidied(result)):
                continue  # log(z^n_) -> n*log(z) says nothing of log(z)
            if matcher.opens_a_range and frees_a_variable(rule, term, result):
                continue
            if matcher.watcher:
                matcher.watcher(rule, bindings, term, result)
            yield result

    def _by_procedure(self, name: str, procedure: Procedure, bindings: Bindings) -> Term | None:
        if not procedure.takes_indices and any(bound_term(x).mask & INDEX for x in bindings.values()):
            note_skipped(f"the rule {name}")
            return None
        return procedure(bindings, self)

    def _must_wait(self, matcher: Matcher, term: Term) -> bool:
        """Whether an earlier case of a definition may apply in some instance, as f(0) -> 1 does to f(n)."""
        earlier = [x.rule for x in self.matchers[: self.matchers.index(matcher)]]
        return any(cases.may_apply(x, term, self) for x in earlier if x.name != matcher.rule.name)

    def tidied(self, term: Term) -> Term:
        """What the arithmetic alone makes of a term."""
        return Rewriter([], self.theory).normalize(term)

    def _count(self, name: str, term: Term, work: _Work) -> None:
        work.waiting[term] = name
        work.applied += 1
        work.deepest = max(work.deepest, work.applied)
        self._ledger.steps += 1
        if not self._ledger.steps % _BETWEEN_REPORTS:
            progress.report(f"{self._ledger.steps:,} steps", work.deepest - work.applied, work.deepest)
        self._ledger.recent.append(name)
        bounds = limits.current()
        if self._ledger.steps > bounds.steps:
            rules = _distinct(self._ledger.recent)
            cause = f"there is no normal form yet; the last rules were {', '.join(rules)}"
            raise limits.reached("steps", cause, rules=rules)
        if len(work.waiting) > 3 * bounds.chain:  # each application leaves a raw, a tidy and a rewritten term
            rules = work.latest_rules()
            cause = f"these rules keep rewriting their own results: {', '.join(rules)}"
            raise limits.reached("chain", cause, rules=rules)

    def compute(self, term: Term) -> Term:
        """The value of a function that is an algorithm, such as a gcd. Its inner steps are not recorded."""
        if type(term) is not Call:
            raise NotANumber
        with self.unrecorded():
            arguments = [x if is_index(x) else self.normalize(x) for x in term.arguments]
            value = self.theory.computed(term.function, arguments)
        if value is None:
            raise NotANumber
        return value


def _blame(rule: Rule, overflow: RecursionError) -> None:
    """Report a loop, once Python's stack has been unwound through many attempts at one rule."""
    passed: list[str] = vars(overflow).setdefault("rules", [])
    passed.append(rule.name)
    if passed.count(rule.name) >= _REPEATS:
        rules = _distinct(passed[passed.index(rule.name) :])
        cause = f"to apply {', '.join(rules)}, its own result is needed, ever more deeply"
        raise LimitError(f"the rules loop: {cause}", stop=Loop(rules)) from None


def frees_a_variable(rule: Rule, before: Term, after: Term) -> bool:
    """Whether a rule takes out of a sum what has its variable, as x_ would with a[i] for x_^i_."""
    return not free_indices(after) <= free_indices(before, *rule.terms)


def _open_positions(term: Term, token: object) -> Sequence[int]:
    """The operands that are not known to be normal. An index or a whole argument is no element of K."""
    kind, operands = type(term), term.operands
    if not operands:
        return ()
    if kind is Pow or kind is Twist or kind is SymbolicPow or kind is SymbolicTwist:
        return () if operands[0].normal_for is token else (0,)
    if kind is Call:
        return [i for i, x in enumerate(operands) if x.normal_for is not token and not is_index(x)]
    if isinstance(term, Indexed):
        return ()
    return [i for i, x in enumerate(operands) if x.normal_for is not token]


def _with_rules(error: LimitError, rules: tuple[str, ...]) -> LimitError:
    """The error, naming the rules that were at work unless it names some already."""
    stop = why_stopped(error)
    if stop.rules or not rules:
        return error
    message = f"{error.message}; the rules at work were {', '.join(rules)}"
    return LimitError(message, error.place, replace(stop, rules=rules))
