"""`verify`: a saved result is checked by linear algebra, with no reduction. docs/method.md has the steps."""

from __future__ import annotations

from dataclasses import replace

from rewrite import limits
from rewrite.api.homology.generators import NoGenerator
from rewrite.api.homology.restoring import ambient_in, change_in, with_saved_generators
from rewrite.api.homology.results import Ext, vectors_of
from rewrite.api.homology.submodules import part_of
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.api.verify import certificate, formula_check
from rewrite.api.verify.hypotheses import Hypotheses
from rewrite.api.verify.perfect_check import PerfectClaim
from rewrite.api.verify.points import Findings, Points
from rewrite.api.verify.saved_result import SavedResult, lacking
from rewrite.api.verify.solver import CoordinateSolver
from rewrite.api.verify.verdict import Verdict
from rewrite.errors import InputError, NoStructure, NotCovered
from rewrite.exchange.content import held, holding
from rewrite.exchange.intake.stored import Saved
from rewrite.rulesets.setting import Element
from rewrite.tmodules.reduction.methods import planned
from rewrite.tmodules.reduction.plan import Plan

_LONG = 60  # a degree beyond which a finite field with room for all twists is slower than K itself


def _about_columns(columns: list[int]) -> list[str]:
    return [f"column {s} is not t times generator {s}" for s in columns]


def _by_the_rules(claim: SavedResult, plan: Plan[Element]) -> list[int]:
    """The wrong columns, found in the field itself. That covers every way in which relations can split."""
    if plan.changes is not None:
        raise NotCovered("under rules, a result is checked exactly only in coordinates that need no change")
    solver = CoordinateSolver(plan.phi, plan.psi, claim.generators, plan.lightness)
    return solver.wrong_columns(claim.pi.matrix.over(claim.ring), claim.generators)


def _how(found: Findings, proof: str, is_finite: bool) -> str:
    """`proof` says how the columns were checked exactly, if they were."""
    if not found.fields:
        return f"checked exactly, {proof}; the basis is that of the theorem"
    fields, count = " and ".join(dict.fromkeys(found.fields)), len(found.fields)
    points = f"at {count} random points, over {fields}" if count > 1 else f"at a random point, over {fields}"
    if is_finite:
        where = f"exactly, over {fields}"
    else:
        where = f"exactly, {proof}, and {points}" if proof else f"{points}, which is no proof"
    return f"checked {where}; terms and inner biderivations up to degree {found.spanned}"


def _whole(claim: SavedResult) -> Verdict:
    if faults := list(claim.faults_of_size()):
        return Verdict(faults, [], True, "checked exactly, by the sizes")
    if wrong := claim.foreign_columns():
        return Verdict(
            [f"column {s} is not in {claim.variable}" for s in wrong], wrong, True, "checked exactly"
        )
    if faults := list(claim.faults_of_change()):
        return Verdict(faults, [], True, "checked exactly")
    try:
        plan = planned(*claim.changed_pair())
    except NoStructure as refusal:
        return Verdict([refusal.message], [], True, "checked exactly, by the slopes")
    if plan.ring is not claim.ring:
        fault = f"the slopes show that Ext^1 is no module in {claim.variable}"
        return Verdict([fault], [], True, "checked exactly, by the slopes")

    # The plan says only where a result holds. The points must lie there, whatever the result assumes.
    needed = claim.setting.field.conditions(plan.quotients(*claim.matrices))
    hypotheses, is_finite = Hypotheses(claim.setting, claim.unknowns), claim.is_over_a_finite_field
    is_as_planned = plan.changes is None and sorted(plan.basis) == sorted(claim.basis)
    is_long = is_as_planned and not is_finite and claim.pi.matrix.over(claim.ring).degree > _LONG
    found = Points(claim, hypotheses, claim.nonzero + needed, with_columns=not is_long).findings()
    failing = None if found.faults else certificate.failing_columns(claim)
    proof = "by the certificate" if failing == [] else ""
    if not found.fields and not is_as_planned:
        raise hypotheses.failure()
    if not found and not proof and (hypotheses.has_relations or not found.fields or is_long):
        found.columns, proof = _by_the_rules(claim, plan), "in K itself" if is_long else "by the rules"

    faults = found.faults + _about_columns(found.columns)
    faults += [
        f"the certificate of column {s} does not hold" for s in failing or () if s not in found.columns
    ]
    faults += [*claim.faults_of_module(), *claim.faults_of_summary(), *lacking(claim.saved, needed)]
    return Verdict(faults, found.columns, is_finite or bool(proof), _how(found, proof, is_finite))


