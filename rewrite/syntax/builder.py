"""A parse tree to a term, with a note wherever the writer may have meant something else."""

from __future__ import annotations

from lark import Token, Tree

from rewrite.engine import indices
from rewrite.engine.matrices import NESTED
from rewrite.engine.templates import EACH
from rewrite.engine.terms import (
    MINUS_ONE,
    SIGMA,
    TAU,
    VARIABLE,
    Add,
    Compound,
    Num,
    Operator,
    Pow,
    Residue,
    Sym,
    Term,
    Twist,
    Var,
    Word,
    as_integer,
    call,
    grid,
    index,
    joined,
    negated,
    symbols,
)
from rewrite.errors import InputError, Place, brief, located, note
from rewrite.syntax import commuting, exponents, names
from rewrite.syntax.lexer import Lexer
from rewrite.syntax.notation import Notation
from rewrite.syntax.numerals import from_decimal
from rewrite.syntax.parser import Node, parse, span
from rewrite.syntax.scope import Scope

_MOST_NOTES = 10
_INDEX_ARGUMENTS = {"twist": (1,), "power": (1,), "frobenius": (1,), "binomial": (0, 1), "range": (0,)}


def _is(node: Node, kind: str) -> bool:
    return node.type == kind if isinstance(node, Token) else node.data == kind


def _unbraced(node: Node) -> Node:
    while isinstance(node, Tree) and node.data == "braces":
        node = node.children[1]
    return node


def _after_sign(token: Token, operator: str, negative: bool) -> tuple[str, bool]:
    """The operator that waits for its operand, and whether a minus sign stands before that."""
    if token.type == "SIGN":
        return operator, negative ^ (token == "-")
    return str(token), False


def reciprocal(term: Term, place: Place) -> Term:
    """1/term, factor by factor, so that a factored denominator is never multiplied out."""
    if type(term) is Word:
        return Word(*[reciprocal(x, place) for x in reversed(term.operands)])
    positive = type(term) is Pow and type(term.operands[1]) is Num and index(term) > 0
    inverse = Pow(term.operands[0], Num(-index(term))) if positive else Pow(term, MINUS_ONE)
    inverse.place = place
    return inverse


