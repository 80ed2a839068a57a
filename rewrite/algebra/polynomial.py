"""The ring K{tau}, with sigma adjoined."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from rewrite import limits
from rewrite.algebra import evaluation, series
from rewrite.algebra.assumptions import note_assumptions
from rewrite.algebra.euclid import Euclid
from rewrite.algebra.field import Series
from rewrite.algebra.options import Options, working_on
from rewrite.algebra.ring_value import RingValue
from rewrite.engine.relations import twist_levels
from rewrite.errors import InputError, brief, note

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Algorithm = Callable[[Euclid, Series, Series], Any]


def _only_entry(value: evaluation.Evaluated) -> Series:
    if evaluation.shape(value) != (1, 1):
        raise InputError(
            "a twisted polynomial was expected, not a {}x{} matrix".format(*evaluation.shape(value))
        )
    return evaluation.as_rows(value)[0][0]


class TwistedPolynomial(RingValue):
    """A sum of a_i tau^i with tau*a = a^(1)*tau. An element of K is one of degree 0.

    >>> import rewrite
    >>> f = rewrite.TwistedPolynomial("theta + tau")
    >>> f * f
    theta^2 + (theta + theta^(1))*tau + tau^2
    """

    _data: Series

    def __init__(self, value: Any, **options: Unpack[Options]) -> None:
        with working_on(value, options) as self._context:
            self._data = _only_entry(evaluation.evaluated([self._context.read(value)], self._context)[0])

    def coefficients(self) -> dict[int, TwistedPolynomial]:
        """The nonzero coefficients, by their power of tau.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("a + b*tau^3").coefficients()
        {0: a, 3: b}
        """
        return {n: self.coefficient(n) for n in sorted(self._data)}

    def evaluate(self, x: Any) -> TwistedPolynomial:
        """The sum of the a_i x^(i), for x in K.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("theta + tau").evaluate("x")
        theta*x + x^(1)
        """
        field = self._context.field
        value = series.evaluate([(self._data, self._scalar(x, "a point"))], field)
        return self._like(series.constant(value, field))

    def _euclid(self, other: Any, sign: int, algorithm: _Algorithm) -> Any:
        field, euclid = self._context.field, Euclid(self._context.field, sign)
        with limits.limited():
            pair = [self._data, _only_entry(self._sibling(other)._data)]
            for f in pair:
                if min(f, default=0) < 0:
                    raise InputError(
                        f"division needs polynomials in tau, and {brief(self._like(f))} has sigma"
                    )
            found = algorithm(euclid, *[f if sign > 0 else series.adjoint(f, field) for f in pair])
            results = tuple(self._like(f if sign > 0 else series.adjoint(f, field)) for f in found)
            note_assumptions(euclid.inverses, self._context)
        if sign < 0 and any(min(twist_levels(f._term, self._context.q)) < 0 for f in results):
            note("the result has inverse twists, so K is taken to be perfect")
        return results

    def right_quo_rem(self, g: Any) -> tuple[TwistedPolynomial, TwistedPolynomial]:
        """The u and r with self = u*g + r and deg r < deg g.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2").right_quo_rem("tau + a")
        (-a^(1) + tau, a*a^(1))
        """
        return self._euclid(g, 1, Euclid.divide)

    def left_quo_rem(self, g: Any) -> tuple[TwistedPolynomial, TwistedPolynomial]:
        """The u and r with self = g*u + r and deg r < deg g. They may need q-th roots.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2").left_quo_rem("tau + a")
        (-a^(-1) + tau, a^(-1)*a)
        """
        return self._euclid(g, -1, Euclid.divide)

    def right_gcd(self, g: Any) -> TwistedPolynomial:
        """The monic d of greatest degree with self = u*d and g = v*d.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau^2 - 1").right_gcd("tau^3 - 1")
        -1 + tau
        """
        return self._euclid(g, 1, lambda e, f, g: e.extended(f, g, False)[0])[0]

    def left_gcd(self, g: Any) -> TwistedPolynomial:
        """The monic d of greatest degree with self = d*u and g = d*v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("(tau + a)*tau").left_gcd("(tau + a)*(tau + 1)")
        a + tau
        """
        return self._euclid(g, -1, lambda e, f, g: e.extended(f, g, False)[0])[0]

    def right_xgcd(self, g: Any) -> tuple[TwistedPolynomial, TwistedPolynomial, TwistedPolynomial]:
        """The right gcd d, and u and v with d = u*self + v*g.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").right_xgcd("tau")
        (1, 1/a, -1/a)
        """
        return self._euclid(g, 1, lambda e, f, g: e.extended(f, g)[0])

    def left_xgcd(self, g: Any) -> tuple[TwistedPolynomial, TwistedPolynomial, TwistedPolynomial]:
        """The left gcd d, and u and v with d = self*u + g*v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + 1").left_xgcd("tau")
        (1, 1, -1)
        """
        return self._euclid(g, -1, lambda e, f, g: e.extended(f, g)[0])

    def left_xlcm(self, g: Any) -> tuple[TwistedPolynomial, TwistedPolynomial, TwistedPolynomial]:
        """The monic m of least degree with m = u*self = v*g, then u and v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").left_xlcm("tau")
        (a^(1)*tau + tau^2, tau, a^(1) + tau)
        """
        return self._euclid(g, 1, Euclid.lcm)

    def right_xlcm(self, g: Any) -> tuple[TwistedPolynomial, TwistedPolynomial, TwistedPolynomial]:
        """The monic m of least degree with m = self*u = g*v, then u and v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").right_xlcm("tau")
        (a*tau + tau^2, tau, a^(-1) + tau)
        """
        return self._euclid(g, -1, Euclid.lcm)

    def left_lcm(self, g: Any) -> TwistedPolynomial:
        """The monic m of least degree with m = u*self = v*g.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").left_lcm("tau")
        a^(1)*tau + tau^2
        """
        return self.left_xlcm(g)[0]

    def right_lcm(self, g: Any) -> TwistedPolynomial:
        """The monic m of least degree with m = self*u = g*v.

        >>> import rewrite
        >>> rewrite.TwistedPolynomial("tau + a").right_lcm("tau")
        a*tau + tau^2
        """
        return self.right_xlcm(g)[0]


RingValue._classes[dict] = TwistedPolynomial
