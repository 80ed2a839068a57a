"""What the driver must be told about the things that terms stand for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Protocol

from rewrite.engine.terms import Number, Term
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.facts import Facts


class Theory(Protocol):
    @property
    def parameters(self) -> Mapping[str, int]:
        """The names that stand for numbers in an index. The value 0 means that none was given."""

    @property
    def watched(self) -> frozenset[type[Term]]:
        """The kinds of term that `examined` must see."""

    @property
    def tested(self) -> frozenset[type[Term]]:
        """The kinds of term that `zero_test` must see."""

    @property
    def is_general(self) -> bool:
        """Whether indices may have symbols."""

    @property
    def facts(self) -> Facts:
        """What is known of the indices: the hypotheses, and the ranges of the sums around the term."""

    def decided(self, relation: str, difference: Affine, defined: str | None) -> bool | None:
        """How an index compares with 0, or None if that is not known. It is asked for the guard of a rule.

        `defined` is the function or the family that the rule defines, if it defines one.
        """

    def leaf(self, atom: Term) -> Term:
        """The tidy form of a number or a name."""

    def rebuild(self, term: Term, operands: list[Term], normalizer: Normalizer) -> Term:
        """The term with new, normal operands. What comes back may hold subterms that are not yet normal."""

    def examined(self, term: Term) -> Term | None:
        """Before any rule is tried on a tidy term: refuse it, give another form of it, or let it pass."""

    def zero_test(self, total: Term) -> Term | None:
        """For a term that no rule changes: another whose being zero would show that the first is."""

    def has_power(self, k: Fraction) -> bool:
        """Whether a scalar can be raised to an exponent that is not whole."""

    def relations_behind(self, total: Term) -> str:
        """The names of the rules by which the zero test may have found a term to be 0."""

    def frobenius(self, constant: Number, n: int) -> Number:
        """The n-th twist of a constant of K."""

    def computed(self, name: str, arguments: Sequence[Term]) -> Term | None:
        """The value of a function at normal arguments, if it is an algorithm."""

    def shown(self, term: Term) -> str:
        """A term as a message has it."""


class LeafPolicy(Protocol):
    """What keeps commutative coefficients packed. `mask` is the joint one of the normal operands."""

    def combined(self, term: Term, operands: Sequence[Term], mask: int) -> Term | None:
        """The normal form of arithmetic on scalars, unless that is left to the rules."""

    def placed(self, term: Term, operands: list[Term], mask: int, token: object) -> list[Term]:
        """The operands, with each leaf opened that a rule or the theory would have to look into."""

    def forget(self) -> None:
        """Drop what was remembered for one computation."""


class Normalizer(Protocol):
    """The driver, as right sides and guards see it."""

    @property
    def theory(self) -> Theory: ...

    def normalize(self, term: Term) -> Term: ...

    def tidied(self, term: Term) -> Term:
        """What the arithmetic alone makes of a term."""

    def compute(self, term: Term) -> Term: ...
