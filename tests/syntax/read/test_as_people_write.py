"""Mathematics as papers and SageMath print it, each beside the same in the plain syntax."""

import json

import pytest
import sympy

import rewrite
from rewrite import Problem, TModule, normalize

C2 = "[[theta, 1], [tau, theta]]"
N, A = r"\begin{pmatrix} 0 & 1 \\ 0 & 0 \end{pmatrix}", r"\begin{pmatrix} 0 & 0 \\ 1 & 0 \end{pmatrix}"


@pytest.mark.parametrize(
    ("written", "plain", "q"),
    [
        (r"\theta + [1]\tau + \tau^2", "theta + (theta^(1) - theta)*tau + tau^2", None),
        (r"\frac{g}{[2][1]^q}", "g/((theta^(2) - theta)*(theta^(2) - theta^(1)))", None),
        (r"\begin{pmatrix} [1] \end{pmatrix}", "[[theta^(1) - theta]]", None),
        (r"\theta\left[2\right]", "theta*(theta^9 - theta)", 3),
        ("[[[1], 0]]", "[[theta^(1) - theta, 0]]", None),
        (r"\left[\theta + 1\right]\tau", "(theta + 1)*tau", None),
        (r"\tau^{q}", "tau^3", 3),
        ("a*tau^(q^2 - 1)", "a*tau^3", 2),
        ("(sigma^2)^q", "sigma^8", 4),
        ("x^p", "x^3", 9),
        (r"x^{p^2 - 1}\tau^p", "x^3*tau^2", 4),
        ("(a + b)^(p + q)", "(a + b)^(1)*(a + b)^(1)", 5),
        (rf"\theta I + {N} + {A}\tau", C2, None),
        (rf"\theta I_2 + {N} + {A}\tau", C2, None),
        (rf"\theta \mathrm{{Id}} + {N} + {A}\tau", C2, None),
        (r"\[Theta] IdentityMatrix[2] + {{0, 1}, {\[Tau], 0}}", C2, None),
        ("(theta + tau)*I + [[-tau, 1], [tau, -tau]]", C2, None),
        ("carlitz(2) - theta*Id_2", "[[0, 1], [tau, 0]]", None),
        ("I*[[1, 0], [0, 1]]", "[[I, 0], [0, I]]", None),
        (r"\begin{pmatrix} \theta & \\ & \theta \end{pmatrix}", "[[theta, 0], [0, theta]]", None),
        (r"\begin{bmatrix} & & 1 \\ a & & \\ \end{bmatrix}", "[[0, 0, 1], [a, 0, 0]]", None),
        (r"\begin{pmatrix} a \\ b & c \end{pmatrix}", "[[a, 0], [b, c]]", None),
        ("carlitz(2)", C2, None),
        (r"C^{\otimes 2}", C2, None),
        ("a^q_1*tau", "a_1^(1)*tau", None),
        (r"a^q_1 \tau + b^{q^{2}}_{2}", "a_1^(1)*tau + b_2^(2)", None),
        ("a^(2)_3 + a^2_1", "a_3^(2) + a_1^2", None),
        (r"g^{\prime} g'_1 \tau g''", "g'*g_1'*g''^(1)*tau", None),
        (r"\tilde g_1 + \tilde{g_1}", "2*g_tilde_1", None),
        ("$\\theta + a\n \\tau$", "theta + a*tau", None),
        (
            "\\begin{align*} \\phi_t &= \\theta + a\\tau \\\\\n &\\quad + \\tau^2 \\end{align*}",
            "theta + a*tau + tau^2",
            None,
        ),
        ("\\[ \\theta + \\bigl(a \\\\ &- b\\bigr)\n\\tau \\]", "theta + (a - b)*tau", None),
        (r"\theta + \sum_{i=1}^{3} g_i \tau^i", "theta + g_1*tau + g_2*tau^2 + g_3*tau^3", None),
        (r"\sum_{i=0}^2 a_{2i+1}^{q^i}\tau^{i} - b", "a_1 + a_3^(1)*tau + a_5^(2)*tau^2 - b", None),
        (r"\sum\limits_{1 \le i \le 2} \sum_{j=1}^{i} a_{i,j}", "a_1_1 + a_2_1 + a_2_2", None),
        (r"\prod_{i=1}^2 [i]", "(theta^(1) - theta)*(theta^(2) - theta)", None),
        (
            r"\theta + g_1\tau + \cdots + g_4\tau^4",
            "theta + g_1*tau + g_2*tau^2 + g_3*tau^3 + g_4*tau^4",
            None,
        ),
        (r"a_0 + a_1\tau + \dots + \Delta\tau^3", "a_0 + a_1*tau + a_2*tau^2 + Delta*tau^3", None),
        ("tau^2 + tau^4 + ... + tau^8", "tau^2 + tau^4 + tau^6 + tau^8", None),
        ("1 + tau + … + tau^3", "1 + tau + tau^2 + tau^3", None),
        (r"(\theta + \tau) \circ a", "theta*a + a^(1)*tau", None),
        ("τ∘a∘τ", "a^(1)*tau^2", None),
        (r"\[Tau] ** a", "a^(1)*tau", None),
        (r"{{b \[Tau]**a**\[Tau], \[Tau]**2}}", "[[b*a^(1)*tau^2, tau^2]]", None),
        (r"(a + \[Tau])**(b + \[Tau])", "(a + tau)*(b + tau)", None),
    ],
)
def test_reading(written, plain, q):
    assert str(normalize(written, q=q)) == str(normalize(plain, q=q))


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (r"\tau^{q}", "give q"),
        ("x^p", "p is a symbol"),
        ("tau + tau^2 + tau^4 + ... + tau^16", "not plain"),
        (r"\theta + \cdots + g_3\tau^3", "not plain"),
        (r"\theta + g_1\tau + \cdots", "a term on each side"),
        (r"\begin{pmatrix} a & \cdots \end{pmatrix}", "terms of a sum"),
        (r"\theta I_3 + " + N, "cannot add a 3x3"),
        (r"\tilde{a + b}", "one name"),
        ("\\begin{align} a - \\\\ - b \\end{align}", "repeats the minus sign"),
    ],
)
def test_refusals(written, cause):
    with pytest.raises(rewrite.InputError, match=cause):
        normalize(written)


