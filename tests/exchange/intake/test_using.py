"""The line `use`, by which a rule file loads a pack or another file."""

import json
import pickle
import shutil

import pytest

import rewrite

CATALAN = "use carlitz\nr: f(n_) -> Pi(n)/D(1)\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """It writes files, into a folder that is not the working one."""
    monkeypatch.chdir(tmp_path)

    def write(**texts):
        for name, text in texts.items():
            path = tmp_path / "mine" / f"{name.replace('__', '/')}.rules"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return tmp_path / "mine"

    return write


def test_a_pack(cli, folder):
    path = folder(main=CATALAN) / "main.rules"
    for more in ([], ["--rules", "carlitz"], ["--rule", "use carlitz, operators"]):
        assert cli("normalize", "f(6)", "--q", 3, *more, "--rules", path)[:2] == (0, "theta^(1) + 2*theta\n")


def test_a_pack_that_was_forgotten(cli):
    assert "the line `use carlitz` defines it" in cli("normalize", "f(2)", "--rule", "r: f(n_) -> Pi(n)").err


def test_files_are_found_beside_their_user_and_loaded_once(cli, folder):
    texts = {
        "base": "b: b -> 2",
        "sub__left": "use ../base.rules\nl: l -> b",
        "right one": "use base\nr: r -> 3*b",
    }
    path = folder(main='A title\nuse sub/left, "right one"  # both use base\n', **texts) / "main.rules"
    assert cli("normalize", "l + r", "--rules", path, "--rules", "mine/base.rules").out == "8\n"
    assert rewrite.RuleSet.load(path).names[:3] == ("b", "l", "r")


def test_the_used_rules_stand_in_the_place_of_the_line():
    assert rewrite.normalize("D(0)", rules="mine: D(0) -> 5\nuse carlitz") == 5
    assert rewrite.normalize("D(0)", rules="use carlitz\nmine: D(0) -> 5") == 1


def test_a_file_comes_before_a_pack_of_its_name(cli, folder):
    mine = folder(main="use carlitz", carlitz="five: D(0) -> 5\nuse carlitz")
    code, out, err = cli("normalize", "D(0) + L(0)", "--rules", mine / "main.rules")
    assert (code, out) == (0, "6\n") and "and not the pack" in err


@pytest.mark.parametrize(
    ("texts", "message", "place"),
    [
        ({"main": "use main"}, "the files use one another", "main.rules:1:1"),
        ({"main": "use a", "a": "use b", "b": "x: x -> 1\nuse a"}, "a.rules -> ", "b.rules:2:1"),
        ({"main": "use carlits"}, "no pack carlits (is it carlitz?)", "main.rules:1:5"),
        ({"main": "use a", "a": "x: x ->"}, "", "a.rules:1:"),
        ({"main": "use a\nx: y -> 1", "a": "x: x -> 1"}, "the name x is already taken", "main.rules:2:1"),
    ],
)
def test_a_refusal(cli, folder, texts, message, place):
    code, out, err = cli("normalize", "a", "--rules", folder(**texts) / "main.rules")
    assert (code, out) == (2, "") and message in err and place in err


def test_a_saved_result_needs_no_file(cli, folder, tmp_path):
    mine = folder(main="use other\nuse carlitz", other="central s\ngolden: g^2 -> g + 1")
    modules = ["--phi", "theta + g*tau^2", "--psi", "theta + D(1)*tau"]
    out = cli("ext", *modules, "--rules", mine / "main.rules", "--format", "json").out
    stored = pickle.dumps(rewrite.RuleSet(mine / "main.rules"))
    shutil.rmtree(mine)
    (tmp_path / "saved.json").write_text(out, encoding="utf-8")
    assert json.loads(out)["rules"][:3] == [
        "central s",
        "golden: g^2 -> g + 1",
        "bracket: bracket(n_) -> [n] if n >= 0",
    ]
    assert cli("verify", "saved.json").code == 0
    assert rewrite.normalize("g^2*D(0)", rules=pickle.loads(stored)) == "g + 1"


def test_used_claims_are_lemmas_and_are_not_reported(cli, folder):
    lemma = "prove gauss: sum(2*i for i in 1..n) == n*(n + 1) if n >= 0 by induction on n"
    claim = "prove more: sum(2*i for i in 1..m + 1) == (m + 1)*(m + 2) if m >= 0"
    mine = folder(main=f"use lemma\n{claim}", lemma=f"{lemma}\nloop: f(x_) -> f(x)", alone=claim)
    assert cli("prove", mine / "main.rules")[:2] == (0, "more: proved\n")
    assert cli("prove", mine / "alone.rules").out == "more: proved\n  by induction on m\n"
    code, out, _ = cli("rules", "check", mine / "main.rules")
    assert code == 0 and "more" in out and "gauss" not in out


def test_at_the_prompt(cli):
    assert (
        cli("repl", stdin="use carlitz\nL(1)\nuse = 3\nuse + 1\n").out.split("\n")[0] == "-theta + theta^(1)"
    )


def test_the_word_stays_free():
    assert rewrite.normalize("use + f", rules="use: use -> 2\nr: f ->\n  use") == 4
