"""Assumptions are part of a value: every operation carries them, and nothing may break them."""

import copy
import json
import pickle

import pytest

import rewrite
from rewrite import InputError, Matrix, TModule, TwistedPolynomial, ext, normalize

# Ext^1(phi, G_a) has no b in its matrix, so only the assumption remembers that phi has rank 2.
RESULT = ext("theta + b*tau^2", "theta")
M = RESULT.matrix
ONE = M[0, 0] - "theta" + 1
OPERATIONS = [
    *[f"M {sign} M" for sign in "+-*"],
    *["-M", "M**2", "M**0", "M/2", "2*M", "'tau'*M", "Matrix('[[1, 0], [0, 1]]') - M", "1/ONE", "M.twist()"],
    *["M.adjoint()", "M.transpose()", "M.coefficient(0)", "M[1][1]", "M.inverse()", "M.subs(x=1)"],
    *["M.evaluate([1, 2])", "Matrix('tau').evaluate([ONE])", "TwistedPolynomial('tau').evaluate(ONE)"],
    *["normalize(M)", "normalize(M).value()", "normalize(M).twist()", "normalize('x').subs(x=ONE)"],
    *[
        "normalize('tau')*ONE",
        "Matrix([[ONE, 0]])",
        "TModule(RESULT)",
        "TModule(M, q=5)",
        "Matrix(M, rules='r: u -> 1')",
    ],
    *["M.transport('[[1, tau], [0, 1]]')", "TModule.carlitz().transport(ONE)", "M.product('theta + tau')"],
    *["TModule.carlitz().product(M)", "M('t^2')", "TModule.carlitz()(ONE)", "M.act('t', [1, 1])"],
    *["M.nilpotent_part", "M.leading_matrix", "M.exponential(0)", "M.composition_series()[0].module"],
    *["TModule.drinfeld(['theta', ONE])", "TwistedPolynomial('tau').right_gcd(ONE)", "ONE.left_lcm('tau')"],
    *[
        "Morphism(M, M, M)",
        "Morphism(ONE, 'theta + tau').codomain",
        "Morphism('[[1, 0], [0, 1]]', M).inverse()",
    ],
    *["ext('theta + tau', M)", "ext('theta + tau', M, engine='rules')", "ext('theta + tau', M).psi"],
    *["ext('theta + tau^2', M, part='zero').inclusion", "rewrite.dual(TModule.drinfeld(['theta', 0, ONE]))"],
    *[
        f"Extension('theta + tau', M, '[[tau], [1]]'){x}"
        for x in ("", ".reduced", ".witness", ".coordinates[0]")
    ],
    *[f"Extension('theta + tau^2', 'theta', ONE){x}" for x in (".middle", ".inclusion", "('t')")],
    "Extension.from_coordinates('theta + tau', 'theta', [ONE])",
    "Extension('theta + tau', 'theta', ONE).sequence_from('theta + tau^2').ext_map(0)",
    *["pickle.loads(pickle.dumps(M))", "copy.deepcopy(ONE)", "TModule(RESULT.to_dict())"],
]
NAMES = {"copy": copy, "pickle": pickle, "Morphism": rewrite.Morphism, "Extension": rewrite.Extension}


@pytest.mark.parametrize("operation", OPERATIONS)
def test_an_operation_carries_them(operation):
    assert "b != 0" in eval(operation, globals(), NAMES).assumptions


@pytest.mark.parametrize("field", [{}, {"rules": "r: u -> 1"}])
@pytest.mark.parametrize(
    "make", [normalize, TwistedPolynomial, lambda text, **field: normalize(0, **field) + text]
)
def test_a_function_adds_its_own_each_time(make, field):
    """At a = 0 the gcd is tau."""
    for _ in range(2):
        assert make("right_gcd(tau + a, tau)", **field).assumptions == ["a != 0"]


@pytest.fixture
def stored(tmp_path):
    (tmp_path / "m.json").write_text(RESULT.to_json())
    return tmp_path / "m.json"


def test_the_commands_carry_them(cli, stored):
    flags = ["--phi", "theta + tau", "--psi", stored, "--delta", "[[tau], [1]]", "--format", "json"]
    assert json.loads(cli("reduce", *flags).out)["assumptions"] == ["b != 0"]
    saved = cli("normalize", "right_gcd(tau + a, tau)", "--format", "json").out
    assert json.loads(saved)["assumptions"] == ["a != 0"]
    answers = cli("repl", stdin=":ext theta + b*tau^2, theta\n:ext theta + tau, ans\n")
    assert answers.err.count("assuming b != 0") == 2


def test_an_abbreviation_carries_the_field_and_the_assumptions_of_a_saved_result(stored):
    stored.write_text(ext("theta + b*tau^2", "theta", q=5).to_json())
    stored.with_name("p.tau").write_text("m = m.json\nphi = theta + tau\npsi = transpose(m)")
    result = ext(stored.with_name("p.tau")).to_dict()
    assert (result["q"], result["assumptions"]) == (5, ["b != 0"])


@pytest.mark.parametrize(
    ("program", "named"),
    [
        (lambda: ext("theta + b*tau^2", "theta + b*tau").matrix.subs(b=0), "b != 0, which fails for b = 0"),
        (lambda: M.subs(b="x - y").subs(x="y"), "x - y != 0"),
        (lambda: Matrix(M, rules="r: b -> 0"), "b != 0, which fails under these rules"),
        (lambda: ext("theta + tau", ext("theta + 3*tau^2", "theta"), q=3), "3 != 0, which fails where q = 3"),
        (lambda: normalize(ext("theta + theta*tau^2", "theta"), q=3, theta=0), "theta != 0"),
        (lambda: Matrix(ext("theta + (a^(1) - a^3)*tau^2", "theta"), q=3), r"a\^3 - a\^\(1\) != 0"),
        (lambda: TModule(ext("theta + 3*tau^2", "theta").to_dict() | {"q": 9}), "3 != 0"),
    ],
)
def test_what_breaks_one_is_refused(program, named):
    with pytest.raises(InputError, match=f"assumes {named}"):
        program()


def test_a_flag_that_breaks_one_is_refused(cli, stored):
    stored.write_text(ext("theta + 3*tau^2", "theta").to_json())
    code, out, err = cli("ext", "--phi", "theta + tau", "--psi", stored, "--q", 3)
    assert (code, out) == (2, "") and "3 != 0" in err


def test_what_is_left_of_them():
    assert M.subs(b=1).assumptions == []
    assert M.subs(b="6*x^(1)/(y + 1)").assumptions == ["2 != 0", "3 != 0", "x != 0", "y + 1 != 0"]
    assert Matrix(ext("theta + 3*tau^2", "theta"), q=5).assumptions == []


def test_the_papers_s_says_what_it_assumes():
    """A^-1*N has the rows (-b, 0) and (1, 0), and s counts those that vanish."""
    phi = "[[theta + tau^2, {}*tau^2], [1, theta + tau^2]]"
    generic, special = (ext(phi.format(b), "theta + tau", part="paper") for b in ("b", 0))
    assert (generic.to_dict()["s"], generic.assumptions) == (0, ["b != 0"])
    assert (special.to_dict()["s"], special.assumptions) == (1, [])
    assert rewrite.verify(generic)
