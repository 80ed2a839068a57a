import re
from pathlib import Path

import pytest

import rewrite
from rewrite import Matrix, TModule, TwistedPolynomial


def test_integers_and_rationals():
    f = TwistedPolynomial("a + tau")
    assert f - f == 0 and 0 == f - f and f - f != 1
    assert 2*f == f + f == f*2 and (1/2)*f == f/2 and f^2 == f*f and 1 - f == -(f - 1)
    assert f.subs(a=3/2).coefficient(0) == 3/2 and f.twist(2) == "a^(2) + tau"
    assert Matrix([[1, 1/2], [0, "tau"]])[0, 1] == 1/2
    assert rewrite.ext("theta + tau^3", TModule.carlitz(1, q=5), q=5, max_steps=10^6).degree == 2
    assert rewrite.integrality("theta + a*tau^2", "C", values={"a": -1/2}, q=3)
    with pytest.raises(rewrite.InputError):
        f == QQ["x"].quotient(QQ["x"].gen()^2).gen()


def fields():
    for q, n in ((5, 3), (4, 2), (3, 1), (9, 1)):
        Fq = GF(q)
        A = Fq["T"]
        K = Fq.extension(n, "z") if n > 1 and Fq.degree() == 1 else Fq.extension(n)
        yield A, K.gen(), K.gen()^2 + 1
        T = Frac(A).gen()
        yield A, T, (T + Fq.gen())/(T^2 + T + 1)
    u = Frac(GF(3)["u"]).gen()
    yield GF(3)["T"], u^2 + 1, u


def test_drinfeld_modules_go_in_and_come_back():
    for A, theta, a in fields():
        phi, psi = DrinfeldModule(A, [theta, a, 1, theta]), DrinfeldModule(A, [theta, 1])
        module = TModule(phi)
        assert module.to_sage() is phi and module == phi and module.rank == 3
        square = module("t^2 + 1")[0, 0].to_sage()
        assert square.parent() is phi.ore_polring() and square == phi(A.gen()^2 + 1)
        result = rewrite.ext(phi, psi)
        assert rewrite.verify(result)
        back = result.to_sage()
        assert back.base_ring() is phi.ore_polring() and back[2, 2][0] == theta
        assert Matrix(back) == result.matrix and TModule(back, theta=theta) == result.matrix


def test_ore_polynomials():
    F.<w> = GF(16)
    L = Frac(GF(3)["T"])
    for K, e, a in ((F, 2, w), (F, 1, w), (L, 1, L.gen()), (L, 2, 1/L.gen())):
        R.<x> = OrePolynomialRing(K, K.frobenius_endomorphism(e))
        f, g = x^3 + a*x + 1, a*x^2 + x + a^2
        mine = TwistedPolynomial(f)
        assert mine.to_sage().parent() is R and mine.to_sage() == f
        assert (mine*g).to_sage() == f*g and (g*mine).to_sage() == g*f and (a*mine).to_sage() == a*f
        assert tuple(y.to_sage() for y in mine.right_quo_rem(g)) == f.right_quo_rem(g)


def test_elements_moduli_and_matrices():
    K.<z> = GF(81)
    for modulus in (K, K.modulus()):
        assert (TwistedPolynomial("tau", q=9, modulus=modulus)*z).coefficient(1) == z^9
    assert TModule("theta + tau", q=3, theta=z).to_sage().gen()[0] == z
    assert TwistedPolynomial(z^5, q=3).to_sage() == z^5
    m = matrix(K, [[z, 1], [0, z^2]])
    assert Matrix(m, q=3).inverse().to_sage() == m^-1
    assert TModule.drinfeld([z, 0, 1], q=9).to_sage().rank() == 2
    with pytest.raises(rewrite.InputError, match="cannot mix two fields"):
        TwistedPolynomial("tau", q=5)*z
    with pytest.raises(rewrite.InputError, match="cannot mix two fields"):
        TwistedPolynomial(z, q=3) == GF(9).gen()


def test_a_value_of_ours_gets_a_parent():
    f = TwistedPolynomial("theta + a/(theta + 1)*tau", q=4)
    assert TwistedPolynomial(f.to_sage()^2) == str(f*f)
    assert TModule("theta + tau", q=3).to_sage().function_ring().base_ring().order() == 3
    with pytest.raises(rewrite.NotCovered, match="needs q"):
        TwistedPolynomial("tau").to_sage()


def test_latex():
    assert str(latex(rewrite.normalize("tau*a"))) == r"a^{(1)} \tau"
    assert r"\begin{array}" in latex(rewrite.ext("theta + tau^2", "C"))


def test_the_code_for_sage_leaves_the_users_names_alone():
    for field in ({}, {"q": 3}, {"q": 5, "modulus": "z^3 + 3*z + 3", "theta": "z"}):
        f = TwistedPolynomial("theta + g'*tau", **field)
        scope = dict(globals(), T=1, F=2, x=3)
        before = set(scope)
        exec(preparse(f.format("sage")), scope)
        assert (scope["T"], scope["F"], scope["x"]) == (1, 2, 3)
        assert set(scope) - before <= {"K", "R", "result"}
        assert (scope["result"]^2).degree() == 2


def test_the_manuals_examples():
    pages = sorted((Path(rewrite.__file__).parents[1] / "docs").glob("*.md"))
    blocks = [x for page in pages for x in re.findall(r"(?s)```sage\n(.*?)```", page.read_text(encoding="utf-8"))]
    assert blocks
    for block in blocks:
        scope = dict(globals())
        exec(preparse(block), scope)
        assert scope["result"].base_ring() is scope["phi"].ore_polring()
