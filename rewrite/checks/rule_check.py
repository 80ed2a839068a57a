"""`rules check`: false identities, overlaps, loops and dead rules, all looked for on samples."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from rewrite import limits
from rewrite.algebra.constants import Settings
from rewrite.algebra.context import Context, context
from rewrite.algebra.rule_sets import RuleSet, built_in_sources
from rewrite.checks import instances
from rewrite.checks.identities import Tester, kind_of
from rewrite.engine import patterns
from rewrite.engine.driver import Rewriter
from rewrite.engine.indices import NotANumber
from rewrite.engine.rule import Rule, is_integer
from rewrite.engine.terms import (
    MATRIX,
    TAU,
    VARIABLE,
    Add,
    Call,
    Mul,
    Num,
    Operand,
    Pow,
    Row,
    Term,
    Twist,
    Word,
    as_power,
    call,
    index,
    raised,
    subterms,
    symbols,
)
from rewrite.engine.trace import Recorder
from rewrite.errors import Error, LimitError, Source, brief, collecting_notes
from rewrite.syntax import rule_files
from rewrite.syntax.printer import Text

_INSTANCES = 40  # of each left side
_STEPS, _CHAIN = 20_000, 200  # the samples are small, so this much work means that there is no end


class Finding(NamedTuple):
    kind: str  # false, overlap, loop or dead
    rules: tuple[str, ...]
    message: str


@dataclass
class Report:
    kinds: dict[str, str] = field(default_factory=dict)  # what each rule is, and how it was tested
    findings: list[Finding] = field(default_factory=list)
    tested: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def add(self, kind: str, rules: tuple[str, ...], message: str) -> None:
        if not any(x.kind == kind and set(x.rules) == set(rules) for x in self.findings):
            self.findings.append(Finding(kind, rules, message))


@contextmanager
def _trial() -> Iterator[None]:
    """A sample that makes no sense, such as a division by zero, says nothing about the rules."""
    bounds = limits.current()
    with collecting_notes(), limits.limited(steps=min(bounds.steps, _STEPS), chain=min(bounds.chain, _CHAIN)):
        try:
            yield
        except LimitError:
            raise
        except (Error, NotANumber):
            return


def _replaced(term: Term, path: tuple[int, ...], new: Term) -> Term:
    if not path:
        return new
    operands = list(term.operands)
    operands[path[0]] = _replaced(operands[path[0]], path[1:], new)
    return type(term)(*operands)  # type: ignore[call-arg]


def _positions(term: Term, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Term]]:
    if type(term) is not Row:
        yield path, term
    for i, x in enumerate(term.operands[:1] if isinstance(term, (Pow, Twist)) else term.operands):
        if not (type(term) is Call and (i == 0 or is_integer(x))):
            yield from _positions(x, (*path, i))


class _Checker:
    def __init__(self, rules: list[Rule], field: Context, report: Report) -> None:
        self.rules, self.context, self.report = rules, field, report
        self.names = {rule.name for rule in rules}
        self.rewriter = field.new_rewriter(field.rules._rules)
        self.tidy = Rewriter([], field.scalars).normalize
        self.show = Text(field.q)
        own = [x.left for x in field.rules._compiled]
        written = [x for rule in rules for x in (rule.left, rule.right, rule.guard) if isinstance(x, Term)]
        fixed = [x for left in own for x in subterms(left) if not x.mask & VARIABLE and x.mask and x.is_scalar]
        fixed = [x for x in fixed if not hasattr(x, "name") or x in symbols(x) or x.operands]
        self.pool = list(dict.fromkeys([*instances.samples(symbols(*written, *own)), *fixed[:40]]))
        literals = {x.value for term in [*written, *own] for x in subterms(term) if type(x) is Num and is_integer(x)}
        near = sorted({n + d for n in literals for d in (-1, 0, 1) if abs(n) <= 50}, key=lambda n: (abs(n), n))  # type: ignore[operator,arg-type]
        self.numbers = list(dict.fromkeys([*instances.INDICES, *near[:20]]))
        if field.scalars.modulus:
            self.pool.append(Num(field.scalars.values[field.scalars.modulus.generator]))
        self.fired: set[str] = set()
        self.matched: set[str] = set()
        self.count = 0

    def lefts(self, rule: Rule) -> list[Term]:
        found: list[Term] = []
        pool = self.pool + [Operand("c")] * ("operand" in rule.text)
        with _trial():
            found += [x for _, x in instances.instances(rule, pool, self.numbers, self.rewriter, _INSTANCES)]
        if self.context.q and rule.name == "frobenius-root":
            found.append(Pow(Add(*self.pool[:2]), Num(self.context.q**-1 if False else _fraction(self.context.q))))
        return found

    def critical(self, lefts: dict[str, list[Term]]) -> Iterator[Term]:
        """Left sides, alone, under a twist, and joined where they share a factor, a summand or a subterm."""
        for rule in self.rules:
            yield from lefts[rule.name]
        own = [(rule, x) for rule in self.rules if not rule.built_in for x in lefts[rule.name][:4]]
        for rule, x in own:
            if type(rule.left) is not Call or not x.is_scalar:
                yield from (Twist(x, Num(1)), Word(TAU, x), call("adjoint", x), Word(x, self.pool[0]), Word(x, TAU))
        for (_, a), (_, b) in combinations(own[:60], 2):
            with _trial():
                yield from _joined(self.tidy(a), self.tidy(b))

    def normal_form(self, term: Term) -> Term | None:
        recorder = Recorder(keep_steps=False)
        try:
            with _trial(), self.rewriter.run(recorder):
                return self.rewriter.normalize(term)
        except LimitError as error:
            busy = tuple(name for name, _ in recorder.counts.most_common() if name in self.names)
            if "loop" in error.message or "chain =" in error.message or "nesting" in error.message:
                named = tuple(name for name in busy if name in error.message) or busy
                self.report.add("loop", named, f"{', '.join(named)} never finish with {brief(self.show(term))}")
            elif busy and (remark := f"{busy[0]}: some samples grew too large to finish") not in self.report.remarks:
                self.report.remarks.append(remark)
        finally:
            self.fired |= set(recorder.counts)
        return None

    def steps(self, term: Term) -> list[tuple[str, Term]]:
        """Every way to take one step, by any rule at any place."""
        found = []
        for path, x in _positions(term):
            for relation in self.rewriter.candidates(x):
                with suppress(LimitError), _trial():
                    for result, _ in zip(self.rewriter.reducts(relation, x), range(3), strict=False):
                        found.append((relation.rule.name, _replaced(term, path, result)))
        return found

    def examine(self, written: Term) -> None:
        term = None
        with suppress(LimitError), _trial():
            term = self.tidy(written)
        if term is None:
            return
        self.count += 1
        steps = self.steps(term)
        self.matched |= {name for name, _ in steps}
        if any(x.kind == "loop" and set(x.rules) & {name for name, _ in steps} for x in self.report.findings):
            self.fired |= {name for name, _ in steps}
            return
        if self.normal_form(term) is None or len(steps) < 2 or not self.names & {name for name, _ in steps}:
            return
        ends = [(name, end) for name, result in steps if (end := self.normal_form(result)) is not None]
        for (a, x), (b, y) in combinations(ends, 2):
            if {a, b} & self.names and x != y and self.normal_form(_difference(x, y)) not in (None, *_zeros(x)):
                how = f"{brief(self.show(x), 50)} by {a}, and in {brief(self.show(y), 50)} by {b}"
                decided = "only priority decides" if a != b else "only the order of matching decides"
                self.report.add("overlap", (a, b), f"{brief(self.show(term))} ends in {how}; {decided}")

    def run(self) -> None:
        lefts = {rule.name: self.lefts(rule) for rule in self.rules}
        for term in dict.fromkeys(self.critical(lefts)):
            self.examine(term)
        for rule in self.rules:
            if lefts[rule.name]:
                self.matched.add(f"sampled {rule.name}")


def _fraction(q: int) -> "object":
    from fractions import Fraction

    return Fraction(1, q)
