"""Each kind of wrong verdict that the prover has given. The rules alone must not give it again."""

import json
from itertools import count

import pytest

import rewrite
from rewrite.api.prove import equations
from rewrite.engine import cases, templates
from rewrite.engine.terms import ONE, Num, Pow, Twist
from rewrite.rulesets import differences, divisors, judging, setting
from rewrite.rulesets.indices import cells, theory
from rewrite.rulesets.prover import induction, search

EXP = "e0: e(0) -> 1\ne: e(n_) -> sum(g[j]*e(n - j)^(j) for j in 1..n)/[n] if n > 0"
LATE = "s: S(n_) -> sum(g[j]*S(n - j) for j in 1..n) if n > 0"
NIL = "matrix N\nnil: N^2 -> 0"
LEMMA = "prove l: (1 + tau)^n == 1 + O(tau) if n >= 0 by induction on n\nprove c: "
BOUNDED = "if 0 <= n <= 9 and m >= 0"

# For each cause: a false claim, its rules, q, and indices at which it fails, worked out by hand.
FALSE = {
    "capture": [
        ("sum(e(i)*tau^i for i in 4..n) == 0", EXP, None, {"n": 4}),
        ("sum(e(i)*tau^i for i in 1..n) == 0", EXP, None, {"n": 1}),
        ("sum(S(i) for i in 7..n) == 0", f"zero: S(0) -> 1\n{LATE}", None, {"n": 7}),
    ],
    "split": [
        (
            f"sum(i**(9-n)*a[i] for i in 0..m) == sum(i**(9-n)*a[i] for i in 1..m) {BOUNDED}",
            "",
            None,
            {"n": 9},
        ),
        (f"sum([i]**(9-n) for i in 0..m) == sum([i]**(9-n) for i in 1..m) {BOUNDED}", "", None, {"n": 9}),
        ("a**(n + 20)*b == 0 if n >= -20", "r: a*b -> 0", None, {"n": -20}),
    ],
    "enclosed": [
        (f"{LEMMA}coefficient((1+tau)^n, 9) == coefficient((1+tau)^m, 9) if n >= 0 and m >= 0", "", None, {}),
        (f"{LEMMA}coefficient((1+tau)^n, 12) == coefficient((1+tau)**(2*n), 12) if n >= 0", "", None, {}),
        ("coefficient(O(tau), 3) - coefficient(O(tau), 3) == 0", "", None, {}),
    ],
    "congruence": [
        ("tau == when(n < 20)*O(tau)", "", None, {"n": 20}),
        ("tau == sum(O(tau) for i in n..15)", "", None, {"n": 16}),
        ("tau^n == O(tau^2) + when(m < 20)*O(tau^n)", "", None, {"m": 20}),
        ("tau == U*O(tau)", "operator U", None, {}),
    ],
    "nonlinear": [
        ("w^(-1) == w", "function w\nr: w^(1) -> w^q", 3, {}),
        ("w^(-2) == w", "function w\nr: w^(1) -> w^q", 2, {}),
        ("w^(-1) == w/a^(-1)", "function w\nr: w^(1) -> a*w^q", 5, {}),
    ],
    "waiting": [
        ("a[n] == 0 if n >= 0", "r: a[10] -> 1\ns: a[i_] -> 0", None, {"n": 10}),
        ("a[n, m] == 0", "r: a[12, -1] -> 1\ns: a[i_, j_] -> 0", None, {"n": 12, "m": -1}),
        ("A[n] == 1", "matrix A\nr: A_11 -> 0\ns: A[i_] -> 1", None, {"n": 11}),
    ],
    "stuck": [
        ("a[n]*b == b*a[n]", "r: a[n_] -> tau^n if n > 10", None, {"n": 11}),
        ("A[n]*A[m] == A[m]*A[n]", "matrix A_1, A_2", None, {"n": 2, "m": 1}),
        ("a[n]*b == b*a[n]", "r: a[12] -> tau", None, {"n": 12}),
        ("a[n]^3 == a[n]^(1)", "central t\nr: a[n_] -> t if n > 10", 3, {"n": 11}),
        ("f(n)*b == b*f(n)", "r: f(n_) -> a[n] if n > 10\ns: a[n_] -> tau", None, {"n": 11}),
    ],
    "size": [
        ("det((theta + N)*(theta - N)) == theta^2", NIL, None, {}),
        ("det(a*A*A^-1) == a", "matrix A", None, {}),
        ("det(A + a - A) == a", "matrix A", 3, {}),
    ],
    "central": [
        ("f(t) == 0", "central t\nr: f(x_) -> x^q - x", 3, {}),
        ("f(w) == w^(1)", "function w\nr: f(x_) -> x^q", 2, {}),
        ("f(t + a, 2) == t + a^(2)", "central t\nr: f(x_, n_) -> x^(q^n)", 2, {}),
    ],
}
# These hold only where the constant term of what is inverted, or what multiplies an O, is not 0.
DIVISORS = [
    ("(a + tau)^-1*tau == O(tau)", "a != 0"),
    ("tau^n == O(tau^2) + c*O(tau^n)", "c != 0"),
    ("(a - b + tau + O(tau^3))^-1*tau^2 == O(tau^2)", "a - b != 0"),
    ("sum((a[i] + tau)^-1*tau + O(tau) for i in 1..n) == O(tau)", "product(a[i] for i in 1..n) != 0"),
]


