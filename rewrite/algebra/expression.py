"""Normal forms under the active rules."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rewrite.algebra import operators
from rewrite.algebra.context import Context
from rewrite.algebra.derivation import Derivation
from rewrite.algebra.matrix import Matrix, value_of
from rewrite.algebra.options import Options, working_on
from rewrite.algebra.polynomial import TwistedPolynomial
from rewrite.algebra.value import Value, binary, whole_number
from rewrite.engine.matrices import as_grid
from rewrite.engine.terms import ZERO, Add, Num, Pow, Term, Twist, Word, call, negated
from rewrite.engine.trace import Recorder

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Expression(Value):
    """A normal form, as `normalize` gives it. The operators + - * / ** rewrite to normal form again.

    >>> import rewrite
    >>> tau, c = rewrite.normalize("tau"), rewrite.normalize("c")
    >>> tau * c - c * tau
    (-c + c^(1))*tau
    """

    _normal: Term
    trace: Derivation | None = None

    def __init__(self) -> None:
        raise TypeError("rewrite.normalize makes an Expression")

    @classmethod
    def _of(cls, context: Context, normal: Term) -> Expression:
        result = cls.__new__(cls)
        result._context, result._normal = context, normal
        return result

    @property
    def _term(self) -> Term:
        return self._normal

    def _valued(self, term: Term) -> Expression:
        return self._of(self._context, self._context.rewriter().normalize(term))

    def _equals(self, other: Expression) -> bool:
        a, b = as_grid(self._term), as_grid(other._term)
        if a == b or a.shape != b.shape:
            return a == b
        return not self._valued(Add(a, negated(b)))

    def __bool__(self) -> bool:
        return any(x != ZERO for row in as_grid(self._term).rows for x in row)

    def value(self) -> TwistedPolynomial | Matrix:
        """The twisted polynomial or the matrix that this expression is.

        >>> import rewrite
        >>> rewrite.normalize("(tau + a)^2").value().degree
        2
        """
        return value_of(self._term, self._context)

    @binary
    def __add__(self, other: Any) -> Expression:
        return self._valued(Add(self._term, other._term))

    @binary
    def __mul__(self, other: Any) -> Expression:
        return self._valued(Word(self._term, other._term))

    def __pow__(self, k: int) -> Expression:
        return self._valued(Pow(self._term, Num(whole_number(k, "an exponent"))))

    def twist(self, n: int = 1) -> Expression:
        """The n-th twist of the coefficients.

        >>> import rewrite
        >>> rewrite.normalize("a + b*tau").twist(2)
        a^(2) + b^(2)*tau
        """
        return self._valued(Twist(self._term, Num(whole_number(n, "a twist"))))

    def adjoint(self) -> Expression:
        """The image under the anti-automorphism that fixes K and exchanges tau and sigma.

        >>> import rewrite
        >>> rewrite.normalize("a*tau").adjoint()
        a^(-1)*sigma
        """
        return self._valued(call("adjoint", self._term))


def normalize(
    expression: Any, *, operator: str | None = None, trace: bool = False, **options: Unpack[Options]
) -> Expression:
    """Rewrite an expression until no rule applies.

    With `operator="c"`, an additive expression in c becomes the twisted polynomial that gives it when
    applied to c. With `trace=True`, the result's `trace` holds the steps.

    >>> import rewrite
    >>> print(rewrite.normalize("tau*c"))
    c^(1)*tau
    >>> print(rewrite.normalize("a*c^(2) + theta*c", operator="c"))
    theta + a*tau^2
    >>> print(rewrite.normalize("theta^(1) - theta^3", q=3))
    0
    """
    with working_on(expression, options) as context:
        return normalized(context.read(expression), context, operator, Recorder() if trace else None)


def normalized(term: Term, context: Context, operator: str | None, recorder: Recorder | None) -> Expression:
    rewriter = context.rewriter()
    with rewriter.run(recorder):
        normal = rewriter.normalize(term)
        if operator is not None:
            normal = operators.in_symbol(normal, context.read(operator, "operator"), rewriter, term.place)
    result = Expression._of(context, normal)
    if recorder:
        result.trace = Derivation(recorder, context.q)
    return result
