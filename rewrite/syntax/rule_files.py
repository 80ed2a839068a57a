"""Rule files: `name: left -> right if guard`, each rule checked as it is read."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from lark import Token, Tree

from rewrite import pickles
from rewrite.engine import indices, patterns
from rewrite.engine.general import Index, Indexed
from rewrite.engine.guards import GUARDS, VARYING
from rewrite.engine.rule import Predicate, Procedure, Rule
from rewrite.engine.templates import EACH
from rewrite.engine.terms import VARIABLE, Add, Call, Num, Pow, Term, Twist, Var, Word, call
from rewrite.engine.walking import subterms, symbols
from rewrite.errors import InputError, Place, Source, brief
from rewrite.syntax import identity, names, notation
from rewrite.syntax.builder import Builder
from rewrite.syntax.exponents import Q
from rewrite.syntax.lexer import Lexer
from rewrite.syntax.names import PRIMITIVES
from rewrite.syntax.notation import Notation
from rewrite.syntax.parser import Node, parse, span
from rewrite.syntax.scope import Functions, Scope
from rewrite.syntax.titles import skip_title

RULE_NAME = r"\w[\w.-]*"
_START = re.compile(rf"(?m)^[^\S\n]*({RULE_NAME})[^\S\n]*:")
_ARROW = re.compile("->|→|−>")
_LANGUAGE = frozenset({*PRIMITIVES, *EACH})
_HEADS: dict[str, str | None] = {
    "Integer": "integer",
    "Symbol": "symbol",
    "Rational": "number",
    "Number": "number",
}
_HEADS |= dict.fromkeys(("Real", "Complex", "String", "List", "Plus", "Times", "Power"))
_ORDER = r"O\(\s*(tau|τ)"
_NOT_HEADS = ("tau", "sigma", "theta")


class Line(NamedTuple):
    """A rule split into its parts, before it is known which names are functions."""

    name: str
    place: Place
    text: str  # the whole source, with comments blanked
    left: Place
    right: Place | Procedure
    guard: Place | None
    comment: str
    predicates: tuple[tuple[str, Predicate], ...] = ()

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)

    def tokens(self, part: Place, functions: frozenset[str] = frozenset()) -> list[Token]:
        return list(Lexer(self.text[part.start : part.end], part, functions=functions, in_rule=True))

    @property
    def heads(self) -> set[str]:
        """The names that the left side applies to arguments."""
        tokens = self.tokens(self.left)
        return {
            str(name)
            for name, following in pairwise(tokens)
            if name.type == "NAME" and following.type == "OPEN" and not name.endswith("_")
        } - {*["O"] * bool(re.search(_ORDER, self.left.text)), *_NOT_HEADS, *_LANGUAGE}

    def unknown_calls(self, functions: Functions) -> list[Token]:
        """The names on the right side that look like functions, but are symbols in a product."""
        if not isinstance(self.right, Place):
            return []
        variables = {x.rstrip("_") for x in self.tokens(self.left) if x.endswith("_")}
        known = {*_NOT_HEADS, *_LANGUAGE, *variables, "q"}
        known |= {"O"} if re.search(_ORDER, self.right.text) else set()
        return [
            name
            for name, following in pairwise(self.tokens(self.right))
            if (name.type, following.type) == ("NAME", "OPEN")
            and (name.end_pos == following.start_pos or names.is_doubtful(name))
            and name.rstrip("_") not in known
            and name not in functions
        ]

    @property
    def call(self) -> tuple[str, int] | None:
        """The function and the number of its arguments, if the left side is written as one call."""
        written = re.fullmatch(r"\s*(\w+)\((.*)\)\s*", self.text[self.left.start : self.left.end])
        if written is None or written[1] in _LANGUAGE:
            return None
        depth, count = 0, 1
        for sign in written[2]:
            depth += (sign in "([") - (sign in ")]")
            if depth < 0:
                return None
            count += sign == "," and depth == 0
        return written[1], count


def doubts(line: Line, functions: Functions) -> Iterator[str]:
    if isinstance(line.right, Place):
        left, right = (set(map(str, line.tokens(x))) for x in (line.left, line.right))
        for name in sorted(left):
            stem, _, rest = name.partition("_")
            if (
                rest.isalpha()
                and rest not in _HEADS
                and stem in right
                and {stem, f"{stem}_"}.isdisjoint(left)
            ):
                yield f"{line.left}: in {line.name}, {name} is one symbol; a variable is written {stem}_"
    for name in line.unknown_calls(functions):
        close = get_close_matches(str(name), [*functions.built_in, *sorted(functions.defined)], 1)
        hint = "".join(f" (is it {x}?)" for x in close)
        where = f"{span(name, line.place)}: in {line.name}"
        yield f"{where}, {name} is no function{hint}, so {name}(...) is read as a product"


def _spans(text: str, position: int) -> Iterator[tuple[int, int]]:
    """A rule runs on while a bracket is open, after its arrow, and onto a line that begins with `if`."""
    start, depth = None, 0
    for line in re.compile(r"\S.*").finditer(text, position):
        start = line.start() if start is None else start
        depth += len(re.findall(r"[(\[]", line[0])) - len(re.findall(r"[)\]]", line[0]))
        end = line.start() + len(line[0].rstrip())
        runs_on = re.search(r"(->|→|[-+*:])$", text[start:end]) or re.match(
            r"\s*(if\s|->|→)", text[end : end + 200]
        )
        if (depth <= 0 and not runs_on) or _START.match(text, line.end() + 1) or not text[end:].strip():
            yield start, end
            start, depth = None, 0


def _comment(source: Source, start: int, end: int) -> str:
    """The comment lines directly above a rule, or else the comment beside it."""
    lines: list[str] = []
    for line in reversed(source.text[:start].split("\n")[:-1]):
        if not line.lstrip().startswith("#"):
            break
        lines.insert(0, line.strip().lstrip("#").strip())
    beside = source.text[end:].partition("\n")[0].strip().lstrip("#").strip()
    return brief(" ".join(lines) or beside, 1000)


def split(
    source: Source, predicates: Mapping[str, Predicate] | None = None, text: str | None = None
) -> list[Line]:
    """`text` is the source with its comments blanked, and anything else that is no rule."""
    text = notation.without_comments(source, only_hash=True) if text is None else text
    starts = (m for m in _START.finditer(text) if _ARROW.search(text[m.end() :].lstrip().partition("\n")[0]))
    first = next((m.start() for m in starts), 0)
    if _ARROW.search(text[:first]):  # a rule without a name is no title
        first = 0
    skip_title(source, text, first)
    lines = []
    for start, end in _spans(text, first):
        place = Place(source, start, end)
        name = re.compile(rf"({RULE_NAME})\s*:").match(text, start, end)
        arrow = _ARROW.search(text, start, end)
        if name is None or arrow is None or arrow.start() < name.end():
            missing = "its name" if arrow else "the arrow"
            raise InputError(f"a rule is written `name: left -> right`, and this lacks {missing}", place)
        condition = re.compile(r"(?<!\w)if(?!\w)").search(text, arrow.end(), end)
        lines.append(
            Line(
                name[1],
                place,
                text,
                Place(source, name.end(), arrow.start()),
                Place(source, arrow.end(), condition.start() if condition else end),
                Place(source, condition.end(), end) if condition else None,
                _comment(source, start, end),
                tuple((predicates or {}).items()),
            )
        )
    return lines


def compile_rule(line: Line, known_functions: Functions, built_in: bool = False) -> Rule:
    functions = _LANGUAGE.union(known_functions.built_in, known_functions.defined)
    tokens = line.tokens(line.left, functions)
    typed = _typed_variables(tokens, line.place)
    variables: dict[str, Term] = {}
    for token in tokens:
        if token.endswith("_") and variables.setdefault(token.rstrip("_"), Var(str(token))) != Var(
            str(token)
        ):
            raise InputError(
                f"{token.rstrip('_')} has two different numbers of underscores", span(token, line.place)
            )
        if token.endswith("_") and token.rstrip("_") in (*_NOT_HEADS, "q"):
            raise InputError(f"{token.rstrip('_')} cannot be a variable", span(token, line.place))
    builder = _GuardBuilder(line.place, Notation.PLAIN, Scope(known_functions, variables), in_rule=True)
    builder.on_left = True
    left = builder.build(parse(tokens, line.left))
    builder.on_left = False
    require_pattern(left, line.left)
    right = line.right
    if isinstance(right, Place):
        template = builder.build(parse(line.tokens(right, functions), right))
        for x in subterms(template):
            if (
                type(x) is Call
                and x.function in (*PRIMITIVES, *indices.FUNCTIONS)
                and x.function != "computed"
            ):
                _require_bound(
                    x.arguments[1:] if x.function in ("power", "frobenius") else x.arguments, right
                )
        left, template = identity.beside_names([left, template], known_functions.kinds)
    guard = None
    if line.guard is not None:
        known = (*GUARDS, *dict(line.predicates), *[VARYING] * (VARYING in line.guard.text))
        guard = builder.build(parse(_guard_tokens(line, line.guard, functions, known), line.guard, "guard"))
    if typed:
        guard = call("and", *typed, *[guard] if guard else [])
    return Rule(
        line.name,
        left,
        template if isinstance(right, Place) else right,
        guard,
        " ".join(line.text[line.place.start : line.place.end].split()),
        line.comment,
        line.predicates,
        built_in,
        line.place,
    )


def _typed_variables(tokens: list[Token], place: Place) -> list[Term]:
    """Mathematica's x_Integer is x_ with a guard. This changes the tokens, and gives the guards."""
    guards: list[Term] = []
    for n, token in enumerate(tokens):
        stem, _, head = token.rpartition("_")
        follows_run = n and tokens[n - 1].endswith("_") and tokens[n - 1].end_pos == token.start_pos
        if token.type != "NAME" or head not in _HEADS or not (stem or follows_run):
            continue
        if follows_run or _HEADS[head] is None:
            raise InputError(
                f"this cannot ask for Mathematica's {head}; write x_, and a guard such as integer(x)",
                span(token, place),
            )
        tokens[n] = token.update(value=f"{stem}_")
        guards.append(call(str(_HEADS[head]), Var(f"{stem}_")))
    return guards


