"""Classes, morphisms and points over function fields."""

import importlib.util
import json
import os
import random
from pathlib import Path

import oracle
import pairs
import pytest

import rewrite
from rewrite import Extension, Matrix, Morphism, Motive, TModule
from rewrite.exchange.content import held
from rewrite.tmodules.finite_fields.groups import Complex
from rewrite.tmodules.function_fields import equation, primes
from rewrite.tmodules.function_fields import pairs as solving

pytestmark = pytest.mark.filterwarnings("ignore::rewrite.Note")

SEEDS = range(2, 2 + int(os.environ.get("TAUREWRITE_PAIRS", "14")))
FIELDS = [
    ({"q": 3}, ["1", "2", "theta", "(theta + 1)", "1/theta"]),
    ({"q": 2}, ["1", "theta", "(theta + 1)", "1/(theta + 1)"]),
    ({"q": 4, "modulus": "z^4 + z + 1"}, ["1", "z", "theta", "1/(theta + z)"]),
    ({"q": 3, "theta": "1"}, ["1", "2", "T", "1/T"]),
    ({"q": 9}, ["1", "2", "theta"]),
    ({"q": 3, "theta": "T^2 + 1"}, ["1", "T", "1/T"]),
    ({"q": 2}, ["1", "theta", "a", "theta^(-1)"]),
]


class Maker(pairs.Maker):
    """Phi = G*F and Psi = F*G, so that F is an isogeny."""

    def __init__(self, seed):
        self.field, self.units = FIELDS[seed % len(FIELDS)]
        self.chance = random.Random(seed)
        self.size = size = (1, 2, 1, 3, 1)[seed % 5]
        f, g = (self.factor(constant) for constant in ("1", "theta"))
        change = Matrix(pairs.disguise(self, size) if seed % 2 else f**0, **self.field)
        self.phi, self.psi = TModule(g * f), TModule(f * g).transport(change)
        self.isogeny = change * f

    def factor(self, constant):
        size = range(self.size)
        rows = [
            [f"{self.unit()}*tau" if i == j or (i > j and self.chance.random() < 0.4) else "0" for j in size]
            for i in size
        ]
        return Matrix(rows, **self.field) + constant * Matrix(rows, **self.field) ** 0

    def matrix(self, height, width, degrees):
        rows = [[" + ".join(["0", *self.terms(degrees, 0.5)]) for _ in range(width)] for _ in range(height)]
        rows[0][0] += f" + {self.unit()}*tau"
        return Matrix(rows, **self.field)


def strings(rows):
    return [list(map(str, row)) for row in rows]


@pytest.mark.parametrize(
    "q, phi, psi, deltas, expected",
    [
        (3, "C", "C", ["1"], []),
        (3, "C", "C", ["tau"], []),
        (3, "C", "C", ["(theta - theta^3)*tau"], [["1"]]),
        (3, "C", "C", ["1", "theta", "tau"], [["t", "2", "2"]]),
        (3, "theta + (theta + 1)*tau + tau^2", "C", ["tau"], [["t"]]),
        (2, "theta + tau + tau^2", "C", ["tau", "theta*tau"], [["t", "1"]]),
        (
            3,
            "theta + (theta + 1)*tau + tau^2",
            "theta + (theta^4 + 1)*tau + theta*tau^2",
            ["(1 - theta)*tau"],
            [["t"]],
        ),
    ],
)
def test_known_relations(cli, q, phi, psi, deltas, expected):
    classes = [Extension(phi, psi, x, q=q) for x in deltas]
    assert strings(rewrite.relations(classes)) == strings(rewrite.relations(*classes)) == expected
    data = json.loads(
        cli("relations", "--phi", phi, "--psi", psi, "--q", q, "--format", "json", "--delta", *deltas).out
    )
    assert data["relations"] == expected
    if len(deltas) == 1:
        assert data["order"] == str(classes[0].order()) == (expected[0][0] if expected else "0")
        assert classes[0].is_split == (expected == [["1"]])


