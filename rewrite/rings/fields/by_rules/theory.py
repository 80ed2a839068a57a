"""K{tau} as the driver sees it: the arithmetic, with the checks that come before any rule."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from rewrite import limits
from rewrite.engine.terms import (
    INVERSE,
    PLACEHOLDER,
    ZERO,
    Add,
    Grid,
    Mul,
    Number,
    Pow,
    Rational,
    Sym,
    Term,
    Twist,
    Word,
    as_power,
    index,
    level,
    raised,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.monomials import unscaled
from rewrite.engine.terms.walking import symbols
from rewrite.errors import brief
from rewrite.rings.fields import growth
from rewrite.rings.fields.by_rules.arithmetic import Arithmetic
from rewrite.rings.fields.by_rules.field import RewritingField
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.syntax.exponents import twist_levels
from rewrite.syntax.write.printer import Text


class FieldTheory(Arithmetic):
    """`relations` is the field under the user's rules, if those are among the rules that are driven."""

    is_general = False
    facts = Facts()

    def __init__(self, rational: FunctionField, relations: RewritingField | None = None) -> None:
        super().__init__(rational)
        self.relations = relations
        self.parameters = {"q": self.constants.q or 0}
        self.watched = frozenset[type[Term]]({Twist, Pow, Mul} if relations else {Twist, Pow})
        hides_zeros = relations and relations.zero_test and not relations.zero_test.system.is_convergent
        self.tested = frozenset[type[Term]](
            {Add, Mul, Pow, Twist, Sym} if hides_zeros else {Add} if relations else ()
        )

    def decided(self, relation: str, difference: Affine, defined: str | None) -> bool | None:
        return None

    def examined(self, term: Term) -> Term | None:
        if type(term) is Twist:
            limits.require("twist", level(term), "a twist by {}")
        elif type(term) is Pow and isinstance(term.operands[0], (Add, Word, Grid)) and index(term) >= 1:
            p, q = self.constants.p, self.constants.q
            growth.require_power(term.operands[0], int(index(term)), p, q, "steps", self.relations is None)
        elif self.relations and term.mask & INVERSE:
            return self.relations.examined(term)
        return None

    def zero_test(self, total: Term) -> Term | None:
        """0 if the completed rules show that. Else a sum times its denominator, for the other rules."""
        test = self.relations.zero_test if self.relations else None
        if test is None or not total.is_scalar or (total.mask & PLACEHOLDER and not test.system.others):
            return None
        may_hide = not test.system.is_convergent or (type(total) is Add and total.mask & INVERSE)
        has_roots = self.constants.q and type(total) is Add and min(twist_levels(total, self.constants.q)) < 0
        if (may_hide or has_roots) and not total.mask & PLACEHOLDER and test.vanishes(total):
            return ZERO
        if type(total) is not Add or not total.mask & INVERSE or not test.system.others:
            return None
        powers: dict[Term, Rational] = {}
        for x in total.operands:
            for base, k in map(as_power, unscaled(x)[1]):
                if k < 0:
                    powers[base] = max(powers.get(base, 0), -k)
        denominator = [raised(base, k) for base, k in powers.items()]
        if not denominator:
            return None
        return Add(*[self.product([x, *denominator]) for x in total.operands])

    def has_power(self, k: Fraction) -> bool:
        """Whether K has the root that an exponent asks for. With q given, it has q-th roots."""
        q = self.constants.q
        return q is not None and pow(q, k.denominator.bit_length(), k.denominator) == 0

    def relations_behind(self, total: Term) -> str:
        """The names of the relations that share a symbol with a term, or with another of these."""
        rules = self.relations.own_rules_and_derived() if self.relations else []
        mentioned = {x.name: symbols(*x.terms) for x in rules}
        reached = symbols(total)
        while more := {x for found in mentioned.values() if found & reached for x in found} - reached:
            reached |= more
        return ", ".join([name for name, found in mentioned.items() if found & reached] or mentioned)

    def frobenius(self, constant: Number, n: int) -> Number:
        return self.constants.frobenius(constant, n)

    def shown(self, term: Term) -> str:
        return brief(Text(self.constants.q)(term))

    def computed(self, name: str, arguments: Sequence[Term]) -> Term | None:
        return None
