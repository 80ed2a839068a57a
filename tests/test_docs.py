"""The manual's commands print what it shows, and its table of limits is the code's."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import rewrite
from rewrite import limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = [
    part.split("\n", 1)
    for page in PAGES
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    for part in block.split("$ taurewrite ")[1:]
]


@pytest.mark.parametrize(("command", "shown"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_command(cli, monkeypatch, command, shown):
    monkeypatch.chdir(ROOT)
    code, out, _ = cli(*shlex.split(command))
    assert code == 0
    assert doctest.OutputChecker().check_output(shown, out, doctest.ELLIPSIS), out


def test_the_limits():
    rows = re.findall(
        r"(?m)^\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    )
    assert {name: int(bound.replace(",", "")) for name, bound in rows} == vars(limits.Limits())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("name", rewrite.__all__)
def test_each_public_name_has_an_example(name):
    assert ">>>" in getattr(rewrite, name).__doc__