@pytest.mark.parametrize(
    "phi, psi, expected",
    [
        ("C", "theta + theta^2*tau", ["1/theta"]),
        ("C", "theta + theta*tau", []),
        ("theta + tau + tau^2", "theta + tau + tau^2", ["1"]),
        ("theta + (theta + 1)*tau + tau^2", "theta + (theta^4 + 1)*tau + theta*tau^2", []),
        (
            "theta + (theta^2 + theta + 1)*tau + (theta^4 + theta^3)*tau^2",
            "theta + (theta^4 + theta + 1)*tau + (theta^4 + theta)*tau^2",
            ["1 + theta*tau"],
        ),
    ],
)
def test_known_morphisms(cli, phi, psi, expected):
    data = json.loads(cli("hom", "--phi", phi, "--psi", psi, "--q", 3, "--format", "json").out)
    assert (data["rank"], data["basis"]) == (len(expected), [[[x]] for x in expected])
    assert TModule(phi, q=3).is_isogenous(psi) == bool(expected)


def test_the_witness(cli):
    words = ("reduce", "--phi", "C", "--psi", "C", "--q", 3, "--format", "json", "--delta")
    data = json.loads(cli(*words, "(theta - theta^3)*tau").out)
    assert (data["split"], data["witness"], data["reduced"], data["coordinates"]) == (
        True,
        [["theta"]],
        [["0"]],
        None,
    )
    data = json.loads(cli(*words, "tau").out)
    assert (data["split"], data["witness"], data["reduced"]) == (False, [["0"]], [["tau"]])


@pytest.fixture(scope="module")
def multizeta():
    spec = importlib.util.spec_from_file_location(
        "multizeta", Path(__file__).parents[3] / "examples/multizeta.py"
    )
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_the_multizeta_values_for_2(multizeta):
    polynomials = multizeta.anderson_thakur(2, 8)
    eulerian = [s for s in multizeta.tuples(2, 8) if multizeta.order(s, polynomials, 2)]
    found = " ".join("".join(map(str, s)) for s in eulerian)
    assert found == "11 12 13 22 24 25 26 34 35 44 112 124 125 134 224"


def test_the_multizeta_values_for_3(multizeta, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["multizeta.py", "3", "16"])
    multizeta.main()
    first, second = capsys.readouterr().out.splitlines()
    assert first == "2 4: t^12 + 2*t^10 + 2*t^6 + t^4" and second.startswith("2 6: ")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_planted_isogeny_is_found(seed, monkeypatch):
    made = Maker(seed)
    phi, psi, planted = made.phi, made.psi, held(made.isogeny).matrix
    basis, point = (
        rewrite.hom(phi, psi),
        oracle.Point(q=made.field["q"], modulus=made.field.get("modulus"), theta=made.field.get("theta")),
    )
    for f in basis:
        a, b, m = (point.matrix(str(x)) for x in (phi, psi, f))
        assert point.product(m, a) == point.product(b, m)
    pair = solving.Pair(held(phi).matrix, held(psi).matrix)
    low = pair.hom_up_to(planted.degree)
    assert len(solving.lightest([*low, planted], over_t=False)) == len(low)
    assert rewrite.isogeny(phi, psi).is_isogeny() and psi.is_isogenous(phi)
    if made.size < 3:
        assert solving.Pair(pair.phi, pair.psi, slack=1).hom() == pair.hom()
    monkeypatch.setattr(solving, "_SMALL", -1)
    assert len(rewrite.hom(phi, psi)) == len(basis)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_planted_relation_is_found(seed, monkeypatch):
    made = Maker(seed)
    phi = made.phi
    psi = TModule(made.chance.choice(["C", "theta + tau + tau^2", "carlitz(2)"]), **made.field)
    first, second, u = (made.matrix(psi.dimension, phi.dimension, range(2)) for _ in range(3))
    deltas = [psi("t + 1") * first + second + u * phi - psi * u, first, second]
    classes = [Extension(phi, psi, x) for x in deltas]
    found = rewrite.relations(classes)
    assert found[0][0] == 1 and (len(found) > 1 or found[0][1:] == ["-t - 1", -1] or "theta" in made.field)
    pair = solving.Pair(held(phi).matrix, held(psi).matrix)
    for row in found:
        total = sum((psi(a) * x for a, x in zip(row, deltas, strict=True)), 0 * first)
        witness = held(total).derived(pair.witness(held(total).matrix))
        assert Matrix(witness) * phi - psi * Matrix(witness) == total
    given = [held(x).matrix for x in deltas]
    assert solving.Pair(pair.phi, pair.psi, slack=1).relations(given) == pair.relations(given)
    # Where Ext^1 has a matrix, is_split goes by the reduction.
    for x in [*classes, Extension(phi, psi, u * phi - psi * u)]:
        assert (pair.witness(held(x.delta).matrix) is not None) == x.is_split
    order = classes[1].order()
    monkeypatch.setattr(solving, "_SMALL", -1)
    assert classes[1].order() == order and classes[0] == ("t + 1" * classes[1]) + classes[2]


