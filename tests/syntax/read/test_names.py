"""A name has one meaning within its scope, and an index is never worked out in K."""

import pytest

import rewrite
from rewrite import TwistedPolynomial, normalize

pytestmark = pytest.mark.filterwarnings("ignore::rewrite.Note")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a[q^(n + 1)]", "a_9"),
        ("product(2*a for i in n..2^(n + 1))", "a^4"),
        ("when(2^n != n + 1) + a", "a"),
        (r"c^{2^{n + 1}}", "c^4"),
    ],
)
def test_a_power_within_an_index_asks_for_numbers(cli, text, value):
    words = ("normalize", text, "--q", 3, "--rule", "index n")
    code, _, error = cli(*words)
    assert code == 3 and "--set n=3" in error
    assert normalize(cli(*words, "--set", "n=1").out, q=3) == value


@pytest.mark.parametrize("text", ["A/(n + 1)", "(n + 1)^-1*A", "(2*n + 2)^-1*2*A"])
def test_a_matrix_over_a_sum_of_indices(text):
    value = normalize(text, rules="index n\nmatrix A")
    assert value.subs(n=2) == "A/3"


@pytest.mark.parametrize("degree", ["[n]", "q - 1", "theta"])
def test_a_degree_that_is_no_index_selects_nothing(degree):
    assert str(normalize(f"coefficient(tau^n, {degree})")).startswith("coefficient(tau^n, ")


@pytest.mark.parametrize(
    "text", ["D(2*k[n])", "L(k[n] + 1) - L(k[n] - 1)", "D(sum(i for i in 1..2))", "tau^(2*k[n])"]
)
def test_an_index_is_not_worked_out_in_k(text):
    with pytest.raises(rewrite.NotCovered, match="is read in K"):
        normalize(text, q=2, rules="carlitz")


def test_a_condition_within_an_index_is_not_reduced_modulo_p(cli):
    words = ("normalize", "L(2*when(n > 0)) - [1]*[2]", "--q", 2, "--rules", "carlitz")
    assert cli(*words).code == 3
    assert cli(*words, "--set", "n=1").out == "0\n"


def test_an_index_that_is_not_whole_at_its_values(cli):
    code, _, error = cli("normalize", "tau^(n/2)", "--set", "n=1")
    assert code == 2 and "must be a whole number" in error


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("f(n_) -> D(n + k)", "f(2) - D(k + 2)"),
        ("g(k) -> D(k)", "g(k) - D(k)"),
        ("f(n_) -> k", "f(1)*D(k) - k*D(k)"),
        ("k -> 2", "D(k) - [2]*[1]^(1)"),
        ("k^2 -> 1", "D(k)*k^2 - D(k)"),
    ],
)
def test_a_name_has_one_kind_in_the_rules_and_in_an_argument(rule, text):
    with pytest.warns(rewrite.Note, match="k is an element of K"):
        assert str(normalize(text, rules=["carlitz", f"r: {rule}"])) == "0"


@pytest.mark.parametrize("text", ["f(1)*tau^k - k*tau^k", "f(1)*a^(k)", "sum(f(1) for i in 1..k)"])
def test_an_element_of_the_rules_is_no_index_until_it_is_declared(text):
    with pytest.raises(rewrite.InputError, match="declare `index k`"):
        normalize(text, rules="r: f(n_) -> k")
    declared = normalize(text, rules="index k\nr: f(n_) -> k")
    assert str(declared) == str(normalize(text.replace("f(1)", "k")))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("i + sum(i for i in 1..3)", "i + 6"),
        ("a_i + sum(a_i for i in 1..2)", "a_i + a_1 + a_2"),
        ("tau^i + sum(i*tau^i for i in 1..2)", "tau^i + tau + 2*tau^2"),
        ("sum(b for i in 1..j) + sum(a[j] for j in 1..2)", "when(j >= 0)*j*b + a_1 + a_2"),
        ("sum(a[i] for i in 1..j) + product(j for j in 1..3)", "sum(a[i] for i in 1..j) + 6"),
        ("(a + b + c + d + 2*i) + sum((a + b + c + d + 2*i) for i in 1..1)", "2*(a + b + c + d + i + 1)"),
        ("sum((a + b + c + d + 2*i) for i in 1..1) + (a + b + c + d + 2*i)", "2*(a + b + c + d + i + 1)"),
        (r"i + \sum_{i=1}^{3} i", "i + 6"),
        (r"\tau^{i} + \sum_{i=1}^{n} a_i \tau^{i}", "tau^i + sum(a[k]*tau^k for k in 1..n)"),
        ("i + Sum[i, {i, 1, 3}]", "i + 6"),
    ],
)
def test_a_sum_binds_a_name_that_was_read_before(text, value):
    assert normalize(text) == normalize(value)


