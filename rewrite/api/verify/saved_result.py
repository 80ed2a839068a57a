"""What a saved result says, and the faults in it that exact arithmetic shows at once."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from rewrite import limits
from rewrite.api.homology import changes
from rewrite.api.homology.restoring import basis_in, change_in, variable_in
from rewrite.engine.terms import CALL, ZERO, Sym, Term, twisted
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, LimitError, NotCovered
from rewrite.exchange.content import Content
from rewrite.exchange.intake.reading import read_modules, rechecked
from rewrite.exchange.intake.stored import Saved
from rewrite.rings.fields.assumptions import in_words, worked_out
from rewrite.rings.ore.matrix import OreMatrix, Position
from rewrite.rulesets.setting import Element, Setting
from rewrite.tmodules.validation import require_t_module

_TWISTS = 6  # of an assumption, in each direction
_TERMS = 20_000  # of one of those


def _twists(factor: Term, setting: Setting) -> Iterator[set[Term]]:
    """The factors of each near twist of a factor. Under a rule such as a^(1) -> b they have other names."""
    for n in (*range(_TWISTS + 1), *range(-1, -_TWISTS, -1)) if setting.rules.own else ():
        with suppress(LimitError, InputError, NotCovered), limits.limited(terms=_TERMS, steps=_TERMS):
            twist = Content(setting, ZERO, [twisted(factor, n)])
            yield set(rechecked(twist, setting, "under its rules"))


def lacking(saved: Saved, needed: list[Term]) -> Iterator[str]:
    """The faults of the key `assumptions`. An assumption covers its twists."""
    setting = saved.setting
    stated = Content(setting, setting.ring.zero, saved.assumptions())
    covered = {*stated.assumptions, *rechecked(stated, setting, f"in the field of {saved.name}")}
    missing = [x for x in worked_out(needed) if x not in covered]
    if missing:
        covered = covered.union(*[twist for x in covered for twist in _twists(x, setting)])
        missing = [x for x in missing if not any(twist <= covered for twist in _twists(x, setting))]
    for text in in_words(missing, setting.q):
        yield f"the result rests on {text}, which is not among its assumptions"


class SavedResult:
    def __init__(self, saved: Saved) -> None:
        self.saved, self.setting = saved, saved.setting
        self.phi, self.psi = read_modules({key: saved.term(key) for key in ("phi", "psi")}, self.setting)
        self.pi, self.change = saved.matrix(), change_in(saved)
        self.variable = variable_in(saved)
        self.ring = self.setting.ring if self.variable == "tau" else self.setting.ring.opposite
        self.basis = basis_in(saved, self.psi.matrix.height, self.phi.matrix.height)
        self.nonzero = saved.assumptions()

    @property
    def matrices(self) -> list[OreMatrix[Element]]:
        """The modules, Pi, and the changes of coordinates."""
        found = [self.phi.matrix, self.psi.matrix, self.pi.matrix]
        for change in changes.from_matrices(self.change) if self.change else ():
            found += [change.matrix, change.inverse]
        return found

    @cached_property
    def terms(self) -> list[Term]:
        return [self.pi.term if x is self.pi.matrix else x.to_term() for x in self.matrices]

    @cached_property
    def unknowns(self) -> set[Sym]:
        return symbols(*self.terms) - set(map(Sym, self.setting.constants.values))

    @property
    def is_over_a_finite_field(self) -> bool:
        has_calls = any(x.mask & CALL for x in self.terms)
        return self.setting.q is not None and not self.unknowns and not has_calls

    def changed_pair(self) -> tuple[OreMatrix[Element], OreMatrix[Element]]:
        """The modules that the basis is for."""
        if self.change is None:
            return self.phi.matrix, self.psi.matrix
        p, q = changes.from_matrices(self.change)
        return p(self.phi.matrix), q(self.psi.matrix)

    @property
    def generators(self) -> list[Position]:
        """The basis from 0, and in sigma for the adjoints."""
        if self.variable == "tau":
            return [(i - 1, j - 1, k) for i, j, k in self.basis]
        return [(j - 1, i - 1, k) for i, j, k in self.basis]

    def faults_of_size(self) -> Iterator[str]:
        size, shape = len(self.basis), self.pi.matrix.shape
        if shape != (size, size):
            yield "the basis has {} generators, but the matrix is {}x{}".format(size, *shape)

    def faults_of_change(self) -> Iterator[str]:
        if self.change is None:
            return
        modules = {"phi": self.phi, "psi": self.psi}
        for (name, module), change in zip(modules.items(), changes.from_matrices(self.change), strict=True):
            unit = OreMatrix.identity(self.setting.ring, module.matrix.height)
            pair = (change.matrix, change.inverse)
            if any(x.shape != unit.shape or x.has_negative_powers for x in pair):
                yield f"the change of {name} is not a pair of matrices in tau, of the size of {name}"
            elif change.matrix * change.inverse != unit:
                yield f'in "change", "{name}" and "{name}_inverse" are not inverses'

    def foreign_columns(self) -> list[int]:
        """The columns that have the other variable."""
        columns = self.pi.matrix.over(self.ring).transposed().rows
        return [s for s, column in enumerate(columns, 1) if any(f.has_negative_powers for f in column)]

    def faults_of_module(self) -> Iterator[str]:
        try:
            require_t_module(self.pi.matrix.over(self.ring), "the matrix")
        except InputError as error:
            yield error.message

    def faults_of_summary(self) -> Iterator[str]:
        degree = max(self.pi.matrix.in_own_variable().degree, 0)
        for key, value in (("dimension", len(self.basis)), ("degree", degree)):
            if self.saved.data.get(key, value) != value:
                yield f'the key "{key}" should be {value}'
