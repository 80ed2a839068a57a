"""The operators that twisted polynomials and matrices share."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar

from rewrite import limits
from rewrite.algebra import evaluation, series
from rewrite.algebra.context import Context
from rewrite.algebra.evaluation import Evaluated, as_rows
from rewrite.algebra.field import Element
from rewrite.algebra.value import Value, binary, whole_number
from rewrite.engine.terms import Term
from rewrite.errors import InputError, brief


class RingValue(Value):
    _data: Any
    _classes: ClassVar[dict[type, type[RingValue]]] = {}  # the class for each kind of data

    @classmethod
    def _of(cls, context: Context, data: Evaluated) -> Any:
        result = cls.__new__(cls)
        result._context, result._data = context, data
        return result

    def _like(self, data: Evaluated) -> Any:
        return self._classes[type(data)]._of(self._context, data)

    @cached_property
    def _term(self) -> Term:
        return evaluation.as_term(self._data, self._context.field)

    def _valued(self, term: Term) -> Any:
        return self._like(evaluation.evaluated([term], self._context)[0])

    def _sibling(self, other: Any) -> Any:
        if isinstance(other, RingValue) and other._context is self._context:
            return other
        return super()._sibling(other)

    def _scalar(self, value: Any, what: str) -> Element:
        value = self._sibling(value)
        data = value._data
        if isinstance(data, list) or any(data):
            raise InputError(f"{what} must be an element of K, and {brief(value)} is not")
        return data.get(0, self._context.field.zero)

    def _mapped(self, function: Any) -> Any:
        rows = series.mapped(as_rows(self._data), function)
        return self._like(rows if isinstance(self._data, list) else rows[0][0])

    def _equals(self, other: RingValue) -> bool:
        if evaluation.shape(self._data) != evaluation.shape(other._data):
            return False
        difference = series.matrix_sum(
            as_rows(self._data), as_rows(other._data), self._context.field, series.minus
        )
        return not any(map(any, difference))

    def __bool__(self) -> bool:
        return any(map(any, as_rows(self._data)))

    def __reduce__(self) -> tuple[Any, ...]:
        # FLINT's elements do not pickle, and terms do.
        kept = {name: x for name, x in vars(self).items() if name not in ("_context", "_data", "_term")}
        return _restored, (type(self), self._context, self._term, evaluation.shape(self._data)), kept

    @binary
    def __add__(self, other: Any) -> Any:
        return self._like(evaluation.plus(self._data, other._data, self._context.field))

    @binary
    def __mul__(self, other: Any) -> Any:
        return self._like(evaluation.times(self._data, other._data, self._context.field))

    def __neg__(self) -> Any:
        return self._mapped(lambda f: series.minus({}, f, self._context.field))

    def __pow__(self, k: int) -> Any:
        with limits.limited():
            return self._like(evaluation.power(self._data, whole_number(k, "an exponent"), self._context))

    @property
    def degree(self) -> int:
        """The highest power of tau, or of sigma if there is no tau. It is -1 for zero.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("1 + a*tau^2 + 3*tau^5", q=3).degree
        2
        """
        rows = as_rows(self._data)
        return max(top, series.matrix_degree(rows, -1)) if (top := series.matrix_degree(rows)) <= 0 else top

    def coefficient(self, n: int) -> Any:
        """The coefficient of tau^n, which for a negative n is that of sigma^-n.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2*a").coefficient(2)
        a^(2)
        """
        n = whole_number(n, "a degree")
        return self._mapped(lambda f: {0: f[n]} if n in f else {})

    def twist(self, n: int = 1) -> Any:
        """The n-th twist of every coefficient.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("theta + a*tau").twist(2)
        theta^(2) + a^(2)*tau
        """
        n = whole_number(n, "a twist")
        return self._mapped(lambda f: series.twist(f, n, self._context.field))

    def adjoint(self) -> Any:
        """The sum of the a_i^(-i) sigma^i for the sum of the a_i tau^i. A matrix is also transposed.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("theta + a*tau").adjoint()
        theta + a^(-1)*sigma
        """
        rows = series.matrix_adjoint(as_rows(self._data), self._context.field)
        return self._like(rows if isinstance(self._data, list) else rows[0][0])


def _restored(kind: type[RingValue], context: Context, term: Term, shape: tuple[int, int]) -> Any:
    return kind._of(context, evaluation.evaluated([term], context)[0] if all(shape) else [[]] * shape[0])
