"""The changes of coordinates of a result, as users get them."""

from __future__ import annotations

from collections.abc import Mapping

from rewrite.api.values.ring_values import Matrix
from rewrite.exchange.content import Content, held, holding
from rewrite.exchange.interop import saved
from rewrite.rulesets.setting import Element, Setting
from rewrite.tmodules.coordinates import Change

Changes = tuple[Change[Element], Change[Element]]  # of phi and of psi
KEYS = ("phi", "phi_inverse", "psi", "psi_inverse")


def adopted_changes(changes: Changes | None, setting: Setting) -> Changes | None:
    if changes is None:
        return None
    p, q = (Change(*setting.adopted([x.matrix, x.inverse])) for x in changes)
    return p, q


def as_matrices(changes: Changes | None, result: Content) -> dict[str, Matrix] | None:
    """The changes of coordinates as public matrices, with the assumptions of the result."""
    changes = adopted_changes(changes, result.setting)
    if changes is None:
        return None
    matrices = [x for change in changes for x in (change.matrix, change.inverse)]
    return {key: holding(Matrix, result.derived(x)) for key, x in zip(KEYS, matrices, strict=True)}


def from_matrices(change: Mapping[str, Matrix]) -> Changes:
    p, p_inverse, q, q_inverse = (held(change[key]).matrix for key in KEYS)
    return Change(p, p_inverse), Change(q, q_inverse)


def saved_change(change: Mapping[str, Matrix] | None) -> saved.Json:
    """The key is there only where coordinates were changed."""
    return {} if change is None else {"change": {key: saved.table(held(x)) for key, x in change.items()}}
