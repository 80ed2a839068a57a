"""The certificate of a result: for each generator, the U in the exact identity behind its column."""

from __future__ import annotations

from collections.abc import Sequence

from rewrite.api.homology.changes import adopted_changes
from rewrite.engine.terms import Sym
from rewrite.errors import CheckFailed, NotCovered
from rewrite.exchange.interop.formats import cells
from rewrite.exchange.interop.saved import Json
from rewrite.progress import tracked
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element, Setting
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction import witness
from rewrite.tmodules.reduction.plan import Plan, Removal


def failure(s: int, setting: Setting) -> NotCovered:
    if not setting.rules.is_standard:
        return NotCovered(f"the active rules do not rewrite the identity for column {s + 1} to zero")
    return CheckFailed(f"the identity for column {s + 1} does not expand to zero, so no result is given")


def certificate(
    plan: Plan[Element],
    removed: Sequence[Sequence[Removal[Element]]],
    pi: OreMatrix[Element],
    c: str,
    setting: Setting,
) -> Json:
    """The certificate of a result. Each identity is multiplied out in the arithmetic of the setting."""
    phi, psi = setting.adopted([plan.phi, plan.psi])
    changes = adopted_changes(plan.changes, setting)
    columns, texts = pi.transposed().rows, []
    for s, generator in enumerate(tracked(plan.generators, "verifying")):
        found = witness.witness(plan, removed[s])
        u = dict(zip(found, setting.adopted(list(found.values())), strict=True))
        if not witness.proves(u, generator, columns[s], plan.generators, phi, psi):
            raise failure(s, setting)
        g = OreMatrix.from_terms(phi.ring, plan.shape, {generator: setting.field.one})
        written = witness.for_the_user(u, g, changes, Sym(c))
        texts.append(cells(written, Text(setting.q)))
    return {"element": c, "witnesses": texts}
