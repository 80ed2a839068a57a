"""K under the active rules: its elements are normal terms, and every operation is a normalization."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rewrite.algebra.field import Field, Pairs, Series
from rewrite.algebra.rational import top_and_bottom
from rewrite.algebra.scalars import Reader, Scalars
from rewrite.engine.arithmetic import split_word
from rewrite.engine.driver import Rewriter
from rewrite.engine.relations import twist_digits, twist_levels
from rewrite.engine.terms import (
    MINUS_ONE,
    ONE,
    SIGMA,
    SUM,
    TAU,
    ZERO,
    Add,
    Num,
    Number,
    Pow,
    Term,
    Word,
    as_power,
    factors,
    joined,
    negated,
    operator_power,
    raised,
    summands,
    twisted,
)
from rewrite.errors import NotCovered, brief
from rewrite.syntax.printer import Text

_SMALL = 20  # a higher power may be long to multiply out


def series_term(f: Series, field: Field) -> Term:
    """A twisted polynomial as the rules would leave it: the constant, the powers of tau, then of sigma."""
    parts: list[Term] = []
    for n in sorted(f, key=lambda n: (n < 0, abs(n))):
        c = field.to_term(f[n])
        parts += summands(c) if n == 0 else [operator_power(n) if c == ONE else Word(c, operator_power(n))]
    return joined(Add, parts)


class RewritingField(Field):
    zero, one = ZERO, ONE

    def __init__(self, scalars: Scalars, rewriter: Callable[[], Rewriter], lacks_rules: bool) -> None:
        self.scalars, self.rewriter, self.lacks_rules = scalars, rewriter, lacks_rules

    def normalize(self, term: Term) -> Term:
        return self.rewriter().normalize(term)

    def number(self, value: Number) -> Term:
        return self.normalize(Num(value))

    def dot(self, pairs: Pairs) -> Term:
        return self.normalize(joined(Add, [b if a is ONE else Word(a, b) for a, b in pairs]))

    def inverse(self, a: Term) -> Term:
        if self.is_zero(a):
            raise self.scalars.division_by_zero()
        return self.normalize(Pow(a, MINUS_ONE))

    def twist(self, a: Term, n: int) -> Term:
        return self.normalize(twisted(a, n))

    def to_term(self, a: Term) -> Term:
        return a

    def is_zero(self, a: Term) -> bool:
        # With a built-in rule switched off, zero has other normal forms, and no verdict may rest on that.
        if self.lacks_rules and self.scalars.field.is_zero(Reader(self.scalars.field, [a])(a)):
            return True
        if a == ZERO or not a.mask & SUM or not self.rewriter().has_user_rules:
            return a == ZERO
        # A relation may be stated for twists from 0 up only, or for a sum that is a factor here.
        if (lowest := min(twist_levels(a, self.scalars.q))) < 0 and (a := self.twist(a, -lowest)) == ZERO:
            return True
        if not any(type(r.rule.left) is Add and not r.rule.built_in for r in self.rewriter().relations):
            return False
        field = self.scalars.field
        value = Reader(field, [a], twists=False)(a)
        primes = field.factored(top_and_bottom(value)[0])[1]
        return any(
            self.normalize(x) == ZERO for prime, _ in primes for x in (prime.term, negated(prime.term))
        )

    def examined(self, quotient: Term) -> Term | None:
        """Refuse a denominator that the relations make zero, and give another form if they give one."""
        below = [(base, -k) for base, k in map(as_power, factors(quotient)) if k < 0 and base.is_scalar]
        monomial = joined(
            Word, [raised(base, k) for base, k in below if type(base) is not Add and k < _SMALL]
        )
        if self.normalize(monomial) == ZERO:
            raise self.scalars.division_by_zero()
        if type(quotient) is not Pow or not below or type(below[0][0]) is not Add:
            return None
        (base, k), q = below[0], self.scalars.q
        if self.is_zero(base):  # a relation may make a sum zero without matching it as it stands
            raise self.scalars.division_by_zero()
        if q is None or k < q or (n := min(twist_digits(k, q))) <= 0:
            return None
        # A denominator f^q is kept as a power, and the rules must see it as the twist that it is.
        other = self.rewriter().arithmetic.power(self.twist(base, n), -k // q**n)
        return other if other != quotient else None

    def products(self, parts: Sequence[tuple[Series, Series]]) -> Series:
        terms = [Word(series_term(f, self), series_term(g, self)) for f, g in parts if f and g]
        return self.series(self.normalize(joined(Add, terms)))

    def series(self, normal: Term) -> Series:
        """The coefficients of a normal term."""
        parts: dict[int, list[Term]] = {}
        for x in summands(normal):
            c, word = split_word(x)
            base, k = as_power(word[0]) if word else (TAU, 0)
            if len(word) > 1 or base not in (TAU, SIGMA):
                raise stuck(x)
            parts.setdefault(k if base == TAU else -k, []).append(c)
        sums = {n: self.normalize(joined(Add, part)) for n, part in parts.items()}
        return {n: c for n, c in sums.items() if not self.is_zero(c)}


def stuck(term: Term) -> NotCovered:
    return NotCovered(
        f"the active rules do not bring {brief(Text()(term))} to the form of a twisted polynomial"
    )
