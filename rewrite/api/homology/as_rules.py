"""The reduction of one pair as a rule file, with which `normalize` reduces any biderivation.

The rule in rules/reduction/ is additive in x*tau^(k - n), so here it takes all that is too big in an entry.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from rewrite.engine.terms import Add, Sym, Term, Word, grid, joined, summands
from rewrite.engine.terms.walking import substitute, symbols
from rewrite.exchange.content import Content
from rewrite.exchange.intake.reading import read_modules
from rewrite.rings.fields.assumptions import in_words
from rewrite.rulesets.setting import Element, Setting
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction.methods import planned
from rewrite.tmodules.reduction.plan import Plan
from rewrite.tmodules.reduction.schema import Schema, X, about


def _rule(comment: str, text: str) -> str:
    return f"# {comment}\n{text}"


class _RuleFileWriter:
    def __init__(self, plan: Plan[Element], setting: Setting) -> None:
        self.plan, self.setting, self.schema = plan, setting, Schema(plan)
        self.show = Text(setting.q)
        changes = [x.to_term() for change in plan.changes or () for x in (change.matrix, change.inverse)]
        taken = {x.name[0] for x in symbols(plan.phi.to_term(), plan.psi.to_term(), *changes)}
        # A variable hides the symbol of its name.
        free = [x for x in "fuvwxy" if x not in taken] or [f"entry{'f' * len(taken)}"]
        self.f = free[0]

    def _matrix(self, suffix: str = "", changed: Mapping[tuple[int, int], str] | None = None) -> str:
        """The text of a matrix with a variable for each entry."""
        height, width = self.plan.shape
        entries = {(i, j): f"{self.f}{i * width + j + 1}{suffix}" for i, j in self.schema.units} | dict(
            changed or {}
        )
        return self.show.matrix([[entries[i, j] for j in range(width)] for i in range(height)])

    def _lighter(self, i: int, j: int) -> Term:
        """The matrix that f*tau^n*E(i, j) is replaced by."""
        height, width = self.plan.shape
        entries: dict[Term, list[Term]] = {unit: [] for unit in self.schema.units.values()}
        if rules := about("E", self.setting.reduction_rules()):
            right = self.schema.at_entry(rules[0], i, j, self.plan.rows[j].degree).right
            assert isinstance(right, Term)
            for term in summands(substitute(right, {X: Sym(self.f)})):
                entries[term.operands[-1]].append(joined(Word, term.operands[:-1]))
        units = self.schema.units
        return grid([joined(Add, entries[units[r, c]]) for c in range(width)] for r in range(height))

    def _ends(self) -> Iterator[str]:
        plan, f = self.plan, self.f
        inward, outward = f"adjoint({f})" if plan.is_dual else f, self._matrix()
        if plan.changes:
            p, q = plan.changes
            sides = [self.show(x.to_term()) for x in (q.matrix, p.inverse, q.inverse, p.matrix)]
            inward, outward = f"{sides[0]} * {inward} * {sides[1]}", f"{sides[2]} * {outward} * {sides[3]}"
        comment = "The reduction runs in the coordinates of the plan" + ", on the adjoint" * plan.is_dual
        yield _rule(f"{comment}.", f"reduced: reduced({f}_) -> reduce({inward})   if matrix({f})")
        if plan.shape == (1, 1):
            yield _rule(
                "A polynomial is a 1x1 matrix.", f"polynomial: reduced({f}_) -> entry(reduced([[{f}]]))"
            )
            yield _rule("And back.", f"entry: entry([[{f}_]]) -> {f}")
        yield from self._entries()
        outward = f"adjoint({outward})" if plan.is_dual else outward
        yield _rule("No entry is too big.", f"finished: reduce({self._matrix('_')}) -> {outward}")

    def _entries(self) -> Iterator[str]:
        plan, f, variable = self.plan, self.f, self.plan.ring.variable.name
        for i, j in sorted(self.schema.units, key=lambda x: plan.lightness((*x, plan.rows[x[1]].degree))):
            n, entry, name = plan.rows[j].degree, f"{f}{i * plan.shape[1] + j + 1}", f"{i + 1}-{j + 1}"
            above, place = f"above({entry}, {n})", f"{i + 1}, {j + 1}"
            rest = self._matrix(changed={(i, j): f"{entry} - {above}*{variable}^{n}"})
            yield _rule(
                f"Up to an inner biderivation, {f}*{variable}^{n} in the entry ({place}) is this matrix.",
                f"inner-{name}: inner({place}, {f}_) -> {self.show(self._lighter(i, j))}",
            )
            yield _rule(
                f"That entry is too big from {variable}^{n} on.",
                f"too-big-{name}: reduce({self._matrix('_')})\n"
                f"    -> reduce({rest} + inner({place}, {above}))   if {above} != 0",
            )

    def rules(self) -> Iterator[str]:
        yield "finally reduced"
        yield from self._ends()
        quotient = "adjoint(left_quo(adjoint(f), tau^n))" if self.plan.is_dual else "right_quo(f, tau^n)"
        yield _rule(
            f"The quotient by {self.plan.ring.variable.name}^n on the right.",
            f"above: above(f_, n_) -> {quotient}",
        )


def reduction_file(setting: Setting, values: Mapping[str, Content]) -> str:
    """The user's own rules come first, so that the file serves alone."""
    phi, psi = read_modules(values, setting)
    plan, show = planned(phi.matrix, psi.matrix), Text(setting.q)
    assumed = in_words(setting.field.conditions(plan.quotients(phi.matrix, psi.matrix)), setting.q)
    flags = "".join(f" --{name} '{x}'" for name, x in setting.described().items() if x is not None)
    header = [
        f"# The reduction for phi = {show(phi.term)}",
        f"# and psi = {show(psi.term)}.",
    ]
    if assumed:
        header.append(f"# It assumes {', '.join(assumed)}.")
    header.append(f"# Use it as in: taurewrite normalize DELTA --rules FILE{flags}")
    own = [*setting.rules.statements, *[x.text for x in setting.rules.own]]
    return "\n\n".join(["\n".join(header), *own, *_RuleFileWriter(plan, setting).rules()])
