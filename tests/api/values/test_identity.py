"""Equality, hashes, pickles, and the ends of morphisms."""

import pickle
import pickletools
from fractions import Fraction
from pathlib import Path

import pytest

import rewrite
from rewrite import Matrix, Morphism, TwistedPolynomial, ext, normalize, pickles

PHI = "theta + tau"


def test_morphisms_with_other_ends_differ():
    assert Morphism(1, PHI) != Morphism(1, "theta + tau^2")
    assert Morphism(1, PHI) == Morphism(1, PHI) == 1
    assert len({Morphism(1, PHI), Morphism(1, PHI), Morphism(1, "theta + tau^2")}) == 2


@pytest.mark.parametrize(
    "operation", ["f + f", "f - f", "-f", "2*f", "f*2", "f/2", "f*g", "f*g**2", "f*(g + g)", "f**1"]
)
def test_an_operation_keeps_the_ends(operation):
    f, g = Morphism("u", PHI), Morphism(PHI, PHI, PHI)
    result = eval(operation)
    assert (result.domain, result.codomain) == (f.domain, f.codomain)
    assert Morphism.check(result, f.domain, f.codomain) and g.domain == f.domain


@pytest.mark.parametrize("operation", ["f + g", "f + 1", "'a'*f", "f*'tau'", "f**2", "Matrix(1)*f"])
def test_what_is_no_morphism_is_a_matrix(operation):
    names = {"f": Morphism("u", PHI), "g": Morphism(1, PHI), "Matrix": Matrix}
    assert type(eval(operation, names)) is Matrix


@pytest.mark.parametrize("field", [{}, {"q": 7}, {"rules": "r: g^2 -> g + 1"}])
@pytest.mark.parametrize("number", [0, 1, 5])
@pytest.mark.parametrize("make", [TwistedPolynomial, Matrix, normalize])
def test_a_number_hashes_as_in_python(make, number, field):
    assert make(number, **field) in {number}


def test_equal_values_hash_alike():
    assert TwistedPolynomial("-1/2") in {Fraction(-1, 2)}
    assert len({TwistedPolynomial("tau*a"), Matrix("tau*a"), normalize("[[tau*a]]")}) == 1
    assert ext("theta + tau^2", PHI) in {ext("theta + tau^2", PHI).matrix}


@pytest.mark.parametrize("part", ["all", "zero"])
def test_results_are_equal_across_engines(part):
    results = [ext("theta + a*tau^3", PHI, engine=engine, part=part) for engine in ("rules", "compiled")]
    assert len({*results, ext("theta + b*tau^3", PHI, part=part)}) == 2


def test_what_is_returned_is_exported_and_hashable():
    result, extension = ext("theta + tau^2", PHI, trace=True), rewrite.Extension(PHI, PHI, "tau")
    returned = [result, rewrite.dual("theta + tau^2"), rewrite.verify(result), result.trace, *result.trace]
    returned += [rewrite.integrality(result.phi, PHI, q=3, place="theta"), extension.sequence_to(PHI)]
    for value in {*returned, *result.matrix.composition_series()}:
        assert getattr(rewrite, type(value).__name__) is type(value)


@pytest.mark.parametrize(
    "path",
    sorted((Path(__file__).parents[2] / "released").glob("*/pickles/*.pickle")),
    ids=lambda x: x.stem,
)
def test_a_new_pickle_names_only_the_entry_point(path, monkeypatch):
    monkeypatch.syspath_prepend(path.parents[2])
    data = pickle.dumps(pickle.loads(path.read_bytes()), protocol=2)
    named = {argument for code, argument, _ in pickletools.genops(data) if code.name == "GLOBAL"}
    assert {x for x in named if x.startswith("rewrite")} == {"rewrite.pickles restore"}


class Subclass(rewrite.TModule):
    pass


def test_a_subclass_and_an_error_survive_pickling():
    assert type(pickle.loads(pickle.dumps(Subclass(PHI)))) is Subclass
    with pytest.raises(rewrite.LimitError) as caught:
        normalize("a", rules="r: a -> b\ns: b -> a")
    again = pickle.loads(pickle.dumps(caught.value))
    assert (str(again), again.args) == (str(caught.value), caught.value.args)


def test_a_pickle_of_a_later_version_is_refused():
    with pytest.raises(pickle.UnpicklingError, match="version 2"):
        pickles.restore(2, "Sym", ("a",))
