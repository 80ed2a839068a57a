"""Values for symbols, and reduction modulo a prime. Both commute with Ext^1."""

import json

import pytest

import rewrite
from rewrite import Extension, Morphism, TModule, normalize

FAMILY = ("theta + a*tau + b*tau^3", "theta + theta*tau^2")


def test_q_names_the_field():
    result = rewrite.ext("theta + a*tau + b*tau^2", "theta + tau")
    with pytest.raises(rewrite.InputError, match="assumes b != 0, which fails for a = 1, b = 0, q = 3"):
        result.matrix.subs(a=4, b=3, q=3)
    assert result.matrix.subs(a=4, b=2, q=3) == TModule("[[theta, 0], [tau, theta + tau + 2*tau^2]]", q=3)
    assert normalize("q*tau").subs(q=3) == "3*tau"
    with pytest.raises(rewrite.InputError, match="cannot mix two fields"):
        normalize("a", q=5).subs(q=3)


@pytest.mark.parametrize("part", ["all", "zero"])
@pytest.mark.parametrize(
    "field",
    [{}, {"q": 3}, {"q": 3, "theta": 2}, {"q": 3, "modulus": "z^2 + 1", "theta": "z"}, {"theta": "T"}],
)
def test_a_special_fibre(field, part):
    special = rewrite.ext(*FAMILY, part=part).subs(a="c + 1", b=2, **field)
    direct = rewrite.ext("theta + (c + 1)*tau + 2*tau^3", FAMILY[1], part=part, **field)
    assert special.to_dict() == direct.to_dict() and rewrite.verify(special)


@pytest.mark.parametrize(
    ("field", "prime"),
    [
        ({"q": 3}, "theta^2 + 1"),
        ({"q": 3}, "2*theta + 2"),
        ({"q": 4}, "theta^3 + theta + 1"),
        ({"q": 4, "modulus": "z^2 + z + 1"}, "theta^2 + theta + z"),
        ({"q": 3, "theta": "T"}, "T^3 + 2*T + 1"),
    ],
)
def test_reduction_modulo_a_prime(field, prime):
    unit = "z" if "modulus" in field else "1"
    phi, psi = (
        TModule(f"theta + theta^2*tau + {unit}*theta*tau^3", **field),
        TModule("theta + tau^2", **field),
    )
    reduced = rewrite.ext(phi, psi).modulo(prime)
    assert reduced.matrix == rewrite.ext(phi.modulo(prime), psi.modulo(prime)).matrix
    assert rewrite.verify(reduced).is_exact and rewrite.verify(reduced)
    assert normalize(prime, **field).modulo(prime) == 0


@pytest.mark.parametrize(
    ("value", "prime", "cause"),
    [
        (rewrite.ext("theta + (theta^2 + 1)*tau^2", "C", q=3), "theta^2 + 1", r"assumes theta\^2 \+ 1 != 0"),
        (normalize("tau/(theta + 1)", q=3), "theta + 1", r"division by zero: .* theta \+ 1 != 0"),
        (normalize("tau", q=3), "theta^2 + 2", "reducible"),
        (normalize("tau", q=4), "theta^2 + theta + 1", "reducible"),
        (normalize("tau", q=3), "a*theta", "not a polynomial in theta"),
        (normalize("tau"), "theta", "needs q"),
    ],
)
def test_bad_primes(value, prime, cause):
    with pytest.raises(rewrite.InputError, match=cause):
        value.modulo(prime)


def test_morphisms_and_extensions_keep_their_kind():
    f = Morphism("u", "theta + a*tau").subs(u="theta", a=1, q=3).modulo("theta^2 + 1")
    assert isinstance(f, Morphism) and f.codomain == "theta - tau"
    x = Extension("theta + a*tau + tau^2", "theta + tau", "tau^2")
    assert not x.is_split and x.subs(a=1).is_split


def test_a_denominator_that_cancels_once_q_is_known():
    assert normalize("theta^(q - 1)").subs(q=3, theta=0) == 0


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "r.json").write_text(rewrite.ext(*FAMILY, verify=True).to_json())
    return tmp_path / "r.json"


@pytest.mark.parametrize(
    "name", ["text", "unicode", "latex", "mathematica", "sage", "latex-document", "json"]
)
def test_show(cli, saved, name):
    direct = cli("ext", "--phi", FAMILY[0], "--psi", FAMILY[1], "--verify", "--format", name)
    assert cli("show", saved, "--format", name)[:2] == (0, direct.out)


def test_show_in_another_field(cli, saved):
    flags = ["--q", 3, "--modulus", "theta^2 + 1", "--set", "a=theta", "--set", "b=2", "--format", "json"]
    direct = cli("ext", "--phi", FAMILY[0], "--psi", FAMILY[1], *flags)
    assert cli("show", saved, *flags)[:2] == (0, direct.out)
    assert json.loads(direct.out)["phi"] == [["theta + theta*tau + 2*tau^3"]]
    for command in (["show", saved], ["info", "--phi", saved]):
        code, _, err = cli(*command, "--set", "b=0")
        assert code == 2 and "assumes b != 0" in err


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        (["normalize", "tau*a"], "tau\n"),
        (["dual", "--phi", "theta + a*tau + tau^2"], "[[theta - tau + tau^2]]\n"),
        (["reduce", "--phi", "theta + a*tau + tau^2", "--psi", "C", "--delta", "tau^2"], "split: yes\n"),
    ],
)
def test_show_every_kind_of_result(cli, command, shown):
    result = cli(*command, "--format", "json").out
    assert cli("show", "-", stdin=result).out == cli(*command).out
    assert cli("show", "-", "--set", "a=1", stdin=result).out.endswith(shown)
    assert cli(*command, "--set", "a=1").out.endswith(shown)
