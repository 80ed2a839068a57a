"""The least terms in which two relations meet, and whether the relations alone agree there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations_with_replacement
from typing import NamedTuple

from rewrite import limits
from rewrite.engine.terms import Add, Term, Word, negated
from rewrite.engine.trace import Recorder
from rewrite.errors import LimitError, brief
from rewrite.rings.fields.relations.polynomials import Monomial, shifted, shifted_monomial, term_of, variables
from rewrite.rings.fields.relations.stated import Stated
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write.printer import Text


class CriticalPair(NamedTuple):
    rules: tuple[str, str]
    texts: tuple[str, ...]  # the term, and its two normal forms
    settled_by: list[str]  # the derived rules that lead both to one

    def __str__(self) -> str:
        term, first, second = self.texts
        return f"{term} ends in {first} by {self.rules[0]}, and in {second} by {self.rules[1]}"


def _step(meeting: Monomial, relation: Stated, left: Monomial, n: int) -> Term:
    """The monomial after one step by the n-th twist of a relation."""
    used = dict(shifted_monomial(left, n))
    rest = frozenset((v, e - used.get(v, 0)) for v, e in meeting if e > used.get(v, 0))
    return Add(
        term_of({meeting: 1}), negated(Word(term_of({rest: 1}), term_of(shifted(relation.polynomial, n))))
    )


def _meetings(a: Stated, b: Stated) -> Iterator[tuple[Term, Term, Term]]:
    if a.left is None or b.left is None:
        return
    shifts = {
        v.level - w.level for v in variables([a.left]) for w in variables([b.left]) if v.symbol == w.symbol
    }
    for n in sorted(n for n in shifts if a is not b or n > 0):
        i, j = max(0, -n), max(0, n)
        first, second = dict(shifted_monomial(a.left, i)), dict(shifted_monomial(b.left, j))
        meeting = frozenset((v, max(first.get(v, 0), second.get(v, 0))) for v in first | second)
        yield term_of({meeting: 1}), _step(meeting, a, a.left, i), _step(meeting, b, b.left, j)


def of(setting: Setting) -> Iterator[CriticalPair]:
    if setting.system is None:
        return
    alone, completed, show = setting.new_rewriter(completed=False), setting.rewriter(), Text(setting.q)
    derived = {x.name for x in setting.system.derived}
    for a, b in combinations_with_replacement(setting.system.stated, 2):
        for meeting, *steps in _meetings(a, b):
            with suppress(LimitError), limits.limited(steps=20_000, chain=600):  # a loop is found on samples
                ends = [alone.normalize(setting.normalize_plainly(x)) for x in steps]
                if ends[0] == ends[1]:
                    continue
                with completed.run(recorder := Recorder(keep_steps=False)):
                    is_settled = len(set(map(completed.normalize, ends))) == 1
                texts = tuple(brief(show(x), 50) for x in (setting.normalize_plainly(meeting), *ends))
                settling = sorted(recorder.counts.keys() & derived) or ["its zero test"]
                yield CriticalPair((a.rule, b.rule), texts, settling if is_settled else [])
