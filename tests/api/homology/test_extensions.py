"""Extension classes, and the six-term sequences."""

import json

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pairs import F125
from published import EXAMPLES
from strategies import in_f125, in_symbols, in_t, matrices

import rewrite
from rewrite import Extension, Matrix, Morphism, TModule

FINITE = {**F125, "theta": "z"}
C, C2 = "theta + tau", "[[theta, 1], [tau, theta]]"
SETTINGS = [
    ("theta + a*tau + b*tau^2", C, {}, in_symbols),
    (C, "theta + a*tau^2", {}, in_symbols),
    ("theta + tau^2", C2, {"q": 3}, in_symbols),
    ("[[theta, z*tau^2], [1 + tau^3, theta]]", "theta + z*tau + tau^2", FINITE, in_f125),
    (C2, "[[theta + tau, 0], [z*tau^3, theta + z*tau^2]]", FINITE, in_f125),
]


@st.composite
def classes(draw):
    """An extension, and another matrix of the same shape."""
    phi, psi, field, entries = draw(st.sampled_from(SETTINGS))
    shape = matrices(entries, TModule(psi, **field).dimension, TModule(phi, **field).dimension)
    return Extension(phi, psi, draw(shape), **field), Matrix(draw(shape), **field)


@given(classes(), in_t, in_t)
def test_the_biderivation_law(drawn, a, b):
    x, _ = drawn
    assert x("t") == x.delta
    assert x(f"({a})*({b})") == x.psi(a) * x(b) + x(a) * x.phi(b)


@given(classes())
def test_an_inner_biderivation_splits(drawn):
    x, u = drawn
    inner = Extension(x.phi, x.psi, u * x.phi - x.psi * u)
    assert inner.is_split and inner.witness == u and x + inner == x
    assert Morphism.check(inner.section(), x.phi, inner.middle)
    assert inner.projection * inner.section() == x.phi**0


@given(classes())
def test_the_reduced_form(drawn):
    x, other = drawn
    assert x.delta - x.reduced == x.witness * x.phi - x.psi * x.witness
    assert Extension.from_coordinates(x.phi, x.psi, x.coordinates).delta == x.reduced
    y = Extension(x.phi, x.psi, other)
    assert (x + y).coordinates == [a + b for a, b in zip(x.coordinates, y.coordinates, strict=True)]
    assert (x == y) == (x.coordinates == y.coordinates) and (x.section() is None) == any(x.coordinates)


@given(classes(), in_t)
def test_coordinates_move_by_the_matrix(drawn, a):
    x, _ = drawn
    a = a if x.to_dict()["theta"] else " + ".join(a.split(" + ")[:2])  # symbols grow fast
    assert Matrix([[c] for c in (a * x).coordinates]) == rewrite.ext(x.phi, x.psi).matrix.act(
        a, x.coordinates
    )


@given(classes())
def test_pullback_and_pushout_along_t_are_the_action_of_t(drawn):
    x, _ = drawn
    assert x.pullback(Morphism(x.phi, x.phi, x.phi)) == "t" * x == x.pushout(Morphism(x.psi, x.psi, x.psi))


def test_misuse():
    x = Extension("theta + tau^2", C, "tau")
    for wrong, cause in [
        (lambda: "theta" * x, "is not in F_q"),
        (lambda: x + Extension("theta + tau^3", C, "tau"), "the same phi"),
        (lambda: x + Extension("theta + tau^2", C, "tau", q=3), "two fields"),
        (lambda: x.pullback(Morphism(1, C, C)), "the codomain of the morphism must be"),
        (lambda: Extension(C2, C, "tau"), "must be a 1x2 matrix"),
    ]:
        with pytest.raises(rewrite.InputError, match=cause):
            wrong()


def test_the_command(cli):
    result = json.loads(cli("reduce", EXAMPLES / "drinfeld.tau", "--format", "json").out)
    # U = a*tau gives a*tau^4 - a^(2)*tau^3 + ..., and U = a^(2) removes that.
    assert result["witness"] == [["a^(2) + a*tau"]]
    assert (result["coordinates"], result["split"]) == (["0", "theta*a - theta^(1)*a", "a^(4)"], False)
    assert "split: yes" in cli("reduce", "--phi", "theta + tau^2", "--psi", C, "--delta", "tau^2 - tau").out


def rank(point, f):
    """Over F_p, of the map that a matrix gives on the points of the oracle's field."""
    rows = point.matrix(str(f))
    images = [
        [[{0: point.apply(row[j], c)} for row in rows]] for j in range(len(rows[0])) for c in point.basis()
    ]
    return point.rank(images)


X = Extension("theta + z*tau + tau^2", "theta + z^2*tau^2", "z + tau + z*tau^3", **FINITE)
HEAVY, LIGHT = "theta + z*tau + tau^3", C2


@pytest.mark.parametrize(
    "sequence",
    [X.sequence_from(HEAVY), X.sequence_to(LIGHT), X.sequence_from(LIGHT), X.sequence_to(HEAVY)],
    ids=["from", "to", "from, in sigma", "to, in sigma"],
)
def test_the_ext_terms_are_exact(sequence):
    assert all(rewrite.hom(*pair) == [] for pair in sequence.pairs)
    first, second, point = sequence.ext_map(0), sequence.ext_map(1), oracle.Point(**FINITE)
    for n, f in enumerate((first, second)):
        assert Morphism.check(Matrix(f), sequence.ext(n), sequence.ext(n + 1))
    assert not second * first
    sizes = [sequence.ext(n).dimension * point.size for n in range(3)]
    assert (rank(point, first), rank(point, second), sizes[1]) == (sizes[0], sizes[2], sizes[0] + sizes[2])


def test_the_maps_with_symbols():
    x = Extension("theta + a*tau^2", "theta + tau^3", "b*tau^4")
    for sequence in (x.sequence_to(C), x.sequence_from("theta + tau^4")):
        assert all(
            Morphism.check(Matrix(sequence.ext_map(n)), sequence.ext(n), sequence.ext(n + 1)) for n in (0, 1)
        )
        assert not sequence.ext_map(1) * sequence.ext_map(0)


@pytest.mark.parametrize("covariant", [True, False])
@pytest.mark.parametrize("delta", ["z*tau", "z*tau^2 - z^5*tau"])
def test_exactness_at_the_connecting_map(covariant, delta):
    """Up to degree 2, the morphisms that come from the middle are those that the connecting map kills."""
    x = Extension("theta + tau^2", C, delta, **FINITE)
    sequence = x.sequence_from(x.phi) if covariant else x.sequence_to(x.psi)
    point, members = oracle.Point(**FINITE), rewrite.hom(*sequence.pairs[2], 2)
    images = [sequence.hom_map(1, f) for f in rewrite.hom(*sequence.pairs[1], 5)]
    images = [f for f in images if f.degree <= 2]
    assert all(sequence.connecting(f).is_split for f in images)
    connected = point.rank([point.matrix(str(sequence.connecting(f).reduced)) for f in members])
    assert point.rank([point.matrix(str(f)) for f in images]) == len(members) - connected
    assert (connected == 0) == x.is_split
    # What the connecting map hits dies in the middle.
    image = sequence.connecting(members[0])
    moved = image.pushout(x.inclusion) if covariant else image.pullback(x.projection)
    u = Matrix([[-1], [0]], **FINITE) * members[0] if covariant else members[0] * Matrix([[0, 1]], **FINITE)
    assert moved.delta == u * moved.phi - moved.psi * u
