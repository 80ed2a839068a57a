"""The numerical statements of docs/proof.md, on examples, by ranks over F_p."""

from fractions import Fraction

import determinant
import oracle
import pairs
import pytest

import rewrite
from rewrite.exchange.content import held
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.blocks import blocks
from rewrite.tmodules.coordinates import Changed, popov_step

FIELD = pairs.F125


def classes(point, phi, psi, top, reach):
    """The dimension over K of the classes that the terms up to a degree give."""
    phi, psi = point.matrix(phi), point.matrix(psi)
    image = oracle.inner(point, phi, psi, reach)
    low = oracle.units(point, len(psi), len(phi), oracle.up_to(len(psi), len(phi), top))
    return Fraction(point.rank(image + low) - point.rank(image), point.size)


def module(seed):
    maker = pairs.Maker(seed, FIELD)
    return maker.text(maker.entries(2, 3, 0.4)) if seed % 2 else maker.sparse(2 + seed % 4 // 2, 2)


def test_the_tangent_space_is_not_the_degree_of_a_determinant():
    phi = "[[theta, 1], [tau, theta + tau^2]]"
    point = oracle.Point(q=3)
    assert classes(point, phi, "theta", 6, 12) == 2
    assert classes(point, "[[0, 1], [tau, tau^2]]", "0", 6, 12) == 1  # the rows modulo those of Phi - theta


@pytest.mark.parametrize("seed", range(10))
def test_the_tangent_space_is_bounded_by_the_rank(seed):
    phi = module(seed)
    slopes = determinant.slopes(phi, **FIELD)
    point = oracle.Point(**FIELD, order=1, least=2)
    image = oracle.inner(point, point.matrix(phi), point.matrix("theta"), 20)
    kernel, dimension = (len(image) - point.rank(image)) // point.size, classes(point, phi, "theta", 7, 20)
    assert dimension <= sum(slopes) or kernel
    assert dimension == sum(slopes) or not all(slopes)


def test_the_tangent_space_of_the_counterexample_is_too_small():
    """Without a kernel, the bound is the rank: 2, where the index is 3."""
    phi, point = "[[theta + tau^2, tau], [tau, theta]]", oracle.Point(q=3)
    image = oracle.inner(point, point.matrix(phi), point.matrix("theta"), 12)
    assert point.rank(image) == len(image)
    assert (classes(point, phi, "theta", 6, 12), classes(point, phi, "theta + tau", 6, 12)) == (2, 3)


@pytest.mark.parametrize("seed", [2, 4, 8, 10, 14, 16])
def test_the_index_and_the_kernel(seed):
    field, (phi, psi), _, dimension = pairs.interleaved_pair(seed, determinant.slopes)
    point = oracle.Point(**field, order=1, least=2)
    image = oracle.inner(point, point.matrix(phi), point.matrix(psi), 24)
    assert point.rank(image) == len(image)
    assert classes(point, phi, psi, 9, 24) == dimension


def test_a_common_slope_has_large_matrices_with_small_images():
    """They are the polynomial parts of U*Phi^k, for a series U that no morphism has to be."""
    phi, psi = (rewrite.TwistedPolynomial(x, **FIELD) for x in ("theta + tau^2", "theta + z*tau + tau^2"))
    point = oracle.Point(**FIELD, order=1, least=2)
    ranks = []
    for top in (6, 30):
        image = oracle.inner(point, point.matrix(str(phi)), point.matrix(str(psi)), top)
        high = [[[{k: a for k, a in f.items() if k >= 2} for f in row] for row in x] for x in image]
        ranks.append(len(image) - point.rank(high))  # of the U whose image has a degree below 2
    assert ranks[0] < ranks[1]


@pytest.mark.parametrize("seed", range(12))
def test_the_lemma_and_the_size_of_adapted_weights(seed):
    maker = pairs.Maker(seed, FIELD)
    typed = rewrite.TModule(module(seed), **FIELD)
    phi = held(typed.transport(pairs.disguise(maker, typed.dimension))).matrix
    slopes = determinant.slopes(module(seed), **FIELD)
    of_blocks = [x for b in blocks(phi) for x in determinant.slopes(Text(5)(b.matrix.to_term()), **FIELD)]
    assert sorted(of_blocks) == sorted(slopes)
    for rho in {min(slopes), max(slopes)}:
        changed, weights = Changed.as_typed(phi), [Fraction(0)] * phi.height
        for _ in range(phi.height - 1):
            change, weights = popov_step(changed.phi, weights, rho)
            changed = changed.by(change)
        assert changed.change.matrix.degree <= max(weights) <= (phi.height - 1) * phi.degree

        def weight(row, weights=weights):
            return max(f.degree + u for f, u in zip(row, weights, strict=True) if f)

        rows = held(rewrite.Matrix(maker.text(maker.entries(phi.height, 3, 0.6)), **FIELD)).matrix
        gains = [weight(y) - weight(x) for x, y in zip(rows.rows, (rows * changed.phi).rows, strict=True)]
        assert max(gains) <= rho or rho < max(slopes)
        assert min(gains) >= rho or rho > min(slopes) or rho == 0


def test_a_class_that_splits_only_over_a_perfect_field():
    assert rewrite.Extension("theta", "C", "theta*tau").witness == "-theta^(-1)"
    assert rewrite.normalize("-theta^(-1)*theta + (theta + tau)*theta^(-1)") == "theta*tau"
