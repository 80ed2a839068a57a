"""The methods of a t-module with entries in F_q[theta]: Taelman's invariants."""

from __future__ import annotations

from math import prod

from rewrite import limits
from rewrite.api.values.deciding import Question
from rewrite.api.values.drinfeld import DrinfeldMethods
from rewrite.api.values.in_t import Group
from rewrite.api.values.ring_values import TwistedPolynomial
from rewrite.api.values.series import Series
from rewrite.api.values.value import whole_number
from rewrite.errors import InputError
from rewrite.exchange.intake.theta import apart_from_t
from rewrite.rings.fields.galois import Dense


class IntegralMethods(DrinfeldMethods):
    def _class_module(self) -> tuple[Question, list[Dense]]:
        question = Question("the class module", self._content)
        if not len(self):
            return question, []
        return question, question.integral_model().class_module()

    def class_module(self) -> Group:
        """Taelman's finite module L^d/(A^d + exp L^d), where A = F_q[theta] and L = F_q((1/theta)).

        >>> import rewrite
        >>> rewrite.TModule("theta - theta^7*tau", q=3).class_module()
        F_q[t]/(t^2)
        """
        with limits.limited():
            question, factors = self._class_module()
            return Group(0, question.polynomials([factors])[0])

    def class_polynomial(self) -> TwistedPolynomial:
        """The product of the invariant factors of `class_module`.

        >>> import rewrite
        >>> rewrite.TModule("theta + (2*theta^14 + 2*theta^4)*tau", q=5).class_polynomial()
        t + 3
        """
        with limits.limited():
            question, factors = self._class_module()
            one = question.matrices[0].ring.field.constants.galois.over_f_q([1])
            return question.polynomials([[prod(factors, start=one)]])[0][0]

    def l_value(self, precision: int = 20) -> Series:
        """Taelman's L-value, with so many coefficients. That of `carlitz(n)` is Goss's zeta(n).

        Each prime P has the factor: the characteristic polynomial of dPhi on (A/P)^d, over that of Phi.

        >>> import rewrite
        >>> rewrite.TModule.carlitz(3, q=5).l_value(24)
        1 + 4*t^-15 + 2*t^-19 + 4*t^-23 + O(t^-24)
        """
        if (precision := whole_number(precision, "a precision")) < 1:
            raise InputError(f"the precision must be 1 or more, not {precision}")
        with limits.limited():
            limits.require("terms", precision, "a series would have {} terms")
            question = Question("the L-value", self._content)
            constants = question.matrices[0].ring.field.constants
            value = constants.galois.over_f_q([1])
            if len(self):
                value = question.integral_model().l_value(precision)
            if constants.galois.e == 1:  # integers, which need no constant that was adjoined for the question
                return Series([int(value[n]) for n in range(precision)], apart_from_t(self._content))
            numbers = [constants.as_number(constants.galois.embedded(value[n])) for n in range(precision)]
            return Series(numbers, apart_from_t(question.contents[0]))
