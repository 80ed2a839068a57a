"""Instances of general expressions, worked out at random 2 x 2 matrices. It imports nothing of the package.

A value is a function of k. It gives the k-th twist of the expression, as {power of tau: matrix}.
The names have fixed kinds: t is central, w a function, A and B are matrices, and U is an operator.
The other names of RULES get values that obey those, each by a construction of its own.
"""

import ast
import operator
import re
from functools import cache, reduce
from itertools import product
from math import inf

import oracle

DECLARED = "index n, m\ncentral t\nfunction w\nmatrix A, B\noperator U\n"
RULES = f"""{DECLARED}function u, v
matrix N, P, Q
exp-0: e(0) -> 1
exp: e(n_) -> sum(g[j]*e(n - j)^(j) for j in 1..n)/[n] if n > 0
total-0: f(0) -> 0
total: f(n_) -> f(n - 1) + b[n] if n > 0
partial: S(n_) -> sum(a[i]*c^(n - i) for i in 1..n)
late: d[4] -> c
short: d[i_] -> 0 if i > 1
nil: N^2 -> 0
inverse: P*Q -> 1
fixed: h^(1) -> h
unit: x*y -> 1
null: y1*y2 -> 0
linear: u^(1) -> (t - theta)*u
square: v^(1) -> v^2
"""
DEFINITIONS = {
    "e": lambda n: None if n < 0 else "sum(g[j]*e(n - j)^(j) for j in 1..n)/[n]" if n else "1",
    "f": lambda n: None if n < 0 else "sum(b[i] for i in 1..n)",
    "S": lambda n: "sum(a[i]*c^(n - i) for i in 1..n)",
}
DEPTH = 6  # terms of a series
OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


@cache
def parsed(text):
    text = re.sub(r"(?<!tau)(?<!sigma)\^\(", "**twisted(", text).replace("^", "**").replace("..", "|")
    return ast.parse(text.strip(), mode="eval").body


def number(node, indices):
    """An index, or a condition on indices."""
    match node:
        case ast.Constant(value=n):
            return n
        case ast.Name(id=name):
            return indices[name]
        case ast.UnaryOp():
            return -number(node.operand, indices)
        case ast.BinOp():
            return OPERATIONS[type(node.op)](number(node.left, indices), number(node.right, indices))
        case ast.BoolOp():
            return (all if isinstance(node.op, ast.And) else any)(number(x, indices) for x in node.values)
    sides = [number(x, indices) for x in (node.left, *node.comparators)]
    return all(OPERATIONS[type(x)](a, b) for x, a, b in zip(node.ops, sides, sides[1:], strict=False))


def is_switched_off(node, indices):
    """Whether a product has a condition that fails. Its other factors need not be defined then."""
    match node:
        case ast.Call(func=ast.Name(id="when")):
            return not number(node.args[0], indices)
        case ast.BinOp(op=ast.Mult()):
            return is_switched_off(node.left, indices) or is_switched_off(node.right, indices)
        case ast.BinOp(op=ast.Div()):
            return is_switched_off(node.left, indices)
        case ast.UnaryOp():
            return is_switched_off(node.operand, indices)
    return False


def times(x, y):
    return tuple(x[i] * y[j] + x[i + 1] * y[j + 2] for i in (0, 2) for j in (0, 1))


def collected(terms):
    total = {}
    for n, x in terms:
        total[n] = tuple(map(operator.add, total[n], x)) if n in total else x
    return {n: x for n, x in total.items() if any(not entry.is_zero() for entry in x)}


def added(values):
    return cache(lambda k: collected(term for f in values for term in f(k).items()))


def multiplied(f, g):
    def value(k):
        g(k)  # it must be defined, even beside a 0
        return collected((m + n, times(x, y)) for m, x in f(k).items() for n, y in g(k + m).items())

    return cache(value)


