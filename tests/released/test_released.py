"""Programs written against the release keep working, and what it stored still opens."""

import json
import pickle

import pytest
import recording
from corrections import comparable, kept

import rewrite
from rewrite.interop import formats

RECORD = json.loads((recording.HERE / "record.json").read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(recording.HERE / "files")
    monkeypatch.setattr(formats, "FOR_PEOPLE", ())  # the release had the style `expanded` only


def stored(name):
    return pickle.loads((recording.HERE / "pickles" / f"{name}.pickle").read_bytes())


def accepts(old, new):
    """Whether each call that suited the old parameters suits the new ones."""
    if old is None:
        return True
    added = [x for x in new if x not in old]
    are_optional = all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    positional = [x for x in old if x[1].startswith("POSITIONAL")]
    return are_optional and new[: len(positional)] == positional and all(x in new for x in old)


def test_the_record_is_complete():
    assert list(RECORD["programs"]) == recording.lines("programs.txt")
    assert list(RECORD["commands"]) == recording.lines("commands.txt")
    assert list(RECORD["pickles"]) == list(recording.pickled())


@pytest.mark.parametrize("name", RECORD["names"])
def test_name(name):
    assert name in rewrite.__all__
    assert accepts(RECORD["names"][name], recording.parameters(getattr(rewrite, name)))


@pytest.mark.parametrize("name", RECORD["members"])
def test_members(name):
    for value in (stored(name), eval(recording.pickled()[name], recording.names())):
        found = recording.members(value)
        for member, old in RECORD["members"][name].items():
            if member != "add_note":  # exceptions have it from Python 3.11 on
                assert accepts(old, found[member]), member


@pytest.mark.parametrize("command", RECORD["flags"])
def test_flags(command):
    assert set(RECORD["flags"][command]) <= set(recording.flags(command))


@pytest.mark.parametrize("line", RECORD["programs"])
def test_program(line):
    old, new = comparable(line, RECORD["programs"][line], recording.run_program(line))
    assert new == old


@pytest.mark.parametrize("line", RECORD["commands"])
def test_command(line):
    old, new = comparable(line, RECORD["commands"][line], recording.run_command(line))
    assert new == old


@pytest.mark.parametrize("name", RECORD["pickles"])
def test_pickle(name):
    old, value = RECORD["pickles"][name], stored(name)
    assert kept(old, recording.described(value)) == old
    assert kept(old, recording.described(pickle.loads(pickle.dumps(value)))) == old


def test_stored_values_can_be_computed_with():
    assert stored("finite-polynomial") * "z" == "z^3 + z^6*tau"
    assert stored("morphism") * stored("morphism").domain == stored("morphism").codomain * stored("morphism")
    assert rewrite.ext(stored("module-with-assumptions"), "theta + tau").assumptions == ["b != 0"]
    assert stored("module-under-rules") * "g^2" == "(theta + (2*g + 1)*tau)*(g + 1)"
    assert stored("sequence").ext_map(1).shape == (3, 6)
    assert len(stored("traced-expression").trace) == 4
    assert rewrite.ext(stored("problem")).dimension == 3
    assert rewrite.ext(stored("latex-problem")).dimension == 2
    text = "double(a) + wrap(b) + h(1) + h(2)"
    assert rewrite.normalize(text, rules=stored("python-rule-set")) == "2*a + b + tau + h(2)"
    assert rewrite.normalize("g^2*D(0)", rules=stored("rule-set")) == "g + 1"
