"""Identities from the books are proved as they are typed, and their near misses are not."""

import random
import re
from pathlib import Path

import pytest

import rewrite
from rewrite.rulesets import judging

LINES = Path(__file__).with_name("textbook.rules").read_text(encoding="utf-8").splitlines()
HEAD = "\n".join(x for x in LINES if not x.startswith("prove"))
CLAIMS = dict(x.removeprefix("prove ").split(": ") for x in LINES if x.startswith("prove"))
UNKNOWN = {"c10", "c11", "d2", "d5", "d13"}
QUICK = {"c7", "c13", "c16", "c19", "c20", "c40", "c41", "c45", "c54", "c55", "c56"}
SLIPS = [
    *[(r"\bn\b", "n + 1"), (r"\bn\b", "n - 1"), (r"\b0\.\.", "1.."), (r"\b1\.\.", "0.."), (" - ", " + ")],
    *[(r" \+ 1", ""), (r" \+ 1", " + 2"), (">= 1", ">= 0"), (">= 0", ">= -1"), ("   if .*", ""), ("A", "B")],
]


def verdict(claim):
    """Each claim stands alone, with no other for a lemma."""
    return rewrite.prove_all(f"{HEAD}\nprove claim: {claim}")[-1]


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=() if x in QUICK else pytest.mark.long) for x in CLAIMS]
)
def test_an_identity(name):
    proof = verdict(CLAIMS[name])
    assert proof.verdict == ("unknown" if name in UNKNOWN else "proved")
    assert proof.tested


def test_the_index_that_served_is_named():
    assert str(verdict(CLAIMS["c51"])) == "claim: proved\n  by induction on n"
    assert str(verdict(CLAIMS["c51"] + " by induction on n")) == "claim: proved"


def near_misses(claim, count):
    found = []
    for pattern, slip in SLIPS:
        for match in re.finditer(pattern, claim):
            is_operand = slip.startswith("n ") and re.search(r"[*^]$", claim[: match.start()])
            text = f"({slip})" if is_operand else slip
            found.append((claim[: match.start()] + text + claim[match.end() :]).replace("^(n ", "**(n "))
    return random.Random(claim).sample(found, min(count, len(found)))


@pytest.mark.long
@pytest.mark.parametrize("name", sorted(CLAIMS.keys() - UNKNOWN))
def test_the_rules_alone_prove_no_false_near_miss(name, monkeypatch):
    for claim in near_misses(CLAIMS[name], 4):
        try:
            if verdict(claim).verdict != "false":
                continue
            with monkeypatch.context() as patch:
                patch.setattr(judging, "is_competent", lambda: False)
                assert verdict(claim).verdict != "proved", claim
        except (rewrite.NotCovered, rewrite.InputError):
            continue


@pytest.mark.parametrize(
    "claim",
    [
        "e*theta == (theta + tau)*e + O(tau^(n + 2))   if n >= 0",
        "coefficient((theta + tau)^n, n - 1) == 0   if n >= 1",
        "sum(a[i] for i in -3..n) == sum(a[i] for i in 0..n) + a[-1] + a[-2] + a[-3]",
    ],
)
def test_the_rules_alone_prove_none_of_these(claim, without_judge):
    assert verdict(claim).verdict != "proved"


def test_a_matrix_power_needs_its_start_and_its_step():
    for right in ("[[1, n + 1], [0, 1]]", "[[1, n^2], [0, 1]]"):
        proof = verdict(f"[[1, 1], [0, 1]]^n == {right}   if n >= 0")
        assert proof.verdict == "false" and judging.FAULT not in proof.remark