class Judge:
    def __init__(self, zeros=0, seed=0, order=23, **field):
        """`zeros` is the share of the elements of K that are 0. A field of an order below 3 is tiny."""
        self.point = oracle.Point(**field, seed=seed, order=order, least=2**20 if order > 2 else 0)
        self.zeros, self.entries, self.has_orders = zeros, {}, True
        self.named, self.defined = cache(self.named), cache(self.defined)

    def scalar(self, x):
        return (x, self.point.field(0), self.point.field(0), x)

    def constant(self, n, degree=0):
        value = collected([(degree, self.scalar(self.point.field(n)))])
        return lambda k: value

    def random(self, key):
        return self.entries.setdefault(key, self.point.values.get(key, self.point.element()))

    def element(self, name):
        point, is_zero = self.point, self.point.chance.random() < self.zeros
        if name in ("y1", "y2"):
            is_zero |= name == ("y1", "y2")[hash(self.random("which").to_list()[0]) % 2]
        x = point.field(0) if is_zero and name not in ("x", *point.values) else self.random(name)
        return x ** ((point.p**point.size - 1) // (point.p**point.e - 1)) if name == "h" else x

    def named(self, name):
        twist, (stem, _, place) = self.point.twist, name.partition("_")
        is_short = stem == "d" and place.isdigit() and int(place) > 1
        if text := {"y": "1/x", "Q": "P^-1", "d_4": "c"}.get(name, "0" * is_short):
            return self.value(parsed(text), {})
        if stem in ("t", "w"):
            return lambda k: {0: self.scalar(self.random((name, k * (stem == "w"))))}
        if name == "u":
            return cache(lambda k: collected([(0, self.scalar(self.omega(k)))]))
        if name == "v":  # far below, it is free
            return cache(lambda k: {0: self.scalar(self.random("v") ** 2 ** (k + 200))})
        if name == "N":
            a, b = self.random("N"), self.random("N'")
            return cache(
                lambda k: collected([(0, tuple(twist(x, k) for x in (a * b, -a * a, b * b, -a * b)))])
            )
        if stem in ("A", "B", "P", "U"):
            degrees = range(1 + (stem == "U"))
            return cache(
                lambda k: collected(
                    (n, tuple(twist(self.random((name, n, i)), k) for i in range(4))) for n in degrees
                )
            )
        x = self.element(name)
        return cache(lambda k: collected([(0, self.scalar(twist(x, k)))]))

    def omega(self, k):
        """The k-th twist of u."""
        value, theta = self.random("u"), self.named("theta")
        for n in range(min(k, 0), max(k, 0)):
            factor = self.random(("t", 0)) - theta(n).get(0, [0])[0]
            value = value * factor if k > 0 else value / factor
        return value

    def defined(self, name, n):
        text = DEFINITIONS[name](n)
        return self.value(parsed(text), {"n": n}) if text else self.named(f"{name}({n})")

    def order(self, n):
        """A new random series."""
        seed = self.point.chance.random()
        terms = [multiplied(self.free(seed + i), self.constant(1, n + i)) for i in range(DEPTH)]
        return added(terms if self.has_orders else [])

    def free(self, key):
        x = self.random(key)
        return lambda k: collected([(0, self.scalar(self.point.twist(x, k)))])

    def inverse(self, f):
        """That of a polynomial is cut off."""

        def first(k):
            if not f(k):
                raise ZeroDivisionError
            degree = min(f(k))
            a, b, c, d = f(k - degree)[degree]
            if (a * d - b * c).is_zero():
                raise ZeroDivisionError
            return {-degree: tuple(x / (a * d - b * c) for x in (d, -b, -c, a))}

        def cut(g):
            return cache(lambda k: {n: x for n, x in g(k).items() if n < DEPTH})

        unit = cache(first)
        if len(f(0)) <= 1:
            return unit
        rest, total = (
            added([self.constant(1), multiplied(self.constant(-1), multiplied(unit, f))]),
            self.constant(1),
        )
        for _ in range(DEPTH):
            total = cut(added([self.constant(1), multiplied(rest, total)]))
        return multiplied(total, unit)

    def power(self, f, n):
        f(0)  # it must be defined, even for the exponent 0
        return reduce(multiplied, [f if n >= 0 else self.inverse(f)] * abs(n), self.constant(1))

    def ranged(self, name, body, clauses, indices):
        if not clauses:
            return self.value(body, indices)
        first, last = (number(x, indices) for x in (clauses[0].iter.left, clauses[0].iter.right))
        variable = clauses[0].target.id
        parts = [
            self.ranged(name, body, clauses[1:], indices | {variable: i}) for i in range(first, last + 1)
        ]
        return added(parts) if name == "sum" else reduce(multiplied, parts, self.constant(1))

    def call(self, name, arguments, indices):
        if name in ("sum", "product"):
            return self.ranged(name, arguments[0].elt, arguments[0].generators, indices)
        if name == "when":
            return self.constant(int(number(arguments[0], indices)))
        if name in DEFINITIONS:
            return self.defined(name, number(arguments[0], indices))
        f = self.value(arguments[0], indices)
        if name == "O":
            return self.order(min(f(0)))
        if name == "det":
            return lambda k: collected((0, self.scalar(a * d - b * c)) for a, b, c, d in f(k).values())
        if name == "twist":
            return lambda k: f(k + number(arguments[1], indices))
        if name == "coefficient":
            return lambda k: collected((0, x) for n, x in f(k).items() if n == number(arguments[1], indices))
        if name == "evaluate":
            applied = multiplied(f, self.value(arguments[1], indices))
            return lambda k: collected((0, x) for x in applied(k).values())
        sign, flipped = {"adjoint": -1, "transpose": 1}[name], operator.itemgetter(0, 2, 1, 3)
        return cache(lambda k: {sign * n: flipped(f(k - n * (sign < 0))[n]) for n in f(k)})

    def value(self, node, indices):
        match node:
            case ast.Constant(value=n):
                return self.constant(n)
            case ast.Name(id="tau" | "sigma"):
                return self.constant(1, 1 if node.id == "tau" else -1)
            case ast.Name(id=name):
                return self.constant(indices[name]) if name in indices else self.named(name)
            case ast.Subscript():
                places = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
                numbers = [str(number(x, indices)).replace("-", "m") for x in places]
                return self.named("_".join([node.value.id, *numbers]))
            case ast.List(elts=[n]):
                return self.value(parsed(f"theta^({number(n, indices)}) - theta"), {})
            case ast.Call():
                return self.call(node.func.id, node.args, indices)
            case ast.UnaryOp():
                return multiplied(self.constant(-1), self.value(node.operand, indices))
            case ast.BinOp(op=ast.Pow(), right=ast.Call(args=[n])):
                return self.call("twist", [node.left, n], indices)
            case ast.BinOp(op=ast.Pow()):
                return self.power(self.value(node.left, indices), number(node.right, indices))
        if isinstance(node.op, (ast.Mult, ast.Div)) and is_switched_off(node, indices):
            return self.constant(0)
        f, g = self.value(node.left, indices), self.value(node.right, indices)
        if isinstance(node.op, (ast.Mult, ast.Div)):
            return multiplied(f, g if isinstance(node.op, ast.Mult) else self.power(g, -1))
        return added([f, g if isinstance(node.op, ast.Add) else multiplied(self.constant(-1), g)])

    def at(self, text, indices):
        return self.value(parsed(text), indices)(0)

    def agree(self, wanted, right, indices):
        """Whether a value is that of a text, below the first power of tau at which an O of the text acts."""
        value = self.at(right, indices)
        if "O(" not in right:
            return wanted == value
        self.has_orders = False
        try:
            known = self.at(right, indices)
        finally:
            self.has_orders = True
        first = min((n for n in value | known if value.get(n) != known.get(n)), default=inf)
        return all(wanted.get(n) == known.get(n) for n in wanted | known if n < first)

    def failures(self, left, right, hypothesis, instances, assuming=(), both=False):
        """The instances in which two texts differ, where the first is defined and the assumptions hold.

        The second must then be defined too, unless `both` is set.
        """
        for indices in instances:
            try:
                holds = number(parsed(hypothesis), indices) and all(self.at(x, indices) for x in assuming)
                wanted = self.at(left, indices) if holds else None
                if holds and both:
                    self.at(right, indices)
            except ZeroDivisionError:
                continue
            if holds and not self.agree(wanted, right, indices):
                yield indices

    def differences(self, left, right, hypothesis="0 == 0", names="nm", values=range(-2, 4), assuming=()):
        instances = [dict(zip(names, x, strict=True)) for x in product(values, repeat=len(names))]
        return self.failures(left, right, hypothesis, instances, assuming)
