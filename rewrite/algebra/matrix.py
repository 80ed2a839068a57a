"""Matrices of twisted polynomials."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from rewrite.algebra import evaluation, linear, series
from rewrite.algebra.assumptions import note_assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.euclid import Euclid
from rewrite.algebra.options import Options, working_on
from rewrite.algebra.polynomial import TwistedPolynomial
from rewrite.algebra.ring_value import RingValue
from rewrite.algebra.series import Rows
from rewrite.engine.terms import Term
from rewrite.errors import InputError, brief

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Matrix(RingValue):
    """A matrix over K{tau}. Its entries are `m[i, j]` or `m[i][j]`, counted from 0.

    >>> import rewrite
    >>> m = rewrite.Matrix("[[theta, 1], [tau, theta]]")
    >>> m * m
    [[theta^2 + tau,           2*theta],
     [(theta + theta^(1))*tau, theta^2 + tau]]
    """

    _data: Rows
    _assumptions: tuple[str, ...] = ()  # of the result that this matrix is

    def __init__(self, value: Any, **options: Unpack[Options]) -> None:
        with working_on(value, options) as self._context:
            self._data = evaluation.rows_of(self._context.read(value), self._context)

    @staticmethod
    def _read(term: Term, context: Context) -> Matrix:
        return Matrix._of(context, evaluation.rows_of(term, context))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return evaluation.shape(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __iter__(self) -> Iterator[list[TwistedPolynomial]]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, where: int | tuple[int, int]) -> Any:
        if isinstance(where, tuple):
            return self._like(self._data[where[0]][where[1]])
        return list(map(self._like, self._data[where]))

    def transpose(self) -> Matrix:
        """Rows for columns, with each entry as it is.

        >>> import rewrite
        >>> print(rewrite.Matrix("[[a, tau]]").transpose())
        [[a], [tau]]
        """
        return self._like(series.transposed(self._data))

    def _point(self, point: Any, size: int) -> list[Any]:
        if isinstance(point, (list, tuple)) and not any(isinstance(x, (list, tuple)) for x in point):
            entries = list(point)
        else:
            point = self._sibling(point)
            column = evaluation.as_rows(point._data)
            entries = [self._like(row[0]) for row in column] if len(column[0]) == 1 else []
        if len(entries) != size:
            raise InputError(f"a point is a column of {size} elements of K, and {brief(point)} is not")
        return [self._scalar(x, "a coordinate of a point") for x in entries]

    def evaluate(self, point: Any) -> Matrix:
        """The image of a point of K^d, which is a list or a column, as a column.

        >>> import rewrite
        >>> print(rewrite.Matrix("[[theta, 1], [tau, theta]]").evaluate(["x", "y"]))
        [[theta*x + y], [theta*y + x^(1)]]
        """
        field, x = self._context.field, self._point(point, self.shape[1])
        values = [series.evaluate(list(zip(row, x, strict=True)), field) for row in self._data]
        return self._like([[series.constant(value, field)] for value in values])

    def inverse(self) -> Matrix:
        """The inverse over K{tau}.

        >>> import rewrite
        >>> print(rewrite.Matrix("[[a, 0], [tau, 1]]").inverse())
        [[1/a, 0], [-1/a^(1)*tau, 1]]
        """
        field, rows = self._context.field, self._data
        signs = {1 if n > 0 else -1 for row in rows for f in row for n in f if n}
        if self.shape[0] != self.shape[1] or len(signs) > 1:
            raise InputError(
                f"only a square matrix in tau alone, or in sigma alone, is inverted: {brief(self)}"
            )
        euclid = Euclid(field, max(signs, default=1))
        found = linear.inverse(rows, field) if not signs else None
        result = euclid.inverse(rows) if signs else found and found[0]
        if not result:
            raise InputError(f"{brief(self)} has no inverse")
        note_assumptions(series.elements(result), self._context)
        return self._like(result)


RingValue._classes[list] = Matrix


def value_of(term: Term, context: Context) -> TwistedPolynomial | Matrix:
    data = evaluation.evaluated([term], context)[0]
    return RingValue._classes[type(data)]._of(context, data)
