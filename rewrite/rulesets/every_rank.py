"""The reduction for a Drinfeld module whose rank n is an index, against a t-module of a numerical degree m.

t takes c*tau^k to Psi*c*tau^k, so only the last m values of k need reducing, in a number of steps that does
not depend on n. Each step is the rule `inner`. In the mirror case the pair is that of the adjoints, in sigma.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rewrite.engine.terms import (
    CALL,
    CONDITION,
    MINUS_ONE,
    SERIES,
    TAU,
    THETA,
    ZERO,
    Add,
    Pow,
    Sym,
    Term,
    Word,
    call,
    joined,
    negated,
    summands,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import free_indices, letters_in, unused_variable
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Summation, index_term, power_of
from rewrite.engine.terms.indices import degree_of
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.terms.monomials import split_word
from rewrite.engine.terms.shapes import is_of_tau
from rewrite.engine.terms.walking import functions
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError, NotCovered, brief
from rewrite.rulesets.indices import series
from rewrite.rulesets.indices.cells import CellZeroTest
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction.schema import REDUCE, RankSchema

Column = list[Term]


class Reduced(NamedTuple):
    """t times a generator is `image` plus the inner biderivation of `witness`."""

    image: Column
    witness: Column


def _ends(term: Term) -> Iterator[Affine]:
    """The exponent of tau in one term of a normal form, at each end of the sums around it."""
    if type(term) is Summation:
        yield from (x.at({term.variable: end}) for x in _ends(term.body) for end in term.ends)
    else:
        word = split_word(term)[1]
        yield degree_of(word[-1]) if word and is_of_tau(word[-1]) else Affine()


def exponents(normal: Term) -> set[Affine]:
    return {x for row in as_grid(normal).rows for f in row for term in summands(f) for x in _ends(term)}


def rank_of(normal: Term, degree: int, facts: Facts, role: str) -> tuple[Affine, int]:
    """The highest power of tau, and how large it must be against a module of this degree."""
    found = exponents(normal)
    highest_number = max([0, *[x.offset for x in found if x.is_number]])
    single = [
        x.offset
        for term in summands(normal)
        if type(term) is not Summation
        for x in _ends(term)
        if x.is_number
    ]
    # Those terms must stay below the rank as they are moved, and the first term of a sum may be its last.
    smallest = max(2 * degree, highest_number + degree, max(single, default=0) + 1)
    for rank in sorted((x for x in found if not x.is_number), reverse=True):
        least = max([smallest, *[(rank - x).offset + 1 for x in found if (rank - x).is_number]])
        known = facts.given([rank - least])
        if not known.is_impossible and all(known.show(rank - x) for x in found):
            return rank, least
    show, listed = Text(), sorted(x for x in found if not x.is_number)
    wanted = [f"{show.index(listed[-1])} > {show.index(x)}" for x in listed[:-1]]
    advice = " and ".join([*wanted, f"{show.index(listed[-1])} >= {smallest}"])
    raise NotCovered(
        f"the hypotheses leave the leading term of {role} unclear; add one such as `assume {advice}`"
    )


class RankReducer:
    """`phi` has the degree `rank` in the variable, which is sigma for the `direction` -1."""

    def __init__(
        self,
        setting: Setting,
        phi: Term,
        psi: Sequence[Sequence[Term]],
        rank: Affine,
        facts: Facts,
        direction: int,
    ) -> None:
        self.phi, self.psi, self.rank, self.facts, self.direction = phi, psi, rank, facts, direction
        self._test = CellZeroTest(setting.rewriter(general=True))
        self.leading = self._coefficient(phi, rank)
        if self.leading == ZERO or self.leading.mask & CONDITION:
            shown = brief(Text(setting.q)(self.leading))
            raise NotCovered(
                f"the hypotheses leave the leading coefficient {shown} unclear; add one that decides it"
            )
        self._inverse = self._normal(Pow(self.leading, MINUS_ONE))
        tail = self._below(self._normal(Word(self._inverse, phi)), rank)
        schema = RankSchema(rank, self._inverse, tail, psi, direction)
        self._units = schema.units
        self.rewriter = setting.new_rewriter(
            general=True, first=list(schema.rules(setting.reduction_rules()))
        )

    def power(self, k: Affine) -> Term:
        """The k-th power of the variable."""
        return power_of(TAU, index_term(k * self.direction))

    def _normal(self, term: Term) -> Term:
        return self._test.normal(term, self.facts)

    def _coefficient(self, f: Term, k: Affine) -> Term:
        x = self._normal(call("coefficient", f, index_term(k * self.direction)))
        if not x.is_scalar or f.mask & SERIES or (x.mask & CALL and "coefficient" in functions(x)):
            raise NotCovered(
                f"a formula needs the coefficients of {brief(Text()(f))}, which the rules cannot find"
            )
        return x

    def _below(self, normal: Term, k: Affine) -> Term:
        """The terms of a degree below k."""
        return self._normal(joined(Add, [series.below(x, k, self.direction) for x in summands(normal)]))

    def require_drinfeld_module(self, role: str) -> None:
        name = unused_variable(free_indices(self.phi) | letters_in(self.phi) | self.facts.names)
        k = Affine.named(name)
        general = call("coefficient", self.phi, index_term(k * self.direction))
        constant = self._normal(Add(self._coefficient(self.phi, Affine()), negated(THETA)))
        if constant != ZERO and not constant.mask & CONDITION:
            raise InputError(f"{role} is no Drinfeld module: its constant term is not theta")
        is_within = all(
            self._test.vanishes(general, self.facts.given([x])) for x in (-k - 1, k - self.rank - 1)
        )
        if not is_within or not self._test.vanishes(constant, self.facts):
            lowest = sorted(x * self.direction for x in exponents(self.phi) if not x.is_number)
            advice = " and ".join(f"{Text().index(x)} >= 1" for x in lowest if not self.facts.show(x - 1))
            hint = f"; add `assume {advice}`" if advice else ""
            raise NotCovered(f"it is not known that {role} is theta plus positive powers of tau{hint}")

    def times_t(self, i: int, k: Affine, c: Sym) -> Column:
        """Psi times the generator in row i, not yet reduced."""
        return [Word(row[i], c, self.power(k)) for row in self.psi]

    def reduced(self, column: Column, excess: int, recorder: Recorder | None) -> Reduced:
        """Remove the powers from rank + excess down to the rank, the highest first."""
        state, witness = list(map(self._normal, column)), list[Term]([ZERO] * len(column))
        for s in range(excess, -1, -1):
            for i in range(len(state)):
                x, k = self._coefficient(state[i], self.rank + s), self.rank + s
                state[i] = self._below(state[i], k)
                if x != ZERO:
                    lighter = self._by_the_rule(Word(x, self.power(k), self._units[i, 0]), recorder)
                    state = [self._normal(Add(f, g)) for f, g in zip(state, lighter, strict=True)]
                    witness[i] = Add(witness[i], Word(x, self.power(Affine((), s)), self._inverse))
        return Reduced(state, witness)

    def _by_the_rule(self, term: Term, recorder: Recorder | None) -> Column:
        with self.rewriter.run(recorder):
            normal = CellZeroTest(self.rewriter).normal(call(REDUCE, term), self.facts)
        if REDUCE in functions(normal):
            raise NotCovered(f"no active rule of the reduction removes {brief(Text()(term))}")
        return [row[0] for row in as_grid(normal).rows]

    def is_proved(self, column: Column, found: Reduced) -> bool:
        """Whether column = image + U*phi - Psi*U for every rank, by multiplying out."""
        for i, row in enumerate(self.psi):
            inner = [
                Word(found.witness[i], self.phi),
                *[negated(Word(g, u)) for g, u in zip(row, found.witness, strict=True)],
            ]
            if not self._test.vanishes(Add(negated(column[i]), found.image[i], *inner), self.facts):
                return False
        return True