def test_a_sum_in_a_rule_binds_a_name_that_was_read_before():
    rules = "r: f(xs__) -> x + sum(x^2 for x in xs)"
    assert normalize("f(a, b)", rules=rules) == "x + a^2 + b^2"


@pytest.mark.parametrize(("field", "name"), [({"q": 3, "modulus": "z^2 + 1"}, "z"), ({"theta": "T"}, "T")])
def test_a_name_of_the_field_is_no_index(field, name):
    with pytest.raises(rewrite.InputError, match="use another name"):
        normalize(f"tau^{name}", **field)
    value = normalize(f"D({name})*{name}^2", rules="carlitz", **field)
    assert value == f"D({name})*" + ("(-1)" if name == "z" else "theta^2")


def test_a_sum_may_bind_an_element_of_the_rules():
    total = normalize("i^2*sum(i^2 for i in 1..n)", rules="r: i^2 -> -1")
    assert total.subs(n=3) == -14


@pytest.mark.parametrize("index", ["2*k[n]", "sum(i for i in 1..n)", "n*when(n > 0)"])
def test_an_index_of_a_rule_is_not_worked_out_in_k(index):
    with pytest.raises(rewrite.InputError, match="read in K"):
        rewrite.RuleSet("carlitz", f"r: f(n_) -> D({index})")


@pytest.mark.parametrize("engine", ["rules", "compiled"])
def test_a_call_that_no_rule_unfolds_is_an_element_of_k(engine):
    options = {"q": 3, "rules": "carlitz", "engine": engine}
    result = rewrite.ext("theta + L(n + 2)*tau^2", "C", **options)
    assert result.matrix == "[[theta, 0], [tau, theta + 1/L(n + 2)^(1)*tau^2]]"
    assert result.assumptions == ["L(n + 2) != 0"] and rewrite.verify(result.to_json())
    assert result.subs(n=1).matrix[1, 1] == "theta + 1/([1]*[2]*[3])^(1)*tau^2"


@pytest.mark.parametrize(
    ("text", "rules"), [("L(n)*tau^n", []), ("n*L(n)", ["index n"]), ("L(n) - L(m)", ["assume n == m"])]
)
def test_any_other_index_needs_a_number(text, rules):
    with pytest.raises(rewrite.NotCovered, match="--set"):
        TwistedPolynomial(text, rules=["carlitz", *rules])


def test_a_value_reaches_a_name_that_was_read_in_both_ways():
    first, second = (TwistedPolynomial(x, q=3, rules="carlitz") for x in ("n", "L(n)"))
    assert (first * second).subs(n=4) == "[1]*[2]*[3]*[4]"


@pytest.mark.parametrize(
    ("text", "value"), [("coefficient(q, 0)", "q"), ("evaluate(q, b)", "b*q"), ("f(q)", "g(q + 1)")]
)
def test_the_q_of_an_expression_stays_an_element_of_k_in_a_rule(text, value):
    assert str(normalize(text, q=3, rules="r: f(x_) -> x*0 + g(x + 1)\ns: g(0) -> 0")) == value
