"""Rules that users write: the language, and that they hold everywhere."""

import json
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import matchpy
import pytest
from published import EXAMPLES, RIGHT, table

import rewrite
from rewrite import Matrix, RuleSet, normalize
from rewrite.exchange.intake import reading
from rewrite.exchange.intake.options import chosen

C = "theta + tau"
FIVE = RuleSet("""
fixed-a:  twist(a, n_) -> a
golden:   g^2 -> g + 1
bracket:  comm(f_, g_) -> f*g - g*f
carlitz-factorial-0: D(0) -> 1
carlitz-factorial:   D(n_) -> (theta^(n) - theta) * D(n - 1)^(1)   if n > 0
""")


@rewrite.rule("fib(n_)", guard="n >= 0")
def fibonacci(n):
    """The Fibonacci numbers."""
    return n if n < 2 else f"fib({n - 1}) + fib({n - 2})"


def is_even(n):
    return isinstance(n, int) and n % 2 == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("D(2)", "(theta^(2) - theta)*(theta^(2) - theta^(1))"),
        ("g^5", "5*g + 3"),
        ("tau*g^2", "(g^(1) + 1)*tau"),
        ("comm(tau, theta)", "(theta^(1) - theta)*tau"),
        ("(g^(1))^2", "g^(1) + 1"),
        ("(g^(-2))^3", "2*g + 1"),
        ("1/g - g + 1", "0"),
        ("sigma*a*tau^3*a", "a^2*tau^2"),
    ],
)
def test_the_five_rules(text, expected):
    assert str(normalize(text, rules=FIVE)) == str(normalize(expected))


def test_relations_with_q_given():
    # g^3 = 2g + 1, and in characteristic 3 that is g^(1).
    assert str(normalize("tau*g", rules=FIVE, q=3)) == "(2*g + 1)*tau"
    assert str(normalize("tau^4*a^2/(a^(2) + 1)", rules=FIVE, q=3)) == "a^2/(a + 1)*tau^4"
    assert str(normalize("tau^2/(a + b)", rules=FIVE, q=3)) == "1/(a + b^(2))*tau^2"


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("r: a*b -> 1", "a^2*b*c*tau", "a*c*tau"),
        ("r: a*b -> 1", "tau*a*b", "tau"),
        ("r: a + b -> s", "a + b + c", "c + s"),
        ("r: tau*a -> a*tau", "tau^2*a", "a*tau^2"),
        ("r: tau*a -> a^(1)*tau", "tau*a", "a^(1)*tau"),
        ("r: w^(2) -> w", "w^(5) + w^(-2) + w^(-3)", "w + 2*w^(1)"),
        ("r: f(xs__) -> sum(x^2 for x in xs)", "f(a, b, 2)", "a^2 + b^2 + 4"),
        ("r: f(x_, rest___) -> x", "f(a) + f(b, c, d)", "a + b"),
        ("r: f(x_ + y__) -> f(x) + f(y)", "f(a + b + c)", "f(a) + f(b) + f(c)"),
        ("r: f(x_, x_) -> 1", "f(a, a) + f(a, b)", "f(a, b) + 1"),
        ("r: f(n_) -> a^(n // 2)*b^(n % 2)   if 0 < n <= 7", "f(7) + f(8)", "a^(3)*b^(1) + f(8)"),
        ("r: f(x_) -> x   if free(x, a) or x == a*b", "f(b) + f(a) + f(a*b)", "a*b + b + f(a)"),
        ("r: f(x_) -> 0   if not scalar(x)", "f(tau) + f(a)", "f(a)"),
        ("r: f(n_) -> a^(q^n - 1)", "f(2)", "a^(2)/a"),
        ("first: f(x_) -> 1\nsecond: f(a) -> 2", "f(a)", "1"),
        ("mine: twist(x_ + y__, 1) -> 7", "(a + b)^(1)", "7"),
    ],
)
def test_the_language(rules, text, expected):
    assert str(normalize(text, rules=rules)) == expected


