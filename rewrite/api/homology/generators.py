"""The generators of a result, as matrices that are additive in a general element."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from rewrite import pickles
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.api.values.special import ByInput
from rewrite.engine.terms import Sym, Term
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError
from rewrite.exchange.content import Content, held, holding
from rewrite.exchange.intake.stored import Saved
from rewrite.rings.fields.by_rules import operator_step
from rewrite.rings.ore.matrix import Position
from rewrite.rings.ore.polynomial import OreRing
from rewrite.rulesets.setting import Element, Setting
from rewrite.syntax.names import is_name
from rewrite.tmodules.reduction import additive
from rewrite.tmodules.reduction.additive import Vector
from rewrite.tmodules.reduction.by_rules import unused_name
from rewrite.tmodules.reduction.perfect_basis import is_t_module


class NoGenerator(InputError):
    """The error for a saved generator that is none. To `verify` that result is wrong, and not malformed."""


def name_for_c(phi: Content, *others: Content) -> str:
    """A name for the general element that is no symbol of the modules, of the field or of the rules."""
    setting = phi.setting
    taken: list[Term] = [*[x.term for x in (phi, *others)], *map(Sym, setting.constants.values)]
    return unused_name(taken + [term for rule in setting.rules.own for term in rule.terms])


def module_or_matrix(content: Content) -> ByInput:
    return holding(TModule if is_t_module(content.matrix) else Matrix, content)


@dataclass(frozen=True)
class Generators:
    """Column s of `table` has the polynomial in tau and sigma at each position of generator s."""

    positions: list[Position]
    table: Matrix

    __reduce__ = pickles.by_attributes

    @staticmethod
    def of(vectors: Sequence[Vector[Element]], ring: OreRing[Element], result: Content) -> Generators:
        positions, table = additive.as_columns(vectors, ring)
        (adopted,) = result.setting.adopted([table])
        return Generators(positions, holding(Matrix, result.derived(adopted)))

    @property
    def vectors(self) -> list[Vector[Element]]:
        return additive.from_columns(self.positions, held(self.table).matrix)


def monomial(position: Position, variable: str, ring: OreRing[Element]) -> Vector[Element]:
    """What a triple of `basis` stands for."""
    i, j, k = position
    return {(i - 1, j - 1, k): ring.power(k if variable == "sigma" else 0)}


def as_basis(
    vectors: Sequence[Vector[Element]], variable: str, ring: OreRing[Element]
) -> list[Position] | None:
    """The triples, if each generator is what one stands for."""
    basis = [(i + 1, j + 1, k) for i, j, k in (min(x, default=(0, 0, 0)) for x in vectors)]
    return basis if list(vectors) == [monomial(x, variable, ring) for x in basis] else None


def as_matrix_in(c: str, vector: Vector[Element], shape: tuple[int, int], result: Content) -> Matrix:
    return holding(Matrix, result.derived(additive.to_term(vector, shape, Sym(c))).evaluated())


def vector_of(term: Term, c: str, shape: tuple[int, int], setting: Setting) -> Vector[Element] | None:
    """The inverse of `as_matrix_in`. None unless the term is such a matrix."""
    matrix, found = setting.matrix(term), {}
    if matrix.shape != shape or matrix.has_negative_powers:
        return None
    for position, a in matrix.terms().items():
        normal = setting.normalize(setting.field.to_term(a))
        try:
            f = operator_step.in_symbol(normal, Sym(c), setting.rewriter(), setting.constants, None)
        except InputError:
            return None
        found[position] = setting.matrix(f)[0, 0]
    return found


def saved_vectors(saved: Saved, phi: Content, psi: Content) -> list[Vector[Element]]:
    c, listed = saved.data.get("element"), saved.data.get("generators")
    if not isinstance(listed, list) or not listed:
        raise saved.wrong("generators", "a list of matrices")
    if not isinstance(c, str) or not is_name(c) or c in saved.setting.constants.values:
        raise saved.wrong("element", "the name of the general element")
    if Sym(c) in symbols(phi.term, psi.term, saved.term("matrix")):
        raise saved.wrong("element", "a name that is no symbol of the result")
    shape = (psi.matrix.height, phi.matrix.height)
    vectors = [vector_of(saved.grid(rows, "generators"), c, shape, saved.setting) for rows in listed]
    if None in vectors:
        raise NoGenerator(
            "generator {} is not a {}x{} matrix in tau that is additive in {}".format(
                vectors.index(None) + 1, *shape, c
            )
        )
    return [x for x in vectors if x is not None]