@pytest.mark.parametrize(
    ("written", "word"),
    [
        (r"\tau(a)", "evaluate"),
        ("tau^2(a + b)", "evaluate"),
        ("sigma(a)^2", "evaluate"),
        (r"[1]\tau", "Carlitz"),
    ],
)
def test_notes(cli, written, word):
    assert word in cli("normalize", written).err


@pytest.mark.parametrize(
    "name",
    ["g'", r"\tilde{g}", r"\overline{\alpha}", r"\mathfrak{p}", r"\hat{\bar{a}}_{1}''", r"\mathcal{O}_{2}"],
)
def test_names_print_back_as_typed(name):
    value = normalize(f"{name} \\tau")
    assert value.format("latex") == f"{name} \\tau"
    assert [normalize(value.format(x)) for x in ("text", "unicode", "mathematica")] == [value] * 3
    assert normalize(value.to_sympy()) == value


@pytest.mark.parametrize(
    "field", [{"q": 3, "theta": 0}, {"theta": 0}, {"q": 2, "modulus": "z^2 + z + 1", "theta": 0}]
)
@pytest.mark.parametrize("written", [r"\theta^{q-1}", "theta^(q^2 - q)", "theta^(q^2 - 1)"])
def test_a_power_of_zero(written, field):
    assert normalize(written, **field) == 0


@pytest.mark.parametrize(
    "text",
    [
        "delta = tau\nphi = theta + Delta*tau^2\npsi = theta + tau",
        "\\delta_t = \\tau\n\\phi_t = \\theta + \\Delta\\tau^2\n\\psi_t = C",
        "psi = theta + tau\nphi = theta + Psi*tau^2",
        "Theta = Delta\nphi = theta + Theta*tau^2\npsi = C",
        "Phi = Delta\nphi = theta + Phi*tau^2\npsi = C",
    ],
)
def test_a_coefficient_that_is_spelled_like_a_role(text):
    assert str(rewrite.ext(Problem(text)).phi).replace("Psi", "Delta") == "[[theta + Delta*tau^2]]"


