"""The results of `ext`: Ext^1 with its basis, and its submodules."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from rewrite import pickles
from rewrite.api.homology import document
from rewrite.api.homology.changes import from_matrices, saved_change
from rewrite.api.homology.generators import (
    Generators,
    as_basis,
    as_matrix_in,
    module_or_matrix,
    monomial,
    name_for_c,
)
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.api.values.special import Specialisable, specialised
from rewrite.api.values.trace import Trace, saved_steps
from rewrite.errors import InputError
from rewrite.exchange.content import Content, Holder, held
from rewrite.exchange.intake.specialising import Specialisation
from rewrite.exchange.interop import saved, to_sage
from rewrite.exchange.interop.saved import Json
from rewrite.rulesets.setting import Element
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.perfect_basis import variable_of


class _Module(Holder, Specialisable):
    """A result stands for its matrix wherever a value is read."""

    matrix: TModule | Any  # a plain Matrix where a result over a perfect K is no t-module

    __reduce__ = pickles.by_attributes
    _is_about_modules = True

    def _held(self) -> Content:
        return held(self.matrix)

    @property
    def dimension(self) -> int:
        """The size of the matrix."""
        return len(self.matrix)

    @property
    def degree(self) -> int:
        """The degree of the matrix in its variable. With both, it is the larger of the two."""
        return max([self.matrix.degree, 0, *[-k for _, _, k in held(self).matrix.terms()]])

    @property
    def assumptions(self) -> list[str]:
        """Where the result holds. A condition on a factor also covers its twists."""
        return self.matrix.assumptions

    def to_dict(self) -> Json:
        raise NotImplementedError

    def to_json(self) -> str:
        """The text that `--format json` prints, and that `verify` reads."""
        return saved.dumps(self.to_dict())

    def format(self, name: str = "text", style: str | None = None) -> str:
        """The result in a format and a style of its matrix, or as `json`.

        `latex-document` is a whole document, with the modules, the basis and the assumptions.
        """
        if name == "json":
            return saved.dumps(saved.in_style(self.to_dict(), held(self).setting, style))
        if name == "latex-document":
            return self._document(style)
        return self.matrix.format(name, style)

    def _document(self, style: str | None) -> str:
        raise NotImplementedError

    def to_sage(self) -> Any:
        """The matrix in SageMath, over the Ore polynomials that the modules came from."""
        return to_sage.exported(held(self))

    def _latex_(self) -> str:
        return self.format("latex")

    def __str__(self) -> str:
        return str(self.matrix)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return self.matrix._repr_latex_()


@dataclass(frozen=True, repr=False, kw_only=True)
class Ext(_Module):
    """Ext^1(phi, psi) as a t-module. Column s of `matrix` has the coordinates of t times generator s.

    An entry (i, j, k) of `basis` is the generator E_ij*c*tau^k, with i and j from 1. If `variable` is
    `sigma`, it is E_ij*tau^k*c, and K is taken to be perfect.

    `change` is None unless coordinates had to be changed. It then has the matrices P and Q under `phi` and
    `psi`, with `phi_inverse` and `psi_inverse`, and the basis is that for P*phi*P^-1 and Q*psi*Q^-1.

    With `perfect=True`, `variable` may be `both`, and `matrix` is a plain `Matrix` unless it is a t-module.
    `basis` is None unless triples can say what the `generators` are.

    >>> import rewrite
    >>> e = rewrite.ext("theta + a*tau + b*tau^2", "theta + tau")
    >>> e.basis, e.dimension, e.degree, e.assumptions
    ([(1, 1, 0), (1, 1, 1)], 2, 2, ['b != 0'])
    """

    phi: TModule
    psi: TModule
    matrix: TModule | Any
    basis: list[tuple[int, int, int]] | Any
    variable: str
    method: str
    engine: str = field(compare=False)
    change: dict[str, Matrix] | None = None
    trace: Trace | None = field(default=None, compare=False)
    # After `verify=True`: the name of the general element, and U for each generator.
    certificate: Json | None = field(default=None, compare=False)

    perfect: bool = field(default=False, compare=False)
    _generators: Generators | None = None  # where the slopes interleave

    def __hash__(self) -> int:
        return hash(self.matrix)

    @property
    def element(self) -> str:
        """The name of the general element of K in the `generators`."""
        return name_for_c(held(self.phi), held(self.psi), held(self))

    @property
    def generators(self) -> list[Matrix]:
        """The biderivation that each coordinate stands for, for the modules as they were given.

        >>> import rewrite
        >>> print(*rewrite.ext("[[theta, 0], [tau, theta + tau^2]]", "C", perfect=True).generators)
        [[c, 0]] [[0, c]] [[0, c*tau]]
        """
        shape, c = (self.psi.dimension, self.phi.dimension), self.element
        return [as_matrix_in(c, x, shape, held(self)) for x in vectors_of(self)]

    def _contents(self) -> list[Content]:
        return [held(self), held(self.phi), held(self.psi)]

    def _specialised(self, image: Specialisation) -> Ext:
        matrix, phi, psi = (specialised(x, image) for x in (self.matrix, self.phi, self.psi))
        if not isinstance(phi, TModule) or not isinstance(psi, TModule):
            raise InputError("theta must be a constant or an element of K in other symbols")
        change = self.change and {key: specialised(x, image) for key, x in self.change.items()}
        result = replace(self, phi=phi, psi=psi, matrix=matrix, change=change, trace=None, certificate=None)
        if self._generators is None:
            return result
        table = held(specialised(self._generators.table, image))
        return with_generators(result, additive.from_columns(self._generators.positions, table.matrix))

    def _document(self, style: str | None) -> str:
        return document.of_result(self, held(self), None, style)

    def to_dict(self) -> Json:
        """The result as JSON's dictionaries, lists and strings."""
        data = saved.header(held(self).setting) | {
            "phi": saved.table(held(self.phi)),
            "psi": saved.table(held(self.psi)),
            "method": self.method,
            "engine": self.engine,
            "variable": self.variable,
            "dimension": self.dimension,
            "degree": self.degree,
            "basis": self.basis and list(map(list, self.basis)),
            "matrix": saved.table(held(self.matrix)),
            "assumptions": self.assumptions,
            **saved_change(self.change),
        }
        if self.perfect:
            data |= {"element": self.element, "generators": [saved.table(held(x)) for x in self.generators]}
        if self.certificate is not None:
            data |= {"verified": True, "certificate": self.certificate}
        if self.trace is not None:
            data["steps"] = saved_steps(self.trace)
        return data


