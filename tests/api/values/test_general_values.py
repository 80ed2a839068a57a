"""General expressions wherever an expression goes: known values, packs, notations and stored values."""

import json
import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from processes import python

import rewrite
from rewrite import normalize
from rewrite.engine.terms import facts
from rewrite.engine.terms.affine import Affine

pytestmark = pytest.mark.filterwarnings("ignore::rewrite.Note")
OMEGA = "central t\nfunction Omega\no: Omega^(-1) -> (t - theta)*Omega"
MODULES = "".join(
    f"{name} = theta + sum({a}[i]*tau^i for i in 1..{n})\n"
    for name, a, n in zip(("phi", "psi", "chi"), "abe", "nmr", strict=True)
)
KNOWN = [
    ("tau^n*c*tau^m*b", None, None, "b^(m + n)*c^(n)*tau^(m + n)"),
    ("[n + 1] - [n]^q - [1]", None, None, "0"),
    ("[n + 1] - [n]^q - [1]", None, 3, "0"),
    ("tau*t^2", "central t", 2, "t^2*tau"),
    ("Omega^(1)", OMEGA, None, "Omega/(t - theta^(1))"),
    ("(A*tau)*(B*tau)", "matrix A, B", None, "A*B^(1)*tau^2"),
    ("(theta + N)^2 + N*A*N", "matrix A, N\nnil: N^2 -> 0", None, "theta^2 + 2*theta*N + N*A*N"),
    ("(1 - a*tau)^-1 + O(tau^3)", None, None, "1 + a*tau + a*a^(1)*tau^2 + O(tau^3)"),
    ("det([[x, y], [x^(1), y^(1)]])", None, None, "x*y^(1) - x^(1)*y"),
    ("D(n+1) - D(n-1)", "carlitz", 2, "D(n - 1) + D(n + 1)"),
    ("D(n + 1) - [n + 1]*D(n)^(1)", ["carlitz", "assume n >= 0"], None, "0"),
    ("Pi(q - 1)", "carlitz", 3, "1"),
    ("f(2)", "f: f(k_) -> h(k - q)\nh: h(0) -> 1", 3, "h(-1)"),
    ("(t - theta)^2", "central t", 2, "t^2 + theta^(1)"),
    ("a^(1)", "r: a^(-1) -> theta*a", None, "a/theta^(1)"),
    ("a^(-2)", "r: a^(-1) -> theta*a", None, "theta^(-1)*theta*a"),
    ("(phi*psi)*chi - phi*(psi*chi)", MODULES, None, "0"),
    ("coefficient(phi*psi, n + m)", MODULES + "assume n >= 1, m >= 1", None, "a[n]*b[m]^(n)"),
    ("a_3 + a[n] + a_1", "r: a[i_] -> 0 if i > 2", None, "a[n] + a_1"),
    # A rule about one index says nothing of the variable of a sum, and takes no variable out of one.
    ("sum(a[j] for j in 1..n)", "index i\nz: a[i] -> 0", None, "sum(a[j] for j in 1..n)"),
    ("sum(a[i]^i for i in 0..n)", "g: sum(x_^i_ for i_ in 0..n_) -> x", None, "sum(a[i]^i for i in 0..n)"),
    ("sum(a^i for i in 0..n)", "g: sum(x_^i_ for i_ in 0..n_) -> x", None, "a"),
    (r"\theta + a_1\tau + \cdots + a_n\tau^n", None, None, "theta + sum(a[i]*tau^i for i in 1..n)"),
    (r"\sum_{i=1}^{n} a_i\tau^i c^{q^{k+1}}", None, None, "sum(a[i]*c^(i + k + 1)*tau^i for i in 1..n)"),
    ("Sum[a[i] tau^i, {i, 1, n}]", None, None, "sum(a[i]*tau^i for i in 1..n)"),
    ("a_i + t + O + index", None, None, "O + a_i + index + t"),
]


@pytest.mark.parametrize(("text", "rules", "q", "expected"), KNOWN)
def test_known_value(text, rules, q, expected):
    assert str(normalize(text, rules=rules, q=q)) == expected


@pytest.mark.parametrize(
    ("pack", "q", "left", "right"),
    [
        # Anderson and Thakur: H_n = 1 below q, H_q = (t^q - t) + (t^q - theta^q), H_(q^2 - 1) = Gamma_(q^2).
        ("anderson-thakur", 3, "H(2)", "1"),
        ("anderson-thakur", 3, "H(3)", "2*t^3 - t - theta^3"),
        ("anderson-thakur", 3, "H(8)", "(t^3 - t)^2"),
        ("anderson-thakur", None, "(omega^(1)*Omega)^(-1)", "omega^(1)*Omega"),
        # Gekeler: G_k = X^k up to q, G_(q+1) = X^(q+1) + alpha_1 X^2, and G_(pk) = G_k^p.
        ("goss", 3, "goss(3, X)", "X^3"),
        ("goss", 3, "goss(4, X)", "X^4 + alpha_1*X^2"),
        ("goss", 3, "goss(15, X)", "goss(5, X)^3"),
        # The coefficient of h^j in f(x + h).
        ("hyperderivatives", 3, "hyper(theta^5 + 1/(theta + 1), theta, 2)", "theta^3 + 1/(theta + 1)^3"),
        ("hyperderivatives", None, "hyper(t/(t - theta)^2, t, 2)", "(t + 2*theta)/(t - theta)^4"),
        ("hyperderivatives", 5, "hyper(t*theta^-2, theta, 1)", "-2*t/theta^3"),
    ],
)
def test_pack(pack, q, left, right):
    assert str(normalize(f"{left} - ({right})", rules=pack, q=q)) == "0"


