"""A space over F_q on which t acts, as a module over F_q[t]. FLINT's matrices over F_p do the work."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence

from rewrite.rings.fields.galois import Coefficient, Dense, FlintMatrix, GaloisField, digits_of
from rewrite.tmodules.finite_fields import smith

Vector = Mapping[int, Coefficient]  # its nonzero coordinates over F_q, such as `coordinates` gives


class Space:
    """`images` has t times each unit vector."""

    def __init__(self, images: Sequence[Vector], galois: GaloisField) -> None:
        import flint

        self.galois, self.e, self.size = galois, galois.e, galois.e * len(images)
        self.action = flint.nmod_mat(self.size, self.size, galois.p)
        for n, image in enumerate(images):
            for row, multiple in enumerate(self._multiples(image), self.e * n):
                for column, digit in multiple.items():
                    self.action[row, column] = digit
        self.spanned: list[list[int]] = []  # a basis over F_p of what the generators so far give
        self.lengths: list[int] = []  # the number of its multiples by 1, t, t^2, ... that each has added

    def _multiples(self, vector: Vector) -> list[dict[int, int]]:
        """The multiples of a vector by a basis of F_q, in coordinates over F_p."""
        if self.e == 1:
            return [{j: int(c) for j, c in vector.items()}]
        return [
            {self.e * j + n: digit for j, c in vector.items() for n, digit in enumerate(digits_of(w * c))}
            for w in self.galois.f_q.basis
        ]

    def _scalar(self, digits: Sequence[int]) -> Coefficient:
        return digits[0] if self.e == 1 else self.galois.f_q.element(list(digits))

    def _dependence(self, block: FlintMatrix) -> tuple[list[list[int]], list[int]]:
        """The multiples of a vector that add to what is spanned, and the coordinates of the next one."""
        import flint

        known, multiples = len(self.spanned), list[list[int]]()
        while True:
            for _ in range(
                min(1 + 7 * len(multiples) // self.e, (self.size - known - len(multiples)) // self.e + 1)
            ):
                multiples += block.tolist()
                block *= self.action
            echelon, rank = flint.nmod_mat(self.spanned + multiples, self.galois.p).transpose().rref()
            if rank < known + len(multiples):
                return multiples[: rank - known], [int(echelon[n, rank]) for n in range(rank)]

    def add(self, vector: Vector) -> list[Dense] | None:
        """Take a vector as the next generator, and give its relation. None if it adds nothing."""
        import flint

        rows = [[x.get(j, 0) for j in range(self.size)] for x in self._multiples(vector)]
        new, digits = self._dependence(flint.nmod_mat(rows, self.galois.p))
        if not new:
            return None
        self.spanned += new
        self.lengths.append(len(new) // self.e)
        scalars = [self._scalar(digits[n : n + self.e]) for n in range(0, len(digits), self.e)]
        relation, start = [], 0
        for length in self.lengths:
            relation.append(self.galois.over_f_q(scalars[start : start + length]))
            start += length
        relation[-1] -= self.galois.over_f_q([1]).left_shift(self.lengths[-1])
        return relation

    def invariant_factors(self, killed: Sequence[Vector] = ()) -> list[Dense]:
        """The invariant factors of the quotient by the submodule that some vectors generate."""
        for vector in killed:
            if len(self.spanned) < self.size:
                self.add(vector)
        first, relations, chance = len(self.lengths), [], random.Random(0)
        while len(self.spanned) < self.size:  # random generators are few, and the answer is the same for any
            digits = [
                [chance.randrange(self.galois.p) for _ in range(self.e)] for _ in range(self.size // self.e)
            ]
            if relation := self.add(dict(enumerate(map(self._scalar, digits)))):
                relations.append({j: f for j, f in enumerate(relation[first:]) if not f.is_zero()})
        return smith.invariant_factors(relations)