def test_an_index_is_not_reduced_modulo_p():
    assert str(normalize("f(4)", rules="r: f(n_) -> n*tau^n", q=3)) == "tau^4"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("r: f(x_) -> y_", "y_ is unbound"),
        ("r: f(x_) -> x^(n)", "n is unbound"),
        ("r: f(x_) -> x   if m > 0", "m is unbound"),
        ("r: f(x_) -> x   if scalar(y)", "y is unbound"),
        ("r: f(x_) -> x   if scalr(x)", "unknown guard scalr (is it scalar?)"),
        ("ok: c -> d", "already taken by the rule at"),
        ("twist-sum: c -> d", "already taken by a built-in rule"),
        ("f(x_) -> x", "lacks its name"),
        ("r: f(x_) = x", "lacks the arrow"),
        ("r: f(x_, x__) -> x", "different numbers of underscores"),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(cli, tmp_path, line, cause):
    (tmp_path / "my.rules").write_text(f"ok: a -> b\n\n{line}\n")
    code, out, err = cli("normalize", "a", "--rules", tmp_path / "my.rules")
    assert (code, out) == (2, "")
    assert cause in err and "my.rules:3:" in err


def test_a_built_in_rule_can_be_replaced(cli):
    rule = "twist-sum: twist(sum(xs__), n_) -> 0"
    assert cli("normalize", "(a + b)^(1)", "--without", "twist-sum", "--rules", "-", stdin=rule).out == "0\n"


def test_sets_are_immutable_and_can_be_joined():
    first, second = RuleSet("one: a -> 1"), RuleSet("two: f(x_) -> 2*x")
    both = first | second
    assert both == first.extend(second) == both | first
    assert both.names[:2] == ("one", "two") and len(both) == len(RuleSet()) + 2
    assert [str(normalize("f(a)", rules=x)) for x in (first, both, both.without("one"))] == ["f", "2", "2*a"]
    with pytest.raises(rewrite.InputError, match="is it twist-sum"):
        both.without("twist-summ")


def test_a_call_in_one_set_is_defined_by_another():
    assert (
        str(normalize("g(a)", rules=RuleSet("g: g(x_) -> f(x) + 1") | RuleSet("f: f(x_) -> x^2")))
        == "a^2 + 1"
    )


def test_functions_and_custom_guards():
    rules = RuleSet(fibonacci, "half: h(n_) -> tau^(n // 2)   if even(n)", guards={"even": is_even})
    for copy in (rules, pickle.loads(pickle.dumps(rules))):
        assert str(normalize("fib(30)*h(4) + h(3)", rules=copy)) == "h(3) + 832040*tau^2"


def test_a_function_gets_expressions():
    @rewrite.rule("norm(x_)")
    def norm(x):
        return x * x.twist(1) if x != "b" else None

    assert str(normalize("norm(a) + norm(b)", rules=norm)) == "a*a^(1) + norm(b)"


def test_a_plain_matchpy_rule():
    f, g = (matchpy.Operation.new(name, matchpy.Arity.unary) for name in "fg")
    x = matchpy.Wildcard.dot("x")
    pattern = matchpy.Pattern(f(x), matchpy.CustomConstraint(lambda x: str(x) != "b"))
    rules = RuleSet(matchpy.ReplacementRule(pattern, lambda x: g(x)), "g: g(x_) -> x^2")
    assert str(normalize("f(a + 1) + f(b)", rules=rules)) == "a^2 + 2*a + f(b) + 1"
    silent = matchpy.Pattern(f(x), matchpy.CustomConstraint(lambda y: False))
    with pytest.raises(rewrite.InputError, match="y of a constraint is unbound"):
        RuleSet(matchpy.ReplacementRule(silent, lambda x: x))


@pytest.mark.parametrize("field", [{}, {"q": 3}])
def test_a_parameter_in_f_q(field):
    result = rewrite.ext(
        EXAMPLES / "appendix-1.tau", rules="fixed-a: twist(a, n_) -> a", verify=True, **field
    )
    expected = [
        [x.replace("a^(1)*", "a*") if x.startswith("-a") else x for x in row]
        for row in table(RIGHT["appendix-1"])
    ]
    assert (result.engine, str(result)) == ("compiled", str(Matrix(expected, **field)))
    assert field or str(result.matrix[1, 2]) == "-a*tau^2"
    assert "a^(" not in str(result).replace("theta", "")
    assert rewrite.verify(result)


