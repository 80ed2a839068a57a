"""SageMath's side of compare.py."""

import json
import sys

import sage_names
from sage_names import GF, DrinfeldModule, PolynomialRing


def listed(f):
    return [list(map(int, c.polynomial().list())) for c in f.list()]


def answer(case, binary):
    field = GF(
        case["p"] ** (len(case["modulus"]) - 1),
        "z",
        modulus=PolynomialRing(GF(case["p"]), "X")(case["modulus"]),
    )
    constants = GF(case["q"], "w") if case["q"] != case["p"] else GF(case["p"])
    if not field.has_coerce_map_from(constants):
        field.register_coercion(constants.hom([constants.modulus().roots(field)[0][0]]))
    phi = DrinfeldModule(PolynomialRing(constants, "T"), list(map(field, case["phi"])))
    ring = phi.ore_polring()
    a, b, c, d = (ring(list(map(field, f))) for f in case["factors"])
    found = {}
    for name in binary:
        result = getattr(a * b * c, name)(a * d * c)
        found[name] = list(map(listed, result if isinstance(result, tuple) else [result]))
    found["isogenies"], targets = [], [phi]
    # The right gcd of phi_a and an endomorphism is an isogeny. A random polynomial seldom is.
    frobenius = phi.frobenius_endomorphism().ore_polynomial()
    for f in (
        a,
        ring(b.leading_coefficient()),
        (phi.gen() + 1).right_gcd(frobenius - 1),
        (phi.gen() - 1) * frobenius,
    ):
        try:
            targets.append(phi.velu(f))
            found["isogenies"].append((listed(f), listed(targets[-1].gen())))
        except ValueError:
            found["isogenies"].append((listed(f), None))
    found["hom"] = [
        (listed(psi.gen()), [listed(f.ore_polynomial()) for f in phi.Hom(psi).basis(degree=case["degree"])])
        for psi in targets
    ]
    return found


def rebuilt(code):
    names = dict(vars(sage_names))
    exec(code, names)  # the package's own output for its own examples
    return names


def in_ring_of(code, other):
    """Two codes have different spare variables, so this takes the ring of one and the value of the other."""
    value = "return K, R, "
    return code[: code.index(value)] + other[other.index(value) :]


def main():
    request = json.load(sys.stdin)
    for code, square in request["codes"]:
        first = rebuilt(code)
        if square:
            m = first["result"]
            if m * m != rebuilt(in_ring_of(code, square))["result"]:
                sys.exit(f"the square differs in SageMath:\n{code}")
    json.dump([answer(case, request["binary"]) for case in request["cases"]], sys.stdout)


if __name__ == "__main__":
    main()
