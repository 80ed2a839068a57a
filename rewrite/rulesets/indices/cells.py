"""The zero test for sums over ranges and for conditions.

Each term is a monomial, summed over the integer points of a polyhedron. The terms are brought to common
variables, and the polyhedra cut into cells. They cancel if in each cell the summands do. A cell that is thin
has fewer variables, and is tried again with those. With no variable left, this is a split into cases.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from enum import Enum, auto
from itertools import count, islice
from typing import NamedTuple

from rewrite import limits
from rewrite.engine.driver import Rewriter
from rewrite.engine.terms import (
    CONDITION,
    INDEX,
    RANGE,
    TAU_BIT,
    ZERO,
    Add,
    Grid,
    Pow,
    Term,
    Word,
    factors,
    joined,
    summands,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices, renamed, unused_variable
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import (
    Member,
    Product,
    Ranged,
    Summation,
    SymbolicPow,
    When,
    affine,
    by_symbols,
    index_term,
    when,
)
from rewrite.engine.terms.monomials import multiplied_out, split_word
from rewrite.engine.terms.shapes import is_of_tau
from rewrite.engine.terms.walking import substitute, subterms
from rewrite.errors import InputError, NotCovered
from rewrite.rulesets.indices import ranges
from rewrite.rulesets.indices.theory import GeneralTheory

_THIN = 6  # the most values of an index that are tried one by one
_DEPTH = 6  # of cases within cases
_UNFOLDINGS = 2  # further rounds, for the sums that definitions bring in


class Piece(NamedTuple):
    """The sum of the body over the values of the variables at which each condition is 0 or more."""

    variables: tuple[str, ...]
    conditions: tuple[Affine, ...]
    body: Term

    @property
    def free(self) -> set[str]:
        return (free_indices(self.body) | Facts(frozenset(self.conditions)).names) - set(self.variables)

    def at(self, values: dict[str, Affine], variables: Sequence[str]) -> Piece:
        return Piece(tuple(variables), tuple(x.at(values) for x in self.conditions), at(self.body, values))


def _new_variables(taken: Container[str]) -> Iterator[str]:
    """Names that are not taken. With a space in it, such a name is none of the user's."""
    return (name for n in count() if (name := f"u {n}") not in taken)


def pieces(
    normal: Term, facts: Facts, variables: tuple[str, ...] = (), conditions: tuple[Affine, ...] = ()
) -> Iterator[Piece]:
    """A normal form as pieces. No new variable has a name that is free in it, or that the facts have."""
    taken = free_indices(normal) | facts.names | Facts(frozenset(conditions)).names | set(variables)
    for term in summands(normal):
        if type(term) is Summation:
            name = next(_new_variables(taken))
            i, (first, last) = Affine.named(name), term.ends
            body = renamed(term, name).body
            yield from pieces(body, facts, (*variables, name), (*conditions, i - first, last - i))
            continue
        for x in multiplied_out(term) if split_word(term)[0].mask & CONDITION else [term]:
            parts = [z for y in (x.operands if type(x) is Word else [x]) for z in factors(y)]
            guards = [c for y in parts if type(y) is When for c in y.conditions]
            yield Piece(
                variables, (*conditions, *guards), joined(Word, [y for y in parts if type(y) is not When])
            )


class Chart(Enum):
    """Which anchors become the variables."""

    FIRST = auto()
    LAST_OF_A_TIE = auto()
    POWER_OF_TAU = auto()  # that compares the coefficients of two series


def _charted(piece: Piece, names: Sequence[str], chart: Chart) -> Piece:
    """The piece with its first anchors for the variables `names`."""
    done: list[str] = []
    waiting = list(piece.variables)
    while waiting:
        found = [
            (x, name) for x in ranges.anchors(piece.body) for name in waiting if x.value[name] in (1, -1)
        ]
        if not found:
            break
        if chart is Chart.POWER_OF_TAU:
            found = [(x, name) for x, name in found if x.level == ranges.OF_TAU] or found
        level = min(x[:2] for x, _ in found)
        choose = max if chart is Chart.LAST_OF_A_TIE else min
        anchor, name = choose((x for x in found if x[0][:2] == level), key=_tie)
        piece = piece.at({name: anchor.value.solved(name, Affine.named(name))}, piece.variables)
        waiting.remove(name)
        done.append(name)
    waiting = sorted(waiting, key=lambda name: (name not in free_indices(piece.body), _spread(piece, name)))
    return piece.at({old: Affine.named(new) for old, new in zip(done + waiting, names, strict=True)}, names)


