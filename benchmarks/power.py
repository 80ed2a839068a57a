"""The power that power.frm computes, and each side's text of it as a count of monomials."""

import re
from collections import Counter

EXPRESSION = "(theta + a*tau + b*tau^2)^10"
FACTOR = re.compile(r"(\d+)|([a-zT]+)(?:\((\d+)\))?(?:\^(\d+))?")


def monomial(text):
    """Its number, and its powers of twists, from the likes of 2*a(1)^3*b."""
    number, powers = 1, []
    for factor in text.split("*"):
        digits, name, twist, exponent = FACTOR.fullmatch(factor).groups()
        if digits:
            number = int(digits)
        else:
            powers.append((name, int(twist or 0), int(exponent or 1)))
    return number, tuple(sorted(powers))


def counted(texts):
    found = Counter()
    for number, powers in map(monomial, texts):
        found[powers] += number
    return found


def from_form(output):
    return counted("".join(output.split()).removeprefix("F=").removesuffix(";").split("+"))


def from_text(output):
    """The first term has no tau, and every other one is a coefficient times a power of it."""
    text = re.sub(r"\((\w+)\^\((\d+)\)\)", r"\1(\2)", output.strip()).replace("^(", "(")
    constant, rest = text.split(" + ", 1)
    monomials = [f"{constant}*T(0)"]
    for coefficient, degree in re.findall(r"(.*?)\*tau(?:\^(\d+))?(?: \+ |$)", rest):
        if coefficient.startswith("("):
            coefficient = coefficient[1:-1]
        monomials += [f"{x}*T({degree or 1})" for x in coefficient.split(" + ")]
    return counted(monomials)
