"""Other ways to read a term, or a left side, in which the one may match the other.

With g^2 -> g + 1, the term (g^(1))^2 is matched by twisting it back. With q given, a^(n) is stored
as a power, so the left side twist(a, n_) is matched against the digits of an exponent in base q.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from itertools import combinations
from typing import Protocol

from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    ONE,
    VARIABLE,
    ZERO,
    Add,
    Atom,
    Call,
    Mul,
    Num,
    Number,
    Pow,
    Term,
    Twist,
    Var,
    Word,
    as_power,
    factors,
    joined,
    level,
    raised,
    summands,
    twisted,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import spelled
from rewrite.engine.terms.general import Member, affine, index_term, twist_of
from rewrite.engine.terms.indices import twist_digits
from rewrite.engine.terms.monomials import scaled, unscaled
from rewrite.engine.terms.shapes import is_fixed, is_of_tau, is_symbol
from rewrite.engine.terms.walking import substitute, subterms

_MOST_OMITTED = 3  # exponents and twists of one left side


class Frobenius(Protocol):
    """What matching needs of the constants of K."""

    @property
    def q(self) -> int | None: ...

    def frobenius(self, value: Number, n: int, /) -> Number: ...


def as_members(subject: Term, families: Collection[Term]) -> Term:
    """The subject with a[3] for the symbol a_3, for each of these families."""
    members: dict[Term, Term] = {}
    for x in subterms(subject):
        if not isinstance(x, Atom) or not x.sorts_with_twists:
            continue
        name, numbers = spelled(x.name)
        for family in sorted(families):
            stem, own = spelled(str(family))
            if stem == name and numbers[: len(own)] == own and len(numbers) > len(own):
                members[x] = Member(family, *map(Num, numbers[len(own) :]))
    return substitute(subject, members) if members else subject


def with_copies_apart(term: Term, is_sum: bool, most: int) -> Term | None:
    """The term with so many copies taken out of each multiple, or of each power. None if it has none."""
    whole = summands(term) if is_sum else factors(term)
    copies = _copies_of_a_multiple if is_sum else _copies_of_a_power
    parts = [part for x in whole for part in copies(x, most)]
    return (Add if is_sum else Mul)(*parts) if len(parts) > len(whole) else None


def _copies_of_a_multiple(term: Term, most: int) -> list[Term]:
    """5*x as x + x + 3*x."""
    k, monomial = unscaled(term) if term.is_scalar else (1, ())
    if type(k) is not int or k < 2 or not monomial:
        return [term]
    copies = [scaled(1, monomial)] * min(k, most)
    return [*copies, scaled(k - most, monomial)] if k > most else copies


def _copies_of_a_power(term: Term, most: int) -> list[Term]:
    """x^5 as x * x * x^3."""
    base, k = as_power(term)
    if k < 2 or not base.is_scalar:
        return [term]
    count = min(int(k), most)
    return [base] * count + ([raised(base, k - count)] if k > count else [])


def without_indices(left: Term) -> list[tuple[Term, dict[str, Term]]]:
    """In an argument, z^n_ also matches z, and so does twist(z, n_). Each such left side, with its values."""
    neutral: dict[Var, Term] = {}
    for argument in [y for x in subterms(left, CALL) if type(x) is Call for y in x.arguments]:
        for x in subterms(argument, VARIABLE):
            if isinstance(x, (Pow, Twist)) and x.is_scalar and type(n := x.operands[1]) is Var:
                neutral[n] = ONE if type(x) is Pow else ZERO
    found = []
    for count in range(1, min(len(neutral), _MOST_OMITTED) + 1):
        for chosen in combinations(neutral, count):
            shortened = _without_neutral_indices(substitute(left, {n: neutral[n] for n in chosen}))
            found.append((shortened, {n.stem: neutral[n] for n in chosen}))
    return found


def _without_neutral_indices(pattern: Term) -> Term:
    if not pattern.operands:
        return pattern
    operands = list(map(_without_neutral_indices, pattern.operands))
    is_neutral = (type(pattern), *operands[1:]) in ((Pow, ONE), (Twist, ZERO))
    return operands[0] if is_neutral else type(pattern)(*operands)


def powers_as_twists(term: Term, q: int) -> Term:
    """A term with its powers as twists: a^5 is a^2 * a^(1) for q = 3."""
    if type(term) is Add:
        return Add(*[powers_as_twists(x, q) for x in term.operands])
    parts: list[Term] = []
    for x in factors(term):
        base, e = as_power(x)
        if is_symbol(base):
            parts += [raised(twisted(base, n), d) for n, d in twist_digits(e, q).items()]
        else:
            parts.append(x)
    return joined(Mul, parts)


def has_roots(monomial: Term) -> bool:
    return any(type(as_power(x)[1]) is Fraction for x in factors(monomial))


def numerical_levels(term: Term, q: int | None) -> set[int]:
    """The twists of the factors at the top of a normal term. With q, the lowest one in each exponent."""
    if isinstance(term, (Add, Mul)):
        return {n for x in term.operands for n in numerical_levels(x, q)}
    base, e = as_power(term)
    if type(base) is Twist:
        return {level(base)}
    if not base.sorts_with_twists:
        return set()
    return {min(twist_digits(e, q))} if q and not base.mask & CENTRAL else {0}


def shifted(term: Term, k: int, constants: Frobenius, q: int | None) -> Term:
    """The k-th twist of the scalars at the top of a normal term, in normal form. With q, it is a power."""
    if isinstance(term, (Add, Mul)):
        return type(term)(*[shifted(x, k, constants, q) for x in term.operands])
    if type(term) is Num:
        return Num(constants.frobenius(term.value, k))
    if not term.is_scalar:
        return term
    base, e = as_power(term)
    if q and is_symbol(base):
        return raised(base, e * Fraction(q) ** k)
    if type(term) is Pow:
        return raised(shifted(base, k, constants, q), e)
    return twisted(term.operands[0], level(term) + k) if type(term) is Twist else twisted(term, k)


def levels(term: Term) -> set[Affine]:
    """The twists of the factors at the top of a normal term, which may have symbols."""
    if isinstance(term, Pow):
        return levels(term.operands[0])
    if isinstance(term, (Add, Mul, Word)):
        return {n for x in term.operands for n in levels(x)}
    if isinstance(term, Twist):
        return {affine(term.operands[1])}
    return {Affine()} if term.sorts_with_twists else set()


def twisted_at_top(term: Term, n: Affine) -> Term:
    """The n-th twist of a normal term, with the twists at its top worked out."""
    if isinstance(term, (Add, Mul, Word)):
        return type(term)(*[twisted_at_top(x, n) for x in term.operands])
    if isinstance(term, Pow):
        return type(term)(twisted_at_top(term.operands[0], n), term.operands[1])
    if is_fixed(term) or is_of_tau(term):
        return term
    base, total = term, n
    if isinstance(term, Twist):
        base, total = term.operands[0], affine(term.operands[1]) + n
    return base if total == Affine() else twist_of(base, index_term(total))
