"""SageMath's side of one benchmark. Its rings and its inputs are built before the clock starts."""

import sys
from time import perf_counter

import workloads
from sage_names import GF, QQ, OrePolynomialRing, PolynomialRing


def ext(ring, twist, a, b):
    """The closed form of docs/method.md, with the twists of the inputs computed once."""
    n, m, tau = len(a) - 1, len(b) - 1, ring.gen()
    twisted = [a]
    for _ in range(m):
        twisted.append([twist(x) for x in twisted[-1]])
    inverses = [1 / row[n] for row in twisted]
    terms = [ring(x) * tau**j for j, x in enumerate(b)]
    columns = []
    for i in range(n):
        d = {}

        def v(j, i=i, d=d):
            total = terms[j - i] if 0 <= j - i <= m else ring.zero()
            for k, dk in d.items():
                if 0 <= j - k <= n:
                    total += ((terms[j - k] if j - k <= m else ring.zero()) - twisted[k][j - k]) * dk
            return total

        for k in range(i - (n - m), -1, -1):
            d[k] = inverses[k] * v(n + k)
        columns.append([v(j) for j in range(n)])
    return columns


def coefficients(columns):
    return [
        (j, i, k, c)
        for i, column in enumerate(columns)
        for j, f in enumerate(column)
        for k, c in enumerate(f.list())
        if c
    ]


def generic(n, m):
    symbols = ["theta", *[f"a{i}" for i in range(1, n + 1)], *[f"b{i}" for i in range(1, m + 1)]]
    levels = m * -(-n // (n - m)) + 1  # no more than the result needs
    variables = [(name, level) for name in symbols for level in range(levels)]
    field = PolynomialRing(QQ, [f"{name}_{level}" for name, level in variables]).fraction_field()
    x = dict(zip(variables, field.gens(), strict=True))
    twist = field.hom([x[name, (level + 1) % levels] for name, level in variables], codomain=field)
    ring = OrePolynomialRing(field, twist, "tau")
    a, b = ([x[name, 0] for name in symbols if name[0] in ("t", letter)] for letter in "ab")
    start = perf_counter()
    columns = ext(ring, twist, a, b)
    seconds = perf_counter() - start

    def monomials():
        for j, i, k, c in coefficients(columns):
            ((below, scale),) = c.denominator().dict().items()
            for above, number in c.numerator().dict().items():
                powers = sorted((*variables[at], int(e)) for at, e in above.esub(below).sparse_iter())
                yield j, i, k, powers, int(number / scale)

    workloads.report(seconds, monomials())


def finite_ring():
    field = GF(
        workloads.P**workloads.DEGREE, "z", modulus=PolynomialRing(GF(workloads.P), "X")(workloads.MODULUS)
    )
    twist = field.frobenius_endomorphism()
    return field, twist, OrePolynomialRing(field, twist, "tau")


def report_finite(seconds, columns):
    listed = ((j, i, k, list(map(int, c.polynomial().list()))) for j, i, k, c in coefficients(columns))
    workloads.report(seconds, listed)


def finite(n, m):
    field, twist, ring = finite_ring()
    a, b = (list(map(field, workloads.drinfeld(seed, rank))) for seed, rank in (("phi", n), ("psi", m)))
    start = perf_counter()
    columns = ext(ring, twist, a, b)
    report_finite(perf_counter() - start, columns)


def product(degree):
    field, _, ring = finite_ring()
    f, g = (ring(list(map(field, workloads.elements(seed, degree + 1)))) for seed in "fg")
    start = perf_counter()
    result = f * g
    report_finite(perf_counter() - start, [[result]])


if __name__ == "__main__":
    {"generic": generic, "finite": finite, "product": product}[sys.argv[1]](*map(int, sys.argv[2:]))
