"""The theorem for every pair: slopes, changes of coordinates, and the pairs without a structure."""

import json
from fractions import Fraction

import determinant
import oracle
import pairs
import pytest

import rewrite
from rewrite import Extension, Matrix, TModule

pytestmark = pytest.mark.filterwarnings("ignore::rewrite.Note")

A = "[[theta + tau^2, tau^3], [1 + tau, theta + tau^2]]"
B = "[[theta + tau^2, tau], [tau, theta]]"
C = "theta + tau"
C2 = "[[theta, 1], [tau, theta]]"
MIXED = "[[theta + tau^3, tau], [tau, theta + tau^2]]"
SQUARE = "[[theta, g, D], [g*tau, theta + D*tau, 0], [D*tau^2, g*tau, theta]]"
HALF = Fraction(1, 2)


@pytest.mark.parametrize(
    ("phi", "q", "slopes", "assumptions"),
    [
        (A, None, [2, 1], ["2 != 0"]),
        (A, 3, [2, 1], []),
        (A, 2, [3 * HALF, 3 * HALF], []),
        (B, None, [2, 0], []),
        (MIXED, None, [3, 2], []),
        (SQUARE, None, [1, 1, 1], ["D != 0"]),
    ],
)
def test_known_slopes(cli, phi, q, slopes, assumptions):
    module = TModule(phi, q=q)
    assert module.newton_slopes == slopes == determinant.slopes(phi, q=q)
    assert (module.is_abelian, module.is_pure) == (slopes[-1] > 0, slopes[0] == slopes[-1])
    facts = json.loads(cli("info", "--phi", phi, *(["--q", q] if q else []), "--format", "json").out)
    assert facts["newton_slopes"] == list(map(str, slopes))
    assert (facts["abelian"], facts["assumptions"]) == (slopes[-1] > 0, assumptions)


def test_slopes_do_not_depend_on_the_coordinates():
    module = TModule("[[theta, tau], [tau, theta]]").transport("[[1, tau^2], [0, 1]]")
    assert (module.slopes, module.is_pure, module.rank) == ([1], True, 2)


def test_slopes_under_rules():
    phi = "[[theta + tau^2, tau^3], [1 + x*tau, theta + tau^2]]"
    assert TModule(phi).newton_slopes == [2, 2]
    assert TModule(phi, rules="r: x -> 1").newton_slopes == [2, 1]


@pytest.mark.parametrize("engine", ["rules", "compiled"])
@pytest.mark.parametrize(
    ("phi", "psi", "q", "variable", "dimension"),
    [
        (MIXED, C, None, "tau", 5),
        (A, C, 2, "tau", 3),
        (A, C2, None, "tau", 6),
        (B, "theta + tau^3", None, "sigma", 6),
    ],
)
def test_known_structures(phi, psi, q, variable, dimension, engine):
    result = rewrite.ext(phi, psi, q=q, engine=engine, verify=True, trace=engine == "rules")
    assert (result.variable, result.dimension) == (variable, dimension)
    assert oracle.faults(phi, psi, result.to_dict(), q=q) == []
    assert rewrite.verify(result).is_exact and rewrite.verify(result)


def test_coordinates_change_only_where_they_must(cli):
    result = rewrite.ext(MIXED, C)
    assert (result.change, result.degree, "change" in result.to_dict()) == (None, 2, False)
    assert rewrite.ext(A, C, q=2).to_dict()["change"] == {
        "phi": [["1", "tau"], ["0", "1"]],
        "phi_inverse": [["1", "tau"], ["0", "1"]],
        "psi": [["1"]],
        "psi_inverse": [["1"]],
    }
    assert "P = [[1, tau], [0, 1]]" in cli("ext", "--phi", A, "--psi", C, "--q", 2).err


@pytest.mark.parametrize(
    ("phi", "psi", "flags", "structure", "reason"),
    [
        (A, C, ["--q", 3], "none", "the slope 1 is common"),
        (A, C, [], "none", "assuming 2 != 0"),
        (B, C, [], "none", "they interleave"),
        (B, B, [], "unknown", "undecided"),
    ],
)
def test_refusals(cli, phi, psi, flags, structure, reason):
    code, out, err = cli("ext", "--phi", phi, "--psi", psi, *flags)
    assert (code, out) == (3, "") and reason in err and len(err.splitlines()) <= 5
    facts = json.loads(cli("info", "--phi", phi, "--psi", psi, *flags, "--format", "json").out)
    assert facts["structure"] == structure


