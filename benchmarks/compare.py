"""Seeded random division, gcd, lcm, isogenies and Hom against SageMath, and our Sage output run there.

python benchmarks/compare.py SAGE_PYTHON
"""

import json
import random
import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path

import rewrite
from rewrite import Matrix, Morphism, TModule, TwistedPolynomial

HERE = Path(__file__).parent
FIELDS = [
    (5, 5, [3, 3, 0, 1]),
    (2, 2, [1, 0, 1, 0, 0, 1]),
    (3, 3, [2, 0, 0, 2, 1]),
    (4, 2, [1, 1, 0, 1, 1, 0, 1]),
]
BINARY = ["right_quo_rem", "left_quo_rem", "right_gcd", "left_gcd", "left_lcm", "right_lcm"]


def text(element):
    return " + ".join(f"{c}*z^{n}" for n, c in enumerate(element))


def cases(count):
    for seed in range(count):
        chance, (q, p, modulus) = random.Random(seed), FIELDS[seed % len(FIELDS)]

        def polynomial(degree, chance=chance, p=p, size=len(modulus) - 1):  # noqa: B008
            listed = [[chance.randrange(p) for _ in range(size)] for _ in range(degree + 1)]
            listed[-1][0] = listed[-1][0] or 1
            return listed

        phi = [[0, 1], *polynomial(chance.randint(0, 2))]
        factors = [polynomial(chance.randint(0, 3)) for _ in range(4)]
        yield {"q": q, "p": p, "modulus": modulus, "factors": factors, "phi": phi, "degree": seed % 7}


def compare(case, answer, tally):
    field = {"q": case["q"], "modulus": text(case["modulus"]), "theta": "z"}

    def read(listed):
        return TwistedPolynomial(
            " + ".join(f"({text(c or [0])})*tau^{n}" for n, c in enumerate(listed)) or "0", **field
        )

    def agree(what, same):
        tally[what] += 1
        if not same:
            sys.exit(f"{what} differs for {case}")

    a, b, c, d = map(read, case["factors"])
    for name in BINARY:
        own = getattr(a * b * c, name)(a * d * c)
        agree(name, list(own if isinstance(own, tuple) else [own]) == list(map(read, answer[name])))
    phi = TModule(read(case["phi"]))
    for candidate, codomain in answer["isogenies"]:
        try:
            own = Morphism(read(candidate), phi).codomain
        except rewrite.InputError:
            own = None
        agree("isogeny" if codomain else "no isogeny", own == (codomain and TModule(read(codomain))))
    for target, basis in answer["hom"]:
        own = rewrite.hom(phi, read(target), case["degree"])
        agree(
            "hom", len(own) == len(basis) and all(Morphism.check(read(f), phi, read(target)) for f in basis)
        )
        agree("hom", all(Morphism.check(f, phi, read(target)) for f in own))


def outputs():
    """Code that rebuilds a matrix, and for one in tau, code that rebuilds its square."""
    values = [rewrite.ext(path).matrix for path in sorted((HERE.parent / "examples").glob("*.tau"))]
    for field in ({}, {"q": 9}, {"q": 5, "modulus": "z^3 + 3*z + 3"}):
        values.append(
            Matrix(
                "[[lambda/(E + z) + R^(1)*tau, -7/2], [(x^(-1) + 1)/(x^(-1) + K)*tau^2, z^2*tau]]", **field
            )
        )
        values.append(rewrite.ext("theta + tau", "theta + a*tau^2", **field).matrix)
    values.append(Matrix("[[z*sigma, 1], [z, sigma^2]]", q=5, modulus="z^3 + 3*z + 3"))
    for m in values:
        multiplies = "sigma commutes" not in m.format("sage")
        yield m.format("sage"), (m * m).format("sage") if multiplies else None


def main():
    warnings.simplefilter("ignore", rewrite.Note)
    listed, codes, tally = list(cases(120)), list(outputs()), Counter()
    request = json.dumps({"cases": listed, "binary": BINARY, "codes": codes})
    run = subprocess.run(
        [sys.argv[1], HERE / "compare_peer.py"], input=request, stdout=subprocess.PIPE, text=True, check=True
    )
    for case, answer in zip(listed, json.loads(run.stdout), strict=True):
        compare(case, answer, tally)
    print("agreed:", ", ".join(f"{count} {what}" for what, count in tally.items()))
    print(
        f"{len(codes)} Sage outputs ran, and {sum(bool(x) for _, x in codes)} squared there to our own square"
    )


if __name__ == "__main__":
    main()
