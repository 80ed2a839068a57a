"""`rules check` and `rules list`."""

import json

import pytest
from published import EXAMPLES

from rewrite import RuleSet
from rewrite.rulesets import built_in


def findings(cli, text, *flags):
    code, out, err = cli("rules", "check", "-", "--format", "json", *flags, stdin=text)
    (report,) = json.loads(out)["files"]
    assert code == int(bool(report["findings"])), err
    assert "sampling, not proof" in report["tested"]
    return {(x["kind"], *sorted(x["rules"])): x["message"] for x in report["findings"]}


@pytest.mark.parametrize(
    "rule",
    ["twist(x_, 1) -> x", "twist(x_, 21) -> x", "(x_ + y_)^2 -> x^2 + y^2", "tau*x_ -> x*tau", "tau^2 -> 1"],
)
def test_a_false_identity_has_a_counterexample(cli, rule):
    assert " is not " in findings(cli, f"r: {rule}")["false", "r"]


@pytest.mark.parametrize(
    ("rule", "is_false"),
    [
        ("[2] -> theta^(2) - theta", False),
        ("[2] -> theta^(1) - theta", True),
        ("tau*[1] -> (theta^(2) - theta^(1))*tau", False),
    ],
)
def test_a_bracket_has_the_theta_of_the_point(cli, rule, is_false):
    assert (("false", "r") in findings(cli, f"r: {rule}")) == is_false


def test_truth_depends_on_the_field(cli):
    rule = "r: (x_ + y_)^2 -> x^2 + y^2   if scalar(x, y)"
    assert not findings(cli, rule, "--q", "2")
    assert ("false", "r") in findings(cli, rule, "--q", "3")


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        ("r: twist(a, n_) -> a", "a hypothesis about a"),
        ("r: b -> 0", "a hypothesis about b"),
        ("r: f(x_) -> x + 1", "a definition of f"),
        ("r: twist(x_, n_) -> x   if symbol(x)", "a hypothesis about every symbol"),
        ("r: twist(x_*y_, n_) -> x^(n)*y^(n)", "an identity: true at"),
    ],
)
def test_definitions_and_hypotheses_are_not_called_false(cli, text, claim):
    code, out, _ = cli("rules", "check", "-", stdin=text)
    assert code == 0 and claim in out


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("r: f(a) -> 1\ns: f(x_) -> 2", "f(a)"),
        ("r: f(x_, a) -> 1\ns: f(b, y_) -> 2", "f(b, a)"),
        ("r: f(g(x_)) -> 1\ns: g(a) -> 2", "f(g(a))"),
    ],
)
def test_overlaps(cli, text, term):
    message = findings(cli, text)["overlap", "r", "s"]
    assert message.startswith(f"{term} ends in") and "only priority decides" in message


def test_an_overlap_with_a_built_in_rule(cli):
    assert ("overlap", "r", "twist-sum") in findings(cli, "r: twist(x_ + y_, n_) -> x + y")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("r: a -> b\ns: b -> a", ("loop", "r", "s")),
        ("r: f(x_) -> f(x + 1)", ("loop", "r")),
        ("r: F(0) -> 1\ns: F(n_) -> n*F(n - 1)", ("loop", "s")),
        ("r: f(x_) -> 1\ns: f(a) -> 1", ("dead", "s")),
        ("r: f(n_) -> 1   if n > 2 and n < 1", ("dead", "r")),
    ],
)
def test_loops_and_dead_rules(cli, text, expected):
    assert expected in findings(cli, text)


def test_a_guard_with_a_large_bound_is_not_dead(cli):
    assert not findings(cli, "r: f(n_) -> 1   if n > 1000")


@pytest.mark.long
@pytest.mark.parametrize(
    "path",
    [
        *sorted(EXAMPLES.glob("*.rules")),
        *[EXAMPLES.parent / "rules" / f"{x}.rules" for x in ("commute", "modules")],
    ],
    ids=lambda path: path.name,
)
def test_shipped_files_pass(cli, path):
    # One file has the paper's misprints, and one an identity without its hypothesis.
    assert cli("rules", "check", path).code == (path.stem in ("section-6", "identities"))


def test_list_shows_each_rule_with_its_comment(cli):
    out = cli("rules", "list", "--rules", EXAMPLES / "constants.rules", "--without", "tau-sigma").out
    assert out.startswith("# a lies in F_q, so every twist fixes it.\na-in-fq: twist(a, n_) -> a\n")
    assert "# Frobenius is additive.\ntwist-sum:" in out and "tau-sigma:" not in out
    assert out.count(" -> ") == len(RuleSet()) + 2 + len(built_in.general_rules())
