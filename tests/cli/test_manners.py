"""Messages that show the way forward, and output that says what it means."""

import argparse
import json
import time

import pytest

import rewrite
from rewrite import progress
from rewrite.cli import arguments, terminal

PAIR = ["--phi", "theta + tau^2", "--psi", "C"]


@pytest.mark.parametrize(("ending", "name"), [("json", "json"), ("tex", "latex"), ("sage", "sage")])
def test_an_ending_chooses_no_format(cli, tmp_path, ending, name):
    path = tmp_path / f"res.{ending}"
    assert f"--format {name}" in cli("ext", *PAIR, "-o", path).err
    assert path.read_text() == cli("ext", *PAIR).out
    assert "--format json" in cli("verify", path).err
    assert "add --format" not in cli("ext", *PAIR, "-o", path, "--format", name).err


@pytest.mark.parametrize(
    ("words", "way"),
    [
        (["ext", "theta+tau^3", "theta+tau"], "ext --phi 'theta+tau^3' --psi theta+tau"),
        (["dual", "theta + tau^2"], "dual --phi 'theta + tau^2'"),
        (["hom", "C", "C"], "--phi"),
        (["ext", "--phi", "theta + t^3", "--psi", "C"], "Write theta + tau^3"),
        (["info", "--phi", "T*x + x^q"], "phi_T(x) ="),
    ],
)
def test_the_way_forward(cli, words, way):
    code, _, err = cli(*words)
    assert code == 2 and way in err


def test_the_way_forward_at_the_prompt(cli):
    err = cli("repl", stdin="ext(phi, psi)\ninfo(phi)").err
    assert ":ext phi, psi" in err and ":info phi" in err


def test_every_flag_has_help():
    (commands,) = [x for x in arguments._parser()._actions if isinstance(x, argparse._SubParsersAction)]
    assert [
        (name, x.dest) for name, sub in commands.choices.items() for x in sub._actions if not x.help
    ] == []


def test_t_stays_central(cli):
    saved = cli("motive", "--phi", "carlitz(3)", "--format", "json").out
    for flags in (["--q", 3], ["--style", "expanded"], ["--q", 3, "--style", "readable"]):
        saved = cli("show", "-", "--format", "json", *flags, stdin=saved).out
        assert json.loads(saved)["central"] == ["t"] and "t^(" not in saved
    assert "t^3" in cli("show", "-", stdin=saved).out
    assert rewrite.Matrix(json.loads(saved)).twist(1) == "t^3 - theta^9"


def test_assumptions_are_mathematics_in_latex(cli):
    out = cli("info", "--phi", "theta + Delta*tau^2/(a + 1)", "--format", "latex").out
    assert r"\Delta \ne 0" in out and r"a + 1 \ne 0" in out and "?" not in out


def test_a_document_states_its_rules():
    rules = "golden: g^2 -> g + 1\nfixed: twist(a, n_) -> a"
    page = rewrite.ext("theta + c*tau^2", "theta + c_1*tau", rules=rules).format("latex-document")
    assert "$g^{2} = g + 1$ (the rule golden)" in page and r"twist\char40{}a" in page
    assert r"$c_{2} \in K$" in page


@pytest.mark.parametrize("flags", [["--q", 3], ["--q", 10007], ["--limit", "terms=300000"]])
def test_a_long_biderivation_meets_a_limit(cli, flags):
    code, _, err = cli("reduce", *PAIR, "--delta", "tau^9000", *flags)
    assert code == 4 and "limit" in err


def test_progress_shows_for_any_long_command(monkeypatch):
    monkeypatch.setattr(terminal, "_PATIENCE", 0)
    with terminal.progress_of("normalize", is_shown=True):
        bars = progress.display.get()
        while bars.shown is None:
            time.sleep(0.01)
        seen = [[x.description for x in bars.shown.tasks] for _ in progress.tracked([1], "columns")]
        progress.report("64 steps", 1, 4)
        assert (bars.shown.tasks[0].description, bars.shown.tasks[0].percentage) == (
            "normalize: 64 steps",
            25,
        )
    assert seen == [["normalize", "columns"]]


def test_a_module_of_dimension_0():
    zero = rewrite.ext("z + tau", "z", part="zero", q=3, modulus="z^2 + 1").matrix
    assert (zero.frobenius_charpoly(), zero.frobenius_trace(), repr(zero.points())) == (1, 0, "0")
    assert [x.dimension for x in (zero.tensor("C"), zero.sym(2), zero.wedge(), zero.product("C"))] == [
        0,
        0,
        0,
        1,
    ]
    assert zero.is_isogenous(zero) and not zero.is_isogenous("C")
