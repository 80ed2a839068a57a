"""A rule made ready for one field, so that a relation in K holds twisted and however it is spelled.

With g^2 -> g + 1, the term (g^(1))^2 is matched by twisting it back. With q given, a^(n) is stored
as a power, so the left side twist(a, n_) is matched against the digits of an exponent in base q.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

from rewrite.engine import patterns
from rewrite.engine.commuting import Commuting
from rewrite.engine.finders import Matcher
from rewrite.engine.general import Index, Indexed, Member
from rewrite.engine.guards import TESTS
from rewrite.engine.matches import Finder, Match
from rewrite.engine.monomials import scaled, split_word, unscaled
from rewrite.engine.rule import Rule, bound_term
from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    ONE,
    SUM,
    TWIST,
    VARIABLE,
    ZERO,
    Add,
    Call,
    Mul,
    Num,
    Pow,
    Term,
    Twist,
    Var,
    Word,
    as_power,
    call,
    factors,
    index,
    is_integer,
    joined,
    level,
    raised,
    summands,
    twisted,
)
from rewrite.engine.walking import substitute, subterms
from rewrite.fields.constants import Constants
from rewrite.syntax.exponents import twist_digits

_MOST_OMITTED = 3  # exponents and twists of one left side

Normalizer = Callable[[Term], Term]


def _flat(pattern: Term, plain: Normalizer) -> Term:
    """The pattern flattened, and with its fixed parts in the form that subjects have them in."""
    if not pattern.mask & VARIABLE:
        return plain(pattern)
    kind = type(pattern)
    if kind is Var:
        return pattern
    has_indices = isinstance(pattern, (Call, Pow, Twist, Indexed))
    operands = [
        x if has_indices and (isinstance(x, (Num, Index)) or kind is Member) else _flat(x, plain)
        for x in pattern.operands
    ]
    if kind in (Add, Word):
        inner = (Add,) if kind is Add else (Word, Mul)
        operands = [y for x in operands for y in (x.operands if type(x) in inner else (x,))]
    return kind(*operands)


def spelled_out(rule: Rule, plain: Normalizer) -> list[Rule]:
    """The rule with its left side as subjects have it, and the consequences that need rules of their own."""
    written = rule.left
    if type(written) is Call and not patterns.whole_kinds(written):
        arguments = [x if isinstance(x, (Num, Index)) else _flat(x, plain) for x in written.arguments]
        return [replace(rule, left=Call(written.operands[0], *arguments))]
    left = _flat(written, plain)
    if type(left) is Num:  # numbers are built in, so there is nothing to rewrite
        return []
    rules = [replace(rule, left=left)]
    if left.mask & VARIABLE or not isinstance(rule.right, Term) or rule.guard is not None:
        return rules
    is_closed = not rule.right.mask & (CALL | VARIABLE)  # a sum over a range has a variable of its own
    if is_closed and plain(rule.right) == left:  # the built-in rules say so already
        return []
    if type(written) is Word and written.operands[-1].is_scalar and not left.is_scalar:
        # tau*a -> a*tau says that a^(1) = a.
        if is_closed:
            (a, u), (b, v) = split_word(left), split_word(plain(rule.right))
            if u == v and type(a) is not Num:
                return spelled_out(replace(rule, left=a, right=b), plain)
    elif type(written) is Twist and written.operands[0] == rule.right and index(written) > 0:
        # A twist of finite order has no need of inverse twists.
        n, a = Var("n_"), written.operands[0]
        right = Twist(a, call("%", n, written.operands[1]))
        rules.append(replace(rule, left=Twist(a, n), right=right, guard=call("<", n, Num(0))))
    return rules


def matchers(rules: Sequence[Rule], plain: Normalizer, constants: Constants) -> list[Matcher]:
    """The rules made ready, where `plain` normalizes by the built-in ones among them."""
    found: list[Matcher] = []
    for rule in rules:
        if rule.built_in:
            found.append(Matcher(rule))
        else:
            found += [Relation(x, constants) for x in spelled_out(rule, plain)]
    return found


class Relation(Matcher):
    """A rule of the user's. If it is about elements of K, it also matches their twists."""

    def __init__(self, rule: Rule, constants: Constants) -> None:
        super().__init__(rule)
        self.constants, left = constants, rule.left
        twists = [x for x in subterms(left, TWIST) if type(x) is Twist]
        numerical = [x for x in twists if is_integer(x.operands[1])]
        about_k = not patterns.has_operator(left) and type(left) in (Add, Mul, Word, Pow, Twist)
        self.unfolds = (
            about_k and constants.q is not None and bool(twists) and not left.mask & CENTRAL
        )  # it sees a power as twists
        self.lifts = about_k and len(numerical) == len(twists)  # it sees a twisted subject twisted back
        self.levels = {0, *map(level, numerical)}
        exponents = [as_power(x)[1] for x in factors(left) if not x.mask & VARIABLE]
        self.is_untwisted = all(type(k) is int and abs(k) < (constants.q or 0) for k in exponents)
        if self.unfolds:
            self.needs &= ~TWIST
        # f(u_)*f(v_) also matches f(a)^2, and f(u_) + f(v_) matches 2*f(a).
        open_parts = [x for x in left.operands if x.mask & VARIABLE and type(x) is not Var]
        self.splits = (
            len(open_parts) if about_k and type(left) in (Add, Mul, Word) and len(open_parts) > 1 else 0
        )
        if self.splits:
            self.needs &= ~SUM
        self.shortened = [(Matcher(replace(rule, left=x)), values) for x, values in _without_indices(left)]
        for matcher, _ in self.shortened:
            self.needs &= matcher.needs

    def built_finders(self) -> list[Finder]:
        left, q = self.rule.left, self.constants.q
        if q and type(left) is Pow and type(left.operands[1]) is Num and index(left) % q == 0:
            return [Commuting(Mul, [left], inverses=True, only=Pow)]  # a twist, so it matches in 1/a^(1) too
        if self.unfolds and type(left) is Twist:
            return [Commuting(Mul, [left], inverses=True)]
        return super().built_finders()

    def may_head(self, kind: type[Term]) -> bool:
        if self.splits and kind is (Mul if type(self.rule.left) is Add else Pow):
            return True
        return (self.unfolds and kind is Pow) or super().may_head(kind)

    def matches(self, subject: Term) -> Iterator[Match]:
        for match in super().matches(subject):
            yield (
                match._replace(radix=self.constants.q or 0)
                if match.copies > 1 and subject.is_scalar and not subject.mask & CENTRAL
                else match
            )
        if self.splits and (parts := _split(subject, type(self.rule.left) is Add, self.splits)) is not None:
            yield from (x._replace(is_implicit=True) for x in super().matches(parts))
        for matcher, values in self.shortened:
            yield from (
                x._replace(bindings={**x.bindings, **values}, is_implicit=True)
                for x in matcher.matches(subject)
            )
        if self.unfolds and (unfolded := _unfolded(subject, self.constants.q or 0)) != subject:
            subject = unfolded
            yield from super().matches(subject)
        if self.lifts:
            yield from self._lifted(subject)

    def _lifted(self, subject: Term) -> Iterator[Match]:
        # With q given, a twisted product is a multiple of the product itself. A sum or a q-th root is not.
        is_apart = type(subject) is Add or (self.is_untwisted and _has_roots(subject))
        q = self.constants.q if is_apart and not self.unfolds else None
        shifts = {found - n for found in _levels(subject, q) for n in self.levels}
        for k in sorted(shifts - {0}):
            # A rule that lowers a twist would lower an inverse twist for ever.
            if k < 0 and self.levels != {0}:
                continue
            for match in super().matches(self._shifted(subject, -k, q)):
                if all(bound_term(value).is_scalar for value in match.bindings.values()):
                    after = tuple(self._shifted(x, k, q) for x in match.after)
                    matched = self._shifted(match.matched, k, q)
                    yield match._replace(after=after, matched=matched, wrapper=partial(twisted, n=k))

    def _shifted(self, term: Term, k: int, q: int | None) -> Term:
        """The k-th twist of the scalars at the top of a normal term, in normal form."""
        if isinstance(term, (Add, Mul)):
            return type(term)(*[self._shifted(x, k, q) for x in term.operands])
        if type(term) is Num:
            return Num(self.constants.frobenius(term.value, k))
        if not term.is_scalar:
            return term
        base, e = as_power(term)
        if q and TESTS["symbol"](base):
            return raised(base, e * Fraction(q) ** k)
        if type(term) is Pow:
            return raised(self._shifted(base, k, q), e)
        return twisted(term.operands[0], level(term) + k) if type(term) is Twist else twisted(term, k)


