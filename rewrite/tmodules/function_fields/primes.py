"""The quick "no": what the reductions at two places of K rule out. Each "yes" needs the kernel over K.

At a good place a solution reduces to a solution. If the reduced pair has no morphisms, the order of the
reduced class differs from a finite true order only by a power of the characteristic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice, product
from typing import TypeVar

from rewrite.engine.terms import ONE, THETA, Grid, Term
from rewrite.rings.fields.constants import Constants
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Coefficient, digits_of
from rewrite.rings.fields.model import Model
from rewrite.rings.ore.commutative import determinant
from rewrite.rings.ore.matrix import OreMatrix, Position
from rewrite.tmodules.function_fields.equation import TwistedEquation
from rewrite.tmodules.function_fields.linear import Entries, LinearSystem, Solutions
from rewrite.tmodules.motives.terms import coefficients_in_t

Local = TypeVar("Local")
Coefficients = dict[Position, Term]  # of a matrix, so that they are written once for all places
_SMALLEST_FIELD = 9
# The least sizes of the residue fields in which orders are compared. A small one is quick, but there the
# orders may agree by chance, or have no factor but the characteristics.
_FIELDS = (1, _SMALLEST_FIELD, _SMALLEST_FIELD**2)
_ATTEMPTS = 12


def _at_places(
    constants: Constants, work: Callable[[Model], Local], least: int = _SMALLEST_FIELD
) -> Iterator[tuple[Model, Local]]:
    """The results of some work at the good places. All have one residue field, with F_q in it in one way."""
    assert constants.p is not None and constants.q is not None
    order = next(n for n in count(constants.period, constants.period) if constants.q**n >= least)
    used: list[Coefficient] = []  # the values of theta so far, with their conjugates
    for attempt in range(_ATTEMPTS):
        model = Model(constants, constants.p, order, attempt)
        with suppress(ZeroDivisionError):
            theta = model(THETA)
            if theta not in used or "theta" in constants.values:
                yield model, work(model)
                used += [model.twist(theta, n) for n in range(0, order, constants.period)]


def _coefficients(matrix: OreMatrix[E]) -> Coefficients:
    return {position: matrix.ring.field.to_term(a) for position, a in matrix.terms().items()}


def _is_singular(matrix: Coefficients, size: int, model: Model) -> bool:
    polynomial, numbers = model.field.polynomial, range(size)
    degree = max(n for _, _, n in matrix)
    listed = [[[0] * (degree + 1) for _ in numbers] for _ in numbers]
    for (i, j, n), a in matrix.items():
        listed[i][j][n] = model(a)
    rows = [list(map(polynomial, row)) for row in listed]
    return bool(determinant(rows, polynomial(0), polynomial(1)).is_zero())


def _solved(shape: tuple[int, int], matrices: Sequence[Coefficients], model: Model) -> Solutions:
    """The reduced equation. Its matrices are the source, the target and the sides."""
    height, width = shape
    if _is_singular(matrices[0], width, model) or _is_singular(matrices[1], height, model):
        raise ZeroDivisionError
    tables: list[Entries] = [{at: {(): model(a)} for at, a in x.items()} for x in matrices]
    constants = {entry: [()] for entry in product(range(height), range(width))}
    return LinearSystem(model.field, 0, constants).solved(tables[0], tables[1], tables[2:])


def _reductions(equation: TwistedEquation[E]) -> Iterator[tuple[Model, Solutions]]:
    work = partial(_solved, equation.shape, list(map(_coefficients, equation.matrices)))
    return islice(_at_places(equation.source.ring.field.constants, work), 3)


def _disagree(orders: Sequence[tuple[Model, list[Coefficient]]], step: int) -> bool:
    """Whether some orders over the field with p^step elements differ, away from the characteristics."""
    if len(orders) < 2:
        return False
    field = orders[0][0].field
    roots = [model(THETA).frobenius(n) for model, _ in orders for n in range(0, field.degree, step)]
    parts = []
    for _, coefficients in orders:
        f = field.polynomial(coefficients)
        for x in roots:
            while f(x) == 0:
                f = f.exact_division(field.polynomial([-x, 1]))
        parts.append(f.monic())
    return any(f != parts[0] for f in parts)


def has_no_morphism(equation: TwistedEquation[E]) -> bool:
    return any(not found.homogeneous for _, found in _reductions(equation))


def does_not_split(equation: TwistedEquation[E]) -> bool:
    """Whether a reduction shows that the class of an equation with one side does not split."""
    return any(not x.relations or x.relations[0][0].degree() > 0 for _, x in _reductions(equation))


def _rule_out_an_order(reductions: Iterable[tuple[Model, Solutions]]) -> bool:
    orders = []
    for model, found in reductions:
        if not found.relations:
            return True
        if not found.homogeneous:
            orders.append((model, list(map(model.field.embedded, found.relations[0][0].coeffs()))))
            if _disagree(orders, model.e):
                return True
    return False


def has_infinite_order(equation: TwistedEquation[E]) -> bool:
    """Whether reductions show that the class of an equation with one side has infinite order."""
    return _rule_out_an_order(_reductions(equation))


def element_has_infinite_order(theta: Grid, element: Sequence[Term], constants: Constants) -> bool:
    """Whether reductions show that an element of a dual motive has infinite order modulo sigma - 1.

    The terms are normal, and polynomials in t. No module is needed: for the element v, a*v is (sigma - 1)*u
    just if the row Y = u^(-1) has Y*Theta - Y^(1) = a*v.
    """

    def transposed(rows: Iterable[Iterable[Term]]) -> Coefficients:
        entries = [(i, j, f) for j, row in enumerate(rows) for i, f in enumerate(row)]
        return {(i, j, n): a for i, j, f in entries for n, a in coefficients_in_t(f, constants.q).items()}

    matrices = [transposed([[ONE]]), transposed(theta.rows), transposed([element])]
    work = partial(_solved, (len(element), 1), matrices)
    return any(_rule_out_an_order(islice(_at_places(constants, work, n), 3)) for n in _FIELDS)


def _order_over_f_p(phi: Coefficients, point: Sequence[Term], model: Model) -> list[int]:
    """The least polynomial over F_p that kills the reduced point."""
    import flint

    field, degree = model.field, model.field.degree
    size = len(point) * degree
    action = flint.nmod_mat(size, size, model.p)
    for (i, j, n), a in phi.items():
        for column, z in enumerate(field.twists(field.basis, n), j * degree):
            for row, digit in enumerate(digits_of(model(a) * z), i * degree):
                if digit:
                    action[row, column] += digit
    digits = [n for x in point for n in digits_of(model(x))]
    multiples, vector = [digits], flint.nmod_mat(size, 1, digits, model.p)
    for _ in range(size):
        vector = action * vector
        multiples.append(vector.entries())
    echelon, rank = flint.nmod_mat(multiples, model.p).transpose().rref()
    return [*[-int(echelon[n, rank]) for n in range(rank)], 1]


def point_has_infinite_order(phi: OreMatrix[E], point: Sequence[E]) -> bool:
    """Whether reductions show that a point is not torsion. Each is injective on torsion prime to it."""
    work = partial(_order_over_f_p, _coefficients(phi), list(map(phi.ring.field.to_term, point)))
    for least in _FIELDS:
        orders = []
        for found in islice(_at_places(phi.ring.field.constants, work, least), 3):
            orders.append(found)
            if _disagree(orders, 1):
                return True
    return False
