"""Which arithmetic the rewriting loop hands to the compiled field, and when a leaf is opened again.

The loop works from the inside out, and a leaf stands for the normal form that the rules would have given to
that subterm. So the result is the rules' own, as long as no rule is kept from a match by a closed leaf.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from math import prod

from rewrite import limits
from rewrite.engine.matching.sight import Sight
from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    FRACTION,
    GENERAL,
    MATRIX,
    OPERATOR,
    PLACEHOLDER,
    SUM,
    SYMBOL,
    VARIABLE,
    Add,
    Call,
    Grid,
    Mul,
    Num,
    Pow,
    Row,
    Sym,
    Term,
    Twist,
    Word,
    as_integer,
    summands,
)
from rewrite.engine.terms.binding import spelled
from rewrite.engine.terms.general import Central
from rewrite.engine.terms.packed import PACKED, opened
from rewrite.engine.terms.walking import subterms
from rewrite.errors import Error
from rewrite.rings.fields import growth
from rewrite.rings.fields.leaves.field import Coefficient, LeafField, LeftToRules
from rewrite.rings.fields.leaves.leaf import Leaf, Tally, is_monomial

WORTH_PACKING = 4  # the monomials that the rules would have to form
_SHORT = 2_000  # monomials. Up to so many, the rules get their turn after an error, and they word it.
_MOST_SYMBOLS = 200
_FARTHEST_TWIST = 64
_MEMO = 5_000
_BESIDE_A_LEAF = GENERAL & ~CENTRAL | CALL | PLACEHOLDER | VARIABLE  # no leaf stays closed beside these
_NOT_IN_A_LEAF = _BESIDE_A_LEAF | OPERATOR | MATRIX


def _length(x: Term) -> int:
    return x.length if type(x) is Leaf else len(x.operands) if type(x) is Add else 1


def _is_worth_packing(kind: type[Term], operands: Sequence[Term], mask: int) -> bool:
    if mask & (PACKED | FRACTION):
        return True
    if kind is Add or not mask & SUM:  # the rules collect a sum in one pass
        return False
    if kind is Pow or kind is Twist:
        k = (as_integer(operands[1]) or 0) if kind is Pow else 1
        return k < 0 or _length(operands[0]) * k >= WORTH_PACKING
    return prod(map(_length, operands)) >= WORTH_PACKING


class Packer:
    """`sight` says where the user's rules look. Only a theory that knows `central` names packs them."""

    def __init__(self, field: LeafField, sight: Sight, central: bool) -> None:
        self.field, self.sight = field, sight
        self._atoms = (Sym, Central) if central else (Sym,)
        self._tally = Tally()
        self._is_busy = False  # a relation asks the rules about a monomial, and they must answer themselves
        self.forget()

    def forget(self) -> None:
        self._read: dict[Term, Coefficient | None] = {}
        # The leaves that were handed out keep the old field, with what it knows of their denominators.
        self.field = LeafField(self.field.rational, self.field.relations)

    def combined(self, term: Term, operands: Sequence[Term], mask: int) -> Term | None:
        kind = type(term)
        if mask & _NOT_IN_A_LEAF or self._is_busy or kind not in (Add, Word, Mul, Pow, Twist):
            return None
        if not _is_worth_packing(kind, operands, mask):
            return None
        return self._computed(kind, operands, mask)

    def _computed(self, kind: type[Term], operands: Sequence[Term], mask: int) -> Term | None:
        self._is_busy = True
        try:
            element = self._element(kind, operands)
            if is_monomial(element):
                return self.field.rational.to_term(self.field.factored(element))
        except LeftToRules:
            return None
        except Error:
            if sum(map(_length, operands)) > _SHORT:
                raise
            return None
        finally:
            self._is_busy = False
        leaf = Leaf(element, mask & (SYMBOL | CENTRAL), self.field, self._tally)
        if self._tally.bytes >> 20:
            limits.require("memory", self._tally.bytes >> 20, "the values that are kept take {} megabytes")
        return leaf

    def _element(self, kind: type[Term], operands: Sequence[Term]) -> Coefficient:
        field = self.field
        if kind is Add:
            return field.sum(list(map(self._value, operands)))
        if kind is Word or kind is Mul:
            return field.product(list(map(self._value, operands)))
        base, n = operands[0], as_integer(operands[1])
        if not n or (kind is Twist and abs(n) > min(_FARTHEST_TWIST, limits.current().twist)):
            raise LeftToRules
        if kind is Twist:
            return field.twist(self._value(base), n)
        value, constants = self._value(base), field.rational.constants
        if n > 3 and _length(base) <= _SHORT and type(written := opened(base)) is Add:
            growth.require_power(written, n, constants.p, constants.q, free=not field.related)
        return field.power(value, n)

    def _value(self, normal: Term) -> Coefficient:
        if type(normal) is Leaf:
            return normal.element
        if normal not in self._read:
            if len(self._read) > _MEMO:
                self._read = {}
            symbols = self._symbols(normal)
            self._read[normal] = None if symbols is None else self.field.read(normal, symbols)
        value = self._read[normal]
        if value is None:
            raise LeftToRules
        return value

    def _symbols(self, normal: Term) -> set[Term] | None:
        """The symbols of a normal scalar, unless one of them must stay in sight of the rules."""
        found = {x for x in subterms(normal) if not x.operands and type(x) is not Num}
        for x in found:
            if not isinstance(x, self._atoms) or spelled(x.name)[0] in self.sight.names:
                return None
        return found if len(found) <= _MOST_SYMBOLS else None

    def placed(self, term: Term, operands: list[Term], mask: int, token: object) -> list[Term]:
        kind = type(term)
        if type(term) is Call:
            unseen = self.sight.unseen_arguments.get(term.function, ())
            return [x if n - 1 in unseen else opened(x, token) for n, x in enumerate(operands)]
        is_plain = mask & (OPERATOR | MATRIX) and not mask & _BESIDE_A_LEAF and not self._is_busy
        if not is_plain or self.sight.has_coefficients or kind not in (Add, Word, Twist, Row, Grid):
            return [opened(x, token) for x in operands]
        if kind is Word:
            flat = [y for x in operands for y in (x.operands if type(x) is Word else (x,))]
            runs = [(is_scalar, list(run)) for is_scalar, run in groupby(flat, key=lambda x: x.is_scalar)]
            return [
                y for is_scalar, run in runs for y in (self._merged(Mul, run, token) if is_scalar else run)
            ]
        if kind is Add and not mask & MATRIX:
            flat = [y for x in operands for y in ((x,) if x.is_scalar else summands(x))]
            scalars = [x for x in flat if x.is_scalar]
            return [*self._merged(Add, scalars, token), *[x for x in flat if not x.is_scalar]]
        return operands

    def _merged(self, kind: type[Term], scalars: list[Term], token: object) -> list[Term]:
        """Scalars that are to be added or multiplied, so that a leaf among them is the only one."""
        mask = 0
        for x in scalars:
            mask |= x.mask
        if len(scalars) < 2 or not mask & PACKED:
            return scalars
        value = self._computed(kind, scalars, mask)
        return [opened(x, token) for x in scalars] if value is None else [value]
