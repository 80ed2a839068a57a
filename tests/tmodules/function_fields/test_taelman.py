"""Class modules and L-values."""

import json
import pickle
import random
from itertools import product

import flint
import pytest
import sympy
import trace_formula

import rewrite
from rewrite import TModule
from rewrite.tmodules.function_fields.models import IntegralModel

pytestmark = pytest.mark.filterwarnings("ignore::rewrite.Note")


def seeded(seed, degree=3, rank=2):
    """q, the dimension, the entries and the text of a module over F_q[theta]."""
    chance = random.Random(seed)
    q, size = chance.choice([2, 3, 3, 5]), 1 + seed % 3
    phi = {(j, j, 0): flint.nmod_poly([0, 1], q) for j in range(size)}
    for i, j, n in product(range(size), range(size), range(rank + 1)):
        if (n or i > j) and (chance.random() < 0.5 or (i, j, n) == (0, size - 1, 1)):
            phi[i, j, n] = flint.nmod_poly(
                [chance.randrange(q) for _ in range(chance.randint(0, degree if n else 1))] + [1], q
            )

    def entry(i, j):
        terms = [f"({phi[i, j, n].str(var='theta')})*tau^{n}" for n in range(3) if (i, j, n) in phi]
        return " + ".join(terms) or "0"

    return q, size, phi, [[entry(i, j) for j in range(size)] for i in range(size)]


def listed(series):
    return [int(str(series[n])) for n in range(series.precision)]


def padded(f, precision):
    return [int(f[n]) for n in range(precision)]


@pytest.mark.parametrize(
    "q, phi, polynomial, terms, precision",
    [
        (3, "C", "1", {3: 2, 5: 2, 7: 2, 9: 2, 11: 2, 12: 1}, 13),
        (3, "theta + tau + tau^2", "1", {3: 2, 5: 2, 7: 2, 9: 1, 11: 2, 12: 1}, 13),
        (5, "carlitz(3)", "1", {15: 4, 19: 2, 23: 4, 35: 4}, 36),
        (3, "theta - theta^7*tau", "t^2", {2: 1, 4: 1, 6: 1, 8: 2, 10: 2}, 11),
        (5, "theta + (2*theta^14 + 2*theta^4)*tau", "t + 3", {}, 1),
        (3, "[[theta, 1], [(theta^11 + theta)*tau, theta]]", "t + 1", {3: 2, 5: 1, 6: 1, 7: 1}, 8),
    ],
)
def test_known_values(cli, q, phi, polynomial, terms, precision):
    words = ("--phi", phi, "--q", q, "--format", "json")
    data = json.loads(cli("class-module", *words).out)
    assert (data["class_polynomial"], data["invariant_factors"]) == (
        polynomial,
        [polynomial] * (polynomial != "1"),
    )
    assert TModule(phi, q=q).class_polynomial() == polynomial
    data = json.loads(cli("lvalue", *words, "--precision", precision).out)
    assert data["coefficients"] == [str({0: 1, **terms}.get(n, 0)) for n in range(precision)]


def test_a_saved_result(cli, tmp_path):
    path = tmp_path / "result.json"
    for result in (
        rewrite.ext("theta + theta*tau + tau^2", "C", q=3),
        rewrite.dual("theta + theta*tau + tau^2", q=3),
    ):
        path.write_text(result.to_json())
        assert (
            cli("lvalue", "--phi", path, "--precision", 11).out
            == "1 + t^-2 + t^-4 + t^-6 + 2*t^-8 + 2*t^-9 + 2*t^-10 + O(t^-11)\n"
        )
        assert cli("class-module", "--phi", path).code == 0


def test_goss_polynomials_of_the_carlitz_module():
    for k, expected in ((1, "X"), (4, "X^4 + X^2/[1]"), (5, "X^5 + 2*X^3/[1]")):
        found = rewrite.normalize(f"goss({k}, X)", q=3, rules="goss").subs(alpha_1="1/(theta^3 - theta)")
        assert found == expected


@pytest.mark.parametrize("seed", range(30))
def test_the_plain_trace_formula(seed):
    q, size, phi, text = seeded(seed)
    assert listed(TModule(text, q=q).l_value(14)) == padded(trace_formula.plain(phi, size, q, 14), 14)


