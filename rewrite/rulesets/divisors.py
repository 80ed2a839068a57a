"""What a term divides by under some rules. A result that comes from it assumes that these are not 0."""

from __future__ import annotations

from rewrite.engine.terms import CALL, Num, Term
from rewrite.engine.terms.binding import families_in
from rewrite.engine.terms.facts import Facts
from rewrite.rulesets.indices import presenting
from rewrite.rulesets.setting import Setting


def primes_of_relations(term: Term, setting: Setting) -> list[Term]:
    """The characteristics in which the completion divided by 0, if a term depends on the relations."""
    system = setting.system
    if system is None or not system.primes:
        return []
    definitions = [x for rule in system.definitions for x in rule.terms] if term.mask & CALL else []
    is_related = not families_in(*system.symbols).isdisjoint(families_in(term, *definitions))
    return list(system.primes) if is_related else []


def assumptions_of(term: Term, setting: Setting, facts: Facts | None = None) -> list[Term]:
    """The factors that a general term divides by. A factor stands for its twists."""
    found = primes_of_relations(term, setting)
    for divisor in dict.fromkeys(presenting.divisors(term, facts or setting.hypotheses)):
        normal = (
            setting.rewriter(general=True).normalize(divisor)
            if type(divisor) is not Num or setting.q
            else divisor
        )
        found += presenting.conditions_on(normal, setting.rational)
    return found
