"""Ext^1 for every rank: the result, and the ordinary result that it gives at a number."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from rewrite import pickles
from rewrite.api.homology import formula_pages
from rewrite.api.homology.generators import name_for_c
from rewrite.api.homology.results import Ext, ExtPart
from rewrite.api.homology.submodules import part_of
from rewrite.api.values.expression import Expression
from rewrite.api.values.module import TModule
from rewrite.api.values.normal_forms import as_operator
from rewrite.api.values.special import Specialisable
from rewrite.api.values.trace import Trace, saved_steps
from rewrite.engine.terms import Add, Grid, Sym, Term, Word, call, grid, joined, summands
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices, letters_in, unused_variable
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Index, affine, index_term, when
from rewrite.errors import InputError
from rewrite.exchange.content import Content, held, holding
from rewrite.exchange.intake.reading import read_modules
from rewrite.exchange.intake.specialising import Specialisation
from rewrite.exchange.interop import saved
from rewrite.rulesets.indices.cells import CellZeroTest
from rewrite.rulesets.indices.presenting import presented
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction.methods import planned


def names_of_indices(phi: Content, psi: Content) -> tuple[str, str]:
    """Names for a row and for a column that the modules and the rules do not use."""
    setting, terms = phi.setting, (phi.term, psi.term)
    taken = free_indices(*terms) | letters_in(*terms) | setting.hypotheses.names | setting.rules.indices
    taken |= {*setting.rules.functions.kinds, *setting.rules.functions.values, *setting.constants.values}
    column = "k" if "k" not in taken else unused_variable(taken | {"i", "j"})
    return unused_variable(taken | {"i", column}), column


@dataclass(frozen=True, repr=False, kw_only=True)
class ExtFormula(Specialisable):
    """Ext^1 as a formula, where one module is a Drinfeld module whose rank n is an index.

    The generators are c*tau^k with 0 <= k < n, in each coordinate of the other module. If `variable` is
    `sigma`, they are their adjoints. `subs` with a number for the rank gives the ordinary result.

    >>> import rewrite
    >>> formula = rewrite.ext("theta + a*tau + tau^n", "C")
    >>> print(formula)
    t*(c*tau^k) = theta*c*tau^k + c^(1)*tau^(k + 1)   for 0 <= k <= n - 2
    t*(c*tau^(n - 1)) = (-a*c^(1) + c^(2))*tau + theta*c*tau^(n - 1)
    >>> formula.assumptions, formula.subs(n=2).matrix[1, 1]
    (['n >= 2'], theta - a*tau + tau^2)
    """

    phi: Expression
    psi: Expression
    variable: str
    part: str = "all"  # for "zero", the generators start from k = 1
    trace: Trace | None = field(default=None, compare=False)
    _rank: Affine
    _least: int  # the least rank for which the formula holds
    # Column i of each has t times the generator in coordinate i: first for a general k, then for the last
    # ones.
    _images: tuple[Grid, ...]
    _assumed: Content = field(compare=False)

    _is_about_modules = True

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(self, {name: getattr(self, name) for name in self.__dataclass_fields__})

    def __hash__(self) -> int:
        return hash(self._images)

    @property
    def _facts(self) -> Facts:
        return self._assumed.setting.hypotheses.given([self._rank - self._least])

    @property
    def _names(self) -> tuple[str, str]:
        """The names of a general row and of a general column."""
        return names_of_indices(held(self.phi), held(self.psi))

    @property
    def _direction(self) -> int:
        return 1 if self.variable == "tau" else -1

    @property
    def dimension(self) -> str:
        """The size of the matrix, as an index."""
        return Text().index(self._rank * self._images[0].shape[0] - (self.part == "zero"))

    @property
    def assumptions(self) -> list[str]:
        """Where the formula holds: a bound on the rank unless the hypotheses give it, and what is not 0."""
        is_given = self._assumed.setting.hypotheses.show(self._rank - self._least)
        bound = [] if is_given else [f"{Text().index(self._rank)} >= {self._least}"]
        return bound + self._assumed.assumptions_in_words

    @property
    def element(self) -> str:
        """The name of the general element of K."""
        return name_for_c(held(self.phi), held(self.psi))

    @cached_property
    def _entries(self) -> Grid:
        """The entry of the matrix in each block, at a general row and a general column."""
        setting, c = self._assumed.setting, Sym(self.element)
        row, column = map(Affine.named, self._names)
        facts = self._facts.given([row, self._rank - 1 - row, column, self._rank - 1 - column])
        test, power = CellZeroTest(setting.rewriter(general=True)), row * self._direction
        first = self._rank - len(self._images) + 1  # the first column that needs reducing
        cases = [
            [first - 1 - column],
            *[[column - first - n, first + n - column] for n in range(len(self._images) - 1)],
        ]

        def share(term: Term, case: list[Affine]) -> Term:
            coefficient = call("coefficient", term, index_term(power))
            additive = test.normal(Word(when(list(map(index_term, case))), coefficient), facts)
            return presented(test.normal(as_operator(additive, c, setting.q), facts))

        def entry(i: int, j: int) -> Term:
            """The shares are not collected, since few are ever nonzero together."""
            terms = [
                (x, case)
                for case, image in zip(cases, self._images, strict=True)
                for x in summands(image.rows[i][j])
            ]
            return joined(Add, [y for x, case in terms for y in summands(share(x, case))])

        size = range(self._images[0].shape[0])
        return grid([entry(i, j) for j in size] for i in size)

    def _contents(self) -> list[Content]:
        return [held(self.phi), held(self.psi), self._assumed]

    def _specialised(self, image: Specialisation) -> Ext | ExtPart:
        return instance(self, self._entries, image)

    def to_dict(self) -> saved.Json:
        """The formula as JSON's dictionaries, lists and strings."""
        row, column = self._names
        setting = self._assumed.setting
        return saved.header(setting) | {
            "phi": saved.table(held(self.phi)),
            "psi": saved.table(held(self.psi)),
            "variable": self.variable,
            "part": self.part,
            "dimension": self.dimension,
            "rank": Text().index(self._rank),
            "least_rank": self._least,
            "row": row,
            "column": column,
            "entry": saved.table(Content(setting, self._entries)),
            "element": self.element,
            "images": [saved.table(Content(setting, presented(x))) for x in self._images],
            "assumptions": self.assumptions,
            **({} if self.trace is None else {"steps": saved_steps(self.trace)}),
        }

    def to_json(self) -> str:
        """The text that `--format json` prints, and that `verify` reads."""
        return saved.dumps(self.to_dict())

    def format(self, name: str = "text", style: str | None = None) -> str:
        """The formula by cases as `text` or `unicode`, with its matrix too as `latex`, or as `json`."""
        if name == "json":
            return self.to_json()
        if name not in ("text", "unicode", "latex"):
            raise InputError(
                f"a formula for every rank has the formats text, unicode, latex and json, not {name}"
            )
        pages = formula_pages.Pages(
            self._assumed.setting,
            self._rank,
            self._images,
            Sym(self.element),
            self._names,
            first=int(self.part == "zero"),
            direction=self._direction,
        )
        return pages.in_latex(self._entries, self._least) if name == "latex" else pages.by_cases(name)

    def __repr__(self) -> str:
        return self.format()

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.format('latex')}$"