def verdict(claim, rules="", q=None):
    try:
        return rewrite.prove_all(claim, rules=rules, q=q)[-1]
    except rewrite.NotCovered:
        return None


ROWS = [pytest.param(*row, id=f"{cause}-{n}") for cause, rows in FALSE.items() for n, row in enumerate(rows)]


@pytest.mark.parametrize(("claim", "rules", "q", "instance"), ROWS)
def test_a_false_claim_is_refuted(claim, rules, q, instance):
    proof = verdict(claim, rules, q)
    assert proof.verdict == "false" and judging.FAULT not in proof.remark
    assert proof.counterexample.items() >= instance.items()


@pytest.mark.parametrize(("claim", "rules", "q", "instance"), ROWS)
def test_the_rules_alone_do_not_prove_it(claim, rules, q, instance, without_judge):
    proof = verdict(claim, rules, q)
    assert proof is None or proof.verdict != "proved"


@pytest.mark.parametrize(("claim", "assumption"), DIVISORS)
def test_an_order_hides_no_divisor(claim, assumption, without_judge):
    assert assumption in rewrite.prove(claim).assumptions


def test_no_sum_that_a_definition_brings_is_lost(without_judge):
    """The right side has the further terms with j = l + 2, and the first of them is not 0."""
    inner = "sum(tau^(l - j)*e(j - 1)^(j) for j in -1..l + {})"
    right = f"sum({inner.format(1)} for l in 0..0) + sum({inner.format(2)} for l in 1..m)"
    claim = f"sum({inner.format(1)} for l in 0..m) == {right} if m >= 1"
    assert verdict(claim, EXP).verdict != "proved"


def linear_by_mistake(equation, unknown, normalize):
    """What 5432a5c made of w^(1) = w^q: it took the values at 0 and 1 for those of a linear function."""
    base = unknown.operands[0] if type(unknown) is Twist else unknown
    return base if type(unknown) is Twist else Twist(base, ONE)


PLANTED = {
    "capture": (cells, "_new_variables", lambda taken: (f"u {n}" for n in count())),
    "split": (theory.GeneralTheory, "may_vanish", lambda *_: False),
    "enclosed": (theory, "_require_one_enclosed", lambda _: None),
    "congruence": (search.Prover, "_congruence", lambda *_: []),
    "nonlinear": (differences, "_solved", linear_by_mistake),
    "waiting": (cases, "as_member", lambda term: term),
    "stuck": (theory.GeneralTheory, "_require_plain_kind", lambda *_: None),
    "size": (theory, "_loses_its_size", lambda *_: False),
    "central": (templates, "_power_of_q", lambda x, *rest: templates._indexed(Twist, x.operands, *rest)),
    "divisor": (theory.GeneralTheory, "divides_by", lambda *_: None),
}


@pytest.fixture
def plant(monkeypatch):
    """Settings remember what their rules gave, so none may be shared with other tests."""
    setting._remembered.cache_clear()
    yield lambda cause: monkeypatch.setattr(*PLANTED[cause])
    setting._remembered.cache_clear()


@pytest.mark.parametrize(
    ("cause", "row"), [*[(x, rows[0][:3]) for x, rows in FALSE.items()], ("stuck", FALSE["stuck"][1][:3])]
)
def test_the_judge_alone_catches_a_planted_fault(cause, row, plant, request):
    plant(cause)
    assert verdict(*row).verdict == "false"
    request.getfixturevalue("without_judge")
    assert verdict(*row).verdict == "proved"


def test_the_judge_alone_catches_a_hidden_divisor(plant):
    plant("divisor")
    proof = rewrite.prove(DIVISORS[0][0])
    assert (proof.verdict, proof.witness["values"]) == ("false", {"a": "0"}) and judging.FAULT in proof.remark


def test_a_refuted_normal_form_is_not_printed(plant, cli):
    words = ["normalize", "sum(e(i)*tau^i for i in 1..n)", "--rule", EXP]
    assert cli(*words).out == "sum(e(i)*tau^i for i in 1..n)\n"
    plant("capture")
    code, out, err = cli(*words)
    assert (code, out) == (3, "") and "is wrong for n = 1" in err


