"""Packed monomials, exact division and factoring, against SymPy and against products formed by hand."""

from collections import Counter
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import rewrite
from rewrite.engine.terms import Sym
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.rational import divisibility, factoring
from rewrite.rings.fields.rational.divisor import Divisor
from rewrite.rings.fields.rational.packed import PackedRing, Poly, unpacked

X, Y = sympy.symbols("x y")
characteristics = st.sampled_from([None, 2, 3, 101, 4294967311])


def polynomials(exponents=range(4), size=4):
    monomials = st.tuples(st.sampled_from(exponents), st.sampled_from(exponents))
    return st.dictionaries(monomials, st.sampled_from([1, -1, 5, 7]), min_size=2, max_size=size)


def reduced(f, p):
    return {v: c % p if p else c for v, c in f.items() if (c % p if p else c)}


def product(p, *factors):
    total = {(0, 0): 1}
    for f in factors:
        terms = Counter()
        for (a, b), c in total.items():
            for (i, j), d in f.items():
                terms[a + i, b + j] += c * d
        total = reduced(terms, p)
    return total


def packed(f, width=16):
    return {a + (b << width): c for (a, b), c in f.items()}


@given(st.sampled_from([8, 16, 64]), st.data())
def test_unpacking_gives_the_signed_digits(width, data):
    digits = data.draw(st.lists(st.integers(1 - 2 ** (width - 1), 2 ** (width - 1) - 1), max_size=6))
    monomial = sum(e << i * width for i, e in enumerate(digits))
    assert dict(unpacked(monomial, width)) == {i: e for i, e in enumerate(digits) if e}


@given(characteristics, *[polynomials([-127, -1, 0, 1, 100, 127])] * 2)
def test_a_product_widens_its_digits(p, f, g):
    ring = PackedRing(Constants(Parameters(p)))
    layout = ring.layout([Sym("x"), Sym("y")])._replace(width=8)
    result = ring.times(*[Poly(packed(reduced(h, p), 8), layout, 0, 127) for h in (f, g)])
    assert result.terms == packed(product(p, f, g), result.layout.width)


@given(characteristics, *[polynomials([0, 1, 2, 300, 10**9])] * 2)
def test_exact_division(p, f, g):
    constants, g = Constants(Parameters(p)), reduced(g, p)
    multiple = product(p, f, g)
    assert divisibility.may_divide(divisibility.without_monomial(g)[0], multiple, constants)
    assert divisibility.quotient(multiple, g, constants) == reduced(f, p)


@given(characteristics, polynomials(), polynomials())
def test_a_multiple_plus_a_monomial_is_not_divisible(p, f, g):
    other = product(p, f, g) | {(9, 9): 1}
    assert divisibility.quotient(other, reduced(g, p), Constants(Parameters(p))) is None


@pytest.mark.parametrize("degree", [300, 10**5, 10**12])
def test_a_divisor_of_huge_degree_is_ruled_out_without_dividing(degree):
    g, f = {(1, 0): 1, (0, degree): 1, (0, 1): 1}, {(10**9, 0): 1, (0, 10**13): 1, (0, 0): 1}
    assert not divisibility.may_divide(g, f, Constants(Parameters(101)))


@given(characteristics, st.integers(0, 10), st.integers(0, 12), st.sampled_from([(0, 0), (-3, 2), (1, -5)]))
def test_cancelling_powers(p, k, most, shift):
    g, rest = {(1, 0): 1, (0, 0): 1}, {shift: 1, (shift[0] + 1, shift[1] + 1): 1}
    divisor = Divisor(packed(g), 16, Constants(Parameters(p)))
    count = min(k, most)
    expected = packed(product(p, rest, *[g] * (k - count)))
    assert divisor.cancelled(packed(product(p, rest, *[g] * k)), most) == (expected, count)


def monic(f, p):
    f = divisibility.without_monomial(f)[0]
    scale = pow(f[max(f)], -1, p) if p else 1 / Fraction(f[max(f)])
    return tuple(sorted(reduced({v: c * scale for v, c in f.items()}, p).items()))


@given(polynomials(), polynomials())
def test_factors_over_the_rationals(f, g):
    h = product(None, f, g, g)
    _, theirs = sympy.Poly.from_dict(h, X, Y).factor_list()
    expected = {monic({v: int(c) for v, c in x.terms()}, None): k for x, k in theirs if not x.is_monomial}
    assert {monic(x, None): k for x, k in factoring.factors(h, Constants(Parameters()))} == expected


@given(st.sampled_from([2, 3, 101, 4294967311]), st.lists(st.sampled_from(range(4)), min_size=1, max_size=4))
def test_factors_over_finite_fields(p, chosen):
    # Each has degree 1 in x or in y, with coprime coefficients, so it is irreducible.
    primes = [
        {(1, 0): 1, (0, 1): -1},
        {(1, 1): 1, (0, 0): 1},
        {(2, 0): 1, (0, 1): -1},
        {(0, 1): 1, (0, 0): -1},
    ]
    found = Counter()
    for x, k in factoring.factors(product(p, *[primes[i] for i in chosen]), Constants(Parameters(p))):
        found[monic(x, p)] += k
    assert found == Counter(monic(primes[i], p) for i in chosen)


@pytest.mark.parametrize(
    ("text", "q", "expected"),
    [
        ("1/(a^2 - b^2)", 4294967311, "1/((a + b)*(a + 4294967310*b))"),
        ("(a + b)/(a^2 - b^2)", 2**61 - 1, f"1/(a + {2**61 - 2}*b)"),
        ("(a^2 + theta^(5))/(a + theta^(4))", 101, "(theta^(5) + a^2)/(theta^(4) + a)"),
        ("(a^2 - theta^(4)^2)/(a + theta^(4))", 101, "100*theta^(4) + a"),
    ],
)
def test_fractions_in_large_characteristic(text, q, expected):
    assert rewrite.normalize(text, q=q) == rewrite.normalize(expected, q=q)
    assert sorted(str(rewrite.normalize(text, q=q))) == sorted(expected)


@pytest.mark.parametrize("field", [{"q": 5}, {"q": 5, "rules": "r: u -> 1"}, {"q": 25}])
@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: [[x]]])
def test_a_fraction_is_cancelled_again_in_another_field(field, wrap):
    """Modulo 5, a^2 + 1 = (a + 2)*(a + 3)."""
    generic = rewrite.normalize("(a + 2)/(a^2 + 1)")
    assert str(rewrite.normalize(wrap(generic), **field)).strip("[]") == "1/(a + 3)"


def test_the_prompt_cancels_again_when_the_field_changes(cli):
    assert cli("repl", stdin="x = (a + 2)/(a^2 + 1)\nq = 5\nx*tau\n").out.endswith("1/(a + 3)*tau\n")
