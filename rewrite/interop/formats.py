"""A term in each of the output formats."""

from __future__ import annotations

from rewrite.engine.monomials import split_word
from rewrite.engine.terms import OPERATOR, Grid, Operator, Term, as_power, summands
from rewrite.errors import InputError, NotCovered, brief
from rewrite.interop.sage import sage_code
from rewrite.rulesets.setting import Setting
from rewrite.syntax import layout
from rewrite.syntax.printer import PRINTERS, Text

NAMES = (*PRINTERS, "sage")


def require_ordered(term: Term, target: str) -> None:
    """Where tau commutes with the symbols, only coefficients on the left keep their meaning."""
    for entry in [x for row in term.rows for x in row] if type(term) is Grid else [term]:
        for x in summands(entry) if entry.mask & OPERATOR else ():
            word = split_word(x)[1]
            if len(word) > 1 or (word and type(as_power(word[0])[0]) is not Operator):
                raise NotCovered(f"{brief(Text()(x))} is not in normal form, and {target} would reorder it")


def cells(matrix: Grid, printer: Text) -> list[list[str]]:
    return [[printer(x) for x in row] for row in matrix.rows]


def formatted(term: Term, name: str, setting: Setting) -> str:
    if name not in NAMES:
        raise InputError(f"there is no format {brief(name)!r}; the formats are {', '.join(NAMES)}")
    if name in ("sage", "mathematica"):
        require_ordered(term, "SageMath" if name == "sage" else "Mathematica")
    if name == "sage":
        constants = setting.constants
        return sage_code(term, constants.q, constants.p, constants.e, constants.modulus)
    printer = PRINTERS[name](setting.q)
    if type(term) is Grid and (name in ("text", "unicode") or not term.operands):
        return layout.whole(cells(term, printer))
    return printer(term)
