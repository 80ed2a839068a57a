"""Every notation gives the value of the clean form, or a message that names the cause."""

import codecs
import json

import pytest
import sympy
from hypothesis import given
from published import EXAMPLES
from strategies import expressions, fields, matrices

import rewrite
from rewrite import Matrix, normalize


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        ("a tau + 3tau + aτ", "(2*a + 3)*tau"),
        ("x^q + x^(q^2) + x^(q+1) + twist(x, -1)", "x^(1) + x^(2) + x^(1)*x + x^(-1)"),
        ("x**2 + x**(2) + x² + tau^(2)", "3*x^2 + tau^2"),
        ("x^-1 + -x^2 + 2^3^2", "1/x - (x*x) + 512"),
        ("E*lambda*gamma*N*S*I", "I*S*N*gamma*lambda*E"),
        ("(1 + a + 2*a^2 + a^3)^2 + x^(2*(1 + 1 + 1 + 1))", "(1+a+2*a^2+a^3)^2 + x^(8)"),
        ("θ − c⁽¹⁾·τ² + a₁\u00a0σ + ϑ", "theta + vartheta - c^(1)*tau^2 + a_1*sigma"),
        (
            r"$\theta^{(1)} + \theta^{q^2}\,{\tau}^3 + a_{1}\cdot\tau$",
            "theta^(1) + theta^(2)*tau^3 + a_1*tau",
        ),
        (r"\frac{a\tau}{b} + \frac12 + 3^{-(1)}", "a/b*tau + 5/6"),
        (r"ab\tau + a^{(1)}_{2}", "a*b*tau + a_2^(1)"),
        (
            r"\Phi_t = \begin{pmatrix} \theta & 1 \\ \tau & \theta \\ \end{pmatrix}",
            "[[theta, 1], [tau, theta]]",
        ),
        (r"\[\begin{bmatrix} a \\ b\quad \end{bmatrix}.\]", "[[a], [b]]"),
        (
            r"{{\[Theta] + \[Tau] a, Subscript[a, 1]^(q^2)}} (* a (* nested *) one *);",
            "[[theta + a*tau, a_1^(2)]]",
        ),
        ("{{a^(2) + tau^2*b, (tau + a)^2}}", "[[a^2 + b*tau^2, a^2 + 2*a*tau + tau^2]]"),
    ],
)
def test_notations(written, clean):
    assert str(normalize(written)) == str(normalize(clean))


@pytest.mark.parametrize(
    ("text", "reading", "result"),
    [
        ("a^(-1)", "inverse twist", "a^(-1)"),
        ("2^(3)", "fixes numbers", "2"),
        ("(theta + tau)^(2)", "read as a twist", "theta^(2) + tau"),
        ("tau/a", "inverse on the right", "1/a^(1)*tau"),
        ("a(b + c)", "a product", "a*b + a*c"),
        ("ab", "one symbol", "ab"),
        ("Tau", "one symbol", "Tau"),
        ("1/2a", "left to right", "a/2"),
    ],
)
def test_a_doubtful_reading_gets_one_line(cli, text, reading, result):
    code, out, err = cli("normalize", text)
    assert (code, out) == (0, result + "\n")
    assert reading in err and err.count("\n") == 1


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("theta + * tau", "unexpected '*'", "1:9"),
        ("(a + b", "never closed", "1:1"),
        ("a + 1.5", "decimal number", "1:5"),
        ("[[a, b], [c]]", "row 2 has 1 entries", "1:11"),
        ("[[a, b]] * [[a, b]]", "cannot multiply a 1x2", "1:1"),
        ("1/(tau + 1)", "only scalars and powers of tau", "1:3"),
        ("a^theta", "must be a whole number", "1:1"),
        (r"\tau^12", "only the first digit", "1:6"),
        (r"\sqrt{a}", "\\sqrt", "1:1"),
        ("tau*a;", "may be Mathematica", "1:1"),
        ("__import__('os')", "unexpected '_'", "1:1"),
        ("", "empty", "1:1"),
    ],
)
def test_errors_give_the_place_and_the_cause(cli, text, cause, place):
    code, out, err = cli("normalize", text)
    assert (code, out) == (2, "")
    assert cause in err and f"<expression>:{place}" in err


@given(expressions | matrices(expressions, 2, 2) | matrices(expressions, 1, 1), fields)
def test_every_output_reads_back(text, field):
    value = normalize(text, **field)
    for name in ("text", "unicode", "latex", "mathematica"):
        assert str(normalize(value.format(name), **field)) == str(value), name
    assert str(normalize(value.to_sympy(), **field)) == str(value)


