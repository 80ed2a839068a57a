"""`verify`: a saved result is checked by linear algebra over finite fields, with no reduction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from math import lcm
from typing import NamedTuple

from rewrite import limits
from rewrite.checks.hypotheses import Hypotheses
from rewrite.checks.model import Model
from rewrite.checks.verdict import Verdict
from rewrite.engine.terms import CALL, Sym, symbols
from rewrite.errors import InputError, NotCovered
from rewrite.homology.ext import part_of
from rewrite.homology.results import Ext
from rewrite.interop.content import held, holding
from rewrite.interop.reading import read_modules
from rewrite.interop.saved import Saved
from rewrite.ore.matrix import Position
from rewrite.syntax.exponents import twist_levels
from rewrite.tmodules.sylvester import Concrete, Sylvester, pivots
from rewrite.values.module import TModule
from rewrite.values.ring_values import Matrix

_PRIMES = (
    2**31 - 1,
    1_000_000_007,
    998_244_353,
    2**31 - 19,
    1_000_000_009,
    2**31 - 61,
)  # if q is unspecified
_POINTS = 2
_ATTEMPTS = 60  # to find a point where nothing that is divided by vanishes
_SMALLEST_FIELD = 2**24


class _Claim:
    """What a result says, read and checked for its form."""

    def __init__(self, saved: Saved) -> None:
        self.saved, self.setting, data = saved, saved.setting, saved.data
        terms = {key: saved.term(key) for key in ("phi", "psi")}
        self.phi, self.psi = (holding(TModule, x) for x in read_modules(terms, self.setting))
        self.pi = holding(TModule, saved.matrix())
        if (variable := data.get("variable", "tau")) not in ("tau", "sigma"):
            raise saved.wrong("variable", '"tau" or "sigma"')
        self.variable, self.sign = variable, 1 if variable == "tau" else -1
        basis = data.get("basis")
        if not isinstance(basis, list) or not all(map(self._is_generator, basis)):
            raise saved.wrong(
                "basis", "a list of [i, j, k], with (i, j) a position in an e x d matrix and k >= 0"
            )
        self.basis: list[Position] = [(i - 1, j - 1, k) for i, j, k in basis]
        self.terms = [held(x).term for x in (self.phi, self.psi, self.pi)]
        self.nonzero = saved.assumptions()

    def _is_generator(self, x: object) -> bool:
        if not isinstance(x, list) or len(x) != 3 or not all(type(n) is int for n in x):
            return False
        return bool(1 <= x[0] <= self.psi.dimension and 1 <= x[1] <= self.phi.dimension and x[2] >= 0)

    def faults_of_form(self) -> Iterator[str]:
        size = len(self.basis)
        if self.pi.shape != (size, size):
            yield "the basis has {} generators, but the matrix is {}x{}".format(size, *self.pi.shape)

    def faults_of_summary(self) -> Iterator[str]:
        for key, value in (("dimension", len(self.basis)), ("degree", max(self.pi.degree, 0))):
            if self.saved.data.get(key, value) != value:
                yield f'the key "{key}" should be {value}'

    def foreign_columns(self) -> list[int]:
        """The columns in the other variable, which no check in a finite field could tell from ours."""
        columns = held(self.pi).matrix.transposed().rows
        return [
            s
            for s, column in enumerate(columns, 1)
            if any(self.sign * n < 0 for f in column for n in f.terms)
        ]

    def orders(self, step: int) -> list[int]:
        """Degrees over F_q: one that is quick, and one in which no two twists that occur coincide."""
        constants = self.setting.constants
        levels = [n for term in self.terms for n in twist_levels(term, constants.q)]
        step = lcm(step, constants.period)
        degree = max(self.pi.degree, self.phi.degree, self.psi.degree, max(levels) - min(levels))
        least = next(n for n in count(1) if (constants.q or _PRIMES[0]) ** n >= _SMALLEST_FIELD)
        return sorted({step * -(-max(n + 1, least) // step) for n in (min(degree, 12), degree)})

    def concrete(self, matrix: Matrix, model: Model) -> Concrete:
        to_term = self.setting.field.to_term
        return [
            [{n: model(to_term(a)) for n, a in f.terms.items()} for f in row]
            for row in held(matrix).matrix.rows
        ]

    def bounds(self) -> tuple[int, int]:
        """The degree up to which the basis must span, and that up to which U is sought."""
        n, m = max(self.phi.degree, 0), max(self.psi.degree, 0)
        top = max([k + 1 for _, _, k in self.basis], default=0)
        spanned = top + max(n, m)
        return spanned, spanned + 2 * (self.phi.dimension - 1) * n + 2 * (self.psi.dimension - 1) * m


class _Point(NamedTuple):
    model: Model
    system: Sylvester
    pi: Concrete


def _ranks(claim: _Claim, point: _Point, bound: int) -> tuple[list[str], list[int]]:
    """One echelon form answers all three: of [inner biderivations | basis | low terms | errors]."""
    system, pi, one = point.system, point.pi, point.model.field(1)
    # E_ij*tau^k*c has the coefficient c^(k).
    levels = [0 if claim.sign > 0 else k for _, _, k in claim.basis]
    columns = [x for position in system.positions(bound) for x in system.inner(position)]
    inner = len(columns)
    columns += [x for position in claim.basis for x in system.combinations([(position, one, 0)])]
    spanned, low = len(columns), system.positions(claim.bounds()[0])
    columns += [x for position in low for x in system.combinations([(position, one, 0)])]
    errors = len(columns)
    for s, position in enumerate(claim.basis):
        claimed = [
            (at, -system.twist(a, level), n + level)
            for at, level, row in zip(claim.basis, levels, pi, strict=True)
            for n, a in row[s].items()
        ]
        columns += system.combinations(system.times_psi(position, levels[s]) + claimed)
    reduced, rank = system.matrix(columns).rref()
    found, faults, size = pivots(reduced, rank), [], system.degree
    for s in sorted({(x - inner) // size for x in set(range(inner, spanned)) - set(found)})[:1]:
        faults.append(f"the basis is not independent: generator {s + 1} depends on those before it")
    for i, j, k in [low[(x - spanned) // size] for x in found if spanned <= x < errors][:1]:
        faults.append(f"the basis does not span: it misses the terms tau^{k} in entry ({i + 1},{j + 1})")
    outside = [row for row, x in enumerate(found) if x >= inner]
    wrong = [
        s + 1
        for s in range(len(claim.basis))
        if any(int(reduced[row, errors + s * size + b]) for b in range(size) for row in outside)
    ]
    return faults, wrong


def _points(claim: _Claim, hypotheses: Hypotheses, order: int) -> Iterator[_Point]:
    """Points where the result claims to hold."""
    constants = claim.setting.constants
    for attempt in range(_ATTEMPTS):
        model = Model(constants, constants.p or _PRIMES[attempt % len(_PRIMES)], order, attempt)
        try:
            if hypotheses.satisfy(model) and all(model(x) != 0 for x in claim.nonzero):
                phi, psi, pi = (claim.concrete(x, model) for x in (claim.phi, claim.psi, claim.pi))
                yield _Point(model, Sylvester(model.field, model.e, phi, psi), pi)
        except ZeroDivisionError:
            continue


def _first_faults(claim: _Claim, points: list[_Point]) -> tuple[list[str], list[int]]:
    spanned, bound = claim.bounds()
    for point in points:
        # A short U that is found is proof enough. Only a fault needs the long search.
        for reach in sorted({spanned, spanned + (bound - spanned) // 4, (spanned + bound) // 2, bound}):
            if not any(found := _ranks(claim, point, reach)):
                break
        else:
            return found
    return [], []


def _whole(claim: _Claim) -> Verdict:
    if faults := list(claim.faults_of_form()):
        return Verdict(faults, [], True, "checked exactly, by the sizes")
    if wrong := claim.foreign_columns():
        return Verdict(
            [f"column {s} is not in {claim.variable}" for s in wrong], wrong, True, "checked exactly"
        )
    unknowns = symbols(*claim.terms) - set(map(Sym, claim.setting.constants.values))
    exact = claim.setting.q is not None and not unknowns and not any(x.mask & CALL for x in claim.terms)
    hypotheses, (spanned, _) = Hypotheses(claim.setting, unknowns), claim.bounds()
    for order in claim.orders(hypotheses.order):
        if not (points := list(islice(_points(claim, hypotheses, order), 1 if exact else _POINTS))):
            raise hypotheses.failure()
        faults, wrong = _first_faults(claim, points)
        if faults or wrong:
            break
    faults += [f"column {s} is not t times generator {s}" for s in wrong] + list(claim.faults_of_summary())
    fields = " and ".join(dict.fromkeys(str(point.model) for point in points))
    where = (
        f"exactly, over {fields}"
        if exact
        else f"at {len(points)} random points, over {fields}, which is no proof"
    )
    return Verdict(
        faults, wrong, exact, f"checked {where}; terms and inner biderivations up to degree {spanned}"
    )


def _part(saved: Saved) -> Verdict:
    """The ambient Ext^1 is checked first. The rest is exact linear algebra over K."""
    if not isinstance(saved.data.get("ambient"), dict):
        raise saved.wrong("ambient", "the whole Ext^1, of which this result is a part")
    if saved.data["part"] not in ("zero", "paper"):
        raise saved.wrong("part", '"zero" or "paper"')
    claim = _Claim(Saved(saved.data["ambient"], f"{saved.name}[ambient]"))
    saved.setting.require_same(claim.setting)
    if not (verdict := _whole(claim)):
        return replace(verdict, faults=[f"in the ambient module, {x}" for x in verdict.faults], columns=[])
    basis = [(i + 1, j + 1, k) for i, j, k in claim.basis]
    matrix = claim.pi
    whole = Ext(
        phi=claim.phi,
        psi=claim.psi,
        matrix=matrix,
        basis=basis,
        variable=claim.variable,
        method="",
        engine="",
    )
    part, faults, wrong = part_of(whole, saved.data["part"]), [], []
    for key in ("phi", "psi", "inclusion", "projection", "quotient", "matrix"):
        right, given = (
            getattr(whole if key in ("phi", "psi") else part, key),
            holding(Matrix, saved.matrix(key)),
        )
        if (not all(right.shape) and not all(given.shape)) or right == given:
            continue
        if key == "matrix" and right.shape == given.shape:
            wrong = [
                s for s, column in enumerate(held(right - given).matrix.transposed().rows, 1) if any(column)
            ]
            faults += [f"column {s} is not t times generator {s}" for s in wrong]
        else:
            faults.append(f'"{key}" is not that of the ambient module')
    claimed = {
        "dimension": part.dimension,
        "degree": part.degree,
        "s": part.quotient.dimension,
        "variable": part.variable,
    }
    faults += [f'the key "{key}" should be {x}' for key, x in claimed.items() if saved.data.get(key, x) != x]
    return replace(verdict, faults=faults, columns=wrong)


def verify(result: object) -> Verdict:
    """Check that a basis is independent, that it spans, and that a matrix is multiplication by t.

    `result` is what `ext` or `dual` returned, or its JSON as a path, a text or a dictionary. The check
    is linear algebra over a finite field, and shares no code with the reduction.

    >>> import rewrite
    >>> bool(rewrite.verify(rewrite.ext("theta + tau^3", "theta + a*tau")))
    True
    """
    with limits.limited():
        saved = Saved.read(result)
        if "matrix" not in saved.data:
            raise InputError(f'{saved.name} is no result of ext or dual: it has no key "matrix"')
        if names := saved.strings("python_rules"):
            raise NotCovered(f"the result rests on rules in Python, which it cannot hold: {', '.join(names)}")
        return _part(saved) if saved.data.get("part", "all") != "all" else _whole(_Claim(saved))
