"""The recursions of the packs as one would write them in SageMath, with a memo. Each gives its ring too."""

from functools import cache
from math import prod

from sage_names import GF, PolynomialRing
from workloads import P as q


def powers_of_q(first, most):
    """The i from the first on with q^i <= most."""
    return [i for i in range(first, most.bit_length()) if q**i <= most]


def digit_product(factor, n, one):
    return prod((factor(i) ** (n // q**i % q) for i in powers_of_q(0, n)), start=one)


def carlitz():
    ring = PolynomialRing(GF(q), "theta")
    theta = ring.gen()

    @cache
    def d(i):
        return (theta ** (q**i) - theta) * d(i - 1) ** q if i else ring.one()

    return ring, d


def factorial(_):
    ring, d = carlitz()
    return ring, lambda n: digit_product(d, n, ring.one())


def bernoulli(_):
    ring, d = carlitz()
    field = ring.fraction_field()

    @cache
    def b(n):
        return (
            -sum((b(n + 1 - q**i) / d(i) for i in powers_of_q(1, n + 1)), field.zero()) if n else field.one()
        )

    return ring, lambda n: digit_product(d, n, ring.one()) * b(n)


def anderson_thakur(_):
    ring = PolynomialRing(GF(q), ["t", "theta"])
    (t, theta), one = ring.gens(), ring.one()

    @cache
    def g(n):
        return prod((t ** (q**n) - theta ** (q ** (i + 1)) for i in range(n)), start=one)

    @cache
    def d(n):
        return prod((t ** (q**n) - t ** (q**i) for i in range(n)), start=one)

    @cache
    def gamma(n):
        return digit_product(d, n, one)

    @cache
    def h(n):
        terms = (g(i) * (gamma(n) // d(i) // gamma(n - q**i)) * h(n - q**i) for i in powers_of_q(0, n))
        return sum(terms) if n else one

    return ring, h


def goss(largest):
    ring = PolynomialRing(GF(q), ["X", *[f"alpha_{i}" for i in powers_of_q(1, largest)]])
    x, *alpha = ring.gens()

    @cache
    def g(k):
        return x * (g(k - 1) + sum(alpha[i - 1] * g(k - q**i) for i in powers_of_q(1, k - 1))) if k > 1 else x

    return ring, g


CASES = [factorial, anderson_thakur, goss, bernoulli]
