"""Ext^1(phi, psi): read, validate, plan, reduce."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, overload

from rewrite.api.homology import perfect as over_perfect
from rewrite.api.homology.certificates import certificate
from rewrite.api.homology.changes import as_matrices
from rewrite.api.homology.every_q import BasisForEveryQ
from rewrite.api.homology.every_rank import formula_for
from rewrite.api.homology.formula import ExtFormula
from rewrite.api.homology.generators import name_for_c
from rewrite.api.homology.results import Ext, ExtPart
from rewrite.api.homology.submodules import part_of
from rewrite.api.values.engines import engine_for
from rewrite.api.values.module import TModule
from rewrite.api.values.special import ByInput
from rewrite.api.values.trace import Trace
from rewrite.engine.terms import TAU, THETA, Add
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError, LimitError, Reached, brief, note, why_stopped
from rewrite.exchange.content import Content, holding
from rewrite.exchange.intake.call import posed
from rewrite.exchange.intake.options import Options
from rewrite.exchange.intake.reading import read_modules
from rewrite.progress import tracked
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.setting import Element, Setting
from rewrite.tmodules.reduction import parts
from rewrite.tmodules.reduction.by_rules import PerfectRuleReducer, RuleReducer
from rewrite.tmodules.reduction.compiled import Reducer
from rewrite.tmodules.reduction.formula import Formula
from rewrite.tmodules.reduction.perfect import PerfectPlan, PerfectReducer, any_plan
from rewrite.tmodules.reduction.perfect_basis import PerfectBasis
from rewrite.tmodules.reduction.plan import Plan, Removal

if TYPE_CHECKING:
    from typing_extensions import Unpack

CARLITZ = Add(THETA, TAU)


def computed(
    values: Mapping[str, object],
    setting: Setting,
    method: str,
    engine: str,
    recorder: Recorder | None,
    verify: bool,
    perfect: bool = False,
) -> Ext:
    """The compiled engine must give what the rules give. Where it cannot be sure to, they take over."""
    chosen = engine_for(engine, setting, recorder is not None)
    result = _on_engine(values, setting, method, chosen, recorder, verify, perfect)
    result = result or _on_engine(values, setting, method, "rules", recorder, verify, perfect)
    assert result is not None
    if engine == "compiled" != result.engine:
        note("under these relations a fraction has several forms, so the rules engine ran")
    return result


def _evaluator(
    plan: Plan[Element] | PerfectPlan[Element], setting: Setting, engine: str, c: str
) -> (
    Formula[Element]
    | RuleReducer[Element]
    | Reducer[Element]
    | PerfectRuleReducer[Element]
    | PerfectReducer[Element]
):
    if isinstance(plan, PerfectPlan):
        return PerfectRuleReducer(plan, setting, c) if engine == "rules" else PerfectReducer(plan)
    if plan.method == "formula":
        return Formula(plan)
    return RuleReducer(plan, setting, c) if engine == "rules" else Reducer.general(plan)


def _on_engine(
    values: Mapping[str, object],
    setting: Setting,
    method: str,
    engine: str,
    recorder: Recorder | None,
    verify: bool,
    perfect: bool,
) -> Ext | None:
    working = setting.on_rules() if engine == "rules" else setting
    log = recorder or Recorder()
    with ExitStack() as runs:
        if engine == "rules":
            runs.enter_context(working.rewriter().run(recorder))
        log.task = "reading phi and psi"
        phi, psi = read_modules(values, working)

        log.task, start = "planning", len(log.applications)
        try:
            plan = any_plan(phi.matrix, psi.matrix, method, perfect)
        except LimitError as limit:
            if engine == "rules" or why_stopped(limit) != Reached((), limit="euclid"):
                raise
            return over_perfect.result(BasisForEveryQ(phi, psi, limit), phi, psi, setting, verify)
        # Of the planning, only the user's rules are worth reading.
        own = {
            rule.name for rule in (*setting.rules.own, *(setting.system.derived if setting.system else ()))
        }
        log.applications[start:] = [x for x in log.applications[start:] if x.rule in own]

        quotients = plan.quotients(phi.matrix, psi.matrix) if isinstance(plan, Plan) else plan.quotients()
        twists = (plan.ring.moved(a, n) for a in quotients for n in (0, 1))
        if not working.field.has_normal_forms(twists):
            return None

        c = name_for_c(phi, psi) if engine == "rules" or verify else "c"
        evaluator = _evaluator(plan, working, engine, c)
        if isinstance(evaluator, (RuleReducer, PerfectRuleReducer)):
            runs.enter_context(evaluator.rewriter.run(recorder))
        removed: list[list[Removal[Element]]] = [[] for _ in plan.generators]
        columns = []
        for s, (i, j, k) in enumerate(tracked(plan.generators, "reducing")):
            unit = f"E_{i + 1}_{j + 1}" if i >= 0 else f"S_{j + 1}"
            log.task = f"column {s + 1}: t times {c}*{plan.ring.variable}^{k}*{unit}"
            columns.append(evaluator.times_t((i, j, k), removed[s] if verify else None))
    trace = Trace(recorder, setting.q) if recorder else None
    if isinstance(plan, PerfectPlan):
        basis = PerfectBasis(plan, columns)
        return replace(over_perfect.result(basis, phi, psi, setting, verify), engine=engine, trace=trace)
    assumed = working.field.conditions(quotients)
    source, target, pi = setting.adopted([phi.matrix, psi.matrix, OreMatrix(plan.ring, columns).transposed()])
    phi, psi = Content(setting, source, phi.assumptions), Content(setting, target, psi.assumptions)
    result = phi.derived(pi, psi, assuming=assumed)
    return Ext(
        phi=holding(TModule, phi),
        psi=holding(TModule, psi),
        matrix=holding(TModule, result),
        basis=plan.basis,
        variable=plan.ring.variable.name,
        method=plan.method,
        engine=engine,
        change=as_matrices(plan.users_changes, result),
        trace=trace,
        perfect=perfect,
        certificate=certificate(plan, removed, pi, c, setting) if verify else None,
    )


def answered(
    values: Mapping[str, object],
    setting: Setting,
    method: str,
    engine: str,
    part: str,
    recorder: Recorder | None,
    verify: bool,
    perfect: bool,
) -> Ext | ExtPart | ExtFormula | str:
    """The result for a pair, or the formula where a rank is an index."""
    may_be_general = method == "auto" and engine in ("auto", "rules") and not perfect
    if may_be_general and (formula := formula_for(values, setting, part, recorder)) is not None:
        return formula
    whole = computed(values, setting, method, engine, recorder, verify, perfect)
    return whole if part == "all" else part_of(whole, part)


@overload
def ext(
    phi: object,
    psi: object = None,
    *,
    method: str = "auto",
    engine: str = "auto",
    part: Literal["all"] = "all",
    trace: bool = False,
    verify: bool = False,
    perfect: bool = False,
    **options: Unpack[Options],
) -> Ext: ...


@overload
def ext(
    phi: object,
    psi: object = None,
    *,
    method: str = "auto",
    engine: str = "auto",
    part: Literal["zero", "paper"],
    trace: bool = False,
    verify: bool = False,
    perfect: bool = False,
    **options: Unpack[Options],
) -> ExtPart: ...


def ext(
    phi: object,
    psi: object = None,
    *,
    method: str = "auto",
    engine: str = "auto",
    part: str = "all",
    trace: bool = False,
    verify: bool = False,
    perfect: bool = False,
    **options: Unpack[Options],
) -> ByInput:
    """The t-module structure on Ext^1(phi, psi) = Mat(K{tau}) / {U*phi - psi*U}, where t acts by psi.

    It exists if every slope of one module exceeds every slope of the other. Otherwise `NoStructure` is
    raised, or `NotCovered` if neither module is abelian.

    With `perfect=True`, K is taken to be perfect. It is then enough that no slope is common, and t acts by a
    matrix over K{tau, sigma}.

    If one module is a Drinfeld module whose rank is an index, the result is an `ExtFormula`. If both are,
    it is the text of a rule file with the recursion for the entries.

    `phi` may be a `Problem`, or the `Path` of a problem file. `part="zero"` gives Ext_0, and
    `part="paper"` the submodule of the paper's Theorem 4.1(ii). `verify=True` expands the exact identity
    behind each column, and keeps its U in `certificate`.

    >>> import rewrite
    >>> rewrite.ext("theta + tau^3", "theta + tau^2").matrix
    [[theta, 0,     0],
     [0,     theta, (theta - theta^(1))*tau^2],
     [tau^2, tau^4, theta + tau^6]]
    """
    if part not in parts.PARTS:
        raise InputError(f"there is no part {brief(part)!r}; the parts are {', '.join(parts.PARTS)}")
    with posed({"phi": phi, "psi": psi}, options) as (setting, values):
        return answered(values, setting, method, engine, part, Recorder() if trace else None, verify, perfect)


def dual(
    phi: object,
    *,
    method: str = "auto",
    engine: str = "auto",
    verify: bool = False,
    perfect: bool = False,
    **options: Unpack[Options],
) -> ExtPart:
    """The dual of a t-module: Ext_0(phi, C), for the Carlitz module C.

    >>> import rewrite
    >>> print(rewrite.dual("theta + a*tau + b*tau^2 + tau^3"))
    [[theta, -a*tau + tau^2], [tau, theta - b*tau]]
    """
    with posed({"phi": phi}, options) as (setting, values):
        result: ByInput = answered(
            {**values, "psi": CARLITZ}, setting, method, engine, "zero", None, verify, perfect
        )
        return result
