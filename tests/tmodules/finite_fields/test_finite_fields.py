"""Frobenius, Hom and Ext^1 over a finite K, and the invariants of Drinfeld modules."""

import json

import determinant
import oracle
import pairs
import pytest
from abelian_modules import A, B, abelian

import rewrite
from rewrite import Extension, Matrix, Morphism, TModule, TwistedPolynomial, ext_group, hom

F9 = {"q": 3, "modulus": "z^2 + 1", "theta": "z"}
FINITE = [F9, pairs.FIELDS["F125"], pairs.FIELDS["F16,q=4"], {"q": 3, "modulus": "z^2 + 1", "theta": 0}]
C = "theta + tau"
FLAGS = ["--q", 3, "--modulus", "z^2 + 1", "--theta", "z", "--format", "json"]


@pytest.mark.parametrize(
    ("phi", "psi", "free_rank", "factors"),
    [
        (C, C, 1, []),
        ("theta + tau + tau^2", "theta + tau + tau^2", 2, []),
        ("theta + tau^3", "theta + tau^2", 0, ["t^6 + t^5 + t^4 + t^3 + 2*t^2 + 2"]),
        ("theta + tau + tau^2", "theta + z*tau^2", 0, ["t", "t^3 + t"]),
        (A, C, 0, ["t^5 + 2*t^3 + t"]),
    ],
)
def test_known_groups(cli, phi, psi, free_rank, factors):
    data = json.loads(cli("ext", "--phi", phi, "--psi", psi, "--group", *FLAGS).out)
    assert data["free_rank"] == free_rank
    assert data["invariant_factors"] == factors
    assert json.loads(cli("hom", "--phi", phi, "--psi", psi, *FLAGS).out)["rank"] == free_rank


def test_known_polynomials(cli):
    data = json.loads(cli("info", "--phi", A, *FLAGS).out)
    assert (
        TwistedPolynomial(data["frobenius_charpoly"], q=3)
        == "X^3 + 2*t^2*X^2 + (t^3 + t)*X + 2*t^4 + t^2 + 2"
    )
    assert (
        TModule("z + z^2*tau + z^3*tau^2", **pairs.F125).frobenius_charpoly() == "X^2 + X + 3*t^3 + 4*t + 4"
    )
    assert "--group" in cli("ext", "--phi", C, "--psi", C, *FLAGS).err


