"""The command `info`."""

from __future__ import annotations

from argparse import Namespace

from rewrite.cli import inputs
from rewrite.cli.display import Outcome, in_words, labelled, require_format
from rewrite.errors import NotCovered, note
from rewrite.homology import drinfeld
from rewrite.interop import saved
from rewrite.interop.content import held, holding
from rewrite.interop.reading import read_matrices
from rewrite.interop.saved import Json
from rewrite.reduction.methods import planned
from rewrite.tmodules.validation import require_t_module
from rewrite.values.module import TModule
from rewrite.values.value import Value


def _described(module: TModule) -> Json:
    blocks = module.composition_series()
    return {
        "dimension": module.dimension,
        "degree": max(module.degree, 0),
        "variable": module.variable,
        "rank": module.rank,
        "nilpotent_part": module.nilpotent_part,
        "leading_matrix": module.leading_matrix,
        "strictly_pure": module.is_strictly_pure,
        "pure": module.is_pure,
        "slopes": list(map(str, module.slopes)),
        "blocks": [
            {"coordinates": b.coordinates, "slope": str(b.slope), "pure": b.is_pure, "simple": b.is_simple}
            for b in blocks
        ],
    }


def _forecast(phi: TModule, psi: TModule) -> Json:
    try:
        plan = planned(held(phi).matrix, held(psi).matrix)
    except NotCovered as refusal:
        note(refusal.message)
        return {"method": None}
    found = {
        "method": plan.method,
        "variable": plan.ring.variable.name,
        "dimension": len(plan.generators),
    }
    if phi.dimension == psi.dimension == 1:
        found["degree"] = drinfeld.ext_degree(psi, phi) if plan.is_dual else drinfeld.ext_degree(phi, psi)
    return found


def info(args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "latex", "json")
    setting, values = inputs.problem(args, ("phi", "psi"), optional=("psi",))
    given = {role: x for role, x in zip(("phi", "psi"), values, strict=True) if x is not None}
    modules = {}
    for role, (content, written) in zip(given, read_matrices(given, setting), strict=True):
        modules[role] = holding(TModule, content)
        require_t_module(content.matrix.in_own_variable(), role, written)
    report = {role: _described(module) for role, module in modules.items()}
    if len(modules) == 2 and all(module.variable == "tau" for module in modules.values()):
        report["ext"] = _forecast(modules["phi"], modules["psi"])
    if args.format == "json":
        for facts in report.values():
            facts |= {key: saved.table(held(x)) for key, x in facts.items() if isinstance(x, Value)}
        return Outcome(saved.dumps({**saved.header(setting), **report.pop("phi"), **report}))
    lines = []
    for role, facts in report.items():
        prefix = f"{role} " * (len(report) > 1)
        blocks = facts.pop("blocks", [])
        lines += [labelled(prefix + key.replace("_", " "), in_words(x), args) for key, x in facts.items()]
        for block in blocks:
            words = (
                f"slope {block['slope']}, {'pure' if block['pure'] else 'not pure'}"
                + ", tau-simple" * bool(block["simple"])
            )
            lines.append(labelled(f"{prefix}block ({in_words(list(block['coordinates']))})", words, args))
    return Outcome("\n".join(lines))
