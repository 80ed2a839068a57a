"""t-modules, their morphisms, and the integrality criterion."""

import json
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pairs import F125
from strategies import in_t

import rewrite
from rewrite import Matrix, Morphism, TModule

FINITE = {**F125, "theta": "z"}
ISOGENOUS = (
    "z + z^2*tau + z^3*tau^2 + z^4*tau^3",
    "z + (z^2 + 2)*tau + (4*z^2 + 1)*tau^2 + (4*z^2 + 2*z + 4)*tau^3",
)


def test_constructors():
    assert TModule.carlitz(3) == "[[theta, 1, 0], [0, theta, 1], [tau, 0, theta]]"
    assert TModule.drinfeld(["theta", 0, "b"], q=3) == "theta + b*tau^2"
    assert TModule.generic(2, "g", monic=True) == "theta + g1*tau + tau^2"
    assert TModule.carlitz(2).product(TModule.carlitz()).slopes == [Fraction(1, 2), 1]
    assert TModule.carlitz()("t^2") == "theta^2 + (theta + theta^(1))*tau + tau^2"


@given(
    in_t,
    in_t,
    st.sampled_from([TModule.carlitz(2), TModule.generic(2, q=3), TModule(ISOGENOUS[0], **FINITE)]),
)
def test_the_action_is_a_ring_homomorphism(a, b, phi):
    assert phi(f"({a})*({b})") == phi(a) * phi(b)
    assert phi(f"{a} + {b}") == phi(a) + phi(b)
    point = ["x", "z"][: phi.dimension]
    assert phi.act(f"t*({a})", point) == phi.evaluate(phi.act(a, point))


@pytest.mark.parametrize("a", ["theta", "a*t", "z*t + 1", "1/t", "1/(t + 1)", "t*tau", "t^(-1)"])
def test_an_element_of_k_is_not_one_of_f_q_t(a):
    with pytest.raises(rewrite.InputError, match=r"is not in F_q\[t\]"):
        TModule.carlitz(**F125)(a)


def test_constants_of_f_q_act():
    assert TModule.carlitz(q=4, modulus="z^2 + z + 1")("z*t") == "z*theta + z*tau"


def test_structure(cli):
    phi = TModule("[[theta, 1, 0], [tau, theta, 0], [tau^5, 0, theta + a*tau^2]]")
    assert (phi.rank, phi.slopes, phi.is_pure, phi.is_strictly_pure) == (3, [Fraction(1, 2), 2], False, False)
    assert phi.nilpotent_part == [[0, 1, 0], [0, 0, 0], [0, 0, 0]]
    facts = json.loads(cli("info", "--phi", phi, "--format", "json").out)
    assert facts["leading_matrix"][2] == ["1", "0", "0"] and facts["slopes"] == ["1/2", "2"]
    assert [(x["coordinates"], x["simple"]) for x in facts["blocks"]] == [([3], True), ([1, 2], None)]
    assert TModule.carlitz(4).is_pure and TModule("[[theta + tau^2, tau], [tau, theta]]").is_pure is False
    assert "ext degree: 12" in cli("info", "--phi", "theta + tau^4", "--psi", "theta + tau^3").out


@pytest.mark.parametrize("phi", [TModule.carlitz(2), TModule.generic(2), TModule.carlitz(2, q=3)], ids=str)
def test_exponential_and_logarithm(phi):
    exp, log, d_phi = phi.exponential(4), phi.logarithm(4), phi.coefficient(0)
    for difference in (exp * d_phi - phi * exp, d_phi * log - log * phi):
        assert not any(difference.coefficient(n) for n in range(5))
    for n in range(5):
        composite = sum((log.coefficient(k) * exp.coefficient(n - k).twist(k) for k in range(n + 1)), 0 * phi)
        assert composite == (phi**0 if n == 0 else 0 * phi)


def test_the_carlitz_exponential():
    assert TModule.carlitz().exponential(1).coefficient(1) == "1/(theta^(1) - theta)"
    with pytest.raises(rewrite.NotCovered, match=r"theta\^\(3\) = theta"):
        TModule.carlitz(**FINITE).exponential(3)


