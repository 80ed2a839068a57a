"""A completion as ordinary rules."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    Add,
    Num,
    Residue,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    call,
    level,
    negated,
    raised,
    summands,
    twisted,
)
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.rings.fields.relations.completion import Completion
from rewrite.rings.fields.relations.polynomials import (
    Monomial,
    Polynomial,
    Variable,
    is_linear,
    levels,
    symbols_in,
    term_of,
    variables,
)
from rewrite.syntax.write.printer import Text

_LONGEST_PERIOD = 12
_N = Var("n_")


class Derived:
    """The rules of a completion. `plain` normalizes by the built-in rules."""

    def __init__(self, completion: Completion, plain: Callable[[Term], Term], taken: set[str]) -> None:
        self.completion, self.plain, self.taken = completion, plain, taken
        self.constants, self.show = completion.constants, Text(completion.constants.q)
        self.leading = symbols_in(completion.leads)
        self.origins: set[str] = set()  # the user's rules that new ones follow from
        self.all: list[Rule] = []  # they decide
        self.new: list[Rule] = []  # with the user's own, they rewrite
        literal = {x.left for x in completion.stated if x.is_literal}
        for f, lead in zip(completion.basis, completion.leads, strict=True):
            is_new = completion.is_oriented and lead not in literal
            left, right = (
                plain(term_of({lead: 1})),
                plain(negated(term_of({m: c for m, c in f.items() if m != lead}))),
            )
            self._add(
                self._rule(
                    left, right, completion.origins(f) if is_new or not completion.is_oriented else []
                ),
                is_new,
            )
        self.lowering = [
            (f, m) for f, m in zip(completion.basis, completion.leads, strict=True) if levels([m]) != range(1)
        ]
        solved: set[Term] = set()
        for _ in range(len(self.lowering)):
            self.lowering = [(f, m) for f, m in self.lowering if not self._solve_downwards(f, m, solved)]

    def _add(self, rule: Rule, is_new: bool) -> None:
        self.all.append(rule)
        if is_new:
            self.new.append(rule)

    def _rule(
        self, left: Term, right: Term, origins: list[str], text: str = "", guard: Term | None = None
    ) -> Rule:
        stem = "-".join(origins[:3]) + "-etc" * (len(origins) > 3) or "basis"
        name = next(name for n in count(1) if (name := f"{stem}.{n}") not in self.taken)
        self.taken.add(name)
        self.origins |= set(origins) if self.completion.is_oriented and guard is None else set()
        text = text or f"{self.show(left)} -> {self.show(right)}"
        return Rule(name, left, right, guard, f"{name}: {text}", f"It follows from {' and '.join(origins)}.")

    def _downwards(self, x: Term, value: Term, f: Polynomial) -> None:
        """x equals a value in its own higher twists, so each inverse twist of x can be raised."""
        levels_in: dict[Term, tuple[Term, int]] = {
            y: (y.operands[0], level(y)) for y in subterms(value) if type(y) is Twist
        }
        levels_in |= {y: (y, 0) for y in symbols(value)}
        right = substitute(value, {y: Twist(base, Add(_N, Num(k))) for y, (base, k) in levels_in.items()})
        written = substitute(value, {y: Sym(f"twist({base}, n + {k})") for y, (base, k) in levels_in.items()})
        text = f"twist({x}, n_) -> {self.show(written).replace(' + 0)', ')')} if n < 0"
        rule = self._rule(Twist(x, _N), right, self.completion.origins(f), text, call("<", _N, Num(0)))
        self._add(rule, self.completion.is_oriented)

    def _solve_downwards(self, f: Polynomial, lead: Monomial, solved: set[Term]) -> bool:
        """Solve x^(k) = c*x + r for x, if c is a monomial and the other symbols have inverse twists."""
        if not is_linear(lead):
            return False
        ((x, _),) = variables([lead])
        lowest = Variable(x, 0)
        having = [m for m in f if lowest in dict(m)]
        if (
            len(having) != 1
            or (lowest, 1) not in having[0]
            or (symbols_in(f) - {x}) & (self.leading - solved)
        ):
            return False
        factor = having[0] - {(lowest, 1)}
        if symbols_in([factor]) & self.leading:
            return False
        solved.add(x)
        if len(f) > 2 or factor or f[having[0]] != -1:  # the matcher itself knows the inverse of a period
            rest = term_of({m: c for m, c in f.items() if m != having[0]})
            coefficient = f[having[0]]
            if not isinstance(coefficient, Residue):
                self.completion.divisors.add(abs(coefficient.numerator))
            self._downwards(x, self.plain(Word(negated(rest), raised(term_of({factor: coefficient}), -1))), f)
        return True

    def add_periods(self, decide: Callable[[Term], Term]) -> None:
        """Add a rule for each constant that some twist fixes. With q given, it then needs no q-th roots."""
        leads = self.completion.leads
        for x in sorted({v.symbol for m in leads if len(m) == 1 and not is_linear(m) for v, _ in m}):
            image = x
            for k in range(1, _LONGEST_PERIOD + 1):
                image = decide(twisted(image, 1))
                if image == x:
                    text = f"twist({self.show(x)}, n_) -> twist({self.show(x)}, n % {k}) if n < 0"
                    origins = list(
                        dict.fromkeys(y.rule for y in self.completion.stated if x in symbols_in(y.polynomial))
                    )
                    rule = self._rule(
                        Twist(x, _N), Twist(x, call("%", _N, Num(k))), origins, text, call("<", _N, Num(0))
                    )
                    self._add(rule, self.completion.is_oriented)
                if image == x or not symbols(image) <= self.leading or len(summands(image)) > 50:
                    break
