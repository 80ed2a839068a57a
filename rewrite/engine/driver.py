"""The rewriting loop: innermost terms first, and at each term the first rule that applies."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from time import perf_counter
from typing import Any

from rewrite import limits
from rewrite.engine import growth
from rewrite.engine.arithmetic import Arithmetic, Scalars, unscaled
from rewrite.engine.indices import NotANumber
from rewrite.engine.relations import Relation, spelled_out
from rewrite.engine.rule import Bindings, Rule, is_integer
from rewrite.engine.templates import holds, instantiate
from rewrite.engine.terms import (
    INVERSE,
    ZERO,
    Add,
    Call,
    Grid,
    Mul,
    Pow,
    Term,
    Twist,
    Word,
    as_power,
    index,
    raised,
    twisted,
)
from rewrite.engine.trace import Recorder
from rewrite.errors import Error, LimitError

Function = Callable[[Sequence[Term], "Rewriter"], Term]
Watcher = Callable[[Rule, Bindings, Term, Term], None]
_MEMO = 400_000  # entries; forgetting costs time only
_RECENT = 50  # rule applications that a message about a limit looks back on


class Rewriter:
    """Rewrites terms to normal form. It holds caches, so each thread needs its own."""

    def __init__(
        self,
        rules: Sequence[Rule],
        scalars: Scalars,
        functions: Mapping[str, Function] | None = None,
        owner: Any = None,
    ) -> None:
        self.owner = owner  # for functions and Python rules; the driver never looks at it
        self.scalars = scalars
        self.arithmetic = Arithmetic(scalars)
        self.functions = functions or {}
        self.has_user_rules = not all(rule.built_in for rule in rules)
        if self.has_user_rules:
            plain = Rewriter([rule for rule in rules if rule.built_in], scalars, functions, owner).normalize
            rules = [x for rule in rules for x in ([rule] if rule.built_in else spelled_out(rule, plain))]
        self.relations = [Relation(rule, scalars) for rule in rules]
        self._candidates: dict[tuple[type[Term], int], list[Relation]] = {}
        self._relevant = 0
        for relation in self.relations:
            self._relevant |= relation.needs
        self.recorder: Recorder | None = None
        self.watcher: Watcher | None = None  # sees each use of a user's rule, and may refuse it
        # Sees each quotient, which relations may make undefined, or give another form.
        self.quotient: Callable[[Term], Term | None] | None = None
        self._runs = 0
        self._steps = 0
        self._recent: list[str] = []
        self._forget()

    def _forget(self) -> None:
        self._memo: dict[Term, Term] = {}
        self._token = object()

    @contextmanager
    def run(self, recorder: Recorder | None = None) -> Iterator[None]:
        """One computation: it has one budget of steps, and owes nothing to earlier ones."""
        outer = self.recorder
        if not self._runs:
            self._forget()
            self._steps, self._recent = 0, []
        self._runs += 1
        self.recorder = recorder or outer
        try:
            yield
        finally:
            self._runs -= 1
            self.recorder = outer
            if not self._runs:
                self._forget()

    def normalize(self, term: Term) -> Term:
        if term.normal_for is self._token:
            return term
        if not self._runs:
            self._steps = 0
        if len(self._memo) > _MEMO:
            self._memo = {}
        pending: dict[Term, str | None] = {}  # the terms being worked on, and the rule that each gave way to
        path: list[int] = []
        stack = [self._visit(term, pending, path)]
        value: Term | None = None
        self._runs += 1
        try:
            while stack:
                try:
                    stack.append(self._visit(stack[-1].send(value), pending, path))  # type: ignore[arg-type]
                    value = None
                except StopIteration as done:
                    stack.pop()
                    value = done.value
        except Error as error:
            error.place = error.place or next((x.place for x in reversed(pending) if x.place), None)
            if isinstance(error, LimitError) and self.has_user_rules and "rules" not in error.message:
                waiting = [name for name in pending.values() if name][-_RECENT:]
                cause = f"; the rules at work were {_names(waiting)}" if waiting else ""
                raise LimitError(error.message + cause, error.place) from None
            raise
        finally:
            self._runs -= 1
        assert value is not None
        return value

    def _visit(
        self, term: Term, pending: dict[Term, str | None], path: list[int]
    ) -> Generator[Term, Term, Term]:
        """Normalize one term. Subterms are yielded to `normalize`, so that Python's stack stays flat."""
        memo, token = self._memo, self._token
        seen: list[Term] = []
        result = memo.get(term)
        while result is None:
            if term in pending:
                raise _loop(term, pending)
            pending[term] = None
            seen.append(term)
            kind = type(term)
            if term.operands:
                operands, changed = list(term.operands), False
                for i, x in enumerate(operands[:1] if kind is Pow or kind is Twist else operands):
                    if x.normal_for is token or (kind is Call and is_integer(x)):
                        continue
                    y = memo.get(x)
                    if y is None:
                        path.append(i)
                        y = yield x
                        path.pop()
                    operands[i] = y
                    changed = changed or (y is not x and y != x)
                following = self.arithmetic.rebuild(term, operands) if changed or not term.tidy else term
            else:
                following = self.arithmetic.leaf(term)
            if following is term or following == term:
                following = self._step(term, pending, path) or term
                if following is term and self.has_user_rules and kind is Add and term.mask & INVERSE:
                    cleared = self._numerator(term)
                    if cleared is not None and cleared not in pending and (yield cleared) == ZERO:
                        following = ZERO
                if following is term:
                    result = term
                    break
            term = following
            result = term if term.normal_for is token else memo.get(term)
        result.normal_for = token
        for x in seen:
            memo[x] = result
            del pending[x]
        return result

    def _step(self, term: Term, pending: dict[Term, str | None], path: list[int]) -> Term | None:
        kind = type(term)
        if kind is Twist:
            limits.require("twist", index(term), "a twist by {}")
        elif kind is Pow and isinstance(term.operands[0], (Add, Word, Grid)) and index(term) >= 1:
            p, q = self.scalars.p, self.scalars.q
            growth.require_power(term.operands[0], int(index(term)), p, q, "steps", not self.has_user_rules)
        elif self.quotient and term.mask & INVERSE and kind in (Pow, Mul) and (other := self.quotient(term)):
            return other
        relations = self._candidates.get((kind, term.mask & self._relevant))
        if relations is None:
            relations = self.candidates(term)
        for relation in relations:
            started = perf_counter() if self.recorder else 0.0
            result = next(self.reducts(relation, term), None)
            if self.recorder:
                self.recorder.record(relation.rule.name, perf_counter() - started, path, term, result)
            if result is not None:
                self._count(relation.rule.name, term, pending)
                if result == term:
                    raise _loop(term, pending)
                return result
        return None

    def candidates(self, term: Term) -> list[Relation]:
        """The rules that might match at the top of a term, by priority."""
        kind, mask = key = type(term), term.mask & self._relevant
        if key not in self._candidates:
            self._candidates[key] = [
                r for r in self.relations if r.needs & mask == r.needs and r.may_head(kind)
            ]
        return self._candidates[key]

    def reducts(self, relation: Relation, term: Term) -> Iterator[Term]:
        """What one rule can make of a term in one step at its top, the preferred result first."""
        rule = relation.rule
        for match, twist in relation.matches(term):
            bindings = match.bindings
            try:
                if rule.guard is not None and not holds(rule.guard, rule, bindings, self):
                    continue
                right = rule.right
                replacement = (
                    instantiate(right, bindings, self) if isinstance(right, Term) else right(bindings, self)
                )
            except NotANumber:
                continue
            if replacement is not None:
                result = match.replaced_by(twisted(replacement, twist))
                if self.watcher and not rule.built_in:
                    self.watcher(rule, bindings, term, result)
                yield result

    def _count(self, name: str, term: Term, pending: dict[Term, str | None]) -> None:
        pending[term] = name
        self._steps += 1
        self._recent.append(name)
        if len(self._recent) > 2 * _RECENT:
            del self._recent[:_RECENT]
        bounds = limits.current()
        if self._steps > bounds.steps:
            raise limits.reached(
                "steps", f"there is no normal form yet; the last rules were {_names(self._recent)}"
            )
        if len(pending) > 3 * bounds.chain:  # each application leaves a raw, a tidy and a rewritten term
            waiting = [name for name in pending.values() if name][-_RECENT:]
            raise limits.reached("chain", f"these rules keep rewriting their own results: {_names(waiting)}")

    def _numerator(self, term: Term) -> Term | None:
        """A sum of scalars times its common denominator, where a relation may show that it is zero."""
        if not term.is_scalar:
            return None
        powers: dict[Term, int] = {}
        for x in term.operands:
            for base, k in map(as_power, unscaled(x)[1]):
                if k < 0:
                    powers[base] = max(powers.get(base, 0), -k)
        denominator = [raised(base, k) for base, k in powers.items()]
        if not denominator:
            return None
        return Add(*[self.arithmetic.product([x, *denominator]) for x in term.operands])

    def compute(self, term: Term) -> Term:
        """The value of a built-in function that is an algorithm, such as a gcd."""
        if type(term) is not Call or term.function not in self.functions:
            raise NotANumber
        recorder, self.recorder = self.recorder, None
        try:
            arguments = [x if is_integer(x) else self.normalize(x) for x in term.arguments]
            return self.functions[term.function](arguments, self)
        finally:
            self.recorder = recorder


def _names(names: Sequence[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def _loop(term: Term, pending: dict[Term, str | None]) -> LimitError:
    cycle = list(pending.values())[list(pending).index(term) :]
    names = _names([name for name in cycle if name])
    return LimitError(f"the rules loop: a term comes back through {names}")
