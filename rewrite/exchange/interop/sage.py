"""Code for SageMath that rebuilds a twisted polynomial or a matrix, as the variable `result`.

It defines K, R and result, and no other name. Symbols are looked up in a dictionary, so no name of the user's
becomes a name in the code.
"""

from __future__ import annotations

from fractions import Fraction
from textwrap import indent

from rewrite.engine.terms import (
    CALL,
    SIGMA_BIT,
    TAU_BIT,
    Add,
    Grid,
    Mul,
    Num,
    Operator,
    Residue,
    Sym,
    Term,
    Twist,
    as_power,
    joined,
    level,
    summands,
)
from rewrite.engine.terms.indices import twist_digits
from rewrite.engine.terms.monomials import split_word
from rewrite.engine.terms.walking import symbols
from rewrite.errors import NotCovered
from rewrite.syntax.exponents import twist_levels
from rewrite.syntax.numerals import to_decimal

_SPARE = 12  # twists beyond those that occur, so that products can be formed
_LONG = 50  # summands; Python's compiler recurses on a chain of +


class _SageWriter:
    def __init__(self, term: Term, q: int | None, operator: str) -> None:
        self.q, self.operator = q, operator
        self.names = [self.variable(x.name, 0) for x in sorted(symbols(term))]
        self.levels = twist_levels(term, q)
        self.root = -min(self.levels) if q else 0

    def variable(self, name: str, level: int) -> str:
        name = name.replace("'", "__p")
        return name if level == 0 else f"{name}__{'m' * (level < 0)}{abs(level)}"

    def scalar(self, term: Term) -> str:
        if type(term) is Num:
            if isinstance(term.value, Residue):
                return f"K(F({list(term.value.coefficients)}))"
            value = Fraction(term.value)
            below = f"/{to_decimal(value.denominator)}" if value.denominator != 1 else ""
            return f"K({to_decimal(value.numerator)}){below}"
        if type(term) is Add:
            parts = list(map(self.scalar, term.operands))
            return f"sum([{', '.join(parts)}])" if len(parts) > _LONG else f"({' + '.join(parts)})"
        if type(term) is Mul:
            return "*".join(map(self.scalar, term.operands))
        base, k = as_power(term)
        if type(base) is Sym:
            text, k = f'x["{self.variable(base.name, -self.root)}"]', k * (self.q or 1) ** self.root
        elif type(base) is Twist and type(base.operands[0]) is Sym:
            text = f'x["{self.variable(base.operands[0].name, level(base))}"]'
        elif type(base) is Add and k.denominator == 1:
            text = self.scalar(base)
        elif type(base) is Add and self.q:  # a root of a sum is the sum of the roots
            depth = -min(twist_digits(k, self.q))
            text, k = f"root({self.scalar(base)}, {depth})", k * self.q**depth
        else:
            raise NotCovered("only a twisted polynomial in normal form can be written for SageMath")
        return text if k == 1 else f"{text}**({to_decimal(int(k))})"

    def polynomial(self, term: Term) -> str:
        scalars = [x for x in summands(term) if x.is_scalar]
        parts = [f"R({self.scalar(joined(Add, scalars))})"] if scalars else []
        for c, word in (split_word(x) for x in summands(term) if not x.is_scalar):
            base, k = as_power(word[0])
            parts.append(f"R({self.scalar(c)})*T**{k if base == Operator(self.operator) else -k}")
        return f"sum([{', '.join(parts)}])" if len(parts) > _LONG else " + ".join(parts) or "R(0)"

    def generic_field(self, step: int) -> list[str]:
        low, high = min(self.levels) - _SPARE * (step < 0), max(self.levels) + _SPARE * (step > 0)
        return [
            "# a__n is the twist a^(n), and a__mn is a^(-n).",
            f"# A twist outside {low}..{high} shows as beyond__.",
            f"symbols, levels = {self.names}, range({low}, {high + 1})",
            'name = lambda a, n: "beyond__" if n not in levels else a if n == 0 else'
            ' "%s__%s%d" % (a, "m" * int(n < 0), abs(n))',
            'names = lambda step: [name(a, n + step) for a in symbols for n in levels] + ["beyond__"]',
            "K = PolynomialRing(QQ, names(0)).fraction_field()",
            "x = {str(v): v for v in K.gens()}",
            f"twist = K.hom([x[v] for v in names({step})], codomain=K)",
        ]

    def function_field(self, e: int) -> list[str]:
        variables = [self.variable(name, -self.root) for name in self.names]
        lines = [f"K = PolynomialRing(F, {len(variables)}, {variables}).fraction_field()"]
        lines.append("x = {str(v): v for v in K.gens()}")
        if self.root:
            lines.insert(0, f"# a__m{self.root} is the inverse twist a^(-{self.root}).")
            lines.append(
                "root = lambda f, n: K(f.numerator().parent()("
                f"{{tuple(i // {self.q}**n for i in v): c.nth_root({self.q}**n)"
                " for v, c in f.numerator().dict().items()}))"
            )
        return [*lines, f"twist = K.frobenius_endomorphism({e})"]


def sage_code(term: Term, q: int | None, p: int | None, e: int, modulus: Residue | None) -> str:
    if term.mask & CALL:
        raise NotCovered(
            "SageMath's Ore polynomials have either tau or sigma, and no functions of the user's"
        )
    has_both = term.mask & TAU_BIT and term.mask & SIGMA_BIT
    variable = "sigma" if term.mask & SIGMA_BIT and not has_both else "tau"
    writer = _SageWriter(term, q, variable)
    step = -1 if variable == "sigma" else 1
    ring = f'R = OrePolynomialRing(K, twist, "{variable}")'
    if q is None:
        lines = writer.generic_field(step)
    else:
        if modulus:
            degree, polynomial = (
                len(modulus.coefficients) - 1,
                f"PolynomialRing(GF({p}), 'X')({list(modulus[1])})",
            )
            lines = [f'F = GF({p}**{degree}, "{modulus.generator}", modulus={polynomial})']
        else:
            degree, lines = e, [f'F = GF({q}, "z__")']
        if not writer.names:
            lines += ["K = F", f"twist = K.frobenius_endomorphism({step * e % degree})"]
        else:
            lines += writer.function_field(e)
            if step < 0:
                lines[-1] = (
                    "# K is not perfect, so sigma commutes in R: read the coefficients, but do not multiply."
                )
                ring = 'R = PolynomialRing(K, "sigma")'
    if has_both:
        lines.append("# There is no K{tau, sigma} here, so tau commutes in R: do not multiply.")
        ring = 'R = LaurentPolynomialRing(K, "tau")'
    if type(term) is not Grid:
        result = writer.polynomial(term)
    else:
        rows = term.rows
        result = (
            "matrix(R, [\n"
            + "".join(f"    [{', '.join(map(writer.polynomial, row))}],\n" for row in rows)
            + "])"
        )
    body = "\n".join([*lines, ring, "T = R.gen()", f"return K, R, {result}"])
    return f"def _taurewrite():\n{indent(body, '    ')}\n\nK, R, result = _taurewrite()\ndel _taurewrite"