@pytest.mark.parametrize("seed", range(12))
def test_the_euler_product(seed):
    """The primes of degree n change nothing below the power n/(the sum of the degrees in tau) of 1/t."""
    q, size, phi, text = seeded(seed, degree=2, rank=2 if seed % 3 == 0 else 1)
    top = {2: 10, 3: 7, 5: 5}[q]
    precision = -(-(top + 1) // sum(max(n for at, _, n in phi if at == i) for i in range(size)))
    found = listed(TModule(text, q=q).l_value(precision))
    assert found == padded(trace_formula.euler(phi, size, q, precision, top), precision)


@pytest.mark.parametrize(
    "field, phi",
    [
        *[
            ({"q": q}, f"theta + ({a})*tau + ({b})*tau^2")
            for q, a, b in ((2, "theta", "theta^3"), (3, "theta^2 + 1", "2*theta"), (5, "3", "theta^7"))
        ],
        ({"q": 4, "modulus": "z^2 + z + 1"}, "theta + (z*theta^3 + 1)*tau"),
        ({"q": 4, "modulus": "z^4 + z + 1"}, "theta + (z^2 + z)*theta*tau + tau^2"),
        ({"q": 9}, "theta + theta^5*tau"),
    ],
)
def test_the_logarithm_of_1(field, phi):
    """If each coefficient of tau^n has a degree below q^n, then log(1) is the unit, and H is 0."""
    module = TModule(phi, **field)
    order = {2: 7, 3: 4}.get(field["q"], 3)
    value = module.logarithm(order)[0, 0].evaluate(1).subs(theta="t")
    assert module.class_polynomial() == 1 and module.l_value(9) == str(value) != module.l_value(9)[0]


@pytest.mark.parametrize("seed", range(1, 30))
def test_a_change_of_coordinates(seed, monkeypatch):
    q, size, _, text = seeded(seed, degree=9)
    module = TModule(text, q=q)
    rows = [[int(i == j) for j in range(size)] for i in range(size)]
    rows[0][-1] = ("theta^2 + 1", "theta*tau")[seed % 2] if size > 1 else -1
    changed, expected = module.transport(rows), module.class_module()
    assert changed.class_module() == expected and changed.l_value(7) == module.l_value(7)
    depth = IntegralModel._depth
    monkeypatch.setattr(IntegralModel, "_depth", lambda self: depth(self) + 3)
    assert module.class_module() == expected


def test_products():
    first, second = (
        TModule(x, q=3) for x in ("theta - theta^7*tau", "[[theta, 1], [(theta^11 + theta)*tau, theta]]")
    )
    both = first.product(first, second)
    assert both.class_module().invariant_factors == ["t^2", "t^3 + t^2"]
    assert both.l_value(30) == first.l_value(30) * first.l_value(40) * second.l_value(30)
    zeta = TModule("C", q=3).l_value(60)
    assert TModule.carlitz(3, q=3).l_value(60) == zeta * zeta * zeta


@pytest.mark.parametrize(
    "phi",
    [
        "theta + 1/(theta + 1)^5*tau + 1/theta*tau^2",
        "[[theta + 1/theta, 1/theta^2], [-1 + 1/(theta + 1)*tau, theta - 1/theta]]",
    ],
)
def test_denominators_are_refused_with_a_way_out(cli, phi):
    for command in ("lvalue", "class-module"):
        code, _, error = cli(command, "--phi", phi, "--q", 3)
        assert code == 3 and "the denominator theta" in error
    change = error.partition("for f = ")[2].splitlines()[0]
    assert TModule(phi, q=3).transport(change).l_value(2)[0] == 1


@pytest.mark.parametrize(
    "words, cause",
    [
        (["C"], "give q"),
        (["theta + a*tau", "--q", 3], "the symbol a"),
        (["theta + sigma", "--q", 3], "sigma"),
        (["theta + z*tau", "--q", 3, "--modulus", "z^2 + 1"], "outside F_q"),
        (["1 + tau", "--q", 3], "theta is a variable"),
    ],
)
def test_other_refusals(cli, words, cause):
    code, _, error = cli("lvalue", "--phi", *words)
    assert code == 3 and cause in error


def test_a_series():
    zeta, t = TModule("T + tau", q=3).l_value(6), sympy.Symbol("t")
    assert zeta == TModule("C", q=3).l_value(99) == pickle.loads(pickle.dumps(zeta)) == str(zeta)
    assert zeta == "1 + O(t^-3)" and zeta != "1 + O(t^-4)" and zeta != 1 and zeta != "t" and zeta != "a"
    assert zeta.to_sympy() == 1 + 2 / t**3 + 2 / t**5 + sympy.Order(t**-6, (t, sympy.oo))
    assert zeta.format("latex") == "1 + 2 t^{-3} + 2 t^{-5} + O(t^{-6})"
    assert list(zeta) == [1, 0, 0, 2, 0, 2]
    with pytest.raises(rewrite.LimitError, match="limit terms"):
        TModule("C", q=3).l_value(10**8)