def test_capital_delta_is_the_biderivation_only_where_nothing_uses_it():
    pair = "phi = theta + Delta*tau^2\npsi = theta + tau\n"
    assert rewrite.Extension(Problem("Delta = tau\n" + pair.replace("Delta", "b"))).delta == "tau"
    with pytest.raises(rewrite.InputError, match="delta is missing"):
        rewrite.Extension(Problem("Delta = a + 1\n" + pair))
    assert normalize("f(a)", rules="r: f(delta_) -> Delta*delta") == "Delta*a"


@pytest.mark.parametrize(
    ("file", "flags"),
    [
        ("", ["--phi", "theta + tau^2", "--psi", "theta + tau", "--delta", "tau*phi - psi*tau"]),
        ("u = a*tau\nphi = theta + tau^2\npsi = C", ["--delta", "u*Phi - Psi*u"]),
        ("phi = theta + tau^3\npsi = C\ndelta = tau*phi - psi*tau", ["--phi", "theta + tau^2"]),
        ("psi = C\ndelta = tau*phi(t) - psi*tau", ["--phi", "psi + tau^2"]),
    ],
)
def test_flags_and_files_see_each_other(cli, file, flags):
    assert "split: yes" in cli("reduce", *["-"] * bool(file), *flags, stdin=file).out


def test_flags_in_a_circle(cli):
    code, _, err = cli("ext", "--phi", "psi + tau^2", "--psi", "phi - tau^2")
    assert code == 2 and "in terms of the other" in err


@pytest.mark.parametrize(
    "text",
    [
        r"\phi(t) = T + g\tau + \tau^2, \psi(t) = T + \tau",
        "\\phi_T = T + g\\tau + \\tau^2\n\\psi_T = C",
        "\\rho_t = T + g\\tau + \\tau^2\nC_t = T + \\tau",
        "$\\phi: T \\mapsto T + g\\tau + \\tau^2$\n$\\psi \\colon T \\longmapsto T + \\tau$",
        "T |--> t^2 + g*t + T\nT |--> t + T",
        "Drinfeld module defined by T |--> τ^2 + g*τ + T\nDrinfeld module defined by T |--> τ + T",
        "\\phi: T \\mapsto t^{2} + g t + T\n\\psi: T \\mapsto t + T",
        "h = g*tau\nE = T + h + tau^2\nF = carlitz(1)",
        "psi = T + tau\n\\varrho_T = T + g\\tau + \\tau^2",
    ],
)
def test_labels(cli, text):
    code, out, err = cli("ext", "-", "--format", "json", stdin=text)
    assert code == 0, err
    assert json.loads(out)["matrix"] == [["T", "0"], ["tau", "T - g*tau + tau^2"]]
    assert json.loads(out)["theta"] == "T" and "theta is taken to be the constant term, T" in err


@pytest.mark.parametrize("engine", ["rules", "compiled"])
@pytest.mark.parametrize(
    ("theta", "field"),
    [
        ("T", {}),
        ("x", {"q": 3}),
        ("t", {}),
        ("z^2 + 1", {"q": 5, "modulus": "z^3 + 3*z + 3"}),
        ("0", {"q": 2}),
    ],
)
def test_theta_from_the_constant_term(theta, field, engine):
    phi = f"[[{theta} + tau^3, 1], [a*tau, {theta} + tau^3]]"
    result = rewrite.ext(phi, "carlitz(2)", engine=engine, verify=True, **field)
    usual = rewrite.ext("[[theta + tau^3, 1], [a*tau, theta + tau^3]]", C2, **field)
    assert str(result) == str(usual.matrix.subs(theta=theta))
    assert result == rewrite.ext(phi, "carlitz(2)", theta=theta, **field)
    assert rewrite.verify(result.to_dict()) and TModule(result.to_dict()) == result.matrix


