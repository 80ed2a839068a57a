"""The paper's examples, and the known values."""

import json

import oracle
import pytest
from published import EXAMPLES, PAIRS, RIGHT, WRONG, latex, table

import rewrite
from rewrite import Matrix, TModule

C = "theta + tau"
C2, C3 = "[[theta, 1], [tau, theta]]", "[[theta, 1, 0], [0, theta, 1], [tau, 0, theta]]"
COUNTEREXAMPLE = "[[theta + tau^2, tau], [tau, theta]]"
engines = pytest.mark.parametrize("engine", ["rules", "compiled"])


@engines
@pytest.mark.parametrize("name", RIGHT)
def test_tables(name, engine):
    result = rewrite.ext(EXAMPLES / f"{name}.tau", engine=engine, verify=True)
    point = oracle.Point()
    assert point.matrix(result.to_dict()["matrix"]) == point.matrix(table(RIGHT[name]))
    assert result.matrix == Matrix(table(RIGHT[name]))
    assert (result.engine, result.method) == (engine, "triangular" if name == "appendix-2" else "inverse")
    assert result.assumptions == (["3 != 0"] if name == "appendix-2" else [])


@pytest.mark.parametrize("name", RIGHT)
def test_the_oracle_accepts_the_right_tables_only(name):
    result = rewrite.ext(*PAIRS[name]).to_dict()
    assert oracle.faults(*PAIRS[name], result | {"matrix": table(RIGHT[name])}) == []
    if name in WRONG:
        assert oracle.faults(*PAIRS[name], result | {"matrix": table(WRONG[name])}) == ["action"]


def test_the_oracle_rejects_a_wrong_basis():
    pair = "theta + tau^2", C
    short = {"basis": [[1, 1, 0]], "matrix": [["theta"]], "variable": "tau"}
    long = {"basis": [[1, 1, k] for k in range(3)], "matrix": [["0"] * 3] * 3, "variable": "tau"}
    assert "spans" in oracle.faults(*pair, short)
    assert "independent" in oracle.faults(*pair, long)


@engines
@pytest.mark.parametrize(
    ("phi", "psi", "expected"),
    [
        ("theta + a*tau + b*tau^2", C, "[[theta, 0], [tau, theta - a/b*tau + 1/b^(1)*tau^2]]"),
        (
            "theta + a*tau + b*tau^2 + tau^3",
            C,
            "[[theta, 0, 0], [tau, theta, -a*tau + tau^2], [0, tau, theta - b*tau]]",
        ),
        (
            "theta + tau^3",
            "theta + tau^2",
            "[[theta, 0, 0], [0, theta, (theta - theta^(1))*tau^2], [tau^2, tau^4, theta + tau^6]]",
        ),
        (C, "theta + tau^2", "[[theta, 0], [sigma, theta + sigma^2]]"),
        (C2, C3, "[[theta + tau, 1, 0], [0, theta, 1], [0, 0, theta]]"),
        (C, C3, "[[theta, 1, 0], [tau, theta, 1], [0, 0, theta]]"),
    ],
)
def test_known_matrices(phi, psi, expected, engine):
    assert str(rewrite.ext(phi, psi, engine=engine, verify=True)) == expected


@engines
@pytest.mark.parametrize(
    ("phi", "psi", "dimension", "degree"),
    [
        ("[[theta, a*tau^2], [b*tau^3, theta]]", "theta + e*tau + tau^2", 5, 10),
        ("theta + a*tau + tau^2", "[[theta, 1], [tau^3, theta]]", 4, 6),
    ],
)
def test_known_sizes(phi, psi, dimension, degree, engine):
    result = rewrite.ext(phi, psi, engine=engine)
    assert (result.dimension, result.degree) == (dimension, degree)
    assert oracle.faults(phi, psi, result.to_dict()) == []


@engines
@pytest.mark.parametrize(("n", "m", "count"), [(4, 2, 30), (5, 3, 100), (6, 4, 310), (7, 5, 916)])
def test_monomials_of_generic_pairs(n, m, count, engine):
    result = rewrite.ext(TModule.generic(n, "a"), TModule.generic(m, "b"), engine=engine)
    entries = [x for row in result.to_dict()["matrix"] for x in row if x != "0"]
    assert sum(x.count(" + ") + x.count(" - ") + 1 for x in entries) == count


@engines
@pytest.mark.parametrize(
    ("phi", "psi", "cause"),
    [(COUNTEREXAMPLE, C, "they interleave"), ("theta + tau^2", "theta + a*tau^2", "the slope 2 is common")],
)
def test_refusals_name_the_hypothesis(cli, phi, psi, cause, engine):
    code, out, err = cli("ext", "--phi", phi, "--psi", psi, "--engine", engine)
    assert (code, out) == (3, "")
    assert cause in err
    assert "neither a t-module nor a t^sigma-module" in err and "the slopes are (2" in err


@pytest.mark.parametrize(
    ("method", "phi", "cause"),
    [
        ("inverse", COUNTEREXAMPLE, "not invertible"),
        ("inverse", C, "must exceed"),
        ("triangular", COUNTEREXAMPLE, "not lower triangular"),
        ("triangular", "[[theta + tau^2, 0], [1, theta]]", "not a Drinfeld module"),
        ("formula", C2, "two Drinfeld modules"),
    ],
)
def test_a_named_method_refuses(method, phi, cause):
    with pytest.raises(rewrite.NotCovered, match=cause):
        rewrite.ext(phi, C, method=method)


