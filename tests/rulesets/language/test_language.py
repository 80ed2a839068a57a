"""One language of rules: the built-in ones work as a user's, and each word does what the manual says."""

import json
import pickle
import re
import warnings
from pathlib import Path

import pytest
import sympy
from rule_cases import BASIC, GENERAL, ROOT
from second_judge import DECLARED

import rewrite
from rewrite.rulesets import built_in
from rewrite.rulesets.language.vocabulary import LANGUAGE

TOP = Path(__file__).parents[3]
TEXTS = {x.name: x.text for x in (*built_in.general_rules(), *built_in.rules())}
BASIC_NAMES = [x.name for x in built_in.rules()]
# The rule, whether it fires, the input, and the flags.
CASES = [
    (rule, does == "fires", text, flags.replace("root", "-").split())
    for _, rule, does, text, _, flags in BASIC
]
for rule, fires, rests, _, flags in GENERAL:
    words = ["--rule", DECLARED + "assume k >= 1", *flags.split()]
    CASES += [(rule, True, fires, words), (rule, False, rests, words)]


def traced(cli, text, flags, copies=()):
    """The normal form and the rules that fired, with copies in place of some built-in rules."""
    words = [x for name in copies for x in ("--without", name)]
    words += ["--rule", "\n".join(TEXTS[name] for name in copies)] if copies else []
    code, out, err = cli("normalize", text, "--trace", "--format", "json", *flags, *words, stdin=ROOT)
    assert code == 0, err
    return json.loads(out)["result"], [step["rule"] for step in json.loads(out)["steps"]]


# A user's rule comes first. So it takes these cases, in which the built-in one rests since another is before
# it.
NOW_FIRST = {("adjoint-sum", "adjoint(a + b)"), ("adjoint-product", "adjoint(a*b)")}


@pytest.mark.parametrize("name", TEXTS)
def test_a_built_in_rule_as_a_users(cli, name):
    cases = [case[1:] for case in CASES if case[0] == name]
    assert {fires for fires, _, _ in cases} == {True, False}
    for fires, text, flags in cases:
        result, used = traced(cli, text, flags, [name])
        assert result == traced(cli, text, flags)[0]
        assert (name in used) == (fires or (name, text) in NOW_FIRST), text


@pytest.mark.long
@pytest.mark.parametrize("name", TEXTS)
def test_all_rules_as_a_users_take_the_same_steps(cli, name):
    copies = BASIC_NAMES if name in BASIC_NAMES else list(TEXTS)
    for _, _, text, flags in [case for case in CASES if case[0] == name]:
        assert traced(cli, text, flags, copies) == traced(cli, text, flags)


def test_the_copy_is_what_acts(cli, monkeypatch):
    monkeypatch.setitem(TEXTS, "sum-shift", TEXTS["sum-shift"] + " if a == 5")
    assert traced(cli, "sum(a[i + 1] for i in 0..n)", [], ["sum-shift"]) == (
        "sum(a[i + 1] for i in 0..n)",
        [],
    )


def test_without_still_removes_another_rule_of_that_name(cli):
    assert (
        cli("normalize", "a + 1^n", "--rule", "power-one: a -> 2", "--without", "power-one").out == "a + 1\n"
    )


ROWS = [
    [cell.strip().strip("`") for cell in line.split(" | ")]
    for line in re.findall(
        r"(?m)^\| (`\w+\(.*) \|$",
        (TOP / "docs" / "language.md").read_text(encoding="utf-8").replace("| |", "|  |"),
    )
]
DOCUMENTED = {row[0].partition("(")[0]: row[2:] for row in ROWS}
NAMES = "index k, m\nmatrix A\noperator U\ncentral t\nassume k >= 1\n"
USED_BY = {"join_sums": "sum-combine", "join_products": "product-combine", "truncate": "order-sum"}


def test_the_manual_has_the_table():
    assert sorted(DOCUMENTED) == sorted([*LANGUAGE.guards, *LANGUAGE.helpers]) and len(ROWS) == len(
        DOCUMENTED
    )


@pytest.mark.parametrize("name", LANGUAGE.guards)
def test_a_guard(name):
    variables = ["x", "y"][: LANGUAGE.guards[name].counts[0]]
    left, arguments = ", ".join(f"{x}_" for x in variables), ", ".join(variables)
    rules = f"{NAMES}r: f({left}) -> yes if {name}({arguments})"
    passes, fails = DOCUMENTED[name]
    assert not passes or str(rewrite.normalize(f"f({passes})", rules=rules)) == "yes"
    assert str(rewrite.normalize(f"f({fails})", rules=rules)).startswith("f(")


