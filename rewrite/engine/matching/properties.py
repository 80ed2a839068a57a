"""What the engine needs to know of a rule. All of it follows from its text, and none from its author."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from rewrite.engine.guards import CONNECTIVES, RELATIONS, conjuncts
from rewrite.engine.language import Guard, guard_of, helper_of
from rewrite.engine.matching import patterns
from rewrite.engine.matching.screens import Demands
from rewrite.engine.rule import Rule
from rewrite.engine.templates import EACH
from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    CONDITION,
    GENERAL,
    INDEX,
    LETTER,
    OPERATOR,
    POWER,
    RANGE,
    SKEW,
    TWIST,
    VARIABLE,
    ZERO,
    Add,
    Call,
    Head,
    Mul,
    Num,
    Pow,
    Residue,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    indices,
    is_integer,
)
from rewrite.engine.terms.general import Member
from rewrite.engine.terms.shapes import is_symbol
from rewrite.engine.terms.walking import subterms, symbols

# The calls that belong to the language of rules, and are no functions of anybody's.
_SYNTAX = {*RELATIONS, *CONNECTIVES, *patterns.WHOLE, *EACH.values(), *indices.FUNCTIONS, "power", "range"}
_Q = Sym("q")


@dataclass(frozen=True)
class Properties:
    """The ways in which a rule may match, beside the one in which its left side is written."""

    # It is a relation in K, and so holds twisted: g^2 -> g + 1 rewrites (g^(1))^2.
    holds_twisted: bool = False
    # It holds at a twist by an index too, or it relates declared matrices, at every twist.
    holds_at_every_twist: bool = False
    # With q given, a^(1) is stored as a^q. The rule twist(a, n_) -> a must see the twist in that power.
    sees_twists_in_powers: bool = False
    # So many like parts may come out of one power or multiple: f(u_)*f(v_) matches f(a)^2.
    like_parts: int = 0
    # The families that it takes members of: a[i_] matches the symbol a_3.
    families: frozenset[Term] = frozenset()


def _guards(rule: Rule) -> list[Guard]:
    return [guard for x in subterms(rule.guard, CALL) if (guard := guard_of(x))] if rule.guard else []


def demanded_bits(rule: Rule) -> int:
    """The bits that every match has in its mask, because of the guard or the helper of a rule."""
    bits = 0
    for test in conjuncts(rule.guard):
        if (guard := guard_of(test)) and type(test.arguments[0]) is Var:
            bits |= guard.needs
    right = rule.right
    if isinstance(right, Call) and (helper := helper_of(right)) and type(right.arguments[0]) is Var:
        bits |= helper.needs
    return bits


def is_for_general_terms(rule: Rule) -> bool:
    """Whether the guard or the helper of a rule lets no plain element of K{tau} through."""
    return bool(demanded_bits(rule) & GENERAL)


def is_for_indices(rule: Rule) -> bool:
    """Whether a rule asks for what no instance has, such as a symbolic index or a sum over a range."""
    return bool(demanded_bits(rule) & (INDEX | RANGE | CONDITION) or rule.left.mask & RANGE)


def wants_operator(rule: Rule) -> bool:
    """Whether the guard asks for more than scalars, which no match within a scalar can give."""
    for test in conjuncts(rule.guard):
        denied = test.arguments[0]
        is_of_scalars = test.function == "not" and type(denied) is Call and denied.function == "scalar"
        if is_of_scalars and all(type(x) is Var for x in denied.operands[1:]):
            return True
    return bool(demanded_bits(rule) & OPERATOR)


def has_names(rule: Rule) -> bool:
    """Whether a rule may be about particular things: a symbol, a constant outside F_p, or a function."""
    if not isinstance(rule.right, Term) or symbols(*rule.terms) - {_Q}:
        return True
    for x in [x for side in rule.terms for x in subterms(side)]:
        if type(x) is Call and type(x.operands[0]) is Head and x.function not in _SYNTAX:
            return True
        if type(x) is Member or (not x.operands and x.mask & (CENTRAL | LETTER | SKEW)):
            return True
        if type(x) is Num and type(x.value) is Residue:
            return True
    return False


def _is_about_k(left: Term) -> bool:
    return not patterns.has_operator(left) and type(left) in (Add, Mul, Word, Pow, Twist)


def _tells_twists_apart(rule: Rule, asked: Demands) -> bool:
    """Whether a term can fail to match as it stands, and match once it is twisted back."""
    if has_names(rule):
        return True
    if is_for_general_terms(rule) or wants_operator(rule):
        return False
    helpers = [helper for side in rule.terms for x in subterms(side, CALL) if (helper := helper_of(x))]
    if any(x.tells_twists_apart for x in _guards(rule)) or any(x.tells_twists_apart for x in helpers):
        return True
    for x in subterms(rule.left, TWIST | POWER):
        if type(x) is Twist and x.operands[1] != ZERO:
            return True
        # With q given, the exponent of a symbol hides a twist.
        if type(x) is Pow and _may_be_a_symbol(x.operands[0], asked):
            return True
    return False


def _outer_twists(left: Term) -> Iterator[Twist]:
    """The twists that stand as factors of a left side, or of its terms."""
    if type(left) is Twist:
        yield left
    elif type(left) is Pow:
        yield from _outer_twists(left.operands[0])
    elif type(left) in (Add, Mul, Word):
        for x in left.operands:
            yield from _outer_twists(x)


def _may_be_a_symbol(pattern: Term, asked: Demands) -> bool:
    if type(pattern) is Var:
        return all(test(Sym("x")) for test in asked.get(pattern.stem, ()))
    return is_symbol(pattern) and not patterns.whole_kinds(pattern)


def _like_parts(left: Term) -> int:
    if not _is_about_k(left) or type(left) not in (Add, Mul, Word):
        return 0
    open_parts = [x for x in left.operands if x.mask & VARIABLE and type(x) is not Var]
    return len(open_parts) if len(open_parts) > 1 else 0


def properties_of(rule: Rule, asked: Demands, q: int | None) -> Properties:
    """The properties of a rule for this q. `asked` has what its guard demands of each variable."""
    left = rule.left
    families = frozenset(x.operands[0] for x in subterms(left, VARIABLE) if type(x) is Member)
    if is_literal(rule):
        return Properties(families=families)
    twists = [x for x in subterms(left, TWIST) if type(x) is Twist]
    are_numerical = all(is_integer(x.operands[1]) for x in twists)
    holds_twisted = _is_about_k(left) and are_numerical and _tells_twists_apart(rule, asked)
    relates_matrices = left.mask & (LETTER | SKEW) and not left.mask & VARIABLE and type(left) is not Call
    has_powers = q is not None and _is_about_k(left) and not left.mask & CENTRAL
    twisted_parts = [x.operands[0] for x in _outer_twists(left) if x.operands[1] != ZERO]
    sees_twists = has_powers and any(_may_be_a_symbol(x, asked) for x in twisted_parts)
    return Properties(
        holds_twisted=holds_twisted,
        holds_at_every_twist=holds_twisted or bool(relates_matrices),
        sees_twists_in_powers=sees_twists and not demanded_bits(rule) & INDEX,
        like_parts=_like_parts(left),
        families=families,
    )


def is_literal(rule: Rule) -> bool:
    """Whether a rule has `as_written`, and so matches a term only as that stands."""
    return any(x.is_literal for x in _guards(rule))
