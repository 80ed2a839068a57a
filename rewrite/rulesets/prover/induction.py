"""The inductions that are tried on a claim that names none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from rewrite import limits
from rewrite.engine.terms import MATRIX, SERIES, Word
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import free_indices
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Index, SymbolicPow
from rewrite.errors import LimitError
from rewrite.rulesets.prover.search import Derivation, Equation, Prover

# An induction that serves is short, and one that does not may never end.
_STEPS, _CASES = 3_000, 300


def _candidates(goal: Equation, facts: Facts) -> Iterator[tuple[str, bool]]:
    """The indices, each with whether it has a lower bound. Those that have one come first."""
    names = sorted(free_indices(*goal))
    bounded = [name for name in names if any(x[name] > 0 for x in facts.conditions)]
    yield from ((name, True) for name in bounded)
    yield from ((name, False) for name in names if name not in facts.names)


def _from_zero(prover: Prover, goal: Equation, facts: Facts, name: str) -> Derivation | None:
    """Induction from 0 on, and a direct proof below 0, where the sums are empty as a rule."""
    n = Affine.named(name)
    below = prover.directly(goal, facts.given([-n - 1]), task=f"case {name} < 0")
    above = None if below is None else prover.by_induction(goal, facts.given([n]), name)
    return None if below is None or above is None else below.then(above)


def by_some_induction(prover: Prover, goal: Equation, facts: Facts) -> Derivation | None:
    bounds = limits.current()
    for name, is_bounded in _candidates(goal, facts):
        with (
            suppress(LimitError),
            limits.limited(steps=min(bounds.steps, _STEPS), cases=min(bounds.cases, _CASES)),
        ):
            found = (
                prover.by_induction(goal, facts, name)
                if is_bounded
                else _from_zero(prover, goal, facts, name)
            )
            if found is not None:
                return found._replace(induction=name)
    return None


def of_a_matrix_power(prover: Prover, goal: Equation, facts: Facts) -> Derivation | None:
    """M^n == R(n) for a written-out M, from R(n)*M == R(n + 1) and the start. No rule takes M^n apart."""
    for power, value in (goal, goal[::-1]):
        if type(power) is not SymbolicPow or not power.operands[0].mask & MATRIX:
            continue
        if (power.mask | value.mask) & SERIES:  # an O means one thing on the left, and another on the right
            continue
        matrix, exponent = power.operands
        name = exponent.value.name if type(exponent) is Index else None
        if name is None or name in free_indices(matrix) or not facts.show(Affine.named(name)):
            continue
        step = Equation(Word(value, matrix), Equation(power, value).at({name: Affine.named(name) + 1}).right)
        if (found := prover.by_induction(goal, facts, name, step)) is not None:
            return found._replace(induction=name)
    return None
