"""A saved result as the object that it was made from. Nothing is computed again, and nothing is checked."""

from __future__ import annotations

from copy import copy

from rewrite.api.homology import changes
from rewrite.api.homology.formula import ExtFormula, names_of_indices
from rewrite.api.homology.generators import module_or_matrix, saved_vectors
from rewrite.api.homology.results import Ext, ExtPart, interleaves, with_generators
from rewrite.api.values.expression import Expression
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.engine.terms import ZERO
from rewrite.engine.terms.general import Index
from rewrite.engine.terms.matrices import as_grid
from rewrite.exchange.content import Content, holding
from rewrite.exchange.intake.reading import read_index, read_modules, rechecked
from rewrite.exchange.intake.stored import Saved
from rewrite.rings.ore.matrix import Position
from rewrite.rulesets.indices.presenting import presented


def change_in(saved: Saved) -> dict[str, Matrix] | None:
    given = saved.data.get("change")
    if given is None:
        return None
    if not isinstance(given, dict):
        raise saved.wrong("change", f"an object with the keys {', '.join(changes.KEYS)}")
    inner = saved.inner("change")
    return {key: holding(Matrix, inner.matrix(key)) for key in changes.KEYS}


def variable_in(saved: Saved) -> str:
    variable = saved.data.get("variable", "tau")
    if variable not in ("tau", "sigma"):
        raise saved.wrong("variable", '"tau" or "sigma"')
    return variable


def basis_in(saved: Saved, e: int, d: int) -> list[Position]:
    """The basis of a saved result, which counts i and j from 1."""

    def is_generator(x: object) -> bool:
        if not isinstance(x, list) or len(x) != 3 or not all(type(n) is int for n in x):
            return False
        i, j, k = x
        return bool(1 <= i <= e and 1 <= j <= d and k >= 0)

    basis = saved.data.get("basis")
    if not isinstance(basis, list) or not all(map(is_generator, basis)):
        raise saved.wrong(
            "basis", "a list of [i, j, k], with (i, j) a position in an e x d matrix and k >= 0"
        )
    return [(i, j, k) for i, j, k in basis]


def ambient_in(saved: Saved) -> Saved:
    if not isinstance(saved.data.get("ambient"), dict):
        raise saved.wrong("ambient", "the whole Ext^1, of which this result is a part")
    if saved.data["part"] not in ("zero", "paper"):
        raise saved.wrong("part", '"zero" or "paper"')
    return Saved(saved.data["ambient"], f"{saved.name}[ambient]")


def assuming(saved: Saved, key: str = "matrix") -> Content:
    """A matrix of the result, with the result's assumptions."""
    stated = Content(saved.setting, saved.matrix(key).value, saved.assumptions())
    return Content(
        saved.setting, stated.value, rechecked(stated, saved.setting, f"in the field of {saved.name}")
    )


def with_saved_generators(saved: Saved) -> Ext:
    phi, psi = read_modules({key: saved.term(key) for key in ("phi", "psi")}, saved.setting)
    vectors, matrix = saved_vectors(saved, phi, psi), assuming(saved)
    if matrix.matrix.shape != (len(vectors), len(vectors)) or not all(vectors):
        raise saved.wrong("generators", "one nonzero matrix for each row and column")
    result = Ext(
        phi=holding(TModule, phi),
        psi=holding(TModule, psi),
        matrix=holding(Matrix, matrix),
        basis=None,
        variable="both",
        method="perfect",
        engine=str(saved.data.get("engine", "")),
    )
    return with_generators(result, vectors)


def formula_in(saved: Saved) -> ExtFormula:
    """A saved formula for every rank. Its first assumption may be the bound on the rank."""
    setting, data = saved.setting, saved.data
    listed, least, part = data.get("images"), data.get("least_rank"), data.get("part", "all")
    if not isinstance(listed, list) or not listed:
        raise saved.wrong("images", "a list of square matrices of one size")
    images = tuple(as_grid(saved.grid(rows, "images")) for rows in listed)
    if any(x.shape != (images[0].shape[0],) * 2 for x in images):
        raise saved.wrong("images", "a list of square matrices of one size")
    if type(least) is not int or least < len(images):
        raise saved.wrong("least_rank", "a number, no less than that of the images")
    if part not in ("all", "zero"):
        raise saved.wrong("part", '"all" or "zero"')
    if not isinstance(data.get("rank"), str) or type(rank := read_index(data["rank"], setting)) is not Index:
        raise saved.wrong("rank", "an index")
    factors = copy(saved)
    factors.data = data | {"assumptions": [x for x in saved.strings("assumptions") if "!=" in x]}
    terms = [saved.term("phi"), saved.term("psi"), *factors.assumptions()]
    modules = [as_grid(x).rows[0][0] if as_grid(x).shape == (1, 1) else x for x in terms[:2]]
    phi, psi = (Content(setting, presented(setting.normalize_generally(x))) for x in modules)
    formula = ExtFormula(
        phi=holding(Expression, phi),
        psi=holding(Expression, psi),
        variable=variable_in(saved),
        part=part,
        _rank=rank.value,
        _least=least,
        _images=images,
        _assumed=Content(setting, ZERO, terms[2:]),
    )
    row, column = names_of_indices(phi, psi)
    for key, name in (("row", row), ("column", column), ("element", formula.element)):
        if data.get(key) != name:
            raise saved.wrong(key, repr(name))
    if len(data["phi"]) * len(data["psi"]) != images[0].shape[0]:
        raise saved.wrong("images", "a list of matrices of the size of the other module")
    return formula


def restored(saved: Saved) -> Ext | ExtPart:
    if saved.data.get("part", "all") != "all":
        ambient = restored(ambient_in(saved))
        if not isinstance(ambient, Ext):
            raise saved.wrong("ambient", "the whole Ext^1")
        return ExtPart(
            part=saved.data["part"],
            ambient=ambient,
            matrix=module_or_matrix(assuming(saved))
            if interleaves(ambient)
            else holding(TModule, assuming(saved)),
            inclusion=holding(Matrix, assuming(saved, "inclusion")),
            projection=holding(Matrix, assuming(saved, "projection")),
            quotient=holding(TModule, assuming(saved, "quotient")),
        )
    if saved.data.get("method") == "perfect":
        return with_saved_generators(saved)
    phi, psi = read_modules({key: saved.term(key) for key in ("phi", "psi")}, saved.setting)
    basis = basis_in(saved, psi.matrix.height, phi.matrix.height)
    if not basis:
        raise saved.wrong("basis", "a list of generators")
    return Ext(
        phi=holding(TModule, phi),
        psi=holding(TModule, psi),
        matrix=holding(TModule, assuming(saved)),
        basis=basis,
        variable=variable_in(saved),
        method=str(saved.data.get("method", "")),
        engine=str(saved.data.get("engine", "")),
        change=change_in(saved),
        perfect="generators" in saved.data,
    )
