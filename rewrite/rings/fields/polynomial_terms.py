"""A twisted polynomial as a term in normal form, and the errors for terms that are none."""

from __future__ import annotations

from collections.abc import Callable

from rewrite.engine.terms import ONE, Add, Term, Word, joined, operator_power, summands
from rewrite.errors import NotCovered, brief
from rewrite.rings.fields.field import E, Table
from rewrite.syntax.write.printer import Text

NO_INVERSE = "only scalars and powers of tau have inverses; for a division, use right_quo or left_quo"


def polynomial_term(f: Table[E], to_term: Callable[[E], Term]) -> Term:
    """A polynomial as the rules would leave it: the constant, the powers of tau, then those of sigma."""
    parts: list[Term] = []
    for n in sorted(f, key=lambda n: (n < 0, abs(n))):
        c = to_term(f[n])
        if n == 0:
            parts += summands(c)
        else:
            parts.append(operator_power(n) if c == ONE else Word(c, operator_power(n)))
    return joined(Add, parts)


def stuck(term: Term) -> NotCovered:
    return NotCovered(
        f"the active rules do not bring {brief(Text()(term))} to the form of a twisted polynomial"
    )
