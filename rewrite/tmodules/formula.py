"""Two Drinfeld modules in closed form: section 6 of the paper, with its cases made one."""

from __future__ import annotations

from rewrite.algebra import series
from rewrite.algebra.field import Series
from rewrite.algebra.series import Position
from rewrite.tmodules.plan import Plan
from rewrite.tmodules.reduction import Step


class Formula:
    """For phi = sum a_j tau^j of rank n and psi = sum b_j tau^j of rank m, column i has the entries

    v(j) = b_(j-i) tau^(j-i) + sum over k of (b_(j-k) tau^(j-k) - a_(j-k)^(k)) d_k,

    where d_k = v(n + k)/a_n^(k) for k from i - (n - m) down to 0.
    """

    def __init__(self, plan: Plan) -> None:
        self.field, self.a, self.b = plan.field, plan.phi[0][0], plan.psi[0][0]
        self.inverse = plan.rows[0].multiplier[0][0]  # of a_n

    def times_t(self, generator: Position, steps: list[Step] | None) -> list[Series]:
        field, a, b, i = self.field, self.a, self.b, generator[2]
        n, m = series.degree(a), series.degree(b)
        d: dict[int, Series] = {}

        def term(j: int) -> Series:
            return {j: b[j]} if j in b else {}

        def v(j: int) -> Series:
            factors = {
                k: series.minus(term(j - k), {0: field.twist(a[j - k], k)} if j - k in a else {}, field)
                for k in d
            }
            return series.plus(term(j - i), field.products([(factors[k], d[k]) for k in d]), field)

        for k in range(i - (n - m), -1, -1):
            removed = v(n + k)
            d[k] = field.combination([(field.twist(self.inverse, k), removed)])
            if steps is not None:
                steps.append(((0, 0, n + k), removed))
        return [v(j) for j in range(n)]
