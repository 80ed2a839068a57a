"""The irreducible factors of a denominator."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from math import gcd, prod

from rewrite import limits
from rewrite.engine.terms import exact
from rewrite.interruptible import interruptibly
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.galois import Coefficient, Dense
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.divisibility import Sparse, degrees, quotient, without_monomial

Factors = list[tuple[Sparse, int]]
_QUICK = 1_000  # a size up to which factoring ends before anyone would interrupt it
_SMALL = 30  # terms; beyond them FLINT is quicker than looking for a linear variable


def factors(f: Sparse, constants: Constants) -> Factors:
    """The factors with their multiplicities, up to a constant and a monomial."""
    f, _ = without_monomial(f)
    if len(f) == 1:
        return []
    p = constants.p
    powers = _powers_of_p(f, p)
    if max(powers) > 1:
        return _by_inflation(f, powers, constants)
    top = degrees(f)
    if 1 in top and (constants.modulus or len(f) <= _SMALL):
        return _by_linear_variable(f, top.index(1), constants)
    limits.require("factoring", max(top), "a denominator of degree {} would have to be factored")
    if p and (constants.modulus or len(top) == 1):
        return _by_kronecker(f, constants)
    size = min(len(f) * len(top) // 100, prod(d + 1 for d in top)) + prod(sorted(top)[-2:]) // 20
    limits.require("factoring", size, "a long denominator would have to be factored")
    try:
        return interruptibly(lambda: _by_flint(f, constants), is_long=size > _QUICK // 10)
    except OverflowError:  # python-flint cannot sort the factors where a coefficient passes 2^31
        return _by_kronecker(f, constants)


def _powers_of_p(f: Sparse, p: int | None) -> list[int]:
    """For each variable, the largest power of p that divides its exponents, or 0 if it does not occur."""
    powers = []
    for exponents in zip(*f, strict=True):
        common = gcd(*exponents)
        power = 1 if common else 0
        while p and power and common % (power * p) == 0:
            power *= p
        powers.append(power)
    return powers


def _by_inflation(f: Sparse, powers: list[int], constants: Constants) -> Factors:
    """Factor g, where f(x, y) = g(x^p, y). FLINT may not finish on f itself.

    Raising x to the power p is purely inseparable, so a prime stays a prime or becomes a power of one.
    """
    found = []
    deflated = {tuple(e // (n or 1) for e, n in zip(v, powers, strict=True)): c for v, c in f.items()}
    for g, k in factors(deflated, constants):
        g = {tuple(e * n for e, n in zip(v, powers, strict=True)): c for v, c in g.items()}
        power = min(n for n in _powers_of_p(g, constants.p) if n)
        root = {tuple(e // power for e in v): constants.raised(c, Fraction(1, power)) for v, c in g.items()}
        found.append((root, k * power))
    return found


def _by_linear_variable(f: Sparse, i: int, constants: Constants) -> Factors:
    """Of the factors of A*x + B, one has x, and the others divide both A and B."""
    parts = [{(*v[:i], 0, *v[i + 1 :]): c for v, c in f.items() if v[i] == e} for e in (0, 1)]
    found = []
    for g, _ in factors(min(parts, key=len), constants):
        count = 0
        while (divided := quotient(f, g, constants)) is not None:
            f, count = divided, count + 1
        if count:
            found.append((g, count))
    return [*found, (f, 1)]


def _by_flint(f: Sparse, constants: Constants) -> Factors:
    import flint

    names = ("x", len(degrees(f)))
    if constants.p:
        found = flint.nmod_mpoly_ctx.get(names, modulus=constants.p).from_dict(f).factor()[1]
    else:
        rational = {v: flint.fmpq(c.numerator, c.denominator) for v, c in f.items()}
        found = flint.fmpq_mpoly_ctx.get(names).from_dict(rational).factor()[1]

    def number(c: Coefficient) -> Coefficient:
        return int(c) if constants.p else exact(Fraction(int(c.p), int(c.q)))

    return [({tuple(map(int, v)): number(c) for v, c in g.terms()}, int(k)) for g, k in found]


def _by_kronecker(f: Sparse, constants: Constants) -> Factors:
    """FLINT has one variable only over F_(p^n), so each variable is made a power of that one."""
    bases = [d + 1 for d in degrees(f)]
    weights = [prod(bases[:i]) for i in range(len(bases))]
    limits.require("factoring", prod(bases) - 1, "a polynomial of degree {} would have to be factored")

    def image(g: Sparse) -> Dense:
        terms = {sum(e * w for e, w in zip(v, weights, strict=True)): c for v, c in g.items()}
        return dense.from_sparse(terms, constants)

    def preimage(h: Dense) -> Sparse:
        terms = dense.to_sparse(h, constants)
        return {tuple(n // w % b for w, b in zip(weights, bases, strict=True)): c for n, c in terms.items()}

    pieces = dense.factors(image(f), constants)
    if sum(b > 1 for b in bases) == 1:
        return [(preimage(h), int(k)) for h, k in pieces]
    # The factors X of the image are many and alike, so they are counted rather than chosen.
    shifts = sum(int(k) for h, k in pieces if h.degree() == 1 and h[0] == 0)
    others = [h for h, k in pieces if not h[0] == 0 for _ in range(k)]  # noqa: SIM201
    tried = 0
    for count in range(1, len(others) // 2 + 1):
        for chosen in combinations(others, count):
            h = prod(chosen[1:], start=chosen[0])
            for shift in range(shifts + 1):
                tried += 1
                limits.require("factoring", tried // 10, "a denominator has too many possible factors")
                g = preimage(h.left_shift(shift))
                if (rest := quotient(f, g, constants)) is not None:
                    return factors(g, constants) + factors(rest, constants)
    return [(f, 1)]
