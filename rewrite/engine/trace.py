"""The record of a rewriting: its steps, and how often and for how long each rule was at work."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from rewrite import pickles
from rewrite.engine.terms import Term


class Application(NamedTuple):
    rule: str
    task: str  # what was being computed, where there are several things
    path: tuple[int, ...]  # the operands that lead from the whole term to `before`, counted from 0
    before: Term
    after: Term

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)


class Recorder:
    """Unless it `allows_packing`, every step is a rule. Otherwise `has_gaps` tells whether some were not."""

    def __init__(self, keep_steps: bool = True, allows_packing: bool = False) -> None:
        self.keep_steps, self.allows_packing, self.has_gaps = keep_steps, allows_packing, False
        self.task = ""
        self.applications: list[Application] = []
        self.counts: Counter[str] = Counter()
        self.seconds: defaultdict[str, float] = defaultdict(float)  # failed attempts included

    def record(self, rule: str, seconds: float, path: list[int], before: Term, after: Term | None) -> None:
        self.seconds[rule] += seconds
        if after is not None:
            self.counts[rule] += 1
            if self.keep_steps:
                self.applications.append(Application(rule, self.task, tuple(path), before, after))

    def blank(self) -> Recorder:
        """An empty recorder for the same task."""
        other = Recorder(self.keep_steps, self.allows_packing)
        other.task = self.task
        return other

    def extend(self, other: Recorder) -> None:
        self.applications += other.applications
        self.counts += other.counts
        self.has_gaps |= other.has_gaps
        for rule, seconds in other.seconds.items():
            self.seconds[rule] += seconds
