"""Twisted polynomials and matrices."""

import pickle

import oracle
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pairs import F125
from strategies import in_f125, in_symbols, short_polynomials

import rewrite
from rewrite import Matrix, TwistedPolynomial

finite = in_f125.map(lambda text: TwistedPolynomial(text, **F125))
symbolic = st.sampled_from([{}, {"q": 2}]).flatmap(
    lambda field: st.tuples(*[in_symbols.map(lambda text: TwistedPolynomial(text, **field))] * 2)
)


def test_the_values_over_f125():
    f = TwistedPolynomial("tau^2 + z*tau + 1", **F125)
    assert str(TwistedPolynomial("tau*z", **F125)) == "(2*z^2 + 4*z + 4)*tau"
    assert f.right_quo_rem("tau + z") == ("tau + 3*z^2 + 2*z + 1", "3*z^2 + 3*z")
    assert f.left_quo_rem("tau + z") == ("tau", 1)


@given(st.tuples(finite, finite) | symbolic)
def test_division(pair):
    f, g = pair
    assume(g)
    (u, r), (v, s) = f.right_quo_rem(g), f.left_quo_rem(g)
    assert u * g + r == f == g * v + s
    assert max(r.degree, s.degree) < g.degree


@given(finite, finite, finite)
def test_gcd_and_lcm(f, g, h):
    assume(f and g and h)
    for times, divide, xgcd, xlcm in (
        (lambda a, b: a * b, "right_quo_rem", "right_xgcd", "left_xlcm"),
        (lambda a, b: b * a, "left_quo_rem", "left_xgcd", "right_xlcm"),
    ):
        a, b = times(f, h), times(g, h)
        (d, u, v), (m, s, t) = getattr(a, xgcd)(b), getattr(a, xlcm)(b)
        assert d == times(u, a) + times(v, b) and m == times(s, a) == times(t, b)
        assert not any(getattr(x, divide)(y)[1] for x, y in ((a, d), (b, d), (d, h)))
        assert d.coefficient(d.degree) == m.coefficient(m.degree) == 1
        assert d.degree + m.degree == a.degree + b.degree


@given(*[short_polynomials(["1", "z", "z^2 + 3", "0"], 12)] * 2)
def test_the_dense_product(f, g):
    point, text = oracle.Point(**F125), f"(sigma^3*({f}))*({g})"
    assert point.read(str(TwistedPolynomial(text, **F125))) == point.read(text)


@given(symbolic)
def test_evaluation_composes(pair):
    f, g = pair
    assert (f * g).evaluate("x + 1/y") == f.evaluate(g.evaluate("x + 1/y"))


def test_what_a_division_takes_for_granted_is_said():
    with pytest.warns(rewrite.Note, match="assuming a - b != 0"):
        assert TwistedPolynomial("tau + a").right_gcd("tau + b") == 1
    with pytest.warns(rewrite.Note, match="K is taken to be perfect"):
        assert str(TwistedPolynomial("theta*tau", q=3).left_quo_rem("tau")[0]) == "theta^(-1)"


def test_operators_take_text_numbers_and_one_another():
    tau = TwistedPolynomial("tau")
    assert str(1 - "a" * tau / "b" + tau**2) == "1 - a/b^(1)*tau + tau^2"
    assert str(tau * Matrix("[[a, 1]]") - [[0, "tau"]]) == "[[a^(1)*tau, 0]]"
    assert tau**-1 == rewrite.normalize("sigma") and len({tau, rewrite.normalize("tau"), Matrix(tau)}) == 1
    assert (tau.degree, (tau - tau).degree, Matrix("[[1, tau^3]]")[0][1].degree) == (1, -1, 3)


def test_substitution():
    f = TwistedPolynomial("a^(1)/(b - 1) + b*tau", q=3)
    assert str(f.subs(a="b + 1", b="a")) == "(b^(1) + 1)/(a + 2) + a*tau"
    with pytest.raises(rewrite.InputError, match="division by zero"):
        f.subs(b=4)
    with pytest.raises(rewrite.InputError, match="a is an element of K"):
        f.subs(a="tau")


def test_the_inverse_of_a_matrix():
    m = Matrix("[[1, 0], [a*tau, 1]]") * "[[b, tau^2], [0, 1]]" * "[[0, 1], [1, tau]]"
    assert m * m.inverse() == "[[1, 0], [0, 1]]" == m.inverse() * m
    with pytest.raises(rewrite.InputError, match="has no inverse"):
        Matrix("[[1, 0], [0, tau]]").inverse()


@pytest.mark.parametrize(
    "mix",
    [
        lambda f, g: f + g,
        lambda f, g: g * Matrix(f),
        lambda f, g: f.right_gcd(g),
        lambda f, g: rewrite.ext(f * f.coefficient(0), g),
        lambda f, g: rewrite.normalize(f, q=7),
    ],
)
@pytest.mark.parametrize("other", [{}, {"q": 25}, F125])
def test_two_fields_do_not_mix(mix, other):
    with pytest.raises(rewrite.InputError, match="cannot mix two fields"):
        mix(TwistedPolynomial("theta + tau", q=5), TwistedPolynomial("theta + tau", **other))


def test_a_generic_value_can_be_put_in_a_field_as_text_can():
    assert str(rewrite.normalize(rewrite.normalize("theta^(1) + 4"), q=3)) == "theta^(1) + 1"


def test_values_pickle():
    for value in (
        TwistedPolynomial("z/(a + z)*tau", **F125),
        Matrix("[[g^2]]", rules="r: g^2 -> 2"),
        rewrite.normalize("a"),
    ):
        copy = pickle.loads(pickle.dumps(value))
        assert type(copy) is type(value) and copy * copy == value * value
