"""Terms as text, Unicode, LaTeX or Mathematica. Each reads back to the same value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple, cast

from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    INVERSE,
    LETTER,
    MATRIX,
    SKEW,
    Add,
    Atom,
    Call,
    Grid,
    Mul,
    Num,
    Operator,
    Pow,
    Rational,
    Residue,
    Sym,
    Term,
    Twist,
    Word,
    as_integer,
    as_power,
    exact,
    factors,
    index,
    joined,
    raised,
    twisted,
)
from rewrite.engine.terms.general import (
    Index,
    Indexed,
    Nonlinear,
    Ranged,
    SymbolicPow,
    SymbolicTwist,
    affine,
    index_term,
)
from rewrite.engine.terms.indices import twist_digits
from rewrite.engine.terms.monomials import scaled
from rewrite.engine.terms.walking import symbols
from rewrite.syntax import names, notation
from rewrite.syntax.numerals import to_decimal
from rewrite.syntax.write.indexed import (
    ATOM,
    POWER,
    PRODUCT,
    SIGNED,
    SUM,
    GeneralPrinter,
    InLatex,
    InMathematica,
    Piece,
)

_LONG_EXPONENT, _PLAIN_EXPONENT = 1000, 1_000_000


def residue_term(residue: Residue) -> Term:
    z = Sym(residue.generator)
    powers = reversed(list(enumerate(residue.coefficients)))
    return joined(Add, [scaled(c, [raised(z, n)] if n else []) for n, c in powers if c])


def _further_twisted(base: Term, n: int) -> Term:
    if type(base) is SymbolicTwist:
        return SymbolicTwist(base.operands[0], index_term(affine(base.operands[1]) + n))
    return twisted(base, n)


def is_one_twist(k: int, q: int) -> bool:
    """Whether k > 0 has one nonzero digit in base q."""
    while k % q == 0:
        k //= q
    return k < q


def _has_few_digits(k: int, q: int) -> bool:
    """Whether k has at most three nonzero digits in base q."""
    count = 0
    while k and count <= 3:
        count += k % q > 0
        k //= q
    return count <= 3


def _root(total: Term, k: Rational, q: int) -> Term:
    """A power of a sum with a central variable, where the root is taken of each term: (t^q - a)^(1/q)."""
    depth = next(n for n in count(1) if (k * q**n).denominator == 1)

    def of_factor(x: Term) -> Term:
        base, e = as_power(x)
        if type(x) is Num:
            return twisted(x, -depth) if isinstance(x.value, Residue) else x
        return raised(base, exact(Fraction(e, q**depth)))

    terms = [joined(Mul, map(of_factor, factors(x))) for x in total.operands]
    return raised(Add(*terms), exact(k * q**depth))


def as_twists(base: Term, k: Rational, q: int | None) -> list[Term] | None:
    """base^k as powers of twists, where q is given and that is the better way to show it."""
    size = abs(k.numerator)
    if q is not None and base.mask & CENTRAL:
        return None if k.denominator == 1 or type(base) is not Add else [_root(base, k, q)]
    if q is None or not base.is_scalar or (k.denominator == 1 and size < q):
        return None
    if k.denominator == 1 and size < _LONG_EXPONENT and not is_one_twist(size, q):
        return None
    if k.denominator == 1 and not _has_few_digits(size, q):
        return None
    return [raised(_further_twisted(base, n), d) for n, d in twist_digits(k, q).items()]


class Printed(Atom):
    """A sum of scalars that is text already."""


class Readability(NamedTuple):
    """What the readable style must know of the whole that is printed."""

    theta: Term  # its powers are never shown as twists
    names: frozenset[str]


class Text(GeneralPrinter):
    """The plain syntax, and the base of the other notations."""

    times, minus = "*", "-"

    def __init__(
        self, q: int | None = None, readable: Readability | None = None, central: Iterable[Term] = ()
    ) -> None:
        """The powers of a `central` variable are no twists."""
        self.q, self.readable, self.central = q, readable, frozenset(central)
        self._pieces: dict[Term, Piece] = {}  # the same factors recur in monomial after monomial
        self._plain: dict[int, str] = {}  # by identity, which is quicker than by value
        self._kept: list[Term] = []  # so that no identity is used twice
        self._divisors: dict[Term, list[Piece]] = {}

    def __call__(self, term: Term) -> str:
        return self.piece(term)[0]

    def name(self, name: str) -> str:
        return name

    def brackets(self, text: str) -> str:
        return f"({text})"

    def power(self, base: str, k: int) -> str:
        return f"{base}^{to_decimal(k)}"

    def twist(self, base: str, n: int) -> str:
        return f"{base}^({n})"

    def product(self, factors: Sequence[str]) -> str:
        return self.times.join(factors)

    def quotient(self, above: list[Piece], below: list[Piece]) -> str:
        lower = self.factors(below)
        return f"{self.factors(above)}/{self.brackets(lower) if len(below) > 1 else lower}"

    def call(self, function: str, arguments: list[str]) -> str:
        return self.name(function) + self.brackets(", ".join(arguments))

    def carlitz_bracket(self, n: str) -> str:
        return f"[{n}]"

    def matrix(self, rows: list[list[str]]) -> str:
        return "[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]"

    def factors(self, pieces: list[Piece]) -> str:
        return self.product([self.bound(piece, PRODUCT) for piece in pieces]) or "1"

    def piece(self, term: Term) -> Piece:
        if type(term) is Add:
            return self._sum(term)
        if type(term) is Mul and not term.mask & INVERSE:
            # Most of a long result is plain monomials, whose factors are known.
            texts = list(map(self._plain.get, map(id, term.operands)))
            if None not in texts:
                return self.product(cast("list[str]", texts)), PRODUCT
            self._learn(term.operands)
        if isinstance(term, (Mul, Word)):
            return self._product(term.operands)
        if type(term) is Printed:
            return term.name, SUM
        if type(term) is Grid:
            return self.matrix([[self(x) for x in row] for row in term.rows]), ATOM
        if term not in self._pieces:
            self._pieces[term] = self._factor(term)
        return self._pieces[term]

    def _learn(self, factors: Sequence[Term]) -> None:
        for x in factors:
            if id(x) not in self._plain and (x.base_code or (type(x) is Num and (as_integer(x) or 0) > 1)):
                self._plain[id(x)] = self.bound(self.piece(x), PRODUCT)
                self._kept.append(x)

    def _as_twists(self, base: Term, k: Rational) -> list[Term] | None:
        if base in self.central or type(base) is Index:
            return None
        is_plain = self.readable is not None and symbols(base) <= {self.readable.theta}
        return (
            None
            if is_plain and k.denominator == 1 and abs(k.numerator) < _PLAIN_EXPONENT
            else as_twists(base, k, self.q)
        )

    def _factor(self, term: Term) -> Piece:
        if type(term) is Num:
            if isinstance(term.value, Residue):
                return self.piece(residue_term(term.value)) if self.q is None else type(self)()._factor(term)
            if type(term.value) is int and term.value >= 0:
                return to_decimal(term.value), ATOM
            return self._product([term])
        if isinstance(term, (Index, Indexed, SymbolicPow, SymbolicTwist)):
            return self.general(term)
        if isinstance(term, Atom):
            return self.name(term.name), ATOM
        if type(term) is Call and term.function == names.BRACKET:
            return self.carlitz_bracket(self(term.arguments[0])), ATOM
        if type(term) is Call:
            return self.call(term.function.rstrip("_"), [self(x) for x in term.arguments]), ATOM
        if type(term) is Pow and type(term.operands[1]) is not Num:  # within an index, as in 2^(n + 1)
            return self.general(SymbolicPow(term.operands[0], Nonlinear(term.operands[1])))
        base, n = term.operands[0], index(term)
        if type(term) is Twist and self.spells_twists and base.mask & (CENTRAL | LETTER | SKEW):
            return self.call("twist", [self(base), str(n)]), ATOM
        if type(term) is Twist:
            shown = self.bound(self.piece(base), ATOM + (type(base) is Operator))  # tau^(n) is a power
            return self.twist(shown, int(n)), POWER
        if twists := self._as_twists(base, n):
            return self.piece(joined(Mul, twists))
        if n.denominator != 1:  # in a message that has no q at hand
            return f"{self.bound(self.piece(base), ATOM)}**({n})", POWER
        if n < 0 and base.is_scalar:
            return self._product([term])
        return self.power(self.bound(self.piece(base), ATOM), int(n)), POWER

    def _sum(self, term: Term) -> Piece:
        parts = []
        for x in term.operands:
            text, tightness = self.piece(x)
            if tightness == SIGNED:
                parts.append(f" {self.minus} {text[1:]}")
            else:
                parts.append(
                    " + "
                    + (self.brackets(text) if isinstance(x, (Add, Index)) and tightness == SUM else text)
                )
        first = parts[0][3:] if parts[0][1] == "+" else self.minus + parts[0][3:]
        return first + "".join(parts[1:]), SUM

    def _product(self, operands: Sequence[Term]) -> Piece:
        """Scalars on the left make one fraction, and operators follow it."""
        flat = _flattened(operands)
        scalars = next((i for i, x in enumerate(flat) if not x.is_scalar), len(flat))
        if self.readable and scalars and type(last := flat[scalars - 1]) is Add and last.mask & INVERSE:
            scalars -= 1  # so that no fraction stands in a numerator
        above: list[Piece] = []
        below: list[Piece] = []
        negative = False
        for i, x in enumerate(flat[:scalars]):
            value = x.value if type(x) is Num else None
            if value is not None and not isinstance(value, Residue) and (i == 0 or value >= 0):
                negative ^= value < 0
                for part, pieces in ((abs(value.numerator), above), (value.denominator, below)):
                    if part != 1:
                        pieces.append((to_decimal(part), ATOM))
            elif type(x) is Pow and type(x.operands[1]) is Num and index(x) < 0:
                below += self._divisors.get(x) or self._below(x)
            else:
                above.append(self._pieces.get(x) or self.piece(x))
        pieces = [(self.quotient(above, below), PRODUCT)] if below else above
        if not pieces and len(flat) == scalars + 1 and isinstance(flat[-1], Ranged):
            return (self.minus + self(flat[-1]), SIGNED) if negative else self.piece(flat[-1])
        text = self.factors(pieces + self.ordered(flat[scalars:]))
        return (self.minus + text, SIGNED) if negative else (text, PRODUCT)

    def _below(self, inverse: Term) -> list[Piece]:
        base, k = inverse.operands[0], -index(inverse)
        pieces = map(self.piece, self._as_twists(base, k) or [raised(base, k)])
        self._divisors[inverse] = [x if x[1] != PRODUCT else (self.brackets(x[0]), ATOM) for x in pieces]
        return self._divisors[inverse]


def _flattened(operands: Sequence[Term]) -> list[Term]:
    if {Mul, Word}.isdisjoint(map(type, operands)):
        return list(operands)
    return [y for x in operands for y in (_flattened(x.operands) if isinstance(x, (Mul, Word)) else (x,))]


class Unicode(Text):
    times, minus = "·", "−"

    def name(self, name: str) -> str:
        stem, indices, primes = names.parts(name)
        if len(indices) == 1 and indices[0].isdigit():
            return names.LETTER_OF.get(stem, stem) + indices[0].translate(names.SUBSCRIPTS) + primes
        return "_".join([names.LETTER_OF.get(stem, stem), *indices]) + primes

    def power(self, base: str, k: int) -> str:
        return base + to_decimal(k).translate(names.SUPERSCRIPTS)

    def twist(self, base: str, n: int) -> str:
        return base + f"({n})".translate(names.SUPERSCRIPTS)


class Latex(InLatex, Text):
    def name(self, name: str) -> str:
        stem, indices, primes = names.parts(self._lowered(name))
        shown = f"\\{stem}" if stem in names.LETTER_OF else stem if len(stem) == 1 else f"\\mathit{{{stem}}}"
        while indices and indices[0] in names.MARKS:
            shown = f"\\{names.MARKS[indices.pop(0)]}{{{shown}}}"
        indices = [f"\\{x}" if self.readable and x in names.LETTER_OF else x for x in indices]
        return shown + (f"_{{{','.join(indices)}}}" if indices else "") + primes

    def _lowered(self, name: str) -> str:
        """a1 is shown as a_1, unless that occurs too."""
        match = re.fullmatch(r"([A-Za-z]+)([0-9]+)('*)", name)
        if self.readable is None or match is None:
            return name
        lowered = f"{match[1]}_{match[2]}{match[3]}"
        return name if lowered in self.readable.names else lowered

    def brackets(self, text: str) -> str:
        return f"\\left({text}\\right)"

    def power(self, base: str, k: int) -> str:
        return f"{base}^{{{to_decimal(k)}}}"

    def twist(self, base: str, n: int) -> str:
        return f"{base}^{{({n})}}"

    def product(self, factors: Sequence[str]) -> str:
        parts = list(factors[:1])
        for before, factor in pairwise(factors):
            looks_like_call = factor.startswith("\\left(") and not before.endswith("\\right)")
            parts += [" \\cdot " if factor[0].isdigit() or looks_like_call else " ", factor]
        return "".join(parts)

    def quotient(self, above: list[Piece], below: list[Piece]) -> str:
        upper, lower = (x[0][0] if len(x) == 1 else self.factors(x) for x in (above, below))
        return f"\\frac{{{upper}}}{{{lower}}}"

    def call(self, function: str, arguments: list[str]) -> str:
        return "\\mathrm{" + function.replace("_", "\\_") + "}" + self.brackets(", ".join(arguments))

    def matrix(self, rows: list[list[str]]) -> str:
        lines = [" & ".join(row) for row in rows]
        # After the end of a row, LaTeX would take a square bracket for a spacing.
        body = " \\\\\n".join("  " + re.sub(r"^\[-?\d+\]", r"{\g<0>}", line) for line in lines)
        return f"\\left[\\begin{{array}}{{{'c' * len(rows[0])}}}\n{body}\n\\end{{array}}\\right]"


class Mathematica(InMathematica, Text):
    in_context = False  # every name, and not only those that might be Mathematica's own

    def recognisable(self, term: Term) -> str:
        """The text of a general term, which the reader must not take for plain notation."""
        text = self(term)
        if notation.is_mathematica(text) or not ("**" in text or term.mask & (CALL | MATRIX)):
            return text
        marked = Mathematica(self.q, self.readable, self.central)
        marked.in_context = True
        return marked(term)

    def name(self, name: str) -> str:
        stem, indices, primes = names.parts(name)
        indices += [primes] if primes else []
        # \[Pi] is the number.
        if stem in names.LETTER_OF and not re.match("var|ell|[Pp]i", stem):
            stem = f"\\[{'Capital' * stem[0].isupper()}{stem.capitalize()}]"
        elif stem[0].isupper() or stem == "q" or self.in_context:
            stem = names.CONTEXT + stem
        if not indices:
            return stem
        listed = [x if re.fullmatch("0|[1-9][0-9]*", x) else f'"{x}"' for x in indices]
        return f"Subscript[{stem}, {', '.join(listed)}]"

    def twist(self, base: str, n: int) -> str:
        return f"{base}^(q^{n})" if n >= 0 else f"{base}^(q^({n}))"

    def carlitz_bracket(self, n: str) -> str:
        theta = self(self.readable.theta) if self.readable else self.name("theta")
        twist = self.twist(theta, int(n)) if n.lstrip("-").isdigit() else f"{theta}^(q^({n}))"
        return f"({twist} - {theta})"

    def call(self, function: str, arguments: list[str]) -> str:
        return f"{self.name(function)}[{', '.join(arguments)}]"

    def matrix(self, rows: list[list[str]]) -> str:
        return "{" + ",\n ".join("{" + ", ".join(row) + "}" for row in rows) + "}"


PRINTERS: dict[str, type[Text]] = {
    "text": Text,
    "unicode": Unicode,
    "latex": Latex,
    "mathematica": Mathematica,
}