def _with_generators(saved: Saved) -> tuple[Verdict, Ext | None]:
    """Where the slopes are apart, a basis is checked as ever, and the generators must be those of it."""
    try:
        claim = PerfectClaim(saved)
    except NoGenerator as fault:
        return Verdict([fault.message], [], True, "checked exactly"), None
    if claim.slopes.structure not in ("tau", "sigma") or saved.data.get("basis") is None:
        verdict = claim.verdict()
        return verdict, with_saved_generators(saved) if verdict else None
    verdict, whole = _by_the_basis(saved)
    if whole is not None and verdict and vectors_of(whole) != claim.vectors:
        return replace(verdict, faults=['"generators" is not what "basis" stands for']), None
    return verdict, whole


def _by_the_basis(saved: Saved) -> tuple[Verdict, Ext | None]:
    claim = SavedResult(saved)
    return _whole(claim), Ext(
        phi=holding(TModule, claim.phi),
        psi=holding(TModule, claim.psi),
        matrix=holding(TModule, claim.pi.derived(claim.pi.value, assuming=claim.nonzero)),
        basis=claim.basis,
        variable=claim.variable,
        method="",
        engine="",
        change=claim.change,
    )


def _checked(saved: Saved) -> tuple[Verdict, Ext | None]:
    return _with_generators(saved) if "generators" in saved.data else _by_the_basis(saved)


def _part(saved: Saved) -> Verdict:
    """The ambient Ext^1 is checked first. The rest is exact linear algebra over K."""
    ambient = ambient_in(saved)
    saved.setting.require_same(ambient.setting)
    verdict, whole = _checked(ambient)
    if not verdict or whole is None:
        return replace(verdict, faults=[f"in the ambient module, {x}" for x in verdict.faults], columns=[])
    part, faults, wrong = part_of(whole, saved.data["part"]), [], []
    for key in ("phi", "psi", "inclusion", "projection", "quotient", "matrix"):
        right = getattr(whole if key in ("phi", "psi") else part, key)
        given = holding(Matrix, saved.matrix(key))
        if (not all(right.shape) and not all(given.shape)) or right == given:
            continue
        if key == "matrix" and right.shape == given.shape:
            columns = held(right - given).matrix.transposed().rows
            wrong = [s for s, column in enumerate(columns, 1) if column]
            faults += _about_columns(wrong)
        else:
            faults.append(f'"{key}" is not that of the ambient module')
    if change_in(saved) != whole.change:
        faults.append('"change" is not that of the ambient module')
    claimed = {
        "dimension": part.dimension,
        "degree": part.degree,
        "s": len(part.quotient),
        "variable": part.variable,
    }
    faults += [f'the key "{key}" should be {x}' for key, x in claimed.items() if saved.data.get(key, x) != x]
    faults += lacking(saved, list(held(part).assumptions))
    return replace(verdict, faults=faults, columns=wrong)


def verify(result: object) -> Verdict:
    """Check that a basis is independent, that it spans, and that a matrix is multiplication by t.

    `result` is what `ext` or `dual` returned, or its JSON as a path, a text or a dictionary. The check is
    linear algebra, and runs no reduction. A certificate in the result is multiplied out exactly.

    >>> import rewrite
    >>> bool(rewrite.verify(rewrite.ext("theta + tau^3", "theta + a*tau")))
    True
    """
    with limits.limited():
        saved = Saved.read(result)
        if "matrix" not in saved.data and "entry" not in saved.data:
            raise InputError(f'{saved.name} is no result of ext or dual: it has no key "matrix"')
        if names := saved.strings("python_rules"):
            raise NotCovered(f"the result rests on rules in Python, which it cannot hold: {', '.join(names)}")
        if "entry" in saved.data:
            return formula_check.verdict(saved, verify)
        return _part(saved) if saved.data.get("part", "all") != "all" else _checked(saved)[0]
