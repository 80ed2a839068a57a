"""K under the active rules: its elements are normal terms, and every operation is a normalization."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rewrite.engine.driver import Rewriter
from rewrite.engine.matching.patterns import has_operator
from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    CALL,
    INVERSE,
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
    Rational,
    Term,
    Word,
    as_power,
    call,
    factors,
    grid,
    joined,
    negated,
    raised,
    summands,
    twisted,
)
from rewrite.engine.terms.indices import twist_digits
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.terms.monomials import split_word
from rewrite.engine.terms.walking import subterms, symbols
from rewrite.errors import NotCovered, brief, note
from rewrite.rings.fields.by_rules.arithmetic import Arithmetic
from rewrite.rings.fields.field import Field, Reader, Table
from rewrite.rings.fields.polynomial_terms import polynomial_term, stuck
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import top_and_bottom
from rewrite.rings.fields.rational.reader import PackedReader
from rewrite.rings.fields.relations.zero import RelationZeroTest
from rewrite.syntax.exponents import twist_levels
from rewrite.syntax.write.printer import Text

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
        zero_test: RelationZeroTest | None,
    ) -> None:
        self.zero_test = zero_test
        self.rational, self.constants, self.rewriter = rational, rational.constants, rewriter
        self.own_rules, self.lacks_rules = own_rules, lacks_rules
        self.has_free_symbols = not own_rules and not lacks_rules
        self.doubts = tuple(x.name for x in own_rules if _is_about_tau(x.left))

    def own_rules_and_derived(self) -> list[Rule]:
        return [*self.own_rules, *(self.zero_test.system.derived if self.zero_test else ())]

    def normalize(self, term: Term) -> Term:
        return self.rewriter().normalize(term)

    def number(self, value: Number) -> Term:
        return self.normalize(Num(value))

    def dot(self, pairs: Sequence[tuple[Term, Term]]) -> Term:
        return self.normalize(joined(Add, [b if a is ONE else Word(a, b) for a, b in pairs]))

    def inverse(self, a: Term) -> Term:
        if self.is_zero(a):
            raise self.constants.division_by_zero()
        if self.zero_test is not None:
            self.zero_test.require_invertible(a)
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
        if a == ZERO or self.zero_test is None:
            return a == ZERO
        if self.zero_test.vanishes(a):
            return True
        if not a.mask & SUM or not self.zero_test.system.others:
            return False
        # A relation may be stated for twists from 0 up only.
        lowest = min(twist_levels(a, self.constants.q))
        if lowest < 0:
            a = self.twist(a, -lowest)
        return a == ZERO or self._has_zero_factor(a)

    def certify(self, elements: Iterable[Term]) -> None:
        if self.zero_test is not None:
            self.zero_test.certify(elements)

    def _has_zero_factor(self, a: Term) -> bool:
        """A relation may be stated for a sum that is only a factor of a."""
        if not any(type(x.rule.left) is Add for x in self.rewriter().matchers):
            return False
        top, _ = top_and_bottom(PackedReader(self.rational, [a], twists=False).element(a))
        _, primes = self.rational.factored(top)
        signed = [x for prime, _ in primes for x in (prime.term, negated(prime.term))]
        return any(self.normalize(x) == ZERO for x in signed)

    def conditions(self, elements: Iterable[Term]) -> list[Term]:
        terms = list(elements)
        return self.consistent(self.rational.conditions(map(self.rational.reader(terms).element, terms)))

    def consistent(self, found: list[Term]) -> list[Term]:
        """The conditions that were found and those of the completion, if the rules allow them all."""
        system = self.zero_test.system if self.zero_test else None
        if system and system.others and not self.doubts:
            names = ", ".join(x.name for x in system.others)
            note(f"what is not rewritten to 0 is taken to be nonzero: no point is known that obeys {names}")
        product: Term = ONE
        for factor in () if self.has_free_symbols else found:
            product = self.times(product, self.normalize(factor))
            if self.is_zero(product):
                shown = brief(", ".join(map(Text(self.constants.q), found)))
                raise NotCovered(
                    f"the computation divides by {shown}, and under the rules these cannot all be nonzero"
                )
        return sorted({*found, *system.primes}) if system and system.primes else found

    def examined(self, quotient: Term) -> Term | None:
        """Refuse a denominator that the relations make zero, and give another form if they give one."""
        below = [(base, -k) for base, k in map(as_power, factors(quotient)) if k < 0 and base.is_scalar]
        monomial = joined(
            Word, [raised(base, k) for base, k in below if type(base) is not Add and k < _SMALL]
        )
        if (normal := self.normalize(monomial)) == ZERO:
            raise self.constants.division_by_zero()
        if (other := self._with_normal_denominator(quotient, below, monomial, normal)) is not None:
            return other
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

    def _with_normal_denominator(
        self, quotient: Term, below: list[tuple[Term, Rational]], monomial: Term, normal: Term
    ) -> Term | None:
        """A unit goes above the fraction bar, and a monomial below it obeys the rules."""
        if self.zero_test is None or not below or self.zero_test.system.symbols.isdisjoint(symbols(quotient)):
            return None
        if type(quotient) is Pow:
            ((base, k),) = below
            self.zero_test.require_invertible(base)
            if k.denominator == 1 and (inverse := self.zero_test.inverse(base)) is not None:
                return raised(inverse, k)
        system = self.zero_test.system
        if not system.is_convergent or system.others or normal.mask & INVERSE:
            return None
        if self.rational.is_zero(self.rational.element(Add(normal, negated(monomial)))):
            return None
        taken = [raised(base, -k) for base, k in below if type(base) is not Add and k < _SMALL]
        return Word(*[x for x in factors(quotient) if x not in taken], Pow(normal, MINUS_ONE))

    def adjoints(self, rows: Sequence[Sequence[Table[Term]]]) -> list[list[Table[Term]]]:
        if not rows or not rows[0]:
            return []
        entries = [[polynomial_term(f, self.to_term) for f in row] for row in rows]
        is_one_entry = len(rows) == len(rows[0]) == 1
        normal = self.normalize(call("adjoint", entries[0][0] if is_one_entry else grid(entries)))
        if not is_one_entry and type(normal) is not Grid:
            raise stuck(normal)
        for x in subterms(normal, CALL):
            if type(x) is Call and x.function == "adjoint":
                raise stuck(x)
        return [list(map(self.coefficients, row)) for row in as_grid(normal).rows]

    def products(self, parts: Sequence[tuple[Table[Term], Table[Term]]]) -> Table[Term]:
        terms = [
            Word(polynomial_term(f, self.to_term), polynomial_term(g, self.to_term))
            for f, g in parts
            if f and g
        ]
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
