"""F_q(theta) in its unfactored form gives what the factored form, the rules and a point give."""

import pickle
import random

import flint
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rewrite
from rewrite import TModule, TwistedPolynomial, normalize
from rewrite.exchange.content import held
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.rational import dense
from rewrite.rings.fields.rational.packed import Poly
from rewrite.rings.fields.univariate import tops
from rewrite.rings.fields.univariate.field import Unfactored

FIELDS = [{"q": 2}, {"q": 3}, {"q": 4}, {"q": 5}, {"q": 2, "modulus": "z^2 + z + 1"}]
EVERYDAY = "theta + (theta^2 + 1)*tau + (theta + 2)*tau^2"

_nonzero = st.sampled_from(
    ["theta", "(theta + 1)", "(theta^2 + theta + 1)", "(theta^2 - 1)", "(theta^(1) - theta)", "(theta^3 + 1)"]
)
_elements = st.recursive(
    _nonzero | st.sampled_from(["1", "theta^(-1)"]),
    lambda x: (
        st.builds("({} {} {})".format, x, st.sampled_from("+-*"), x)
        | st.builds("({}/{})".format, x, _nonzero)
        | st.builds("({} + 0)^({})".format, x, st.just(1))
    ),
    max_leaves=3,
)


def quadratic_module(seed, rank):
    chance = random.Random(f"{seed} {rank}")
    terms = [
        f"(theta^2 + {chance.randrange(3)}*theta + {chance.randrange(3)})*tau^{n + 1}" for n in range(rank)
    ]
    return " + ".join(["theta", *terms])


@given(_elements, _elements, _nonzero, st.sampled_from(FIELDS))
def test_arithmetic_prints_as_the_rules_do(a, b, c, field):
    f, g = TwistedPolynomial(f"{a} + {b}*tau", **field), TwistedPolynomial(f"{b} + {c}*tau", **field)
    assert str(f * g - g) == str(normalize(f"({f})*({g}) - ({g})", **field))
    quotient, remainder = f.right_quo_rem(g)
    assert str(quotient) == str(normalize(f"{b}/{c}", **field))
    assert str(remainder) == str(normalize(f"{a} - {b}*{b}/{c}", **field))


@pytest.mark.parametrize("field", FIELDS, ids=str)
@given(st.randoms(use_true_random=False))
def test_a_chain_of_operations_ends_as_in_the_factored_form(field, chance):
    setting = held(TwistedPolynomial(1, **field)).setting
    quick, factored = setting.field, setting.rational
    texts = ["theta", "theta + 1", "theta^2 - 1", "1/(theta^2 + theta)", "theta^3 + theta + 1"]
    values = [held(TwistedPolynomial(text, **field)).value[0] for text in texts]
    pairs = [(x, quick.factored(x)) for x in values]
    twists = 0
    for _ in range(7):
        (a, a2), (b, b2), (c, c2) = (chance.choice(pairs[-6:]) for _ in range(3))
        step = chance.choice(["dot", "dot", "inverse", "twist"])
        if step == "inverse" and not quick.is_zero(a):
            x, x2 = quick.inverse(a), factored.inverse(a2)
        elif step == "twist" and (twists := twists + 1) < 3:
            n = chance.choice([1, 1, -1])
            x, x2 = quick.twist(a, n), factored.twist(a2, n)
        else:
            x, x2 = quick.dot([(a, b), (c, quick.one)]), factored.dot([(a2, b2), (c2, factored.one)])
        assert quick.to_term(x) == factored.to_term(x2)
        assert quick.is_zero(x) == factored.is_zero(x2)
        pairs.append((x, x2))


@pytest.mark.parametrize("field", FIELDS[:3], ids=str)
@pytest.mark.parametrize("ranks", [(3, 2), (4, 2), (2, 3)])
def test_ext_is_that_of_the_rules(ranks, field):
    pair = [quadratic_module(field, rank) for rank in ranks]
    compiled, by_rules = (rewrite.ext(*pair, engine=engine, **field) for engine in ("compiled", "rules"))
    assert str(compiled) == str(by_rules)
    assert compiled.assumptions == by_rules.assumptions
    assert rewrite.verify(compiled)


def test_the_size_of_a_polynomial_decides_its_form_and_nothing_else(monkeypatch):
    def computed():
        phi = TModule(EVERYDAY, q=3)
        return [str(x) for x in (phi.exponential(4), phi("t^3"), rewrite.ext(quadratic_module(0, 4), phi))]

    dense = computed()
    monkeypatch.setattr(tops, "SHORT", 4)
    monkeypatch.setattr(tops, "_FULL", 0)
    assert computed() == dense


def test_a_far_twist_is_sparse():
    f = TwistedPolynomial("theta^2 + theta + 1", q=3)
    near, far = (held(f.twist(n)).value[0] for n in (1, 40))
    assert isinstance(near, Unfactored) and not isinstance(near.top, Poly)
    assert isinstance(far, Unfactored) and len(far.top.terms) == 3
    assert f.twist(40) == "theta^(40)*theta^(40) + theta^(40) + 1"


@pytest.mark.parametrize("order", [3, 5])
def test_the_exponential_solves_its_equation(order):
    point, phi = oracle.Point(q=3), TModule(EVERYDAY, q=3)
    exp, log = (point.read(str(series)) for series in (phi.exponential(order), phi.logarithm(order)))

    def truncated(matrix):
        return {n: c for n, c in matrix[0][0].items() if n <= order}

    left, right = point.product(exp, point.read("[[theta]]")), point.product(point.read(str(phi)), exp)
    assert truncated(left) == truncated(right)
    assert truncated(point.product(exp, log)) == truncated(point.read("[[1]]"))


def long_gcd():
    common = TwistedPolynomial("theta + tau", q=3)
    f, g = (TwistedPolynomial(quadratic_module("gcd", n), q=3) * common for n in (4, 3))
    return f.right_gcd(g)


def test_a_gcd_factors_nothing_and_says_one_line(monkeypatch):
    factored = []
    field = type(held(TwistedPolynomial(1, q=3)).setting.field)
    factors = field._factors
    monkeypatch.setattr(field, "_factors", lambda self, base: factored.append(base) or factors(self, base))
    with pytest.warns(rewrite.Note) as notes:
        gcd = long_gcd()
    assert str(gcd) == "theta + tau"
    assert [len(str(x.message)) < 100 for x in notes] == [True]
    assert not factored
    assert len(gcd.assumptions) > 3
    assert factored


def test_the_bad_primes_are_kept():
    gcd = long_gcd()
    assert pickle.loads(pickle.dumps(gcd)).assumptions == (gcd * gcd).assumptions == gcd.assumptions
    prime = min(gcd.assumptions, key=len).removesuffix(" != 0")
    with pytest.raises(rewrite.InputError, match="assumes"):
        long_gcd().modulo(prime)


@pytest.mark.parametrize("p, n", [(2, 6), (2, 7), (3, 4), (5, 3), (67, 1)])
def test_the_factors_of_a_bracket_are_those_of_flint(p, n):
    x = flint.nmod_poly([0, 1], p)
    for f in (x ** (p**n) - x, (x ** (p**n) - x) // (x**2 - x), x ** (p**n) - x + 1):
        found = dense.factors(f, Constants(Parameters(p)))
        assert sorted(map(str, found)) == sorted(str((g, k)) for g, k in f.factor()[1])
