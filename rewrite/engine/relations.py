"""A rule made ready for one field, so that a relation in K holds twisted and however it is spelled.

With g^2 -> g + 1, the term (g^(1))^2 is matched by twisting it back. With q given, a^(n) is stored
as a power, so the left side twist(a, n_) is matched against the digits of an exponent in base q.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from rewrite.engine import patterns
from rewrite.engine.arithmetic import Scalars, split_word
from rewrite.engine.finders import Commuting, Finder, Match, finders
from rewrite.engine.growth import digits
from rewrite.engine.rule import Rule, bound_term, is_integer
from rewrite.engine.terms import (
    CALL,
    POWER,
    TWIST,
    VARIABLE,
    Add,
    Call,
    Head,
    Mul,
    Num,
    Pow,
    Row,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    as_power,
    call,
    factors,
    index,
    joined,
    raised,
    subterms,
    twisted,
)

Normalizer = Callable[[Term], Term]


def _flat(pattern: Term, plain: Normalizer) -> Term:
    """The pattern flattened, and with its fixed parts in the form that subjects have them in."""
    if not pattern.mask & VARIABLE:
        return plain(pattern)
    kind = type(pattern)
    if kind is Var:
        return pattern
    operands = [
        x if type(x) is Num and kind in (Call, Pow, Twist) else _flat(x, plain) for x in pattern.operands
    ]
    if kind in (Add, Word):
        inner = (Add,) if kind is Add else (Word, Mul)
        operands = [y for x in operands for y in (x.operands if type(x) in inner else (x,))]
    return kind(*operands)


def spelled_out(rule: Rule, plain: Normalizer) -> list[Rule]:
    """The rule with its left side as subjects have it, and the consequences that need rules of their own."""
    written = rule.left
    if type(written) is Call and not patterns.whole_kinds(written):
        arguments = [x if type(x) is Num else _flat(x, plain) for x in written.arguments]
        return [replace(rule, left=call(written.function, *arguments))]
    left = _flat(written, plain)
    if type(left) is Num:  # numbers are built in, so there is nothing to rewrite
        return []
    rules = [replace(rule, left=left)]
    if left.mask & VARIABLE or not isinstance(rule.right, Term) or rule.guard is not None:
        return rules
    if not rule.right.mask & CALL and plain(rule.right) == left:  # the built-in rules say so already
        return []
    if type(written) is Word and written.operands[-1].is_scalar and not left.is_scalar:
        # tau*a -> a*tau says that a^(1) = a.
        if not rule.right.mask & CALL:
            (a, u), (b, v) = split_word(left), split_word(plain(rule.right))
            if u == v and type(a) is not Num:
                return spelled_out(replace(rule, left=a, right=b), plain)
    elif type(written) is Twist and written.operands[0] == rule.right and index(written) > 0:
        # A twist of finite order has no need of inverse twists.
        n, a = Var("n_"), written.operands[0]
        right = Twist(a, call("%", n, written.operands[1]))
        rules.append(replace(rule, left=Twist(a, n), right=right, guard=call("<", n, Num(0))))
    return rules


class Relation:
    """A rule with its matchers, which are built on first use."""

    def __init__(self, rule: Rule, scalars: Scalars) -> None:
        self.rule = rule
        self.scalars = scalars
        left = rule.left
        indices = list(patterns.twists_in(left))
        about_k = (
            not rule.built_in
            and not patterns.has_operator(left)
            and type(left) in (Add, Mul, Word, Pow, Twist)
        )
        self.unfolds = about_k and scalars.q is not None and bool(indices)
        self.lifts = about_k and all(map(is_integer, indices))
        self.levels = {0, *[n.value for n in indices if type(n) is Num and type(n.value) is int]}
        self.needs = patterns.needs(left) & ~(TWIST if self.unfolds else 0)
        self._finders: list[Finder] | None = None

    @property
    def finders(self) -> list[Finder]:
        if self._finders is None:
            left, q = self.rule.left, self.scalars.q
            found = finders(left, self.rule.guard)
            if q and type(left) is Pow and type(left.operands[1]) is Num and index(left) % q == 0:
                found = [Commuting(Mul, [left], inverses=True)]  # a twist, so it matches in 1/a^(1) too
                found[0].kinds = (Pow,)
            elif self.unfolds and type(left) is Twist:
                found = [Commuting(Mul, [left], inverses=True)]
            self._finders = found
        return self._finders

    def may_head(self, kind: type[Term]) -> bool:
        left = self.rule.left
        if kind is Row or kind is Head:  # parts of a term, but no values
            return False
        if type(left) in (Add, Mul, Word) and any(map(patterns.is_optional, left.operands)):
            return True
        if self.unfolds and kind is Pow:
            return True
        if type(left) in (Mul, Word):
            return kind in (Mul, Word)
        return kind in (patterns.kinds_of(left) or ((Add,) if type(left) is Add else (kind,)))

    def matches(self, subject: Term) -> Iterator[tuple[Match, int]]:
        """Each match, and by how much its replacement must be twisted."""
        for match in self._find(subject):
            yield match, 0
        if self.unfolds and (unfolded := _unfolded(subject, self.scalars.q or 0)) != subject:
            subject = unfolded
            for match in self._find(subject):
                yield match, 0
        if self.lifts:
            yield from self._lifted(subject)

    def _find(self, subject: Term) -> Iterator[Match]:
        for finder in self.finders:
            if not finder.kinds or type(subject) in finder.kinds:
                yield from finder.find(subject)

    def _lifted(self, subject: Term) -> Iterator[tuple[Match, int]]:
        # With q given, a twisted product is a multiple of the product itself. A twisted sum is not.
        q = self.scalars.q if type(subject) is Add and not self.unfolds else None
        shifts = {level - n for level in _levels(subject, q) for n in self.levels}
        for k in sorted(shifts - {0}):
            # A rule that lowers a twist would lower an inverse twist for ever.
            if k < 0 and self.levels != {0}:
                continue
            for match in self._find(self._shifted(subject, -k, q)):
                if all(bound_term(value).is_scalar for value in match.bindings.values()):
                    after = tuple(self._shifted(x, k, q) for x in match.after)
                    yield match._replace(after=after, matched=self._shifted(match.matched, k, q)), k

    def _shifted(self, term: Term, k: int, q: int | None) -> Term:
        """The k-th twist of the scalars at the top of a normal term, in normal form."""
        if isinstance(term, (Add, Mul)):
            return type(term)(*[self._shifted(x, k, q) for x in term.operands])
        if type(term) is Num:
            return Num(self.scalars.frobenius(term.value, k))
        if not term.is_scalar:
            return term
        base, e = as_power(term)
        if q and isinstance(base, (Sym, Call)):
            return raised(base, e * Fraction(q) ** k)
        if type(term) is Pow:
            return raised(self._shifted(base, k, q), e)
        return twisted(term.operands[0], index(term) + k) if type(term) is Twist else twisted(term, k)


def _levels(term: Term, q: int | None) -> set[int]:
    if isinstance(term, (Add, Mul)):
        return {level for x in term.operands for level in _levels(x, q)}
    base, e = as_power(term)
    if type(base) is Twist:
        return {index(base)}
    if not isinstance(base, (Sym, Call)):
        return set()
    return {min(twist_digits(e, q))} if q else {0}


def twist_digits(e: int | Fraction, q: int) -> dict[int, int]:
    """The d_n in x^e = product of (x^(n))^d_n, with the sign of e and 0 < |d_n| < q."""
    lowest = 0
    while e.denominator != 1:
        e, lowest = e * q, lowest - 1
    return {lowest + n: d if e > 0 else -d for n, d in enumerate(digits(abs(e.numerator), q)) if d}


def twist_levels(term: Term, q: int | None) -> list[int]:
    """0, and each n for which a normal term has an n-th twist. With q given, those are in the exponents."""
    levels = [0]
    for x in subterms(term, TWIST | POWER):
        if type(x) is Twist:
            levels.append(index(x))
        elif type(x) is Pow and q:
            levels += twist_digits(index(x), q)
    return levels


def _unfolded(term: Term, q: int) -> Term:
    if type(term) is Add:
        return Add(*[_unfolded(x, q) for x in term.operands])
    parts: list[Term] = []
    for x in factors(term):
        base, e = as_power(x)
        if isinstance(base, (Sym, Call)) and base.is_scalar:
            parts += [raised(twisted(base, n), d) for n, d in twist_digits(e, q).items()]
        else:
            parts.append(x)
    return joined(Mul, parts)
