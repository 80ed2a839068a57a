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
