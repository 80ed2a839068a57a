"""Two Drinfeld modules in closed form: section 6 of the paper, with its cases made one."""

from __future__ import annotations

from typing import Generic

from rewrite.rings.fields.field import E
from rewrite.rings.ore.matrix import OreRow, Position
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.tmodules.reduction.plan import Plan, Removal


class Formula(Generic[E]):
    """For phi = sum a_j tau^j of rank n and psi = sum b_j tau^j of rank m, column i has the entries

    v(j) = b_(j-i) tau^(j-i) + sum over k of (b_(j-k) tau^(j-k) - a_(j-k)^(k)) d_k,

    where d_k = v(n + k)/a_n^(k) for k from i - (n - m) down to 0.
    """

    def __init__(self, plan: Plan[E]) -> None:
        self.ring, self.phi, self.psi = plan.ring, plan.phi[0, 0], plan.psi[0, 0]
        self.inverse = plan.rows[0].multiplier[0][0]  # of a_n

    def times_t(self, generator: Position, removed: list[Removal[E]] | None) -> OreRow[E]:
        ring, phi, psi = self.ring, self.phi, self.psi
        n, m, i = phi.degree, psi.degree, generator[2]
        d: dict[int, OrePolynomial[E]] = {}

        def v(j: int) -> OrePolynomial[E]:
            products = [(psi.part(j - k) - phi.coefficient(j - k).twist(k), d[k]) for k in d]
            return psi.part(j - i) + ring.dot(products)

        for k in range(i - (n - m), -1, -1):
            heaviest = v(n + k)
            d[k] = heaviest.scaled(ring.moved(self.inverse, k))
            if removed is not None:
                removed.append(((0, 0, n + k), heaviest))
        return OreRow(map(v, range(n)))