class Builder:
    def __init__(self, place: Place, notation: Notation, scope: Scope, in_rule: bool = False) -> None:
        self.place, self.notation, self.scope, self.in_rule = place, notation, scope, in_rule
        self.in_index = False  # in an exponent, where ^(n) can only be a power
        self.notes = 0
        self.monomials: dict[tuple[str, bool], Term] = {}
        self.atoms: dict[str, Term] = {"tau": TAU, "sigma": SIGMA}

    def at(self, node: Node) -> Place:
        return span(node, self.place)

    def note(self, node: Node | Place, reading: str) -> None:
        self.notes += 1
        if self.notes <= _MOST_NOTES and not self.in_rule and not self.in_index:
            note(f"{brief((node if isinstance(node, Place) else self.at(node)).text, 50)} {reading}")

    def build(self, node: Node) -> Term:
        if isinstance(node, Token):
            return self.atoms.get(node) or self._atom(node)
        return getattr(self, f"_{node.data}")(node, node.children)

    def index(self, node: Node) -> Term:
        outer, self.in_index = self.in_index, True
        try:
            return self.build(node)
        finally:
            self.in_index = outer

    def _atom(self, token: Token) -> Term:
        name = str(token)
        if token.type == "NUMBER":
            return self.atoms.setdefault(name, Num(from_decimal(name)))
        for spelling in (name, names.role(name), name.rstrip("_")):
            if spelling in self.scope.values:
                self.scope.used.add(spelling)
                value = self.scope.values[spelling]
                return Var(name) if type(value) is Var and name.endswith("_") else value
        if name.endswith("_"):
            raise InputError(f"the variable {name} is unbound: it is not on the left side", self.at(token))
        if name == "q":
            self.note(token, "is read as an element of K here; only in an exponent is it the size of F_q")
            return exponents.Q
        if names.is_doubtful(name) and "{" not in self.at(token).text:
            self.note(token, "is read as one symbol, an element of K")
        return self.atoms.setdefault(name, Sym(name))

    def _group(self, node: Node, children: list[Node]) -> Term:
        inner = children[1]
        if not isinstance(inner, Token) or inner.type != "FLAT_SUM":
            return self.build(inner)
        terms, start = [], inner.start_pos or 0
        for text in inner.split(" + "):
            if (key := (text, self.in_index)) not in self.monomials:
                place = Place(self.place.source, start, start + len(text))
                self.monomials[key] = self.build(parse(Lexer(text, place), place))
            terms.append(self.monomials[key])
            start += len(text) + 3
        return self._placed(Add(*terms), inner)

    _braces = _group

    def _sum(self, node: Node, children: list[Node]) -> Term:
        terms, negative = [], False
        for child in children:
            if isinstance(child, Token) and child.type == "SIGN":
                negative ^= child == "-"
            else:
                terms.append(_signed(self.build(child), negative))
                negative = False
        return self._placed(joined(Add, terms), node)

    def _placed(self, term: Term, node: Node) -> Term:
        if isinstance(term, Compound) and term.place is None:
            term.place = self.at(node)
        return term

    def _product(self, node: Node, children: list[Node]) -> Term:
        factors: list[Term] = []
        sign, negative, divided = "", False, False
        for i, child in enumerate(children):
            if isinstance(child, Token) and child.type in ("TIMES", "SIGN"):
                sign, negative = _after_sign(child, sign, negative)
                continue
            if i and not sign:
                self._juxtaposed(node, children[i - 1], child, divided)
            factor = _signed(self.build(child), negative)
            if sign in ("//", "%"):
                factors, factor = [], call(sign, joined(Word, factors), factor)
            elif sign == "/":
                if (
                    self.notation is not Notation.MATHEMATICA
                    and not factors[-1].is_scalar
                    and type(factor) is not Num
                ):
                    self.note(node, "is read with the inverse on the right, where tau twists it")
                factor = reciprocal(factor, self.at(child))
            factors.append(factor)
            sign, negative, divided = "", False, sign == "/"
        return self._placed(self._multiplied(factors, node), node)

    def _juxtaposed(self, node: Node, left: Node, right: Node, divided: bool) -> None:
        first = right.children[0] if isinstance(right, Tree) and right.data == "power" else right
        if _is(first, "NUMBER"):
            raise InputError("an operator is missing before this number: write * or ^", self.at(first))
        if _is(first, "list") and _is(left, "NAME") and not self._is_matrix(first):
            raise InputError(f"{left} is no function, and square brackets make a matrix", self.at(left))
        if _is(first, "group") and _is(left, "NAME") and left not in ("tau", "sigma"):
            where = Place(self.place.source, self.at(left).start, self.at(first).end)
            self.note(where, f"is read as a product, since {left} is no function")
        if divided:
            self.note(node, "is read from left to right: only the factor after / is in the denominator")

    def _multiplied(self, factors: list[Term], node: Node) -> Term:
        ordered = joined(Word, factors)
        if self.notation not in (Notation.MATHEMATICA, Notation.EITHER):
            return ordered
        with located(self.at(node)):
            commuted = commuting.product(factors)
        return commuted if commuted == ordered else self._as_mathematica(commuted, node, "with tau commuting")

    def _as_mathematica(self, term: Term, node: Node, how: str) -> Term:
        if self.notation is Notation.EITHER:
            raise InputError(
                f"this may be Mathematica, where it is read {how}, or plain notation, where it is not;"
                " write {{...}} around the value for the first, or [[...]] for the second",
                self.at(node),
            )
        self.note(node, f"is read as in Mathematica, {how}")
        return term

    def _fraction(self, node: Node, children: list[Node]) -> Term:
        above, below = self.build(children[1]), self.build(children[2])
        if not below.is_scalar:
            raise InputError("the denominator of \\frac must be a scalar", self.at(children[2]))
        inverse = reciprocal(below, self.at(children[2]))
        return Word(above, inverse) if above.is_scalar else Word(inverse, above)

    def _power(self, node: Node, children: list[Node]) -> Term:
        steps: list[tuple[str, bool, Node]] = []
        sign, negative = "", False
        for child in children[1:]:
            if isinstance(child, Token) and child.type in ("RAISE", "SIGN"):
                sign, negative = _after_sign(child, sign, negative)
            else:
                steps.append((sign, negative, _unbraced(child)))
        term, bare = self.build(children[0]), _is(_unbraced(children[0]), "NAME")
        with located(self.at(node)):
            # Twists follow one another, as in a^(1)^2. Powers make a tower, as in a^q^2.
            while len(steps) > 1 and self._is_twist(*steps[0]):
                term, bare = self._raised(term, bare, [steps.pop(0)], node), False
            return self._placed(self._raised(term, bare, steps, node), node)

    def _is_twist(self, sign: str, negative: bool, exponent: Node) -> bool:
        if isinstance(exponent, Tree) and exponent.data == "sum" and len(exponent.children) == 2:
            exponent = exponent.children[1] if _is(exponent.children[0], "SIGN") else exponent
        if self.in_index or not _is(exponent, "group"):
            return False
        return sign == "⁽" or (sign == "^" and self.notation is not Notation.MATHEMATICA)

    def _raised(self, base: Term, bare: bool, steps: list[tuple[str, bool, Node]], node: Node) -> Term:
        sign, negative, first = steps[0]
        exponent = _signed(self.index(steps[-1][2]), steps[-1][1])
        for _, minus, lower in reversed(steps[:-1]):
            exponent = _signed(Pow(self.index(lower), exponent), minus)
        if self.in_index:
            return Pow(base, exponent)
        commutes = self.notation in (Notation.MATHEMATICA, Notation.EITHER)
        if type(exponent) is not Num and exponents.Q in symbols(exponent):
            if not base.is_scalar and commutes:
                raise InputError("in Mathematica's notation, only a scalar can be twisted")
            if not base.is_scalar:
                self.note(node, "is read as a twist of the coefficients, not as a power")
            return exponents.twists(base, exponent)
        if self.notation is not Notation.MATHEMATICA and (
            any(self._is_twist(*step) for step in steps[1:])
            or (isinstance(first, Tree) and first.data == "product" and _is(first.children[0], "group"))
        ):
            raise InputError("this mixes a twist and a power; write (x^(1))^2 or (x^2)^(1)")
        exponent = self._whole(exponent, "an exponent or a twist")
        bare_operator = bare and type(base) is Operator
        if self._is_twist(sign, negative, first) and not bare_operator:
            if self.notation is Notation.EITHER and sign == "^":
                self._as_mathematica(base, node, "as a power")
            return self._twist(base, exponent, first, negative, node)
        if commutes and (k := as_integer(exponent)) is not None:
            if _is(first, "group") and sign == "^" and not bare_operator and k > 0:
                self.note(node, "is read as in Mathematica, as a power; a twist is written x^(q^n)")
            if not base.is_scalar and type(base) is not Operator:
                return self._as_mathematica(commuting.power(base, k), node, "with tau commuting")
        return Pow(base, exponent)

    def _twist(self, base: Term, n: Term, written: Node, negative: bool, node: Node) -> Term:
        if negative or not _is(written, "group"):  # the paper's 3^{-(1)}
            assert isinstance(written, Tree)
            inner = written if _is(written, "group") else written.children[1]
            twist = Twist(base, self._whole(self.index(inner), "a twist"))
            if twist.operands[1] == n:
                return twist
            self.note(node, "is read as the reciprocal of a twist")
            return Pow(twist, MINUS_ONE)
        if type(n) is Num and type(base) is Num:
            power = f"{brief(self.at(node).text).split('^')[0].split('⁽')[0]}^{n.value}"
            self.note(node, f"is read as a twist, which fixes numbers; write {power} for the power")
        elif (as_integer(n) or 0) < 0:
            self.note(node, "is read as an inverse twist; a reciprocal is written x^-1 or 1/x")
        elif not base.is_scalar or (type(base) in (Add, Word) and n != Num(1)):
            self.note(node, "is read as a twist; a power is written without the brackets in the exponent")
        return Twist(base, n)

    def _whole(self, term: Term, what: str) -> Term:
        if type(term) is Num:
            return term
        unknown = sorted(x.name for x in symbols(term))
        if unknown and self.in_rule:
            raise InputError(f"the variable {unknown[0]} is unbound: it is not on the left side")
        value = term if term.mask & VARIABLE else indices.integer(term, {})
        if value is None:
            raise InputError(
                f"{what} must be a whole number" + (f", and {unknown[0]} is a symbol" if unknown else "")
            )
        return value

    def _is_matrix(self, node: Node) -> bool:
        return isinstance(node, Tree) and node.data == "list" and _is(node.children[1], "list")

    def _list(self, node: Node, children: list[Node]) -> Term:
        items = children[1:-1]
        if len(items) == 1 and self.notation is Notation.LATEX:
            inner = items[0]
            if not _is(inner, "list") or self._is_matrix(inner):  # \left[ ... \right] only groups
                return self.build(inner)
        rows = []
        for item in items:
            if not isinstance(item, Tree) or item.data != "list":
                raise InputError("a matrix is a list of rows, such as [[a, b], [c, d]]", self.at(item))
            if any(map(self._is_matrix, item.children)):
                raise InputError(NESTED, self.at(item))
            rows.append([self.build(entry).at(self.at(entry)) for entry in item.children[1:-1]])
            if len(rows[-1]) != len(rows[0]):
                message = f"row {len(rows)} has {len(rows[-1])} entries, but row 1 has {len(rows[0])}"
                raise InputError(message, self.at(item.children[1]))
        return self._placed(grid(rows), node)

    def _call(self, node: Node, children: list[Node]) -> Term:
        name, written = str(children[0]), children[2:-1]
        arity = self.scope.functions.built_in.get(name)
        if self.in_rule:
            arity = names.PRIMITIVES.get(name, arity)
        if arity is not None and arity != len(written):
            raise InputError(
                f"{name} takes {arity} argument{'s' * (arity > 1)}, not {len(written)}", self.at(node)
            )
        places = _INDEX_ARGUMENTS.get(name, ()) if arity else ()
        arguments = [self.index(x) if i in places else self.build(x) for i, x in enumerate(written)]
        if name == "twist":
            with located(self.at(written[1])):
                return self._placed(Twist(arguments[0], self._whole(arguments[1], "a twist")), node)
        return self._placed(call(name, *[indices.integer(x, {}) or x for x in arguments]), node)

    def _each(self, node: Node, children: list[Node]) -> Term:
        name, _, body, variable, source, _ = children
        if name not in EACH:
            raise InputError("only sum, product and matrix take a `for`", self.at(name))
        outer, bound = self.scope, Var(f"{str(variable).rstrip('_')}_")
        self.scope = Scope(outer.functions, {**outer.values, bound.stem: bound}, outer.used)
        built = self.build(body)
        self.scope = outer
        return call(EACH[str(name)], built, bound, self.build(source))


def _signed(term: Term, negative: bool) -> Term:
    if not negative:
        return term
    if type(term) is Num and type(term.value) is not Residue:
        return Num(-term.value)
    return negated(term)
