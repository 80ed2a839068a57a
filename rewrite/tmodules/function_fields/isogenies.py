"""An isogeny or an isomorphism among the combinations of a basis of Hom. Both show in a determinant."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import count, islice
from typing import Generic

from rewrite.engine.terms import Sym
from rewrite.errors import NotCovered
from rewrite.progress import tracked
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Coefficient, Dense
from rewrite.rings.ore.commutative import determinant
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules.function_fields.combinations import combination, coordinates, lightest
from rewrite.tmodules.function_fields.pairs import shortest_motive

_TRIES = 6  # random combinations, before the determinant of the general one is worked out
_LIGHT_TRIES = 40  # over F_2, one in four square matrices is invertible, and fewer among blocks
_SEARCH = 600  # combinations, among which an isomorphism is sought


class Morphisms(Generic[E]):
    """A basis over F_q[t] of the morphisms between two abelian modules of one dimension and one rank."""

    def __init__(self, basis: Sequence[OreMatrix[E]], phi: OreMatrix[E], psi: OreMatrix[E]) -> None:
        self.source, target = shortest_motive(phi), shortest_motive(psi, "psi")
        self.ring, self.galois = self.source.ring, phi.ring.field.constants.galois
        self.basis, self.target = basis, target
        self.on_motives = [self.source.coordinates(target.basis * f) for f in basis]
        self.coordinates = list(map(self.source.coordinates, basis))

    def _determinant(self, matrix: OreMatrix[E]) -> OrePolynomial[E]:
        return determinant([row.entries for row in matrix.rows], self.ring.zero, self.ring.one)

    def _general_determinant(self) -> OrePolynomial[E]:
        """The determinant of x_1*M_1 + ... + x_k*M_k, with symbols x_i that no user can have."""
        ring, total = self.ring, OreMatrix.zero(self.ring, *self.on_motives[0].shape)
        for n, matrix in enumerate(self.on_motives):
            total += ring.term(ring.field.symbol(Sym(f"x {n}"))) * matrix
        return self._determinant(total)

    def _constant(self, chance: random.Random) -> Coefficient:
        return self.galois.coordinates(self.galois.random_element(chance))[0]

    def _factors(self, rounds: int) -> Iterator[list[Dense]]:
        """The basis, and then random combinations, whose degrees rise after so many rounds."""
        size, chance, polynomial = len(self.on_motives), random.Random(0), self.galois.over_f_q
        yield from ([polynomial([int(n == s)]) for n in range(size)] for s in range(size))
        for degree, _ in ((n, k) for n in count() for k in range(rounds)):
            yield [polynomial([self._constant(chance) for _ in range(degree + 1)]) for _ in range(size)]

    def _degree(self, factors: Sequence[Dense]) -> int:
        """The degree of the determinant of a combination, or -1 if that is 0."""
        return self._determinant(combination(self.on_motives, factors)).degree

    def _morphism(self, factors: Sequence[Dense]) -> OreMatrix[E]:
        return self.source.rows(combination(self.coordinates, factors))

    def isogeny(self) -> OreMatrix[E] | None:
        """F_q[t] is infinite, so a general determinant that is not 0 has a value that is not."""
        for n, factors in enumerate(self._factors(_TRIES) if self.on_motives else ()):
            if self._degree(factors) >= 0:
                return self._morphism(factors)
            if n == len(factors) + _TRIES and not self._general_determinant():
                break
        return None

    def light_isomorphism(self) -> OreMatrix[E] | None:
        """An isomorphism among random combinations over F_q of the morphisms of least degree in tau.

        One of a high degree is seldom invertible, so the lightest are first combined by themselves.
        """
        light, chance = lightest(self.basis, over_t=False), random.Random(0)
        on_motives = [self.source.coordinates(self.target.basis * f) for f in light]
        ends = [n for n in range(1, len(light)) if light[n].degree > light[n - 1].degree]
        for end in [*ends, len(light)] if light else ():
            for _ in range(_LIGHT_TRIES):
                factors = [self.galois.over_f_q([self._constant(chance)]) for _ in range(end)]
                if self._determinant(combination(on_motives[:end], factors)).degree == 0:
                    return combination(light[:end], factors)
        return None

    def isomorphism(self, last_resort: Callable[[], OreMatrix[E] | None]) -> OreMatrix[E] | None:
        if self.isogeny() is None:
            return None
        size = len(self.on_motives)
        tried = list(islice(self._factors(_SEARCH // 2), size + _SEARCH * (size > 1)))
        for n, factors in enumerate(tracked(tried, "seeking an isomorphism")):
            if self._degree(factors) == 0:
                return self._morphism(factors)
            if n == min(size + _LIGHT_TRIES, len(tried) - 1) and self._has_fixed_factor():
                return None
        if size == 1:
            return None
        if (f := last_resort()) is not None:
            return f
        raise NotCovered(
            f"it is undecided whether the two are isomorphic: they are isogenous, and Hom has rank {size},"
            f" but none of {len(tried)} morphisms that were tried is an isomorphism"
        )

    def _has_fixed_factor(self) -> bool:
        """Whether one polynomial in t divides the determinant of every combination."""
        (table,) = coordinates([OreMatrix(self.ring, [[self._general_determinant()]])])
        parts: dict[object, dict[int, Coefficient]] = {}
        for (n, monomial), c in table.items():
            parts.setdefault(monomial, {})[n] = c
        polynomials = [self.galois.over_f_q([x.get(n, 0) for n in range(max(x) + 1)]) for x in parts.values()]
        return bool(reduce(lambda f, g: f.gcd(g), polynomials).degree() > 0)
