"""`verify` rejects every small edit of a right result."""

import copy
import random

import pytest
from pairs import F125

import rewrite
from rewrite import TwistedPolynomial

A = "[[theta + tau^2, tau^3], [1 + tau, theta + tau^2]]"
KINDS = {
    "Drinfeld": ("theta + a*tau + b*tau^3", "theta + tau^2", {}),
    "sigma": ("theta + tau", "theta + a*tau + tau^3", {"q": 3}),
    "finite": ("theta + z*tau + tau^3", "theta + z^2*tau^2", {**F125, "theta": "z"}),
    "weighted": ("[[theta + tau^3, tau], [tau, theta + tau^2]]", "theta + tau", {}),
    "changed": (A, "theta + tau", {"q": 2}),
    "changed, sigma": ("theta + tau", A, {"q": 2, "modulus": "z^4 + z + 1", "theta": "z"}),
    "rules": ("theta + g*tau + tau^3", "theta + g*tau^2", {"rules": "r: g^2 -> g + 1"}),
    "part": ("theta + a*tau + tau^3", "theta + tau^2", {"part": "zero"}),
}


def terms(result, field):
    """Where each term of the matrix is, with its coefficient and its degree."""
    variable = result["variable"]
    for i, row in enumerate(result["matrix"]):
        for j, entry in enumerate(row):
            for k in range(result["degree"] + 1):
                a = TwistedPolynomial(f"coefficient(({entry})/{variable}^{k}, 0)", **field)
                if a:
                    yield i, j, a, k


def with_added(result, i, j, text, field):
    edited = copy.deepcopy(result)
    edited["matrix"][i][j] += f" + {text}"
    edited["degree"] = rewrite.Matrix(edited["matrix"], **field).degree
    return edited


def mutations(result, field, chance):
    x, size, found = result["variable"], result["dimension"], list(terms(result, field))
    for i, j, a, k in chance.sample(found, 3):
        yield with_added(result, chance.randrange(size), j, f"({a})*{x}^{k + 1}", field)
        yield with_added(result, i, j, f"-({a})*{x}^{k}", field)
        for other in (k + 1, k + 3, k // 2):
            if other != k:
                yield with_added(result, i, j, f"({a})*({x}^{other} - {x}^{k})", field)
    for i, j, a, k in chance.sample([term for term in found if term[2].twist(1) != term[2]], 2):
        yield with_added(result, i, j, f"(({a})^(1) - ({a}))*{x}^{k}", field)
    yield result | {"matrix": [[row[1], row[0], *row[2:]] for row in result["matrix"]]}
    if change := result.get("change"):
        name = "phi" if len(change["phi"]) == 2 else "psi"
        yield {key: value for key, value in result.items() if key != "change"}
        yield result | {"change": change | {name: [["1", "tau^2"], ["0", "1"]]}}
        other = {name: [["1", "tau^2"], ["0", "1"]], f"{name}_inverse": [["1", "-tau^2"], ["0", "1"]]}
        yield result | {"change": change | other}


@pytest.mark.filterwarnings("ignore::rewrite.Note")
@pytest.mark.parametrize("kind", KINDS)
def test_every_mutation_is_rejected(kind):
    phi, psi, options = KINDS[kind]
    result = rewrite.ext(phi, psi, **options).to_dict()
    assert ("change" in result) == kind.startswith("changed")
    assert rewrite.verify(result)
    field = {key: value for key, value in options.items() if key != "part"}
    edits = list(mutations(result, field, random.Random(kind)))
    assert len(edits) >= 15
    assert [edited["matrix"] for edited in edits if rewrite.verify(edited)] == []
