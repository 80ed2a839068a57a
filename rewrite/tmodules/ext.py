"""Ext^1(phi, psi): read, validate, plan, reduce."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, Literal, overload

from rewrite.algebra import evaluation, series
from rewrite.algebra.assumptions import assumptions
from rewrite.algebra.context import Context
from rewrite.algebra.derivation import Derivation
from rewrite.algebra.formats import cells
from rewrite.algebra.options import Options
from rewrite.algebra.series import Position, Rows
from rewrite.engine.terms import TAU, THETA, Add, Sym, Term, Word, grid, joined, negated, twisted
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError, NotCovered, brief
from rewrite.progress import tracked
from rewrite.syntax.printer import Text
from rewrite.tmodules import witness
from rewrite.tmodules.by_rules import RuleReducer, unused_name
from rewrite.tmodules.formula import Formula
from rewrite.tmodules.module import TModule
from rewrite.tmodules.parts import PARTS, part_of
from rewrite.tmodules.plan import Plan, planned
from rewrite.tmodules.problem import posed
from rewrite.tmodules.reduction import Reducer, Step
from rewrite.tmodules.result import Ext, ExtPart
from rewrite.tmodules.validation import read_modules

if TYPE_CHECKING:
    from typing_extensions import Unpack

ENGINES = ("auto", "rules", "compiled")
CARLITZ = Add(THETA, TAU)


class CheckFailed(NotCovered):
    """An exact identity does not hold. The command line exits with 1."""

    exit_code = 1


def _engine(engine: str, context: Context, traced: bool) -> str:
    if engine not in ENGINES:
        raise InputError(f"there is no engine {brief(engine)!r}; the engines are {', '.join(ENGINES)}")
    rules = context.rules
    if engine == "compiled" and not rules._is_standard:
        changes = [rule.name for rule in rules._compiled] + [
            f"the removal of {x}" for x in sorted(rules._removed)
        ]
        raise NotCovered(
            f"the compiled engine has the built-in rules only, and cannot honour {', '.join(changes)}"
        )
    if engine == "compiled" and traced:
        raise NotCovered(
            "the compiled engine applies no rules, so it has no steps to show; use the rules engine"
        )
    return "rules" if engine == "rules" or traced or not rules._is_standard else "compiled"


def _moved(matrices: Sequence[Rows], source: Context, target: Context) -> list[Rows]:
    if source is target:
        return list(matrices)
    terms = [evaluation.as_term(rows, source.field) for rows in matrices]
    return list(map(evaluation.as_rows, evaluation.evaluated(terms, target)))


def _witness_text(
    u: witness.Additive, generator: Position, c: Term, plan: Plan, context: Context
) -> list[list[str]]:
    """U in the user's orientation, as a sum over the twists of c."""
    field = context.field
    if plan.sign < 0:
        # The adjoint of the identity has g*Phi for Psi*g, and those differ by the U that is g.
        (i, j, k), u = generator, {0: series.zero(len(plan.psi), len(plan.phi))} | u
        u[0] = [list(row) for row in u[0]]
        u[0][i][j] = series.plus(u[0][i][j], {-k: field.one}, field)
        u = {n: series.matrix_adjoint(rows, field) for n, rows in u.items()}
    height, width = (len(plan.psi), len(plan.phi))[:: plan.sign]

    def entry(i: int, j: int) -> Term:
        terms = [(twisted(c, n), evaluation.as_term(x[i][j], field)) for n, x in sorted(u.items()) if x[i][j]]
        return joined(Add, [Word(x, f) if plan.sign > 0 else negated(Word(f, x)) for x, f in terms])

    return cells(grid([entry(i, j) for j in range(width)] for i in range(height)), Text(context.q))


def _certificate(
    plan: Plan, steps: list[list[Step]], pi: Rows, name: str, source: Context, target: Context
) -> Any:
    phi, psi = _moved([plan.phi, plan.psi], source, target)
    texts = []
    for s, generator in enumerate(tracked(plan.generators, "verifying")):
        found = witness.witness(plan, steps[s])
        u = dict(zip(found, _moved(list(found.values()), source, target), strict=True))
        if not witness.proves(u, generator, [row[s] for row in pi], plan, phi, psi, target.field):
            if target.rewriting:
                raise NotCovered(f"the active rules do not rewrite the identity for column {s + 1} to zero")
            raise CheckFailed(
                f"the identity for column {s + 1} does not expand to zero, so no result is given"
            )
        texts.append(_witness_text(u, generator, Sym(name), plan, target))
    return {"element": name, "witnesses": texts}


