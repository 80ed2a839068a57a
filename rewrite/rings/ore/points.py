"""Points of K and of K^d, and their images under polynomials and matrices."""

from __future__ import annotations

from rewrite.errors import InputError, brief
from rewrite.rings.fields.field import E
from rewrite.rings.ore.evaluation import OreValue, as_matrix
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.syntax.write.printer import Text


def _shown(value: OreValue[E]) -> str:
    return brief(Text(value.ring.field.constants.q)(value.to_term()))


def as_element(value: OreValue[E], what: str) -> E:
    if isinstance(value, OreMatrix) or not value.is_scalar:
        raise InputError(f"{what} must be an element of K, and {_shown(value)} is not")
    return value[0]


def not_a_point(shown: str, size: int) -> InputError:
    return InputError(f"a point is a column of {size} elements of K, and {shown} is not")


def as_point(value: OreValue[E], size: int) -> list[E]:
    column = as_matrix(value)
    if column.shape != (size, 1):
        raise not_a_point(_shown(value), size)
    return [as_element(f, "a coordinate of a point") for f in column.entries()]


def image(f: OreValue[E], x: OreValue[E]) -> OreValue[E]:
    if isinstance(f, OreMatrix):
        return f(as_point(x, f.width))
    return f.ring.term(f(as_element(x, "a point")))
