"""The algebraic laws of `normalize`, and its agreement with the compiled arithmetic."""

import oracle
import pytest
from hypothesis import example, given
from strategies import expressions, fields, matrices, polynomials, scalars

import rewrite
from rewrite import Matrix, TwistedPolynomial, normalize


@given(expressions, fields)
@example("(a + 1)/(a + b) + (a + 1)/(a + b)", {})
def test_idempotent_and_reads_back(f, field):
    once = normalize(f, **field)
    assert str(normalize(once, **field)) == str(once) == str(normalize(str(once), **field))


@given(polynomials, polynomials, expressions, fields)
def test_ring_laws(f, g, h, field):
    def same(left, right):
        return str(normalize(left, **field)) == str(normalize(right, **field))

    gh, fg = normalize(f"{g}*{h}", **field), normalize(f"{f}*{g}", **field)
    assert same(f"{f}*({gh})", f"({fg})*{h}")
    assert same(f"{f}*({g} + {h})", f"{f}*{h} + ({fg})")
    assert same(f"({f} + {g})*{h}", f"({gh}) + {f}*{h}")
    assert same(f"{f} + {g} - {f}", g)


@given(expressions, fields)
def test_the_value_at_a_point_is_kept(f, field):
    point = oracle.Point(**field)
    assert point.read(str(normalize(f, **field))) == point.read(f)


@given(expressions, fields)
def test_the_compiled_arithmetic_prints_the_same(f, field):
    assert str(TwistedPolynomial(f, **field)) == str(normalize(f, **field))


@given(expressions, polynomials, fields)
def test_the_adjoint_is_an_anti_automorphism(f, g, field):
    a, b = normalize(f, **field), normalize(g, **field)
    assert (a * b).adjoint() == b.adjoint() * a.adjoint()
    assert a.adjoint().adjoint() == a
    assert str(a.adjoint()) == str(TwistedPolynomial(f, **field).adjoint())


@given(matrices(polynomials, 2, 1), matrices(scalars, 1, 2), fields)
def test_matrices_multiply_as_at_a_point(a, b, field):
    point, product = oracle.Point(**field), normalize(f"{a}*{b}", **field)
    assert point.read(str(product)) == point.product(point.read(a), point.read(b))
    assert str(product) == str(Matrix(a, **field) * b)


@given(scalars, scalars, fields)
def test_fractions_cancel(x, y, field):
    if normalize(y, **field):
        assert str(normalize(f"({normalize(f'{x}*{y}', **field)})/({y})", **field)) == str(
            normalize(x, **field)
        )


@pytest.mark.parametrize("read", [normalize, TwistedPolynomial])
@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("(a^2 - b^2)/(a - b) - a - b", {}),
        ("1/(a + b) + 1/(a - b) - 2*a/(a^2 - b^2)", {}),
        ("(a^300 - 1)/(a^150 - 1) - a^150 - 1", {}),
        ("(a^100 + a^-100*b)/(a^200 + b) - a^-100", {}),
        ("theta^(1) - theta^3", {"q": 3}),
        ("(theta^(20) + 1)/(theta + 1)^(20) - 1", {"q": 3}),
        ("(a^(12) + b^(12))*(a + 1)/(a + b)^(12) - a - 1", {"q": 5}),
        ("(a^(-1))^9 - a", {"q": 9}),
        ("z^(3) - z", {"q": 5, "modulus": "z^3 + 3*z + 3"}),
        ("(a^2 + a*b + b^2)/(a + z*b) - a - z^2*b", {"q": 2, "modulus": "z^2 + z + 1"}),
        ("(a + z*b)/(a^2 + a*b + b^2) - 1/(a + z^2*b)", {"q": 2, "modulus": "z^2 + z + 1"}),
        ("theta - z", {"q": 5, "modulus": "z^3 + 3*z + 3", "theta": "z"}),
    ],
)
def test_exact_zeros(read, text, field):
    assert str(read(text, **field)) == "0"
    assert str(read(f"{text} + tau", **field)) == "tau"


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("a*c^(2) + theta*c", {}, "theta + a*tau^2"),
        ("(a*c^(1) + c)/(a + 1) + c^(-1)", {}, "1/(a + 1) + a/(a + 1)*tau + sigma"),
        ("a*c^9 + c^(1)", {"q": 3}, "tau + a*tau^2"),
        ("[[c, 0], [(a*c)^(1), c]]", {}, "[[1, 0], [a^(1)*tau, 1]]"),
    ],
)
def test_operator(text, field, expected):
    assert str(normalize(text, operator="c", **field)) == expected


@pytest.mark.parametrize("text", ["c^2", "c + 1", "c*c^(1)", "1/c", "c*tau", "c/(c + 1)"])
def test_operator_needs_an_additive_expression(text):
    with pytest.raises(rewrite.InputError, match="not additive in c"):
        normalize(text, operator="c")
