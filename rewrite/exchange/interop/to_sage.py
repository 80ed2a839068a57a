"""Values as SageMath's objects. SageMath is imported only when this is asked for."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module

from rewrite.engine.terms import CALL, Add, Mul, Num, Number, Residue, Sym, Term, as_power
from rewrite.engine.terms.walking import symbols
from rewrite.errors import NotCovered, brief
from rewrite.exchange.content import Content
from rewrite.exchange.interop import from_sage
from rewrite.exchange.interop.from_sage import Home, Sage, unwrapped
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.rulesets.setting import Element
from rewrite.syntax.write.printer import Text

_HOMES = {
    "GF": "rings.finite_rings.finite_field_constructor",
    "PolynomialRing": "rings.polynomial.polynomial_ring_constructor",
    "OrePolynomialRing": "rings.polynomial.ore_polynomial_ring",
    "PowerSeriesRing": "rings.power_series_ring",
    "matrix": "matrix.constructor",
    "DrinfeldModule": "rings.function_field.drinfeld_modules.drinfeld_module",
}


def _sage(name: str) -> Sage:
    if "sage.rings.integer" not in sys.modules:
        try:
            import_module("sage.all")
        except ImportError:
            try:  # the modular distribution
                for part in ("modules", "flint", "pari", "ntl", "singular"):
                    import_module(f"sage.all__sagemath_{part}")
            except ImportError:
                raise NotCovered('SageMath is not installed here; format("sage") gives code for it') from None
    return getattr(import_module(f"sage.{_HOMES[name]}"), name)


def _variables(field: Sage) -> dict[str, Sage]:
    field, found = unwrapped(field), dict[str, Sage]()
    while field is not from_sage.constants_of(field):
        found |= {from_sage.symbol_named(str(x)).name: x for x in field.gens()}
        field = unwrapped(field.base_ring())
    return found


class _Exporter:
    def __init__(self, content: Content) -> None:
        self.setting, self.constants = content.setting, content.setting.constants
        self.ore_ring = content.matrix.in_own_variable().ring
        if self.constants.q is None:
            raise NotCovered('SageMath needs q; give it, or use format("sage"), which names the twists')
        if content.term.mask & CALL:
            raise NotCovered("SageMath's Ore polynomials have no functions of the user's")
        needed = sorted(x.name for x in symbols(content.term))
        home = self.setting.home
        if isinstance(home, Home) and self._has_room(home, needed):
            self.home = home
        else:
            self.home = Home(self._new_field(needed))
        self.field = unwrapped(self.home.field)
        self.variables = _variables(self.field)

    def _has_room(self, home: Home, needed: list[str]) -> bool:
        theirs, mine = from_sage.modulus_of(home.field), self.constants.modulus
        has_constants = mine is None or (theirs is not None and theirs.coefficients == mine.coefficients)
        is_of_p = home.field.characteristic() == self.constants.p
        return is_of_p and has_constants and set(needed) <= _variables(home.field).keys()

    def _new_field(self, needed: list[str]) -> Sage:
        constants, gf = self.constants, _sage("GF")
        if constants.modulus and constants.degree > 1:
            modulus = _sage("PolynomialRing")(gf(constants.p), "x")(list(constants.modulus.coefficients))
            field = gf((constants.p, constants.degree), constants.modulus.generator, modulus=modulus)
        else:
            field = gf(constants.q)
        if any("'" in name for name in needed):
            raise NotCovered("a variable of SageMath cannot have a prime in its name")
        return _sage("PolynomialRing")(field, needed).fraction_field() if needed else field

    def ring(self) -> Sage:
        ring, direction = self.home.ring, self.ore_ring.direction
        if ring is not None and from_sage.direction_of(ring) == direction:
            return ring
        if direction == 1:
            twist = self.field.frobenius_endomorphism(self.constants.e)
        elif self.variables:
            raise NotCovered("SageMath has no inverse of Frobenius on rational functions; take the adjoint")
        else:
            twist = self.field.frobenius_endomorphism(-self.constants.e % self.field.degree())
        return _sage("OrePolynomialRing")(self.field, twist, self.ore_ring.variable.name, polcast=False)

    def scalar(self, term: Term) -> Sage:
        if type(term) is Num:
            listed = term.value.coefficients if isinstance(term.value, Residue) else None
            return self.field(from_sage.constants_of(self.field)(list(listed)) if listed else term.value)
        if type(term) is Sym:
            return self.field(self.variables[term.name])
        if isinstance(term, (Add, Mul)):
            total, *others = map(self.scalar, term.operands)
            for x in others:
                total = total + x if type(term) is Add else total * x
            return total
        base, k = as_power(term)
        if k.denominator != 1 or base is term:
            raise NotCovered(
                f"{brief(Text(self.constants.q)(term))} is no rational function, as SageMath needs"
            )
        return self.scalar(base) ** int(k)

    def coefficients(self, f: OrePolynomial[Element]) -> list[Sage]:
        f = f.over(self.ore_ring)
        if f.has_negative_powers:
            raise NotCovered("SageMath's Ore polynomials have either tau or sigma")
        return [self.scalar(self.setting.field.to_term(f[n])) for n in range(f.degree + 1)]


def exported(content: Content, as_module: bool = False) -> Sage:
    """With `as_module`, a Drinfeld module becomes SageMath's, unless it came as something else."""
    content = content.evaluated()
    exporter, value = _Exporter(content), content.value
    home, matrix = exporter.home, content.matrix
    if as_module and matrix.shape == (1, 1) and matrix.degree > 0:
        if home.function_ring is not None:
            coefficients = exporter.coefficients(matrix[0, 0])
            return _sage("DrinfeldModule")(home.function_ring, coefficients, name=home.ring.variable_name())
        if home.ring is None:
            constants = from_sage.constants_of(exporter.field)
            f_q = (
                constants
                if constants.order() == content.setting.q
                else constants.subfield(exporter.constants.e)
            )
            function_ring = _sage("PolynomialRing")(f_q, "T")
            return _sage("DrinfeldModule")(function_ring, exporter.coefficients(matrix[0, 0]))
    if home.ring is None and all(f.is_scalar for f in matrix.entries()):
        entries = [[sum(exporter.coefficients(f), exporter.field(0)) for f in row] for row in matrix.rows]
    else:
        ring = exporter.ring()
        entries = [[ring(exporter.coefficients(f)) for f in row] for row in matrix.rows]
    return _sage("matrix")(entries) if isinstance(value, OreMatrix) else entries[0][0]


def series(numbers: Sequence[Number], beside: Content) -> Sage:
    """A power series in u over the constants."""
    exporter = _Exporter(beside.evaluated())
    constants = from_sage.constants_of(exporter.field)
    return _sage("PowerSeriesRing")(constants, "u")(
        [constants(exporter.scalar(Num(c))) for c in numbers], len(numbers)
    )
