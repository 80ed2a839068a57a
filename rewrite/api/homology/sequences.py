"""The six-term Hom-Ext sequences of an extension."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from rewrite import limits, pickles
from rewrite.api.homology.changes import from_matrices
from rewrite.api.homology.ext import ext
from rewrite.api.homology.results import Ext, interleaves, vectors_of
from rewrite.api.values.module import TModule
from rewrite.api.values.morphism import Morphism, morphism
from rewrite.api.values.ring_values import Matrix
from rewrite.errors import InputError, NotCovered
from rewrite.exchange.content import held, holding
from rewrite.rings.ore import laurent
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.compiled import Reducer
from rewrite.tmodules.reduction.methods import planned
from rewrite.tmodules.reduction.perfect import PerfectPlan
from rewrite.tmodules.reduction.perfect_basis import PerfectBasis

if TYPE_CHECKING:
    from typing_extensions import Self


class ShortExact(Protocol):
    """0 -> psi -> middle -> phi -> 0."""

    phi: TModule
    psi: TModule
    perfect: bool

    @property
    def middle(self) -> TModule: ...

    @property
    def inclusion(self) -> Morphism: ...

    @property
    def projection(self) -> Morphism: ...

    def pullback(self, f: Morphism) -> Self: ...

    def pushout(self, f: Morphism) -> Self: ...


X = TypeVar("X", bound=ShortExact)


def _coordinates(whole: Ext, deltas: list[Vector[Element]]) -> OreMatrix[Element]:
    """The coordinates of some biderivations in the basis of a result over a perfect K, as columns."""
    basis, ring = (
        PerfectBasis(PerfectPlan(held(whole.phi).matrix, held(whole.psi).matrix)),
        held(whole).setting.ring,
    )
    own = OreMatrix(ring, map(basis.coordinates, vectors_of(whole))).transposed()
    inverse = laurent.inverse(own, laurent.Divider())
    if inverse is None:
        raise NotCovered("under the active rules, the generators cannot be shown to be a basis")
    return inverse * OreMatrix(ring, map(basis.coordinates, deltas)).transposed()


def _over_a_perfect_field(
    source: Ext, target: Ext, left: OreMatrix[Element], right: OreMatrix[Element]
) -> Morphism | Any:
    """The map delta -> left*delta*right. It is a morphism if it and both modules are in one variable."""
    matrix = _coordinates(target, [additive.between(left, x, right) for x in vectors_of(source)])
    assumed = matrix.ring.field.conditions(matrix.elements())
    content = held(source).derived(matrix, held(target), assuming=assumed)
    modules = (source.matrix, target.matrix)
    if all(isinstance(x, TModule) for x in modules) and Morphism.check(content, *modules):
        return morphism(content, *modules)
    return holding(Matrix, content)


def induced(source: Ext, target: Ext, left: OreMatrix[Element], right: OreMatrix[Element]) -> Morphism:
    """The map delta -> left*delta*right, between two computed Ext modules."""
    is_mixed = source.variable != target.variable
    if interleaves(source) or interleaves(target) or (is_mixed and source.perfect):
        return _over_a_perfect_field(source, target, left, right)
    if is_mixed:
        raise NotCovered(
            "one of the two Ext modules is in tau and the other in sigma, so no matrix maps between them"
        )
    plan = planned(held(target.phi).matrix, held(target.psi).matrix)
    if source.change is not None:
        p, q = from_matrices(source.change)
        left, right = left * q.inverse, p.matrix * right
    if target.change is not None:
        p, q = from_matrices(target.change)
        left, right = q.matrix * left, right * p.inverse
    generators = [(i - 1, j - 1, k) for i, j, k in source.basis]
    if plan.is_dual:
        left, right = right.adjoint(), left.adjoint()
        generators = [(j, i, k) for i, j, k in generators]
    reducer, columns = Reducer.general(plan, left, right), left.transposed().rows
    images = [reducer.image(columns[i], right.rows[j], k) for i, j, k in generators]
    matrix = OreMatrix(plan.ring, images).transposed()
    return morphism(held(source).derived(matrix), source.matrix, target.matrix)


class SixTerm(Generic[X]):
    """0 -> H0 -> H1 -> H2 -> E0 -> E1 -> E2 -> 0, where Hn and En are Hom and Ext^1 of `pairs[n]`.

    The maps between the En carry the paper's minus signs. Each part is computed when it is asked for,
    so the connecting map is there even if one of the En is not covered.

    >>> import rewrite
    >>> x = rewrite.Extension("theta + tau", "theta + tau", "tau")
    >>> print(x.sequence_from("theta + tau^2").ext_map(1))
    [[-1, 0, 0, 0], [0, -1, 0, 0]]
    """

    __reduce__ = pickles.by_attributes

    def __init__(self, extension: X, module: TModule, covariant: bool) -> None:
        self._extension, self._covariant = extension, covariant
        if covariant:
            self.pairs = [(module, end) for end in (extension.psi, extension.middle, extension.phi)]
            self._arrows = (extension.inclusion, extension.projection)
        else:
            self.pairs = [(end, module) for end in (extension.phi, extension.middle, extension.psi)]
            self._arrows = (extension.projection, extension.inclusion)
        self._modules: dict[int, Ext] = {}

    def _index(self, n: int, count: int) -> int:
        if n not in range(count):
            raise InputError(f"the place in the sequence must be from 0 to {count - 1}, not {n!r}")
        return n

    def ext(self, n: int) -> Ext:
        """The module En."""
        if self._index(n, 3) not in self._modules:
            self._modules[n] = ext(*self.pairs[n], perfect=self._extension.perfect)
        return self._modules[n]

    def ext_map(self, n: int) -> Morphism:
        """The map from En to the next, in their bases. Over a perfect K it may be a plain `Matrix`."""
        arrow = -held(self._arrows[self._index(n, 2)]).matrix
        phi, psi = self.pairs[n]
        if self._covariant:
            left, right = arrow, OreMatrix.identity(arrow.ring, phi.dimension)
        else:
            left, right = OreMatrix.identity(arrow.ring, psi.dimension), arrow
        with limits.limited():
            return induced(self.ext(n), self.ext(n + 1), left, right)

    def _member(self, n: int, f: object) -> Morphism:
        if isinstance(f, Morphism) and (f.domain, f.codomain) != self.pairs[n]:
            raise InputError(f"this morphism does not lie in H{n}: it has another domain or codomain")
        return Morphism(f, *self.pairs[n])

    def hom_map(self, n: int, f: object) -> Morphism:
        """The image of a morphism in Hn under the map to the next."""
        arrow, member = self._arrows[self._index(n, 2)], self._member(n, f)
        return arrow * member if self._covariant else member * arrow

    def connecting(self, f: object) -> X:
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
