"""K under the active rules: its elements are normal terms, and every operation is a normalization."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rewrite.engine.driver import Rewriter
from rewrite.engine.monomials import split_word
from rewrite.engine.patterns import has_operator
from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    MINUS_ONE,
    ONE,
    SIGMA,
    SUM,
    TAU,
    ZERO,
    Add,
    Call,
    Grid,
    Num,
    Number,
    Pow,
    Term,
    Word,
    as_power,
    factors,
    joined,
    negated,
    raised,
    summands,
    symbols,
    twisted,
)
from rewrite.errors import NotCovered, brief
from rewrite.fields.by_rules.arithmetic import Arithmetic
from rewrite.fields.field import Field, Reader, Table
from rewrite.fields.polynomial_terms import polynomial_term, stuck
from rewrite.fields.rational.field import FunctionField
from rewrite.fields.rational.quotients import top_and_bottom
from rewrite.fields.rational.reader import PackedReader
from rewrite.syntax.exponents import twist_digits, twist_levels
from rewrite.syntax.printer import Text

_SMALL = 20  # a higher power may be long to multiply out


def _is_about_tau(left: Term) -> bool:
    """`tau*a -> a*tau` is about the symbol a, and a definition is about its function."""
    return has_operator(left) and not symbols(left) and type(left) is not Call


class RewritingField(Field[Term]):
    """`rewriter` gives the rewriter of the calling thread. With `lacks_rules`, built-in ones are off."""

    zero, one = ZERO, ONE

    def __init__(
        self,
        rational: FunctionField,
        rewriter: Callable[[], Rewriter],
        own_rules: Sequence[Rule],
        lacks_rules: bool,
    ) -> None:
        self.rational, self.constants, self.rewriter = rational, rational.constants, rewriter
        self.has_own_rules, self.lacks_rules = bool(own_rules), lacks_rules
        self.has_free_symbols = not own_rules and not lacks_rules
        self.doubts = tuple(x.name for x in own_rules if _is_about_tau(x.left))

    def normalize(self, term: Term) -> Term:
        return self.rewriter().normalize(term)

    def number(self, value: Number) -> Term:
        return self.normalize(Num(value))

    def dot(self, pairs: Sequence[tuple[Term, Term]]) -> Term:
        return self.normalize(joined(Add, [b if a is ONE else Word(a, b) for a, b in pairs]))

    def inverse(self, a: Term) -> Term:
        if self.is_zero(a):
            raise self.constants.division_by_zero()
        return self.normalize(Pow(a, MINUS_ONE))

    def twist(self, a: Term, n: int) -> Term:
        return self.normalize(twisted(a, n))

    def to_term(self, a: Term) -> Term:
        return a

    def symbol(self, name: Term) -> Term:
        return self.normalize(name)

    def size(self, a: Term) -> int:
        return len(a.operands) or 1

    def reader(self, terms: Sequence[Term]) -> Reader[Term]:
        return _NormalForms(self)

    def is_zero(self, a: Term) -> bool:
        # With a built-in rule switched off, zero has other normal forms, and no verdict may rest on that.
        if self.lacks_rules and self.rational.is_zero(self.rational.element(a)):
            return True
        if a == ZERO or not a.mask & SUM or not self.has_own_rules:
            return a == ZERO
        # A relation may be stated for twists from 0 up only.
        lowest = min(twist_levels(a, self.constants.q))
        if lowest < 0:
            a = self.twist(a, -lowest)
        return a == ZERO or self._has_zero_factor(a)

    def _has_zero_factor(self, a: Term) -> bool:
        """A relation may be stated for a sum that is only a factor of a."""
        rules = [x.rule for x in self.rewriter().matchers]
        if not any(type(rule.left) is Add and not rule.built_in for rule in rules):
            return False
        top, _ = top_and_bottom(PackedReader(self.rational, [a], twists=False).element(a))
        _, primes = self.rational.factored(top)
        signed = [x for prime, _ in primes for x in (prime.term, negated(prime.term))]
        return any(self.normalize(x) == ZERO for x in signed)

    def conditions(self, elements: Iterable[Term]) -> list[Term]:
        terms = list(elements)
        found = self.rational.conditions(map(self.rational.reader(terms).element, terms))
        product: Term = ONE
        for factor in () if self.has_free_symbols else found:
            product = self.times(product, self.normalize(factor))
            if self.is_zero(product):
                shown = brief(", ".join(map(Text(self.constants.q), found)))
                raise NotCovered(
                    f"the computation divides by {shown}, and under the rules these cannot all be nonzero"
                )
        return found

    def examined(self, quotient: Term) -> Term | None:
        """Refuse a denominator that the relations make zero, and give another form if they give one."""
        below = [(base, -k) for base, k in map(as_power, factors(quotient)) if k < 0 and base.is_scalar]
        monomial = joined(
            Word, [raised(base, k) for base, k in below if type(base) is not Add and k < _SMALL]
        )
        if self.normalize(monomial) == ZERO:
            raise self.constants.division_by_zero()
        if type(quotient) is not Pow or not below or type(below[0][0]) is not Add:
            return None
        (base, k), q = below[0], self.constants.q
        if self.is_zero(base):  # a relation may make a sum zero without matching it as it stands
            raise self.constants.division_by_zero()
        if q is None or k < q or (n := min(twist_digits(k, q))) <= 0:
            return None
        # A denominator f^q is kept as a power, and the rules must see it as the twist that it is.
        other = Arithmetic(self.rational).power(self.twist(base, n), -k // q**n)
        return other if other != quotient else None

    def products(self, parts: Sequence[tuple[Table[Term], Table[Term]]]) -> Table[Term]:
        terms = [Word(polynomial_term(f, self), polynomial_term(g, self)) for f, g in parts if f and g]
        return self.coefficients(self.normalize(joined(Add, terms)))

    def coefficients(self, normal: Term) -> Table[Term]:
        """The coefficients of a normal term."""
        parts: dict[int, list[Term]] = {}
        for x in summands(normal):
            c, word = split_word(x)
            base, k = as_power(word[0]) if word else (TAU, 0)
            if len(word) > 1 or base not in (TAU, SIGMA):
                raise stuck(x)
            parts.setdefault(int(k if base == TAU else -k), []).append(c)
        sums = {n: self.normalize(joined(Add, part)) for n, part in parts.items()}
        return {n: c for n, c in sums.items() if not self.is_zero(c)}


class _NormalForms(Reader[Term]):
    """The rules do all the work, and the coefficients are read off the normal form."""

    field: RewritingField

    def prepared(self, term: Term) -> Term:
        return self.field.normalize(term)

    def table(self, term: Term) -> Table[Term] | None:
        return None if type(term) is Grid else self.field.coefficients(term)

    def element(self, term: Term) -> Term:
        return self.field.normalize(term)
