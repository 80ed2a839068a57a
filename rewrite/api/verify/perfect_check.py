"""`verify` for a result with `generators`. The elimination only proposes each U, which is multiplied out.

If the generators span, and are as many as the theorem says, they are a basis.
"""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.api.homology.every_q import AnyPerfectBasis, perfect_basis
from rewrite.api.homology.generators import as_basis, saved_vectors, vector_of
from rewrite.api.verify.certificate import witnesses_in
from rewrite.api.verify.saved_result import lacking
from rewrite.api.verify.verdict import Verdict
from rewrite.exchange.intake.reading import read_modules
from rewrite.exchange.intake.stored import Saved
from rewrite.progress import tracked
from rewrite.rings.ore import laurent
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.perfect_basis import variable_of
from rewrite.tmodules.reduction.structure import compared


class PerfectClaim:
    def __init__(self, saved: Saved) -> None:
        self.saved, self.setting, self.ring = saved, saved.setting, saved.setting.ring
        phi, psi = read_modules({key: saved.term(key) for key in ("phi", "psi")}, saved.setting)
        self.phi, self.psi, self.pi = phi.matrix, psi.matrix, saved.matrix().matrix
        self.modules = phi, psi
        self.vectors = saved_vectors(saved, phi, psi)
        self.slopes = compared(self.phi, self.psi)
        self.used: list[Element] = []  # the check holds wherever these are defined

    def _error(self, delta: Vector[Element], coordinates: OreMatrix[Element]) -> Vector[Element]:
        """A biderivation less what a column of coordinates stands for."""
        self.used += coordinates.elements()
        return additive.difference(delta, additive.combined(self.vectors, coordinates.entries()), self.ring)

    def _is_witness(self, u: Vector[Element], error: Vector[Element]) -> bool:
        if additive.difference(error, additive.inner(u, self.phi, self.psi), self.ring):
            return False
        self.used += [a for f in u.values() for a in f.terms.values()]
        return True

    def _spans(self, basis: AnyPerfectBasis) -> bool:
        """Whether the terms that generate Ext^1 under t are combinations of the generators."""
        ring = self.ring
        own = OreMatrix(ring, map(basis.coordinates, self.vectors)).transposed()
        inverse = laurent.inverse(own, laurent.Divider())
        if inverse is None:
            return False
        for delta in tracked(basis.spanning_terms, "checking the span"):
            error = self._error(delta, inverse * OreMatrix(ring, [basis.coordinates(delta)]).transposed())
            if not self._is_witness(basis.witness(error), error):
                return False
        return True

    def _faults_of_summary(self) -> Iterator[str]:
        variable = variable_of(self.pi)
        basis = as_basis(self.vectors, variable, self.ring)
        right = {
            "dimension": len(self.vectors),
            "degree": max((abs(k) for _, _, k in self.pi.terms()), default=0),
            "variable": variable,
            "basis": None if basis is None else [list(x) for x in basis],
            "change": None,
        }
        for key, value in right.items():
            given = self.saved.data.get(key, value)
            if given != value and (key, given) != ("basis", None):
                yield f'the key "{key}" should be {"null" if value is None else value}'

    def _faults_of_certificate(self, errors: list[Vector[Element]]) -> Iterator[str]:
        if self.saved.data.get("certificate") is None:
            return
        c, witnesses = witnesses_in(self.saved, len(errors))
        shape = (self.psi.height, self.phi.height)
        for s, (rows, error) in enumerate(zip(witnesses, errors, strict=True), 1):
            u = vector_of(self.saved.grid(rows, "certificate"), c, shape, self.setting)
            if u is None or not self._is_witness(u, error):
                yield f"the certificate of column {s} does not hold"

    def _plain_fault(self) -> str | None:
        size, dimension = len(self.vectors), self.slopes.dimension
        if self.slopes.structure == "unknown":
            raise self.slopes.refusal()
        if not self.slopes.has_matrix:
            return self.slopes.refusal(perfect=True).message
        if self.pi.shape != (size, size):
            return "there are {} generators, but the matrix is {}x{}".format(size, *self.pi.shape)
        if size != dimension:
            return f"there are {size} generators, but the slopes give the dimension {dimension}"
        return None

    def verdict(self) -> Verdict:
        if fault := self._plain_fault():
            return Verdict([fault], [], True, "checked exactly, by the slopes and the sizes")
        basis, size = perfect_basis(*self.modules), len(self.vectors)
        method = "checked exactly, over a perfect K: each identity was multiplied out"
        if not self._spans(basis):
            return Verdict(["the generators are no basis: they do not span"], [], True, method)
        images = [additive.between(self.psi, x, None) for x in self.vectors]
        errors = [self._error(x, self.pi.submatrix(range(size), [s])) for s, x in enumerate(images)]
        columns = [
            s
            for s, error in enumerate(tracked(errors, "checking the columns"), 1)
            if not self._is_witness(basis.witness(error), error)
        ]
        faults = [f"column {s} is not t times generator {s}" for s in columns]
        faults += [*self._faults_of_summary(), *([] if columns else self._faults_of_certificate(errors))]
        self.used += [a for x in self.vectors for f in x.values() for a in f.terms.values()]
        faults += lacking(self.saved, self.setting.field.conditions([*basis.needed, *self.used]))
        return Verdict(faults, columns, True, method)