@engines
@pytest.mark.parametrize("field", [{}, {"q": 3}])
def test_the_users_own_c(engine, field):
    result = rewrite.ext("theta + c*tau + c1*tau^2", C, engine=engine, verify=True, **field)
    assert result.matrix == Matrix("[[theta, 0], [tau, theta - c/c1*tau + 1/c1^(1)*tau^2]]", **field)


@engines
def test_a_vanishing_leading_coefficient_lowers_the_degree(engine):
    assert rewrite.ext("theta + tau^2 + 3*tau^3", C, q=3, engine=engine).dimension == 2
    assert rewrite.ext("theta + tau^2 + (theta^(1) - theta^3)*tau^3", C, q=3, engine=engine).dimension == 2
    assert rewrite.ext("theta + tau^2 + ((a^2 - b^2)/(a - b) - a - b)*tau^3", C, engine=engine).dimension == 2


@engines
def test_a_dense_leading_matrix_assumes_only_its_determinant(engine):
    phi = "[[theta + a*tau^2, b*tau^2], [tau + c*tau^2, theta + d*tau^2]]"
    result = rewrite.ext(phi, C, engine=engine, verify=True)
    assert result.assumptions == ["a*d - b*c != 0"]
    assert oracle.faults(phi, C, result.to_dict()) == []


def test_assumptions_have_the_primes_and_the_denominators_of_the_input():
    result = rewrite.ext("theta + 1/u*tau + 6*(a^(2) - 1)*b^2*tau^2", C)
    assert result.assumptions == ["2 != 0", "3 != 0", "b != 0", "u != 0", "a - 1 != 0"]


@pytest.mark.parametrize(("m", "n"), [(m, n) for n in range(2, 7) for m in range(1, n)])
def test_carlitz_tensor_powers(m, n):
    zero = rewrite.ext(TModule.carlitz(m), TModule.carlitz(n), part="zero", verify=True)
    assert (zero.ambient.dimension, zero.dimension) == (n, n - m)


@engines
@pytest.mark.parametrize("rank", [2, 3, 4, 5])
def test_the_double_dual(rank, engine):
    phi = TModule.generic(rank, monic=True)
    once = rewrite.dual(phi, engine=engine)
    assert once.dimension == rank - 1
    assert str(rewrite.dual(once, engine=engine)) == str(phi)


def test_ext_zero_and_the_papers_s():
    zero, paper = (rewrite.ext(*PAIRS["example-4-1"], part=part) for part in ("zero", "paper"))
    assert (zero.dimension, zero.quotient.dimension) == (10, 2)
    forms = [[int(k in places) for k in range(1, 13)] for places in ((1, 10), (4,))]
    assert zero.projection == Matrix(forms)
    assert (paper.to_dict()["s"], paper.dimension) == (1, 11)
    rows = [row[:3] + row[4:] for row in table(RIGHT["example-4-1"])]
    assert paper.matrix == Matrix(rows[:3] + rows[4:])
    for part in (zero, paper):
        assert rewrite.Morphism.check(part.inclusion, part.matrix, part.ambient)
        assert rewrite.Morphism.check(part.projection, part.ambient, part.quotient)
        assert not part.projection * part.inclusion


def test_ext_zero_may_be_zero(cli):
    code, out, _ = cli("ext", "--phi", C, "--psi", "theta", "--part", "zero", "--format", "json")
    assert (code, json.loads(out)["dimension"], json.loads(out)["matrix"]) == (0, 0, [])
    assert rewrite.verify(out)


@pytest.mark.parametrize(("n", "m"), [(n, m) for n in range(2, 8) for m in range(1, n)])
def test_the_formula_and_the_degree(n, m):
    pair = TModule.generic(n, "a"), TModule.generic(m, "b")
    reduced, closed = rewrite.ext(*pair), rewrite.ext(*pair, method="formula", verify=n < 6)
    assert (closed.method, closed.basis) == ("formula", reduced.basis)
    assert closed.matrix == reduced.matrix
    assert rewrite.ext_degree(*pair) == reduced.degree


def test_the_degree_is_not_3m():
    assert rewrite.ext("theta + tau^4", "theta + tau^3").degree == 12


@pytest.mark.parametrize("name", [*RIGHT.values(), *WRONG.values()])
def test_the_tables_are_read_as_printed(name):
    assert Matrix(latex(name)) == Matrix(table(name))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("appendix-1-phi", PAIRS["appendix-1"][0]),
        ("appendix-1-psi", PAIRS["appendix-1"][1]),
        ("appendix-2-phi", PAIRS["appendix-2"][0]),
        ("appendix-2-psi", PAIRS["appendix-2"][1]),
        ("example-4-1-nilpotent", "[[0, 0], [1, 0]]"),
        ("example-4-1-inverse", "[[0, 1], [1, 0]]"),
        ("example-5-1", "[[theta, tau], [tau, theta]]"),
        ("example-5-1-triangular", "[[theta + tau, 0], [tau, theta - tau]]"),
        ("example-5-1-isomorphism", "[[1, 1], [0, 1]]"),
    ],
)
def test_the_inputs_are_read_as_printed(name, expected):
    assert str(Matrix(latex(name))) == str(Matrix(expected))


@pytest.mark.parametrize("name", PAIRS)
def test_the_papers_statements_are_a_problem_file(name):
    result = rewrite.ext(rewrite.Problem(latex(name)))
    assert (result.phi, result.psi) == tuple(map(Matrix, PAIRS[name]))


def test_the_counterexample_as_printed():
    with pytest.raises(rewrite.NoStructure, match=r"\(2, 0\) for phi and \(1\) for psi"):
        rewrite.ext(rewrite.Problem(latex("counterexample")))
