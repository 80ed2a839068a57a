"""Ext^1 over a finite K, as a module over F_q[t]."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rewrite.finite.field import require_finite
from rewrite.finite.groups import Complex
from rewrite.interop.options import Options
from rewrite.interop.problem import posed
from rewrite.interop.reading import read_modules
from rewrite.rulesets.setting import Setting
from rewrite.values.in_t import Group, group

if TYPE_CHECKING:
    from typing_extensions import Unpack


def group_in(setting: Setting, values: Sequence[object]) -> Group:
    phi, psi = read_modules({"phi": values[0], "psi": values[1]}, setting)
    require_finite("Ext^1 as a group", phi.matrix, psi.matrix)
    found = Complex(phi.matrix, psi.matrix)
    return group(phi, found.k, found.rank, found.invariant_factors())


def ext_group(phi: object, psi: object = None, **options: Unpack[Options]) -> Group:
    """Ext^1(phi, psi) over a finite K, as a module over F_q[t]. One of the two must be abelian.

    >>> import rewrite
    >>> rewrite.ext_group("z + tau + tau^2", "z + z*tau^2", q=3, modulus="z^2 + 1")
    F_q[t]/(t) + F_q[t]/(t^3 + t)
    """
    with posed({"phi": phi, "psi": psi}, options) as (setting, values):
        return group_in(setting, values)
