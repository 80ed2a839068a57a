"""The manual's commands print what it shows, and its lists of limits and of names are the code's."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest

import rewrite
from rewrite import limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The list of public names says once what these classes have in common with another.
SHARES_WITH = {
    **{name: ["Expression"] for name in ("TwistedPolynomial", "Matrix", "TModule", "Morphism")},
    "ExtPart": ["Ext"],
}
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


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), anchor


def public_members(cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("rewrite")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    names |= {
        name for base in own for name in re.findall(r"self\.(\w+)(?=[\w., ]* = )", inspect.getsource(base))
    }
    return {name for name in names if not name.startswith("_")}


def faults_of_the_list(text):
    """The public names that it lacks, and those that it has but the library has not."""
    entries = re.findall(r"(?ms)^### `(\w+)`(.*?)(?=^#|\Z)", text)
    entries += re.findall(r"(?m)^\| `(\w+)` \|(.*)", re.sub(r"(?ms)^###.*?(?=^#|\Z)", "", text))
    listed = {name: set(re.findall(r"`(\w+)`", body)) for name, body in entries}
    faults = set(listed) ^ set(rewrite.__all__)
    for name in set(listed) - faults:
        cls = getattr(rewrite, name)
        if inspect.isclass(cls):
            bases = [base.__name__ for base in cls.__mro__] + SHARES_WITH.get(name, [])
            covered = set().union(*[listed.get(base, ()) for base in bases])
            faults |= {f"{name}.{member}" for member in public_members(cls) - covered}
    return faults


def test_the_list_of_public_names():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert faults_of_the_list(text) == set()
    assert faults_of_the_list(text.replace("| `dual` |", "| `double` |")) == {"dual", "double"}
    assert faults_of_the_list(text.replace("`pullback`, ", "")) == {"Extension.pullback"}


@pytest.mark.parametrize("name", rewrite.__all__)
def test_each_public_name_has_an_example(name):
    assert ">>>" in getattr(rewrite, name).__doc__