def test_a_constant_term_that_is_not_triangular():
    assert TModule("[[T + 1, -1], [1, T - 1 + tau]]").nilpotent_part == "[[1, -1], [1, -1]]"
    module = TModule("[[z + 1, 1], [1, z + 1 + tau]]", q=2, modulus="z^2 + z + 1")
    assert module.nilpotent_part == "[[1, 1], [1, 1]]"


def test_the_users_letter_serves_everywhere():
    phi = TModule("T + tau")
    assert phi("T^2") == phi("t^2") == phi * phi
    assert rewrite.TwistedPolynomial("tau") * phi - phi * rewrite.TwistedPolynomial("tau") == "[1]*tau"
    assert rewrite.Morphism("T + tau", "T + tau").codomain == phi
    assert phi.exponential(1).format(style="readable") == "[[1 + 1/[1]*tau]]"


@pytest.mark.parametrize(
    ("phi", "psi", "cause"),
    [
        ("2*theta + tau^2", "C", "not nilpotent"),
        ("T + tau^2", "x + tau", "T in phi and x in psi"),
        ("theta + tau^2", "T + tau", "theta in phi and T in psi"),
        ("tau^2", "tau", "not nilpotent"),
    ],
)
def test_constant_terms_that_are_errors(cli, phi, psi, cause):
    code, _, err = cli("ext", "--phi", phi, "--psi", psi)
    assert code == 2 and cause in err


@pytest.mark.parametrize("field", ["GF(81)", "GF(3^4, 'z')", r"\mathbb{F}_{81}", "F_81"])
def test_a_field_by_its_size(cli, field):
    # Conway's polynomial
    code, out, err = cli("normalize", "z^4", "--q", 9, "--modulus", field)
    assert (code, out) == (0, "z^3 + 1\n") and "z^4 + 2*z^3 + 2" in err
    assert TModule(Problem(f"q = 3\nK = {field}\nphi = z + z^4*tau")) == "z + (z^3 + 1)*tau"
    assert "does not contain F_27" in cli("normalize", "z", "--q", 27, "--modulus", field).err


@pytest.mark.parametrize("right", ["twsit(x)", "g(x) + 1", "x*adjiont(x)"])
def test_a_misspelled_function_in_a_rule(cli, right):
    rule = f"r: f(x_) -> {right}"
    assert "is no function" in cli("normalize", "a", "--rules", "-", stdin=rule).err
    code, out, _ = cli("rules", "check", "-", stdin=rule)
    assert code == 1 and "unknown: " in out


def test_a_new_built_in_name_gives_way():
    assert normalize("carlitz(2)", rules="r: carlitz(n_) -> tau^n") == "tau^2"
    assert normalize("identity(a + b)") == "identity*(a + b)"
    assert TModule(Problem("carlitz = a\nphi = theta + carlitz(2)*tau")) == "theta + 2*a*tau"
    assert normalize("carlitz(1)", rules="named-carlitz: a -> b") == "theta + tau"


@pytest.mark.parametrize("commutative", [False, True])
def test_an_unevaluated_product_of_sympy_keeps_its_order(commutative):
    a, b, tau = sympy.Symbol("a"), sympy.Symbol("b"), sympy.Symbol("tau", commutative=commutative)
    assert normalize(sympy.Mul(tau, a, evaluate=False)) == "a^(1)*tau"
    assert normalize(sympy.Mul(b, tau**2, a, evaluate=False)) == "b*a^(2)*tau^2"
    assert normalize(1 + sympy.Mul(tau, 1 / a, tau, evaluate=False)) == "1 + 1/a^(1)*tau^2"
    assert normalize(tau * a) == "a*tau"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("action(C, t^2)", "theta^2 + (theta + theta^(1))*tau + tau^2"),
        ("exponential(C, 1)", "1 + 1/[1]*tau"),
        ("logarithm(C, 1)", "1 - 1/[1]*tau"),
    ],
)
def test_c_is_the_carlitz_module_in_an_argument(text, expected):
    assert rewrite.normalize(text) == expected


def test_c_may_be_theta_instead():
    assert rewrite.normalize("action(C, t^2)", theta="C") == "C^2"