def interleaves(result: Ext) -> bool:
    return result._generators is not None


def vectors_of(result: Ext) -> list[Vector[Element]]:
    if result._generators is not None:
        return result._generators.vectors
    vectors = [monomial(x, result.variable, held(result).setting.ring) for x in result.basis]
    if result.change is None:
        return vectors
    p, q = from_matrices(result.change)
    return [additive.between(q.inverse, x, p.matrix) for x in vectors]


def with_generators(result: Ext, vectors: list[Vector[Element]]) -> Ext:
    """A result for slopes that interleave. Its kind and its basis follow from its matrix and these."""
    content, ring = held(result), next(f.ring for x in vectors for f in x.values())
    variable, generators = variable_of(content.matrix), Generators.of(vectors, ring, content)
    return replace(
        result,
        matrix=module_or_matrix(content),
        basis=as_basis(generators.vectors, variable, content.setting.ring),
        variable=variable,
        perfect=True,
        _generators=generators,
    )


@dataclass(frozen=True, repr=False, kw_only=True)
class ExtPart(_Module):
    """A submodule of `ambient`, which is Ext^1, in the exact sequence part -> ambient -> quotient.

    `inclusion` and `projection` are the two maps, as constant matrices.

    >>> import rewrite
    >>> zero = rewrite.ext("theta + a*tau + tau^2", "theta + tau", part="zero")
    >>> print(zero.matrix, zero.inclusion, zero.quotient)
    [[theta - a*tau + tau^2]] [[0], [1]] [[theta]]
    """

    part: str
    ambient: Ext
    matrix: TModule | Any
    inclusion: Matrix
    projection: Matrix
    quotient: TModule | Any

    def __hash__(self) -> int:
        return hash(self.matrix)

    def _contents(self) -> list[Content]:
        return [held(self), *self.ambient._contents()]

    def _specialised(self, image: Specialisation) -> ExtPart:
        keys = ("matrix", "ambient", "inclusion", "projection", "quotient")
        found = {key: specialised(getattr(self, key), image) for key in keys}
        if interleaves(self.ambient):
            found["matrix"] = module_or_matrix(held(found["matrix"]))
        return replace(self, **found)

    def _document(self, style: str | None) -> str:
        return document.of_result(self.ambient, held(self), (self.part, held(self.inclusion)), style)

    @property
    def variable(self) -> str:
        """`tau` or `sigma`, as for the ambient module. Where the slopes interleave it is that of `matrix`."""
        return variable_of(held(self).matrix) if interleaves(self.ambient) else self.ambient.variable

    @property
    def change(self) -> dict[str, Matrix] | None:
        """The change of coordinates that the basis of the ambient module refers to."""
        return self.ambient.change

    def to_dict(self) -> Json:
        """The result as JSON's dictionaries, lists and strings."""
        ambient = self.ambient.to_dict()
        steps = {"steps": ambient.pop("steps")} if "steps" in ambient else {}
        shared = {key: ambient[key] for key in ("phi", "psi", "method", "engine")}
        maps = {key: saved.table(held(getattr(self, key))) for key in ("inclusion", "projection", "quotient")}
        return {
            **saved.header(held(self).setting),
            **shared,
            "variable": self.variable,
            "part": self.part,
            "dimension": self.dimension,
            "degree": self.degree,
            "matrix": saved.table(held(self.matrix)),
            "assumptions": self.assumptions,
            **({"s": self.quotient.dimension} if self.part == "paper" else {}),
            **maps,
            **saved_change(self.change),
            "ambient": ambient,
            **steps,
        }
