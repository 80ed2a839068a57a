"""A left side in the form that subjects have, so that `a*(b*c)` and `tau*a` match their normal forms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from rewrite.engine.matching import patterns
from rewrite.engine.rule import Rule
from rewrite.engine.terms import CALL, VARIABLE, Add, Call, Mul, Num, Pow, Term, Twist, Var, Word, call, index
from rewrite.engine.terms.general import Index, Indexed, Member
from rewrite.engine.terms.monomials import split_word

Normalize = Callable[[Term], Term]


def _flat(pattern: Term, plain: Normalize) -> Term:
    """The pattern flattened, and with its fixed parts in the form that subjects have them in."""
    if not pattern.mask & VARIABLE:
        return plain(pattern)
    kind = type(pattern)
    if kind is Var:
        return pattern
    has_indices = isinstance(pattern, (Call, Pow, Twist, Indexed))
    operands = [
        x if has_indices and (isinstance(x, (Num, Index)) or kind is Member) else _flat(x, plain)
        for x in pattern.operands
    ]
    if kind in (Add, Word):
        inner = (Add,) if kind is Add else (Word, Mul)
        operands = [y for x in operands for y in (x.operands if type(x) in inner else (x,))]
    return kind(*operands)


def spelled_out(rule: Rule, plain: Normalize) -> list[Rule]:
    """The rule with its left side as subjects have it, and the consequences that need rules of their own."""
    written = rule.left
    if type(written) is Call and not patterns.whole_kinds(written):
        arguments = [x if isinstance(x, (Num, Index)) else _flat(x, plain) for x in written.arguments]
        return [replace(rule, left=Call(written.operands[0], *arguments))]
    left = _flat(written, plain)
    if type(left) is Num:  # numbers are built in, so there is nothing to rewrite
        return []
    rules = [replace(rule, left=left)]
    if left.mask & VARIABLE or not isinstance(rule.right, Term) or rule.guard is not None:
        return rules
    is_closed = not rule.right.mask & (CALL | VARIABLE)  # a sum over a range has a variable of its own
    if is_closed and plain(rule.right) == left:  # the built-in rules say so already
        return []
    if type(written) is Word and written.operands[-1].is_scalar and not left.is_scalar:
        # tau*a -> a*tau says that a^(1) = a.
        if is_closed:
            (a, u), (b, v) = split_word(left), split_word(plain(rule.right))
            if u == v and type(a) is not Num:
                return spelled_out(replace(rule, left=a, right=b), plain)
    elif type(written) is Twist and written.operands[0] == rule.right and index(written) > 0:
        # A twist of finite order has no need of inverse twists.
        n, a = Var("n_"), written.operands[0]
        right = Twist(a, call("%", n, written.operands[1]))
        rules.append(replace(rule, left=Twist(a, n), right=right, guard=call("<", n, Num(0))))
    return rules
