"""Ext^1 where both ranks are indices. The number of steps is one too, so the answer is a recursion."""

from __future__ import annotations

from collections.abc import Mapping

from rewrite.engine.terms import THETA, Term
from rewrite.engine.terms.binding import free_indices, letters_in, unused_variable
from rewrite.errors import NotCovered
from rewrite.rulesets.every_rank import RankReducer, rank_of
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write.printer import Text

_TEMPLATE = """\
# Ext^1(phi, psi) for {conditions}, by the closed formula.
# ext_entry({indices}, {j}, {i}) is the entry of its matrix in row {j} and column {i}, both from 0 to {last}.

ext-phi: ext_phi({variables}) -> {phi}
ext-psi: ext_psi({variables}) -> {psi}

ext-entry: ext_entry({variables}, {j}_, {i}_) -> ext_part({indices}, {j}, {i}, 0)
    if {conditions} and 0 <= {j} and {j} < {n} and 0 <= {i} and {i} < {n}

# The coefficient of tau^{j} in t times c*tau^{i}, once the steps from {s} on are done.
ext-part: ext_part({variables}, {j}_, {i}_, {s}_) -> ext_term({indices}, {j} - {i}) +
    sum((ext_term({indices}, {j} - {k}) - twist(coefficient(ext_phi({indices}), {j} - {k}), {k})) *
        ext_step({indices}, {i}, {k}) for {k} in {s}..{i} - ({n}) + ({m}))

# The term of psi of one degree.
ext-term: ext_term({variables}, {j}_) -> coefficient(ext_psi({indices}), {j}) * power(tau, {j})

# The coefficient of tau^{k} in the U that is subtracted.
ext-step: ext_step({variables}, {i}_, {k}_) ->
    1/twist(coefficient(ext_phi({indices}), {n}), {k}) * ext_part({indices}, {n} + {k}, {i}, {k} + 1)"""


def recursion_for(modules: Mapping[str, Term], setting: Setting) -> str:
    """The text of a rule file. The first module must be the one that may have the larger rank."""
    facts, ranks, show = setting.hypotheses, [], Text(setting.q)
    for role, term in modules.items():
        rank, least = rank_of(term, 0, facts, role)
        facts = facts.given([rank - least])
        RankReducer(setting, term, [[THETA]], rank, facts, 1).require_drinfeld_module(role)
        ranks.append(rank)
    n, m = ranks
    facts = facts.given([n - m - 1])
    if facts.is_impossible:
        raise NotCovered("where both ranks are indices, that of phi must be the larger; --set gives numbers")
    indices = sorted(free_indices(*modules.values()) | facts.names)
    taken, letters = {*indices, *letters_in(*modules.values())}, {}
    for letter in "ijks":
        letters[letter] = letter if letter not in taken else unused_variable({*taken, *"ijks"})
        taken.add(letters[letter])
    return _TEMPLATE.format(
        **letters,
        **{role: show(term) for role, term in modules.items()},
        indices=", ".join(indices),
        variables=", ".join(f"{name}_" for name in indices),
        conditions=" and ".join(show.condition([x]) for x in sorted(facts.conditions)),
        n=show.index(n),
        m=show.index(m),
        last=show.index(n - 1),
    )
