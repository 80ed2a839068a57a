"""The inputs that both sides get, and the form in which each reports. Standard library only."""

import hashlib
import json
import random
import resource
import sys

P, DEGREE = 3, 20
MODULUS = [2, 1, 0, 2, 2, 2, 0, 0, 1, 1, 1, 1, 0, 2, 0, 0, 0, 0, 0, 0, 1]  # from z^0 up


def elements(seed, count):
    """Random nonzero elements of F_(3^20), by their coefficients."""
    chance = random.Random(seed)
    return [[chance.randrange(P) for _ in range(DEGREE - 1)] + [chance.randrange(1, P)] for _ in range(count)]


THETA = elements("theta", 1)[0]


def drinfeld(seed, rank):
    return [THETA, *elements(seed, rank)]


def element_text(coefficients):
    return " + ".join(f"{c}*z^{n}".removeprefix("1*") for n, c in enumerate(coefficients) if c)


def polynomial_text(coefficients):
    return " + ".join(f"({element_text(c)})*tau^{n}" for n, c in enumerate(coefficients))


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def report(seconds, monomials=(), **figures):
    """`monomials` lists the whole result in a form that does not depend on who computed it."""
    peak, listed = peak_megabytes(), sorted(monomials)
    digest = hashlib.sha256(json.dumps(listed).encode()).hexdigest()
    print(
        json.dumps({"seconds": seconds, "megabytes": peak, "size": len(listed), "digest": digest, **figures})
    )


# Over F_3(theta), a polynomial is the list of its coefficients from theta^0 up.
EVERYDAY = [[0, 1], [1, 0, 1], [2, 1]]  # theta + (theta^2 + 1)*tau + (theta + 2)*tau^2


def quadratics(seed, count):
    chance = random.Random(seed)
    drawn = [(chance.randrange(3), chance.randint(1, 2)) for _ in range(count)]
    return [[constant, linear, 1] for linear, constant in drawn]


def quadratic_module(rank):
    return [[0, 1], *quadratics(rank, rank)]


def over_theta(coefficients):
    return polynomial_text(coefficients).replace("z", "theta")


def random_module(rank, degree):
    """Over F_(3^degree), as its modulus and its coefficients."""
    chance = random.Random(f"{rank} {degree}")
    coefficients = [[chance.randrange(P) for _ in range(degree - 1)] + [1] for _ in range(rank + 1)]
    return MODULI[degree], coefficients


def _trinomial(degree, middle, a, b):
    return [b, *[a * (n == middle) for n in range(1, degree)], 1]


MODULI = {20: MODULUS, 50: _trinomial(50, 6, 2, 1), 200: _trinomial(200, 3, 1, 2)}


# The coefficients of tau, tau^2, ... of some Drinfeld modules over F_3[theta], each by its powers of theta.
INTEGRAL = [[{801: 1, 5: 1, 0: 1}], [{0: 1}], [{7: 2}], [{19: 1, 2: 1}, {25: 2, 1: 1}]]


# The recursions of the packs at q = 3: the pack, and the call at a number.
RECURSIONS = [
    ("carlitz", "Pi({})"),
    ("anderson-thakur", "H({})"),
    ("goss", "goss({}, X)"),
    ("carlitz", "BC({})"),
]


def point(name):
    """The element of F_(3^20) at which a symbol is evaluated, to compare the two results."""
    return elements(name, 1)[0]