def test_a_rule_lowers_the_rank():
    result = rewrite.ext("theta + a*tau + tau^2 + b*tau^3", C, rules="r: b -> 0")
    assert (result.dimension, str(result)) == (2, "[[theta, 0], [tau, theta - a*tau + tau^2]]")


@pytest.mark.parametrize(
    ("rules", "zero"),
    [
        ("r: g^2 -> g + 1", "(g^(1))^2 - g^(1) - 1"),
        ("r: g^2 -> g + 1", "1/(g + 1) - 2 + g"),
        ("r: a*b -> 0", "a*b*c"),
        ("r: a^2 -> 0", "a^3"),
        ("r: a + b -> 0", "2*a*c + 2*b*c"),
        ("r: a^(1) -> a + 1", "a^(-1) - a + 1"),
    ],
)
def test_a_zero_by_a_relation_is_noticed(rules, zero):
    assert rewrite.ext(f"theta + tau^2 + ({zero})*tau^3", C, rules=rules).dimension == 2
    for read in (rewrite.TwistedPolynomial, normalize):
        with pytest.raises(rewrite.InputError, match="division by zero"):
            read(f"1/({zero})", rules=rules)


def test_rules_act_in_validation():
    with pytest.raises(rewrite.InputError, match="not nilpotent"):
        rewrite.ext("theta + b + tau^2", C)
    assert rewrite.ext("theta + b + tau^2", C, rules="r: b -> 0").dimension == 2


def test_divisors_that_cannot_all_be_nonzero():
    phi = "[[theta + a*tau^2, 0], [0, theta + (a - 1)*tau^3]]"
    with pytest.raises(rewrite.NotCovered, match="cannot all be nonzero"):
        rewrite.ext(phi, C, rules="r: a^2 -> a")


@pytest.mark.parametrize("rule", ["r: tau^4 -> 1", "r: twist(x_, 2) -> x"])
def test_a_rule_that_changes_the_ring_is_refused(rule):
    with pytest.raises(rewrite.NotCovered, match="the rule r changes"):
        rewrite.ext("theta + tau^3", "theta + tau^2", rules=rule)


@pytest.mark.parametrize("flags", [["--rules", "-"], ["--without", "twist-sum"], ["--trace"]])
def test_the_compiled_engine_refuses_what_it_cannot_honour(cli, flags):
    code, out, err = cli("ext", EXAMPLES / "family.tau", "--engine", "compiled", *flags, stdin="r: x_^7 -> x")
    assert (code, out) == (3, "") and "the compiled engine" in err


@pytest.mark.parametrize(
    ("rules", "text", "names"),
    [
        ("there: a -> b\nback: b -> a", "a", ["there", "back"]),
        ("up: f(x_) -> f(x + 1)", "f(a)", ["up"]),
        ("up: f(x_) -> f(x + 1)", "f(0)", ["up"]),
        ("deeper: f(x_) -> f(f(x))", "f(a)", ["deeper"]),
        ("longer: f(x_) -> f(g(x))\ng: g(0) -> 0", "f(a)", ["longer"]),
    ],
)
def test_loops_exit_4_and_name_the_rules(cli, rules, text, names):
    code, out, err = cli("normalize", text, "--rules", "-", stdin=rules)
    assert (code, out) == (4, "")
    assert all(name in err.splitlines()[0] for name in names)


