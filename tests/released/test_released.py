"""Programs written against a release keep working, and what it stored still opens."""

import json
import pickle
from functools import partial

import pytest
import recording
from corrections import comparable, kept

import rewrite
from rewrite.exchange.interop import formats

RECORDS = {
    release: json.loads((recording.HERE / release / "record.json").read_text(encoding="utf-8"))
    for release in recording.RELEASES
}


def each(section):
    """A test of each entry of a section, in each release."""
    cases = [(release, key) for release, record in RECORDS.items() for key in record[section]]
    return pytest.mark.parametrize(("release", "key"), cases)


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch, release):
    monkeypatch.chdir(recording.HERE / "files")
    if release == "9267111":  # it had the style `expanded` only
        monkeypatch.setattr(formats, "FOR_PEOPLE", ())


def stored(release, name):
    return pickle.loads((recording.HERE / release / "pickles" / f"{name}.pickle").read_bytes())


def accepts(old, new):
    """Whether each call that suited the old parameters suits the new ones."""
    if old is None:
        return True
    added = [x for x in new if x not in old]
    are_optional = all(default is not None or kind.startswith("VAR") for _, kind, default in added)
    positional = [x for x in old if x[1].startswith("POSITIONAL")]
    return are_optional and new[: len(positional)] == positional and all(x in new for x in old)


@pytest.mark.parametrize("release", RECORDS)
def test_the_record_is_complete(release):
    record = RECORDS[release]
    assert list(record["programs"]) == recording.lines(release, "programs.txt")
    assert list(record["commands"]) == recording.lines(release, "commands.txt")
    assert list(record["pickles"]) == list(recording.pickled(release))


@each("names")
def test_name(release, key):
    assert key in rewrite.__all__
    old = RECORDS[release]["names"][key]
    if key == "normalize":  # the default engine packs long coefficients now, with the same result
        old = [[*x[:2], "'auto'"] if x[0] == "engine" else x for x in old]
    assert accepts(old, recording.parameters(getattr(rewrite, key)))


@each("members")
def test_members(release, key):
    for value in (stored(release, key), eval(recording.pickled(release)[key], recording.names())):
        found = recording.members(value)
        for member, old in RECORDS[release]["members"][key].items():
            if member != "add_note":  # exceptions have it from Python 3.11 on
                assert accepts(old, found[member]), member


@each("flags")
def test_flags(release, key):
    assert set(RECORDS[release]["flags"][key]) <= set(recording.flags(key))


@each("programs")
def test_program(release, key):
    old, new = comparable(release, key, RECORDS[release]["programs"][key], recording.run_program(key))
    assert new == old


@each("commands")
def test_command(release, key):
    old, new = comparable(release, key, RECORDS[release]["commands"][key], recording.run_command(key))
    assert new == old


@each("pickles")
def test_pickle(release, key):
    old, value = RECORDS[release]["pickles"][key], stored(release, key)
    assert kept(old, recording.described(value)) == old
    assert kept(old, recording.described(pickle.loads(pickle.dumps(value)))) == old


@pytest.mark.parametrize("release", RECORDS)
def test_stored_values_can_be_computed_with(release):
    value = partial(stored, release)
    assert value("finite-polynomial") * "z" == "z^3 + z^6*tau"
    assert value("morphism") * value("morphism").domain == value("morphism").codomain * value("morphism")
    assert rewrite.ext(value("module-with-assumptions"), "theta + tau").assumptions == ["b != 0"]
    assert value("module-under-rules") * "g^2" == "(theta + (2*g + 1)*tau)*(g + 1)"
    assert value("sequence").ext_map(1).shape == (3, 6)
    assert len(value("traced-expression").trace) == 4
    assert rewrite.ext(value("problem")).dimension == 3
    assert rewrite.ext(value("latex-problem")).dimension == 2
    text = "double(a) + wrap(b) + h(1) + h(2)"
    assert rewrite.normalize(text, rules=value("python-rule-set")) == "2*a + b + tau + h(2)"
    assert rewrite.normalize("g^2*D(0)", rules=value("rule-set")) == "g + 1"


@pytest.mark.parametrize("release", ["b131dab"])
def test_stored_motives_can_be_computed_with(release):
    assert stored(release, "motive").module() == "theta + g*tau + D*tau^2"
    assert stored(release, "motive-from-matrix").module() == rewrite.TModule.carlitz(2)
    assert stored(release, "charpoly").twist(1) == stored(release, "charpoly")
    assert rewrite.verify(stored(release, "changed-ext"))
    assert rewrite.ext(stored(release, "lettered"), "T").matrix == "T"
    assert rewrite.normalize("Pi(3)", rules=stored(release, "packed-rules"), q=3) == "theta^3 - theta"


@pytest.mark.parametrize("release", ["5432a5c"])
def test_stored_general_values_can_be_computed_with(release):
    value = partial(stored, release)
    assert str(value("series-expression") * "1 - a*tau") == "1 + O(tau^3)"
    assert value("general-expression").subs(k=0, m=2, n=1) == "a_1*tau*b*b^(1)"
    assert rewrite.normalize("N^3 + D(0)", rules=value("general-rules")) == 1
    assert value("proved") and not value("refuted")
    assert rewrite.verify(value("perfect-ext"))
