"""What expressions, twisted polynomials and matrices have in common."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, SupportsIndex

from rewrite import limits, pickles
from rewrite.api.values import normal_forms
from rewrite.api.values.special import ByInput, Specialisable
from rewrite.engine.terms import GENERAL, MINUS_ONE, Num, Pow, Rational, Residue, summands
from rewrite.engine.terms.matrices import as_grid
from rewrite.errors import InputError, brief, collecting_notes
from rewrite.exchange.content import Content, Holder, content_of
from rewrite.exchange.intake.call import operand
from rewrite.exchange.intake.reading import lacks_only_theta, read_operand
from rewrite.exchange.intake.specialising import Specialisation
from rewrite.exchange.interop import formats, to_sage
from rewrite.exchange.interop.from_sage import is_sage
from rewrite.syntax.write.printer import Text


def whole_number(n: object, what: str) -> int:
    if isinstance(n, bool) or not isinstance(n, (int, SupportsIndex)):
        raise InputError(f"{what} must be a whole number, not {brief(repr(n))}")
    return int(n)


class Value(Holder, Specialisable):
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

    def _operand(self, other: object, role: str | None = None) -> Content:
        return self._finished(operand(other, self._content, role))

    def _with(self, other: object) -> tuple[Content, Content]:
        """The contents of a value and an operand. They meet in the operand's field if only it names theta."""
        mine, theirs = self._content, content_of(other)
        if theirs is not None and lacks_only_theta(mine, theirs.setting):
            mine = self._finished(read_operand(mine, theirs.setting))
        return mine, self._finished(operand(other, mine))

    def _negative(self, a: Content) -> Content:
        return self._product(self._finished(Content(a.setting, MINUS_ONE)), a)

    def _quotient(self, a: Content, b: Content) -> Content:
        return self._product(a, self._finished(b.derived(Pow(b.term, MINUS_ONE))))

    def __add__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._sum(*self._with(other)))

    def __radd__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._sum(*self._with(other)[::-1]))

    def __neg__(self) -> ByInput:
        with limits.limited():
            return self._wrapped(self._negative(self._content))

    def __sub__(self, other: object) -> ByInput:
        with limits.limited():
            a, b = self._with(other)
            return self._wrapped(self._sum(a, self._negative(b)))

    def __rsub__(self, other: object) -> ByInput:
        with limits.limited():
            a, b = self._with(other)
            return self._wrapped(self._sum(b, self._negative(a)))

    def __mul__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._product(*self._with(other)))

    def __rmul__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._product(*self._with(other)[::-1]))

    def __truediv__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._quotient(*self._with(other)))

    def __rtruediv__(self, other: object) -> ByInput:
        with limits.limited():
            return self._wrapped(self._quotient(*self._with(other)[::-1]))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, float) and math.isfinite(other):
            other = Fraction(other)
        try:
            with collecting_notes():
                a, b = self._with(other)
                return bool(self._wrapped(a)._equals(b))
        except InputError:
            # What is written as mathematics, but cannot be read, may well be equal.
            if isinstance(other, str) or is_sage(other) or hasattr(other, "free_symbols"):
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
        if self._content.term.mask & GENERAL:  # equal values may have different terms, but not in an instance
            instance = normal_forms.first_instance(self._content)
            return hash(
                instance.setting.parameters if instance.term.mask & GENERAL else self._wrapped(instance)
            )
        number, setting = self._as_number(), self._content.setting
        if number is not None:
            return hash(number)
        # Under the user's rules, equal values may have different terms.
        return (
            hash(Text(setting.q)(self._content.term).strip("[]"))
            if setting.rules.is_standard
            else hash(setting.parameters)
        )

    @property
    def assumptions(self) -> list[str]:
        """Where the value holds. Every operation passes them on, and a factor also stands for its twists.

        >>> import rewrite
        >>> (2 * rewrite.TwistedPolynomial("tau + a").right_gcd("tau")).assumptions
        ['a != 0']
        """
        return self._content.assumptions_in_words

    def __str__(self) -> str:
        return Text(self._content.setting.q, None, self._content.central)(self._content.term_for_text)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.format('latex')}$"

    def _latex_(self) -> str:
        return self.format("latex")

    def format(self, name: str = "text", style: str | None = None) -> str:
        """The value as `text`, `unicode`, `latex`, `latex-document`, `mathematica` or `sage`.

        The style `expanded` multiplies everything out. `readable` takes out common factors, and writes [n]
        for theta^(n) - theta. It is the default for Unicode and LaTeX.

        >>> import rewrite
        >>> rewrite.normalize("tau^2*a_1").format("unicode")
        'a₁⁽²⁾·τ²'
        >>> rewrite.normalize("tau*theta*a - theta*a^(1)*tau").format(style="readable")
        '[1]*a^(1)*tau'
        """
        return formats.formatted(self._content, name, style)

    def to_sympy(self) -> Any:
        """The value in SymPy, with `tau` noncommutative and x^(n) as `twist(x, n)`.

        >>> import rewrite
        >>> rewrite.normalize("tau*a").to_sympy()
        twist(a, 1)*tau
        """
        from rewrite.exchange.interop import sympy_terms  # SymPy is slow to import

        formats.require_ordered(self._content.term, "SymPy")
        return sympy_terms.to_sympy(self._content.term, self._content.setting.q)

    def to_sage(self) -> Any:
        """The value in SageMath, in the parent that it came from, or else in a new one. q must be given."""
        return to_sage.exported(self._content)

    def _contents(self) -> list[Content]:
        return [self._content]

    def _specialised(self, image: Specialisation) -> ByInput:
        return self._wrapped(image(self._content, self._finished))
