"""The two ways to a more special field, which every value and every result has."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rewrite import limits
from rewrite.exchange.content import Content
from rewrite.exchange.intake import specialising
from rewrite.exchange.intake.specialising import Specialisation

# The class of a result where the other operand decides it: a polynomial times text may be a matrix.
ByInput = Any


class Specialisable:
    _is_about_modules = False  # so that a value for theta is one for the whole field

    def _contents(self) -> list[Content]:
        raise NotImplementedError

    def _specialised(self, image: Specialisation) -> ByInput:
        raise NotImplementedError

    def subs(self, values: Mapping[str, object] | None = None, /, **named: object) -> ByInput:
        """The value with elements of K in place of symbols, all at once. They must meet its assumptions.

        The names `q` and `modulus` choose a more special field, and `theta` beside them does too.

        >>> import rewrite
        >>> rewrite.normalize("tau*a").subs(a="theta + 1")
        (theta^(1) + 1)*tau
        >>> rewrite.normalize("tau*a/2").subs(a="theta", q=3)
        2*theta^(1)*tau
        """
        with limits.limited():
            given = {**(values or {}), **named}
            return self._specialised(specialising.by_values(self._contents(), given, self._is_about_modules))

    def modulo(self, prime: object) -> ByInput:
        """The reduction modulo a prime of F_q[theta], over its residue field. A bad prime is refused.

        >>> import rewrite
        >>> print(rewrite.TModule("theta + theta^3*tau", q=3).modulo("theta^2 + 1"))
        [[theta + 2*theta*tau]]
        """
        with limits.limited():
            return self._specialised(specialising.modulo(self._contents(), prime))


def specialised(value: Specialisable, image: Specialisation) -> ByInput:
    return value._specialised(image)


def contents_of(value: Specialisable) -> list[Content]:
    return value._contents()
