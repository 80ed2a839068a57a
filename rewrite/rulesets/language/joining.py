"""The helpers `join_sums` and `join_products`, which put ranges together. That covers telescoping."""

from __future__ import annotations

from rewrite.engine.terms import Add, Num, Number, Term, Word, as_power, factors, joined, raised, summands
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import free_indices, renamed, unused_variable
from rewrite.engine.terms.general import Product, Summation
from rewrite.engine.terms.monomials import split_word, unscaled
from rewrite.engine.theory import Normalizer
from rewrite.rulesets.indices import ranges
from rewrite.rulesets.indices.ranges import Stretch
from rewrite.rulesets.indices.theory import GeneralTheory, general_theory

Ends = tuple[Affine, Affine]
Multiple = tuple[Number, Ends]  # so many times the sum over a range


def _without_number(term: Term) -> tuple[Number, tuple[Term, ...]]:
    """The number in a monomial, which in a sum of sums is innermost, and all else."""
    if type(term) is Summation:
        number, rest = _without_number(term.body)
        return number, (Summation(joined(Word, rest), *term.operands[1:]),)
    c, word = split_word(term)
    number, monomial = unscaled(c)
    return number, (*monomial, *word)


def _smallest_integer(number: Number, p: int | None) -> int | None:
    """The integer nearest to 0 that stands for a number, if there is one."""
    if type(number) is not int:
        return None
    return number - p if p and 2 * number > p else number


def _joined_multiples(multiples: list[Multiple], theory: GeneralTheory) -> list[Multiple] | None:
    """Fewer or shorter sums of one summand with the same total, if there are any."""
    constants = theory.constants
    totals: dict[Ends, Number] = {}
    for number, ends in multiples:
        totals[ends] = constants.plus(totals.get(ends, 0), number)
    if len(totals) < len(multiples):
        return [(c, ends) for ends, c in totals.items() if c != 0]
    # Ranges can be counted only in whole multiples, so the first number is the unit.
    unit = next(iter(totals.values()))
    inverse = constants.power(unit, -1)
    stretches, others = [], []
    for (first, last), c in totals.items():
        if times := _smallest_integer(constants.times(c, inverse), constants.p):
            stretches.append(Stretch(times, first, last + 1))
        else:
            others.append((c, (first, last)))
    merged = ranges.merged(stretches, theory.facts)
    if merged is None:
        return None
    return others + [(constants.times(unit, x.times), (x.start, x.stop - 1)) for x in merged if x.times]


def join_sums(rewriter: Normalizer, total: Term) -> Term | None:
    """Join sums of one summand over ranges that touch: sum(f, a..b) + sum(f, b+1..c) = sum(f, a..c).

    That needs a - 1 <= b <= c, so two ranges are joined only where the facts give it. Where two ends differ
    by a number, the terms between them come off: sum(f, a..b+1) - sum(f, a..b) = f(b+1).
    """
    sums = [x for x in summands(total) if type(x) is Summation]
    if len(sums) < 2:
        return None
    i = unused_variable(free_indices(total))
    by_summand: dict[tuple[Term, ...], list[tuple[Number, Summation]]] = {}
    for x in sums:
        body = x.body if x.variable == i else rewriter.tidied(renamed(x, i).body)
        number, monomial = _without_number(body)
        by_summand.setdefault(monomial, []).append((number, x))
    gone: set[Term] = set()
    new: list[Term] = []
    for monomial, like in by_summand.items():
        if len(like) < 2:
            continue
        multiples = _joined_multiples([(number, x.ends) for number, x in like], general_theory(rewriter))
        if multiples is not None:
            gone |= {x for _, x in like}
            new += [ranges.ranged(Summation, Word(Num(c), *monomial), i, *ends) for c, ends in multiples]
    kept = [x for x in total.operands if x not in gone]
    return joined(Add, kept + new) if gone else None


def join_products(rewriter: Normalizer, term: Term) -> Term | None:
    """Join products of one factor over ranges that touch: prod(f, a..b) * prod(f, b+1..c) = prod(f, a..c).

    That needs a - 1 <= b <= c, so two ranges are joined only where the facts give it. A quotient loses the
    factors that its two ranges share.
    """
    powers = [(x, *as_power(x)) for x in factors(term)]
    products = [(x, base, k) for x, base, k in powers if type(base) is Product and type(k) is int]
    if len(products) < 2:
        return None
    i = unused_variable(free_indices(term))
    by_factor: dict[Term, dict[Term, Stretch]] = {}
    for x, product, k in products:
        first, last = product.ends
        by_factor.setdefault(rewriter.tidied(renamed(product, i).body), {})[x] = Stretch(k, first, last + 1)
    for body, like in by_factor.items():
        merged = ranges.merged(list(like.values()), rewriter.theory.facts)
        if merged is not None:
            new = [raised(ranges.ranged(Product, body, i, x.start, x.stop - 1), x.times) for x in merged]
            return joined(Word, [x for x in term.operands if x not in like] + new)
    return None
