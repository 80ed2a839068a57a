"""Anderson t-modules. A Drinfeld module is one of dimension 1."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from rewrite import limits
from rewrite.algebra import linear, series
from rewrite.algebra.assumptions import note_assumptions
from rewrite.algebra.functions import define, whole
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.options import Options, working_on
from rewrite.algebra.value import whole_number
from rewrite.engine.terms import ONE, TAU, THETA, ZERO, Add, Sym, Term, Word, grid, joined, raised
from rewrite.errors import InputError, NotCovered, brief
from rewrite.syntax import names
from rewrite.tmodules import analytic, coefficient_ring, structure, validation
from rewrite.tmodules.problem import posed

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Block(NamedTuple):
    """A diagonal block of a t-module. `is_simple` is None where that is not known."""

    coordinates: tuple[int, ...]  # from 1
    module: TModule
    slope: Fraction
    is_pure: bool
    is_simple: bool | None

    def _repr_latex_(self) -> str:
        return self.module._repr_latex_()


def _positive(n: Any, what: str) -> int:
    if (number := whole_number(n, what)) < 1:
        raise InputError(f"{what} must be 1 or more, not {number}")
    limits.require("twist", number, what + " of {}")
    return number


class TModule(Matrix):
    """The square matrix Phi_t = theta*I + N + A_1 tau + ... + A_n tau^n, with N nilpotent.

    Calling it with a in F_q[t] gives Phi_a. It may be in sigma in place of tau, as a dual result is.

    >>> import rewrite
    >>> carlitz = rewrite.TModule("theta + tau")
    >>> print(carlitz("t^2"))
    [[theta^2 + (theta + theta^(1))*tau + tau^2]]
    """

    def __init__(self, value: Any, **options: Unpack[Options]) -> None:
        with posed({"phi": value}, options) as (self._context, (value,)):
            ((self._data, term),) = validation.read_matrices({"phi": value}, self._context)
            validation.require_t_module(self._data, term, "phi", self._context, self._sign)
            self._assumptions = getattr(value, "_assumptions", ())

    @classmethod
    def drinfeld(cls, coefficients: Sequence[Any], **options: Unpack[Options]) -> TModule:
        """The Drinfeld module with these coefficients, from theta up.

        >>> import rewrite
        >>> print(rewrite.TModule.drinfeld(["theta", "g", 1]))
        [[theta + g*tau + tau^2]]
        """
        if isinstance(coefficients, str):
            raise InputError("drinfeld takes a list of coefficients; TModule itself reads a polynomial")
        with working_on(list(coefficients), options) as context:
            terms = [context.read(c, "coefficient") for c in coefficients]
            for term in terms:
                if not term.is_scalar:
                    raise InputError("a coefficient must be an element of K", term.place)
            total = joined(Add, [Word(c, raised(TAU, n)) for n, c in enumerate(terms)])
            module = cls(Matrix._read(total, context))
        if module.degree < 1:
            raise InputError(f"{brief(module)} is not a Drinfeld module: its rank is 0")
        return module

    @classmethod
    def generic(
        cls, rank: int, name: str = "a", *, monic: bool = False, **options: Unpack[Options]
    ) -> TModule:
        """The Drinfeld module whose coefficients are the free symbols a1, a2, ...

        >>> import rewrite
        >>> print(rewrite.TModule.generic(2))
        [[theta + a1*tau + a2*tau^2]]
        """
        if not names.is_name(name):
            raise InputError(f"{brief(name)!r} is not a name")
        free: list[Term] = [Sym(f"{name}{n}") for n in range(1, _positive(rank, "a rank") + 1)]
        return cls.drinfeld([THETA, *free[:-1], ONE if monic else free[-1]], **options)

    @classmethod
    def carlitz(cls, n: int = 1, **options: Unpack[Options]) -> TModule:
        """The n-th tensor power of the Carlitz module theta + tau.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz(2))
        [[theta, 1], [tau, theta]]
        """
        size = range(_positive(n, "a tensor power"))
        limits.require("terms", len(size) ** 2, "a matrix would have {} entries")
        rows: list[list[Term]] = [
            [THETA if j == i else ONE if j == i + 1 else ZERO for j in size] for i in size
        ]
        rows[-1][0] = Add(rows[-1][0], TAU)
        return cls(grid(rows), **options)

    def product(self, *others: Any) -> TModule:
        """The direct product, with the factors down the diagonal.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz().product("theta + tau^2"))
        [[theta + tau, 0], [0, theta + tau^2]]
        """
        parts = [self._data, *[TModule(self._sibling(x))._data for x in others]]
        rows: series.Rows = []
        size = sum(map(len, parts))
        for part in parts:
            rows += [[{}] * len(rows) + row + [{}] * (size - len(rows) - len(row)) for row in part]
        return TModule(self._like(rows))

    @property
    def _sign(self) -> int:
        return -1 if series.matrix_degree(self._data) <= 0 < series.matrix_degree(self._data, -1) else 1

    @property
    def variable(self) -> str:
        """`tau`, or `sigma` for a t^sigma-module."""
        return "tau" if self._sign > 0 else "sigma"

    @property
    def dimension(self) -> int:
        """The size of the matrix."""
        return len(self._data)

    def __call__(self, a: Any) -> Matrix:
        with limits.limited():
            return self._like(coefficient_ring.action(self._data, a, self._context))

    def act(self, a: Any, point: Any) -> Matrix:
        """Phi_a applied to a point of K^d.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz().act("t + 1", ["x"]))
        [[theta*x + x + x^(1)]]
        """
        return self(a).evaluate(point)

    @property
    def nilpotent_part(self) -> Matrix:
        """N, the constant term less theta*I.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz(2).nilpotent_part)
        [[0, 1], [0, 0]]
        """
        return self._like(validation.nilpotent_part(self._data, self._context))

    @property
    def leading_matrix(self) -> Matrix:
        """The coefficient of the highest power.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz(2).leading_matrix)
        [[0, 0], [1, 0]]
        """
        return self.coefficient(self._sign * max(self.degree, 0))

    @property
    def is_strictly_pure(self) -> bool:
        """Whether the degree is positive and the leading matrix is invertible.

        >>> import rewrite
        >>> rewrite.TModule.carlitz(2).is_strictly_pure
        False
        """
        return self.degree > 0 and linear.inverse(self.leading_matrix._data, self._context.field) is not None

    def composition_series(self, isomorphism: Any = None) -> list[Block]:
        """The blocks, submodule first: the first k of them together are a sub-t-module.

        With an isomorphism f, they are those of f*Phi*f^-1. A block of dimension 1 is tau-simple; of a
        larger one that is not known, so the series may have a refinement.

        >>> import rewrite
        >>> upsilon = rewrite.TModule("[[theta, tau], [tau, theta]]")
        >>> [str(block.module) for block in upsilon.composition_series("[[1, 1], [0, 1]]")]
        ['[[theta - tau]]', '[[theta + tau]]']
        """
        rows = (self if isomorphism is None else self.transport(isomorphism))._data
        found = []
        for block in reversed(structure.blocks(rows, self._context.field, self._sign)):
            part = TModule._of(
                self._context, [[rows[j][k] for k in block.coordinates] for j in block.coordinates]
            )
            coordinates = tuple(j + 1 for j in block.coordinates)
            simple = True if len(coordinates) == 1 and block.slope else None
            found.append(Block(coordinates, part, block.slope, block.is_pure, simple))
            note_assumptions(block.inverses, self._context)
        return found

    @property
    def slopes(self) -> list[Fraction]:
        """For each block, the largest mean degree of a cycle of its entries, in ascending order.

        >>> import rewrite
        >>> rewrite.TModule.carlitz(3).slopes
        [Fraction(1, 3)]
        """
        return sorted(block.slope for block in structure.blocks(self._data, self._context.field, self._sign))

    @property
    def is_pure(self) -> bool | None:
        """Whether there is one positive slope. None if a block is not pure in these coordinates.

        >>> import rewrite
        >>> rewrite.TModule.carlitz(2).is_pure
        True
        """
        blocks = self.composition_series()
        if not all(block.is_pure for block in blocks):
            return None
        return len({block.slope for block in blocks}) == 1 and blocks[0].slope > 0

    @property
    def rank(self) -> int | None:
        """The sum of slope times dimension over the blocks. None if one is not pure in these coordinates.

        >>> import rewrite
        >>> rewrite.TModule.generic(3).product("theta + tau").rank
        4
        """
        blocks = self.composition_series()
        return (
            int(sum(b.slope * len(b.coordinates) for b in blocks)) if all(b.is_pure for b in blocks) else None
        )

    def transport(self, isomorphism: Any) -> TModule:
        """The t-module f*Phi*f^-1, to which an invertible matrix f is an isomorphism.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz().transport("u"))
        [[theta + u/u^(1)*tau]]
        """
        f = Matrix(self._sibling(isomorphism))
        return TModule(f * self * f.inverse())

    def _series(self, order: int, logarithm: bool) -> Matrix:
        if self._sign < 0:
            raise NotCovered(
                "the exponential and the logarithm are those of a t-module in tau; take the adjoint"
            )
        with limits.limited():
            rows = analytic.analytic_series(
                self._data, whole_number(order, "an order"), self._context, logarithm
            )
        return self._like(rows)

    def exponential(self, order: int) -> Matrix:
        """The series Exp = I + ... with Exp*(theta + N) = Phi*Exp, up to and including tau^order.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz().exponential(1))
        [[1 - 1/(theta - theta^(1))*tau]]
        """
        return self._series(order, logarithm=False)

    def logarithm(self, order: int) -> Matrix:
        """The inverse series of the exponential, up to and including tau^order.

        >>> import rewrite
        >>> print(rewrite.TModule.carlitz().logarithm(1))
        [[1 + 1/(theta - theta^(1))*tau]]
        """
        return self._series(order, logarithm=True)


def _shaped(written: Any, result: Matrix) -> Any:
    return result if isinstance(written, Matrix) else result[0, 0]


define("action", lambda m, a: _shaped(m, TModule(m)(a)))
define("exponential", lambda m, n: _shaped(m, TModule(m).exponential(whole(n, "an order"))))
define("logarithm", lambda m, n: _shaped(m, TModule(m).logarithm(whole(n, "an order"))))
