"""A t-module over F_q[theta], and the change of coordinates that makes one of a module with denominators."""

from __future__ import annotations

from collections import Counter
from typing import Generic

from rewrite.engine.terms import CALL, THETA, Sym
from rewrite.engine.terms.walking import symbols
from rewrite.errors import NotCovered, brief
from rewrite.rings.fields.field import E
from rewrite.rings.fields.galois import Dense
from rewrite.rings.ore import linear
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.function_fields import taelman
from rewrite.tmodules.function_fields.functions import Divisor, Quotients, depth_of_roots
from rewrite.tmodules.function_fields.taelman import Integral
from rewrite.tmodules.validation import nilpotent_part


def _triangular(n: OreMatrix[E]) -> OreMatrix[E]:
    """Columns in which a nilpotent matrix is upper triangular. They run through the kernels of its powers."""
    kernels, power = OreMatrix.zero(n.ring, 0, n.height), OreMatrix.identity(n.ring, n.height)
    while power:
        power = power * n
        kernels = kernels.above(linear.echelon(power).kernel())
    return kernels.transposed().submatrix(range(n.height), linear.echelon(kernels.transposed()).pivots)


def clearing(phi: OreMatrix[E], functions: Quotients[E]) -> OreMatrix[E]:
    """An f for which f*phi*f^-1 has no denominators."""
    ring, n, q = phi.ring, nilpotent_part(phi), functions.constants.q
    assert q is not None
    change = OreMatrix.identity(ring, phi.height)
    if functions.poles(n.elements()):
        basis = _triangular(n)
        inverse = linear.inverse(basis)
        assert inverse is not None
        common = functions.product(functions.poles((inverse.matrix * n * basis).elements()))
        up, down = (
            OreMatrix.from_terms(
                ring, phi.shape, {(j, j, 0): ring.field.power(common, sign * j) for j in range(phi.height)}
            )
            for sign in (1, -1)
        )
        change = down * inverse.matrix
        phi = change * phi * basis * up
    needed: Divisor = Counter()
    for (_, _, k), a in phi.terms().items():
        needed |= Counter({x: -(-order // (q**k - 1)) for x, order in functions.poles([a]).items()})
    return ring.term(functions.product({x: -k for x, k in needed.items()})) * change


class IntegralModel(Generic[E]):
    def __init__(self, phi: OreMatrix[E], what: str) -> None:
        self.phi, field = phi, phi.ring.field
        constants, term, show = field.constants, phi.to_term(), Text(field.constants.q)
        self.refusal = f"{what} is defined for a module in tau with entries in F_q[theta]"
        assert constants.q is not None
        self.q, self.galois = constants.q, constants.galois
        if "theta" in constants.values or type(constants.theta) is not Sym:
            raise NotCovered(f"{self.refusal}, where theta is a variable")
        if others := sorted(symbols(term) - {constants.theta}):
            raise NotCovered(f"{self.refusal}, and this one has the symbol {others[0].name}")
        if phi.has_negative_powers or term.mask & CALL or depth_of_roots([phi]):
            raise NotCovered(f"{self.refusal}, and this one has sigma, an inverse twist or a function")
        self.functions = Quotients(field, [field.symbol(THETA)])
        if poles := self.functions.poles(phi.elements()):
            f = clearing(phi, self.functions)
            shown = show(f[0, 0].to_term() if f.height == 1 else f.to_term())
            raise NotCovered(
                f"{self.refusal}, and this one has the denominator {brief(show(min(poles)))}"
                f"\n  f*phi*f^-1, which is transport(f), has none for f = {shown}"
                "\n  the answer depends on the model that you choose"
            )
        self.entries = self._integral(phi)

    def _integral(self, matrix: OreMatrix[E]) -> Integral:
        found: Integral = {}
        for position, a in matrix.terms().items():
            for (power,), x in self.functions.polynomial(a).items():
                c, *beyond = self.galois.coordinates(x)
                if any(y != 0 for y in beyond):
                    raise NotCovered(f"{self.refusal}, and this one has a constant outside F_q")
                found.setdefault(position, {})[power] = c
        return found

    def _nilpotent_powers(self) -> list[OreMatrix[E]]:
        powers, n = [OreMatrix.identity(self.phi.ring, self.phi.height)], nilpotent_part(self.phi)
        while following := powers[-1] * n:
            powers.append(following)
        return powers

    def _depth(self) -> int:
        """The ball of the degrees up to -depth generates the image of the exponential."""
        of_n = max(max(f) for x in self._nilpotent_powers() for f in self._integral(x).values())
        bounds = [(max(f) + of_n - 1) // (self.q**n - 1) for (_, _, n), f in self.entries.items() if n]
        return 1 + of_n + max([0, *bounds])

    def class_module(self) -> list[Dense]:
        """The invariant factors of the class module."""
        return taelman.class_module(self.entries, self.phi.height, self._depth(), self.q, self.galois)

    def l_value(self, precision: int) -> Dense:
        """The L-value, as a polynomial in 1/t."""
        nilpotent = list(map(self._integral, self._nilpotent_powers()))
        return taelman.TraceFormula(self.entries, nilpotent, self.q, self.galois, precision).value()