def test_a_refuted_equality_is_not_true(monkeypatch):
    a, b = (rewrite.normalize(f"sum(a[i] for i in 4..{end})") for end in "nm")
    assert a != b
    monkeypatch.setattr(cells.CellZeroTest, "vanishes", lambda *_: True)
    with pytest.raises(rewrite.NotCovered, match="fault of the program"):
        assert a == b


def test_a_refuted_claim_is_no_lemma(monkeypatch):
    monkeypatch.setattr(search.Prover, "by_induction", lambda *_: search.Derivation())
    monkeypatch.setattr(induction, "by_some_induction", lambda *_: None)
    claims = (
        "prove l: D(n) == 1 if n >= 0 by induction on n\nprove c: when(n > 8)*D(n) == when(n > 8) if n >= 0"
    )
    later = rewrite.prove_all(claims, rules="carlitz")[1]
    assert (later.verdict, later.counterexample, later.remark) == ("false", {"n": 9}, "")


@pytest.mark.parametrize(
    ("claim", "rules", "wanted"),
    [
        ("transpose(-U) == -transpose(U)", "operator U", "proved"),
        ("transpose(a*U*b) == a*transpose(U)*b", "operator U", "proved"),
        ("U*a == a*U", "operator U\nr: a^(1) -> a", "unknown"),
        ("B*A == 1", "matrix A, B\nr: A*B -> 1", "unknown"),
        ("w^(-1) == v", "function w, v\nr: w^(1) -> v\ns: v^(1) -> w", "unknown"),
        ("transpose(transpose(U)*A) == transpose(A)*U", "operator U\nmatrix A\nr: A^(1) -> A", "unknown"),
        ("det(A*B) == det(A)*det(B)", "matrix A, B", "proved"),
        ("[n]**(m - 1)*[n] == [n]**m if m >= 1", "", "proved"),
        ("omega*Omega*(t - theta) == 1", "anderson-thakur", "proved"),
        ("Omega*omega^(1) == 1", "anderson-thakur", "proved"),
        ("Omega^(-1)*omega == 1", "anderson-thakur", "proved"),
    ],
)
def test_a_true_claim_is_not_false(claim, rules, wanted, request):
    proof = rewrite.prove(claim, rules=rules)
    assert proof.verdict == wanted and proof.tested > 5
    request.getfixturevalue("without_judge")
    assert rewrite.prove(claim, rules=rules).verdict == wanted


@pytest.mark.parametrize(
    ("equation", "assumptions"),
    [
        ("x*tau == 2", ["2 != 0"]),
        ("x + 6*tau == a", ["2 != 0", "3 != 0"]),
        ("x + a*tau + a*tau^2 == tau + 4*tau^2", ["3 != 0"]),
        ("a*x + a*tau == 1", ["a != 0"]),
        ("a*x + a^(1)*a*tau == 1", ["a != 0"]),
        ("(a - b)*x + a*tau + b*tau^2 == 1 + tau + tau^2", ["a - b != 0"]),
    ],
)
def test_no_solution_has_its_assumptions(cli, equation, assumptions, without_judge):
    code, out, _ = cli("solve", equation, "--for", "x", "--format", "json")
    assert code == 1 and json.loads(out)["assumptions"] == assumptions


@pytest.mark.parametrize(
    ("claim", "rules", "text"),
    [
        (
            "tau*(a + b) == (a + b)*tau",
            "r: twist(a, n_) -> a",
            "false, and the sides differ by (-b + b^(1))*tau",
        ),
        ("(1 + e)^n == 1 if n >= 0", "r: e^2 -> 0", "false for n = 1, where the sides differ by e"),
        ("hyper(t^2, t, 1) == t", "hyperderivatives", "false, and the sides differ by t"),
        ("right_gcd(tau + a, tau + b) == tau", "", "false, and the sides differ by 1 - tau"),
        ("A^2 == A", "matrix A\nr: A^(1) -> A", "false, and the sides differ by -A + A^2"),
        ("g^(n) == g", "r: g^2 -> g + 1", "false for n = 1, where the sides differ by -g + g^(1)"),
        ("N^2 == 0", "matrix N\nr: N^3 -> 0", "false, and the sides differ by N^2"),
    ],
)
def test_what_was_rightly_refuted_stays_so(claim, rules, text):
    assert repr(rewrite.prove(claim, rules=rules)) == f"claim: {text}"


@pytest.mark.parametrize(
    ("claim", "rules"),
    [("a^(n) == 0", "r: 2*a -> 0"), ("b*tau^n == 0", "r: a -> b\ns: a -> -b"), ("a == 0", "r: 2*a -> 0")],
)
def test_a_prime_that_the_relations_divide_by_is_assumed(claim, rules, monkeypatch):
    assert rewrite.prove(claim, rules=rules).assumptions == ["2 != 0"]
    assert rewrite.normalize("a", rules=rules).assumptions == ["2 != 0"]
    monkeypatch.setattr(divisors, "primes_of_relations", lambda *_: [])
    assert rewrite.prove(claim, rules=rules).witness["q"] in (2, 4)