@pytest.mark.parametrize("seed", range(24))
def test_frobenius_agrees_with_the_determinant(seed):
    field = FINITE[seed // 2 % 4]
    phi, point = abelian(seed, field)[0], oracle.Point(order=1, least=1, **field)
    over_x = determinant.characteristic(*determinant.over_x(point, point.matrix(str(phi))))[::-1]
    top = max(f.degree() for f in over_x)
    scale = over_x[0][top] ** -1
    polynomial = str(phi.frobenius_charpoly())
    for _ in range(8):
        t, x = point.values["t"], point.values["X"] = point.element(), point.element()
        assert point.read(polynomial).get(0, 0) == scale * sum(f(x) * t**n for n, f in enumerate(over_x))


def power_sums(phi, count):
    """Of the roots of Frobenius, by Newton's identities."""
    rest, coefficients = phi.frobenius_charpoly(), []
    while rest:
        coefficients.insert(0, rest.subs(X=0))
        rest = (rest - coefficients[0]) / "X"
    coefficients += [0] * count
    sums = []
    for n in range(1, count + 1):
        sums.append(-n * coefficients[n] - sum(coefficients[i] * sums[n - i - 1] for i in range(1, n)))
    return sums


@pytest.mark.parametrize("seed", range(12))
def test_the_roots_for_a_tensor_product_are_the_products(seed):
    field = FINITE[seed % 4]
    phi, psi = abelian(seed, field)[0], TModule("theta + z*tau + tau^2", **field)
    count = 2 * phi.rank
    products = [a * b for a, b in zip(power_sums(phi, count), power_sums(psi, count), strict=True)]
    assert power_sums(phi.tensor(psi), count) == products
    assert phi.wedge().frobenius_trace() == (-1) ** phi.rank * phi.frobenius_norm()


@pytest.mark.parametrize("seed", [n for n in range(200) if n // 2 % 6 >= 4][:28])
def test_the_group_of_a_pair(seed):
    field, texts, changes = pairs.any_pair(seed)
    phi, psi = (
        TModule(x, **field).transport(f) if f else TModule(x, **field)
        for x, f in zip(texts, changes, strict=True)
    )
    lambdas, mus = (determinant.slopes(x, **field) for x in texts)
    verdict = determinant.verdict(lambdas, mus)
    if verdict == "unknown":
        with pytest.raises(rewrite.NotCovered, match="neither is abelian"):
            ext_group(phi, psi)
        return
    group = ext_group(phi, psi)
    if verdict != "none":
        assert group == rewrite.ext(phi, psi).matrix.points()
    if not set(lambdas) & set(mus):
        degrees = [int(str(f).split(" ")[0].partition("^")[2] or 1) for f in group.invariant_factors]
        assert sum(degrees) == (3 if field["q"] == 5 else 2) * sum(max(x, y) for x in lambdas for y in mus)
    u = Matrix([[f"z^{i}*tau^{j + 1}" for j in range(len(phi))] for i in range(len(psi))], **field)
    x = Extension(phi, psi, u)
    assert x.delta - x.reduced == x.witness * phi - psi * x.witness
    assert Extension(phi, psi, u * phi - psi * u).is_split and x == Extension(phi, psi, u + u * phi - psi * u)
    if not group.free_rank:
        assert (str(group.invariant_factors[-1]) * x).is_split


def test_a_class_that_does_not_split(cli):
    code, out, _ = cli("reduce", "--phi", C, "--psi", C, "--delta", "z*tau + 1", *FLAGS)
    # U*C - C*U never has a constant term.
    assert code == 0 and json.loads(out)["split"] is False
    assert not Extension(B, C, "[[1, 0]]", **F9).is_split


def dimension(morphisms, degree, field):
    """That over F_q of the span of some matrices, less what their terms above a degree take away."""
    point = oracle.Point(order=1, least=1, **field)
    scalars = [sum(point.twist(b, n) for n in range(point.size // point.e)) for b in point.basis()]
    multiples = [
        [[{n: c * a for n, a in f.items()} for f in row] for row in point.matrix(str(m))]
        for m in morphisms
        for c in scalars
    ]
    high = [[[{n: a for n, a in f.items() if n > degree} for f in row] for row in m] for m in multiples]
    return (point.rank(multiples) - point.rank(high)) // point.e


@pytest.mark.long
@pytest.mark.parametrize("seed", range(10))
def test_hom_agrees_with_that_of_each_degree(seed):
    field = FINITE[seed // 2 % 4]
    phi = abelian(seed, field)[0]
    psi = phi.transport(pairs.disguise(pairs.Maker(seed, field), len(phi))) if seed % 3 else phi.product(phi)
    basis = hom(phi, psi)
    assert basis and all(Morphism.check(Matrix(f), phi, psi) for f in basis)
    multiples = [f.act(f"t^{n}") for f in basis for n in range(8 if phi.rank < 3 else 5)]
    for degree in range(3):
        assert dimension(multiples, degree, field) == len(hom(phi, psi, degree))


@pytest.mark.parametrize("seed", range(12))
def test_isogenies(seed):
    field = FINITE[seed % 4]
    phi = abelian(seed, field)[0]
    n = 3 if field["q"] == 5 else 2
    frobenius = Morphism(f"tau^{n}*identity({len(phi)})", phi, phi)
    assert (
        frobenius.charpoly() == phi.frobenius_charpoly()
        and frobenius.norm(ideal=False) == (-1) ** phi.rank * phi.frobenius_norm()
    )
    f = frobenius + Morphism(f"identity({len(phi)})", phi, phi).act("t + 1")
    assert f.is_isogeny() == bool(f.norm()) and not (0 * f).is_isogeny()
    if f.is_isogeny():
        assert f.dual_isogeny() * f == f * f.dual_isogeny() == phi(f.norm())
    assert phi.is_isogenous(phi.transport(pairs.disguise(pairs.Maker(seed, field), len(phi))))
    assert not phi.is_isogenous(phi.tensor(C))


def test_one_polynomial_but_no_isogeny():
    split, joined = TModule(C, **F9).product(C), Extension(C, C, "tau", **F9)
    assert not joined.is_split and split.frobenius_charpoly() == joined.middle.frobenius_charpoly()
    assert not split.is_isogenous(joined.middle) and joined.middle.is_isogenous(joined.middle)


@pytest.mark.parametrize(
    "field", [{"q": 3}, {"q": 2}, {"q": 4}, {"q": 3, "modulus": "z^2 + 1"}, {"q": 3, "theta": "T"}], ids=str
)
def test_hom_over_rational_functions(field):
    # phi = v*u and psi = u*v have the isogeny u. For rank 2 in characteristic 0, End has the rank 1 or 2.
    u, v = (TwistedPolynomial(x, **field) for x in ("1/(theta + 1) + theta*tau", "theta^2 + theta + tau"))
    phi, psi = TModule(v * u), TModule(u * v)
    assert hom(phi, psi, 0) == []
    (f,) = hom(phi, psi, 2)
    assert f.dual_isogeny() * f == phi and Matrix(f) in (u, -u)
    assert [x.degree for x in hom(phi, psi, 3)] == [1, 3]
    assert len(hom("theta + tau^2", "theta + tau^2", 2, **field)) == (4 if "modulus" in field else 2)


@pytest.mark.parametrize("seed", range(12))
def test_the_height_by_two_routes(seed):
    field = FINITE[seed % 4]
    phi = TModule(pairs.Maker(seed, field).triangular([2 + seed % 2]), **field)
    # A symbol in a change of coordinates keeps the height, which is then found without Frobenius.
    assert phi.transport("c").height() == phi.height()


def test_invariants_of_drinfeld_modules():
    phi = TModule("theta + g*tau + h*tau^2 + D*tau^3")
    other = phi.transport("c")
    assert phi.jk_invariants() == other.jk_invariants() and phi.j_invariant(1) == "g^(q^2 + q + 1)/D"
    assert phi.is_isomorphic(other, absolutely=True) and not phi.is_isomorphic(phi.subs(g=1), absolutely=True)
    assert phi.subs(q=3).is_isomorphic(other.subs(q=3))
    special = phi.subs(q=2)
    # d_1 + 3*d_2 = 7*d, with d_1 and d_2 up to 7 and no common factor.
    assert [x[1] for x in special.basic_j_invariant_parameters()] == [
        (7, 1),
        (1, 2, 1),
        (4, 1, 1),
        (5, 3, 2),
        (6, 5, 3),
        (7, 7, 4),
        (7, 3),
    ]
    assert special.basic_j_invariants() == other.subs(q=2).basic_j_invariants()
    with pytest.raises(rewrite.NotCovered, match="finite characteristic"):
        phi.height()
