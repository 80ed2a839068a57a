"""The constants that relations put into K, such as a g with g^2 = -1.

Whether two modules are isomorphic, and all that is asked over a finite K, depends on every constant of K,
whether or not it occurs in them. Such questions are asked in the field with one modulus that has them all.
"""

from __future__ import annotations

from functools import cached_property
from itertools import islice, product
from math import gcd, prod

from rewrite.engine.terms import Add, Num, Number, Residue, Term, Word, joined, raised
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.errors import NotCovered
from rewrite.exchange.content import Content
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.galois import Coefficient, FlintMatrix, conway_modulus, digits_of
from rewrite.rings.fields.relations.completion import Completion
from rewrite.rings.fields.relations.polynomials import Polynomial, is_linear, symbols_in
from rewrite.rulesets.setting import Setting, setting_for

_POINTS = 3_000  # that are tried, to show that relations among several symbols bring no constant


def _minimal_polynomial(f: Polynomial, constants: Constants) -> list[Number] | None:
    """A relation in one symbol, from its constant term up. None if each root lies in F_q.

    The list is empty if the roots are of several kinds, as those of g^7 = 1 are.
    """
    terms = {sum(e for _, e in m): c for m, c in f.items()}
    if max(terms) > 5_000:
        is_of_f_q = terms.keys() == {1, constants.q} and constants.plus(*terms.values()) == 0
        return None if is_of_f_q else []
    listed = [terms.get(n, 0) for n in range(max(terms) + 1)]
    _, factors = constants.galois.polynomial(list(map(constants.coefficient, listed))).factor()
    unnamed = 1 if constants.modulus else constants.e  # K has F_q, even where no modulus names it
    if all(unnamed % g.degree() == 0 for g, _ in factors):
        return None
    return listed if len(factors) == 1 and factors[0][1] == 1 else []


def _brings_no_constant(relations: Completion) -> bool:
    """Whether relations among several symbols can hold over F_q, and make none of them another constant."""
    stated = relations.polynomials
    in_one = [f for f in stated if len(symbols_in(f)) == 1]
    return _has_simple_point(relations) and all(
        _minimal_polynomial(f, relations.constants) is None for f in in_one
    )


def _value(
    f: Polynomial, point: dict[Term, int], constants: Constants, by: Term | None = None
) -> Coefficient:
    """The value of f at a point over F_p, or that of its derivative by a symbol."""
    total = constants.galois.zero
    for monomial, c in f.items():
        exponents = {v.symbol: e for v, e in monomial}
        factor = 1 if by is None else exponents.get(by, 0)
        powers = [pow(point[x], e - (x == by), constants.p) for x, e in exponents.items()]
        total += constants.coefficient(c) * (factor * prod(powers))
    return total


def _has_simple_point(relations: Completion) -> bool:
    """A smooth point over F_p shows that the relations can hold with no new constant."""
    constants, stated = relations.constants, [x.polynomial for x in relations.stated]
    names = sorted(symbols_in(*stated))
    for values in islice(product((0, 1, -1, 2), repeat=len(names)), _POINTS):
        point = dict(zip(names, values, strict=True))
        if all(_value(f, point, constants) == 0 for f in stated):
            rows = [[_value(f, point, constants, x) for x in names] for f in stated]
            while rows and (j := next((j for j, a in enumerate(rows[0]) if a != 0), None)) is not None:
                pivot, *rows = rows
                rows = [[a * pivot[j] - b * row[j] for a, b in zip(row, pivot, strict=True)] for row in rows]
            if not rows:
                return True
    return False


def _unclear(completions: list[Completion]) -> NotCovered:
    names = ", ".join(dict.fromkeys(x.rule for c in completions for x in c.stated))
    return NotCovered(
        f"the answer depends on the constants of K, and the rules {names} do not settle which those are;"
        " give them by a modulus instead"
    )


