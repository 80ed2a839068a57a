"""One step of one rule, at a place that the user chooses."""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.engine.driver import Rewriter
from rewrite.engine.terms import Call, Pow, Row, Term, Twist
from rewrite.engine.terms.general import Indexed, Ranged, built, is_index
from rewrite.exchange.content import Content
from rewrite.exchange.intake.kinds import with_kinds
from rewrite.exchange.intake.rule_sources import rules_from
from rewrite.rulesets.indices.theory import general_theory
from rewrite.rulesets.rules import Rules
from rewrite.rulesets.setting import setting_for

Place = tuple[int, ...]  # the operands that lead to a part, counted from 1


def _parts(term: Term) -> range:
    """The positions of the operands that are neither indices nor the name of a function."""
    if isinstance(term, (Pow, Twist, Ranged)):
        return range(1)
    return range(0) if isinstance(term, Indexed) else range(type(term) is Call, len(term.operands))


def _steps(
    term: Term, names: set[str], rewriter: Rewriter, place: Place
) -> Iterator[tuple[Place, Term, Term]]:
    inner = general_theory(rewriter).within(term, rewriter) if isinstance(term, Ranged) else rewriter
    matchers = [x for x in rewriter.candidates(term) if x.rule.name in names and type(term) is not Row]
    if (result := next((y for x in matchers for y in rewriter.reducts(x, term)), None)) is not None:
        yield place, term, result
    for n in [n for n in _parts(term) if type(term) is not Call or not is_index(term.operands[n])]:
        for where, part, new in _steps(term.operands[n], names, inner, (*place, n + 1)):
            yield where, part, built(type(term), [*term.operands[:n], new, *term.operands[n + 1 :]])


def steps(content: Content, rule: object) -> dict[Place, tuple[Term, Term]]:
    """For each place where a rule matches, the part there, and the whole term after the step.

    The rule is a built-in one, by its name, or else anything that `rules=` takes.
    """
    rules = Rules(content.setting.rules.written, directives=content.setting.rules.directives)
    if (
        isinstance(rule, str)
        and rule
        and "->" not in rule
        and "→" not in rule
        and not rule.endswith(".rules")
    ):
        rules.without(rule)  # it refuses a name that no rule has
        names = {rule}
    else:
        known, rules = set(rules.names), rules_from([rules, rule])
        names = set(rules.names) - known
    setting = setting_for(content.setting.parameters, rules)
    rewriter = setting.rewriter(general=True)
    with rewriter.run():
        term = rewriter.tidied(with_kinds([content.term], setting)[0])
        facts = setting.hypotheses
        unfolding = general_theory(rewriter).under(facts, facts, rewriter, unfolds=True)
        return {place: (part, whole) for place, part, whole in _steps(term, names, unfolding, ())}
