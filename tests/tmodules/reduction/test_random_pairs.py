"""Both engines against the independent check. TAUREWRITE_PAIRS=600 makes a longer run."""

import os

import determinant
import oracle
import pairs
import pytest

import rewrite
from rewrite.exchange.content import held
from rewrite.tmodules.reduction.compiled import reduce_matrix
from rewrite.tmodules.reduction.methods import planned

NAMES = list(pairs.FIELDS)


def assert_right(phi, psi, field, method):
    compiled = rewrite.ext(phi, psi, method=method, engine="compiled", verify=True, **field)
    assert oracle.faults(phi, psi, compiled.to_dict(), **field) == []
    by_rules = rewrite.ext(phi, psi, method=method, engine="rules", **field)
    assert (str(by_rules), by_rules.basis) == (str(compiled), compiled.basis)
    assert by_rules.assumptions == compiled.assumptions
    assert rewrite.TModule(compiled).dimension == len(compiled.basis)
    return compiled


@pytest.mark.long
@pytest.mark.parametrize(
    ("method", "make"), [("inverse", pairs.strictly_pure_pair), ("triangular", pairs.triangular_pair)]
)
@pytest.mark.parametrize(
    ("name", "seed"), [(name, n + 3 * k) for n, name in enumerate(NAMES) for k in range(2)]
)
def test_the_papers_methods(method, make, name, seed):
    field = pairs.FIELDS[name]
    phi, psi = make(seed, field)
    result = assert_right(phi, psi, field, method)
    weighted = rewrite.ext(phi, psi, method="weighted", **field)
    assert (weighted.basis, weighted.matrix) == (result.basis, result.matrix)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(int(os.environ.get("TAUREWRITE_PAIRS", "30"))))
def test_sparse_pairs(seed, record_property):
    field = pairs.FIELDS[NAMES[seed // 7 % len(NAMES)]]
    phi, psi = pairs.sparse_pair(seed, field)
    verdict = determinant.verdict(determinant.slopes(phi, **field), determinant.slopes(psi, **field))
    if verdict in ("tau", "sigma"):
        result = assert_right(phi, psi, field, "auto")
        if result.phi.dimension * result.psi.dimension <= 3:
            assert rewrite.verify(rewrite.ext(phi, psi, part="zero", **field))
        record_property("outcome", f"{result.method} in {result.variable}")
    else:
        with pytest.raises(rewrite.NotCovered) as refusal:
            rewrite.ext(phi, psi, **field)
        assert isinstance(refusal.value, rewrite.NoStructure) == (verdict == "none")
        record_property("outcome", "refused")


@pytest.mark.parametrize("psi", ["[[theta, 1], [tau^3, theta]]", "[[theta + tau, 0], [tau^6, theta + tau]]"])
def test_each_term_is_removed_once(psi):
    """Removing a term adds only lighter ones, so the heaviest never comes back."""
    phi, psi = rewrite.TModule("theta + a*tau + tau^2"), rewrite.TModule(psi)
    plan = planned(held(phi).matrix, held(psi).matrix)
    _, steps = reduce_matrix(plan, held(rewrite.Matrix("[[tau^7 + tau^6], [tau^7 + tau^6]]")).matrix)
    order = [plan.lightness(position) for position, _ in steps]
    assert order == sorted(set(order))
    # phi has rank 2, so each degree from 2 to 7 is too big, in both rows.
    assert {position for position, _ in steps} >= {(i, 0, k) for i in range(2) for k in range(2, 8)}
