"""SymPy expressions to terms and back. No text passes through SymPy's parsers."""

from __future__ import annotations

from fractions import Fraction

import sympy

from rewrite.engine import indices
from rewrite.engine.terms import (
    SIGMA,
    TAU,
    Add,
    Atom,
    Call,
    Grid,
    Mul,
    Num,
    Operator,
    Pow,
    Residue,
    Sym,
    Term,
    Twist,
    Word,
    call,
    exact,
    grid,
    index,
    joined,
)
from rewrite.engine.walking import symbols
from rewrite.errors import InputError, Place, Source, brief, note
from rewrite.syntax import commuting, exponents
from rewrite.syntax.labels import name_in
from rewrite.syntax.printer import as_twists, residue_term
from rewrite.syntax.scope import Functions


def to_sympy(term: Term, q: int | None) -> sympy.Basic:
    """tau and sigma are noncommutative symbols, and x^(n) is the undefined function twist(x, n)."""
    if type(term) is Num:
        if isinstance(term.value, Residue):
            return to_sympy(residue_term(term.value), None)
        return sympy.Rational(term.value.numerator, term.value.denominator)
    if type(term) is Grid:
        return sympy.Matrix([[to_sympy(x, q) for x in row] for row in term.rows])
    if isinstance(term, Atom):
        return sympy.Symbol(term.name, commutative=type(term) is not Operator)
    if type(term) is Call:
        return sympy.Function(term.function)(*[to_sympy(x, q) for x in term.arguments])
    if type(term) is Twist:
        return sympy.Function("twist")(to_sympy(term.operands[0], q), index(term))
    if type(term) is Pow:
        base, k = term.operands[0], index(term)
        if k.denominator != 1:
            return to_sympy(joined(Mul, as_twists(base, k, q) or []), q)
        return to_sympy(base, q) ** k
    return (sympy.Add if type(term) is Add else sympy.Mul)(*[to_sympy(x, q) for x in term.operands])


def from_sympy(x: sympy.Basic, functions: Functions) -> Term:
    if isinstance(x, sympy.Poly):
        x = x.as_expr()
    if isinstance(x, sympy.MatrixBase) and 0 not in x.shape:
        return grid([from_sympy(entry, functions) for entry in row] for row in x.tolist())
    if isinstance(x, sympy.Rational):
        return Num(exact(Fraction(int(x.p), int(x.q))))
    if isinstance(x, sympy.Symbol):
        return _symbol(x)
    if isinstance(x, sympy.Add):
        return Add(*[from_sympy(y, functions) for y in x.args])
    if isinstance(x, sympy.Mul):
        return _product(x, functions)
    if isinstance(x, sympy.Pow):
        return _power(x, functions)
    if isinstance(x, sympy.core.function.AppliedUndef):
        return _call(x, functions)
    if isinstance(x, sympy.Float):
        raise InputError(f"{x} is a decimal number, but the arithmetic is exact")
    raise InputError(f"SymPy's {brief(x)}, of type {type(x).__name__}, is no element of K{{tau}}")


def _product(x: sympy.Basic, functions: Functions) -> Term:
    """SymPy puts what commutes first, and in an order of its own. Any other order was kept on purpose."""
    factors = [from_sympy(y, functions) for y in x.args]
    commutative = [term for term, y in zip(factors, x.args, strict=True) if y.is_commutative]
    if all(term.is_scalar for term in commutative):
        return Word(*factors)
    if len(commutative) < len(factors):
        raise InputError(
            f"{brief(x)} has a commutative tau beside noncommutative symbols, so its order is lost"
        )
    commuted = commuting.product(factors)
    if commuted == Word(*factors) or x.args == sympy.Mul(*x.args).args:
        return commuted
    note(f"the unevaluated product of {brief(x.args)} is read in that order")
    return Word(*factors)


def _symbol(x: sympy.Basic) -> Term:
    name = name_in(x.name, Place(Source("<sympy>", x.name), 0, len(x.name)))
    if name is None or isinstance(x, sympy.Dummy):
        raise InputError(f"the SymPy symbol {brief(x)!r} is a dummy, or has no name that can be read")
    return {"tau": TAU, "sigma": SIGMA}.get(name, Sym(name))


def _power(x: sympy.Basic, functions: Functions) -> Term:
    base, exponent = from_sympy(x.base, functions), from_sympy(x.exp, functions)
    if exponents.Q in symbols(exponent) and base.is_scalar:
        return exponents.twists(base, exponent)
    if not x.exp.is_Integer:
        raise InputError(
            f"in {brief(x)}, the exponent must be a whole number, or for a scalar a polynomial in q"
        )
    return commuting.power(base, int(x.exp)) if x.base.is_commutative else Pow(base, exponent)


def _call(x: sympy.Basic, functions: Functions) -> Term:
    name, arguments = x.func.__name__, [from_sympy(y, functions) for y in x.args]
    if name not in functions.defined and functions.built_in.get(name) != len(arguments):
        raise InputError(f"{brief(x)} is not a call of a built-in function, or of one that a rule defines")
    if name != "twist":
        return call(name, *arguments)
    if (n := indices.integer(arguments[1], {})) is None:
        raise InputError(f"in {brief(x)}, the twist must be a whole number")
    return Twist(arguments[0], n)
