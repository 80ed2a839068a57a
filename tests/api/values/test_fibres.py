"""Each public result holds at all the values that its assumptions allow, unless it says otherwise."""

import itertools
import json
import random
import re
import warnings

import pytest

import rewrite
from rewrite import Extension, Motive, TModule

MODULES = [
    "[[theta, tau], [1 + tau^2, theta + a*tau^2]]",
    "theta + tau + a*tau^2",
    "theta + a*tau + b*tau^2",
    "theta + tau^2 + (a - b)*tau^3",
    "[[theta + a*tau^2, tau], [b*tau, theta + tau^2]]",
    "theta + a*tau + tau^2/b",
]
RESULTS = {
    "ext": lambda phi: rewrite.ext(phi, "theta").matrix,
    "ext by C": lambda phi: rewrite.ext(phi, "carlitz(2)").dimension,
    "part": lambda phi: rewrite.ext(phi, "theta", part="zero").dimension,
    "degree": lambda phi: rewrite.ext(phi, "theta").degree,
    "hom": lambda phi: rewrite.hom(phi, "C", 1),
    "slopes": lambda phi: (phi.newton_slopes, phi.rank, phi.is_pure, phi.is_abelian),
    "motive": lambda phi: [Motive(phi).to_dict()[key] for key in ("rank", "weights")],
    "wedge": lambda phi: phi.wedge().dimension,
    "tensor": lambda phi: phi.tensor("C").dimension,
    "exponential": lambda phi: phi.exponential(1),
    "j": lambda phi: phi.j_invariant(1),
    "isomorphic": lambda phi: phi.is_isomorphic("theta + tau"),
    "absolutely": lambda phi: phi.is_isomorphic("theta + tau + tau^2", absolutely=True),
    "isogenous": lambda phi: phi.is_isogenous("C"),
    "split": lambda phi: Extension(phi, "theta", [["tau^2"] * len(phi)]).is_split,
    "strictly pure": lambda phi: phi.is_strictly_pure,
}
# The objects whose `assumptions` cover an answer that is a plain number.
CARRIERS = {
    **dict.fromkeys(("part", "degree", "split"), lambda phi: rewrite.ext(phi, "theta")),
    "ext by C": lambda phi: rewrite.ext(phi, "carlitz(2)"),
    "wedge": TModule.wedge,
    "tensor": lambda phi: phi.tensor("C"),
    "motive": Motive,
}


def with_conditions(work):
    """The answer, what it assumes, and whether it is about the generic point alone."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", rewrite.Note)
        answer = work()
    said = [str(x.message) for x in notes]
    stated = [x for text in said if text.startswith("assuming ") for x in text[9:].split(", ")]
    return answer, stated + getattr(answer, "assumptions", []), any("generic point" in x for x in said)


def holds(conditions, values):
    return all(rewrite.normalize(x.removesuffix(" != 0"), q=3).subs(values) for x in conditions)


def points(seed):
    chance = random.Random(seed)
    special = [{"a": a, "b": b} for a, b in itertools.product("01", repeat=2)]
    return [*special, {name: chance.choice(["2", "theta", "theta + 1"]) for name in "ab"}]


def at(text, values):
    return TModule(re.sub(r"\b[ab]\b", lambda name: f"({values[name[0]]})", text), q=3)


@pytest.mark.parametrize("name", RESULTS)
@pytest.mark.parametrize("text", MODULES)
def test_specialising(text, name):
    work = RESULTS[name]
    own = CARRIERS[name](TModule(text, q=3)).assumptions if name in CARRIERS else []
    try:
        answer, conditions, is_generic = with_conditions(lambda: work(TModule(text, q=3)))
    except rewrite.Error as error:
        assert error.exit_code in (2, 3)
        return
    for values in points(text + name):
        if not is_generic and holds(conditions + own + ["b"] * ("/b" in text), values):
            expected = answer.subs(values) if hasattr(answer, "subs") else answer
            assert work(at(text, values)) == expected, values


def test_saved_results_have_their_assumptions(cli):
    motive = cli("motive", "--phi", MODULES[0], "--format", "json").out
    assert json.loads(motive)["assumptions"] == ["a != 0"]
    hom = cli("hom", "--phi", MODULES[1], "--psi", "C", "--format", "json").out
    assert json.loads(hom)["assumptions"] == ["a != 0"]
    hom = cli("hom", "--phi", "C", "--psi", "theta + tau/b + a*tau^2", "--format", "json").out
    assert json.loads(hom)["assumptions"] == ["a != 0", "b != 0"]


@pytest.mark.parametrize(
    "work",
    [
        lambda: TModule("theta + a*tau", q=3).is_isomorphic("C"),
        lambda: Extension("theta + tau^2", "C", "a*tau").is_split,
        lambda: TModule("theta + a*tau + tau^2").is_isomorphic("theta + b*tau + tau^2", absolutely=True),
    ],
)
def test_a_no_says_where_it_holds(work):
    answer, conditions, is_generic = with_conditions(work)
    assert answer is False and (is_generic or conditions)


def test_a_condition_that_is_too_long_to_factor():
    height, conditions, _ = with_conditions(
        TModule("z + a*tau + b*tau^2", q=3, modulus="z^3 + 2*z + 1").height
    )
    assert height == 1 and len(conditions) == 1