@pytest.mark.parametrize("seed", SEEDS)
def test_each_no_shows_modulo_a_prime(seed):
    """The reductions go by the finite fields' own method, which has no heights."""
    made = pairs.Maker(seed, {"q": 3})
    made.units = ["1", "2", "theta", "(theta + 1)"]
    phi, psi = (f"theta + {made.unit()}*tau + {made.unit()}*tau^2" for _ in range(2))
    x = Extension(phi, psi, " + ".join(made.terms(range(1, 3), 1)), q=3)
    tails = ("3 + 2*theta + 1", "4 + theta + 2", "5 + 2*theta + 1", "5 + 2*theta + 2", "6 + theta + 2")
    reductions = [x.modulo(f"theta^{tail}") for tail in tails]
    assert x.is_split == all(y.is_split for y in reductions)
    assert bool(rewrite.hom(x.phi, x.psi)) == all(rewrite.hom(y.phi, y.psi) for y in reductions)
    orders = [y.order() for y in reductions]
    assert bool(x.order()) == (all(orders) and len(set(map(str, orders))) == 1)


def test_the_quick_no_keeps_each_torsion_class(monkeypatch):
    monkeypatch.setattr(solving, "_SMALL", -1)
    phi, psi = "theta + (theta + 1)*tau + tau^2", "theta + (theta^4 + 1)*tau + theta*tau^2"
    assert Extension(phi, psi, "(1 - theta)*tau", q=3).order() == "t"
    monkeypatch.setattr(equation.TwistedSolver, "answer", None)  # so these need no kernel over K
    x = Extension(phi, psi, "tau", q=3)
    assert not x.is_split and x.order() == 0 and rewrite.hom(phi, psi, q=3) == []
    assert TModule(phi, q=3).order("theta") == 0


def test_a_bound_that_is_too_small_is_noticed(monkeypatch):
    bounds = equation.TwistedSolver._bounds
    monkeypatch.setattr(
        equation.TwistedSolver, "_bounds", lambda *given: {x: k - 1 for x, k in bounds(*given).items()}
    )
    with pytest.raises(AssertionError):
        test_a_planted_isogeny_is_found(0, monkeypatch)


@pytest.mark.parametrize("seed", range(6))
def test_a_finite_field_is_the_case_without_heights(seed):
    field = [pairs.FIELDS["F125"], pairs.FIELDS["F16,q=4"]][seed % 2]
    made = pairs.Maker(seed, field)
    phi, psi = (TModule(made.strictly_pure(size, 2), **field) for size in (1 + seed % 3, 1))
    deltas = [
        held(Matrix([[" + ".join(made.terms(range(3), 1)) for _ in phi]], **field)).matrix for _ in range(2)
    ]
    modules = held(phi).matrix, held(psi).matrix
    assert solving.Pair(*modules).relations(deltas) == Complex(*modules).relations(deltas)
    point = [made.unit() for _ in phi]
    order = phi.order(point)
    assert order and not phi.act(order, point)
    elements = [f[0] for f in held(Matrix([point], **field)).matrix.entries()]
    found = equation.TwistedSolver(
        solving.equation_of_points(solving.shortest_motive(modules[0]), [elements])
    ).answer()
    assert (
        found.relations[0][0].degree() == order.to_sympy().as_poly(rewrite.normalize("t").to_sympy()).degree()
    )


