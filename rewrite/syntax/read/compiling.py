"""A line of a rule file becomes a `Rule`, and is checked on the way."""

from __future__ import annotations

from dataclasses import replace
from difflib import get_close_matches

from lark import Token, Tree

from rewrite.engine.language import GuardHead, Language, helper_of, index_arguments
from rewrite.engine.matching import patterns
from rewrite.engine.rule import Procedure, Rule
from rewrite.engine.templates import EACH
from rewrite.engine.terms import (
    CALL,
    RANGE,
    VARIABLE,
    Add,
    Call,
    Num,
    Pow,
    Term,
    Twist,
    Var,
    Word,
    call,
    indices,
)
from rewrite.engine.terms.general import Index, Indexed, Member, Ranged
from rewrite.engine.terms.walking import functions, subterms, symbols
from rewrite.errors import InputError, Place
from rewrite.syntax.exponents import Q
from rewrite.syntax.notation import Notation
from rewrite.syntax.read import identity
from rewrite.syntax.read.builder import Builder
from rewrite.syntax.read.parser import Node, parse, span
from rewrite.syntax.read.rule_files import HEADS, NOT_HEADS, RESERVED, Line
from rewrite.syntax.read.scope import KnownNames, Scope

AS_WRITTEN = "as_written"


def compile_rule(line: Line, known: KnownNames) -> Rule:
    language = line.language(known)
    called = RESERVED.union(known.built_in, known.defined, language.helpers)
    tokens = line.tokens(line.left, called)
    tests = _typed_variables(tokens, line.place, known.language)
    scope = Scope(replace(known, language=language), _variables(tokens, line.place))
    builder = _RuleBuilder(line.place, Notation.PLAIN, scope, in_rule=True)
    left = builder.left_side(parse(tokens, line.left))
    require_pattern(left, line.left)
    right: Term | Procedure
    if isinstance(line.right, Place):
        right = builder.build(parse(line.tokens(line.right, called), line.right))
        _require_bound_indices(right, line.right)
        left, right = identity.beside_names([left, right], known.kinds)
    else:
        right = line.right
    guard = None
    if line.guard is not None:
        tokens = _guard_tokens(line.tokens(line.guard, called), line.guard, scope.functions)
        guard = builder.build(parse(tokens, line.guard, "guard"))
    if tests:
        guard = call("and", *tests, guard) if guard else call("and", *tests)
    used = functions(guard) | functions(right if isinstance(right, Term) else None)
    return Rule(
        line.name,
        left,
        right,
        guard,
        " ".join(line.text[line.place.start : line.place.end].split()),
        line.comment,
        tuple(x for x in line.callbacks if x[0] in used),
        defined_by(left, known),
        line.place,
    )


def defined_by(left: Term, known: KnownNames) -> str | None:
    """The function of the user's, or the family, that a rule with this left side gives values to."""
    if type(left) is Member or (type(left) is Call and left.function in known.defined):
        return str(left.operands[0])
    return None


def _variables(tokens: list[Token], place: Place) -> dict[str, Term]:
    """The variables of a left side, by their names without the underscores."""
    variables: dict[str, Term] = {}
    for token in [x for x in tokens if x.endswith("_")]:
        stem, variable = token.rstrip("_"), Var(str(token))
        if variables.setdefault(stem, variable) != variable:
            raise InputError(f"{stem} has two different numbers of underscores", span(token, place))
        if stem in (*NOT_HEADS, "q"):
            raise InputError(f"{stem} cannot be a variable", span(token, place))
    return variables


def _typed_variables(tokens: list[Token], place: Place, language: Language) -> list[Term]:
    """Mathematica's x_Integer is x_ with a guard. This changes the tokens, and gives the guards."""
    guards: list[Term] = []
    for n, token in enumerate(tokens):
        stem, _, head = token.rpartition("_")
        follows_run = n and tokens[n - 1].endswith("_") and tokens[n - 1].end_pos == token.start_pos
        if token.type != "NAME" or head not in HEADS or not (stem or follows_run):
            continue
        name = HEADS[head]
        if follows_run or name is None:
            raise InputError(
                f"this cannot ask for Mathematica's {head}; write x_, and a guard such as integer(x)",
                span(token, place),
            )
        tokens[n] = token.update(value=f"{stem}_")
        guards.append(Call(GuardHead(language.guards[name]), Var(f"{stem}_")))
    return guards


