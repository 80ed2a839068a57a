"""Inputs that are easy to misread, each with the value that its writer means."""

import warnings

import pytest

import rewrite
from rewrite import Extension, Morphism, Motive, Problem, TModule, normalize


def notes_of(work):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", rewrite.Note)
        work()
    return notes


@pytest.mark.parametrize("delta", ["t^2 - t", "t*(T + t^2) - (T + t)*t", "T*(T + t^2) - (T + t)*T"])
def test_t_is_tau_in_every_argument(cli, delta):
    """These are the inner biderivations of 1, tau and T."""
    pair = ["--phi", "T |--> t^2 + T", "--psi", "T |--> t + T"]
    assert "split: yes" in cli("reduce", *pair, "--delta", delta).out


def test_t_is_tau_in_a_morphism():
    assert Morphism("t + T", "T |--> t + T") == "T + tau"
    assert Morphism.check("t^2 + T", "T |--> t^2 + T", "t^2 + T")
    assert not Morphism.check("t", "T |--> t + T", "T |--> t + T")
    assert "t is read as an element" in str(notes_of(lambda: Extension("C", "theta", "t^2"))[0].message)


@pytest.mark.parametrize(("size", "q", "name"), [(9, 3, "z2"), (81, 9, "z4"), (8, 2, "z3")])
def test_the_generator_as_sage_prints_it(size, q, name):
    ours = TModule("z + tau", q=q, modulus=f"GF({size})").frobenius_charpoly()
    assert str(TModule(f"{name} + tau", q=q, modulus=f"GF({size})").frobenius_charpoly()) == str(
        ours
    ).replace("z", name)
    assert normalize(f"{name}^{size} - {name}", q=f"GF({size})") == 0


@pytest.mark.parametrize(
    "work",
    [
        lambda: TModule("z + w*tau", q=3, modulus="z^2 + 1"),
        lambda: TModule("z + z2*tau", q=3, modulus="GF(9)"),
        lambda: TModule("theta + z*tau", q=3, modulus="GF(9)"),
        lambda: TModule("z + tau", q=3, modulus="GF(9)").product("z + a*tau"),
        lambda: normalize("z", q=3, modulus="GF(9)") * "z2",
    ],
)
def test_a_note_says_that_k_is_infinite(work):
    assert any("K is infinite" in str(x.message) for x in notes_of(work))


def test_no_such_note_over_a_finite_field():
    notes = notes_of(lambda: TModule("theta + z*tau", q=3, modulus="z^2 + 1", theta="z").points())
    assert not notes


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("θ + 𝔭τ + pτ^2", "theta + p_frak*tau + p*tau^2"),
        (r"\varepsilon - \epsilon", "-epsilon + varepsilon"),
        (r"\vartheta + \theta + \varpi + \pi", "theta + pi + varpi + vartheta"),
        ("𝒑 + 𝔭", "p_bf + p_frak"),
        ("𝜖 - 𝜀", "-epsilon + varepsilon"),
        ("ℒ + 𝐿", "L + L_cal"),
        ("𝔭 - p_frak", "0"),
        (r"\[CurlyRho] + \[Rho]", "rho + varrho"),
        ("𝑝 - p + 𝔮 + ϵ", "epsilon + q"),
        (r"\varepsilon", "epsilon"),
        ("∆ + ℓτ + Ω", "Delta + Omega + ell*tau"),
        (r"\ell - l", "ell - l"),
        ("a₁τ + · · · + a₃τ³", "a_1*tau + a_2*tau^2 + a_3*tau^3"),
        ("τ + . . . + τ³", "tau + tau^2 + tau^3"),
        ("a\n + b\n - c", "a + b - c"),
        ("{{a, b}} // MatrixForm", "[[a, b]]"),
        ("MatrixForm[{{a, b}}]", "[[a, b]]"),
        ("Out[3]//MatrixForm= {{tau a}}", "[[a*tau]]"),
    ],
)
def test_letters_and_signs(text, value):
    found = normalize(text)
    assert str(found) == value
    for name in ("text", "unicode", "latex", "mathematica"):
        assert normalize(found.format(name)) == found


def test_letters_are_apart_across_arguments():
    assert rewrite.ext("θ + 𝔭τ²", "θ + pτ").assumptions == ["p_frak != 0"]
    assert TModule("θ + 𝔭τ + pτ²") - "𝔭τ" == "theta + p*tau^2"


@pytest.mark.parametrize(
    "top",
    [
        "sage: q = 3",
        ">>> q = 3",
        "> q := 3;",
        "In[1]:= q = 3",
        "Example with q = 3",
        "The example (q = 3)",
        "sage: Fq = GF(3)",
    ],
)
def test_a_line_that_sets_the_field_is_read(top):
    assert rewrite.ext(Problem(f"{top}\nphi = theta + tau^2 + 3*tau^5\npsi = theta + tau")).dimension == 2