def _guard_tokens(line: Line, part: Place, functions: frozenset[str], known: tuple[str, ...]) -> list[Token]:
    tokens = line.tokens(part, functions)
    for token, following, before in zip(tokens, tokens[1:], [None, *tokens], strict=False):
        if token.type in ("NAME", "FUNCTION") and following.type == "OPEN":
            if token in known and (before is None or before.type not in ("RELATION", "SIGN", "TIMES")):
                token.type = "PREDICATE"
            elif token.type == "NAME":
                hint = "".join(f" (is it {x}?)" for x in get_close_matches(str(token), known, 1))
                raise InputError(
                    f"unknown guard {token}{hint}; the guards are {', '.join(known)}", span(token, part)
                )
    return tokens


def _require_bound(terms: tuple[Term, ...], place: Place) -> None:
    for x in sorted(symbols(*terms) - {Q}):
        raise InputError(f"the variable {x.name} is unbound: it is not on the left side", place)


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
        elif type(x) is Call and x.function in (*PRIMITIVES, *EACH, *EACH.values(), *indices.FUNCTIONS):
            raise InputError(f"{x.function} belongs on the right side of a rule", place)
        if not isinstance(x, (Add, Word, Call)) and any(map(patterns.is_run, x.operands)):
            raise InputError("a variable such as x__ stands only in a sum, a product or a call", place)


class _GuardBuilder(Builder):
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

    def _predicate(self, node: Tree[Token], children: list[Node]) -> Term:
        name, arguments = str(children[0]), tuple(map(self.build, children[2:-1]))
        if name == "free" and len(arguments) < 2:
            raise InputError("free takes a term, and then what must not occur in it", self.at(node))
        for argument in arguments[:1] if name == "free" or name not in GUARDS else arguments:
            if not argument.mask & VARIABLE:
                _require_bound((argument,), self.at(node))
        return call(name, *arguments)
