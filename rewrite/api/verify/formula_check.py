"""`verify` for a formula: it is made an ordinary result at several ranks, and each of those is checked."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

from rewrite.api.homology.formula import instance, ranks_allowed
from rewrite.api.homology.restoring import formula_in
from rewrite.api.values.special import contents_of
from rewrite.api.verify.verdict import Verdict
from rewrite.engine.terms.binding import free_indices
from rewrite.engine.terms.facts import small_instances
from rewrite.engine.terms.matrices import as_grid
from rewrite.errors import InputError, NotCovered
from rewrite.exchange.intake.specialising import by_values
from rewrite.exchange.intake.stored import Saved

_RANKS = 4


def verdict(saved: Saved, ordinary: Callable[[object], Verdict]) -> Verdict:
    formula = formula_in(saved)
    entries, contents = as_grid(saved.term("entry")), contents_of(formula)
    if entries.shape != (len(saved.data["images"][0]),) * 2:
        raise saved.wrong("entry", "a matrix of the size of the images")
    names = sorted(free_indices(*[x.term for x in contents]) | ranks_allowed(formula).names)
    faults, columns, places = [], list[int](), []
    for values in islice(small_instances(names, ranks_allowed(formula)), _RANKS):
        image = by_values(contents, values, moves_theta=True)
        place = ", ".join(f"{x} = {n}" for x, n in values.items())
        places.append(place)
        try:
            result = instance(formula, entries, image)
        except InputError as error:
            faults.append(f"at {place}: {error.message}")
            continue
        found = ordinary(result)
        faults += [f"at {place}: {x}" for x in found.faults]
        columns = columns or found.columns
        if found and formula.subs(values).matrix != result.matrix:
            faults.append(f'at {place}: the keys "entry" and "images" disagree')
    if not places:
        raise NotCovered("no small instance obeys the hypotheses, so the formula cannot be checked")
    if saved.data.get("dimension") != formula.dimension:
        faults.append(f'the key "dimension" should be {formula.dimension}')
    for bound in [x for x in formula.assumptions if "!=" not in x and x not in saved.strings("assumptions")]:
        faults.append(f"the formula rests on {bound}, which is not among its assumptions")
    return Verdict(faults, columns, False, f"checked at {'; '.join(places)}, and at no other rank")
