"""How hard the judge looks. Only this file of it is loaded for work without general expressions."""

from __future__ import annotations

from typing import NamedTuple


class Effort(NamedTuple):
    """The small instances that are tried, the number of special worlds, and a bound on all the work."""

    small: int
    special: int
    work: int


FIRST_LOOK = Effort(small=6, special=0, work=20_000)  # before any proof is looked for
NORMAL_FORM = Effort(small=2, special=9, work=20_000)
PROOF = Effort(small=1, special=9, work=40_000)
SEARCH = Effort(small=150, special=120, work=300_000)  # where there is no proof
