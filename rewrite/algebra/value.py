"""What expressions, twisted polynomials and matrices have in common."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from rewrite import limits
from rewrite.algebra import formats
from rewrite.algebra.context import Context
from rewrite.engine.terms import MINUS_ONE, Pow, Sym, Term, substitute
from rewrite.errors import Error, InputError, brief, collecting_notes
from rewrite.syntax.printer import Text

F = TypeVar("F", bound=Callable[..., Any])


def whole_number(n: Any, what: str) -> int:
    if isinstance(n, bool) or not hasattr(n, "__index__"):
        raise InputError(f"{what} must be a whole number, not {brief(repr(n))}")
    return int(n)


def binary(method: F) -> F:
    """Give an operator its other operand as a value of the same field."""

    @wraps(method)
    def coercing(self: Value, other: Any) -> Any:
        with limits.limited():
            return method(self, self._sibling(other))

    return cast(F, coercing)


class Value:
    _context: Context
    __array_ufunc__ = None
    _op_priority = 100.0  # SymPy then leaves `symbol * value` to us

    @property
    def _term(self) -> Term:
        raise NotImplementedError

    def _valued(self, term: Term) -> Any:
        """A term as a value of this one's family."""
        raise NotImplementedError

    def _sibling(self, other: Any) -> Any:
        if isinstance(context := getattr(other, "_context", None), Context):
            self._context.require_same(context)
        return self._valued(self._context.read(other))

    def _equals(self, other: Any) -> bool:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        try:
            with collecting_notes():
                return self._equals(self._sibling(other))
        except Error as error:
            if isinstance(other, str) or not isinstance(error, InputError):
                raise
            return False

    def __hash__(self) -> int:
        # Under the user's rules, equal values may have different terms.
        return (
            hash(self._context.settings)
            if not self._context.rules._is_standard
            else hash(str(self).strip("[]"))
        )

    def __str__(self) -> str:
        return Text(self._context.q)(self._term)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.format('latex')}$"

    def format(self, name: str = "text") -> str:
        """The value as `text`, `unicode`, `latex`, `mathematica` or `sage`.

        >>> import rewrite
        >>> rewrite.normalize("tau^2*a_1").format("unicode")
        'a₁⁽²⁾·τ²'
        """
        return formats.formatted(self._term, name, self._context)

    def to_sympy(self) -> Any:
        """The value in SymPy, with `tau` noncommutative and x^(n) as `twist(x, n)`.

        >>> import rewrite
        >>> rewrite.normalize("tau*a").to_sympy()
        twist(a, 1)*tau
        """
        from rewrite.syntax import sympy_terms

        formats.require_ordered(self._term, "SymPy")
        return sympy_terms.to_sympy(self._term, self._context.q)

    def subs(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> Any:
        """The value with elements of K in place of symbols, all at once.

        >>> import rewrite
        >>> rewrite.normalize("tau*a").subs(a="theta + 1")
        (theta^(1) + 1)*tau
        """
        replacements: dict[Term, Term] = {}
        for name, value in {**(values or {}), **named}.items():
            symbol, term = self._context.read(name), self._sibling(value)._term
            if type(symbol) is not Sym or symbol.name in self._context.scalars.values:
                raise InputError(f"{brief(name)} is not a free symbol, so nothing can be put in its place")
            if not term.is_scalar:
                raise InputError(f"{symbol.name} is an element of K, and {brief(value)} is not")
            replacements[symbol] = term
        with limits.limited():
            return self._valued(substitute(self._term, replacements))

    @binary
    def __truediv__(self, other: Any) -> Any:
        return self * self._valued(Pow(other._term, MINUS_ONE))

    @binary
    def __rtruediv__(self, other: Any) -> Any:
        return other / self

    def __neg__(self) -> Any:
        return -1 * self

    @binary
    def __sub__(self, other: Any) -> Any:
        return self + -other

    @binary
    def __rsub__(self, other: Any) -> Any:
        return other + -self

    @binary
    def __radd__(self, other: Any) -> Any:
        return other + self

    @binary
    def __rmul__(self, other: Any) -> Any:
        return other * self