@pytest.mark.parametrize("name", LANGUAGE.helpers)
def test_a_helper(name, without_judge):
    example, value = DOCUMENTED[name]
    rules = rewrite.RuleSet(f"{NAMES}r: f(0) -> {example}").without(
        *[USED_BY[x] for x in [name] if x in USED_BY]
    )
    assert str(rewrite.normalize("f(0)", rules=rules)) == value


ARGUMENTS = ["a", "2", "1/2", "k", "k + 1", "tau", "0", "A", "[[a, tau]]", "O(tau)", "when(k >= 2)", "a + U"]
ARGUMENTS += ["sum(a[i] for i in 1..k)", "product(A[i] for i in 1..k)", "1 + O(tau^k)"]


@pytest.mark.parametrize("name", [x for x, helper in LANGUAGE.helpers.items() if helper.value])
def test_a_helper_with_any_arguments(name, without_judge):
    """It has a value, or rests, or gives an error with a place. Nothing else is raised."""
    count = LANGUAGE.helpers[name].counts[0]
    variables = [f"x{n}" for n in range(count)]
    rules = rewrite.RuleSet(f"{NAMES}r: f({'_, '.join(variables)}_) -> {name}({', '.join(variables)})")
    calls = {(x, y, "k", "k")[:count] for x in ARGUMENTS for y in ("k", "a", "tau")}
    calls |= {("k", "k", "k", x)[-count:] for x in ARGUMENTS}
    for arguments in sorted(calls):
        try:
            rewrite.normalize(f"f({', '.join(arguments)})", rules=rules)
        except rewrite.Error as error:
            assert error.place is not None


@pytest.mark.parametrize(
    ("right", "message", "marked"),
    [
        (
            "1 + reindex(x)",
            "argument 1 of reindex must be a sum or a product over a range, and here it is tau",
            "reindex(x)",
        ),
        ("tau^offset(x)", "argument 1 of offset must be an index, and here it is tau", "offset(x)"),
        ("substitute(x, 2, 3)", "argument 2 of substitute must be one index symbol", "substitute(x, 2, 3)"),
        ("substitute(x, i, 3)", "the variable i is unbound", "substitute(x, i, 3)"),
        ("substitute(x)", "substitute takes 3 arguments, not 1", "substitute(x)"),
        ("1 if starts_above(x)", "starts_above takes 2 arguments, not 1", "starts_above(x)"),
        ("1 if simbolic(x)", "unknown guard simbolic (is it symbolic?)", "simbolic"),
    ],
)
def test_wrong_arguments(right, message, marked):
    with pytest.raises(rewrite.InputError, match=re.escape(message)) as error:
        rewrite.normalize("f(tau)", rules=f"r: f(x_) -> {right}")
    assert error.value.place.text == marked


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("o: offset(x_) -> 7\nr: f(x_) -> offset(x)", "f(a) + c^(n + 1)", "c^(n + 1) + 7"),
        ("l: letter(x_) -> 1\nr: f(x_) -> 2 if letter(x) == 1", "f(a)", "2"),
        ("r: f(truncate_) -> truncate(a + 1)", "f(b)", "a*b + b"),
        ("o: offset -> 3\nr: f(x_) -> offset(x + 1)", "f(a)", "3*a + 3"),
        ("central monomials\nr: f(x_) -> monomials(x + 1)", "f(a)", "monomials*a + monomials"),
        ("s: reindex(x_) -> 0", "sum(a[i + 1] for i in 0..n)", "sum(a[i] for i in 1..n + 1)"),
        ("central t\nd: det(x_) -> 5", "det([[t, a], [1, c]])", "5"),
    ],
)
def test_a_users_name_comes_first(rules, text, expected):
    assert str(rewrite.normalize(text, rules=rules)) == expected


def test_a_guard_in_python_comes_first():
    rules = rewrite.RuleSet("r: f(x_) -> 1 if letter(x)", guards={"letter": lambda x: x == "a"})
    assert str(rewrite.normalize("f(a) + f(b)", rules=rules)) == "f(b) + 1"


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("carlitz", "sum(D(i)/[i] for i in 1..n)", "sum(D(i)^(1) for i in 0..n - 1)"),
        ("carlitz", "sum(D(i) for i in 0..n)", "sum(D(i) for i in 0..n)"),
        ("carlitz", "sum(D(i) for i in m..n)", "sum(D(i) for i in m..n)"),
        ("carlitz", "sum(D(i) for i in 10..n)", "sum(D(i) for i in 10..n)"),
        ("use carlitz\nassume n >= 0", "sum(L(i + 1) - L(i) for i in 0..n - 1)", "L(n) - 1"),
        ("z: a[i_] -> 0 if i > 2", "sum(a[i] for i in 30..n)", "0"),
        ("z: f(0) -> 1\nr: f(n_) -> b", "sum(f(i)*a[i] for i in 1..n)", "sum(a[i]*b for i in 1..n)"),
        ("z: f(0) -> 1\nr: f(n_) -> b", "sum(f(i)*a[i] for i in 0..n)", "sum(a[i]*f(i) for i in 0..n)"),
        # The range speaks of the sum's own i, and the hypothesis of another.
        ("assume i > 5\nz: a[n_] -> 0 if n > 2", "a[i] + sum(a[i] for i in 0..n)", "sum(a[i] for i in 0..n)"),
        (
            "g: g(n_) -> sum(g(i) for i in 1..n - 1) if n >= 1",
            "sum(g(i) for i in 1..n)",
            "sum(g(i) for i in 1..n)",
        ),
        ("r: x_^n_ -> 0 if x == e and n >= 2", "sum(e^i for i in 2..n)", "0"),
    ],
)
def test_a_guard_sees_the_ranges(rules, text, expected):
    assert str(rewrite.normalize(text, rules=rules)) == expected


