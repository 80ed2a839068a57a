"""An index: a whole-number combination of index symbols, such as 2*n - m + 1."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from rewrite import pickles


@dataclass(frozen=True, order=True)
class Affine:
    terms: tuple[tuple[str, int], ...] = ()  # the nonzero coefficient of each name, in order
    offset: int = 0

    __reduce__ = pickles.by_attributes

    @staticmethod
    def named(name: str) -> Affine:
        return Affine(((name, 1),))

    @staticmethod
    def total(parts: Iterable[tuple[int, Affine]], offset: int = 0) -> Affine:
        """The sum of the multiples."""
        coefficients: dict[str, int] = {}
        for k, x in parts:
            offset += k * x.offset
            for name, c in x.terms:
                coefficients[name] = coefficients.get(name, 0) + k * c
        return Affine(tuple(sorted(x for x in coefficients.items() if x[1])), offset)

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.terms]

    @property
    def is_number(self) -> bool:
        return not self.terms

    @property
    def name(self) -> str | None:
        """The name, if it is one symbol and no more."""
        is_symbol = len(self.terms) == 1 and self.terms[0][1] == 1 and not self.offset
        return self.terms[0][0] if is_symbol else None

    def __getitem__(self, name: str) -> int:
        return dict(self.terms).get(name, 0)

    def __add__(self, other: Affine | int) -> Affine:
        if isinstance(other, int):
            return Affine(self.terms, self.offset + other)
        return Affine.total([(1, self), (1, other)])

    def __mul__(self, k: int) -> Affine:
        return Affine.total([(k, self)])

    def __neg__(self) -> Affine:
        return self * -1

    def __sub__(self, other: Affine | int) -> Affine:
        return self + -other

    def at(self, values: Mapping[str, Affine]) -> Affine:
        """The index with values for some of its names."""
        return Affine.total(
            [(c, values.get(name) or Affine.named(name)) for name, c in self.terms], self.offset
        )

    def solved(self, name: str, value: Affine) -> Affine:
        """What the name must be for this to have a value. Its coefficient must be 1 or -1."""
        sign = self[name]
        assert sign in (1, -1)
        return (value - self) * sign + Affine.named(name)
