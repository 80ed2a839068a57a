"""Certificates, and the check of a saved result."""

import copy
import json
from pathlib import Path

import pytest
from published import EXAMPLES, PAIRS, WRONG, table

import rewrite
from rewrite import Extension, Matrix
from rewrite.rings.ore.matrix import OreRow
from rewrite.tmodules.reduction.compiled import Reducer

STORED = Path(__file__).parents[2] / "released" / "files"


@pytest.mark.parametrize("part", ["all", "zero"])
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.tau")), ids=lambda x: x.stem)
def test_every_example(cli, tmp_path, path, part):
    assert (
        cli("ext", path, "--part", part, "--verify", "--format", "json", "-o", tmp_path / "r.json").code == 0
    )
    code, out, _ = cli("verify", tmp_path / "r.json")
    assert code == 0
    assert ("checked exactly" if path.stem == "finite-field" else "random points") in out


@pytest.mark.parametrize("name", WRONG)
def test_the_uncorrected_tables(cli, name):
    result = rewrite.ext(*PAIRS[name]).to_dict() | {"matrix": table(WRONG[name])}
    code, out, _ = cli("verify", "-", stdin=json.dumps(result))
    assert code == 1
    assert [line for line in out.splitlines() if "wrong" in line] == [
        "wrong: column 6 is not t times generator 6"
    ]


@pytest.mark.parametrize("name", ["drinfeld", "sigma", "finite-field", "carlitz-powers"])
def test_any_one_entry_changed(name):
    result = rewrite.ext(EXAMPLES / f"{name}.tau").to_dict()
    variable, size = result["variable"], result["dimension"]
    changes = [
        "1",
        variable,
        f"{variable}^3 - 1",
        "theta^(1) - theta",
        f"{variable}^21 - {variable}^2",
        f"1/{variable}",
    ]
    for n in range(max(size * size, len(changes))):
        edited, (i, j) = copy.deepcopy(result), divmod(n % (size * size), size)
        edited["matrix"][i][j] += f" + {changes[n % len(changes)]}"
        verdict = rewrite.verify(edited)
        assert (bool(verdict), verdict.columns) == (False, [j + 1])


@pytest.mark.parametrize("s", range(3))
def test_a_generator_dropped(s):
    result = rewrite.ext(EXAMPLES / "drinfeld.tau").to_dict()
    del result["basis"][s], result["matrix"][s]
    assert not rewrite.verify(result)
    result |= {"matrix": [row[:s] + row[s + 1 :] for row in result["matrix"]], "dimension": 2}
    assert "does not span" in str(rewrite.verify(result))


def test_a_generator_too_many():
    result = rewrite.ext("theta + tau^2", "theta + tau").to_dict()
    result |= {"basis": [[1, 1, k] for k in range(3)], "matrix": [["0"] * 3] * 3}
    assert "not independent: generator 3" in str(rewrite.verify(result))


def test_a_change_that_one_prime_would_hide():
    result = rewrite.ext("theta + tau^2", "theta + tau").to_dict()
    result["matrix"][0][1] = f"{2**31 - 1}*tau"
    assert rewrite.verify(result).columns == [2]


@pytest.mark.parametrize("n", [11, 12, 13])
def test_a_change_that_one_field_would_hide(n):
    result = rewrite.ext("theta + tau^2", "theta + tau", q=5).to_dict()
    result["matrix"][0][1] = f"theta^({n}) - theta"
    assert rewrite.verify(result).columns == [2]


def test_an_edited_part():
    result = rewrite.dual("theta + a*tau + b*tau^2 + tau^3").to_dict()
    assert rewrite.verify(result)
    result["matrix"][0][1] += " + tau"
    assert rewrite.verify(result).columns == [2]


@pytest.mark.parametrize("rule", ["r: g^2 -> g + 1", "r: g^(2) -> g", "r: twist(g, n_) -> g"])
def test_a_result_under_rules_is_checked_where_they_hold(rule):
    result = rewrite.ext("theta + g*tau^2 + tau^3", "theta + g*tau^2", rules=rule).to_dict()
    assert rewrite.verify(result)
    assert not rewrite.verify(result | {"rules": []})


@pytest.mark.parametrize(
    ("rules", "field"),
    [
        ("r: g^(1) -> g + theta^(7)*theta", {}),
        ("r: twist(g, 1) -> g + theta", {"q": 3}),
        ("r: g^2 -> 0\ns: g*b -> 0", {}),
        ("r: twist(g, 1) -> c", {}),
    ],
)
def test_rules_that_few_points_satisfy(rules, field):
    result = rewrite.ext(
        "theta + g*tau + b*tau^2 + tau^3", "theta + tau^2", rules=rules, verify=True, **field
    )
    data = result.to_dict()
    assert data["certificate"]["element"] not in rules.split()
    assert rewrite.verify(data).is_exact and rewrite.verify(data)
    del data["certificate"]
    assert rewrite.verify(data)
    data["matrix"][0][0] += " + g*tau"
    assert rewrite.verify(data).columns == [1]