def _has_roots(monomial: Term) -> bool:
    return any(type(as_power(x)[1]) is Fraction for x in factors(monomial))


def _split(term: Term, is_sum: bool, most: int) -> Term | None:
    """The term with so many copies taken out of each multiple, or of each power. None if it has none."""
    whole, parts = summands(term) if is_sum else factors(term), []
    for x in whole:
        if is_sum:
            k, monomial = unscaled(x) if x.is_scalar else (1, ())
            copies = min(k, most) if type(k) is int and k > 1 and monomial else 0
            rest = [scaled(k - copies, monomial)] if type(k) is int and k > copies else []
            parts += [*[scaled(1, monomial)] * copies, *rest] if copies else [x]
        else:
            base, e = as_power(x)
            copies = min(int(e), most) if e >= 2 and base.is_scalar else 0
            parts += [*[base] * copies, *[raised(base, e - copies)] * (e > copies)] if copies else [x]
    return (Add if is_sum else Mul)(*parts) if len(parts) > len(whole) else None


def _without_indices(left: Term) -> Iterator[tuple[Term, dict[str, Term]]]:
    """In an argument, z^n_ also matches z, and so does twist(z, n_). Each such spelling, with its values."""
    arguments = [y for x in subterms(left, CALL) if type(x) is Call for y in x.arguments]
    indexed = [x for y in arguments for x in subterms(y, VARIABLE) if isinstance(x, (Pow, Twist))]
    neutral = {
        n: ONE if type(x) is Pow else ZERO for x in indexed if type(n := x.operands[1]) is Var and x.is_scalar
    }
    for count in range(1, min(len(neutral), _MOST_OMITTED) + 1):
        for chosen in combinations(neutral, count):
            pattern = substitute(left, {n: neutral[n] for n in chosen})
            while bare := [
                x for x in subterms(pattern) if (type(x), *x.operands[1:]) in ((Pow, ONE), (Twist, ZERO))
            ]:
                pattern = substitute(pattern, {x: x.operands[0] for x in bare})
            yield pattern, {n.stem: neutral[n] for n in chosen}


def _levels(term: Term, q: int | None) -> set[int]:
    if isinstance(term, (Add, Mul)):
        return {n for x in term.operands for n in _levels(x, q)}
    base, e = as_power(term)
    if type(base) is Twist:
        return {level(base)}
    if not base.sorts_with_twists:
        return set()
    return {min(twist_digits(e, q))} if q and not base.mask & CENTRAL else {0}


def _unfolded(term: Term, q: int) -> Term:
    if type(term) is Add:
        return Add(*[_unfolded(x, q) for x in term.operands])
    parts: list[Term] = []
    for x in factors(term):
        base, e = as_power(x)
        if TESTS["symbol"](base):
            parts += [raised(twisted(base, n), d) for n, d in twist_digits(e, q).items()]
        else:
            parts.append(x)
    return joined(Mul, parts)