def ranks_allowed(formula: ExtFormula) -> Facts:
    return formula._facts


def instance(formula: ExtFormula, entries: Grid, image: Specialisation) -> Ext | ExtPart:
    """The ordinary result that some entries give, once the rank is a number."""
    values = {str(x.value.name): affine(y) for x, y in image.values.items() if type(x) is Index}
    rank, shown = formula._rank.at(values), Text().index(formula._rank)
    if not rank.is_number:
        raise InputError(f"a formula takes values only together with a number for its rank {shown}")
    if rank.offset < formula._least:
        raise InputError(f"this formula assumes {shown} >= {formula._least}, which fails {image.where}")
    given = {"phi": image(held(formula.phi)), "psi": image(held(formula.psi))}
    phi, psi = read_modules(given, image.target)
    assumed = image(formula._assumed)
    plan = planned(phi.matrix, psi.matrix)
    row, column = formula._names
    terms = grid(
        [at(entries.rows[i][j], {row: Affine((), m), column: Affine((), n)}) for j, _, n in plan.generators]
        for i, _, m in plan.generators
    )
    pi = image(Content(formula._assumed.setting, terms))
    whole = Ext(
        phi=holding(TModule, phi),
        psi=holding(TModule, psi),
        matrix=holding(TModule, pi.derived(pi.value, assumed)),
        basis=plan.basis,
        variable=formula.variable,
        method=plan.method,
        engine="rules",
    )
    return whole if formula.part == "all" else part_of(whole, formula.part)