def computed(
    values: Sequence[Any], context: Context, method: str, engine: str, recorder: Recorder | None, verify: bool
) -> Ext:
    engine = _engine(engine, context, recorder is not None)
    working = context.by_rules() if engine == "rules" else context
    log = recorder or Recorder()
    with ExitStack() as stack:
        if engine == "rules":
            stack.enter_context(working.rewriter().run(recorder))
        log.task = "reading phi and psi"
        phi, psi = read_modules({"phi": values[0], "psi": values[1]}, working)
        log.task, start = "planning", len(log.applications)
        plan = planned(phi, psi, working.field, method)
        # Of the planning, only the user's rules are worth reading.
        own = {rule.name for rule in context.rules._compiled}
        log.applications[start:] = [x for x in log.applications[start:] if x.rule in own]
        name = "c"
        if engine == "rules" or verify:
            taken: list[Term] = [Sym(x) for x in context.scalars.values]
            name = unused_name(
                [evaluation.as_term(phi, working.field), evaluation.as_term(psi, working.field), *taken]
            )
        evaluator: Formula | RuleReducer | Reducer
        if plan.method == "formula":
            evaluator = Formula(plan)
        elif engine == "rules":
            evaluator = RuleReducer(plan, working, name)
            stack.enter_context(evaluator.rewriter.run(recorder))
        else:
            evaluator = Reducer.general(plan)
        steps: list[list[Step]] = [[] for _ in plan.generators]
        columns = []
        for s, (i, j, k) in enumerate(tracked(plan.generators, "reducing")):
            log.task = f"column {s + 1}: t times {name}*{plan.variable}^{k}*E_{i + 1}_{j + 1}"
            columns.append(evaluator.times_t((i, j, k), steps[s] if verify else None))
    inherited = [x for value in values for x in getattr(value, "_assumptions", ())]
    assumed = tuple(dict.fromkeys([*assumptions(plan.quotients(phi, psi), working), *inherited]))
    modules = [
        TModule._of(context, x) for x in _moved([phi, psi, series.transposed(columns)], working, context)
    ]
    modules[2]._assumptions = assumed
    return Ext(
        phi=modules[0],
        psi=modules[1],
        matrix=modules[2],
        basis=plan.basis,
        variable=plan.variable,
        method=plan.method,
        engine=engine,
        trace=Derivation(recorder, context.q) if recorder else None,
        certificate=_certificate(plan, steps, modules[2]._data, name, working, context) if verify else None,
    )


@overload
def ext(
    phi: Any,
    psi: Any = None,
    *,
    method: str = "auto",
    engine: str = "auto",
    part: Literal["all"] = "all",
    trace: bool = False,
    verify: bool = False,
    **options: Unpack[Options],
) -> Ext: ...


@overload
def ext(
    phi: Any,
    psi: Any = None,
    *,
    method: str = "auto",
    engine: str = "auto",
    part: Literal["zero", "paper"],
    trace: bool = False,
    verify: bool = False,
    **options: Unpack[Options],
) -> ExtPart: ...


def ext(
    phi: Any,
    psi: Any = None,
    *,
    method: str = "auto",
    engine: str = "auto",
    part: str = "all",
    trace: bool = False,
    verify: bool = False,
    **options: Unpack[Options],
) -> Ext | ExtPart:
    """The t-module structure on Ext^1(phi, psi) = Mat(K{tau}) / {U*phi - psi*U}, where t acts by psi.

    `phi` may be a `Problem`, or the `Path` of a problem file. `part="zero"` gives Ext_0, and
    `part="paper"` the submodule of the paper's Theorem 4.1(ii). `verify=True` expands the exact identity
    behind each column, and keeps its U in `certificate`.

    >>> import rewrite
    >>> rewrite.ext("theta + tau^3", "theta + tau^2").matrix
    [[theta, 0,     0],
     [0,     theta, (theta - theta^(1))*tau^2],
     [tau^2, tau^4, theta + tau^6]]
    """
    if part not in PARTS:
        raise InputError(f"there is no part {brief(part)!r}; the parts are {', '.join(PARTS)}")
    with posed({"phi": phi, "psi": psi}, options) as (context, values):
        whole = computed(values, context, method, engine, Recorder() if trace else None, verify)
        return whole if part == "all" else part_of(whole, part)


def dual(
    phi: Any, *, method: str = "auto", engine: str = "auto", verify: bool = False, **options: Unpack[Options]
) -> ExtPart:
    """The dual of a t-module: Ext_0(phi, C), for the Carlitz module C.

    >>> import rewrite
    >>> print(rewrite.dual("theta + a*tau + b*tau^2 + tau^3"))
    [[theta, -a*tau + tau^2], [tau, theta - b*tau]]
    """
    with posed({"phi": phi}, options) as (context, (value,)):
        return part_of(computed([value, CARLITZ], context, method, engine, None, verify), "zero")