def test_a_lower_power_that_a_small_field_would_hide():
    for field in ({}, {"q": 5, "modulus": "z^3 + 3*z + 3", "theta": "z"}, {"q": 5, "theta": 1}):
        result = rewrite.ext("theta + tau^3", "theta + tau^2", **field).to_dict()
        result["matrix"][2][2], result["degree"] = "theta + tau", 4
        assert rewrite.verify(result).columns == [3]


@pytest.mark.parametrize("image", ["i", "-i"])
def test_each_way_that_a_relation_splits(image):
    result = rewrite.ext("theta + tau^3", "theta + i*tau + tau^2", rules="r: i^2 -> -1").to_dict()
    assert rewrite.verify(result) and "i^(1)" in str(result["matrix"])
    result["matrix"] = [[x.replace("i^(1)", f"({image})") for x in row] for row in result["matrix"]]
    assert not rewrite.verify(result)


@pytest.mark.parametrize("part", ["all", "zero"])
@pytest.mark.parametrize("phi", ["theta + b*tau^2", "theta + 3*tau^2"])
def test_assumptions_deleted(phi, part):
    result = rewrite.ext(phi, "theta + tau", part=part).to_dict()
    assert "not among its assumptions" in str(rewrite.verify(result | {"assumptions": []}))


def test_a_saved_certificate_is_multiplied_out(monkeypatch):
    result = rewrite.ext("theta + a*tau + tau^3", "theta + tau^2", verify=True).to_dict()
    monkeypatch.setattr(Reducer, "times_t", None)
    verdict = rewrite.verify(result)
    assert verdict and verdict.is_exact
    result["certificate"]["witnesses"][2][0][0] += " + c"
    assert rewrite.verify(result).faults == ["the certificate of column 3 does not hold"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 2}, "this release reads 1"),
        ({"basis": [[2, 1, 0]]}, '"basis" must be'),
        ({"matrix": [["1"], []]}, '"matrix" must be'),
        ({"phi": [[1.5]]}, "must be an expression"),
        ({"variable": "x"}, '"variable" must be'),
        ({"psi": [["tau"]]}, "not a t-module"),
    ],
)
def test_a_malformed_result_exits_2(cli, change, cause):
    code, _, err = cli(
        "verify", "-", stdin=json.dumps(rewrite.ext(EXAMPLES / "drinfeld.tau").to_dict() | change)
    )
    assert code == 2 and cause in err


@pytest.mark.parametrize(
    "pair", [("theta + a*tau + b*tau^3", "theta + c*tau^2"), ("theta + tau", "theta + a*tau^2")]
)
def test_the_certificate_can_be_expanded_by_hand(pair):
    result = rewrite.ext(*pair, verify=True)
    c, phi, psi = result.certificate["element"], Matrix(pair[0]), Matrix(pair[1])
    for s, u in enumerate(map(Matrix, result.certificate["witnesses"])):
        point = [c if r == s else 0 for r in range(result.dimension)]
        g, image = (
            Extension.from_coordinates(*pair, x).delta for x in (point, result.matrix.evaluate(point))
        )
        assert psi * g - image == u * phi - psi * u


def test_ext_verify_catches_a_faulty_reduction(cli, monkeypatch):
    honest = Reducer.times_t
    monkeypatch.setattr(Reducer, "times_t", lambda *arguments: OreRow(honest(*arguments).entries[::-1]))
    code, out, err = cli("ext", EXAMPLES / "drinfeld.tau", "--verify")
    assert (code, out) == (1, "") and "column 1" in err


@pytest.mark.parametrize("path", sorted(STORED.glob("format-1-*.json")), ids=lambda x: x.stem)
def test_stored_results_still_open(path):
    assert rewrite.verify(path)
    assert rewrite.TModule(path).dimension == json.loads(path.read_text())["dimension"]


def test_a_long_result_is_checked_in_the_field_itself():
    """A finite field with room for all its twists would have a degree above 130."""
    data = rewrite.ext("theta + a*tau + b*tau^12", "theta + c*tau^11").to_dict()
    verdict = rewrite.verify(data)
    assert verdict and verdict.is_exact and "in K itself" in verdict.method
    data["matrix"][11][11] += " + (b^(130) - b)*tau"
    assert rewrite.verify(data).columns == [12]