@pytest.mark.parametrize(
    "name", ["ab", "a1", "a_1_x", "Pi", "pi", "N", "Theta_2", "lambda", "omicron", "a_01", "q"]
)
def test_every_name_reads_back(name):
    value = normalize(f"[[{name}^(1)*tau, {name}]]")
    texts = [value.format(x, "expanded") for x in ("unicode", "latex", "mathematica")]
    assert {str(normalize(text)) for text in texts} == {str(value)}


def test_sympy():
    a, theta, q, tau = sympy.symbols("a theta q tau")
    operator = sympy.Symbol("tau", commutative=False)
    assert normalize(sympy.Function("twist")(a, 1)) == "a^(1)"
    assert normalize((a + operator) ** 2) == "a^2 + (a + a^(1))*tau + tau^2"
    assert normalize((a + tau) ** 2 * theta ** (q**2)) == "theta^(2)*(a^2 + 2*a*tau + tau^2)"
    assert normalize(operator * sympy.Symbol("a", commutative=False)) == "a^(1)*tau"
    assert (
        rewrite.ext(sympy.Matrix([[theta + tau**2]]), theta + tau).matrix.to_sympy()[1, 1]
        == theta + operator**2
    )
    for wrong in (sympy.Float(0.5) * a, sympy.sqrt(a), sympy.pi, sympy.sin(a), sympy.Symbol("a b")):
        with pytest.raises(rewrite.InputError):
            normalize(wrong)


@pytest.mark.parametrize("name", ["phi", "Phi", "PHI", "Φ", "φ", "ϕ", "phi_t", r"\Phi_t", r"\[Phi]"])
def test_the_names_of_phi(name):
    assert rewrite.ext(rewrite.Problem(f"{name} = theta + tau^2\npsi = theta + tau")).dimension == 2


SAVINGS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \t\n\n")).encode(),
    "title": lambda text: f"Notes on Ext, draft 2\n{text}".encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "code page": lambda text: text.replace("# ", "# Głoch ").encode("cp1250"),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", ["problem", "rules", "result"])
def test_files_as_editors_save_them(cli, tmp_path, kind, saving):
    text, command = {
        "problem": ((EXAMPLES / "example-4-1.tau").read_text(), ["ext"]),
        "rules": ((EXAMPLES / "carlitz.rules").read_text(), ["normalize", "D(2)*L(1)", "--rules"]),
        "result": (rewrite.ext(EXAMPLES / "finite-field.tau").to_json(), ["info"]),
    }[kind]
    (tmp_path / "clean").write_text(text)
    (tmp_path / "saved").write_bytes(SAVINGS[saving](text))
    clean, saved = cli(*command, tmp_path / "clean"), cli(*command, tmp_path / "saved")
    assert saved[:2] == (0, clean.out)
    assert ("skipped the title" in saved.err) == (saving == "title")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("phi = theta + tau^2", "psi is missing"),
        ("q 5\nphi = theta + tau^2\npsi = theta + tau", "not of the form name = value"),
        ("phi = theta + tau^2\n tau^3\npsi = theta + tau", "name = value"),
        ("phi = theta + tau^2\nphi = theta + tau^3\npsi = theta + tau", "another value"),
        ("phi = theta + g*tau^2\ng = 2\npsi = theta + tau", "before it is given"),
        ("modulus = z^2 + 1\nphi = theta + tau^2\npsi = theta + tau", "a modulus needs q"),
        ("q = 9\nmodulus = z^3 + 2*z + 1\nphi = theta + tau^2\npsi = theta + tau", "does not contain F_9"),
        ("q = 5\ntheta = tau\nphi = theta + tau^2\npsi = theta + tau", "theta must be a constant"),
        ("phi = [[theta, tau]]\npsi = theta + tau", "not a square one"),
        ("phi = theta + sigma\npsi = theta + tau", "it has sigma"),
    ],
)
def test_bad_problem_files(cli, text, cause):
    code, out, err = cli("ext", "-", stdin=text)
    assert (code, out) == (2, "") and cause in err


def test_a_misspelled_setting_is_pointed_out(cli):
    assert "Q is not used" in cli("ext", "-", stdin="Q = 5\nphi = theta + tau^2\npsi = theta + tau").err


def test_a_saved_result_is_the_next_input(cli, tmp_path):
    first = tmp_path / "first.json"
    cli("dual", "--phi", "theta + a*tau + tau^3", "--q", "5", "--format", "json", "-o", first)
    (tmp_path / "next.tau").write_text("phi = first.json\n")
    for words in ([first], ["--phi", first], [tmp_path / "next.tau"]):
        result = json.loads(cli("dual", *words, "--format", "json").out)
        assert (result["q"], result["matrix"]) == (5, [["theta + a*tau + tau^3"]])
    assert rewrite.ext("theta + tau^2", first).psi == Matrix("[[theta, 4*a*tau + tau^2], [tau, theta]]", q=5)
    assert "cannot mix two fields" in cli("dual", first, "--q", "7").err
