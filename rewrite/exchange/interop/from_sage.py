"""SageMath's objects as terms, with their fields. It asks them for their methods, and imports nothing."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from rewrite.engine.terms import (
    Add,
    Num,
    Residue,
    Sym,
    Term,
    Word,
    exact,
    grid,
    joined,
    operator_power,
    raised,
)
from rewrite.errors import InputError, Place, Source, brief
from rewrite.rings.fields.constants import Constants
from rewrite.syntax import names
from rewrite.syntax.read.labels import name_in

Sage = Any


class Home(NamedTuple):
    """The parents that a value came from."""

    field: Sage
    ring: Sage = None  # of Ore polynomials
    function_ring: Sage = None  # of a Drinfeld module


def is_sage(value: object) -> bool:
    return str(type(value).__module__).startswith("sage.")


def is_a(value: Sage, kind: str) -> bool:
    return any(cls.__name__ == kind for cls in type(value).__mro__)


def unwrapped(x: Sage) -> Sage:
    """A Drinfeld module may keep its field, and the elements, inside an extension of F_q[T]."""
    is_wrapped = is_a(x, "RingExtension_generic") or is_a(x, "RingExtensionElement")
    return x.backend(force=True) if is_wrapped else x


def _unreadable(value: Sage) -> InputError:
    return InputError(
        f"SageMath's {brief(value)}, of type {type(value).__name__}, cannot be read: K must be the rationals"
        " or a finite field, or rational functions over one of them"
    )


def home_of(value: Sage) -> Home | None:
    """The parents of one of SageMath's objects. A rational number has none, since it lies in every field."""
    if is_a(value, "DrinfeldModule"):
        ring = value.ore_polring()
        return Home(ring.base_ring(), ring, value.function_ring())
    if is_a(value, "DrinfeldModuleMorphism"):
        return home_of(value.domain())
    if not is_a(value, "Element"):
        raise _unreadable(value)
    if is_a(value, "Integer") or is_a(value, "Rational"):
        return None
    parent = value.base_ring() if is_a(value, "Matrix") else value.parent()
    return Home(parent.base_ring(), parent) if is_a(parent, "OrePolynomialRing") else Home(parent)


def constants_of(field: Sage) -> Sage:
    """The finite field, or the rationals, below some rational functions."""
    field = unwrapped(field)
    while not is_a(field, "FiniteField") and field.base_ring() is not field:
        field = unwrapped(field.base_ring())
    return field


def modulus_of(field: Sage) -> Residue | None:
    constants = constants_of(field)
    if not is_a(constants, "FiniteField") or constants.degree() == 1:
        return None
    return Residue(symbol_named(constants.variable_name()).name, tuple(map(int, constants.modulus().list())))


def _exponents(home: Home) -> Iterator[int]:
    """The e for which the ring's variable twists as the power p^e does, the least first."""
    field, twist = unwrapped(home.field), home.ring.twisting_morphism()
    p, direction = int(field.characteristic()), direction_of(home.ring)
    if home.ring.twisting_derivation() is not None or not p:
        return
    if is_a(field, "FiniteField"):
        z, n = field.gen(), int(field.degree())
        image = z if twist is None else unwrapped(twist(home.field(z)))
        yield from (e for e in range(1, n + 1) if n % e == 0 and image == z**p ** (direction * e % n))
    elif direction == 1 and hasattr(twist, "power"):
        yield int(twist.power())


def direction_of(ring: Sage) -> int:
    return -1 if ring.variable_name() in ("sigma", "σ") else 1


def q_of(home: Home) -> int | None:
    if home.function_ring is not None:
        return int(home.function_ring.base_ring().cardinality())
    if home.ring is None:
        return None
    e = next(_exponents(home), None)
    if e is None:
        raise InputError(f"the twist of {brief(home.ring, 120)} is not x -> x^q for a subfield F_q")
    return int(home.field.characteristic()) ** e


def symbol_named(text: str) -> Sym:
    name = name_in(text, Place(Source("<sage>", text), 0, len(text)))
    if name is None or name in names.OPERATORS:
        raise InputError(f"SageMath's variable {brief(text)} cannot be the name of an element of K")
    return Sym(name)


def _scalar(x: Sage, constants: Constants) -> Term:
    x = unwrapped(x)
    if is_a(x, "Integer") or is_a(x, "Rational"):
        return Num(exact(Fraction(int(x.numerator()), int(x.denominator()))))
    parent = x.parent()
    if is_a(parent, "FiniteField"):
        listed = [int(x)] if parent.degree() == 1 else list(map(int, x.polynomial().list()))
        if len(listed) <= 1:
            return Num(sum(listed))
        mine, theirs = constants.modulus, modulus_of(parent)
        if mine is None or theirs is None or mine.coefficients != theirs.coefficients:
            raise InputError(f"cannot mix two fields: {brief(x)} lies in SageMath's {brief(parent)}")
        return Num(Residue(mine.generator, tuple(listed)))
    if is_a(x, "Polynomial") or is_a(x, "MPolynomial"):
        variables, summands = list(map(symbol_named, parent.variable_names())), []
        for exponents, c in x.dict().items():
            listed = [int(exponents)] if is_a(x, "Polynomial") else list(map(int, exponents))
            summands.append(Word(_scalar(c, constants), *map(raised, variables, listed)))
        return joined(Add, summands)
    if is_a(parent, "FractionField_generic") or is_a(parent, "RationalFunctionField"):
        return Word(_scalar(x.numerator(), constants), raised(_scalar(x.denominator(), constants), -1))
    raise _unreadable(x)


def _term(value: Sage, constants: Constants) -> Term:
    if isinstance(value, list):
        return joined(Add, [Word(_term(c, constants), power) for power, c in value])
    if is_a(value, "DrinfeldModule"):
        return _term(value.gen(), constants)
    if is_a(value, "DrinfeldModuleMorphism"):
        return _term(value.ore_polynomial(), constants)
    if is_a(value, "Matrix") and value.nrows() and value.ncols():
        return grid(
            [_term(value[i, j], constants) for j in range(value.ncols())] for i in range(value.nrows())
        )
    if not is_a(value, "OrePolynomial"):
        return _scalar(value, constants)
    direction, coefficients = direction_of(value.parent()), enumerate(value.list())
    return joined(
        Add, [Word(_scalar(c, constants), operator_power(direction * n)) for n, c in coefficients if c]
    )


def _in_the_larger_field(value: Sage, field: Sage) -> Sage:
    """SageMath has polynomials over F_q, whose generator only it can place in K."""
    if is_a(value, "Polynomial"):
        variable = symbol_named(value.variable_name())
        return [(raised(variable, int(n)), _in_the_larger_field(c, field)) for n, c in value.dict().items()]
    is_below = (
        is_a(value, "Element")
        and is_a(value.parent(), "FiniteField")
        and field.has_coerce_map_from(value.parent())
    )
    return field(value) if is_below else value


def term_of(value: Sage, constants: Constants, beside: object = None) -> Term:
    """The value must lie in the field of these constants. `beside` is its home, if it has one."""
    home = home_of(value)
    if home is not None:
        p, q = int(home.field.characteristic()), q_of(home)
        if (p and p != constants.p) or q not in (None, constants.q):
            theirs = f"q = {q}" if q else f"the characteristic {p}"
            mine = f"q = {constants.q}" if constants.q else "q unspecified"
            raise InputError(
                f"cannot mix two fields: one has {mine}, and SageMath's {brief(value)} has {theirs}"
            )
    if isinstance(beside, Home):
        value = _in_the_larger_field(value, constants_of(beside.field))
    return _term(value, constants)
