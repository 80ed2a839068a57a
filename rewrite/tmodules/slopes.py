"""The Newton slopes of a t-module: the rates at which the degrees of its powers grow."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Generic

from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.tmodules import newton
from rewrite.tmodules.blocks import DiagonalBlock, blocks
from rewrite.tmodules.coordinates import Changed, shortened


@dataclass(frozen=True)
class Slopes(Generic[E]):
    values: list[Fraction]  # one for each dimension, descending, with 0 for any that is not positive
    inverses: list[E]  # they hold wherever these are defined

    @property
    def least(self) -> Fraction:
        return self.values[-1]

    @property
    def largest(self) -> Fraction:
        return self.values[0]

    @property
    def rank(self) -> int:
        return int(sum(self.values))

    @property
    def is_abelian(self) -> bool:
        return self.least > 0

    def __str__(self) -> str:
        return ", ".join(map(str, self.values))


def _joined(parts: list[Slopes[E]]) -> Slopes[E]:
    values = sorted((x for part in parts for x in part.values), reverse=True)
    return Slopes(values, [a for part in parts for a in part.inverses])


def _as_typed(block: DiagonalBlock[E]) -> Slopes[E]:
    if block.is_pure_as_typed:
        return Slopes([block.slope] * len(block.coordinates), block.inverses)
    return Slopes(*newton.polygon(block.matrix))


def of_block(block: DiagonalBlock[E]) -> Slopes[E]:
    if block.is_pure_as_typed:
        return _as_typed(block)
    shortest = shortened(Changed.as_typed(block.matrix))
    found = _joined(list(map(_as_typed, blocks(shortest.phi))))
    return Slopes(found.values, found.inverses + shortest.change.elements())


def of_module(phi: OreMatrix[E]) -> Slopes[E]:
    return _joined(list(map(of_block, blocks(phi))))
