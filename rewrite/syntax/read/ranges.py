"""The parts of the builder for general expressions: sums and products, families, conditions and O(tau^n)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from lark import Token, Tree

from rewrite.engine.templates import EACH, NEW
from rewrite.engine.terms import (
    ONE,
    SIGMA,
    TAU,
    VARIABLE,
    Add,
    Call,
    Num,
    Pow,
    Term,
    Var,
    Word,
    binding,
    call,
    joined,
    negated,
)
from rewrite.engine.terms.general import (
    Index,
    Nonlinear,
    Order,
    Product,
    Ranged,
    Summation,
    When,
    index_named,
    member,
    when,
)
from rewrite.errors import InputError, located
from rewrite.syntax import names
from rewrite.syntax.notation import Notation
from rewrite.syntax.read import commuting
from rewrite.syntax.read.atoms import Atoms, is_a
from rewrite.syntax.read.lexer import Lexer
from rewrite.syntax.read.lists import is_matrix
from rewrite.syntax.read.parser import Node, parse

_RANGED: dict[str, type[Ranged]] = {"sum": Summation, "product": Product}


class Ranges(Atoms):
    _of_the_left: frozenset[str] = frozenset()  # the variables of the sums there

    def _an_index(self, node: Node, what: str) -> Term:
        with located(self.at(node)):
            return self._short(self._whole(self.index(node), what))

    def _each(self, node: Node, children: list[Node]) -> Term:
        name, _, body, *clauses, _ = children
        parts = [x.children for x in clauses if isinstance(x, Tree)]
        if name not in EACH or (name == "matrix" and len(parts[0]) == 3):
            raise InputError(
                "only sum, product and matrix take a `for`, and only the first two a range", self.at(name)
            )
        return self._placed(self._nested(str(name), body, parts), node)

    def _iterated(self, node: Node, name: str, written: list[Node]) -> Term:
        """Mathematica's Sum[f, {i, 1, n}]."""
        ranges = [x.children[1:-1] for x in written[1:] if isinstance(x, Tree) and x.data == "list"]
        if (
            not ranges
            or len(ranges) < len(written) - 1
            or any(len(x) != 3 or not is_a(x[0], "NAME") for x in ranges)
        ):
            raise InputError(
                f"write {name.capitalize()}[f, {{i, 1, n}}], with both ends and no step", self.at(node)
            )
        with located(self.at(node)):
            return self._placed(
                commuting.over_ranges(self._nested(name, written[0], ranges), len(ranges)), node
            )

    def _variable(self, stem: str, is_range: bool) -> Term:
        if not self.in_rule:
            return index_named(stem)
        if self.on_left and is_range:
            self._of_the_left |= {stem}
        return Var(f"{stem}{NEW}_" if is_range and stem not in self._of_the_left else f"{stem}_")

    def _nested(self, name: str, body: Node, clauses: list[list[Node]]) -> Term:
        """The first clause is the outermost."""
        if not clauses:
            return self.build(body)
        written, *ends = clauses[0]
        stem = str(written).rstrip("_")
        if stem in (*names.OPERATORS, "theta", "q") or not (self.in_rule or len(ends) == 2):
            raise InputError("write `for i in 1..n`, with a name that has no other meaning", self.at(written))
        variable, outer = self._variable(stem, len(ends) == 2), self.scope
        functions = outer.functions
        if not self.in_rule:
            functions = replace(functions, kinds={**functions.kinds, stem: "index"})
        values = _Shadowed(outer.values, stem, variable)
        bound = outer.bound if self.in_rule else outer.bound | {stem}
        self.scope = replace(outer, functions=functions, values=values, bound=bound)
        # What was read outside may spell the variable, and mean something else by it.
        known = self.atoms, self.monomials
        self.atoms, self.monomials = {"tau": TAU, "sigma": SIGMA}, {}
        inner = self._nested(name, body, clauses[1:])
        self.scope, (self.atoms, self.monomials) = outer, known
        if len(ends) == 1:
            return call(EACH[name], inner, variable, self.build(ends[0]))
        return _RANGED[name](inner, variable, *[self._an_index(x, "a bound") for x in ends])

    def _suffix_kind(self, name: Node, suffix: Node) -> str | None:
        """Whether a name and the brackets after it are a member of a family, or O(tau^n)."""
        if not isinstance(name, Token) or name.type != "NAME" or not isinstance(suffix, Tree):
            return None
        is_known = name.rstrip("_") in self.scope.values or name in self.scope.functions.values
        if is_known or name in names.OPERATORS or suffix.data not in ("list", "group"):
            return None
        if name == "O" and len(suffix.children) == 3:
            inner = suffix.children[1]
            base = inner.children[0] if isinstance(inner, Tree) and inner.data == "power" else inner
            if base == "tau":
                return "order"
        is_adjacent = name.end_pos == self.at(suffix).start and self.notation is not Notation.LATEX
        return "subscripted" if suffix.data == "list" and is_adjacent and not is_matrix(suffix) else None

    def _order(self, node: Node, children: list[Tree[Token]]) -> Term:
        power = self.build(children[1].children[1])
        if power != TAU and not (isinstance(power, Pow) and power.operands[0] == TAU):
            raise InputError("O takes a power of tau, as in O(tau^3)", self.at(node))
        return self._placed(Order(ONE if power == TAU else power.operands[1]), node)

    def _subscripted(self, node: Node, children: list[Tree[Token]]) -> Term:
        subscripts = [self._an_index(x, "an index") for x in children[1].children[1:-1]]
        self._require_no_function(children[0])
        found = self._of_family(str(children[0]), subscripts).at(self.at(node))
        self._note_function(node, found)
        return found

    def _member(self, token: Token) -> Term:
        """LaTeX's a_{i+1}, which the lexer has left whole."""
        name, _, rest = token.partition("{")
        listed, _, primes = rest.partition("}")
        place, subscripts = self.at(token), []
        for text in listed.split(","):
            with located(place):
                tree = parse(Lexer(text, place._replace(end=place.start)), place)
                subscripts.append(self._whole(self.index(tree), "an index"))
        found = self._of_family(name + primes, subscripts)
        self._note_function(token, found)
        return found

    def _of_family(self, name: str, subscripts: list[Term]) -> Term:
        family = binding.family_named(name, self.scope.functions.kinds)
        # In a_j[i], the j may be the variable of a sum.
        return binding.as_indices(member(family, subscripts), self.scope.bound, are_bound=True)