def _guard_tokens(tokens: list[Token], part: Place, known: KnownNames) -> list[Token]:
    """The tokens after `if`, with the names of the guards marked as such."""
    guards = known.language.guards
    for token, following, before in zip(tokens, tokens[1:], [None, *tokens], strict=False):
        if token.type not in ("NAME", "FUNCTION") or following.type != "OPEN":
            continue
        is_in_arithmetic = before is not None and before.type in ("RELATION", "SIGN", "TIMES")
        if token in guards and not is_in_arithmetic:
            token.type = "PREDICATE"
        elif token.type == "NAME" and token == AS_WRITTEN:
            token.type = "AS_WRITTEN"
        elif token.type == "NAME":
            hint = "".join(f" (is it {x}?)" for x in get_close_matches(str(token), guards, 1))
            message = f"unknown guard {token}{hint}; the guards are {', '.join(guards)}"
            raise InputError(message, span(token, part))
    return tokens


def _require_bound(terms: tuple[Term, ...], place: Place) -> None:
    for x in sorted(symbols(*terms) - {Q}):
        raise InputError(f"the variable {x.name} is unbound: it is not on the left side", place)


def _require_bound_indices(right: Term, place: Place) -> None:
    """A symbol where only a number can stand is a variable that was misspelled."""
    for x in subterms(right, CALL):
        if type(x) is Call and x.function in ("power", "frobenius"):
            _require_bound(x.arguments[1:], place)
        elif type(x) is Call and x.function in ("range", *indices.FUNCTIONS):
            _require_bound(x.arguments, place)
        else:
            _require_bound(tuple(index_arguments(x)), x.place or place)


def require_pattern(left: Term, place: Place | None) -> None:
    if type(left) is Num or (type(left) is Var and left.underscores > 1):
        raise InputError(
            "this cannot be a left side: numbers are built in, and x__ needs a sum or product", place
        )
    for x in subterms(left):
        if isinstance(x, (Pow, Twist)) and not isinstance(x.operands[1], (Var, Num, Index)):
            raise InputError("on the left side, an exponent or a twist is a number or one variable", place)
        if isinstance(x, Indexed) and any(y.operands for y in x.operands[x.first :]):
            raise InputError(
                "on the left side, an index is a number, one variable, or has no variable", place
            )
        if type(x) is Pow and x.operands[1] == Num(0):
            raise InputError("a power with the exponent 0 is 1, so no term matches it", place)
        if patterns.whole_kinds(x):
            if len(x.operands) != 2 or not patterns.is_run(x.operands[1]):
                raise InputError("on the left side, sum and product take one variable such as xs__", place)
        elif type(x) is Call and (
            helper_of(x) or x.function in (*RESERVED, *EACH.values(), *indices.FUNCTIONS)
        ):
            raise InputError(f"{x.function} belongs on the right side of a rule", place)
        if not isinstance(x, (Add, Word, Call)) and any(map(patterns.is_run, x.operands)):
            raise InputError("a variable such as x__ stands only in a sum, a product or a call", place)


class _RuleBuilder(Builder):
    """The builder for the three parts of one rule."""

    _is_literal = False  # inside `as_written`
    _range_variables: frozenset[Term] = frozenset()  # those of the sums and products on the left side

    def left_side(self, node: Node) -> Term:
        self.on_left = True
        left = self.build(node)
        self.on_left = False
        self._range_variables = frozenset(
            x.operands[1] for x in subterms(left, RANGE) if isinstance(x, Ranged)
        )
        return left

    def _comparison(self, node: Node, children: list[Node]) -> Term:
        if self.in_condition:
            return super()._comparison(node, children)
        tests = []
        for left, relation, right in zip(children[::2], children[1::2], children[2::2], strict=False):
            sides = (self.index(left), self.index(right))
            if symbols(*sides) - {Q}:  # terms are compared, not indices, so ^(n) is a twist again
                sides = (self.build(left), self.build(right))
                if relation not in ("==", "!=") or not (sides[0].mask | sides[1].mask) & VARIABLE:
                    _require_bound(sides, self.at(node))
            tests.append(call(str(relation), *sides))
        return call("and", *tests) if len(tests) > 1 else tests[0]

    def _as_written(self, node: Node, children: list[Node]) -> Term:
        outer, self._is_literal = self._is_literal, True
        test = self.build(children[2])
        self._is_literal = outer
        return test

    def _predicate(self, node: Tree[Token], children: list[Node]) -> Term:
        name, arguments = str(children[0]), tuple(map(self.build, children[2:-1]))
        guard = self.scope.functions.language.guards[name]
        if name == "free" and len(arguments) < 2:
            raise InputError("free takes a term, and then what must not occur in it", self.at(node))
        self._require_count(node, name, guard.counts, children[2:-1])
        for argument in arguments if guard.of_each else arguments[:1]:
            if not argument.mask & VARIABLE:
                _require_bound((argument,), self.at(node))
        if self._is_literal:
            guard = guard.as_written()
        elif name == "free" and self._range_variables.issuperset(arguments[1:]):
            guard = replace(guard, in_instances=None)  # no instance gives a value to the variable of a sum
        return Call(GuardHead(guard), *arguments)