@pytest.mark.parametrize("kind", ["sum", "product"])
@pytest.mark.parametrize("q", [None, 2])
def test_the_judge_agrees_with_an_unfolding(kind, q):
    claim = f"{kind}(D(i) for i in {{0}}..n) == {kind}([i]*D(i - 1)^({{1}}) for i in {{0}}..n)"
    proof = rewrite.prove(claim.format(1, 1), rules="carlitz", q=q)
    assert proof.verdict == "proved" and proof.tested
    assert rewrite.prove(claim.format(1, 2), rules="carlitz", q=q).verdict == "false"
    assert rewrite.prove(claim.format(0, 1), rules="carlitz", q=q).verdict == "false"


def test_a_wrong_range_is_caught_by_the_judge(monkeypatch):
    from rewrite.engine.terms.facts import Facts

    within = Facts.within
    monkeypatch.setattr(Facts, "within", lambda self, i, first, last: within(self, i, first + 1, last))
    with pytest.raises(rewrite.NotCovered, match="is wrong for n = 0"):
        rewrite.normalize("sum(L(i) for i in 0..n)", rules="carlitz")


def test_the_judge_tests_a_rule_for_indices():
    identity = (
        "r: (x_*tau)^n_ -> product(x^(i) for i in 0..n - {})*tau^n if symbolic(n) and scalar(x) and n >= 0"
    )
    claim = "(a*tau)^n == product(a^(i) for i in 0..n - {})*tau^n if n >= 0"
    assert rewrite.prove(claim.format(1), rules=identity.format(1)).tested
    assert rewrite.prove(claim.format(2), rules=identity.format(2)).verdict == "false"


def test_a_definition_at_indices_alone_is_not_refuted():
    assert rewrite.prove("f(n) == a^(n)", rules="r: f(n_) -> a^(n) if symbolic(n)")


@pytest.mark.parametrize(
    ("rule", "text", "same_as"),
    [
        (
            "f(g(sum(u_ for i_ in a_..b_)), x_) -> sum(u*x for i in a..b)",
            "f(g(sum(a[i] for i in 1..n)), c[i])",
            "c[i]*sum(a[k] for k in 1..n)",
        ),
        (
            "f(sum(u_ for i_ in a_..b_), sum(v_ for j_ in c_..d_)) -> sum(u*v for i in a..b for j in c..d)",
            "f(sum(a[i] for i in 1..n), sum(b[i] for i in 1..m))",
            "sum(a[i] for i in 1..n)*sum(b[i] for i in 1..m)",
        ),
        (
            "f(sum(sum(u_ for j_ in c_..d_) for i_ in a_..b_)) -> sum(u for j in c..d for i in a..b)",
            "f(sum(a[k]*b[l] for k in 0..j for l in 0..m))",
            "sum(a[k] for k in 0..j)*sum(b[l] for l in 0..m)",
        ),
    ],
)
def test_the_variable_of_a_range_captures_nothing(rule, text, same_as):
    result = rewrite.normalize(text, rules=f"r: {rule}")
    values = {
        name: n for name, n in {"i": 3, "j": 1, "m": 2, "n": 2}.items() if re.search(rf"\b{name}\b", text)
    }
    assert str(result.subs(**values)) == str(rewrite.normalize(same_as).subs(**values))


def test_a_bound_index_does_not_match_a_free_one():
    rules = "r: f(u_, sum(u_ for i_ in a_..b_)) -> 0"
    assert str(rewrite.normalize("f(a[i], sum(a[i] for i in 1..n))", rules=rules)) != "0"


