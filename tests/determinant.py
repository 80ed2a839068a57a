"""Newton slopes from a characteristic polynomial, with no row reduction and nothing of the package.

Over a field of degree n over F_q, X = tau^n is central, and the rows tau^k*e_j with k < n are a basis
over K[X]. The roots t of det(t - Phi) there have the degrees slope/n in X, each n times.
"""

from fractions import Fraction

import flint
from oracle import Point


def over_x(point, rows):
    """The matrix of m -> m*Phi over K[X]."""
    n, ring = point.size // point.e, flint.fq_default_poly_ctx(point.field)
    matrix = [{} for _ in range(n * len(rows))]
    for j, row in enumerate(rows):
        for column, f in enumerate(row):
            for k in range(n):
                for m, a in f.items():
                    entries, at = matrix[j * n + k], column * n + (k + m) % n
                    entries[at] = entries.get(at, ring(0)) + ring([point.twist(a, k)]).left_shift(
                        (k + m) // n
                    )
    return matrix, ring


def characteristic(matrix, ring):
    """Berkowitz's algorithm. The coefficients of det(t - matrix), from the highest power of t down."""
    found = [ring(1)]
    for size, row in enumerate(matrix):
        column = [matrix[i].get(size, ring(0)) for i in range(size)]
        series = [ring(1), -row.get(size, ring(0))]
        for _ in range(size):
            series.append(-sum((a * column[j] for j, a in row.items() if j < size), ring(0)))
            column = [sum((a * column[j] for j, a in r.items() if j < size), ring(0)) for r in matrix[:size]]
        found = [
            sum((series[i - j] * found[j] for j in range(min(i, size) + 1)), ring(0)) for i in range(size + 2)
        ]
    return found


def slopes_at(point, rows):
    n = point.size // point.e
    degrees = [c.degree() for c in characteristic(*over_x(point, rows))]
    found, start = [], 0
    while start < len(degrees) - 1:  # along the upper convex hull
        later = [i for i in range(start + 1, len(degrees)) if degrees[i] >= degrees[start]]
        slope, end = max(
            ((Fraction(degrees[i] - degrees[start], i - start), i) for i in later), default=(0, 0)
        )
        end = end or len(degrees) - 1
        found += [slope * n] * (end - start)
        start = end
    return found[::n]


def slopes(text, **field):
    """With symbols, the highest polygon among some points. Special values can only lower it."""
    if "theta" in field:
        point = Point(order=1, least=1, **field)
        return slopes_at(point, point.matrix(text))
    found = []
    for seed in range(12):
        point = Point(order=3 if "modulus" in field else 5 + seed % 2 * 2, least=2**7, seed=seed, **field)
        try:
            found.append(slopes_at(point, point.matrix(text)))
        except ZeroDivisionError:
            continue
        if len(found) == (3 if point.p == 2 else 2):
            break
    return max(found, key=lambda x: [sum(x[: i + 1]) for i in range(len(x))])


def verdict(lambdas, mus):
    if min(lambdas) > max(mus):
        return "tau"
    if min(mus) > max(lambdas):
        return "sigma"
    return "none" if min(lambdas) > 0 or min(mus) > 0 else "unknown"