@pytest.mark.parametrize(
    "phi, field, second",
    [
        ("theta + (T + T^3)*tau + tau^2", {"q": 3, "theta": "T^2"}, "T + tau"),
        ("theta + tau^2", {"q": 3, "modulus": "z^2 + 1"}, "z"),
        ("theta + tau^2", {"q": 3, "rules": "i: g^2 -> -1"}, None),
    ],
)
def test_complex_multiplication(phi, field, second):
    basis = rewrite.hom(phi, phi, **field)
    assert len(basis) == 2 and all(Morphism.check(f, f.domain, f.codomain) for f in basis)
    assert second is None or basis == [1, second]
    assert len(rewrite.hom("theta + tau^2", "theta + tau^2", q=3)) == 1


def test_morphisms_up_to_a_degree():
    carlitz = TModule("C", q=3)
    assert rewrite.hom("C", "C", 8, q=3) == [carlitz(f"t^{n}") for n in range(9)]
    square = TModule.carlitz(2, q=3)
    assert [f.degree for f in rewrite.hom(square, square, 2)] == [0, 1, 1, 2, 2]
    mixed = carlitz.product("theta + tau^3")
    assert [f.degree for f in rewrite.hom(mixed, mixed, 3)] == [0, 0, 1, 2, 3, 3]


def test_isomorphisms():
    both = TModule("C", q=3).product("C")
    other = both.transport("[[1, theta*tau], [0, 1]]*[[theta, 0], [tau, 1]]")
    assert both.is_isomorphic(other) and rewrite.isogeny(both, other, invertible=True).is_isomorphism()
    assert not both.is_isogenous("[[theta + tau, 0], [tau, theta + tau]]")
    assert not both.is_isogenous(TModule("C", q=3).product("theta + theta*tau"))
    f, g = (rewrite.TwistedPolynomial(x, q=3) for x in ("1 + theta*tau", "theta + (theta + 1)*tau"))
    phi, psi = (TModule(x).product("C") for x in (g * f, f * g))
    assert phi.is_isogenous(psi) and not phi.is_isomorphic(psi)
    assert rewrite.isogeny(TModule(phi.adjoint()), TModule(psi.adjoint())).is_isogeny()


@pytest.mark.parametrize("seed", SEEDS)
def test_points(seed, monkeypatch):
    made = Maker(seed)
    phi = made.psi if made.size < 3 else TModule.carlitz(3, **made.field)
    first, second = (Matrix([[made.unit()] for _ in phi], **made.field) for _ in range(2))
    points = [phi.act("t", first) - second, first, second]
    found = phi.relations(points)
    assert found[0][0] == 1
    for row in found:
        assert not sum((phi.act(a, x) for a, x in zip(row, points, strict=True)), 0 * first)
    order = phi.order(first)
    assert not phi.act(order, first)
    monkeypatch.setattr(primes, "point_has_infinite_order", lambda *_: False)
    assert phi.order(first) == order


@pytest.mark.parametrize(
    "phi", ["theta + theta*tau + tau^2", "carlitz(3)", "[[theta + tau, tau^2], [0, theta + tau]]"]
)
def test_the_point_of_an_element(phi):
    given = Motive(phi, dual=True, q=3)
    for motive in (given, Motive.from_matrix(given.matrix, "sigma")):
        module = TModule(phi, q=3) if motive is given else TModule(motive.module().adjoint())
        element = Matrix([[f"theta*t^2 + a*t + {n}" for n in range(motive.rank)]], q=3)
        moved = (
            Matrix([[f"theta^(-1)*t^2 + a^(-1)*t + {n}" for n in range(motive.rank)]], q=3) * motive.matrix
        )
        point = motive.point(element[0])
        assert point and motive.point(moved[0]) == point
        assert motive.point(("t" * element)[0]) == module.evaluate(point)


