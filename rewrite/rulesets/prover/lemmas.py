"""An equation that is known, used as a rule: it replaces a part that no rule takes apart."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rewrite.engine.terms import MINUS_ONE, SERIES, Add, Call, Term, Word, joined, negated, summands
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices, letters_in, renamed, unused_variable
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Ranged, SymbolicPow, affine, built, is_index
from rewrite.engine.terms.walking import subterms

Normalize = Callable[[Term], Term]


class Lemma(NamedTuple):
    """`part` equals `value` for all values of the `free` indices at which each condition is 0 or more."""

    name: str
    part: Term
    value: Term
    free: frozenset[str] = frozenset()
    conditions: frozenset[Affine] = frozenset()
    assumptions: tuple[Term, ...] = ()

    @property
    def names(self) -> set[str]:
        return free_indices(self.part, self.value, *self.assumptions) | Facts(self.conditions).names


def solved(difference: Term, left: Term, normalize: Normalize) -> tuple[Term, Term] | None:
    """A part that stands alone in a normal form that is 0, and its value. It comes from the left side."""
    terms = summands(difference)
    for term in sorted(terms, reverse=True):
        rest = joined(Add, [x for x in terms if x is not term])
        for part, value in ((term, negated(rest)), (normalize(Word(MINUS_ONE, term)), rest)):
            is_opaque = isinstance(part, (Call, SymbolicPow, Ranged)) and not part.mask & SERIES
            if is_opaque and part in subterms(left) and part not in subterms(rest):
                return part, value
    return None


def _index_pairs(pattern: Term, subject: Term) -> Iterator[tuple[Affine, Affine]]:
    if is_index(pattern) and is_index(subject):
        yield affine(pattern), affine(subject)
    else:
        for x, y in zip(pattern.operands, subject.operands, strict=False):
            yield from _index_pairs(x, y)


def _guessed(lemma: Lemma, subject: Term) -> dict[str, Affine]:
    """Values for the free indices that may make the part this term. The caller checks them."""
    values: dict[str, Affine] = {}
    pairs = list(_index_pairs(lemma.part, subject))
    for pattern, found in pairs * len(lemma.free):
        unknown = [name for name in pattern.names if name in lemma.free and name not in values]
        if len(unknown) == 1 and pattern[unknown[0]] in (1, -1):
            others = pattern.at({**values, unknown[0]: Affine()})
            values[unknown[0]] = (found - others) * pattern[unknown[0]]
    return values


class Replacing:
    """One pass over a normal form. `tidy` only orders and collects. `uses` tells what was done."""

    def __init__(self, lemmas: Sequence[Lemma], tidy: Normalize) -> None:
        self._lemmas, self._tidy = lemmas, tidy
        self._names = {name for lemma in lemmas for name in lemma.names}
        self.uses: list[tuple[str, Term, Term]] = []
        self.assumptions: list[Term] = []

    def _at_top(self, term: Term, facts: Facts, bound: set[str]) -> Term | None:
        for lemma in [x for x in self._lemmas if isinstance(term, type(x.part))]:
            values = _guessed(lemma, term)
            assumed = [at(x, values) for x in lemma.assumptions]
            if free_indices(*assumed) & bound or not all(facts.show(x.at(values)) for x in lemma.conditions):
                continue
            if self._tidy(at(lemma.part, values)) == self._tidy(term):
                self.uses.append((lemma.name, term, at(lemma.value, values)))
                self.assumptions += assumed
                return at(lemma.value, values)
        return None

    def __call__(self, term: Term, facts: Facts, bound: frozenset[str] = frozenset()) -> Term:
        if not term.operands:
            return term
        if (value := self._at_top(term, facts, set(bound))) is not None:
            return value
        if isinstance(term, Ranged):
            taken = self._names | facts.names | free_indices(term) | letters_in(term)
            term = renamed(term, unused_variable(taken))
            body = self(term.body, facts.within(term.variable, *term.ends), bound | {term.variable})
            return type(term)(body, *term.operands[1:])
        return built(type(term), [self(x, facts, bound) for x in term.operands])
