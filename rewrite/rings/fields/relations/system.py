"""All the user's rules, sorted by what they say, with the relations among them completed."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from functools import cached_property

from rewrite.engine.rule import Rule
from rewrite.engine.terms import Num, Term
from rewrite.engine.theory import Normalizer
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.conditions import prime_factors
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.relations.completion import Completion
from rewrite.rings.fields.relations.derived import Derived
from rewrite.rings.fields.relations.polynomials import is_linear, symbols_in, variables
from rewrite.rings.fields.relations.stated import Stated, is_definition, relations_of

# It makes a rewriter of some rules and the built-in ones, which knows nothing of completion.
Rewriting = Callable[[Sequence[Rule]], Normalizer]


def _connected(stated: Sequence[Stated]) -> list[list[Stated]]:
    """The groups that share no symbol, each in the order of the rules."""
    groups: list[list[Stated]] = []
    for x in stated:
        mine = symbols_in(x.polynomial)
        meeting = [group for group in groups if mine & symbols_in(*[y.polynomial for y in group])]
        merged = [y for y in stated if y is x or any(y is z for group in meeting for z in group)]
        groups = [group for group in groups if not any(group is other for other in meeting)] + [merged]
    return groups


class RelationSystem:
    """`others` are the rules that are neither definitions nor relations among symbols."""

    def __init__(
        self, rules: Sequence[Rule], functions: Container[str], rational: FunctionField, rewriting: Rewriting
    ) -> None:
        self.rational, self.constants, self.rewriting = rational, rational.constants, rewriting
        self.definitions = [x for x in rules if is_definition(x, functions)]
        self.others: list[Rule] = []
        self.stated: list[Stated] = []
        plain = rewriting(self.definitions)
        for rule in [x for x in rules if not is_definition(x, functions)]:
            found = relations_of(rule, plain, rational)
            if found is None:
                self.others.append(rule)
            else:
                self.stated += found
        taken = {x.name for x in rules}
        self.parts = [
            Derived(Completion(group, rational), plain.normalize, taken) for group in _connected(self.stated)
        ]
        for part in self.parts if self.constants.q else ():
            part.add_periods(rewriting(part.all).normalize)
        self.completions = [x.completion for x in self.parts]
        self.symbols: set[Term] = {x for c in self.completions for x in c.symbols}
        self.leading: set[Term] = {x for part in self.parts for x in part.leading}
        # A fraction has one normal form as long as its denominator has none of these.
        self.bound = symbols_in([m for c in self.completions for m in c.leads if not is_linear(m)])

    @property
    def derived(self) -> list[Rule]:
        """The rules that act beside the user's."""
        return [rule for part in self.parts for rule in part.new]

    @property
    def deciding(self) -> list[Rule]:
        return [rule for part in self.parts for rule in part.all]

    @cached_property
    def is_convergent(self) -> bool:
        """Whether the user's rules and the derived ones bring each polynomial to its one normal form."""
        return all(x.completion.is_oriented and x.completion.is_closed and not x.lowering for x in self.parts)

    @cached_property
    def primes(self) -> list[Term]:
        """With q unspecified, the characteristics in which the completion divided by 0."""
        divisors = {n for c in self.completions for n in c.divisors} if not self.constants.p else set()
        return [Num(p) for p in sorted({p for n in divisors for p in prime_factors(n)})]

    @cached_property
    def is_faithful(self) -> bool:
        """Whether a nonzero normal form is sure to be nonzero at some point, or else a declared nilpotent.

        That is so if the rules only give values to variables, or make one symbol a root. With q unspecified,
        the twists of roots have relations that depend on p, unless there is one root, of a quadratic.
        """
        roots = [c for c in self.completions if not all(map(is_linear, c.leads))]
        if not self.is_convergent or any(
            len(c.stated) > 1 or len(variables(c.stated[0].polynomial)) > 1 for c in roots
        ):
            return False
        if self.constants.q:
            return all(c.nilpotents or _is_separable(c) for c in roots)
        roots = [c for c in roots if not c.nilpotents]
        return len(roots) <= 1 and all(
            c.periods and max(e for m in c.leads for _, e in m) == 2 for c in roots
        )


def _is_separable(completion: Completion) -> bool:
    constants = completion.constants
    f = {sum(e for _, e in m): constants.coefficient(c) for m, c in completion.basis[0].items()}
    if max(f) > 5_000:  # as x^(q^k) - x is, whose derivative is a constant
        return [n for n in f if n % (constants.p or 1)] == [1]
    polynomial = dense.from_sparse(f, constants)
    return bool(polynomial.gcd(polynomial.derivative()).degree() == 0)
