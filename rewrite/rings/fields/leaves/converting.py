"""A fraction of FLINT's as an element of the compiled field, and a polynomial of FLINT's as text."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite.engine.terms import Term
from rewrite.rings.fields.leaves.flint_fractions import FlintFraction, Polynomial, Symbols
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.rational.fractions import Denominator, Quotient, RationalFunction
from rewrite.rings.fields.rational.packed import Poly
from rewrite.rings.fields.rational.text import Memo, PowersText

_QUICK = 300  # a degree up to which factoring is quicker than looking for known factors


def _packed(f: Polynomial, symbols: Symbols, degree: int, rational: FunctionField) -> Poly:
    """A polynomial in those of its symbols that occur."""
    used = [i for i, e in enumerate(f.degrees()) if e > 0]
    if not used:
        return rational.ring.constant(0 if f.is_zero() else int(f.leading_coefficient()))
    layout = rational.ring.layout([symbols[i] for i in used])
    exponents = list(zip(*f.monoms(), strict=True))
    monomials = list(map(int, exponents[used[0]]))
    for position, i in enumerate(used[1:], 1):
        shift = position * layout.width
        monomials = [m + (int(e) << shift) for m, e in zip(monomials, exponents[i], strict=True)]
    return Poly(dict(zip(monomials, map(int, f.coeffs()), strict=True)), layout, 0, degree)


def _pieces(squarefree: Poly, divisors: Iterable[FlintFraction], rational: FunctionField) -> list[Poly]:
    """A long polynomial in one symbol, split by its gcds with what was divided by."""
    constants, layout = rational.constants, squarefree.layout
    rest, found = dense.from_sparse(squarefree.terms, constants), []
    for a in sorted(divisors, key=lambda a: a.degree):
        if rest.degree() <= _QUICK:
            break
        divisor = _packed(a.top, a.symbols, a.degree, rational)
        if divisor.layout.symbols == layout.symbols:
            shared = rest.gcd(dense.from_sparse(divisor.terms, constants))
            found.append(shared)
            rest //= shared
    return [Poly(dense.to_sparse(f, constants), layout, 0, f.degree()) for f in (*found, rest) if f.degree()]


def factored(
    a: FlintFraction, divisors: Iterable[FlintFraction], rational: FunctionField
) -> RationalFunction:
    top = _packed(a.top, a.symbols, a.degree, rational)
    if a.bottom is None:
        return top
    ring, bottom = rational.ring, Denominator()
    for part, k in a.bottom.factor_squarefree()[1]:
        whole = _packed(part, a.symbols, a.degree, rational)
        for piece in _pieces(whole, divisors, rational) if part.total_degree() > _QUICK else [whole]:
            monomial, primes = rational.factored(piece)
            top = ring.times(top, ring.power(monomial, -int(k)))
            bottom |= {key: e * int(k) for key, e in primes.items()}
    return Quotient(top, bottom) if bottom else top


def text_of(f: Polynomial, symbols: Symbols, rational: FunctionField) -> str:
    """The text that the term of a polynomial has. FLINT prints in our order, so only factors are renamed."""
    powers = PowersText(rational.constants)
    named: dict[str, Term] = dict(zip(f.context().names(), symbols, strict=True))

    def renamed(word: str) -> str:
        name, _, k = word.partition("^")
        return powers.power(named[name], int(k or 1)) if name in named else word

    words = str(f).replace(" + ", "*+*").split("*")
    return "*".join(map(Memo(renamed).__getitem__, words)).replace("*+*", " + ")
