"""Inputs on which fuzzing found a fault."""

import pytest

import rewrite


@pytest.mark.parametrize("left", ["sum(xs__)**0", "(theta*ys___)**0", "transpose([[a, ys___]])"])
def test_a_left_side_that_cannot_match_is_refused(left):
    with pytest.raises(rewrite.InputError):
        rewrite.RuleSet(f"r: {left} -> 1")


def test_a_bare_variable_matches_values_only():
    rules = "row: x_ -> b   if not scalar(x) and not matrix(x)\nhead: f(0) -> 1"
    assert str(rewrite.normalize("[[1, tau], [f(a), 2]]", rules=rules)) == "[[1, b], [f(a), 2]]"


def test_a_message_with_a_root_in_it():
    with pytest.raises(rewrite.NotCovered, match="do not bring"):
        rewrite.Matrix("f(theta^(-1), tau)", rules="r: f(0, 0) -> 1", q=3)


def test_a_comparison_with_an_index_that_has_no_value():
    assert str(rewrite.normalize("f(a)", rules="r: f(x_) -> 1   if x == 2^(q^-1)", q=2)) == "f(a)"


def test_zero_is_noticed_with_a_built_in_rule_switched_off():
    rules, zero = rewrite.RuleSet().without("distribute"), "(a*(b + 1) - a*b - a)"
    assert (
        rewrite.ext(
            f"theta + 2*tau^2 + {zero}*tau^3", "theta + (a + b)*tau", rules=rules, verify=True
        ).dimension
        == 2
    )
    assert rewrite.Extension("theta + tau^2", "theta + tau", f"{zero}*tau", rules=rules).is_split
