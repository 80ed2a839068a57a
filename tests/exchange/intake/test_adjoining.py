"""A constant that a relation defines lies in K, whether or not the modules have it."""

import pytest

import rewrite
from rewrite import Extension, TModule

RULE = {"q": 3, "rules": "i: g^2 -> -1"}
MODULUS = {"q": 3, "modulus": "g^2 + 1"}


def test_isomorphism():
    assert not TModule("theta + tau", q=3).is_isomorphic("theta - tau")
    assert TModule("theta + tau", **RULE).is_isomorphic("theta - tau")
    assert TModule("theta + tau", **RULE).is_isomorphic("theta - theta^2*tau")
    assert not TModule("theta + tau", **RULE).is_isomorphic("theta + (g + 1)*tau")  # g + 1 has order 8
    assert not TModule("theta + tau", q=3, rules="cubic: g^3 -> g + 1").is_isomorphic("theta - tau")
    assert not TModule("theta + tau", q=3, rules="torsion").is_isomorphic("theta - tau")


def test_morphisms():
    assert rewrite.hom("C", "theta - tau", 0, **RULE) == ["g"]
    assert rewrite.hom("1 + tau", "1 - tau", **RULE) == ["g"]
    assert TModule("1 + tau", **RULE).is_isogenous("1 - tau")
    assert not TModule("1 + tau", q=3).is_isogenous("1 - tau")


@pytest.mark.parametrize("delta", ["1", "tau", "g*tau^2", "g + tau"])
@pytest.mark.parametrize("psi", ["1 + tau", "1 - tau"])
def test_classes(psi, delta):
    x = Extension("1 + tau", psi, delta, **RULE)
    assert x.is_split == Extension("1 + tau", psi, delta, **MODULUS).is_split
    assert x.delta - x.reduced == x.witness * x.phi - x.psi * x.witness


def test_all_that_is_asked_over_a_finite_field():
    def answers(**field):
        phi = TModule("1 + tau + tau^2", **field)
        return repr((phi.frobenius_charpoly(), phi.points(), rewrite.ext_group(phi, "1 + tau", **field)))

    assert answers(**RULE) == answers(**MODULUS) != answers(q=3)
    assert answers(**MODULUS, rules="cubic: h^3 -> h + 1") == answers(q=3, modulus="GF(729)")


def test_a_modulus_beside_a_relation():
    (f,) = rewrite.hom("1 + tau", "1 + (h + g)^2*tau", **MODULUS, rules="cubic: h^3 -> h + 1")
    assert f * "h + g" in (1, 2)


@pytest.mark.parametrize("rules", ["r: g^2 -> -h^2", "r: g^2 -> -1\ns: h^2 -> -1", "r: g^4 -> -1"])
def test_constants_that_the_rules_leave_open(rules):
    with pytest.raises(rewrite.NotCovered, match="constants of K"):
        TModule("theta + tau", q=3, rules=rules).is_isomorphic("theta - tau")
