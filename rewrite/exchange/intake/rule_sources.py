"""Rules from text, files, decorated functions, matchpy and other sets."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence

from rewrite import limits
from rewrite.engine.rule import Callback, Rule
from rewrite.engine.terms import CALL, TAU, VARIABLE, ZERO, Call, Pow, Term, Twist, as_integer
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Member, Ranged, When
from rewrite.engine.terms.walking import subterms, symbols
from rewrite.errors import InputError, Place, Source, brief, note
from rewrite.exchange.intake.matchpy_rules import from_matchpy
from rewrite.exchange.intake.using import pack, packs_defining, parts_of
from rewrite.rings.ore.commutative import T
from rewrite.rulesets.rules import Rules
from rewrite.syntax.names import NO_INDICES
from rewrite.syntax.read import files, rule_files
from rewrite.syntax.read.directives import Directive
from rewrite.syntax.read.rule_files import Line
from rewrite.syntax.read.scope import KnownNames


class RuleHolder:
    """The base of the public `RuleSet`."""

    _rules: Rules


def held_rules(source: object) -> Rules | None:
    if isinstance(source, RuleHolder):
        return source._rules
    return source if isinstance(source, Rules) else None


def _is_among(line: Line | Rule, earlier: Sequence[Line | Rule]) -> bool:
    """Whether a rule is there already, since its file was loaded before, perhaps by another path."""
    for x in [x for x in earlier if x.name == line.name]:
        if x == line:
            return True
        if not isinstance(x, Line) or not isinstance(line, Line) or not isinstance(line.right, Place):
            continue
        if (x.text, x.place.start) == (line.text, line.place.start):
            return not x.callbacks or not line.callbacks or x.callbacks == line.callbacks
    return False


def rules_from(sources: Iterable[object], callbacks: Mapping[str, Callback] | None = None) -> Rules:
    """The rules of all the sources, in their order. Two of them may share a rule, or use the same file."""
    written: list[Line | Rule] = []
    removed: set[str] = set()
    new: list[Line | Rule] = []
    stated: list[Directive] = []
    with limits.limited():
        for source in sources:
            if rules := held_rules(source):
                written += [x for x in rules.written if not _is_among(x, written)]
                removed |= rules.removed
                stated += rules.directives
            else:
                read = list(_read(source, callbacks or {}, len(written)))
                stated += [x for x in read if isinstance(x, Directive)]
                lines = [x for x in read if not isinstance(x, Directive) and not _is_among(x, written)]
                written += lines
                new += lines
        result = Rules(written, removed, directives={x.text: x for x in stated}.values())
        if Facts(frozenset(result.hypotheses)).is_impossible:
            last = [x for x in result.directives if x.kind == "assume"][-1]
            raise InputError("no integers obey these hypotheses", last.place)
    for rule in [x for x in result.own if x.name in {line.name for line in new}]:
        _note_consequences(rule)
        _check_indices(rule, result.functions)
    for line in new:
        for doubt in doubts(line, result.functions) if isinstance(line, Line) else ():
            note(doubt)
    return result


def _note_consequences(rule: Rule) -> None:
    """Give a note for the two kinds of rule that say more than they seem to."""
    left, right = rule.left, rule.right
    if type(left) is Twist and left.operands[0] == right == T:
        note(f"the rule {rule.name} puts t in F_q, so t^q = t; for the t of K[t], declare `central t`")
    k = as_integer(left.operands[1]) if type(left) is Pow and left.operands[0] == TAU else None
    if k and isinstance(right, Term) and right.is_scalar and right != ZERO and not right.mask & VARIABLE:
        consequence = f"x^({k}) = x for every x in K"
        note(f"the rule {rule.name} forces {consequence}, which is not derived: add it for each symbol")


def _check_indices(rule: Rule, functions: KnownNames) -> None:
    """What the right side has in the place of an index must not be worked out in K, and so modulo p."""
    calls = [x for x in subterms(rule.right, CALL) if type(x) is Call] if isinstance(rule.right, Term) else []
    for x in calls:
        for argument in [y for n, y in enumerate(x.arguments) if n in functions.indices.get(x.function, ())]:
            place = f"in the rule {rule.name}, an index of {x.function}"
            if any(isinstance(y, (Member, Ranged, When)) for y in subterms(argument)):
                cause = "has a member of a family, a sum over a range or a condition, and these are read in K"
                raise InputError(f"{place} {cause}", rule.place)
            for name in sorted({y.name for y in symbols(argument)} - set(NO_INDICES)):
                note(f"{place} has {name}, which is an element of K unless you declare `index {name}`")


def doubts(line: Line, functions: KnownNames) -> Iterator[str]:
    """What a rule has that was probably meant otherwise."""
    return rule_files.doubts(line, functions, packs_defining)


def _read(source: object, callbacks: Mapping[str, Callback], count: int) -> Iterable[Line | Rule | Directive]:
    if isinstance(source, str):
        is_path = source.endswith(".rules") and "\n" not in source and "->" not in source
        source = files.read(source) if is_path else pack(source) or files.source("<rules>", source)
    elif isinstance(source, os.PathLike):
        source = files.read(source)
    if isinstance(source, Source):
        return parts_of(source, callbacks)
    if isinstance(line := getattr(source, "rule_line", None), Line):
        return [line._replace(callbacks=tuple(callbacks.items()) + line.callbacks)]
    if hasattr(source, "pattern") and hasattr(source, "replacement"):
        return [from_matchpy(source, count + 1)]
    raise InputError(
        f"{brief(repr(source))} is not a rule: give text, a path, a @rule function or a ReplacementRule"
    )
