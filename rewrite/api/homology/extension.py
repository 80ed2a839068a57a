"""Extension classes, by their biderivations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, TypedDict

from rewrite import limits, pickles
from rewrite.api.homology import perfect as over_perfect
from rewrite.api.homology.changes import as_matrices, saved_change
from rewrite.api.homology.ext import ext
from rewrite.api.homology.results import Ext
from rewrite.api.homology.sequences import SixTerm
from rewrite.api.values.deciding import Question
from rewrite.api.values.module import TModule, module_beside
from rewrite.api.values.morphism import Morphism, morphism
from rewrite.api.values.ring_values import Matrix, TwistedPolynomial, read_point
from rewrite.api.values.special import Specialisable
from rewrite.engine.terms import Num, Term, Word, joined
from rewrite.errors import CheckFailed, InputError, NoStructure, NotCovered, brief
from rewrite.exchange.content import Content, held, holding
from rewrite.exchange.intake.call import posed
from rewrite.exchange.intake.options import Options
from rewrite.exchange.intake.reading import read, read_modules
from rewrite.exchange.intake.specialising import Specialisation
from rewrite.exchange.interop import saved
from rewrite.rings.fields.assumptions import note_generic
from rewrite.rings.ore.matrix import OreMatrix, OreRow, Position
from rewrite.rulesets.setting import Element, Setting
from rewrite.syntax.names import ROLES
from rewrite.tmodules.reduction import witness
from rewrite.tmodules.reduction.compiled import reduce_matrix
from rewrite.tmodules.reduction.methods import planned
from rewrite.tmodules.reduction.perfect import PerfectPlan, any_plan
from rewrite.tmodules.reduction.perfect_basis import PerfectBasis
from rewrite.tmodules.reduction.plan import Plan
from rewrite.tmodules.reduction.structure import compared

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Reduction:
    plan: Plan[Element] | None  # none over a finite K, for a pair whose Ext^1 is no t-module
    reduced: Content
    witness: Content
    coordinates: Content | None  # as a row
    ambient: Ext | None = None  # it has the generators, where the slopes interleave


class _StoredExtension(TypedDict, total=False):
    phi: TModule
    psi: TModule
    delta: Matrix
    perfect: bool


class Extension(Specialisable):
    """The class in Ext^1(phi, psi) of the biderivation whose value at t is `delta`.

    It is the extension 0 -> psi -> middle -> phi -> 0. `==` is equality of classes, `+` is the Baer sum,
    and `a * extension` is the action of a in F_q[t]. Calling it with a gives the biderivation's value at a.
    With `perfect=True`, K is taken to be perfect, as in `ext`.

    >>> import rewrite
    >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "tau^2")
    >>> print(x.reduced, x.witness, x.coordinates, x.is_split)
    [[tau]] [[1]] [0, 1] False
    """

    phi: TModule
    psi: TModule
    delta: Matrix
    perfect = False
    _is_about_modules = True

    def __init__(
        self,
        phi: object,
        psi: object = None,
        delta: object = None,
        *,
        perfect: bool = False,
        **options: Unpack[Options],
    ) -> None:
        self.perfect = perfect
        with posed({"phi": phi, "psi": psi, "delta": delta}, options) as (setting, values):
            self._read(values, setting)

    def _read(self, values: Mapping[str, object], setting: Setting) -> None:
        phi, psi, delta = read_modules(values, setting)
        self.phi, self.psi, self.delta = holding(TModule, phi), holding(TModule, psi), holding(Matrix, delta)
        wanted = (self.psi.dimension, self.phi.dimension)
        if self.delta.shape != wanted or delta.matrix.has_negative_powers:
            place = read(values["delta"], setting, "delta").term.place
            found = "has sigma" if self.delta.shape == wanted else "is {}x{}".format(*self.delta.shape)
            raise InputError("delta must be a {}x{} matrix in tau, but it {}".format(*wanted, found), place)

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(
            self, {"phi": self.phi, "psi": self.psi, "delta": self.delta, "perfect": self.perfect}
        )

    def __setstate__(self, state: _StoredExtension) -> None:
        self.phi, self.psi, self.delta = state["phi"], state["psi"], state["delta"]
        self.perfect = state.get("perfect", False)

    @property
    def _setting(self) -> Setting:
        return held(self.phi).setting

    def _contents(self) -> list[Content]:
        return [held(self.phi), held(self.psi), held(self.delta)]

    def _specialised(self, image: Specialisation) -> Extension:
        return extension_in(
            image.target, {role: image(held(getattr(self, role))) for role in ROLES}, self.perfect
        )

    def _latex_(self) -> str:
        psi, middle, phi = (x.format("latex") for x in (self.psi, self.middle, self.phi))
        return f"0 \\to {psi} \\to {middle} \\to {phi} \\to 0"

    def _derived(self, matrix: OreMatrix[Element], assuming: Iterable[Term] = ()) -> Content:
        return held(self.phi).derived(matrix, held(self.psi), held(self.delta), assuming=assuming)

    @classmethod
    def from_coordinates(
        cls,
        phi: object,
        psi: object,
        coordinates: object,
        *,
        perfect: bool = False,
        **options: Unpack[Options],
    ) -> Extension:
        """The class with these coordinates in the basis of `ext(phi, psi)`.

        >>> import rewrite
        >>> print(rewrite.Extension.from_coordinates("theta + tau^2", "theta + tau", ["x", "y"]).delta)
        [[x + y*tau]]
        """
        with posed({"phi": phi, "psi": psi}, options) as (setting, values):
            source, target = read_modules(values, setting)
            plan = any_plan(source.matrix, target.matrix, "auto", perfect)
            elements, given = read_point(coordinates, len(plan.generators), setting)
            if isinstance(plan, PerfectPlan):
                delta = PerfectBasis(plan).combination(elements)
                return cls(source, target, source.derived(delta, target, *given), perfect=True)
            terms = {
                g: x for g, x in zip(plan.generators, elements, strict=True) if not setting.field.is_zero(x)
            }
            delta = plan.outward(OreMatrix.from_terms(plan.ring, plan.shape, terms))
            return cls(source, target, source.derived(delta, target, *given), perfect=perfect)

    def _with(self, delta: Matrix) -> Extension:
        return Extension(self.phi, self.psi, delta, perfect=self.perfect)

    def _without_coordinates(self, refusal: NoStructure) -> Reduction:
        """Over an infinite K, the representative is 0 or delta itself."""
        try:
            question = Question("whether the class is 0", *self._contents())
            reduced, u = question.reduced_class()
        except NotCovered as error:
            if isinstance(error, CheckFailed):
                raise
            raise NoStructure(f"{refusal.message}\n  {error.message}") from None
        witness = question.outward(u)
        if reduced:
            question.note_generic("the class is not 0")
        return Reduction(None, witness.derived(question.outward(reduced).value), witness, None)

    def _over_a_perfect_field(self) -> Reduction:
        phi, psi, delta = self._contents()
        limits.require("twist", delta.matrix.degree, "delta has degree {}")
        basis, ring = PerfectBasis(PerfectPlan(phi.matrix, psi.matrix)), self._setting.ring
        ambient = over_perfect.result(basis, phi, psi, self._setting, verify=False)
        coordinates, reduced, u = basis.reduced(delta.matrix)
        assumed = ring.field.conditions([*basis.quotients(), *delta.matrix.elements()])
        row = OreMatrix(ring, [map(ring.term, coordinates)])
        return Reduction(
            None,
            self._derived(reduced, assumed),
            self._derived(u, assumed),
            self._derived(row, assumed),
            ambient,
        )

    @cached_property
    def _reduction(self) -> Reduction:
        phi, psi = held(self.phi).matrix, held(self.psi).matrix
        with limits.limited():
            try:
                plan = planned(phi, psi)
            except NoStructure as refusal:
                if self.perfect and compared(phi, psi).has_matrix:
                    return self._over_a_perfect_field()
                return self._without_coordinates(refusal)
            delta = plan.inward(held(self.delta).matrix)
            limits.require("twist", delta.degree, "delta has degree {}")
            coordinates, removed = reduce_matrix(plan, delta)
            field = self._setting.field
            assumed = field.conditions(plan.quotients(phi, psi, delta))
            if (
                not field.has_free_symbols
            ):  # under relations, a coordinate may vanish wherever the result holds
                nonzero = field.element(joined(Word, assumed))
                coordinates = OreRow(f if f.scaled(nonzero) else plan.ring.zero for f in coordinates)
            terms: dict[Position, Element] = {plan.generators[s]: a for s, _, a in coordinates.terms()}
            reduced = OreMatrix.from_terms(plan.ring, plan.shape, terms)
            u = witness.witness(plan, removed).get(0, OreMatrix.zero(plan.ring, *plan.shape))
            return Reduction(
                plan=plan,
                reduced=self._derived(plan.outward(reduced), assumed),
                witness=self._derived(plan.outward_witness(u), assumed),
                coordinates=self._derived(OreMatrix(plan.ring, [coordinates]), assumed),
            )

    @property
    def reduced(self) -> Matrix:
        """The one representative of this class. If Ext^1 has coordinates, it combines the generators.

        Over an infinite K without coordinates, it is 0 for a class that splits, and otherwise delta itself.
        """
        return holding(Matrix, self._reduction.reduced)

    @property
    def witness(self) -> Matrix:
        """The U with delta - reduced = U*phi - psi*U."""
        return holding(Matrix, self._reduction.witness)

    @property
    def coordinates(self) -> list[TwistedPolynomial]:
        """The elements of K that give this class in the basis of `ext(phi, psi)`."""
        if self._reduction.coordinates is None:
            raise compared(held(self.phi).matrix, held(self.psi).matrix).refusal(self.perfect)
        return holding(Matrix, self._reduction.coordinates)[0]

    @property
    def change(self) -> dict[str, Matrix] | None:
        """The change of coordinates that the basis refers to, as for `Ext`. All else is in the given ones."""
        plan = self._reduction.plan
        return as_matrices(plan.users_changes if plan else None, self._reduction.reduced)

    @property
    def assumptions(self) -> list[str]:
        """Where the reduction holds."""
        return self.reduced.assumptions

    @property
    def is_split(self) -> bool:
        """Whether the class is 0. With symbols, whether it is 0 for all values that meet the assumptions."""
        if not self.delta or not self.reduced:
            return True
        if self._reduction.coordinates is not None and not any(
            type(f.to_term()) is Num
            for f in map(self._setting.ring.term, held(self.reduced).matrix.elements())
        ):
            note_generic("the class is not 0", [held(self.reduced).term], self._setting.constants)
        return False

    def order(self) -> TwistedPolynomial:
        """The monic a in F_q[t] of least degree for which a times the class splits, or 0 if there is none.

        >>> import rewrite
        >>> rewrite.Extension("theta + (theta + 1)*tau + tau^2", "C", "tau", q=3).order()
        t
        """
        with limits.limited():
            question = Question("the order of a class", *self._contents())
            return question.order(question.relations_of_classes())

    def section(self) -> Morphism | None:
        """The morphism phi -> middle that splits the extension, if there is one.

        >>> import rewrite
        >>> print(rewrite.Extension("theta + tau^2", "theta + tau", "tau^2 - tau").section())
        [[1], [1]]
        """
        if not self.is_split:
            return None
        u = held(self.witness if self.delta else self.delta)
        return morphism(u.derived(self._identity(self.phi).above(u.matrix)), self.phi, self.middle)

    def _identity(self, module: TModule) -> OreMatrix[Element]:
        return OreMatrix.identity(self._setting.ring, module.dimension)

    def _zero(self, rows: TModule, columns: TModule) -> OreMatrix[Element]:
        return OreMatrix.zero(self._setting.ring, rows.dimension, columns.dimension)

    @property
    def middle(self) -> TModule:
        """The t-module [[phi, 0], [delta, psi]].

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> print(x.middle)
        [[theta + tau^2, 0], [a*tau^2, theta + tau]]
        """
        upper = held(self.phi).matrix.beside(self._zero(self.phi, self.psi))
        lower = held(self.delta).matrix.beside(held(self.psi).matrix)
        return TModule(self._derived(upper.above(lower)))

    @property
    def inclusion(self) -> Morphism:
        """The morphism psi -> middle."""
        matrix = self._zero(self.phi, self.psi).above(self._identity(self.psi))
        return morphism(self._derived(matrix), self.psi, self.middle)

    @property
    def projection(self) -> Morphism:
        """The morphism middle -> phi."""
        matrix = self._identity(self.phi).beside(self._zero(self.phi, self.psi))
        return morphism(self._derived(matrix), self.middle, self.phi)

    def __call__(self, a: object) -> Matrix:
        action, d = held(self.middle(a)), self.phi.dimension
        corner = action.matrix.submatrix(range(d, action.matrix.height), range(d))
        return holding(Matrix, action.derived(corner))

    def _is_beside(self, other: Extension) -> bool:
        return self.phi == other.phi and self.psi == other.psi

    def __add__(self, other: Extension) -> Extension:
        if not isinstance(other, Extension):
            return NotImplemented
        self._setting.require_same(other._setting)
        if not self._is_beside(other):
            raise InputError("a Baer sum needs two extensions of the same phi by the same psi")
        return (self if self.perfect else other)._with(self.delta + other.delta)

    def __neg__(self) -> Extension:
        return self._with(-self.delta)

    def __sub__(self, other: Extension) -> Extension:
        return self + -other

    def __rmul__(self, a: object) -> Extension:
        return self._with(self.psi(a) * self.delta)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Extension) and self._is_beside(other) and (self - other).is_split

    def __hash__(self) -> int:
        return hash((self.phi, self.psi))

    def _morphism(self, f: object, end: str, module: TModule) -> Morphism:
        if not isinstance(f, Morphism):
            raise InputError(f"a Morphism is needed, not {brief(repr(f))}")
        self._setting.require_same(held(f).setting)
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
        return Extension(
            self._morphism(f, "codomain", self.phi).domain, self.psi, self.delta * f, perfect=self.perfect
        )

    def pushout(self, f: Morphism) -> Extension:
        """The class of f*delta in Ext^1(phi, G), for f: psi -> G.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> print(x.pushout(rewrite.Morphism("u", x.psi)).delta)
        [[a*u*tau^2]]
        """
        return Extension(
            self.phi, self._morphism(f, "domain", self.psi).codomain, f * self.delta, perfect=self.perfect
        )

    def sequence_from(self, module: object) -> SixTerm[Extension]:
        """The six-term sequence of Hom(G, -) and Ext^1(G, -), through psi, middle and phi.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> x.sequence_from("theta + tau^3").ext(1).dimension
        6
        """
        return SixTerm(self, module_beside(self.phi, module), covariant=True)

    def sequence_to(self, module: object) -> SixTerm[Extension]:
        """The six-term sequence of Hom(-, G) and Ext^1(-, G), through phi, middle and psi.

        >>> import rewrite
        >>> x = rewrite.Extension("theta + tau^2", "theta + tau", "a*tau^2")
        >>> x.sequence_to("theta").ext(1).dimension
        3
        """
        return SixTerm(self, module_beside(self.phi, module), covariant=False)

    def to_dict(self) -> saved.Json:
        """What `taurewrite reduce --format json` prints."""
        keys = ("phi", "psi", "delta", "reduced", "witness")
        plan, coordinates = self._reduction.plan, self._reduction.coordinates
        data = {
            **saved.header(self._setting),
            **{key: saved.table(held(getattr(self, key))) for key in keys},
            "variable": plan and plan.ring.variable.name,
            "basis": plan and list(map(list, plan.basis)),
            "coordinates": coordinates and list(map(str, self.coordinates)),
            "split": self.is_split,
            "assumptions": self.assumptions,
            **saved_change(self.change),
        }
        if not self.perfect or coordinates is None:
            return data
        whole = (self._reduction.ambient or ext(self.phi, self.psi, perfect=True)).to_dict()
        return data | {key: whole[key] for key in ("variable", "basis", "element", "generators")}

    def __repr__(self) -> str:
        arguments = [repr(str(x)) for x in (self.phi, self.psi, self.delta)] + ["perfect=True"] * self.perfect
        return f"Extension({', '.join(arguments)})"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"


def extension_in(setting: Setting, values: Mapping[str, object], perfect: bool = False) -> Extension:
    extension = Extension.__new__(Extension)
    extension.perfect = perfect
    extension._read(values, setting)
    return extension


def reduction_of(extension: Extension) -> Reduction:
    return extension._reduction
