"""Terms that a rule's left side matches, to try the rule on."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import islice, product

from rewrite.engine.driver import Rewriter
from rewrite.engine.guards import holds
from rewrite.engine.matching import patterns
from rewrite.engine.matching.scopes import RangeVariables
from rewrite.engine.rule import Bindings, Rule, Run
from rewrite.engine.templates import instantiate
from rewrite.engine.terms import (
    ONE,
    RANGE,
    SIGMA,
    TAU,
    THETA,
    VARIABLE,
    Add,
    Compound,
    Head,
    Num,
    Pow,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    grid,
    joined,
    raised,
)
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.general import (
    Central,
    Index,
    MatrixName,
    OperatorName,
    Order,
    Ranged,
    Summation,
    When,
    index_named,
    member,
    power_of,
)
from rewrite.engine.terms.indices import NotANumber
from rewrite.engine.terms.walking import subterms
from rewrite.rulesets.definitions import used_as_indices

INDICES = (1, 2, 0, 3, -1, 4, -2, 5, 6)

_N, _A, _U = index_named("n"), MatrixName("A"), OperatorName("U")
# For a rule whose guard or helper tells general terms from others.
SYMBOLIC_INDICES = (_N, Index(Affine.named("n") + 1), Index(Affine.named("m") * 2 - 1))
GENERAL_SAMPLES: tuple[Term, ...] = (
    _A,
    _U,
    power_of(TAU, _N),
    When(_N),
    Central("t"),
    Order(Num(2)),
    Add(ONE, TAU, Order(Num(3))),
    Summation(member(Head("y"), [index_named("k")]), index_named("k"), ONE, _N),
    grid([[Central("t"), ONE], [THETA, _N]]),
)


def samples(taken: set[Sym]) -> list[Term]:
    """Scalars first, so that a counterexample is as simple as it can be."""
    x, y = islice(
        (s for n in range(100) for name in "xyuv" if (s := Sym(f"{name}{n or ''}")) not in taken), 2
    )
    scalars = [
        x,
        y,
        Num(2),
        Add(x, y),
        Word(x, y),
        Twist(x, Num(1)),
        Pow(x, Num(2)),
        Pow(y, Num(-1)),
        ONE,
        Num(0),
    ]
    operators = [TAU, Add(x, TAU), Word(y, TAU), SIGMA, Add(ONE, Word(x, raised(TAU, 2))), Add(THETA, TAU)]
    return [*scalars, *operators, grid([[x, TAU], [ONE, y]])]


def index_variables(rule: Rule) -> set[str]:
    """The variables that stand where only a whole number can."""
    return used_as_indices(rule, {"integer": frozenset(range(9)), "range": frozenset({0})})


def filled(pattern: Term, bindings: Bindings, rewriter: Rewriter) -> Term:
    """A left side with values for its variables."""
    if kinds := patterns.whole_kinds(pattern):
        variable = pattern.operands[1]
        assert type(variable) is Var
        run = bindings[variable.stem]
        return joined(kinds[-1], run.terms if isinstance(run, Run) else [run])
    if not any(map(patterns.whole_kinds, subterms(pattern))):
        return instantiate(pattern, bindings, rewriter)
    if isinstance(pattern, (Pow, Twist, Ranged)):  # the indices are checked as on a right side
        base = filled(pattern.operands[0], bindings, rewriter)
        return instantiate(type(pattern)(base, *pattern.operands[1:]), bindings, rewriter)
    return type(pattern)(*[filled(x, bindings, rewriter) for x in pattern.operands])


def _run_kinds(left: Term) -> dict[str, type[Compound]]:
    found: dict[str, type[Compound]] = {}
    for parent in subterms(left, VARIABLE):
        for x in parent.operands:
            if isinstance(parent, Compound) and type(x) is Var and patterns.is_run(x):
                kinds = patterns.whole_kinds(parent)
                found[x.stem] = kinds[-1] if kinds else type(parent)
    return found


def _ranges(left: Term) -> list[Ranged]:
    return [x for x in subterms(left, VARIABLE) if isinstance(x, Ranged)]


def instances(
    rule: Rule, pool: Sequence[Term], integers: Sequence[Term], rewriter: Rewriter, most: int
) -> Iterator[tuple[Bindings, Term]]:
    """Bindings that pass the guard, each with the left side that it gives. The same ones on every run."""
    indices, kinds, chance = index_variables(rule), _run_kinds(rule.left), random.Random(rule.text)
    choices: list[list[Term | Run]] = []
    bound = {x.operands[1]: index_named(f"i{n or ''}") for n, x in enumerate(_ranges(rule.left))}
    summands = [member(Head("x"), [i]) for i in bound.values()] + [power_of(TAU, i) for i in bound.values()]
    pool = [*summands, *pool]
    for x in rule.variables:
        if x in bound:
            choices.append([bound[x]])
        elif x.stem in kinds:
            pairs = [(pool[0], pool[1]), *[tuple(chance.sample(pool, 2)) for _ in range(12)]]
            runs = [*pairs, *[(y,) for y in pool]]
            if patterns.is_optional(x):
                runs.append(())
            choices.append([Run(kinds[x.stem], run) for run in runs])
        else:
            choices.append([*integers] if x.stem in indices else [*pool, *integers])
    first = sorted(
        islice(product(*[range(min(len(c), 3)) for c in choices]), 30), key=lambda x: (-len(set(x)), sum(x))
    )
    each = [tuple(n % len(c) for c in choices) for n in range(max(map(len, choices), default=0))]
    mixed = [tuple(chance.randrange(len(c)) for c in choices) for _ in range(20 * most)]
    count = 0
    for picked in dict.fromkeys([*first, *each, *mixed]):
        bindings = {x.stem: c[n] for x, c, n in zip(rule.variables, choices, picked, strict=True)}
        if rule.left.mask & RANGE and RangeVariables(rule.left).apart(bindings) != bindings:
            continue
        try:
            if rule.guard is not None and not holds(rule.guard, rule, bindings, rewriter):
                continue
            yield bindings, filled(rule.left, bindings, rewriter)
        except NotANumber:
            continue
        if (count := count + 1) >= most:
            return