def test_isogenies():
    f = Morphism("tau + z", ISOGENOUS[0], **FINITE)
    assert f.codomain == ISOGENOUS[1]
    assert (f * Morphism(f.domain, f.domain, f.domain)).codomain == f.codomain
    with pytest.raises(rewrite.InputError, match="cannot compose"):
        f * f
    with pytest.raises(rewrite.InputError, match="not an isogeny"):
        Morphism("tau + 1", ISOGENOUS[0], **FINITE)
    with pytest.raises(rewrite.InputError, match="not a morphism"):
        Morphism("tau + z", ISOGENOUS[0], ISOGENOUS[0], **FINITE)


def test_hom():
    assert rewrite.hom(*ISOGENOUS, 1, **FINITE) in [[f"{c}*(tau + z)"] for c in range(1, 5)]
    # End(C) is F_q[t], also for a tensor power, and also where q is not p.
    for field in (FINITE, {"q": 4, "modulus": "z^6 + z + 1", "theta": "z"}):
        found = rewrite.hom("theta + tau", "theta + tau", 2, **field)
        assert [f.degree for f in found] == [0, 1, 2]
        assert all(Morphism.check(f, f.domain, f.codomain) for f in found)
    assert (
        rewrite.hom(TModule.carlitz(2), TModule.carlitz(3))
        == []
        == rewrite.hom("theta + tau", "theta + tau^2")
    )
    with pytest.raises(rewrite.NotCovered, match="give q"):
        rewrite.hom("theta + a*tau", "theta + tau", 2)


def test_example_5_1():
    upsilon, f = TModule("[[theta, tau], [tau, theta]]"), "[[1, 1], [0, 1]]"
    assert [(x.coordinates, x.is_simple) for x in upsilon.composition_series()] == [((1, 2), None)]
    assert upsilon.transport(f) == "[[theta + tau, 0], [tau, theta - tau]]"
    series = upsilon.composition_series(f)
    assert [(x.module, x.is_simple) for x in series] == [("theta - tau", True), ("theta + tau", True)]
    assert Morphism.check(Morphism(f, upsilon).inverse() * Matrix("[[0], [1]]"), series[0].module, upsilon)


@pytest.mark.parametrize(
    ("values", "holds"),
    [
        ({"a": -1, "b": 0, "c": 0}, True),
        ({"a": 0, "b": 0, "c": 0}, False),
        ({"a": 1, "b": 2, "c": 4}, True),
        ({"a": 1, "b": 2, "c": 3}, False),  # v(b_2)/q is not above v(a_3)
        ({"a": -1, "b": "-1/2", "c": 0}, False),
    ],
)
def test_integrality_by_values(values, holds):
    assert (
        bool(rewrite.integrality("theta + a*tau^3", "theta + b*tau + c*tau^2", values=values, q=3)) == holds
    )


def test_integrality_refuses_what_the_values_leave_open(cli):
    flags = ["--q", "3", "--value", "a=0", "--value", "b=0"]
    assert cli("integral", "--phi", "theta + (a + b)*tau^2", "--psi", "theta + tau", *flags).code == 3
    assert cli("integral", "--phi", "theta + a*tau^2", "--psi", "theta + tau", *flags).code == 1
    assert (
        cli(
            "integral",
            "--phi",
            "theta + 1/theta*tau^2",
            "--psi",
            "theta + tau",
            "--q",
            "3",
            "--place",
            "theta",
        ).code
        == 0
    )
    assert (
        cli(
            "integral", "--phi", "theta + tau^2", "--psi", "theta + tau", "--q", "3", "--place", "theta^2 - 1"
        ).code
        == 2
    )


def test_where_the_criterion_holds_ext_is_integral():
    chance, outcomes = random.Random(6), []
    for _ in range(40):
        n = chance.randint(2, 4)
        a = [f"(theta + 1)^{chance.randint(0, 3)}" for _ in range(n - 1)] + [
            f"(theta + 1)^{chance.randint(-1, 1)}"
        ]
        b = [f"(theta + 1)^{chance.randint(0, 5)}" for _ in range(chance.randint(1, min(n - 1, 2)))]
        pair = [TModule.drinfeld(["theta", *x], q=2) for x in (a, b)]
        outcomes.append(
            (bool(rewrite.integrality(*pair, place="theta + 1")), "/" not in str(rewrite.ext(*pair)))
        )
    assert set(outcomes) == {(True, True), (False, True), (False, False)}


def test_the_place_at_infinity():
    found = rewrite.integrality("theta + theta^2/(theta + 1)*tau^2", "theta + tau", place="infinity", q=3)
    assert ("v(a_2) = -1 < v(b_1) = 0", True) in found.conditions and not found
