"""Packed lists over a finite field agree with FLINT's arithmetic on their elements, and with the rules."""

import random

import flint
import oracle
import pytest

import rewrite
from rewrite.engine.terms import Residue
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.rational import finite, kronecker
from rewrite.rings.fields.rational.packed import Poly

# As (q, p, d): both widths of a lane, q other than p, and the largest p and d that are packed.
FIELDS = [(2, 2, 13), (4, 2, 40), (3, 3, 20), (27, 3, 12), (5, 5, 7), (17, 17, 15), (61, 61, 4), (83, 83, 3)]


def modulus(p, d):
    return tuple(map(int, flint.fq_default_ctx(p, d).modulus().coeffs()))


def constants(q, p, d):
    return Constants(Parameters(q, Residue("z", modulus(p, d))))


def packed(packing, direction, table):
    listed = sum(packing.packed(c) << (n * packing.slot) for n, c in table.items())
    return finite.PackedTwistsOfC(packing, direction, 0, listed)


def values(x):
    return {n: a.terms[0] for n, a in x.table().items()}


@pytest.fixture(params=FIELDS, ids=str)
def packing(request):
    field = constants(*request.param)
    return kronecker.Packing(field, kronecker.lane_width(field))


@pytest.mark.parametrize("direction", [1, -1])
def test_twists_and_sums_of_products(packing, direction):
    chance, field = random.Random(packing.d), packing.constants.galois.element

    def element():
        return field([chance.randrange(packing.p) for _ in range(chance.randrange(packing.d))] + [1])

    for length in (1, 2, 7, 8, 33):
        table = {n: element() for n in chance.sample(range(2 * length), length)}
        wanted = [0, 1, 2, packing.constants.period, packing.d + 3]
        twists = packed(packing, direction, table).twists(wanted)
        parts, expected = [], {}
        for n in sorted(set(wanted)):
            power = packing.constants.q ** (direction * n % packing.constants.period)
            assert values(twists[n]) == {k + n: c**power for k, c in table.items()}
            a = element()
            parts.append((Poly({0: a}), twists[n]))
            for k, c in table.items():
                expected[k + n] = expected.get(k + n, 0) + a * c**power
        assert values(twists[0].combination(parts)) == {k: c for k, c in expected.items() if not c.is_zero()}


def test_the_fullest_lanes_do_not_overflow(packing):
    largest = packing.constants.galois.element([packing.p - 1] * packing.d)
    x = packed(packing, 1, dict.fromkeys(range(3), largest))
    count = packing.p * (5 * packing.capacity // packing.p + 1) + 1  # 1 modulo p, and several batches
    assert values(x.combination([(Poly({0: largest}), x)] * count)) == dict.fromkeys(range(3), largest**2)
    assert x.combination([(Poly({0: largest}), x), (Poly({0: -largest}), x)]) is None


@pytest.mark.parametrize("field", [(3, 3, 5), (3, 3, 41), (89, 89, 3), (4294967311, 4294967311, 2)])
def test_other_fields_are_not_packed(field):
    assert isinstance(finite.general_element(constants(*field), 1, 100), finite.DenseTwistsOfC)


def text(coefficients):
    return " + ".join(f"{c}*z^{n}" for n, c in enumerate(coefficients))


@pytest.fixture
def packings(monkeypatch):
    """Those that were made, to show that a test reaches them."""
    made, original = [], kronecker.Packing

    def recorded(*arguments):
        made.append(original(*arguments))
        return made[-1]

    monkeypatch.setattr(kronecker, "Packing", recorded)
    return made


@pytest.mark.parametrize(("q", "p", "d"), [(2, 2, 13), (27, 3, 12), (83, 83, 3)])
@pytest.mark.parametrize(
    ("phi", "psi"),
    [
        ("theta + z^2*tau + (z + 1)*tau^4", "theta + tau + z*tau^3"),
        ("theta + (z + 1)*tau^2", "theta + z^2*tau + z*tau^3"),
        ("[[theta + z*tau^3, tau], [z*tau, theta + tau^2]]", "theta + (z + 1)*tau"),
    ],
)
def test_ext_is_that_of_the_rules(phi, psi, q, p, d, packings, monkeypatch):
    monkeypatch.setattr(finite, "_PACKED_DEGREE", 0)
    field = {"q": q, "modulus": text(modulus(p, d)), "theta": "z"}
    compiled = rewrite.ext(phi, psi, verify=True, **field)
    assert packings
    assert str(compiled) == str(rewrite.ext(phi, psi, engine="rules", **field))
    assert oracle.faults(phi, psi, compiled.to_dict(), **field) == []


def test_high_ranks_are_packed_and_follow_the_recurrence(packings):
    phi, psi = ("theta" + "".join(f" + (z^{n} + 1)*tau^{n}" for n in range(1, r + 1)) for r in (21, 16))
    field = {"q": 3, "modulus": text(modulus(3, 20)), "theta": "z"}
    result = rewrite.ext(phi, psi, **field)
    assert packings
    assert result.matrix == rewrite.ext(phi, psi, method="formula", **field).matrix
