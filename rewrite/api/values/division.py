"""The methods of a twisted polynomial that come from Euclid's algorithm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rewrite import limits
from rewrite.api.values.value import Value
from rewrite.rings.fields.assumptions import gathering
from rewrite.rings.ore.division import Algorithm, Side, on_side
from rewrite.rings.ore.euclid import Euclid
from rewrite.rings.ore.evaluation import as_polynomial
from rewrite.rulesets.setting import Element

if TYPE_CHECKING:
    from typing_extensions import Self


class Division(Value):
    def _euclid(self, other: object, side: Side, algorithm: Algorithm[Element]) -> list[Self]:
        with limits.limited(), gathering() as assumed:
            f, g = self._content, self._operand(other)
            results = on_side(side, algorithm, as_polynomial(f.value), as_polynomial(g.value))
        return [self._wrapped(f.derived(h, g, assuming=assumed)) for h in results]

    def right_quo_rem(self, g: object) -> tuple[Self, Self]:
        """The u and r with self = u*g + r and deg r < deg g.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2").right_quo_rem("tau + a")
        (-a^(1) + tau, a*a^(1))
        """
        quotient, remainder = self._euclid(g, "right", Euclid.divide)
        return quotient, remainder

    def left_quo_rem(self, g: object) -> tuple[Self, Self]:
        """The u and r with self = g*u + r and deg r < deg g. They may need q-th roots.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2").left_quo_rem("tau + a")
        (-a^(-1) + tau, a^(-1)*a)
        """
        quotient, remainder = self._euclid(g, "left", Euclid.divide)
        return quotient, remainder

    def right_gcd(self, g: object) -> Self:
        """The monic d of greatest degree with self = u*d and g = v*d.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2 - 1").right_gcd("tau^3 - 1")
        -1 + tau
        """
        return self._euclid(g, "right", Euclid.gcd)[0]

    def left_gcd(self, g: object) -> Self:
        """The monic d of greatest degree with self = d*u and g = d*v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("(tau + a)*tau").left_gcd("(tau + a)*(tau + 1)")
        a + tau
        """
        return self._euclid(g, "left", Euclid.gcd)[0]

    def right_xgcd(self, g: object) -> tuple[Self, Self, Self]:
        """The right gcd d, and u and v with d = u*self + v*g.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").right_xgcd("tau")
        (1, 1/a, -1/a)
        """
        d, u, v = self._euclid(g, "right", Euclid.xgcd)
        return d, u, v

    def left_xgcd(self, g: object) -> tuple[Self, Self, Self]:
        """The left gcd d, and u and v with d = self*u + g*v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + 1").left_xgcd("tau")
        (1, 1, -1)
        """
        d, u, v = self._euclid(g, "left", Euclid.xgcd)
        return d, u, v

    def left_xlcm(self, g: object) -> tuple[Self, Self, Self]:
        """The monic m of least degree with m = u*self = v*g, then u and v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").left_xlcm("tau")
        (a^(1)*tau + tau^2, tau, a^(1) + tau)
        """
        m, u, v = self._euclid(g, "right", Euclid.xlcm)
        return m, u, v

    def right_xlcm(self, g: object) -> tuple[Self, Self, Self]:
        """The monic m of least degree with m = self*u = g*v, then u and v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").right_xlcm("tau")
        (a*tau + tau^2, tau, a^(-1) + tau)
        """
        m, u, v = self._euclid(g, "left", Euclid.xlcm)
        return m, u, v

    def left_lcm(self, g: object) -> Self:
        """The monic m of least degree with m = u*self = v*g.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").left_lcm("tau")
        a^(1)*tau + tau^2
        """
        return self.left_xlcm(g)[0]

    def right_lcm(self, g: object) -> Self:
        """The monic m of least degree with m = self*u = g*v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").right_lcm("tau")
        a*tau + tau^2
        """
        return self.right_xlcm(g)[0]