def test_a_prime_of_a_condition_is_assumed():
    assert rewrite.solve("x + 2*a*tau == 2*b*tau", "x").assumptions == ["2 != 0"]


@pytest.mark.parametrize("fault", ["no prime", "a wrong value"])
def test_the_judge_catches_a_wrong_solution(monkeypatch, fault):
    if fault == "no prime":
        monkeypatch.setattr(equations._LinearConditions, "relation", lambda *_: "1 -> 0")
    else:
        monkeypatch.setattr(equations, "twisted", lambda x, n: Pow(x, Num(2)) if x.operands else x)
    with pytest.raises(rewrite.NotCovered, match="the solution that was found is wrong"):
        rewrite.solve("x*tau == 2" if fault == "no prime" else "x*tau == a*tau", "x")


@pytest.mark.parametrize(
    ("text", "rules", "wanted"),
    [
        ("sum(1/(a + b) for j in 0..m)", "", "when(-1 <= m)*(m + 1)/(a + b)"),
        ("when(n > 0)*(a + b)/(c + d)", "", "when(1 <= n)*(a + b)/(c + d)"),
        ("when(n > 0)*a/(a + b)*tau + when(n > 0)*b/(a + b)*tau", "", "when(1 <= n)*tau"),
        ("w^(1)", "function w\nindex n\nr: w^(1) -> sum(a[i] for i in 1..n)*w", "sum(a[i]*w for i in 1..n)"),
        (
            "w^(-1)",
            "function w\nindex n\nr: w^(1) -> sum(a[i] for i in 1..n)*w",
            "w/sum(a[i]^(-1) for i in 1..n)",
        ),
        ("a^(1)", "r: a^(-1) -> sum(b[i] for i in 1..2)*a", "a/(b_1^(1) + b_2^(1))"),
        ("sum(A[i] for i in 1..2)*A_1", "matrix A_1, A_2", "A_1^2 + A_2*A_1"),
    ],
)
def test_a_normal_form_is_reached(text, rules, wanted, without_judge):
    assert str(rewrite.normalize(text, rules=rules)) == wanted


@pytest.mark.parametrize(
    ("general", "plain", "rules"),
    [
        ("when(n >= 0)*a + when(n < 0)*a", "a", ""),
        ("when(n >= 0)*tau + when(n < 0)*tau + when(m >= 3)*a + when(m < 3)*a", "a + tau", ""),
        ("when(n >= 0) + when(n < 0)", "1", "assume m >= 4"),
        ("n", "3", "index n\nassume n == 3"),
    ],
)
def test_equal_values_hash_alike(general, plain, rules):
    a, b = (rewrite.normalize(x, rules=rules) for x in (general, plain))
    assert a == b and hash(a) == hash(b)


@pytest.mark.parametrize("rule", ["g^(1) -> -g", "g^(2) -> g", "g^7 -> 1", "g^(1) -> -g\ns: h^(1) -> g*h"])
def test_a_constant_that_the_rules_leave_open_is_not_dropped(rule):
    with pytest.raises(rewrite.NotCovered, match="constants of K"):
        rewrite.hom("theta + tau", "theta - tau", q=3, rules=f"r: {rule}")


def test_a_constant_of_f_q_changes_nothing():
    assert rewrite.hom("theta + tau", "theta - tau", q=3, rules="r: g^(1) -> g") == []


@pytest.mark.parametrize("rule", ["a^(1) -> b", "a^(1) -> b*c", "a^(2) -> b"])
@pytest.mark.parametrize("q", [3, None])
def test_an_assumption_covers_its_twists(rule, q):
    saved = rewrite.ext("theta + a*tau^3", "theta + tau^2", q=q, rules=f"r: {rule}").to_dict()
    assert rewrite.verify(saved)
    assert not rewrite.verify({**saved, "assumptions": []})


@pytest.mark.parametrize("engine", ["rules", "compiled"])
@pytest.mark.parametrize(
    ("text", "rule", "wanted"),
    [
        ("a^(-1)*b^(-1)", "a*b -> 1", "1"),
        ("a^(-2)*b^(-2)*c", "a*b -> d", "c*d^(-2)"),
        ("a^(-1)^2", "a^2 -> b", "b^(-1)"),
    ],
)
def test_a_relation_holds_at_inverse_twists(text, rule, wanted, engine):
    assert str(rewrite.normalize(text, rules=f"r: {rule}", q=3, engine=engine)) == wanted