def _spread(piece: Piece, name: str) -> list[tuple[int, int]]:
    """What the ends of a variable look like, whatever it is called."""
    return sorted((x[name], x.offset) for x in piece.conditions if x[name])


def _tie(found: tuple[ranges.Anchor, str]) -> tuple[object, ...]:
    return len(found[0].value.terms), found[0].value, found[1]


def _products(term: Term) -> list[Product]:
    """The products over a range in a term, but for those inside a sum or another product."""
    if type(term) is Product:
        return [term]
    return (
        []
        if isinstance(term, Ranged) or not term.mask & RANGE
        else [y for x in term.operands for y in _products(x)]
    )


def _replaced(term: Term, values: dict[Term, Term]) -> Term:
    if term in values or isinstance(term, Ranged) or not term.mask & RANGE:
        return values.get(term, term)
    return type(term)(*[_replaced(x, values) for x in term.operands])


class CellZeroTest:
    """The test whether sums and conditions cancel, cell by cell. It never says that a term is nonzero."""

    def __init__(self, rewriter: Rewriter) -> None:
        assert isinstance(rewriter.theory, GeneralTheory)
        self.rewriter, self.theory, self.cells = rewriter, rewriter.theory, 0

    def normal(self, term: Term, facts: Facts) -> Term:
        """The normal form under some facts, in which products of one factor have one range."""
        rewriter = self.theory.under(facts, facts, self.rewriter)
        normal = rewriter.normalize(term)
        name = unused_variable(free_indices(normal))
        groups: dict[tuple[object, ...], list[Product]] = {}
        for x in set(_products(normal)):
            body = self.rewriter.tidied(renamed(x, name).body)
            groups.setdefault((body, *[end.terms for end in x.ends]), []).append(x)
        values: dict[Term, Term] = {}
        for like in [x for x in groups.values() if len(x) > 1]:
            first, last = max(x.ends[0] for x in like), min(x.ends[1] for x in like)
            if facts.show(last - first + 1) and all(
                (x.ends[1] - x.ends[0] - last + first).offset < 50 for x in like
            ):
                values |= {x: ranges.peeled(x, first, last) for x in like}
        return rewriter.normalize(_replaced(normal, values)) if values else normal

    def vanishes(self, term: Term, facts: Facts, depth: int = 0) -> bool:
        """Whether the term is shown to be 0 in every instance that obeys the facts."""
        if facts.is_impossible:
            return True
        try:
            normal = self.normal(term, facts)
            if type(normal) is Grid:
                return all(self.vanishes(x, facts, depth) for row in normal.rows for x in row)
            if normal == ZERO or depth > _DEPTH:
                return normal == ZERO
            listed = list(pieces(normal, facts))
            if any(x.variables for x in listed):
                charts = [x for x in Chart if x is not Chart.POWER_OF_TAU or normal.mask & TAU_BIT]
                return any(self._sums_vanish(listed, facts, depth, chart) for chart in charts)
            return self._cases_vanish(normal, facts, depth)
        except (InputError, NotCovered):  # a case divides by 0 or is refused, so nothing is shown
            return False

    def _cases_vanish(self, normal: Term, facts: Facts, depth: int) -> bool:
        """Split on a condition, on a value that the facts nearly fix, or on whether a product is empty."""
        free = free_indices(normal)
        for index in sorted(facts.conditions):
            name = next((x for x in index.names if x in free and index[x] in (1, -1)), None)
            if name is not None and (values := facts.few_values(index, _THIN)) is not None:
                cases = [
                    (index.solved(name, Affine((), n)), facts.given([index - n, -index + n])) for n in values
                ]
                return all(
                    self.vanishes(at(normal, {name: x}), known.at({name: x}), depth) for x, known in cases
                )
        conditions = [c for x in subterms(normal, CONDITION) if type(x) is When for c in x.conditions]
        conditions += [x.ends[1] - x.ends[0] for x in _products(normal)]
        undecided = next((x for x in conditions if free >= set(x.names) and facts.decide(x) is None), None)
        if undecided is None:
            return self._powers_cancel(normal, facts)
        self._count()
        if not normal.mask & CONDITION:
            depth += 1
        return all(self.vanishes(normal, facts.given([x]), depth) for x in (undecided, -undecided - 1))

    def _powers_cancel(self, normal: Term, facts: Facts) -> bool:
        """Whether the term is 0 once each power is split. No index gets a value after that.

        The split may divide by a base. But both sides are polynomials in it, so they agree where it is 0 too.
        """
        whole = [x for x in subterms(normal, INDEX) if type(x) is SymbolicPow and x.is_scalar]
        split = {
            x: by_symbols(x.operands[0], affine(x.operands[1]))
            for x in whole
            if not self.theory.is_related(x.operands[0])
        }
        changed = {x: y for x, y in split.items() if affine(x.operands[1]).name is None}
        if not changed or normal.mask & RANGE:
            return False
        return self.normal(substitute(normal, dict(changed)), facts) == ZERO

    def _count(self) -> None:
        self.cells += 1
        limits.require("cases", self.cells, "a zero test has split into {} cases")

    def _sums_vanish(self, listed: list[Piece], facts: Facts, depth: int, chart: Chart) -> bool:
        """The pieces with the most variables go first. A definition that unfolds may bring more again."""
        rounds = max(len(x.variables) for x in listed) + _UNFOLDINGS
        while size := max((len(x.variables) for x in listed), default=0):
            rounds -= 1
            if rounds < 0:
                return False
            names = list(islice(_new_variables(facts.names.union(*[x.free for x in listed])), size))
            largest = [_charted(x, names, chart) for x in listed if len(x.variables) == size]
            listed = [x for x in listed if len(x.variables) < size]
            groups: dict[object, list[Piece]] = {}
            for x in largest:
                groups.setdefault(self._families(x), []).append(x)
            doubtful: list[Piece] = []
            for group in groups.values():
                thinner = self._cut(group, (), facts, depth)
                doubtful += group if thinner is None else ()
                listed += thinner or ()
            thinner = self._cut(doubtful, (), facts, depth) if doubtful else []
            if thinner is None:
                return False
            listed += thinner
        rest = [Word(when(list(map(index_term, x.conditions))), x.body) for x in listed]
        return self.vanishes(joined(Add, rest), facts, depth + 1)

    def _families(self, piece: Piece) -> object:
        """Terms that cancel have these in common, as a rule."""
        members = frozenset(
            x for x in subterms(piece.body) if type(x) is Member and free_indices(x) & set(piece.variables)
        )
        return members, frozenset(x for x in subterms(piece.body) if isinstance(x, Pow) and is_of_tau(x))

    def _cut(
        self, group: list[Piece], cell: tuple[Affine, ...], facts: Facts, depth: int
    ) -> list[Piece] | None:
        """What is left of some pieces in a cell, with fewer variables. None if they do not cancel."""
        known = facts.given(cell)
        group = [x for x in group if not known.given(x.conditions).is_impossible]
        if not group:
            return []
        self._count()
        wall = next((c for x in group for c in x.conditions if not known.show(c)), None)
        if wall is not None:  # some piece ends inside the cell, so the cell is cut in two there
            inside = self._cut(group, (*cell, wall), facts, depth)
            outside = None if inside is None else self._cut(group, (*cell, -wall - 1), facts, depth)
            return None if inside is None or outside is None else inside + outside
        total, variables = joined(Add, [x.body for x in group]), group[0].variables
        if self.normal(total, known) == ZERO:
            return []
        for index in cell:
            name = next((x for x in variables if index[x] in (1, -1)), None)
            if name is not None and (values := known.few_values(index, _THIN)) is not None:
                whole, others = Piece(variables, cell, total), [x for x in variables if x != name]
                layers = [whole.at({name: index.solved(name, Affine((), n))}, others) for n in values]
                return [y for x in layers for y in self._again(x, facts)]
        return [] if self.vanishes(total, known, depth + 2) else None

    def _again(self, piece: Piece, facts: Facts) -> Iterator[Piece]:
        known = facts.given(piece.conditions)
        if not known.is_impossible:
            yield from pieces(self.normal(piece.body, known), known, piece.variables, piece.conditions)