@pytest.mark.parametrize("top", ["Work over GF(9) here", "Example with theta = 1", "Take q = 3 + 2"])
def test_or_else_refused(top):
    with pytest.raises(rewrite.InputError, match="seems to set the field"):
        Problem(f"{top}\nphi = theta + tau^2")


def test_a_title_may_repeat_the_field():
    assert (
        rewrite.dual(Problem("Example with q = 5 and theta = 1\nq = 5\ntheta = 1\nphi = 1 + tau^2"))
        is not None
    )
    assert TModule(Problem("sage: q = 3\nsage: K.<w> = GF(9)\nphi = w + tau")).points().invariant_factors


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"\phi_T(x) = Tx + x^q + x^{q^2}", "T + tau + tau^2"),
        ("phi_t(X) = theta*X + a*X^9", "theta + a*tau^2"),
        (r"\rho_T(z) = T z + g z^{q}", "T + g*tau"),
        ("phi(x) = T*x + x^3", "T + tau"),
        ("phi(x) = x + tau", "x + tau"),
        (r"\phi_T(\tau) = T + \tau", "T + tau"),
        (r"\phi^w_T = T + \tau^2", "T + tau^2"),
        (r"\phi_t^{\vee} = t + \tau", "t + tau"),
        (r"\psi^{(1)}_T = T + \tau", "T + tau"),
        ("ϕt = θ + τ", "theta + tau"),
        ("ΦT = T + ∆τ²", "T + Delta*tau^2"),
    ],
)
def test_ways_to_give_a_module(text, value):
    assert str(TModule(text, q=3)[0, 0]) == value


def test_two_decorations_are_two_modules():
    problem = Problem("\\phi^w_T = T + \\tau^2\n\\phi^v_T = T + \\tau")
    assert rewrite.ext(problem).matrix == "[[T, 0], [tau, T + tau^2]]"


@pytest.mark.parametrize("psi", ["phi - tau^3 + tau)", "Phi*(tau", "phi + 1.5"])
def test_bad_text_that_names_a_module(cli, psi):
    assert cli("ext", "--phi", "theta + tau^3", "--psi", psi).code == 2


def test_theta_in_the_arguments_of_functions():
    assert normalize("exponential(T + tau, 1)") == "1 + 1/(T^(1) - T)*tau"
    assert normalize("logarithm(T + tau, 1)") == "1 - 1/(T^(1) - T)*tau"
    assert normalize("action(z + tau, t + 1)", q=3, modulus="z^2 + 1") == "z + 1 + tau"
    assert rewrite.Matrix("tensor(C, T + tau)") == "[[T, 1], [tau, T]]"


def test_theta_may_be_called_t(cli):
    assert "[-theta + t, 0]" in cli("motive", "--phi", r"\phi_t = t + \tau^2").out
    f = Morphism("t + tau", "t + tau")
    assert (str(f.norm()), str(f.charpoly()), str(f.dual_isogeny())) == ("t", "X - t", "[[1]]")


@pytest.mark.parametrize(
    ("matrix", "field", "module"),
    [
        ("(t - T)^2", {}, "[[T, 1], [tau, T]]"),
        ("[[0, 1], [T - theta, -g]]", {}, "[[theta + g*tau + tau^2]]"),
        ("[[0, 1], [t - T, -g]]", {}, "[[T + g*tau + tau^2]]"),
        ("(t - z)^3", {"q": 3, "modulus": "z^2 + 1"}, "[[z, 1, 0], [0, z, 1], [tau, 0, z]]"),
    ],
)
def test_a_motive_in_other_letters(matrix, field, module):
    assert str(Motive.from_matrix(matrix, **field).module()) == module


def test_a_module_keeps_its_class_when_theta_gets_a_value():
    phi = TModule("theta + a*tau", q=3)
    assert phi.subs(theta=1, a=1).points().invariant_factors == ["t + 1"]
    assert phi.subs(theta="T").rank == 1
    assert Morphism("theta + tau", "C").subs(theta=1).codomain == "1 + tau"
    assert type(phi.subs(theta="theta + 1")) is rewrite.Matrix


def test_a_note_points_at_the_callers_line():
    for work in (
        lambda: TModule("T + tau"),
        lambda: rewrite.ext("T + tau^2", "T"),
        lambda: Morphism(1, "T + tau"),
    ):
        assert {x.filename for x in notes_of(work)} == {__file__}


@pytest.mark.parametrize("field", [{}, {"q": 3}, {"q": 3, "modulus": "z^2 + 1"}])
def test_rows_of_objects_are_read_as_their_texts_are(field):
    f = "theta" + rewrite.Matrix("a", **field).inverse()[0, 0] * "tau"
    g = rewrite.TwistedPolynomial("z*tau^2", **field)
    found, expected = TModule([[f, 0], [g, f]]), TModule(f"[[{f}, 0], [{g}, {f}]]", **field)
    assert (str(found), found.assumptions) == (str(expected), ["a != 0"])
    moved = rewrite.Matrix([[f, g]], q=3, modulus="z^2 + 1")
    assert str(moved * "z^2") == "[[2*theta + 2/a*tau, 2*z*tau^2]]"
