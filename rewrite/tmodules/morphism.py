"""Morphisms of t-modules."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rewrite.algebra.context import Context
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.options import Options, working_on
from rewrite.algebra.series import Rows
from rewrite.errors import InputError, brief
from rewrite.tmodules.module import TModule

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Morphism(Matrix):
    """A matrix f with f*domain = codomain*f. Two of them compose with `*`.

    Without a codomain, f must be an isogeny of Drinfeld modules or an isomorphism, and it is computed.

    >>> import rewrite
    >>> f = rewrite.Morphism("tau", "1 + z*tau", q=5, modulus="z^3 + 3*z + 3", theta=1)
    >>> print(f.codomain)
    [[1 + (2*z^2 + 4*z + 4)*tau]]
    """

    domain: TModule
    codomain: TModule

    def __init__(self, value: Any, domain: Any, codomain: Any = None, **options: Unpack[Options]) -> None:
        with working_on([value, domain, codomain], options) as self._context:
            f = Matrix._read(self._context.read(value, "morphism"), self._context)
            self._data, self.domain = f._data, module_in(self._context, domain)
            self.codomain = (
                _codomain(f, self.domain) if codomain is None else module_in(self._context, codomain)
            )
            if cause := _fault(f, self.domain, self.codomain):
                raise InputError(f"{brief(f)} is not a morphism: {cause}")

    @classmethod
    def _between(cls, rows: Rows, domain: TModule, codomain: TModule) -> Morphism:
        result: Morphism = cls._of(domain._context, rows)
        result.domain, result.codomain = domain, codomain
        return result

    @staticmethod
    def check(value: Any, domain: Any, codomain: Any, **options: Unpack[Options]) -> bool:
        """Whether a matrix is a morphism.

        >>> import rewrite
        >>> rewrite.Morphism.check("tau", "theta + tau", "theta + tau")
        False
        """
        with working_on([value, domain, codomain], options) as context:
            f = Matrix._read(context.read(value, "morphism"), context)
            return not _fault(f, module_in(context, domain), module_in(context, codomain))

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Morphism):
            return super().__mul__(other)
        self._context.require_same(other._context)
        if other.codomain != self.domain:
            raise InputError(
                f"cannot compose: {brief(other.codomain)} is not the domain {brief(self.domain)}"
            )
        return self._between(super().__mul__(other)._data, other.domain, self.codomain)

    def inverse(self) -> Morphism:
        """The inverse of an isomorphism.

        >>> import rewrite
        >>> print(rewrite.Morphism("u", "theta + tau").inverse().codomain)
        [[theta + tau]]
        """
        return self._between(super().inverse()._data, self.codomain, self.domain)


def module_in(context: Context, value: Any) -> TModule:
    if isinstance(value, TModule) and value._context is context:
        return value
    return TModule(value, rules=context.rules, **context.described())


def _fault(f: Matrix, domain: TModule, codomain: TModule) -> str:
    if f.shape != (codomain.dimension, domain.dimension):
        return "it is {}x{}, and must be {}x{}".format(*f.shape, codomain.dimension, domain.dimension)
    signs = {module._sign for module in (domain, codomain) if module.degree > 0} or {1}
    if any(max(signs) * n < 0 for row in f._data for entry in row for n in entry) or len(signs) > 1:
        return "it and its two modules must all be in tau, or all in sigma"
    difference = f * domain - codomain * f
    return f"f*domain - codomain*f is {brief(difference)}" if difference else ""


def _codomain(f: Matrix, domain: TModule) -> TModule:
    if f.shape != (1, 1) or domain.dimension != 1:
        return domain.transport(f)
    if not f:
        raise InputError("0 is no isogeny, and determines no codomain")
    psi, remainder = (f[0, 0] * domain[0, 0]).right_quo_rem(f[0, 0])
    if remainder or psi.coefficient(0) != "theta":
        cause = (
            f"f*phi leaves the remainder {brief(remainder)} on division by f"
            if remainder
            else "it moves theta"
        )
        raise InputError(f"{brief(f[0, 0])} is not an isogeny from {brief(domain[0, 0])}: {cause}")
    return TModule(psi)
