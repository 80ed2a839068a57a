"""The command `info`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Mapping
from fractions import Fraction

from rewrite.api.homology import drinfeld
from rewrite.api.homology.polygons import NewtonPolygons
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.api.values.value import Value
from rewrite.cli import inputs
from rewrite.cli.display import Assumed, Outcome, as_json, in_words, labelled, require_format
from rewrite.errors import InputError, LimitError, collecting_notes, note
from rewrite.exchange.content import held, holding
from rewrite.exchange.intake.reading import read_matrices
from rewrite.exchange.interop import formats, saved
from rewrite.exchange.interop.saved import Json
from rewrite.rings.fields.assumptions import assume, gathering
from rewrite.rings.ore import linear
from rewrite.rulesets.setting import Setting
from rewrite.tmodules.finite_fields.field import is_finite
from rewrite.tmodules.reduction.methods import at_sight
from rewrite.tmodules.reduction.plan import Plan
from rewrite.tmodules.reduction.structure import compared
from rewrite.tmodules.validation import require_t_module

# Scripts read the report line by line, so what was added to it comes after all else.
_LAST = ("newton_slopes", "abelian", "assumptions", "structure", "perfect_dimension")
_ARITHMETIC = ("j_invariant", "height", "ordinary", "supersingular", "frobenius_charpoly", "points")


def _described(module: TModule) -> Json:
    content, blocks = held(module), module.composition_series()
    with gathering() as assumed:
        slopes = module.newton_slopes
        if inverse := linear.inverse(held(module.leading_matrix).matrix) if module.degree > 0 else None:
            assume([inverse.determinant], content.setting.field)
    assumed += content.setting.field.conditions(content.matrix.elements())
    return {
        "dimension": module.dimension,
        "degree": max(module.degree, 0),
        "variable": module.variable,
        "rank": int(sum(slopes)),
        "nilpotent_part": module.nilpotent_part,
        "leading_matrix": module.leading_matrix,
        "strictly_pure": inverse is not None,
        "pure": slopes[0] == slopes[-1] > 0,
        "slopes": list(map(str, module.slopes)),
        "blocks": [
            {"coordinates": b.coordinates, "slope": str(b.slope), "pure": b.is_pure, "simple": b.is_simple}
            for b in blocks
        ],
        "newton_slopes": list(map(str, slopes)),
        "abelian": all(slopes),
        "assumptions": Assumed(content.derived(content.value, assuming=assumed)),
    }


def _arithmetic(module: TModule, is_abelian: bool) -> Json:
    """Whatever applies. The rest of the report does not wait on a part that is refused."""
    matrix, constants, facts = held(module).matrix, held(module).setting.constants, Json()
    is_drinfeld = module.dimension == 1 and matrix.degree > 0
    try:
        with collecting_notes():  # the assumptions are in the report already
            if is_drinfeld and module.degree == 2:
                facts["j_invariant"] = module.j_invariant()
            if is_drinfeld and is_finite(matrix):
                height = module.height()
                facts |= {"height": height, "ordinary": height == 1, "supersingular": height == module.degree}
            if is_abelian and is_finite(matrix):
                facts["frobenius_charpoly"] = module.frobenius_charpoly(
                    "Y" if "X" in constants.values else "X"
                )
            if is_finite(matrix):
                facts["points"] = module.points()
    except (LimitError, InputError) as error:
        note(f"the report leaves something out: {error.message}")
    return facts


def _forecast(phi: TModule, psi: TModule) -> Json:
    """The slopes tell all this, so no coordinates are changed for it."""
    found = compared(held(phi).matrix, held(psi).matrix)
    if found.structure not in ("tau", "sigma"):
        note(found.refusal().message)
        perfect = {"perfect_dimension": found.dimension} if found.has_matrix else {}
        return {"method": None, "structure": found.structure, **perfect}
    plan = at_sight(held(phi).matrix, held(psi).matrix)
    heavy, light, rank = (
        (phi, psi, found.phi.rank) if found.structure == "tau" else (psi, phi, found.psi.rank)
    )
    forecast = {
        "method": plan.method if isinstance(plan, Plan) else "weighted",
        "variable": found.structure,
        "dimension": rank * light.dimension,
    }
    if phi.dimension == psi.dimension == 1:
        forecast["degree"] = drinfeld.ext_degree(heavy, light)
    return forecast | {"structure": found.structure}


def _lines(report: dict[str, Json], args: Namespace) -> Iterator[str]:
    prefixes = {role: f"{role} " if len(report) > 1 else "" for role in report}
    for role, facts in report.items():
        for key, x in facts.items():
            if key not in (*_LAST, *_ARITHMETIC, "blocks"):
                yield labelled(prefixes[role] + key.replace("_", " "), in_words(x), args)
        for block in facts.get("blocks", []):
            words = f"slope {block['slope']}, pure" if block["pure"] else f"slope {block['slope']}, not pure"
            label = f"{prefixes[role]}block ({in_words(list(block['coordinates']))})"
            yield labelled(label, words + ", tau-simple" if block["simple"] else words, args)
    for role, facts in report.items():
        for key in _LAST:
            if facts.get(key, []) != []:
                value = facts[key] if key == "assumptions" else in_words(facts[key])
                yield labelled(prefixes[role] + key.replace("_", " "), value, args)
    for role, facts in report.items():
        for key in [key for key in _ARITHMETIC if key in facts]:
            yield labelled(prefixes[role] + key.replace("_", " "), in_words(facts[key]), args)


def _document(
    modules: dict[str, TModule], report: dict[str, Json], polygons: NewtonPolygons, args: Namespace
) -> str:
    page = formats.Document(list(map(held, modules.values())), args.style)
    body = [page.display(held(x), f"\\{role.capitalize()}_t") for role, x in modules.items()]
    body += ["\\begin{center}", polygons.format("tikz"), "\\end{center}"]
    return page.whole([*body, *_lines(report, Namespace(**{**vars(args), "format": "latex"}))], ["tikz"])


def info(args: Namespace) -> Outcome:
    return report_on(*inputs.problem(args, ("phi", "psi"), optional=("psi",)), args)


def report_on(setting: Setting, given: Mapping[str, object], args: Namespace) -> Outcome:
    require_format(args, "text", "unicode", "latex", "latex-document", "json")
    modules = {}
    for role, (content, written) in zip(given, read_matrices(given, setting), strict=True):
        require_t_module(content.matrix.in_own_variable(), role, written)
        modules[role] = holding(TModule, content)
    report = {role: _described(module) for role, module in modules.items()}
    for role, module in modules.items():
        report[role] |= _arithmetic(module, report[role]["abelian"])
    if len(modules) == 2 and all(module.variable == "tau" for module in modules.values()):
        report["ext"] = _forecast(modules["phi"], modules["psi"])
    polygons = NewtonPolygons([list(map(Fraction, report[role]["newton_slopes"])) for role in modules])
    if args.format == "latex-document":
        return Outcome(_document(modules, report, polygons, args))
    if args.format != "json":
        is_drawn = args.width and args.format != "latex"  # scripts read the report from a pipe
        return Outcome("\n".join([*_lines(report, args), *(["", polygons.format()] if is_drawn else [])]))
    for facts in report.values():
        facts |= {key: saved.table(held(x)) for key, x in facts.items() if isinstance(x, Matrix)}
        facts |= {key: str(x) for key, x in facts.items() if isinstance(x, Value)}
        if "points" in facts:
            facts["points"] = list(map(str, facts["points"].invariant_factors))
    data = {**saved.header(setting), **report.pop("phi"), **report}
    if "psi" in report:  # the key at the top covers the whole report
        data["assumptions"] = list(dict.fromkeys(data["assumptions"] + report["psi"]["assumptions"]))
    if "ext" in report:
        data["structure"] = report["ext"]["structure"]
    return Outcome(as_json(data, setting, args))
