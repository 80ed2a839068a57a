"""The arithmetic of ranges: one form for the variable of a sum, and sums that differ only in their ranges.

All of it serves for products too.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from rewrite.engine.terms import INDEX, ONE, Atom, Call, Pow, Term, Twist, Word, factors, joined
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices, letters_in, renamed, unused_variable
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Index, Member, Product, Ranged, Summation, When, index_term, when
from rewrite.engine.terms.monomials import split_word
from rewrite.engine.terms.shapes import is_of_tau

OF_TAU = 1  # the level of an anchor that is an exponent of tau
_END_TERMS = 50  # the most that come off a range


class Anchor(NamedTuple):
    """An index in a summand. The first in this order that can be the variable is made it."""

    level: int
    label: tuple[object, ...]
    value: Affine


def anchors(term: Term, hidden: frozenset[str] = frozenset()) -> Iterator[Anchor]:
    """Subscripts and arguments, then powers of tau, then other twists and powers, then the ends of ranges."""
    if not term.mask & INDEX or type(term) is When:
        return
    if isinstance(term, Ranged):
        yield from anchors(term.body, hidden | {term.variable})
        indices, level = term.operands[2:] if type(term) is Product else (), 3
    else:
        for x in term.operands:
            yield from anchors(x, hidden)
        indices = term.operands[1:] if isinstance(term, (Member, Call, Pow, Twist)) else ()
        level = 0 if isinstance(term, (Member, Call)) else OF_TAU if is_of_tau(term) else 2
    for position, x in enumerate(indices):
        if type(x) is Index and hidden.isdisjoint(x.value.names):
            base = term.operands[0]
            name = str(base.name) if isinstance(base, Atom) and type(base) is not Index else "~"
            yield Anchor(level, (name, type(term).__name__, -position if level == 3 else position), x.value)


def ranged(kind: type[Ranged], body: Term, variable: str, first: Affine, last: Affine) -> Term:
    return kind(body, index_term(Affine.named(variable)), index_term(first), index_term(last))


def with_own_name(term: Ranged, reserved: set[str]) -> Ranged:
    """A sum or a product with the first variable that nothing in it has, so that equal ones look alike."""
    name = unused_variable(free_indices(term) | letters_in(term) | reserved)
    return term if name == term.variable else renamed(term, name)


def shifted(term: Ranged) -> Term | None:
    """A sum or a product with its first anchor for the variable, or None if it is so already."""
    i, (first, last) = term.variable, term.ends
    signs = (1, -1) if term.body.is_scalar or type(term) is Summation else (1,)
    found = sorted({x for x in anchors(term.body) if x.value[i] in signs})
    leading = [x.value for x in found if x[:2] == found[0][:2]]
    own = [x for x in leading if x.terms == ((i, 1),)]
    chosen = min(own or leading, default=None)
    if chosen is None or chosen.name == i:
        return None
    ends = [chosen.at({i: end}) for end in (first, last)][:: chosen[i]]
    return ranged(type(term), at(term.body, {i: chosen.solved(i, Affine.named(i))}), i, *ends)


def narrowed(term: Summation, facts: Facts) -> Term | None:
    """The sum without a condition on its variable that an equation or a new end can say."""
    i, (first, last) = term.variable, term.ends
    c, word = split_word(term.body)
    guard = next((x for x in factors(c) if type(x) is When), None)
    if guard is None:
        return None
    conditions, rest = guard.conditions, joined(Word, [*[x for x in factors(c) if x is not guard], *word])
    usable = [x for x in conditions if x[i] in (1, -1)]
    for x in [x for x in usable if -x in conditions]:
        value = x.solved(i, Affine())
        return Word(when([index_term(value - first), index_term(last - value)]), at(term.body, {i: value}))
    for x in usable:
        end = x.solved(i, Affine())
        if facts.show(end - first if x[i] == 1 else last - end):
            others = when([index_term(y) for y in conditions if y != x])
            return ranged(Summation, Word(others, rest), i, *((end, last) if x[i] == 1 else (first, end)))
    return None


class Stretch(NamedTuple):
    """So many times the values from `start` up to, and not including, `stop`."""

    times: int
    start: Affine
    stop: Affine


def _merged_pair(a: Stretch, b: Stretch, facts: Facts) -> list[Stretch] | None:
    """Two stretches as at most one long one and single values, by counting the ends of each."""
    if a[1:] == b[1:]:
        return [Stretch(a.times + b.times, a.start, a.stop)]
    if not facts.show(a.stop - a.start) or not facts.show(b.stop - b.start):
        return None
    ends = [(x.times * sign, end) for x in (a, b) for sign, end in ((1, x.stop), (-1, x.start))]
    classes = [
        sorted({y for _, y in ends if y.terms == terms}) for terms in sorted({y.terms for _, y in ends})
    ]
    if any(x[-1].offset - x[0].offset > _END_TERMS for x in classes):
        return None
    best: list[Stretch] | None = None
    for chosen in product(*classes):
        weights, singles = Counter[Affine](), Counter[Affine]()
        for times, end in ends:
            anchor = next(x for x in chosen if x.terms == end.terms)
            weights[anchor] += times
            for n in range(min(anchor.offset, end.offset), max(anchor.offset, end.offset)):
                singles[Affine(end.terms, n)] += times if end.offset > anchor.offset else -times
        left = [end for end, times in weights.items() if times]
        found = [Stretch(times, x, x + 1) for x, times in singles.items() if times]
        if len(left) == 2:
            start, stop = left if facts.show(left[1] - left[0]) else left[::-1]
            if not facts.show(stop - start):
                continue
            found.append(Stretch(weights[stop], start, stop))
        # A value outside both ranges may be undefined, so each single one must lie in one of them.
        is_inside = all(
            any(facts.show(x - y.start) and facts.show(y.stop - x) for y in (a, b))
            for x in +singles + -singles
        )
        if len(left) <= 2 and is_inside and (best is None or _cost(found) < _cost(best)):
            best = found
    return best


def _cost(stretches: Sequence[Stretch]) -> tuple[int, int]:
    """The cost of some stretches: their number, and then their length."""
    return len(stretches), sum((x.stop - x.start).offset for x in stretches)


def merged(stretches: Sequence[Stretch], facts: Facts) -> list[Stretch] | None:
    """Some stretches with two of them made one, or None if no two can be."""
    for m, n in combinations(range(len(stretches)), 2):
        if (found := _merged_pair(stretches[m], stretches[n], facts)) is not None:
            return [*found, *[x for k, x in enumerate(stretches) if k not in (m, n)]]
    return None


def peeled(term: Product, first: Affine, last: Affine) -> Term:
    """The product over a shorter range, with the other factors beside it."""
    i, (low, high) = term.variable, term.ends
    before = [at(term.body, {i: low + n}) for n in range((first - low).offset)]
    after = [at(term.body, {i: last + n + 1}) for n in range((high - last).offset)]
    return joined(
        Word, [x for x in [*before, ranged(Product, term.body, i, first, last), *after] if x != ONE]
    )