def predicted_slopes(lambdas, mus, dimension):
    """Each pair of slopes with mu > 0 gives lambda*mu/(lambda - mu), counted lambda - mu times."""
    counts = {}
    for x in lambdas:
        for y in mus:
            if y > 0:
                counts[x * y / (x - y)] = counts.get(x * y / (x - y), 0) + x - y
    positive = sorted((slope for slope, n in counts.items() for _ in range(int(n))), reverse=True)
    return positive + [0] * (dimension - len(positive))


@pytest.mark.parametrize("seed", range(24, 60))
def test_random_pairs(seed):
    field, texts, changes = pairs.any_pair(seed)
    slopes = [determinant.slopes(x, **field) for x in texts]
    verdict = determinant.verdict(*slopes)
    modules = [TModule(x, **field) for x in texts]
    phi, psi = (x.transport(f) if f else x for x, f in zip(modules, changes, strict=True))
    assert [x.newton_slopes for x in modules] == [phi.newton_slopes, psi.newton_slopes] == slopes
    assert (phi.rank, psi.rank) == (modules[0].rank, modules[1].rank)
    if verdict in ("none", "unknown"):
        with pytest.raises(rewrite.NotCovered) as refusal:
            rewrite.ext(phi, psi)
        assert isinstance(refusal.value, rewrite.NoStructure) == (verdict == "none")
        return
    result = rewrite.ext(phi, psi)
    heavy, light = slopes if verdict == "tau" else slopes[::-1]
    assert (result.variable, result.dimension) == (verdict, sum(heavy) * len(light))
    if result.dimension <= 10:
        assert oracle.faults(str(phi), str(psi), result.to_dict(), **field) == []
    if "theta" in field:
        assert result.matrix.newton_slopes == predicted_slopes(heavy, light, result.dimension)


def test_the_slope_that_the_papers_degree_misses():
    assert rewrite.ext("theta + tau^4", "theta + tau^3").matrix.newton_slopes == [12, 0, 0, 0]


@pytest.mark.parametrize("pair", [(A, C), (C, A)])
def test_classes_stay_in_the_users_coordinates(pair):
    phi, psi = (TModule(x, q=2) for x in pair)
    delta = Matrix("[[a*tau^4, b*tau + tau^5]]", q=2)
    x = Extension(phi, psi, delta if pair[0] == A else delta.transpose())
    result = rewrite.ext(phi, psi)
    assert x.change == result.change is not None
    assert x.delta - x.reduced == x.witness * phi - psi * x.witness
    assert Extension.from_coordinates(phi, psi, x.coordinates) == x and not x.is_split
    assert result.matrix.act("t", x.coordinates) == Matrix([[c] for c in ("t" * x).coordinates])
    assert Extension(phi, psi, x.delta * phi - psi * x.delta).section() is not None


def test_parts_after_a_change():
    with pytest.raises(rewrite.NotCovered, match="invertible leading matrix"):
        rewrite.ext(A, C, q=2, part="paper")
    result = rewrite.ext(A, C, q=2, part="zero")
    assert result.change is not None and rewrite.verify(result)
    assert result.inclusion * result.matrix == result.ambient.matrix * result.inclusion
    assert result.projection * result.ambient.matrix == result.quotient * result.projection


def test_the_dual_after_a_change():
    # The classes with a constant term are Mat(K)/{U*N}, which has dimension 1.
    assert rewrite.dual(A, q=2).dimension == 3 - 1


def test_a_sequence_after_a_change():
    x = Extension(A, "theta + tau^2", "[[tau, tau^2]]", q=2)
    sequence = x.sequence_to(C)
    assert [sequence.ext(n).dimension for n in range(3)] == [3, 5, 2]
    for n in range(2):
        f = Matrix(sequence.ext_map(n))
        assert f and f * sequence.ext(n).matrix == sequence.ext(n + 1).matrix * f
    assert not sequence.ext_map(1) * sequence.ext_map(0)
