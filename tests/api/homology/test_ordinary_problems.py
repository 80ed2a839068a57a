"""Problems of an everyday size that once met a limit, or met it late."""

import random

import pytest

import rewrite
from rewrite.tmodules.function_fields import support

PERFECT = ("carlitz(2)", "[[theta, 0], [1, theta + tau + (theta + 1)*tau^3]]")


def relations(phi, *deltas, q=3):
    return str(rewrite.relations(rewrite.Extension(phi, "C", x, q=q) for x in deltas))


def test_relations_among_sparse_classes_of_great_height():
    # Both lie in the Drinfeld module theta + tau^2, where the nonzero multiples of tau have the degrees 0
    # and 9^k in theta, and those of tau^10 the degrees 3^15*9^k.
    assert relations("theta + tau^2", "tau^10", "tau") == "[]"
    assert relations("theta + tau^2", "tau^10", "(theta + tau)*tau^10 + tau", "tau") == "[[t, 2, 1]]"


def test_a_class_that_is_short_once_it_is_reduced():
    inner = "tau^30*(theta + tau^2) - (theta + tau)*tau^30"
    assert relations("theta + tau^2", f"{inner} + tau", "tau") == "[[1, 2]]"


@pytest.mark.parametrize("seed", range(6))
def test_striking_out_unknowns_loses_no_relation(seed, monkeypatch):
    chance, struck, possible = random.Random(seed), [], support.possible
    phi, q = chance.choice(["C", "theta + tau^2", "theta + theta*tau + tau^2"]), chance.choice([2, 3])
    x, y = (f"theta^{chance.randrange(150, 300)}*tau^{chance.randrange(3)}" for _ in range(2))
    deltas = [
        x,
        y,
        f"(theta + tau)*{x} - {y} + theta^40*({phi.replace('C', 'theta + tau')}) - (theta + tau)*theta^40",
    ]
    whole = relations(phi, *deltas, q=q)
    monkeypatch.setattr(support, "possible", lambda *x: struck.append(x) or possible(*x))
    with rewrite.limited(unknowns=190):
        assert relations(phi, *deltas, q=q) == whole and whole != "[]" and struck


@pytest.mark.parametrize("q", [5, 7])
def test_a_perfect_result_comes_from_the_one_for_every_q(q):
    result = rewrite.ext(*PERFECT, perfect=True, verify=True, q=q)
    assert result.matrix == rewrite.ext(*PERFECT, perfect=True).subs(q=q).matrix
    saved = result.to_dict()
    assert saved["verified"] and rewrite.verify(saved)
    saved["matrix"][2][4] = "2*sigma"
    assert not rewrite.verify(saved)


def test_the_result_for_every_q_has_the_same_limit():
    psi = "[[theta, 0], [1, theta + tau + (theta + 1)*tau^3]]"
    with rewrite.limited(euclid=0), pytest.raises(rewrite.LimitError, match="euclid"):
        rewrite.ext("carlitz(2)", psi, perfect=True, q=5)


def disguised(module, chance, elements):
    size = len(module)
    for _ in range(3):
        i, j = chance.sample(range(size), 2)
        rows = [[str(int(a == b)) for b in range(size)] for a in range(size)]
        rows[i][j] = f"({chance.choice(elements)})*tau^{chance.randrange(2)}"
        module = module.transport("[" + ", ".join("[" + ", ".join(row) + "]" for row in rows) + "]")
    return module


GF_343 = {"q": 7, "modulus": "z^3 + 6*z^2 + 4", "theta": "z"}
TWO_BLOCKS = "[[z + tau + tau^3, 0], [0, z + z*tau + tau^3]]"


@pytest.mark.parametrize("seed", [None, 1, 4])
@pytest.mark.parametrize(
    ("text", "field", "elements"),
    [(TWO_BLOCKS, GF_343, ["z", "1", "z^2 + 3"]), ("(theta + tau)*identity(8)", {"q": 2}, ["theta", "1"])],
)
def test_a_module_is_isomorphic_to_itself_in_disguise(text, field, elements, seed):
    module = rewrite.TModule(text, **field)
    assert module.is_isomorphic(module if seed is None else disguised(module, random.Random(seed), elements))


@pytest.mark.long
def test_the_isomorphism_is_given_too():
    module = rewrite.TModule(TWO_BLOCKS, **GF_343)
    other = disguised(module.transport("[[0, z], [z + 1, 0]]"), random.Random(1), ["z"])
    f = rewrite.isogeny(module, other, invertible=True)
    assert f * module == other * f and f.is_isomorphism()
    assert not module.is_isomorphic("(z + tau + tau^3)*identity(2)")


@pytest.mark.parametrize(
    "work",
    [lambda: rewrite.hom("C", "C", 1000, q=2), lambda: rewrite.Extension("C", "C", "tau^30", q=3).is_split],
)
def test_a_hopeless_size_is_forecast(work):
    with pytest.raises(rewrite.LimitError, match=r"terms = 5000000 .* or so"):
        work()
