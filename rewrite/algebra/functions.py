"""The functions of functions.rules that concern polynomials and matrices."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from rewrite.algebra.context import FUNCTIONS
from rewrite.algebra.field import Element, Series
from rewrite.algebra.matrix import Matrix, value_of
from rewrite.algebra.polynomial import TwistedPolynomial
from rewrite.engine.driver import Rewriter
from rewrite.engine.indices import NotANumber
from rewrite.engine.matrices import as_grid
from rewrite.engine.rule import is_integer
from rewrite.engine.terms import Grid, Term, grid
from rewrite.errors import InputError, brief
from rewrite.syntax.printer import Text


def whole(term: Term, what: str) -> int:
    if not is_integer(term):
        raise InputError(f"{what} must be a whole number, not {brief(Text()(term))}")
    return term.value  # type: ignore[attr-defined]


def define(name: str, function: Callable[[Any, Term], Any]) -> None:
    """`function` gets the value of the first argument, and the second argument as a term."""

    def computed(arguments: Sequence[Term], rewriter: Rewriter) -> Term:
        if len(arguments) != 2:
            raise NotANumber
        return function(value_of(arguments[0], rewriter.owner), arguments[1])._term

    FUNCTIONS[name] = computed


def _divisions(side: str) -> None:
    define(f"{side}_quo", lambda f, g: getattr(TwistedPolynomial(f), f"{side}_quo_rem")(g)[0])
    define(f"{side}_rem", lambda f, g: getattr(TwistedPolynomial(f), f"{side}_quo_rem")(g)[1])
    define(f"{side}_gcd", lambda f, g: getattr(TwistedPolynomial(f), f"{side}_gcd")(g))
    define(f"{side}_lcm", lambda f, g: getattr(TwistedPolynomial(f), f"{side}_lcm")(g))


def _commuting_product(f: Any, term: Term) -> Any:
    g = f._sibling(term)
    if isinstance(g, Matrix):
        f, g = g, f
    if isinstance(g, Matrix):
        raise InputError("commuting_product takes at most one matrix")

    def product(entry: Series) -> Series:
        parts: list[tuple[Element, Series]] = [
            (a, {m + n: b for n, b in g._data.items()}) for m, a in entry.items()
        ]
        return f._context.field.combination(parts)

    return f._mapped(product)


def _transpose(arguments: Sequence[Term], rewriter: Rewriter) -> Term:
    matrix = arguments[0]
    return grid(zip(*as_grid(matrix).rows, strict=True)) if type(matrix) is Grid else matrix


_divisions("left")
_divisions("right")
define("coefficient", lambda f, n: f.coefficient(whole(n, "a degree")))
define("evaluate", lambda f, x: f.evaluate(x))
define("commuting_product", _commuting_product)
FUNCTIONS["transpose"] = _transpose
