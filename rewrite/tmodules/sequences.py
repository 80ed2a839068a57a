"""The six-term Hom-Ext sequences of an extension."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rewrite import limits
from rewrite.algebra import series
from rewrite.algebra.series import Rows
from rewrite.errors import InputError, NotCovered
from rewrite.tmodules.ext import ext
from rewrite.tmodules.module import TModule
from rewrite.tmodules.morphism import Morphism
from rewrite.tmodules.plan import planned
from rewrite.tmodules.reduction import Reducer
from rewrite.tmodules.result import Ext

if TYPE_CHECKING:
    from rewrite.tmodules.extension import Extension


def induced(source: Ext, target: Ext, left: Rows, right: Rows) -> Morphism:
    """The map delta -> left*delta*right, between two computed Ext modules."""
    if source.variable != target.variable:
        raise NotCovered(
            "one of the two Ext modules is in tau and the other in sigma, so no matrix maps between them"
        )
    field = source._context.field
    plan = planned(target.phi._data, target.psi._data, field)
    if plan.sign < 0:
        left, right = series.matrix_adjoint(right, field), series.matrix_adjoint(left, field)
    reducer, columns = Reducer.general(plan, left, right), series.transposed(left)
    positions = [(i, j, k) if plan.sign > 0 else (j, i, k) for i, j, k in source.basis]
    images = [reducer.image(columns[i - 1], right[j - 1], k, None) for i, j, k in positions]
    return Morphism._between(series.transposed(images), source.matrix, target.matrix)


class SixTerm:
    """0 -> H0 -> H1 -> H2 -> E0 -> E1 -> E2 -> 0, where Hn and En are Hom and Ext^1 of `pairs[n]`.

    The maps between the En carry the paper's minus signs. Each part is computed when it is asked for,
    so the connecting map is there even if one of the En is not covered.

    >>> import rewrite
    >>> x = rewrite.Extension("theta + tau", "theta + tau", "tau")
    >>> print(x.sequence_from("theta + tau^2").ext_map(1))
    [[-1, 0, 0, 0], [0, -1, 0, 0]]
    """

    def __init__(self, extension: Extension, module: TModule, covariant: bool) -> None:
        self._extension, self._covariant = extension, covariant
        order = 1 if covariant else -1
        ends = (extension.psi, extension.middle, extension.phi)[::order]
        self.pairs = [(module, end) if covariant else (end, module) for end in ends]
        self._arrows = (extension.inclusion, extension.projection)[::order]
        self._modules: dict[int, Ext] = {}

    def _index(self, n: int, count: int) -> int:
        if n not in range(count):
            raise InputError(f"the place in the sequence must be from 0 to {count - 1}, not {n!r}")
        return n

    def ext(self, n: int) -> Ext:
        """The module En."""
        if self._index(n, 3) not in self._modules:
            self._modules[n] = ext(*self.pairs[n])
        return self._modules[n]

    def ext_map(self, n: int) -> Morphism:
        """The map from En to the next, in their bases."""
        arrow = (-self._arrows[self._index(n, 2)])._data
        phi, psi = self.pairs[n]
        unit = series.identity((phi if self._covariant else psi).dimension, phi._context.field)
        with limits.limited():
            return induced(
                self.ext(n), self.ext(n + 1), *((arrow, unit) if self._covariant else (unit, arrow))
            )

    def _member(self, n: int, f: object) -> Morphism:
        if isinstance(f, Morphism) and (f.domain, f.codomain) != self.pairs[n]:
            raise InputError(f"this morphism does not lie in H{n}: it has another domain or codomain")
        return Morphism(f, *self.pairs[n])

    def hom_map(self, n: int, f: object) -> Morphism:
        """The image of a morphism in Hn under the map to the next."""
        arrow, member = self._arrows[self._index(n, 2)], self._member(n, f)
        return arrow * member if self._covariant else member * arrow

    def connecting(self, f: object) -> Extension:
        """The image in E0 of a morphism in H2: the pullback or the pushout along it."""
        member = self._member(2, f)
        return self._extension.pullback(member) if self._covariant else self._extension.pushout(member)

    def _shown(self, names: tuple[str, ...], hom: str, ext: str, arrow: str) -> str:
        pairs = [f"(G, {x})" for x in names] if self._covariant else [f"({x}, G)" for x in reversed(names)]
        return arrow.join(["0", *[functor + pair for functor in (hom, ext) for pair in pairs], "0"])

    def __repr__(self) -> str:
        return self._shown(("psi", "X", "phi"), "Hom", "Ext", " -> ")

    def _repr_latex_(self) -> str:
        return "$" + self._shown(("\\Psi", "X", "\\Phi"), "\\mathrm{Hom}", "\\mathrm{Ext}^1", " \\to ") + "$"