def test_an_index_gets_its_value_before_any_reduction(cli):
    flags = ["--rules", "carlitz", "--q", 3]
    assert cli("normalize", "D(n)", "--set", "n=4", *flags).out == cli("normalize", "D(4)", *flags).out
    assert str(normalize("sum(i*tau^i for i in 1..n)", q=3).subs(n=4)) == "tau + 2*tau^2 + tau^4"


@pytest.mark.parametrize(
    ("rule", "text", "says"),
    [
        ("twist(t, n_) -> t", "(t - theta)^2", "central t"),
        ("tau^3 -> 1", "tau^2*(tau*a) - (tau^2*tau)*a", "x^(3) = x"),
    ],
)
def test_a_rule_that_says_more_than_it_seems(cli, rule, text, says):
    assert says in cli("normalize", text, "--rule", f"r: {rule}", "--q", 2).err


@pytest.mark.parametrize(
    "words",
    [("hom", "--phi", "theta + tau^n", "--psi", "theta + tau"), ("normalize", "right_rem(tau^n, tau)")],
)
def test_where_a_number_is_needed(cli, words):
    code, out, err = cli(*words)
    assert (code, out) == (3, "") and "--set n=3" in err
    assert cli(*words, "--set", "n=3").code == 0


def test_equality_needs_a_counterexample():
    longer, shorter = "sum(a[i] for i in 0..n + 1)", "sum(a[i] for i in 0..n) + a[n + 1]"
    assert normalize(longer) != shorter
    assert normalize(longer, rules="assume n >= -1") == shorter
    with pytest.raises(rewrite.NotCovered, match="not known"):  # true, but no rule shows it
        _ = normalize("2*sum(i for i in 1..n)", rules="assume n >= 0") == "n*(n + 1)"


GENERAL = [
    "tau^n*c*x**(m - 1)",
    "theta + sum(when(i < m)*a[i]*tau^i for i in 1..n)",
    "product(theta^(n) - theta^(i) for i in 0..n - 1)",
    "(theta + A)^2*B^-1",
    "A*tau*B*t*w + sum(A[i]*U for i in 0..n)",
    "1 + a*tau + O(tau^3)",
]


@pytest.mark.parametrize("text", GENERAL)
def test_it_reads_back(cli, text, tmp_path):
    rules = "central t\nfunction w\nmatrix A, B\noperator U"
    value = normalize(text, rules=rules)
    for written in [*map(value.format, ("text", "unicode", "latex", "mathematica")), value.to_sympy()]:
        assert str(normalize(written, rules=rules)) == str(value)
    loaded = pickle.loads(pickle.dumps(value))
    assert (str(loaded), loaded.assumptions) == (str(value), value.assumptions) and loaded == value
    cli("normalize", text, "--rule", rules, "--format", "json", "-o", tmp_path / "x.json")
    assert json.loads((tmp_path / "x.json").read_text())["result"] == str(value)
    assert cli("show", tmp_path / "x.json", "--style", "expanded").out == f"{value}\n"


def test_sympy():
    (a, b), (i, n) = sympy.symbols("A B", commutative=False), sympy.symbols("i n")
    with pytest.warns(rewrite.Note, match="matrix A, B"):
        assert str(normalize(a * b - b * a)) == "0"
    assert str(normalize(a * b - b * a, rules="matrix A, B")) == "A*B - B*A"
    a, b = sympy.MatrixSymbol("A", 2, 2), sympy.MatrixSymbol("B", 2, 2)
    assert str(normalize(a * b - b * a)) == "A*B - B*A"
    total = sympy.Sum(sympy.IndexedBase("a")[i] * sympy.Symbol("tau") ** i, (i, 1, n))
    assert str(normalize(total)) == "sum(a[i]*tau^i for i in 1..n)"
    with pytest.raises(rewrite.InputError, match="reversed"):
        normalize(total.subs(n, -3))
    with pytest.raises(rewrite.InputError, match="commutative=False"):
        normalize(sympy.Symbol("A") * sympy.Symbol("B"), rules="matrix A, B")


@pytest.mark.parametrize(("first", "code"), [(0, 0), (1, 1)])
def test_rules_check_tests_instances(cli, first, code):
    rule = f"geometric: sum(x_^i_ for i_ in {first}..n_) -> (x**(n + 1) - 1)/(x - 1) if scalar(x) and n >= 0"
    result = cli("rules", "check", "-", stdin=rule)
    assert result.code == code and ("false: geometric" if code else "true in") in result.out


def test_plain_work_loads_nothing_of_this():
    script = (
        "import sys, rewrite; rewrite.ext('theta + tau^3', 'theta + tau'); rewrite.normalize('tau*a')\n"
        "print('islpy' in sys.modules, rewrite.rulesets.built_in.general_rules.cache_info().misses)\n"
        "print([x for x in sys.modules if 'judge.' in x])"
    )
    assert python("-W", "ignore", "-c", script).strip() == "False 0\n['rewrite.judge.effort']"


@given(st.lists(st.tuples(*[st.integers(-4, 4)] * 4), min_size=1, max_size=6))
def test_z3_answers_as_isl_does(rows):
    pytest.importorskip("islpy", exc_type=ImportError)
    indices = [
        Affine.total(zip(row, map(Affine.named, ["n", "m", "u 0"]), strict=False), row[3]) for row in rows
    ]
    conditions = frozenset([Affine.named("n") + 9, *[x for x in indices if x.terms]])
    assert facts._is_empty_for_z3(conditions) == facts._is_empty_for_isl(conditions)
