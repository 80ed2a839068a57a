"""Dense polynomials in one variable over a finite field, by FLINT."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count

from rewrite.engine.terms import Number
from rewrite.interruptible import interruptibly
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.galois import Coefficient, Dense, conway_modulus

ByDegree = Mapping[int, Coefficient]


_BRACKET = 60  # a degree from which the factors of x^(p^n) - x are listed rather than sought
_QUICK = 1_000  # a degree up to which factoring ends before anyone would interrupt it


def from_sparse(terms: ByDegree, constants: Constants, low: int = 0) -> Dense:
    listed = [constants.coefficient(0)] * (max(terms, default=low) - low + 1)
    for n, c in terms.items():
        listed[n - low] = c
    if constants.modulus:
        return constants.galois.polynomial(listed)
    import flint

    return flint.nmod_poly(listed, constants.p)


def to_sparse(f: Dense, constants: Constants, low: int = 0) -> dict[int, Coefficient]:
    if constants.modulus:
        return {n: c for n, c in enumerate(f.coeffs(), low) if not c.is_zero()}
    return {n: c for n, c in enumerate(map(int, f.coeffs()), low) if c}


def dot(pairs: Sequence[tuple[ByDegree, ByDegree]], constants: Constants) -> dict[int, Coefficient]:
    """The sum of the products of Laurent polynomials."""
    lows = [(a, min(a), b, min(b)) for a, b in pairs if a and b]
    low = min(m + n for _, m, _, n in lows)
    products = (from_sparse(a, constants, m) * from_sparse(b, constants, low - m) for a, m, b, _ in lows)
    return to_sparse(sum(products, from_sparse({}, constants)), constants, low)


def twists(listed: list[Coefficient], wanted: Sequence[int], constants: Constants) -> dict[int, Dense]:
    """For each n, the polynomial whose coefficients are the n-th twists of those listed."""
    period = constants.period
    found, reached = {}, 0
    for n in sorted({n % period for n in wanted}):
        if n > reached:
            listed = constants.galois.twists(listed, n - reached)
        found[n], reached = constants.galois.polynomial(listed), n
    return {n: found[n % period] for n in wanted}


def twisted_product(f: ByDegree, g: ByDegree, constants: Constants) -> dict[int, Coefficient]:
    """The product in K{tau, sigma}, from the coefficients by degree."""
    low, start, period = min(f), min(g), constants.period
    # Terms of f whose degrees agree modulo the order of Frobenius twist g alike, so they multiply as one.
    classes: dict[int, dict[int, Coefficient]] = {}
    for n, c in f.items():
        classes.setdefault(n % period, {})[n] = c
    twisted = twists(from_sparse(g, constants, start).coeffs(), list(classes), constants)
    total = constants.galois.polynomial(0)
    for r, part in classes.items():
        first = min(part)
        total += (from_sparse(part, constants, first) * twisted[r]).left_shift(first - low)
    return to_sparse(total, constants, low + start)


def _minimal_polynomials(p: int, n: int) -> list[Dense] | None:
    """The minimal polynomials of the units of F_(p^n), if the root of FLINT's modulus generates those."""
    import flint

    shifts = [[int(j == i + 1) for j in range(n)] for i in range(n - 1)]
    root = flint.nmod_mat([*shifts, [-c for c in conway_modulus(p, n)[:-1]]], p)
    seen, found, power, last = bytearray(p**n - 1), [], root**0, 0
    for k in range(len(seen)):
        if not seen[k]:
            for i in range(n):
                seen[k * p**i % len(seen)] = 1
            power, last = power * root ** (k - last), k
            found.append(power.minpoly())
    return found if found.count(found[0]) == 1 else None


def _factors_of_a_bracket(f: Dense, p: int) -> list[Dense] | None:
    """The factors of f, if it is most of some x^(p^n) - x. Such f abound, and FLINT is slow on them."""
    import flint

    n = next(n for n in count(1) if p**n >= f.degree())
    if f.degree() < _BRACKET or 2 * f.degree() < p**n:
        return None
    x = flint.nmod_poly([0, 1], p)
    missing, remainder = divmod(x.left_shift(p**n - 1) - x, f)
    found = _minimal_polynomials(p, n) if remainder.is_zero() else None
    return None if found is None else [g for g in (x, *found) if not (missing % g).is_zero()]


def factors(f: Dense, constants: Constants) -> list[tuple[Dense, int]]:
    """The monic irreducible factors, with their multiplicities."""
    if constants.p and not constants.modulus and (found := _factors_of_a_bracket(f, constants.p)):
        return [(g, 1) for g in found]
    if f.degree() * constants.degree <= _QUICK:
        return [(g, int(k)) for g, k in f.factor()[1]]

    def as_numbers() -> list[tuple[dict[int, Number], int]]:
        found = [(to_sparse(g, constants), int(k)) for g, k in f.factor()[1]]
        return [({n: constants.as_number(c) for n, c in g.items()}, k) for g, k in found]

    found = interruptibly(as_numbers, is_long=True)
    return [
        (from_sparse({n: constants.coefficient(c) for n, c in g.items()}, constants), k) for g, k in found
    ]