def digit_sum(n, base=3):
    return n and n % base + digit_sum(n // base, base)


def test_a_helper_in_python():
    text = "r: f(n_) -> tau^digit_sum(n)*g(digit_sum(n, 2) + 3) if digit_sum(n) > 1\ns: g(n_) -> c^(n)"
    rules = rewrite.RuleSet(text, helpers={"digit_sum": digit_sum})
    for held in (rules, pickle.loads(pickle.dumps(rules))):
        assert rewrite.normalize("f(26)", rules=held, q=3) == "c^(12)*tau^6"  # 26 is 222 and 11010
        assert str(rewrite.normalize("f(9)", rules=held)) == "f(9)"
    saved = rewrite.ext("theta + tau^2", "theta + tau", rules=rules).to_dict()
    assert saved["python_rules"] == ["r"] and saved["rules"] == ["s: g(n_) -> c^(n)"]
    with pytest.raises(rewrite.InputError, match="digit_sum takes 1 to 2 arguments, not 3"):
        rewrite.RuleSet("r: f(n_) -> digit_sum(n, 2, 3)", helpers={"digit_sum": digit_sum})


def test_a_helper_in_python_takes_terms_and_may_decline():
    helpers = {"size": lambda f: rewrite.TwistedPolynomial(f).degree or None}
    rules = rewrite.RuleSet("r: f(x_) -> tau^size(x*x)", helpers=helpers)
    assert str(rewrite.normalize("f(a + tau) + f(a + b)", rules=rules)) == "f(a + b) + tau^2"


@pytest.mark.parametrize("name", ["power", "det", "tau", "scalar", "two words", "f"])
def test_a_helper_needs_a_new_name(name):
    with pytest.raises(rewrite.InputError, match="cannot be a helper"):
        rewrite.RuleSet("r: f(x_) -> x", helpers={name: abs})


def notes_of(text, rules):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", rewrite.Note)
        result = str(rewrite.normalize(text, rules=rules, q=3))
    return result, {str(x.message).partition(" is written")[0] for x in notes if "skipped" in str(x.message)}


@pytest.mark.parametrize("indices", [False, True])
def test_python_at_an_index(indices):
    right = rewrite.rule("f(n_)", name="step", guard="n > 0", indices=indices)(lambda n: f"i*c[{n + 4}]")
    text = "index m\nassume m > 0\ng: g(n_) -> c[later(n)]\nh: h(n_) -> c[n] if is_even(n)"
    callbacks = {"guards": {"is_even": lambda n: n % 2 == 0 or None}, "helpers": {"later": lambda n: n + 4}}
    rules = rewrite.RuleSet(right, text, **callbacks, indices=indices)
    assert notes_of("f(1) + g(2) + h(4)", rules) == ("c_4 + c_5*i + c_6", set())
    # The 4 is not reduced modulo 3, and the symbol i is not the variable of the sum.
    for text, value, what in [
        ("f(m)", "c[m + 4]*i", "the rule step"),
        ("sum(f(j) for j in 1..n)", "sum(c[j]*i for j in 5..n + 4)", "the rule step"),
        ("g(m)", "c[m + 4]", "the helper later"),
        ("h(2*m)", "c[2*m]", "the guard is_even"),
    ]:
        result, skipped = notes_of(text, rules)
        assert (result == value, skipped) == ((True, set()) if indices else (False, {what}))
    assert notes_of("h(m)", rules)[0] == "h(m)"


PACK = TOP / "examples" / "derivatives.rules"


def test_the_example_pack_proves_its_claims():
    assert [x.verdict for x in rewrite.prove_all(PACK)] == ["proved"] * 6


@pytest.mark.parametrize(
    ("function", "order"),
    [
        ("sum(a[i]*(t - b)^i for i in 0..n)", "1"),
        ("product(t^2 - a[i]*t for i in 1..n)", "1"),
        ("b*product((t - a[i])^i for i in 1..n)", "1"),
        ("t*(t + b)*b", "n"),
    ],
)
def test_the_example_pack_against_sympy(function, order):
    general = rewrite.normalize(f"hyper({function}, t, {order})", rules=[PACK, "assume n >= 0"])
    t = sympy.Symbol("t")
    for n in range(4):
        j = n if order == "n" else 1
        written = rewrite.normalize(f"{function} + 0*tau^n", rules="central t\nindex n").subs(n=n)
        wanted = sympy.diff(sympy.sympify(str(written)), t, j) / sympy.factorial(j)
        assert sympy.cancel(sympy.sympify(str(general.subs(n=n))) - wanted) == 0


@pytest.mark.long
def test_the_general_rules_can_be_checked(cli):
    code, out, _ = cli("rules", "check", TOP / "rules" / "general" / "indices.rules")
    assert code == 0 and "false" not in out and re.search(r"power-split +an identity: true in", out)


def test_a_false_rule_for_indices_is_found(cli):
    code, out, _ = cli(
        "rules",
        "check",
        "-",
        stdin="r: f_^n_ -> power(f, n - 2) * f if symbolic(n) and letter(f) and offset(n) > 0",
    )
    assert code == 1 and "false: r:" in out
