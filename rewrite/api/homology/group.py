"""Ext^1 over a finite K, as a module over F_q[t]."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from rewrite.api.values.in_t import Group, group
from rewrite.exchange.intake.adjoining import with_all_constants
from rewrite.exchange.intake.call import posed
from rewrite.exchange.intake.options import Options
from rewrite.exchange.intake.reading import read_modules
from rewrite.rulesets.setting import Setting
from rewrite.tmodules.finite_fields.field import require_finite
from rewrite.tmodules.finite_fields.groups import Complex

if TYPE_CHECKING:
    from typing_extensions import Unpack


def group_in(setting: Setting, values: Mapping[str, object]) -> Group:
    given = read_modules(values, setting)
    adjoined, (phi, psi) = with_all_constants(*given)
    require_finite("Ext^1 as a group", phi.matrix, psi.matrix)
    found = Complex(phi.matrix, psi.matrix)
    return group(given[0], adjoined, found.k, found.rank, found.invariant_factors())


def ext_group(phi: object, psi: object = None, **options: Unpack[Options]) -> Group:
    """Ext^1(phi, psi) over a finite K, as a module over F_q[t]. One of the two must be abelian.

    >>> import rewrite
    >>> rewrite.ext_group("z + tau + tau^2", "z + z*tau^2", q=3, modulus="z^2 + 1")
    F_q[t]/(t) + F_q[t]/(t^3 + t)
    """
    with posed({"phi": phi, "psi": psi}, options) as (setting, values):
        return group_in(setting, values)
