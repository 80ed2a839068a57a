"""The methods of a t-module that are for Drinfeld modules, under SageMath's names."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite import limits
from rewrite.api.values.deciding import about_isogeny
from rewrite.api.values.motivic import MotivicMethods
from rewrite.api.values.ring_values import TwistedPolynomial
from rewrite.api.values.value import whole_number
from rewrite.errors import InputError, NotCovered, brief
from rewrite.exchange.content import Content
from rewrite.exchange.intake.adjoining import Adjoined
from rewrite.rings.fields.assumptions import gathering, note_generic
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.rulesets.setting import Element
from rewrite.tmodules import invariants
from rewrite.tmodules.finite_fields import frobenius
from rewrite.tmodules.finite_fields.field import FiniteField, is_finite
from rewrite.tmodules.invariants import Parameter
from rewrite.tmodules.motives.expansion import motive_of


def _polynomial(module: Content) -> OrePolynomial[Element]:
    if module.matrix.height != 1 or module.matrix.degree < 1:
        raise NotCovered(
            "this is defined for a Drinfeld module, which has dimension 1 and positive degree in tau"
        )
    return module.matrix[0, 0]


class DrinfeldMethods(MotivicMethods):
    def j_invariant(
        self, parameter: int | Sequence[Sequence[int]] | None = None, check: bool = True
    ) -> TwistedPolynomial:
        """In rank 2, g^(q + 1)/Delta. With a number k, the invariant j_k of the coefficient of tau^k.

        With ((k_1, ..., k_n), (d_1, ..., d_n, d)), the product of the g_(k_i)^(d_i), over the d-th power of
        the leading coefficient. It must have the weight 0, unless `check` is off.

        >>> import rewrite
        >>> rewrite.TModule("theta + g*tau + D*tau^2").j_invariant()
        g*g^(1)/D
        """
        phi = _polynomial(self._content)
        if parameter is None and phi.degree != 2:
            raise InputError("beyond rank 2 there are several j-invariants, so give a parameter")
        with limits.limited(), gathering() as assumed:
            if not isinstance(parameter, Sequence):
                j = invariants.j_k(phi, 1 if parameter is None else whole_number(parameter, "an index"))
            elif len(parameter) == 2 and all(isinstance(x, (list, tuple)) for x in parameter):
                indices, exponents = (
                    [whole_number(n, "a number in a parameter") for n in x] for x in parameter
                )
                j = invariants.j_of(phi, indices, exponents, check)
            else:
                raise InputError(f"a parameter is a number or two lists, not {brief(parameter)}")
        return self._wrapped(self._content.derived(phi.ring.term(j), assuming=assumed))

    def jk_invariants(self) -> dict[int, TwistedPolynomial]:
        """The j_k, for each k between 0 and the rank."""
        return {k: self.j_invariant(k) for k in range(1, _polynomial(self._content).degree)}

    def basic_j_invariant_parameters(
        self, coeff_indices: Sequence[int] | None = None, nonzero: bool = False
    ) -> list[Parameter]:
        """The parameters of Potemine's basic j-invariants, in the given coefficients, or in the nonzero ones.

        >>> import rewrite
        >>> rewrite.TModule("theta + tau^2 + tau^3", q=2).basic_j_invariant_parameters(nonzero=True)
        [((2,), (7, 3))]
        """
        phi, q = _polynomial(self._content), self._content.setting.q
        indices = sorted(
            {
                whole_number(k, "an index")
                for k in (range(1, phi.degree) if coeff_indices is None else coeff_indices)
            }
        )
        if q is None or not all(0 < k < phi.degree for k in indices):
            raise InputError(f"the parameters need q, and indices from 1 to {phi.degree - 1}")
        with limits.limited():
            return sorted(
                invariants.basic_parameters(
                    [k for k in indices if k in phi.terms or not nonzero], phi.degree, q
                )
            )

    def basic_j_invariants(self, nonzero: bool = False) -> dict[Parameter, TwistedPolynomial]:
        """The invariant of each parameter. They tell the module up to isomorphism over the closure."""
        return {x: self.j_invariant(x) for x in self.basic_j_invariant_parameters(nonzero=nonzero)}

    def is_isomorphic(self, other: object, absolutely: bool = False) -> bool:
        """Whether two Drinfeld modules are isomorphic over K, or `absolutely`, over its algebraic closure.

        Two abelian modules of a higher dimension are compared over K. If Hom has a rank above 1, that
        may end undecided, in `NotCovered`. With symbols, a note says at which values the answer holds too.

        >>> import rewrite
        >>> phi = rewrite.TModule("theta + tau", q=3)
        >>> phi.is_isomorphic("theta + theta*tau"), phi.is_isomorphic("theta + theta*tau", absolutely=True)
        (False, True)
        """
        with limits.limited():
            theirs = self._beside(other)
            if not absolutely and (len(self), theirs.matrix.height) != (1, 1):
                question = about_isogeny(self._content, theirs)
                return question is not None and question.are_isomorphic()
            equation = invariants.scalings(_polynomial(self._content), _polynomial(theirs))
            if equation is None or absolutely:
                return equation is not None
            adjoined = Adjoined(self._content.setting)
            if invariants.has_root(adjoined.inward(self._content.derived(equation)).matrix[0, 0]):
                return True
            adjoined.require_settled()
            note_generic(
                "they are not isomorphic over K", [equation.to_term()], self._content.setting.constants
            )
            return False

    def height(self) -> int:
        """Where theta is a root of the prime p of F_q[t]: the lowest power of tau in phi_p, over deg p.

        >>> import rewrite
        >>> phi = rewrite.TModule("tau^2 + tau^3", q=3)
        >>> phi.height(), phi.is_ordinary(), phi.is_supersingular()
        (2, False, False)
        """
        with limits.limited():
            phi = _polynomial(self._content)
            if not is_finite(self._phi):
                return invariants.height(phi)
            # It is also the number of the roots of Frobenius that vanish modulo p, which is quicker to find.
            k = FiniteField(phi.ring.field)
            coefficients = frobenius.charpoly(motive_of(self._phi).structure, k, 1)
            values = [k.constants.galois.polynomial(f)(k.element(phi[0])) for f in coefficients]
            return next(n for n, x in enumerate(values) if not x.is_zero())

    def is_ordinary(self) -> bool:
        """Whether the height is 1."""
        return self.height() == 1

    def is_supersingular(self) -> bool:
        """Whether the height is the rank."""
        return self.height() == self.degree
