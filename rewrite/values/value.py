"""What expressions, twisted polynomials and matrices have in common."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, SupportsIndex

from rewrite import limits, pickles
from rewrite.engine.matrices import as_grid
from rewrite.engine.terms import MINUS_ONE, Num, Pow, Rational, Residue, Sym, Term, substitute, summands
from rewrite.errors import Error, InputError, brief, collecting_notes
from rewrite.interop import formats
from rewrite.interop.content import Content, Holder
from rewrite.interop.reading import read, read_operand, rechecked
from rewrite.syntax.printer import Text

# The class of a result where the other operand decides it: a polynomial times text may be a matrix.
ByInput = Any


def whole_number(n: object, what: str) -> int:
    if isinstance(n, bool) or not isinstance(n, SupportsIndex):
        raise InputError(f"{what} must be a whole number, not {brief(repr(n))}")
    return int(n)


class Value(Holder):
    """A family of values says how it computes, in the five methods that come first."""

    __array_ufunc__ = None
    _op_priority = 100.0  # SymPy then leaves `symbol * value` to us
    __reduce__ = pickles.by_attributes

    def _finished(self, content: Content) -> Content:
        """What was read, in the form that this family computes with."""
        raise NotImplementedError

    def _wrapped(self, content: Content) -> ByInput:
        """The value of this family that holds a finished content."""
        raise NotImplementedError

    def _sum(self, a: Content, b: Content) -> Content:
        raise NotImplementedError

    def _product(self, a: Content, b: Content) -> Content:
        raise NotImplementedError

    def _equals(self, other: Content) -> bool:
        raise NotImplementedError

    def _operand(self, other: object) -> Content:
        return self._finished(read_operand(other, self._content.setting))

    def _negative(self, a: Content) -> Content:
        return self._product(self._operand(-1), a)

    def _quotient(self, a: Content, b: Content) -> Content:
        return self._product(a, self._finished(b.derived(Pow(b.term, MINUS_ONE))))

    def __add__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._sum(self._content, self._operand(other)))

    def __radd__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._sum(self._operand(other), self._content))

    def __neg__(self) -> ByInput:
        with limits.limited():
            return self._wrapped(self._negative(self._content))

    def __sub__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._sum(self._content, self._negative(self._operand(other))))

    def __rsub__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._sum(self._operand(other), self._negative(self._content)))

    def __mul__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._product(self._content, self._operand(other)))

    def __rmul__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._product(self._operand(other), self._content))

    def __truediv__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._quotient(self._content, self._operand(other)))

    def __rtruediv__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._quotient(self._operand(other), self._content))

    def __eq__(self, other: object) -> bool:
        try:
            with collecting_notes():
                return self._equals(self._operand(other))
        except Error as error:
            if isinstance(other, str) or not isinstance(error, InputError):
                raise
            return False

    def _as_number(self) -> Rational | None:
        """The number that this value equals, if there is one."""
        entries = [x for row in as_grid(self._content.term).rows for x in row]
        if len(entries) != 1 or not entries[0].is_scalar:
            return None
        number = next((x.value for x in summands(entries[0]) if type(x) is Num), 0)
        if isinstance(number, Residue):
            return None
        if self._content.setting.rules.is_standard:
            return number if entries[0] == Num(number) else None
        return number if self == number else None

    def __hash__(self) -> int:
        number, setting = self._as_number(), self._content.setting
        if number is not None:
            return hash(number)
        # Under the user's rules, equal values may have different terms.
        return hash(str(self).strip("[]")) if setting.rules.is_standard else hash(setting.parameters)

    @property
    def assumptions(self) -> list[str]:
        """Where the value holds. Every operation passes them on, and a factor also stands for its twists.

        >>> import rewrite
        >>> (2 * rewrite.TwistedPolynomial("tau + a").right_gcd("tau")).assumptions
        ['a != 0']
        """
        return self._content.assumptions_in_words

    def __str__(self) -> str:
        return Text(self._content.setting.q)(self._content.term)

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
        return formats.formatted(self._content.term, name, self._content.setting)

    def to_sympy(self) -> Any:
        """The value in SymPy, with `tau` noncommutative and x^(n) as `twist(x, n)`.

        >>> import rewrite
        >>> rewrite.normalize("tau*a").to_sympy()
        twist(a, 1)*tau
        """
        from rewrite.interop import sympy_terms  # SymPy is slow to import

        formats.require_ordered(self._content.term, "SymPy")
        return sympy_terms.to_sympy(self._content.term, self._content.setting.q)

    def subs(self, values: Mapping[str, object] | None = None, /, **named: object) -> ByInput:
        """The value with elements of K in place of symbols, all at once. They must meet its assumptions.

        >>> import rewrite
        >>> rewrite.normalize("tau*a").subs(a="theta + 1")
        (theta^(1) + 1)*tau
        """
        content, setting = self._content, self._content.setting
        given: dict[Term, Content] = {}
        with limits.limited():
            for name, value in {**(values or {}), **named}.items():
                symbol, image = read(name, setting).term, self._operand(value)
                if type(symbol) is not Sym or symbol.name in setting.constants.values:
                    raise InputError(
                        f"{brief(name)} is not a free symbol, so nothing can be put in its place"
                    )
                if not image.term.is_scalar:
                    raise InputError(f"{symbol.name} is an element of K, and {brief(value)} is not")
                given[symbol] = image
            terms = {symbol: image.term for symbol, image in given.items()}
            show = Text(setting.q)
            where = brief(", ".join(f"{show(symbol)} = {show(term)}" for symbol, term in terms.items()))
            assumed = rechecked(content, setting, f"for {where}", terms)
            result = Content(setting, substitute(content.term, terms), assumed)
            return self._wrapped(self._finished(result.derived(result.term, *given.values())))
