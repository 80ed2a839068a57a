"""Series in tau: what O(tau^n) takes in, and inverses up to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from rewrite import limits
from rewrite.engine.terms import (
    INDEX,
    MINUS_ONE,
    ONE,
    RANGE,
    SERIES,
    SKEW,
    TAU,
    ZERO,
    Add,
    Call,
    Mul,
    Num,
    Pow,
    Term,
    Word,
    index,
    joined,
    negated,
    raised,
    summands,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import free_indices
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Order, Product, Ranged, Summation, affine, index_term, when
from rewrite.engine.terms.indices import degree_of
from rewrite.engine.terms.monomials import split_word
from rewrite.engine.terms.shapes import is_constant, is_of_tau, is_regular
from rewrite.engine.terms.walking import substitute, subterms
from rewrite.errors import NotCovered

Normalize = Callable[[Term], Term]
Assume = Callable[[Term], None]  # it is told of a normal form that must not be 0


def is_enclosed(term: Term) -> bool:
    """Whether a normal form has an O inside a call, a power or a product, where it cannot take others in."""
    return any(isinstance(x, (Call, Pow, Product)) for x in subterms(term, SERIES))


def multipliers(written: Term) -> Iterator[Term]:
    """What multiplies the O's of a term. Unless each starts with a unit, those O's are not every series."""
    if not written.mask & SERIES or type(written) is Order:
        return
    if isinstance(written, (Mul, Word)):
        for n, x in enumerate(written.operands):
            others = [y for m, y in enumerate(written.operands) if m != n and y.mask & SERIES]
            yield from [x] if others else []
    elif isinstance(written, Pow):
        yield written.operands[0]
        yield when([index_term(affine(written.operands[1]) - 1)]) if written.mask & INDEX else ONE
    elif isinstance(written, Ranged):
        first, last = written.ends
        yield when([index_term(last - first)])
        inner = list(multipliers(written.body))
        if type(written) is Product:
            inner.append(written.body)
        yield from (ZERO if written.variable in free_indices(x) else x for x in inner)
        return
    elif type(written) is Call:
        yield ZERO  # it is not known what becomes of an O there
    for x in written.operands:
        yield from multipliers(x)


def lowest_coefficient(normal: Term) -> Term | None:
    """The first coefficient of a series, or 1 for an O. None if it is not clear which that is."""
    if len(summands(normal)) == 1 and not normal.mask & (SKEW | RANGE):
        c, word = split_word(normal)
        rest = [x for x in word if not is_of_tau(x) and type(x) is not Order]
        return joined(Word, [c, *rest]) if all(map(is_constant, rest)) else None
    try:
        parts = _by_degree(normal)
    except NotCovered:
        return None
    return joined(Add, parts[min(parts)]) if parts else None


def starts_from(term: Term, n: Affine, facts: Facts) -> bool:
    """Whether one term of a normal form plainly has no power of tau below the n-th."""
    if type(term) is Summation:
        return term.variable not in n.names and starts_from(
            term.body, n, facts.within(term.variable, *term.ends)
        )
    total = Affine()
    for x in split_word(term)[1]:
        if type(x) is Order or is_of_tau(x):
            total += affine(x.operands[0]) if type(x) is Order else degree_of(x)
        elif not is_regular(x):
            return False
    return facts.show(total - n)


def below(term: Term, n: Affine, direction: int = 1) -> Term:
    """One term of a normal form, with the condition that its degree in tau, or else in sigma, is below n."""
    if type(term) is Summation and term.variable not in n.names:
        return Summation(below(term.body, n, direction), *term.operands[1:])
    word = split_word(term)[1]
    powers = word[-1:] if word and is_of_tau(word[-1]) else ()
    if type(term) is Summation or not all(map(is_constant, word[: len(word) - len(powers)])):
        return term
    degree = degree_of(powers[0]) if powers else Affine()
    return Word(when([index_term(n - 1 - degree * direction)]), term)


def below_orders(normal: Term, orders: Sequence[Term], cuts_sums: bool) -> Term:
    """A normal form less some O's that are any series. With `cuts_sums`, they take in the ends of sums."""
    kept = [x for x in summands(normal) if x not in orders]
    for order in [x for x in orders if cuts_sums and x in summands(normal)][:1]:
        kept = [below(x, affine(order.operands[0])) for x in kept]
    return joined(Add, kept)


