"""A definition by cases, at an index with symbols. A later case must wait while an earlier one may apply."""

from __future__ import annotations

from rewrite.engine.guards import holds
from rewrite.engine.matching.patterns import is_run
from rewrite.engine.matching.properties import is_for_indices
from rewrite.engine.rule import Bindings, Rule
from rewrite.engine.terms import INDEX, VARIABLE, Call, Term, Var
from rewrite.engine.terms.binding import as_member
from rewrite.engine.terms.general import Member, affine, is_index
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.theory import Normalizer


def may_apply(case: Rule, term: Term, rewriter: Normalizer) -> bool:
    """Whether a rule that has not rewritten a call, or a member, may rewrite an instance of it."""
    left = as_member(case.left) if type(term) is Member else case.left
    if not isinstance(term, (Call, Member)) or type(left) is not type(term):
        return False
    name = str(term.operands[0])
    if str(left.operands[0]) != name or is_for_indices(case):
        return False
    if len(left.operands) != len(term.operands) and not any(map(is_run, left.operands)):
        return False
    pairs = list(zip(left.operands, term.operands, strict=False))
    if any(not (x.mask | y.mask) & (VARIABLE | INDEX) and x != y for x, y in pairs):
        return False
    gaps = [affine(y) - affine(x) for x, y in pairs if is_index(x) and is_index(y)]
    if any(rewriter.theory.decided("==", gap, name) is False for gap in gaps):
        return False
    bindings: Bindings = {x.stem: y for x, y in pairs if type(x) is Var and not is_run(x)}
    if len(bindings) < len(case.variables):  # it takes an argument apart, which only an index can change
        return bool(gaps) or any(type(x) is not Var and is_index(y) for x, y in pairs)
    try:
        return case.guard is None or holds(case.guard, case, bindings, rewriter) is not False
    except NotANumber:
        return True
