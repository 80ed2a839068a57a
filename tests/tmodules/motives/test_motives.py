"""From a module to its motive and back, and the tensor constructions."""

import json
import pickle
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations
from math import prod

import pairs
import pytest
from abelian_modules import A, B, abelian

import rewrite
from rewrite import Matrix, Morphism, Motive, TModule

DRINFELD = "theta + g*tau + D*tau^2"


def leibniz(matrix):
    def sign(order):
        return (-1) ** sum(a > b for a, b in combinations(order, 2))

    return sum(
        sign(x) * prod(matrix[i, j] for i, j in enumerate(x)) for x in permutations(range(len(matrix)))
    )


@pytest.mark.parametrize("seed", range(48))
def test_a_round_trip(seed):
    field = list(pairs.FIELDS.values())[seed // 2 % 6]
    phi, slopes = abelian(seed, field)
    motive = Motive(phi, dual=seed % 8 >= 6)
    assert motive.rank == sum(slopes) and sum(motive.weights) == phi.dimension
    unit = leibniz(motive.matrix) / rewrite.TwistedPolynomial(f"(t - theta)^{phi.dimension}", **field)
    assert unit and unit.subs(t="u") == unit
    f = motive.isomorphism()
    assert Morphism.check(Matrix(f), f.domain, motive.module()) and f.is_isomorphism()
    assert f.domain == (phi.adjoint() if seed % 8 >= 6 else phi)


@pytest.mark.parametrize(("phi", "q"), [(DRINFELD, None), (A, 2), (A, 3), ("carlitz(3)", None)])
def test_theta_is_the_action_of_tau(phi, q):
    module, motive = TModule(phi, q=q), Motive(phi, q=q)
    rows = [Matrix([row]) for row in motive.basis]
    for row, entries in zip(rows, motive.matrix, strict=True):
        total = row * 0
        for m, entry in zip(rows, entries, strict=True):
            for n in range(4):  # Newton's expansion at 0, one power of t after another
                constant = entry.subs(t=0)
                total, entry = total + constant * m * module**n, (entry - constant) / "t"
            assert not entry
        assert "tau" * row == total
    by_rules = Motive(phi, q=q, trace=True)
    assert str(by_rules.matrix) == str(motive.matrix) and "inner-1-1" in by_rules.trace.counts
    assert pickle.loads(pickle.dumps(motive)).isomorphism() == motive.isomorphism()


def test_a_basis_that_is_not_adapted():
    theta, p = Matrix("[[0, 1], [t - theta, -g]]"), Matrix("[[1, t^2], [0, 1]]") * "[[1, 0], [t^3, 1]]"
    module = Motive.from_matrix(p * theta * p.inverse()).module()
    assert module.is_isomorphic("theta + g*tau + tau^2")


@pytest.mark.parametrize(
    ("matrix", "error", "cause"),
    [
        ("t - 1", rewrite.InputError, "determinant"),
        ("[[t, t], [1, 1]]", rewrite.InputError, "determinant"),
        ("1/t", rewrite.InputError, "not a polynomial in t"),
        ("[[t - theta, 0], [1/t, t - theta]]", rewrite.InputError, "not a polynomial in t"),
        ("[[t - theta, 0], [1, t*(t - theta)]]", rewrite.InputError, "determinant"),
        ("[[t - theta, 0], [1, 0]]", rewrite.InputError, "determinant"),
        ("[[t - theta, 1], [1, t - theta]]", rewrite.InputError, "determinant"),
        ("[[t - theta, 0], [0, 1]]", rewrite.NotCovered, "weight that is not positive"),
    ],
)
def test_a_matrix_that_is_no_motive_of_a_module(matrix, error, cause):
    with pytest.raises(error, match=cause):
        Motive.from_matrix(matrix)


def test_the_published_matrices():
    assert rewrite.wedge(DRINFELD) == "theta - D*tau" and rewrite.wedge(DRINFELD).assumptions == ["D != 0"]
    assert rewrite.normalize("tensor(carlitz(2), carlitz(3))") == TModule.carlitz(5)
    assert rewrite.sym("C", 4) == rewrite.tensor("C", "C", "carlitz(2)") == TModule.carlitz(4)
    square, published = (
        rewrite.sym(DRINFELD, 2),
        "[[theta, g, D], [g*tau, theta + D*tau, 0], [D*tau^2, g*tau, theta]]",
    )
    assert "/" not in str(square) and square.degree == Matrix(published).degree


@pytest.mark.parametrize("letter", ["theta", "T"])
def test_in_an_expression(cli, letter):
    phi = f"sym({letter} + g*tau + D*tau^2, 2)"
    code, out, _ = cli("ext", "--phi", phi, "--psi", "carlitz(2)", "--verify", "--format", "json")
    assert code == 0 and json.loads(out)["dimension"] == 3 * 2 and "D != 0" in json.loads(out)["assumptions"]
    assert json.loads(out)["phi"][0][0] == letter


@pytest.mark.parametrize("seed", range(12))
def test_weights_add(seed):
    field = list(pairs.FIELDS.values())[seed % 6]
    phi, psi = abelian(2 * seed, field)[0], TModule("theta + tau^2" if seed % 2 else "theta + tau", **field)
    mine, theirs = Motive(phi).weights, Motive(psi).weights
    assert Motive(phi.tensor(psi)).weights == sorted(a + b for a in mine for b in theirs)
    assert rewrite.tensor(Motive(phi), Motive(psi)).module() == phi.tensor(psi)
    if 1 < len(mine) < 4:
        assert Motive(phi.sym(2)).weights == sorted(map(sum, combinations_with_replacement(mine, 2)))
        assert Motive(phi.wedge(2)).weights == sorted(map(sum, combinations(mine, 2)))


@pytest.mark.parametrize("q", [None, 2])
def test_no_twist_moves_t(q):
    theta = Motive("carlitz(2)", q=q).matrix
    assert theta.twist(1) == "(t - theta^(1))^2" and "t^2" in str(theta) and "t^{2}" in theta.format("latex")
    with pytest.raises(rewrite.InputError, match="cannot stand on its left"):
        "tau" * theta


def test_under_rules():
    assert rewrite.sym("theta + g*tau", 2, rules="r: g^2 -> g + 1") == "[[theta, 1], [(g + 1)*tau, theta]]"
    assert Motive("theta + tau + b*tau^2", rules="r: b -> 0").weights == [Fraction(1)]


@pytest.mark.parametrize(
    "command", [["motive", "--phi", B], ["normalize", f"tensor(C, {B})"], ["normalize", f"sym({B}, 2)"]]
)
def test_a_module_that_is_not_abelian(cli, command):
    code, _, err = cli(*command)
    assert code == 3 and "not abelian: its slopes are (2, 0)" in err


def test_the_command(cli):
    data = json.loads(cli("motive", "--phi", DRINFELD, "--format", "json").out)
    assert (data["rank"], data["basis"]) == (2, [["1"], ["tau"]])
    assert Matrix(data["matrix"]) == "[[0, 1], [(t - theta)/D, -g/D]]"
    assert "sigma" in cli("motive", "--phi", DRINFELD, "--dual").out
    assert cli("motive", "--phi", "theta + t*tau").code == 2
    assert "limit rank" in cli("normalize", "sym(theta + tau^9, 9)").err
