"""The readable style, and LaTeX that fits a page."""

import json
import shutil
import subprocess

import pytest
import strategies
from hypothesis import assume, given
from hypothesis import strategies as st
from published import PAIRS

import rewrite
from rewrite import Matrix, TModule, normalize


@pytest.mark.parametrize(
    ("text", "q", "readable"),
    [
        ("(theta - theta^(1))*b_3/a_5^(1)", None, "-[1]*b_3/a_5^(1)"),
        ("(theta - theta^(1))*b_3/a_5^(1)", 3, "-[1]*b_3/a_5^(1)"),
        ("(theta^(3) - theta^(1))*(theta^(1) - theta)^2*(a + b)*tau", None, "[1]^2*[2]^(1)*(a + b)*tau"),
        ("2*a*b/c - 4*a^2/c", None, "-2*a*(2*a - b)/c"),
        ("a/b + c", None, "a/b + c"),
        ("exponential(theta + tau, 2)", None, "1 + 1/[1]*tau + 1/([1]^(1)*[2])*tau^2"),
        ("exponential(theta + tau, 2)", 3, "1 + 1/[1]*tau + 1/([1]^3*[2])*tau^2"),
        ("logarithm(theta + tau, 2)", 4, "1 + 1/[1]*tau + 1/([1]*[2])*tau^2"),
        ("theta^6 + theta^4", 2, "theta^6 + theta^4"),
        ("theta^6", 3, "theta^6"),
        ("a^3/(theta + 1)^3", 3, "a^(1)/(theta + 1)^3"),
    ],
)
def test_the_readable_style(text, q, readable):
    value = normalize(text, q=q)
    assert value.format(style="readable") == readable
    assert normalize(readable, q=q) == value


factors = st.sampled_from(["1", "[1]", "[2]*[1]", "1/[1]", "[1]^(1)*theta", "a/theta", "[2]^(-1)"])


@given(strategies.fields, strategies.polynomials, factors, strategies.polynomials)
def test_both_styles_read_back(field, f, c, g):
    try:
        value = Matrix(f"[[{c}*{f}, {g}*{c}], [{c}, 0]]", **field)
    except (rewrite.InputError, rewrite.LimitError):
        assume(False)
    for name in ("text", "unicode", "latex", "mathematica"):
        for style in ("expanded", "readable"):
            assert Matrix(value.format(name, style), **field) == value


def test_who_gets_which_style(cli):
    text = "(theta^(1) - theta)*a1*tau"
    assert cli("normalize", text).out == "(-theta*a1 + theta^(1)*a1)*tau\n"
    assert cli("normalize", text, "--format", "unicode").out == "[1]·a1·τ\n"
    assert cli("normalize", text, "--format", "latex").out == "[1] a_{1} \\tau\n"
    assert "\\mathit{a1}" in cli("normalize", text, "--format", "latex", "--style", "expanded").out
    assert (
        json.loads(cli("normalize", text, "--format", "json", "--style", "readable").out)["result"]
        == "[1]*a1*tau"
    )
    assert normalize("a1 + a_1").format("latex") == "\\mathit{a1} + a_{1}"


def generic(n, m):
    return [
        "theta + " + " + ".join(f"{x}_{k}*tau^{k}" for k in range(1, r + 1)) for x, r in (("a", n), ("b", m))
    ]


PAGES = {**PAIRS, "(3,2)": generic(3, 2), "(5,3)": generic(5, 3)}


@pytest.mark.parametrize("name", PAGES)
def test_a_wide_matrix_reads_back(name):
    matrix = rewrite.ext(*PAGES[name]).matrix
    assert Matrix(matrix.format("latex")) == matrix


def test_a_long_polynomial_reads_back():
    value = normalize(
        "-(a + b + c + 1)^4/(d + e + f + g + h + i + j + k + l + m + n + o + r + s + u + v + w + x + y)*tau"
    )
    assert "\\biggl(" in value.format("latex") and normalize(value.format("latex")) == value


def overfull_boxes(document, folder):
    (folder / "page.tex").write_text(document)
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "page.tex"], cwd=folder, capture_output=True, text=True, input=""
    )
    assert run.returncode == 0, run.stdout
    return run.stdout.count("Overfull")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.parametrize("name", [*PAGES, "large"])
def test_the_page(name, tmp_path):
    result = rewrite.ext(*PAGES.get(name, (TModule.generic(6), "carlitz(4)")))
    assert overfull_boxes(result.format("latex-document"), tmp_path) == 0
    bare = "\\documentclass{amsart}\\begin{document}\\[%s\\]\\end{document}"
    if name not in ("large", "(5,3)"):  # only a document can go on over several pages
        assert overfull_boxes(bare % result.format("latex"), tmp_path) == 0
    if name == "(3,2)":
        assert overfull_boxes(bare % result.format("latex", "expanded"), tmp_path) > 0


def test_the_prompt(cli, tmp_path):
    (tmp_path / "p.tau").write_text("q = 3\nDelta = 2\n\\rho_T = T + Delta*tau^3\n\\psi_T = T + tau^2\n")
    lines = [
        f":load {tmp_path}/p.tau",
        ":ext",
        f":save {tmp_path}/r.json",
        ":format readable",
        "x = ans[2, 3]",
    ]
    lines += [":info", ":format latex", "Delta*x", f":load {tmp_path}/r.json", "ans[3, 1]^2", "ans[4, 1]"]
    _, out, err = cli("repl", stdin="\n".join(lines))
    assert "\n[1]*tau^2\n" in out and "phi rank: 3" in out and "\n-[1] \\tau^{2}\n" in out
    assert out.endswith("\\tau^{4}\n") and err.count("error") == 1
    assert rewrite.verify(tmp_path / "r.json")
