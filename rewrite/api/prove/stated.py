"""A claim as it is read."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from rewrite.engine.terms import Head, Sym, Term
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import family_named, free_indices, kinds_in, named
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Member
from rewrite.engine.terms.walking import substitute, subterms
from rewrite.errors import InputError, note
from rewrite.exchange.intake.conventions import conventions_of
from rewrite.exchange.intake.kinds import with_kinds
from rewrite.exchange.intake.reading import read
from rewrite.judge.effort import FIRST_LOOK
from rewrite.rulesets.judging import Inquiry
from rewrite.rulesets.prover.search import Equation
from rewrite.rulesets.setting import Setting
from rewrite.syntax.read import claims, directives
from rewrite.syntax.read.directives import Directive

_COEFFICIENTS = ("Delta", "Gamma")  # capitals that are usual for elements of K


class Claim(NamedTuple):
    name: str
    equation: Equation
    facts: Facts
    induction: str | None


def read_claim(stated: Directive, setting: Setting) -> Claim:
    written, conditions = claims.parts(stated), list[Affine]()
    if place := written.condition:
        conditions = directives.conditions(stated.bare[place.start : place.end], place, setting.scope())
    facts = setting.hypotheses.given(conditions)
    if facts.is_impossible:
        raise InputError("no integers obey these hypotheses", place)
    conventions = conventions_of([written.left, written.right])
    texts = (*conventions.texts, place.text if place else "")  # a letter may have its other use there
    conventions = replace(conventions, texts=texts, is_claim=True, is_latex=written.is_latex)
    sides = [read(x, setting, "input", conventions).term for x in (written.left, written.right)]
    kinds = {**kinds_in(*sides), **setting.rules.functions.kinds}
    bounded = Facts(frozenset(conditions)).names | {written.induction or ""} - {""}
    for name in sorted(x for x in bounded if kinds.get(x, "index") != "index"):
        raise InputError(f"{name} is declared as {kinds[name]}, so it is no index", stated.place)
    equation = Equation(*with_kinds(sides, setting, "always", bounded))
    if written.induction and written.induction not in free_indices(*equation):
        raise InputError(f"the claim has no index {written.induction} to do induction on", stated.place)
    return Claim(written.name, equation, facts, written.induction)


def at_fixed_indices(claim: Claim) -> Claim:
    """The claim with a number for each index that its hypotheses fix, as `if n == 3` does."""
    conditions = claim.facts.conditions
    equations = [x for x in conditions if -x in conditions and len(x.terms) == 1 and x.terms[0][1] == 1]
    values = {x.names[0]: Affine((), -x.offset) for x in equations}
    return claim._replace(equation=claim.equation.at(values))


def note_commuting(claim: Claim, setting: Setting) -> None:
    """Point out the names that look like operators, if the claim needs them to commute."""
    parts = {x for side in claim.equation for x in subterms(side) if type(x) is Sym or type(x) is Member}
    stems = {x: str(x.operands[0] if x.operands else x).partition("_")[0] for x in parts}
    taken = {*_COEFFICIENTS, *[x.partition("_")[0] for x in setting.functions.elements]}
    doubtful = {x for x in stems.values() if x[0].isupper() or x in ("phi", "psi")} - taken
    kinds = dict.fromkeys(sorted(doubtful - setting.functions.kinds.keys()), "operator")
    images: dict[Term, Term] = {}
    for x in [x for x in parts if stems[x] in kinds]:
        if type(x) is Sym:
            images[x] = named(x.name, kinds)
        elif type(x.operands[0]) is Head:
            images[x] = Member(family_named(str(x.operands[0]), kinds), *x.operands[1:])
    sides = [substitute(x, images) for x in claim.equation] if images else []
    if sides and Inquiry(setting, sides[0], sides[1], claim.facts).trial.among_the_small(FIRST_LOOK):
        listed, verb = ", ".join(kinds), "were" if len(kinds) > 1 else "was"
        reading = f"in {claim.name}, {listed} {verb} taken to lie in K, and so to commute"
        note(f"{reading}; with the line `operator {listed}` the claim is false")
