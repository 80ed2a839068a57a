"""Each rule file has a mirror in cases/: where each rule fires, and where it must not."""

import json
from pathlib import Path

import pytest

import rewrite
from rewrite.algebra.context import context
from rewrite.algebra.matrix import value_of
from rewrite.algebra.options import settings_of
from rewrite.algebra.rule_sets import built_in_rules
from rewrite.engine.terms import CALL, PLACEHOLDER
from rewrite.engine.trace import Recorder

CASES = [
    (path.stem, *[part.strip() for part in f"{line} |".split("|")][:5])
    for path in sorted((Path(__file__).parent / "cases").glob("*.cases"))
    for line in path.read_text().splitlines()
    if not line.startswith("#")
]
# No built-in rule makes a q-th root of a sum, but a user's may.
ROOT = "root: f(x_) -> power(x, q^-1)"


@pytest.mark.parametrize(("topic", "rule", "does", "text", "expected", "flags"), CASES)
def test_case(cli, topic, rule, does, text, expected, flags):
    flags = flags.replace("root", "-").split()
    code, out, err = cli("normalize", text, "--trace", "--format", "json", *flags, stdin=ROOT)
    assert code == 0, err
    result = json.loads(out)
    assert result["result"] == expected
    assert (rule in [step["rule"] for step in result["steps"]]) == (does == "fires")


def test_every_rule_has_both_kinds_of_case_and_a_comment():
    wanted = {
        (Path(x.place.source.name).stem, x.name, does)
        for x in built_in_rules()
        for does in ("fires", "rests")
    }
    assert {case[:3] for case in CASES} == wanted
    assert {case[0] for case in CASES} == {
        path.stem for path in (Path(__file__).parents[1] / "rules").glob("*.rules")
    }
    assert all(rule.comment for rule in built_in_rules())


@pytest.mark.parametrize(
    ("topic", "rule", "does", "text", "expected", "flags"), [x for x in CASES if x[2] == "fires"]
)
def test_each_step_keeps_its_value_in_the_compiled_arithmetic(topic, rule, does, text, expected, flags):
    given = dict(zip(flags.split()[::2], flags.split()[1::2], strict=True))
    settings = settings_of(given.get("--q"), given.get("--modulus"))
    active, plain, recorder = context(settings, rewrite.RuleSet(ROOT)), context(settings), Recorder()
    with active.rewriter().run(recorder):
        active.rewriter().normalize(active.read(text))
    if "--operator" in given:
        assert rewrite.TwistedPolynomial(expected).evaluate("c") == text
        return

    def compiled(term):
        if term.mask & CALL and getattr(term, "function", "") == "adjoint":
            return value_of(term.arguments[0], plain).adjoint()
        return value_of(term, plain)

    steps = [x for x in recorder.applications if x.rule == rule and not x.before.mask & PLACEHOLDER]
    assert steps
    for step in steps:
        assert compiled(step.before) == compiled(step.after)


@pytest.mark.parametrize(
    ("rule", "text", "left_standing"),
    [
        ("twist-sum", "(a + b)^(1)", "(a + b)^(1)"),
        ("twist-product", "(a*b)^(1)", "(a*b)^(1)"),
        ("twist-twist", "(a^(1))^(2)", "(a^(1))^(2)"),
        ("tau-commute", "tau*c", "tau*c"),
        ("tau-sigma", "tau*sigma", "tau*sigma"),
        ("distribute", "a*(b + c)", "a*(b + c)"),
        ("right-quo", "right_quo(tau, tau)", "right_quo(tau, tau)"),
    ],
)
def test_the_rules_are_the_definition(cli, rule, text, left_standing):
    assert cli("normalize", text, "--without", rule)[:2] == (0, left_standing + "\n")


def test_without_twist_to_tau(cli):
    assert cli("normalize", "a*c^(2)", "--operator", "c", "--without", "twist-to-tau").out == "a*c^(2)\n"


@pytest.mark.parametrize("rule", ["tau-commute", "twist-to-tau", "twist-twist"])
def test_ext_needs_its_rules(cli, rule):
    code, out, err = cli("ext", "--phi", "theta + tau^3", "--psi", "theta + tau^2", "--without", rule)
    assert (code, out) == (3, "")
    assert "the active rules do not bring" in err