class _Shadowed(dict[str, Term]):
    """Some names, and one more. The others are looked up only when they are used."""

    def __init__(self, outer: Mapping[str, Term], name: str, value: Term) -> None:
        super().__init__(dict.fromkeys(outer, value) | {name: value})
        self.outer, self.name = outer, name

    def __getitem__(self, name: str) -> Term:
        if name == self.name:
            return super().__getitem__(name)
        value = self.outer[name]
        if self.name in binding.free_indices(value) and type(value) is not Index:
            raise InputError(f"{name} has the index {self.name}, so a sum around it needs another variable")
        return value


class Conditions(Atoms):
    in_condition = False

    def _both(self, node: Node, children: list[Node]) -> Term:
        return call("and", *map(self.build, children)) if len(children) > 1 else self.build(children[0])

    def _either(self, node: Node, children: list[Node]) -> Term:
        return call("or", *map(self.build, children))

    def _negation(self, node: Node, children: list[Node]) -> Term:
        test = self.build(children[-1])
        return test if len(children) % 2 else call("not", test)

    def _bracketed(self, node: Node, children: list[Node]) -> Term:
        return self.build(children[1])

    def _comparison(self, node: Node, children: list[Node]) -> Term:
        with located(self.at(node)):
            sides = [self._whole(self.index(x), "each side of a condition") for x in children[::2]]
        pairs = zip(children[1::2], sides, sides[1:], strict=False)
        return call("and", *[call(str(relation), left, right) for relation, left, right in pairs])

    def _predicate(self, node: Tree[Token], children: list[Node]) -> Term:
        raise InputError("a condition compares indices, as in 1 <= i <= n", self.at(node))

    def condition(self, node: Node) -> Term:
        """1 where it holds, and otherwise 0."""
        outer, self.in_condition = self.in_condition, True
        try:
            return self._indicator(self.build(node))
        finally:
            self.in_condition = outer

    def _when(self, node: Node, children: list[Node]) -> Term:
        return self.condition(children[2])

    def _at_least(self, left: Term, right: Term, gap: int) -> Term:
        sides = [x.operands[0] if type(x) is Nonlinear else x for x in (left, right)]
        return self._whole(Add(sides[0], negated(sides[1]), Num(-gap)), "each side of a condition")

    def _indicator(self, test: Term) -> Term:
        assert type(test) is Call
        name, arguments = test.function, test.arguments
        if name == "and":
            parts = list(map(self._indicator, arguments))
            plain = [x for part in parts if type(part) is When for x in part.operands]
            others = [x for x in parts if type(x) is not When and x != ONE]
            return joined(Word, [When(*plain), *others] if plain else others)
        if name == "or":
            return self._indicator(call("not", call("and", *[call("not", x) for x in arguments])))
        if name in ("not", "!="):
            return Add(
                ONE, negated(self._indicator(arguments[0] if name == "not" else call("==", *arguments)))
            )
        left, right = arguments[::-1] if name[0] == "<" else arguments
        conditions = [self._at_least(left, right, int(len(name) == 1))]
        if name == "==":
            conditions.append(self._at_least(right, left, 0))
        return When(*conditions) if any(x.mask & VARIABLE for x in conditions) else when(conditions)
