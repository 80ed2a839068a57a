"""Extension classes, by their biderivations."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from rewrite import limits
from rewrite.algebra import evaluation, series
from rewrite.algebra.assumptions import assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.options import Options
from rewrite.algebra.polynomial import TwistedPolynomial
from rewrite.algebra.series import Rows
from rewrite.errors import InputError, brief
from rewrite.tmodules import saved, witness
from rewrite.tmodules.module import TModule
from rewrite.tmodules.morphism import Morphism, module_in
from rewrite.tmodules.plan import planned
from rewrite.tmodules.problem import posed
from rewrite.tmodules.reduction import reduce_matrix
from rewrite.tmodules.sequences import SixTerm
from rewrite.tmodules.validation import read_modules

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Reduction(NamedTuple):
    reduced: Matrix
    witness: Matrix
    coordinates: list[TwistedPolynomial]
    basis: list[tuple[int, int, int]]
    variable: str
    assumptions: list[str]


class Extension:
    """The class in Ext^1(phi, psi) of the biderivation whose value at t is `delta`.

    It is the extension 0 -> psi -> middle -> phi -> 0. `==` is equality of classes, `+` is the Baer sum,
    and `a * extension` is the action of a in F_q[t]. Calling it with a gives the biderivation's value at a.

    >>> import rewrite
    >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "tau^2")
    >>> print(x.reduced, x.witness, x.coordinates, x.is_split)
    [[tau]] [[1]] [0, 1] False
    """

    def __init__(self, phi: Any, psi: Any = None, delta: Any = None, **options: Unpack[Options]) -> None:
        with posed({"phi": phi, "psi": psi, "delta": delta}, options) as (context, values):
            self._set(values, context)

    @classmethod
    def _read(cls, values: list[Any], context: Context) -> Extension:
        return cls.__new__(cls)._set(values, context)

    def _set(self, values: list[Any], context: Context) -> Extension:
        *modules, rows = read_modules(dict(zip(("phi", "psi", "delta"), values, strict=True)), context)
        self.phi: TModule = TModule._of(context, modules[0])
        self.psi: TModule = TModule._of(context, modules[1])
        self.delta: Matrix = Matrix._of(context, rows)
        self._context, wanted = context, (self.psi.dimension, self.phi.dimension)
        if self.delta.shape != wanted or any(n < 0 for row in rows for f in row for n in f):
            place = context.read(values[2], "delta").place
            found = "has sigma" if self.delta.shape == wanted else "is {}x{}".format(*self.delta.shape)
            raise InputError("delta must be a {}x{} matrix in tau, but it {}".format(*wanted, found), place)
        return self

    @classmethod
    def from_coordinates(cls, phi: Any, psi: Any, coordinates: Any, **options: Unpack[Options]) -> Extension:
        """The class with these coordinates in the basis of `ext(phi, psi)`.

        >>> import rewrite
        >>> print(rewrite.Extension.from_coordinates("theta + tau^2", "theta + tau", ["x", "y"]).delta)
        [[x + y*tau]]
        """
        with posed({"phi": phi, "psi": psi}, options) as (context, values):
            source, target = read_modules(dict(zip(("phi", "psi"), values, strict=True)), context)
            plan, blank = planned(source, target, context.field), Matrix._of(context, [])
            rows = series.zero(len(plan.psi), len(plan.phi))
            for (i, j, k), x in zip(
                plan.generators, blank._point(coordinates, len(plan.generators)), strict=True
            ):
                rows[i][j] |= {} if context.field.is_zero(x) else {plan.sign * k: x}
            delta = rows if plan.sign > 0 else series.matrix_adjoint(rows, context.field)
            return cls(*[Matrix._of(context, x) for x in (source, target, delta)])

    def _with(self, delta: Matrix) -> Extension:
        return Extension(self.phi, self.psi, delta)

    @cached_property
    def _reduction(self) -> _Reduction:
        context, field = self._context, self._context.field
        with limits.limited():
            plan = planned(self.phi._data, self.psi._data, field)
            delta = self.delta._data if plan.sign > 0 else series.matrix_adjoint(self.delta._data, field)
            limits.require("twist", series.matrix_degree(delta, plan.sign), "delta has degree {}")
            coordinates, steps = reduce_matrix(plan, delta)
            reduced, u = series.zero(*evaluation.shape(delta)), witness.witness(plan, steps).get(0)
            for (i, j, k), x in zip(plan.generators, coordinates, strict=True):
                reduced[i][j] |= {plan.sign * k: x[0]} if x else {}
            pair = [Matrix._of(context, x) for x in (reduced, u or series.zero(*evaluation.shape(delta)))]
            if plan.sign < 0:
                pair = [pair[0].adjoint(), -pair[1].adjoint()]
            return _Reduction(
                pair[0],
                pair[1],
                [TwistedPolynomial._of(context, x) for x in coordinates],
                plan.basis,
                plan.variable,
                assumptions(plan.quotients(self.phi._data, self.psi._data, delta), context),
            )

    @property
    def reduced(self) -> Matrix:
        """The one matrix of this class that is a combination of the basis."""
        return self._reduction.reduced

    @property
    def witness(self) -> Matrix:
        """The U with delta - reduced = U*phi - psi*U."""
        return self._reduction.witness

    @property
    def coordinates(self) -> list[TwistedPolynomial]:
        """The elements of K that give this class in the basis of `ext(phi, psi)`."""
        return list(self._reduction.coordinates)

    @property
    def assumptions(self) -> list[str]:
        """Where the reduction holds."""
        return list(self._reduction.assumptions)

    @property
    def is_split(self) -> bool:
        """Whether the class is 0. With symbols, whether it is 0 for all their values."""
        return not self.delta or not self.reduced

    def section(self) -> Morphism | None:
        """The morphism phi -> middle that splits the extension, if there is one.

        >>> import rewrite
        >>> print(rewrite.Extension("theta + tau^2", "theta + tau", "tau^2 - tau").section())
        [[1], [1]]
        """
        if not self.is_split:
            return None
        u = self.witness if self.delta else self.delta
        return Morphism._between(self._identity(self.phi) + u._data, self.phi, self.middle)

    def _identity(self, module: TModule) -> Rows:
        return series.identity(module.dimension, self._context.field)

    @property
    def middle(self) -> TModule:
        """The t-module [[phi, 0], [delta, psi]].

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> print(x.middle)
        [[theta + tau^2, 0], [a*tau^2, theta + tau]]
        """
        above = [row + [{}] * self.psi.dimension for row in self.phi._data]
        below = [left + right for left, right in zip(self.delta._data, self.psi._data, strict=True)]
        return TModule(Matrix._of(self._context, above + below))

    @property
    def inclusion(self) -> Morphism:
        """The morphism psi -> middle."""
        rows = series.zero(self.phi.dimension, self.psi.dimension) + self._identity(self.psi)
        return Morphism._between(rows, self.psi, self.middle)

    @property
    def projection(self) -> Morphism:
        """The morphism middle -> phi."""
        rows = [row + [{}] * self.psi.dimension for row in self._identity(self.phi)]
        return Morphism._between(rows, self.middle, self.phi)

    def __call__(self, a: Any) -> Matrix:
        size = self.phi.dimension
        return Matrix._of(self._context, [row[:size] for row in self.middle(a)._data[size:]])

    def _is_beside(self, other: Extension) -> bool:
        return self.phi == other.phi and self.psi == other.psi

    def __add__(self, other: Extension) -> Extension:
        if not isinstance(other, Extension):
            return NotImplemented
        self._context.require_same(other._context)
        if not self._is_beside(other):
            raise InputError("a Baer sum needs two extensions of the same phi by the same psi")
        return self._with(self.delta + other.delta)

    def __neg__(self) -> Extension:
        return self._with(-self.delta)

    def __sub__(self, other: Extension) -> Extension:
        return self + -other

    def __rmul__(self, a: Any) -> Extension:
        return self._with(self.psi(a) * self.delta)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Extension) and self._is_beside(other) and (self - other).is_split

    def __hash__(self) -> int:
        return hash((self.phi, self.psi))

    def _morphism(self, f: Any, end: str, module: TModule) -> Morphism:
        if not isinstance(f, Morphism):
            raise InputError(f"a Morphism is needed, not {brief(repr(f))}")
        self._context.require_same(f._context)
        if getattr(f, end) != module:
            raise InputError(
                f"the {end} of the morphism must be {brief(module)}, not {brief(getattr(f, end))}"
            )
        return f

    def pullback(self, f: Morphism) -> Extension:
        """The class of delta*f in Ext^1(G, psi), for f: G -> phi.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> print(x.pullback(rewrite.Morphism(2, x.phi, x.phi)).delta)
        [[2*a*tau^2]]
        """
        return Extension(self._morphism(f, "codomain", self.phi).domain, self.psi, self.delta * f)

    def pushout(self, f: Morphism) -> Extension:
        """The class of f*delta in Ext^1(phi, G), for f: psi -> G.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> print(x.pushout(rewrite.Morphism("u", x.psi)).delta)
        [[a*u*tau^2]]
        """
        return Extension(self.phi, self._morphism(f, "domain", self.psi).codomain, f * self.delta)

    def sequence_from(self, module: Any) -> SixTerm:
        """The six-term sequence of Hom(G, -) and Ext^1(G, -), through psi, middle and phi.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> x.sequence_from("theta + tau^3").ext(1).dimension
        6
        """
        return SixTerm(self, module_in(self._context, module), covariant=True)

    def sequence_to(self, module: Any) -> SixTerm:
        """The six-term sequence of Hom(-, G) and Ext^1(-, G), through phi, middle and psi.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> x.sequence_to("theta").ext(1).dimension
        3
        """
        return SixTerm(self, module_in(self._context, module), covariant=False)

    def to_dict(self) -> dict[str, Any]:
        """What `taurewrite reduce --format json` prints."""
        matrices = {
            key: saved.table(getattr(self, key)) for key in ("phi", "psi", "delta", "reduced", "witness")
        }
        return saved.header(self._context) | {
            **matrices,
            "variable": self._reduction.variable,
            "basis": list(map(list, self._reduction.basis)),
            "coordinates": list(map(str, self.coordinates)),
            "split": self.is_split,
            "assumptions": self.assumptions,
        }

    def __repr__(self) -> str:
        return f"Extension({str(self.phi)!r}, {str(self.psi)!r}, {str(self.delta)!r})"

    def _repr_latex_(self) -> str:
        psi, middle, phi = (x.format("latex") for x in (self.psi, self.middle, self.phi))
        return f"$\\displaystyle 0 \\to {psi} \\to {middle} \\to {phi} \\to 0$"
