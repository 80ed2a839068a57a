"""Hypothesis strategies for expressions, as text."""

from hypothesis import strategies as st
from pairs import FIELDS

fields = st.sampled_from(list(FIELDS.values()))
_atoms = st.sampled_from(["a", "b_1", "theta", "z", "1", "2", "3", "E"])
_units = st.sampled_from(["a", "b_1", "(a + b_1)", "(a^(1) - a + E)", "(a*E + 1)"])


def _binary(children, signs):
    return st.builds("({} {} {})".format, children, st.sampled_from(signs), children)


def _twisted(children):
    return st.builds("({})^({})".format, children.map("0 + {}".format), st.integers(-1, 2))


scalars = st.recursive(
    _atoms,
    lambda x: (
        _binary(x, "+-*") | _twisted(x) | st.builds("({}/{})".format, x, _units) | x.map("({})^2".format)
    ),
    max_leaves=4,
)
polynomials = st.recursive(
    scalars | st.sampled_from(["tau", "tau^2", "(a*tau)"]),
    lambda x: _binary(x, "+-*") | _twisted(x),
    max_leaves=4,
)
expressions = st.recursive(polynomials | st.just("sigma"), lambda x: _binary(x, "+-*"), max_leaves=2)


def matrices(entries, height, width):
    rows = st.lists(st.lists(entries, min_size=width, max_size=width), min_size=height, max_size=height)
    return rows.map(lambda x: "[" + ", ".join("[" + ", ".join(row) + "]" for row in x) + "]")


def short_polynomials(coefficients, degree):
    listed = st.lists(st.sampled_from(coefficients), min_size=1, max_size=degree + 1)
    return listed.map(lambda x: " + ".join(f"({c})*tau^{n}" for n, c in enumerate(x)))


in_f125 = short_polynomials(["0", "1", "z", "z^2 + 3", "4*z + 2", "z^2 + z"], 5)
in_symbols = short_polynomials(["0", "1", "a", "theta", "b"], 2)
in_t = st.lists(st.integers(0, 4), min_size=1, max_size=3).map(
    lambda x: " + ".join(f"{c}*t^{n}" for n, c in enumerate(x))
)
