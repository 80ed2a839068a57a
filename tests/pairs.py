"""Seeded random t-modules, as text."""

import random

from rewrite.exchange.content import held
from rewrite.tmodules.finite_fields import groups
from rewrite.tmodules.finite_fields.field import FiniteField

F125 = {"q": 5, "modulus": "z^3 + 3*z + 3"}
FIELDS = {
    "generic": {},
    "q=2": {"q": 2},
    "q=9": {"q": 9},
    "F125(theta)": F125,
    "F125": {**F125, "theta": "z"},
    "F16,q=4": {"q": 4, "modulus": "z^4 + z + 1", "theta": "z"},
}


class Maker:
    def __init__(self, seed, field):
        self.chance = random.Random(f"{seed} {field}")
        self.units = ["1", "-1", "a", "b", "theta", "2" if field.get("q", 1) % 2 else "1"]
        if "modulus" in field:
            self.units = ["1", "z", "z^2", "(z + 1)", "(z^2 + z)"] + (
                [] if "theta" in field else ["a", "theta"]
            )

    def unit(self):
        return self.chance.choice(self.units)

    def terms(self, degrees, density):
        return [f"{self.unit()}*tau^{k}" for k in degrees if self.chance.random() < density]

    def text(self, entries, order=None):
        order = order or range(len(entries))
        rows = [[" + ".join(["theta"] * (i == j) + entries[i][j]) or "0" for j in order] for i in order]
        return "[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]"

    def entries(self, size, degree, density):
        """With a constant term below the diagonal only, which is nilpotent."""
        return [[self.terms(range(i <= j, degree + 1), density) for j in range(size)] for i in range(size)]

    def strictly_pure(self, size, degree):
        """The leading matrix is a triangular one with its columns permuted."""
        entries, columns = self.entries(size, degree - 1, 0.3), self.chance.sample(range(size), size)
        for i in range(size):
            for j in range(i + 1):
                entries[i][columns[j]] += self.terms([degree], 1 if i == j else 0.4)
        return self.text(entries)

    def triangular(self, ranks):
        entries = self.entries(len(ranks), 2, 0.35)
        for i, rank in enumerate(ranks):
            entries[i][i:] = [self.terms(range(1, rank), 0.5) + self.terms([rank], 1)] + [
                [] for _ in ranks[i + 1 :]
            ]
        return self.text(entries)

    def sparse(self, size, degree):
        entries = self.entries(size, degree, 0.35 / size)
        for i, j in enumerate(self.chance.sample(range(size), size)):
            entries[i][j] += self.terms([self.chance.randint(1, degree)], 0.9)
        return self.text(entries, self.chance.sample(range(size), size))


def sizes(seed):
    return [(1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3), (3, 2), (2, 3), (3, 3)][seed % 9]


def strictly_pure_pair(seed, field):
    maker, (d, e) = Maker(seed, field), sizes(seed)
    n = 2 if d * e > 3 else 3
    return maker.strictly_pure(d, n), maker.text(maker.entries(e, n - 1, 0.5))


def triangular_pair(seed, field):
    maker, (d, e) = Maker(seed, field), sizes(seed)
    m = 1 if d * e > 2 else 2
    ranks = [m + maker.chance.randint(1, 2) for _ in range(d)]
    return maker.triangular(ranks), maker.triangular([maker.chance.randint(1, m) for _ in range(e)])


def sparse_pair(seed, field):
    maker, (d, e) = Maker(seed, field), sizes(seed)
    return (maker.sparse(d, 3), maker.sparse(e, 1))[:: 1 if seed % 2 else -1]


def disguise(maker, size):
    """A product of elementary matrices, which is invertible."""
    factors = []
    for _ in range(maker.chance.randint(1, 3) if size > 1 else 0):
        i, j = maker.chance.sample(range(size), 2)
        entry = f"{maker.unit()}*tau^{maker.chance.randint(0, 2)}"
        rows = [[entry if (a, b) == (i, j) else str(int(a == b)) for b in range(size)] for a in range(size)]
        factors.append("[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]")
    return "*".join(factors) or maker.unit()


def any_pair(seed):
    """A field, two modules of dimension up to 4, and for every other seed two matrices that disguise them."""
    field = list(FIELDS.values())[seed // 2 % len(FIELDS)]
    maker = Maker(seed, field)
    d, e = maker.chance.choice(
        [(2, 1), (2, 1), (3, 1), (4, 1), (1, 2), (1, 3), (1, 4), (2, 2), (3, 2), (2, 3), (4, 2)]
    )
    heavy = maker.text(maker.entries(d, 3, 0.45)) if maker.chance.random() < 0.4 else maker.sparse(d, 3)
    modules = [heavy, maker.sparse(e, maker.chance.choice([1, 1, 2]))]
    changes = [disguise(maker, d), disguise(maker, e)] if seed % 2 else [None, None]
    if maker.chance.random() < 0.3:
        return field, modules[::-1], changes[::-1]
    return field, modules, changes


def interleaved_pair(seed, slopes):
    """A field and two modules whose slopes interleave, with none in common. One module is abelian.

    Every third seed has symbols, and every other one has two matrices that disguise the modules.
    """
    names = ("generic", "q=2", "q=9", "F125(theta)") if seed % 3 == 0 else ("F125", "F16,q=4")
    field = FIELDS[names[seed // 6 % len(names)]]
    maker = Maker(f"perfect {seed}", field)
    while True:
        sizes = maker.chance.choice([(2, 1), (2, 1), (1, 2), (1, 2), (3, 1), (1, 3), (2, 2), (3, 2)])
        modules = [
            maker.text(maker.entries(d, 3, 0.35)) if maker.chance.random() < 0.5 else maker.sparse(d, 3)
            for d in sizes
        ]
        a, b = (slopes(x, **field) for x in modules)
        is_apart = min(a) > max(b) or min(b) > max(a)
        if (min(a) or min(b)) and not is_apart and not set(a) & set(b):
            changes = [disguise(maker, d) if seed % 2 else None for d in sizes]
            return field, modules, changes, sum(max(x, y) for x in a for y in b)


def points_are_the_group(result, group):
    """Whether K^n under the matrix of a result has the invariant factors of a group."""
    setting = held(result).setting
    k = FiniteField(setting.field)
    points = [k.term(map(k.galois.embedded, f.coeffs())) for f in groups.points(held(result).matrix, k)]
    return not group.free_rank and [held(f).term for f in group.invariant_factors] == list(
        map(setting.normalize, points)
    )