def test_threads_that_share_a_rule_set():
    texts = [f"(g + a*tau + x{n})^3 + comm(tau, D({n % 3})*g^{n})" for n in range(16)]

    def work(text):
        return str(normalize(text, rules=FIVE)), str(
            rewrite.ext("theta + g*tau^2", f"theta + {text[13:15]}*tau", rules=FIVE)
        )

    alone, interval = list(map(work, texts)), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, texts)) == alone
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("calls", [10, 300, 900, 2000, 3500, 5000, 8000, 12000])
def test_an_interrupted_run_does_not_spoil_the_next(calls):
    rules, text = FIVE.extend(f"unused: u -> {calls}"), "(g + a*tau + b)^3*comm(tau, D(2))"
    expected, count = str(normalize(text, rules=FIVE)), 0
    term = reading.read(text, chosen([], {"rules": rules})).term

    def interrupt(frame, event, argument):
        nonlocal count
        if (
            (count := count + 1) >= calls
            and frame.f_code.co_name not in ("__del__", "<genexpr>")
            and frame.f_lasti <= 4
        ):
            raise KeyboardInterrupt

    previous = sys.gettrace()
    with pytest.raises(KeyboardInterrupt):
        sys.settrace(interrupt)
        try:
            normalize(term, rules=rules)
        finally:
            sys.settrace(previous)
    assert str(normalize(text, rules=rules)) == expected


def test_the_pack_of_constants():
    rules = EXAMPLES / "constants.rules"
    assert str(normalize("tau^3*(a + w + g^2)", rules=rules)) == "(a + g^(1) + w^(1) + 1)*tau^3"


def test_the_carlitz_pack_gives_the_exponential_and_the_logarithm():
    rules, carlitz = EXAMPLES / "carlitz.rules", rewrite.TModule.carlitz()
    for n in range(4):
        assert str(carlitz.exponential(3).coefficient(n)[0, 0]) == str(normalize(f"1/D({n})", rules=rules))
        assert str(carlitz.logarithm(3).coefficient(n)[0, 0]) == str(
            normalize(f"(-1)^{n}/L({n})", rules=rules)
        )


def test_the_specialised_pack(cli):
    out = cli(
        "ext", EXAMPLES / "family.tau", "--rules", EXAMPLES / "specialised.rules", "--format", "json"
    ).out
    assert json.loads(out)["matrix"] == [["theta", "0"], ["tau", "theta - a*tau + tau^2"]]
    assert cli("verify", "-", stdin=out).code == 0


@pytest.mark.parametrize(
    ("rule", "text", "value"),
    [
        ("f(u_)*f(v_) -> f(u + v)", "f(a)^2", "f(2*a)"),
        ("f(u_)*f(v_) -> f(u + v)", "b*f(a)^5*f(c)*tau", "b*f(5*a + c)*tau"),
        ("f(u_) + f(v_) -> f(u*v)", "3*f(a) + b", "b + f(a^3)"),
        ("f(z^n_) -> n", "f(z) + f(z^3)", "4"),
        ("f(twist(z, n_)) -> tau^n", "f(z) + f(z^(2))", "1 + tau^2"),
        ("f(x_^m_, y_^n_) -> m - n", "f(a, b^3) + f(a, b)", "-2"),
        ("log(x_^n_) -> n*log(x)", "log(a^3) + log(a)", "4*log(a)"),
        ("f(x_Integer) -> x + 1", "f(2) + f(a)", "f(a) + 3"),
        (
            "f(x_Symbol, n_Integer) -> x^n if n > 0",
            "f(a, 2) + f(2, 2) + f(a, -1)",
            "a^2 + f(2, 2) + f(a, -1)",
        ),
    ],
)
def test_a_pattern_matches_what_it_means(rule, text, value):
    found = rewrite.normalize(text, rules=f"r: {rule}")
    assert sorted(str(found).split(" + ")) == sorted(value.split(" + "))


@pytest.mark.parametrize("left", ["f(x_Real)", "f(x__Integer)", "f(x_List)"])
def test_a_head_that_no_guard_has(left):
    with pytest.raises(rewrite.InputError, match="Mathematica"):
        rewrite.RuleSet(f"r: {left} -> 1")


def test_a_subscript_that_looks_like_a_head():
    with pytest.warns(rewrite.Note, match="x_even is one symbol"):
        rewrite.RuleSet("r: f(x_even) -> x")
