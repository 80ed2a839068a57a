"""The results of `ext`: Ext^1 with its basis, and its submodules."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from rewrite.algebra.context import Context
from rewrite.algebra.derivation import Derivation
from rewrite.algebra.matrix import Matrix
from rewrite.engine.terms import Term
from rewrite.tmodules import saved
from rewrite.tmodules.module import TModule


class _Module:
    """A result stands for its matrix wherever a value is read."""

    matrix: TModule

    @property
    def dimension(self) -> int:
        """The size of the matrix."""
        return self.matrix.dimension

    @property
    def degree(self) -> int:
        """The degree of the matrix in its variable."""
        return max(self.matrix.degree, 0)

    @property
    def assumptions(self) -> list[str]:
        """Where the result holds. A condition on a factor also covers its twists."""
        return list(self.matrix._assumptions)

    @property
    def _assumptions(self) -> tuple[str, ...]:
        return self.matrix._assumptions

    @property
    def _context(self) -> Context:
        return self.matrix._context

    @property
    def _term(self) -> Term:
        return self.matrix._term

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_json(self) -> str:
        """The text that `--format json` prints, and that `verify` reads."""
        return saved.dumps(self.to_dict())

    def format(self, name: str = "text") -> str:
        """The result as `text`, `unicode`, `latex`, `mathematica`, `sage` or `json`."""
        return self.to_json() if name == "json" else self.matrix.format(name)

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

    >>> import rewrite
    >>> e = rewrite.ext("theta + a*tau + b*tau^2", "theta + tau")
    >>> e.basis, e.dimension, e.degree, e.assumptions
    ([(1, 1, 0), (1, 1, 1)], 2, 2, ['b != 0'])
    """

    phi: TModule
    psi: TModule
    matrix: TModule
    basis: list[tuple[int, int, int]]
    variable: str
    method: str
    engine: str
    trace: Derivation | None = field(default=None, compare=False)
    # After `verify=True`: the name of the general element, and U for each generator.
    certificate: dict[str, Any] | None = field(default=None, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON's dictionaries, lists and strings."""
        data = saved.header(self._context) | {
            "phi": saved.table(self.phi),
            "psi": saved.table(self.psi),
            "method": self.method,
            "engine": self.engine,
            "variable": self.variable,
            "dimension": self.dimension,
            "degree": self.degree,
            "basis": list(map(list, self.basis)),
            "matrix": saved.table(self.matrix),
            "assumptions": self.assumptions,
        }
        if self.certificate is not None:
            data |= {"verified": True, "certificate": self.certificate}
        if self.trace is not None:
            data["steps"] = self.trace._saved()
        return data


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
    matrix: TModule
    inclusion: Matrix
    projection: Matrix
    quotient: TModule

    @property
    def variable(self) -> str:
        """`tau` or `sigma`, as for the ambient module."""
        return self.ambient.variable

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON's dictionaries, lists and strings."""
        ambient = self.ambient.to_dict()
        steps = {"steps": ambient.pop("steps")} if "steps" in ambient else {}
        shared = {key: ambient[key] for key in ("phi", "psi", "method", "engine", "variable")}
        maps = {key: saved.table(getattr(self, key)) for key in ("inclusion", "projection", "quotient")}
        return {
            **saved.header(self._context),
            **shared,
            "part": self.part,
            "dimension": self.dimension,
            "degree": self.degree,
            "matrix": saved.table(self.matrix),
            "assumptions": self.assumptions,
            **({"s": self.quotient.dimension} if self.part == "paper" else {}),
            **maps,
            "ambient": ambient,
            **steps,
        }