def _inverses(term: Term) -> list[Term]:
    return [
        x
        for x in split_word(term)[1]
        if type(x) is Pow and index(x) == -1 and not is_constant(x) and not is_of_tau(x)
    ]


def _by_degree(f: Term) -> dict[int, list[Term]]:
    """The coefficients of a polynomial or a series, with the O under its own degree."""
    found: dict[int, list[Term]] = {}
    for x in summands(f):
        c, word = split_word(x)
        degree, letters = Affine(), word
        if word and is_of_tau(word[-1]):
            degree, letters = degree_of(word[-1]), word[:-1]
        elif word and type(word[-1]) is Order:
            degree, letters = affine(word[-1].operands[0]), word[:-1]
        if not degree.is_number or not all(map(is_constant, letters)):
            raise NotCovered("a series is inverted only where its degrees are numbers; give them with --set")
        found.setdefault(degree.offset, []).append(x if type(x) is Order else Word(c, *letters))
    return found


def inverse(f: Term, precision: int | None, normalize: Normalize, divides_by: Assume) -> Term:
    """f = c*tau^v*(1 - g) has the inverse (1 + g + g^2 + ...)*tau^-v/c. It is wanted below tau^precision."""
    parts = _by_degree(f)
    v = min(parts)
    if any(type(x) is Order for x in parts[v]):
        raise NotCovered("a series has an inverse only if it has a term below its O")
    known = [n - 2 * v for n, terms in parts.items() if any(type(x) is Order for x in terms)]
    count = min(known + ([] if precision is None else [precision])) + v
    limits.require("twist", count, "a series would have {} terms")
    reciprocal = normalize(Pow(joined(Add, parts[v]), MINUS_ONE))
    divides_by(reciprocal)  # an O may take in every term that shows this divisor
    unit = Word(raised(TAU, -v), reciprocal)
    g = normalize(Add(ONE, negated(Word(unit, f))))
    total: Term = Order(Num(0))
    for _ in range(count):  # each round is right to one more power
        total = normalize(Add(ONE, Word(g, total), Order(Num(count))))
    return Word(total, unit)


def truncated(total: Add, facts: Facts, normalize: Normalize, divides_by: Assume) -> Term | None:
    """A sum without what its O takes in, or with its inverses expanded that far. None if it is so."""
    for order in [x for x in total.operands if type(x) is Order]:
        n = affine(order.operands[0])
        kept = [x for x in total.operands if x is order or not starts_from(x, n, facts)]
        if len(kept) < len(total.operands):
            return joined(Add, kept)
        expanded = [_expanded(x, n, normalize, divides_by) for x in kept]
        if expanded != kept:
            return Add(*expanded)
    return None


def _expanded(term: Term, n: Affine, normalize: Normalize, divides_by: Assume) -> Term:
    inverses = _inverses(term)
    if not inverses:
        return term
    powers = [degree_of(x) for x in split_word(term)[1] if is_of_tau(x)]
    if not all(x.is_number for x in (n, *powers)):
        name = next(x.names[0] for x in (n, *powers) if x.names)
        raise NotCovered(f"an inverse is expanded up to a number only; give it, as in --set {name}=3")
    lost = sum(max(0, min(_by_degree(x.operands[0]))) for x in inverses) - sum(
        min(0, x.offset) for x in powers
    )
    return substitute(
        term, {x: inverse(x.operands[0], n.offset + lost, normalize, divides_by) for x in inverses}
    )
