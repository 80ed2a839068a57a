"""Ext^1 as a formula in the rank, against the ordinary results and a derivation by hand."""

import json
import pickle
import random
import re
from pathlib import Path

import pytest

import rewrite
from rewrite.rulesets import every_rank

DENSE = "theta + sum(a[i]*tau^i for i in 1..n)"


def last_image(formula):
    return str(formula).splitlines()[-1].partition(" = ")[2]


@pytest.mark.parametrize(
    ("phi", "psi", "assumptions", "wanted"),
    [
        (
            DENSE,
            "C",
            ["n >= 2", "a[n] != 0"],
            "theta*c*tau^(n - 1) + c^(2)/a[n]^(1)*tau - sum(c^(1)*a[i]/a[n]*tau^i for i in 1..n - 1)",
        ),
        (
            "theta + a*tau + tau^n",
            "theta + tau^2",
            ["n >= 4"],
            "theta*c*tau^(n - 1) - [1]*c^(2)*tau - a^(1)*c^(2)*tau^2 + c^(4)*tau^3",
        ),
    ],
)
def test_the_last_column_as_it_is_derived_by_hand(phi, psi, assumptions, wanted):
    formula = rewrite.ext(phi, psi)
    assert formula.assumptions == assumptions and formula.dimension == "n"
    assert rewrite.normalize(last_image(formula)) == wanted


def family(seed):
    """A Drinfeld module with an index for its rank, and a t-module of dimension up to 3."""
    chance = random.Random(seed)
    rank = chance.choice(["n", "n", "n", "n + 1", "2*n", "k"])
    leading = chance.choice(["", "g*", "(theta + 1)*", "a[n]*"]).replace("n", "k" if rank == "k" else "n")
    middle = chance.choice(
        [
            *["0", "h*tau", "theta*tau^3", f"h*tau^({rank} - 1)", f"sum(a[i]*tau^i for i in 1..{rank} - 1)"],
            *[f"sum(a[i]*tau^i for i in 3..{rank} - 1)", f"sum(theta^(i)*tau^i for i in 1..{rank} - 2)"],
        ]
    )
    size = chance.choice([1, 1, 2, 3])
    degree = chance.randint(0, {1: 3, 2: 2, 3: 1}[size])

    def entry(i, j):
        constant = "theta" if i == j else chance.choice(["0", "1", "c"]) if i < j else "0"
        return " + ".join([constant, *[f"{chance.choice('001b')}*tau^{d}" for d in range(1, degree + 1)]])

    other = (
        "[" + ", ".join("[" + ", ".join(entry(i, j) for j in range(size)) + "]" for i in range(size)) + "]"
    )
    pair = [f"theta + {middle} + {leading}tau^({rank})", other]
    return pair[:: chance.choice([1, 1, -1])], "k" if rank == "k" else "n", chance.choice([None, None, 2, 3])


def assert_agrees(seed):
    pair, name, q = family(seed)
    formula = rewrite.ext(*pair, q=q)
    rank, least = formula.assumptions[0].split(" >= ")
    first = next(n for n in range(20) if eval(rank, {name: n}) >= int(least))
    for n in range(first, first + 5):
        instance = [re.sub(rf"\b{name}\b", f"({n})", x) for x in pair]
        wanted, found = rewrite.ext(*instance, q=q), formula.subs({name: n})
        assert (found.matrix, found.basis, found.variable) == (wanted.matrix, wanted.basis, wanted.variable)
        assert set(wanted.assumptions) <= set(found.assumptions)
    with pytest.raises(rewrite.InputError, match="assumes"):
        formula.subs({name: first - 1})


@pytest.mark.parametrize(
    "seed", [pytest.param(x, marks=pytest.mark.long if x > 3 else ()) for x in range(200)]
)
def test_a_seeded_family_at_five_ranks(seed):
    assert_agrees(seed)


def test_the_dual():
    formula = rewrite.dual(DENSE)
    assert formula.dimension == "n - 1" and "for 1 <= k <= n - 2" in str(formula)
    assert formula.subs(n=3) == rewrite.dual("theta + a_1*tau + a_2*tau^2 + a_3*tau^3")
    assert "\\tau & \\theta & \\cdots & 0 & -\\frac{a_{2}}{a_{n}} \\tau" in formula._repr_latex_()


def test_the_hypotheses_may_give_the_bound():
    formula = rewrite.ext("theta + tau^m + tau^n", "C", rules="assume 1 <= m < n")
    assert formula.assumptions == []
    assert str(formula.subs(m=2, n=3)) == str(rewrite.ext("theta + tau^2 + tau^3", "C"))


