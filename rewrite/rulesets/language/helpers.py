"""What the helpers in the table of vocabulary.py work out. Where one gives None, its rule rests."""

from __future__ import annotations

from functools import cache

from rewrite import limits
from rewrite.engine.terms import (
    MINUS_ONE,
    ONE,
    SERIES,
    ZERO,
    Add,
    Grid,
    Num,
    Term,
    Word,
    as_integer,
    factors,
    joined,
    negated,
    summands,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at
from rewrite.engine.terms.general import (
    Ranged,
    Summation,
    When,
    affine,
    by_symbols,
    index_term,
    is_index,
    when,
)
from rewrite.engine.terms.indices import degree_of
from rewrite.engine.terms.monomials import multiplied_out, split_word
from rewrite.engine.terms.shapes import is_fixed
from rewrite.engine.theory import Normalizer
from rewrite.errors import NotCovered
from rewrite.rulesets.indices import ranges, series
from rewrite.rulesets.indices.theory import general_theory


def frobenius(rewriter: Normalizer, c: Term, n: Term) -> Term | None:
    """c^(n), for a constant c of K and a number n."""
    constant, count = rewriter.normalize(c), as_integer(n)
    if type(constant) is not Num or count is None:
        return None
    return Num(rewriter.theory.frobenius(constant.value, count))


def computed(rewriter: Normalizer, call: Term) -> Term:
    return rewriter.compute(call)


def offset(rewriter: Normalizer, n: Term) -> Term:
    """The number in an index: 1 for 2*m + 1."""
    return Num(affine(n).offset)


def tau_exponent(rewriter: Normalizer, power: Term) -> Term:
    """k for tau^k, and -k for sigma^k."""
    return index_term(degree_of(power))


def least_value(rewriter: Normalizer, n: Term, i: Term, first: Term, last: Term) -> Term:
    """The least value of an index n as i runs from first to last. Since n is linear, that is at an end."""
    name = str(affine(i).name)
    end = first if affine(n)[name] > 0 else last
    return at(n, {name: affine(end)})


def substitute(rewriter: Normalizer, f: Term, i: Term, value: Term) -> Term:
    """f with a value for the index i."""
    return at(f, {str(affine(i).name): affine(value)})


def monomials(rewriter: Normalizer, f: Term) -> Term | None:
    """(a + b)*g as a*g + b*g."""
    parts = multiplied_out(f)
    return Add(*parts) if len(parts) > 1 else None


def split_power(rewriter: Normalizer, base: Term, exponent: Term) -> Term | None:
    """x^(2*n - m + 1) as (x^n)^2 * (x^m)^-1 * x, unless that divides by what may turn out to be 0."""
    n = affine(exponent)
    if n.is_number or n.name is not None or base == ZERO:
        return None
    theory = general_theory(rewriter)
    has_negative_part = any(k < 0 or not theory.facts.show(Affine.named(name)) for name, k in n.terms)
    if (n.offset < 0 or has_negative_part) and theory.may_vanish(base):
        if theory.facts.show(n):
            return None
        theory.divides_by(base)  # the power itself may do so
    return by_symbols(base, n)


def conjunction(rewriter: Normalizer, *conditions: Term) -> Term | None:
    """One condition for several, without the inequalities that follow from the facts and from the others."""
    facts = general_theory(rewriter).facts
    kept = sorted({x for term in conditions if type(term) is When for x in term.conditions})
    if facts.given(kept).is_impossible:
        return ZERO
    for x in list(kept):
        both = {x, -x}.intersection(kept)  # an equation stays whole, since it can be solved
        others = [y for y in kept if y not in both]
        if all(map(facts.given(others).show, both)):
            kept = others
    result = when(list(map(index_term, kept)))
    return None if conditions == (result,) else result


def reindex(rewriter: Normalizer, term: Ranged) -> Term | None:
    return ranges.shifted(term)


def absorb_condition(rewriter: Normalizer, term: Summation) -> Term | None:
    return ranges.narrowed(term, general_theory(rewriter).facts)


def commute_fixed(rewriter: Normalizer, u: Term, c: Term) -> Term | None:
    """u*(c + d) = u*c + u*d, and u*(t*c) = t*u*c for the factors t that commute with everything."""
    parts = multiplied_out(c)
    if len(parts) > 1:
        return Add(*[Word(u, x) for x in parts])
    fixed = [x for x in factors(c) if is_fixed(x)]
    moving = [x for x in factors(c) if not is_fixed(x)]
    return Word(*fixed, u, *moving) if fixed else None


def last_sign(rewriter: Normalizer, total: Term, f: Term) -> Term | None:
    """1 if the last term of a sum is f, and -1 if it is -f."""
    if type(total) is not Add:
        return None
    sign, word = split_word(total.operands[-1])
    return sign if word == (f,) and sign in (ONE, rewriter.normalize(MINUS_ONE)) else None


def truncate(rewriter: Normalizer, total: Term) -> Term | None:
    if type(total) is not Add or not total.mask & SERIES:
        return None
    theory = general_theory(rewriter)
    return series.truncated(total, theory.facts, rewriter.normalize, theory.divides_by)


def invert_series(rewriter: Normalizer, f: Term) -> Term | None:
    if not f.mask & SERIES:
        return None
    return series.inverse(f, None, rewriter.normalize, general_theory(rewriter).divides_by)


def starts_above(f: Term, k: Term, rewriter: Normalizer) -> bool:
    """Whether f plainly has no power of tau up to the k-th."""
    if not is_index(k):
        return False
    return all(series.starts_from(x, affine(k) + 1, rewriter.theory.facts) for x in summands(f))


def cofactor_expansion(rewriter: Normalizer, matrix: Grid) -> Term:
    """The determinant, by Laplace's expansion along the rows."""
    rows, size = matrix.rows, len(matrix.operands)
    if matrix.shape != (size, size) or not all(x.is_scalar for row in rows for x in row):
        raise NotCovered("det takes a square matrix whose entries commute")
    limits.require("terms", 100 << size, "a determinant would form {} terms")

    @cache
    def minor(columns: tuple[int, ...]) -> Term:
        """The determinant of the last rows, in these columns."""
        if not columns:
            return ONE
        row = rows[size - len(columns)]
        terms = [Word(row[j], minor(columns[:n] + columns[n + 1 :])) for n, j in enumerate(columns)]
        return joined(Add, [negated(x) if n % 2 else x for n, x in enumerate(terms)])

    return minor(tuple(range(size)))