def orders_of_elements(field, unit):
    """The module kills 1 with t, and the second element differs from the first by an image of sigma - 1."""
    phi = TModule(f"theta - (theta + {unit})*tau + {unit}*tau^2", **field)
    motive = Motive(phi, dual=True)
    root = f"({unit})^(-1)" if unit != "1/theta" else "1/theta^(-1)"
    image = Matrix([[f"{root}*t", root]], **field) * motive.matrix - [[f"{unit}*t", unit]]
    elements = [[1, 0], (image + "[[1, 0]]")[0], [f"{unit}*t + 1", unit]]
    return [
        [x.order(element) for element in elements]
        for x in (motive, Motive.from_matrix(motive.matrix, "sigma"))
    ]


@pytest.mark.parametrize(
    ("field", "units"), [*FIELDS, ({"q": 3, "modulus": "z^2 + 1", "theta": "z"}, ["z", "1"])]
)
def test_the_order_of_an_element(field, units, monkeypatch):
    found = orders_of_elements(field, units[-2])
    assert found[0] == found[1] and found[0][:2] == ["t", "t"]
    monkeypatch.setattr(primes, "element_has_infinite_order", lambda *_: False)
    assert orders_of_elements(field, units[-2]) == found


def test_primes_alone_show_an_element_to_have_infinite_order(monkeypatch):
    """The last coordinate of the power n of Carlitz's module is torsion just if q - 1 divides n."""
    monkeypatch.setattr(Motive, "module", None)
    for n in (1, 3, 7):
        assert Motive.from_matrix(f"(t - theta)^{n}", "sigma", q=3).order([f"(t - theta)^{n}"]) == 0
    monkeypatch.undo()
    assert Motive.from_matrix("(t - theta)^2", "sigma", q=3).order(["(t - theta)^2"]) == "t^3 - t"


def test_orders_are_compared_away_from_the_characteristics():
    """Modulo theta, the point theta of order t is 0."""
    assert Motive("C", dual=True, q=2).order(["theta"]) == "t"


def test_what_the_order_of_an_element_refuses():
    with pytest.raises(rewrite.InputError, match="dual motive"):
        Motive("C", q=3).order([1])
    with pytest.raises(rewrite.InputError, match="not a polynomial in t"):
        Motive("C", dual=True, q=3).order(["1/t"])
    with pytest.raises(rewrite.NotCovered, match="give q"):
        Motive("C", dual=True).order([1])
    with pytest.warns(rewrite.Note, match="special values of a the"):
        assert Motive("C", dual=True, q=3).order(["a*t"]) == 0


def test_refusals_and_notes(cli):
    for words in (("relations", "--delta", "tau"), ("reduce", "--delta", "tau"), ("hom",)):
        code, _, error = cli(*words, "--phi", "C", "--psi", "C")
        assert code == 3 and "give q" in error
    words = ("relations", "--phi", "theta + a*tau", "--q", 3)
    assert "generic point" in cli(*words, "--point", "1").err
    assert (
        "the rules are about theta, a" in cli(*words, "--point", "1", "--rule", "r: a^(1) -> a + theta").err
    )
    assert "not abelian" in cli(*words, "--psi", "theta", "--delta", "1").err
    assert cli(*words).code == cli(*words, "--point", "[1, 2]").code == 2
    code, _, error = cli("relations", "--phi", "C", "--psi", "C", "--q", 3, "--delta", "tau^14", "1")
    assert code == 4 and "limit unknowns" in error
    assert cli("relations", "-", stdin="q = 2\nphi = carlitz(2)\npoint = [[0], [1]]").out.startswith(
        "order: t"
    )
    out = cli("relations", "-", stdin="q = 3\nT |--> t + T\npsi = C\ndelta1 = 1\ndelta2 = T + t").out
    assert out == "relations: 1\nrelation 1: [[t, 2]]\n"
    with pytest.raises(rewrite.InputError, match="same phi"):
        rewrite.relations(Extension("C", "C", 1, q=3), Extension("theta + tau^2", "C", 1, q=3))