@pytest.mark.parametrize(
    ("phi", "psi", "error", "words"),
    [
        ("theta + tau^m + tau^n", "C", rewrite.NotCovered, "assume n > m"),
        ("theta + when(n >= m)*tau^n", "C", rewrite.NotCovered, "leading coefficient"),
        ("theta + sum(a[i]*tau^i for i in m..n)", "C", rewrite.NotCovered, "assume"),
        ("theta + sigma + tau^n", "C", rewrite.NotCovered, "positive powers"),
        ("1 + tau^n", "C", rewrite.InputError, "constant term"),
        ("[[theta + tau^n, 0], [0, theta]]", "C", rewrite.NotCovered, "is a matrix"),
        ("theta + tau^n", "theta + tau^(n + 1)", rewrite.NotCovered, "--set"),
    ],
)
def test_refusals(phi, psi, error, words):
    with pytest.raises(error, match=re.escape(words)):
        rewrite.ext(phi, psi)


@pytest.mark.parametrize(("n", "m"), [(2, 1), (4, 3), (5, 2)])
@pytest.mark.parametrize(
    "pair", [(DENSE, "theta + sum(b[i]*tau^i for i in 1..m)"), ("theta + j*tau^n", "theta + s*tau^m")]
)
def test_two_ranks_give_a_recursion(pair, n, m, cli):
    rules = cli("ext", "--phi", pair[0], "--psi", pair[1]).out
    rows = [", ".join(f"ext_entry({m}, {n}, {j}, {i})" for i in range(n)) for j in range(n)]
    wanted = cli("ext", "--phi", pair[0], "--psi", pair[1], "--set", f"n={n}", "--set", f"m={m}").out
    assert rewrite.normalize("[[" + "], [".join(rows) + "]]", rules=rules) == wanted


def test_ext_and_dual_in_claims():
    monic = "theta + sum(a[i]*tau^i for i in 1..n - 1) + tau^n"
    proof = rewrite.prove(f"dual(dual({monic})) == {monic} if 2 <= n <= 5")
    assert proof.verdict != "false" and (proof.verdict == "proved" or "2 <= n <= 5" in proof.remark)
    assert rewrite.prove(f"dual({monic}) == {monic} if n == 2").verdict == "false"
    assert rewrite.normalize("dual(theta + b*tau^2)").assumptions == ["b != 0"]


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parents[3] / "examples" / "every-rank").iterdir()), ids=lambda x: x.stem
)
def test_the_examples(path):
    formula = rewrite.dual(path) if path.stem == "dual" else rewrite.ext(path)
    assert rewrite.verify(formula.subs(n=6))


def test_the_steps_are_those_of_the_rule_inner():
    assert rewrite.ext(DENSE, "theta + tau^2", trace=True).trace.counts["inner-1-1"] == 3
    with pytest.raises(rewrite.NotCovered, match="no active rule"):
        rewrite.ext(DENSE, "C", rules=rewrite.RuleSet().without("inner"))


def test_a_wrong_step_gives_no_formula(monkeypatch):
    by_the_rule = every_rank.RankReducer._by_the_rule
    monkeypatch.setattr(every_rank.RankReducer, "_by_the_rule", lambda *x: by_the_rule(*x)[::-1])
    with pytest.raises(rewrite.NotCovered, match="cannot prove"):
        rewrite.ext(DENSE, "carlitz(2)")


@pytest.mark.parametrize("pair", [(DENSE, "carlitz(2)"), ("theta + b*tau", "theta + g*tau^n")])
def test_a_saved_formula(pair, cli, tmp_path):
    path = tmp_path / "formula.json"
    assert (
        cli("ext", "--phi", pair[0], "--psi", pair[1], "--verify", "--format", "json", "-o", path).code == 0
    )
    assert cli("verify", path).code == 0
    ordinary = cli("ext", "--phi", pair[0], "--psi", pair[1], "--set", "n=3")
    assert cli("show", path, "--set", "n=3").out == ordinary.out
    formula = rewrite.ext(*pair)
    assert cli("show", path).out == f"{formula}\n"
    assert pickle.loads(pickle.dumps(formula)) == formula


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("*a[j]/a[n]", "*a[j]", "at n = 2"),
        ("c^(2)/a[n]^(1)*tau", "c^(2)*tau", "disagree"),
        (', "a[n] != 0"', "", "not among its assumptions"),
        ('"n >= 2", ', "", "rests on n >= 2"),
        ('"dimension": "n"', '"dimension": "m"', "dimension"),
    ],
)
def test_verify_finds_a_planted_fault(old, new, words):
    text = rewrite.ext(DENSE, "C").to_json()
    assert old in text
    assert words in "; ".join(rewrite.verify(text.replace(old, new)).faults)


@pytest.mark.parametrize("key", ["images", "least_rank", "rank", "row", "entry", "part", "variable"])
@pytest.mark.parametrize("value", [None, 1, [[["1", "2"]]]])
def test_a_malformed_formula_is_refused(key, value):
    with pytest.raises(rewrite.InputError):
        rewrite.verify(json.loads(rewrite.ext("theta + tau^n", "C").to_json()) | {key: value})