class Adjoined:
    """`inward` takes a value to the field with all the constants, and `outward` takes it back."""

    def __init__(self, setting: Setting) -> None:
        self.setting = self.target = setting
        completions = setting.system.completions if setting.system and setting.q else []
        self.doubtful: list[Completion] = []
        self.polynomials: dict[Term, list[Number]] = {}
        algebraic = [c for c in completions if not all(map(is_linear, c.leads))]
        for relations in algebraic:
            if len(relations.symbols) > 1:
                self.doubtful += [] if _brings_no_constant(relations) else [relations]
            elif polynomial := _minimal_polynomial(relations.basis[0], relations.constants):
                self.polynomials[min(relations.symbols)] = polynomial
            elif polynomial is not None:
                self.doubtful.append(relations)
        self.others = {x for c in algebraic for x in c.symbols} - self.polynomials.keys()
        degrees = [len(f) - 1 for f in self.polynomials.values()]
        degree = setting.constants.degree * prod(degrees)
        are_apart = all(gcd(n, prod(degrees) // n) == 1 for n in degrees)
        if self.polynomials and (self.doubtful or not are_apart or degree % setting.constants.e):
            self.doubtful, self.polynomials = algebraic, {}
        elif self.polynomials:
            self._enlarge(degree)

    def _enlarge(self, degree: int) -> None:
        constants = self.setting.constants
        assert constants.p is not None
        modulus = Residue("z'", conway_modulus(constants.p, degree))
        self.large = Constants(Parameters(constants.q, modulus))
        field = self.large.galois
        self.z = field.roots(constants.modulus.coefficients)[0] if constants.modulus else field.one
        self.roots = {x: field.roots(map(self._embedded, f))[0] for x, f in self.polynomials.items()}
        theta = self.setting.parameters.theta
        image = None if theta is None else self._inward(theta if isinstance(theta, Term) else Num(theta))
        self.target = setting_for(
            Parameters(constants.q, modulus, image.value if type(image) is Num else image)
        )

    def _embedded(self, c: Number) -> Coefficient:
        listed = list(c.coefficients) if isinstance(c, Residue) else [c]
        return self.large.galois.polynomial(listed)(self.z)

    def _inward(self, term: Term) -> Term:
        images: dict[Term, Coefficient] = {
            x: self._embedded(x.value) for x in subterms(term) if type(x) is Num and type(x.value) is Residue
        }
        return substitute(
            term, {x: Num(self.large.as_number(c)) for x, c in {**images, **self.roots}.items()}
        )

    def require_settled(self) -> None:
        """An answer that says what K has not, or gives all that it has, needs this."""
        if self.doubtful:
            raise _unclear(self.doubtful)

    def inward(self, content: Content) -> Content:
        if self.target is self.setting:
            return content
        if self.others & symbols(content.term):
            assert self.setting.system is not None
            raise _unclear(self.setting.system.completions)
        return Content(self.target, self._inward(content.term)).evaluated()

    @cached_property
    def _basis(self) -> tuple[list[Term], FlintMatrix]:
        """The monomials in the user's constants, and the matrix that gives coordinates in them."""
        import flint

        constants = self.setting.constants
        generator = Num(constants.values[constants.modulus.generator] if constants.modulus else 1)
        letters = [(generator, self.z, constants.degree)]
        monomials = [(Num(1), self.large.galois.one)]
        for x, root, count in [
            *letters,
            *[(x, self.roots[x], len(f) - 1) for x, f in self.polynomials.items()],
        ]:
            monomials = [
                (Word(m, raised(x, n)), value * root**n) for m, value in monomials for n in range(count)
            ]
        return [m for m, _ in monomials], flint.nmod_mat(
            [digits_of(x) for _, x in monomials], constants.p
        ).inv()

    def outward_term(self, term: Term) -> Term:
        if self.target is self.setting:
            return term
        import flint

        monomials, to_coordinates = self._basis
        values: dict[Term, Term] = {}
        for x in subterms(term):
            if type(x) is Num and isinstance(x.value, Residue):
                row = (
                    flint.nmod_mat([digits_of(self.large.coefficient(x.value))], self.large.p)
                    * to_coordinates
                )
                values[x] = joined(
                    Add, [Word(Num(int(c)), m) for c, m in zip(row.entries(), monomials, strict=True)]
                )
        return substitute(term, values)

    def outward(self, content: Content) -> Content:
        if self.target is self.setting:
            return content
        assumed = map(self.outward_term, content.assumptions)
        return Content(self.setting, self.outward_term(content.term), assumed, content.central).evaluated()


def with_all_constants(*contents: Content) -> tuple[Adjoined, list[Content]]:
    """Some values of one setting, in the field that has all its constants."""
    adjoined = Adjoined(contents[0].setting)
    adjoined.require_settled()
    return adjoined, list(map(adjoined.inward, contents))
