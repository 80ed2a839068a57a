"""The check of a saved certificate: each identity is multiplied out, and nothing is reduced."""

from __future__ import annotations

from rewrite.api.homology.changes import from_matrices
from rewrite.api.verify.saved_result import SavedResult
from rewrite.engine.terms import Placeholder, Sym
from rewrite.engine.terms.walking import substitute
from rewrite.exchange.intake.stored import Saved
from rewrite.progress import tracked
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element
from rewrite.syntax.names import is_name


def _biderivation(claim: SavedResult, coordinates: OreMatrix[Element]) -> OreMatrix[Element]:
    """The matrix that a column of coordinates stands for, in the user's coordinates."""
    ring, terms = claim.setting.ring, {}
    for (s, _, _), x in coordinates.terms().items():
        i, j, k = claim.basis[s]
        terms[i - 1, j - 1, k] = x if claim.variable == "tau" else ring.moved(x, k)
    delta = OreMatrix.from_terms(ring, (claim.psi.matrix.height, claim.phi.matrix.height), terms)
    if claim.change is None:
        return delta
    p, q = from_matrices(claim.change)
    return q.inverse * delta * p.matrix


def witnesses_in(saved: Saved, size: int) -> tuple[str, list[object]]:
    """The name of the general element, and the rows of each U."""
    given = saved.data["certificate"]
    name, witnesses = (
        given.get(key) if isinstance(given, dict) else None for key in ("element", "witnesses")
    )
    if not (
        isinstance(name, str) and is_name(name) and isinstance(witnesses, list) and len(witnesses) == size
    ):
        raise saved.wrong(
            "certificate", 'an object with the name "element", and "witnesses" for each generator'
        )
    return name, witnesses


def failing_columns(claim: SavedResult) -> list[int] | None:
    """The s, from 1, for which Psi*g(c) - delta(Pi*c) is not U*Phi - Psi*U. None without a certificate."""
    saved, setting, size = claim.saved, claim.setting, len(claim.basis)
    if saved.data.get("certificate") is None:
        return None
    name, witnesses = witnesses_in(saved, size)
    if Sym(name) in claim.unknowns or name in setting.constants.values:
        raise saved.wrong("certificate", "about an element that is no symbol of the result")
    # No rule about symbols can touch the placeholder, so it is general.
    c = Placeholder(name)
    phi, psi, zero, general = claim.phi.matrix, claim.psi.matrix, setting.field.zero, setting.field.symbol(c)
    failing = []
    for s, rows in enumerate(tracked(witnesses, "multiplying out")):
        u = setting.matrix(substitute(saved.grid(rows, "certificate"), {Sym(name): c}))
        point = [general if r == s else zero for r in range(size)]
        g = _biderivation(claim, OreMatrix.identity(setting.ring, size)(point))
        image = _biderivation(claim, claim.pi.matrix(point))
        if u.shape != g.shape or u.has_negative_powers or psi * g - image != u * phi - psi * u:
            failing.append(s + 1)
    return failing
