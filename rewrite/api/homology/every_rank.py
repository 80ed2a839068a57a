"""`ext` and `dual` where a rank is an index: which module has it, and the formula."""

from __future__ import annotations

from collections.abc import Mapping

from rewrite.api.homology.formula import ExtFormula, names_of_indices
from rewrite.api.homology.generators import name_for_c
from rewrite.api.homology.recursion import recursion_for
from rewrite.api.values.expression import Expression
from rewrite.api.values.trace import Trace
from rewrite.engine.terms import CALL, INDEX, MATRIX, MINUS_ONE, ZERO, Pow, Sym, Term, call, grid
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.trace import Recorder
from rewrite.errors import NotCovered
from rewrite.exchange.content import Content, holding
from rewrite.exchange.intake.reading import read, read_modules
from rewrite.progress import tracked
from rewrite.rings.fields.assumptions import gathering
from rewrite.rulesets.divisors import assumptions_of
from rewrite.rulesets.every_rank import RankReducer, exponents, rank_of
from rewrite.rulesets.indices.presenting import presented
from rewrite.rulesets.setting import Setting


def _with_an_index_for_rank(values: Mapping[str, object], setting: Setting) -> dict[str, Term]:
    """The normal form of each module whose degree is no number."""
    found = {}
    for role in ("phi", "psi"):
        term = read(values[role], setting, role).term
        if term.mask & INDEX or (term.mask & CALL and setting.rules.are_general):
            normal = setting.normalize_generally(term)
            if normal.mask & INDEX and not all(x.is_number for x in exponents(normal)):
                found[role] = normal
    return found


def _require_covered(normal: Term, role: str, setting: Setting) -> Term:
    if normal.mask & MATRIX and as_grid(normal).shape != (1, 1):
        raise NotCovered(
            f"a formula for every rank needs a Drinfeld module, and {role} is a matrix; --set gives numbers"
        )
    if setting.field.doubts or (setting.system and setting.system.others):
        raise NotCovered(
            "a formula for every rank is derived under definitions and polynomial relations only"
        )
    return as_grid(normal).rows[0][0]


def formula_for(
    values: Mapping[str, object], setting: Setting, part: str, recorder: Recorder | None
) -> ExtFormula | str | None:
    """The formula, if just one module has an index for its rank. Each column is proved for all ranks.

    If both have one, the answer is the text of a rule file.
    """
    general = _with_an_index_for_rank(values, setting)
    if len(general) == 2 and part == "all":
        return recursion_for(
            {role: _require_covered(x, role, setting) for role, x in general.items()}, setting
        )
    if len(general) != 1:
        return None
    ((role, normal),) = general.items()
    other_role, direction = ("psi", 1) if role == "phi" else ("phi", -1)
    drinfeld, written = _require_covered(normal, role, setting), read(values[role], setting, role)
    (other,) = read_modules({other_role: values[other_role]}, setting)
    size, degree = other.matrix.height, max(other.matrix.degree, 0)
    if part != "all" and (part != "zero" or size > 1):
        raise NotCovered("for every rank, the only part that is given is Ext_0 of two Drinfeld modules")
    rank, least = rank_of(drinfeld, degree, setting.hypotheses, role)
    least = max(least, degree + 1 + (part == "zero" and not degree))
    facts = setting.hypotheses.given([rank - least])
    own = Content(setting, presented(drinfeld))
    phi, psi = (own, Content(setting, other.term))[::direction]
    c, k = Sym(name_for_c(phi, psi)), Affine.named(names_of_indices(phi, psi)[1])
    with gathering() as assumed, setting.rewriter(general=True).run():
        pair = [drinfeld, other.term]
        if direction < 0:
            pair = [setting.normalize_generally(call("adjoint", x)) for x in pair]
        reducer = RankReducer(setting, pair[0], as_grid(pair[1]).rows, rank, facts, direction)
        reducer.require_drinfeld_module(role)
        images = []
        for n in tracked(range(degree + 1), "reducing"):
            columns = []
            for i in range(size):
                if recorder:
                    recorder.task = f"coordinate {i + 1}, generator {degree + 1 - n} from the end"
                start = reducer.times_t(i, rank - degree - 1 + n if n else k, c)
                found = reducer.reduced(start, n - 1, recorder)
                if n and not reducer.is_proved(start, found):
                    raise NotCovered(
                        "the rules cannot prove the identity behind a column, so no formula is given"
                    )
                columns.append(found.image)
            images.append(grid(zip(*columns, strict=True)))
        for term in (written.term, drinfeld, other.term, Pow(reducer.leading, MINUS_ONE)):
            assumed += assumptions_of(presented(term), setting, facts)
    return ExtFormula(
        phi=holding(Expression, phi),
        psi=holding(Expression, psi),
        variable="tau" if direction > 0 else "sigma",
        part=part,
        trace=Trace(recorder, setting.q) if recorder else None,
        _rank=rank,
        _least=least,
        _images=tuple(images),
        _assumed=written.derived(ZERO, other, assuming=assumed),
    )
