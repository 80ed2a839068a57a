"""A commutative coefficient that stays packed: one leaf that stands for a whole sum or fraction.

Only the rewriting loop makes such leaves. It opens them before it hands a term to anyone who did not ask.
"""

from __future__ import annotations

from collections.abc import Callable

from rewrite.engine.terms import Add, Atom, Key, Term, summands
from rewrite.engine.terms.monomials import marked_tidy
from rewrite.engine.terms.walking import substitute, subterms

PACKED = 1 << 60  # in a mask, above the bits of the names


class Packed(Atom):
    """A scalar that is no monomial. Leaves of one value may be unequal, which costs a memo only time."""

    rank = 0.75
    length = 0  # its monomials

    def __init__(self, mask: int, fingerprint: int) -> None:
        self.name, self.mask, self._hash = "packed", PACKED | mask, fingerprint

    @property
    def head(self) -> Packed:  # type: ignore[override]
        return self  # as an attribute it would be a cycle, and keep a long leaf alive

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Packed) and self._hash == other._hash and self.is_like(other)
        )

    def __hash__(self) -> int:
        return self._hash

    def _make_key(self) -> Key:
        return (self.rank, self._hash, 0)

    def is_like(self, other: Packed) -> bool:
        """Whether two leaves hold the same element in the same form."""
        raise NotImplementedError

    def settle(self) -> None:
        """Do that part of the opening which may reach a limit."""
        raise NotImplementedError

    def opened(self) -> Term:
        """The normal form that the rules give for this scalar."""
        raise NotImplementedError

    def for_text(self) -> Term:
        """A term with the plain text of `opened`, which may be good for nothing else."""
        raise NotImplementedError


def _replaced(term: Term, image: Callable[[Packed], Term], token: object) -> Term:
    if not term.mask & PACKED:
        return term
    if isinstance(term, Packed):
        result = image(term)
        for x in summands(result):
            x.normal_for = token
    else:
        operands = [_replaced(x, image, token) for x in term.operands]
        if type(term) is Add:
            operands = [y for x in operands for y in summands(x)]
        result = type(term)(*operands)
    result.normal_for = token
    return marked_tidy(result)


def opened(normal: Term, token: object = None) -> Term:
    """A normal form with no packed leaf. What is new in it is marked as normal by the token."""
    return _replaced(normal, lambda leaf: leaf.opened(), token)


def written_out(term: Term) -> Term:
    """Any term, normal or not, with no packed leaf."""
    if not term.mask & PACKED:
        return term
    return substitute(term, {x: x.opened() for x in subterms(term, PACKED) if isinstance(x, Packed)})


def opened_for_text(normal: Term) -> Term:
    return _replaced(normal, lambda leaf: leaf.for_text(), None)


def settle(normal: Term) -> None:
    """Meet now each limit that opening a normal form would meet."""
    for x in subterms(normal, PACKED):
        if isinstance(x, Packed):
            x.settle()
