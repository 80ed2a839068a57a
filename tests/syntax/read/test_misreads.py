"""Text that has been misread. It is now read as its writer means it, or with a note, or refused."""

import json
import pickle
import re
from pathlib import Path

import pytest
import sympy

import rewrite
from rewrite import normalize, prove
from rewrite.errors import collecting_notes

MATRICES = "matrix A, B, N"
i, n, tau = sympy.Symbol("i", integer=True), sympy.Symbol("n", integer=True), sympy.Symbol("tau")
ordered_tau, a, k = sympy.Symbol("tau", commutative=False), sympy.IndexedBase("a"), sympy.Idx("k")
A, WRITTEN_OUT = sympy.MatrixSymbol("A", 2, 2), sympy.Matrix([[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\sum_{k=1}^{n} a_{ik}b_{kj}", "sum(a[i, k]*b[k, j] for k in 1..n)"),
        (r"\sum_{j=1}^n a_{j,k}", "sum(a[j, k] for j in 1..n)"),
        (r"\sum_{j=1}^n a_{k,j} + a_{1j}", "sum(a[k, l] for l in 1..n) + a[1, j]"),
        (r"\sum_{j=1}^n c_{ijk}", "sum(c[i, j, k] for j in 1..n)"),
        ("Sum[Subscript[c, j, k], {j, 1, n}]", "sum(c[j, k] for j in 1..n)"),
        (sympy.Sum(sympy.Symbol("c_ik"), (i, 1, n)), "sum(c[i, k] for i in 1..n)"),
        (r"\sum_{j=1}^n a_{ij} - a_{11} - a_{kl}", "sum(a[i, j] for j in 1..n) - a[1, 1] - a[k, l]"),
        (r"\sum_{k=9}^{10} a_{k1}", "a_91 + a_10_1"),
        ("sum(a_min for i in 1..2)", "2*a_min"),
        (r"\prod_{i=1}^n a_i \prod_{i=1}^n b_i", "product(a[i]*b[i] for i in 1..n)"),
        (r"\prod_{i=1}^2 a_i \cdot \prod_{i=1}^2 b_i", "a_1*a_2*b_1*b_2"),
        (r"\prod_{i=1}^2 a_i \sum_{i=1}^2 b_i", "a_1*a_2*(b_1 + b_2)"),
        (r"\prod_{i=1}^2 a_i \prod_{j=1}^1 b_j", "a_1*a_2*b_1^2"),
        (r"1 + x^2 + \cdots + x^{8}", "1 + x^2 + x^4 + x^6 + x^8"),
        (r"x + x^3 + \cdots + x^7 + x^9", "x + x^3 + x^5 + x^7 + x^9"),
        (r"Product[\[Tau] - a[i], {i, 1, 2}]", "a_1*a_2 - (a_1 + a_2)*tau + tau^2"),
        (r"Product[\[Tau]*a[i, j], {i, 1, 2}, {j, 1, 1}]", "a[1, 1]*a[2, 1]*tau^2"),
        (sympy.Product(tau - a[i], (i, 1, 2)), "a_1*a_2 - (a_1 + a_2)*tau + tau^2"),
        (sympy.Product(ordered_tau - a[i], (i, 1, 2)), "(tau - a_1)*(tau - a_2)"),
        (r"a^{\sum_{i=0}^{n-1} q^i}", "product(a^(i) for i in 0..n - 1)"),
        (r"\sum_{i=1}^{n_{1}} a_i + a_{n_{1}}", "sum(a[i] for i in 1..n_1) + a[n_1]"),
        (r"\sum_{m_{0} \leqslant i \leq n} a_i", "sum(a[i] for i in m_0..n)"),
        (r"1 + \[Tau]^4 + O[\[Tau]]^3", "1 + O(tau^3)"),
        (r"O[\[Tau]]^(n + 1)", "O(tau^(n + 1))"),
        (r"O[\[Tau]^3]", "O(tau^3)"),
        (sympy.Symbol("c") * tau + sympy.Order(tau**3), "c*tau + O(tau^3)"),
        (sympy.Sum(k * a[k], (k, 1, n)), "sum(k*a[k] for k in 1..n)"),
        (sympy.KroneckerDelta(i, n + 1), "when(i == n + 1)"),
        (sympy.adjoint(ordered_tau), "sigma"),
        ("twist[a, 2]", "a^(2)"),
        ("[[a, b], [c, d]]^T", "[[a, c], [b, d]]"),
    ],
    ids=str,
)
def test_a_reading(written, meant):
    assert str(normalize(written)) == str(normalize(meant))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"\sum_{k=1}^{n} a_{ik}b_{kj} = n a_{ik}b_{kj} if n >= 0", "false"),
        (r"\sum_{j=1}^{n} a_{ij} = a_{11} if n == 1 and i == 1", "proved"),
        ("(theta*I + N)*A == theta*A + N*A", "proved"),
        (r"A A^{-1} = I_d", "proved"),
        ("[[I, 0], [A, I]]*[[I, 0], [-A, I]] == [[I, 0], [0, I]]", "proved"),
        ("I*a == a", "false"),
        (r"(AB)^{T} = B^{T} A^{T}", "proved"),
        (r"(AB)^\top = A^\top B^\top", "false"),
        (r"(A + B)^{\mathsf{T}} = A^{\intercal} + B^{\intercal}", "proved"),
        ("(A*B)^t == B^t*A^t", "proved"),
        ("A^t*A == A*A^t if t >= 0", "proved"),
        ("A^t*a^t*A == A*a^t*A^t", "proved"),
        (r"\[ab = ba\]", "proved"),
        (r"\(\tau c = c^{q}\tau\)", "proved"),
        (r"$\tau c = c\tau$", "false"),
        (r"{\displaystyle \tau c = c^{(1)}\tau}", "proved"),
        (r"\[\sum_{i=1}^n 1 = n\] if n \geq 0", "proved"),
        (r"\sum_{i=1}^n 1 = 0 if n \leqslant 0", "proved"),
        ("tau^(n*m) == tau**(3*m) if n == 3", "proved"),
    ],
)
def test_a_verdict(claim, verdict):
    assert prove(claim, rules=MATRICES).verdict == verdict


def test_the_identity_in_a_rule_and_a_declared_i():
    assert normalize("A*B*N", rules=f"{MATRICES}\ninverse: A*B -> I") == "N"
    assert prove("I*A == A", rules="matrix A, I").verdict == "false"


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("sum(c for c in S)", "binds nothing"),
        ("product(x for x in range(3))", "binds nothing"),
        ("sum(c_i_old for i in 1..n)", "put the word first"),
        ("sum(a_m1 for m in 1..n)", "unclear"),
        (r"x + x^2 + x^4 + \cdots + x^{16}", "dots"),
        (r"x + x^2 + x^4 + \cdots + x^n", "dots"),
        (r"x + \cdots + x^4 + x^8", "dots"),
        (r"a_1 + a_2 + a_4 + \cdots + a_{16}", "dots"),
        (r"g_1\tau + g_3\tau^3 + \cdots + \Delta\tau^n", "dots"),
        (r"a^{1+q+\cdots+q^{n-1}}", "dots"),
        (r"a^{q+\cdots+q^{n}}", "dots"),
        (r"Product[\[Tau] - a[i], {i, 1, n}]", "commutes"),
        (sympy.Product(tau - a[i], (i, 1, n)), "commutes"),
        ("Sum[a[i], {i, 1, Infinity}]", "finite"),
        ("sum(a[i] for i in -oo..0)", "finite"),
        ("tau^inf", "finite"),
        ("a[[i]]", "part of a list"),
        ("Sum[a[[i, j]], {i, 1, n}]", "part of a list"),
        (A * WRITTEN_OUT - WRITTEN_OUT * A, "MatrixSymbol beside"),
        (A + WRITTEN_OUT, "MatrixSymbol beside"),
        (sympy.Order(sympy.Symbol("x") ** 2), "power of tau"),
        (f"sum(a[i] for i in 1..{'9' * 5000})", "digits"),
        (f"when(n < {'9' * 5000})", "digits"),
        (f"a[{'9' * 5000}]", "digits"),
        (r"a\top", "above a matrix"),
    ],
    ids=lambda x: str(x)[:50],
)
def test_a_refusal(written, cause):
    with pytest.raises(rewrite.InputError, match=cause):
        normalize(written)


@pytest.mark.parametrize(
    "claim",
    [
        "log(x*y) == x*log(y)",
        "deg(a*b) == deg(a)*b",
        "det(a*b) == a*det(b)",
        "Tr(a)^2 == a*Tr(a)*Tr",
        r"\operatorname{deg} f = 1",
        r"exp(x)\theta = 1",
        "Log[x] == 1",
    ],
)
def test_a_claim_has_no_unknown_function(claim):
    with pytest.raises(rewrite.InputError, match="the function"):
        prove(claim)


def test_such_a_function_may_be_defined_and_is_a_product_outside_claims():
    assert prove("deg(2) == 4", rules="r: deg(n_) -> 2*n")
    assert normalize("log(x)") == "log*x"


def notes(function, text, **options):
    with collecting_notes() as found:
        function(text, **options)
    return "\n".join(found)


@pytest.mark.parametrize(
    ("text", "rules", "value", "advice"),
    [
        ("t^(n+1)", "central t", "t", "t**(n + 1)"),
        ("t^(2)", "central t", "t", "t**(2)"),
        ("n^(2)", "index n", "n", "n**(2)"),
        ("theta^(n-1)*theta", "", "theta*theta^(n - 1)", "theta**(n - 1)"),
        ("x^(n+1) - x^n", "", "x^(n + 1) - x^n", "x**(n + 1)"),
        ("(-1)^(n+1)", "", "-1", "(-1)**(n + 1)"),
        ("2^(n)", "", "2", "2**(n)"),
        (r"\delta^{(U)}", "", "delta^(U)", "U*phi - psi*U"),
        (r"d_k(\tau)", "", "d_k*tau", "`operator d`"),
        (r"d_{k+1}(\tau)", "", "d[k + 1]*tau", "`operator d`"),
        (r"\tau(x)", "", "x^(1)*tau", "evaluate(f, x)"),
        (r"\tau(A)", MATRICES, "A^(1)*tau", "evaluate(f, x)"),
        ("D_n", "carlitz", "D_n", "D(...)"),
        ("L[n]", "carlitz", "L[n]", "L(...)"),
        ("A*[[1,2],[3,4]]", MATRICES, "[[A, 2*A], [3*A, 4*A]]", "give the name its entries"),
        (r"\prod_{i=1}^n a_i\,\tau^n", "", "product(a[i]*tau^n for i in 1..n)", "inside the product"),
        (r"\prod_{i=1}^2 a_i c", "", "a_1*a_2*c^2", "inside the product"),
    ],
)
def test_the_released_reading_has_a_note(text, rules, value, advice):
    assert normalize(text, rules=rules) == value
    assert advice in notes(normalize, text, rules=rules)


@pytest.mark.parametrize("text", ["c^(n + 1)*tau", r"\prod_{i=1}^n c a_i", "a_n"])
def test_plain_text_has_no_note(text):
    assert not notes(normalize, text)


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        (r"U\Phi - \Psi U = \Phi U - U\Psi", "`operator Phi, Psi, U`"),
        ("phi*psi == psi*phi", "`operator phi, psi`"),
        ("A[n]*A_1 == A_1*A[n]", "`operator A`"),
        ("U*(V + W) == U*V + U*W", None),
        ("a*b == b*a", None),
    ],
)
def test_a_proof_that_needs_names_to_commute_says_so(claim, line):
    said = notes(prove, claim)
    assert line in said if line else not said


GUARDED = ["f(n_) -> tau^n if integer(n)", "f(n_) -> tau^n if number(n)", "f(n_Integer) -> tau^n"]


@pytest.mark.parametrize("rule", GUARDED)
def test_a_guard_that_asks_makes_no_index(rule):
    assert str(normalize("tau*f(a)*a", rules=f"r: {rule}")) == "a^(1)*f(a)^(1)*tau"
    assert normalize("f(2)", rules=f"r: {rule}") == "tau^2"


@pytest.mark.parametrize(
    ("text", "options", "wanted"),
    [
        ("D(a*b)", {}, "D(a*b)"),
        ("D(a^2) + L(1/a)", {}, "D(a^2) + L(1/a)"),
        ("tau*D(a)*a", {}, "a^(1)*D(a)^(1)*tau"),
        ("tau*D(n)", {"engine": "compiled"}, "D(n)^(1)*tau"),
        ("D_n*L(n)", {"engine": "compiled"}, "D_n*L(n)"),
        ("adjoint(D(n + 3)*tau)", {"engine": "compiled"}, "D(n + 3)^(-1)*sigma"),
        ("D(n + 3)", {"q": 3}, "D(n + 3)"),
    ],
)
def test_an_argument_may_lie_in_k(text, options, wanted):
    assert str(normalize(text, rules="carlitz", **options)) == wanted


def test_a_whole_value_in_a_call_is_not_reduced():
    value = normalize("n*D(n) + L(n + 1)", rules="carlitz", q=2)
    assert value.subs(n=3) == normalize("D(3) + L(4)", rules="carlitz", q=2)


def test_a_saved_symbol_stays_one():
    saved = rewrite.ext("theta + f*tau^2", "C").to_dict() | {"rules": ["r: g(n_) -> tau^n"]}
    assert rewrite.verify(json.loads(re.sub(r"\bf\b", "g(n)", json.dumps(saved))))


def test_a_result_of_the_second_release_keeps_its_meaning():
    folder = Path(__file__).parents[2] / "released" / "b131dab"
    result = rewrite.ext("theta + D(n)*tau^2", "theta + n*tau", rules="carlitz")
    assert str(result.matrix) == "[[theta, 0], [n*tau, theta + n*n^(1)/D(n)^(1)*tau^2]]"
    assert rewrite.verify(folder / "symbol-in-a-call.json") and rewrite.verify(result.to_dict())
    assert pickle.loads((folder / "symbol-in-a-call.pickle").read_bytes()).matrix == result.matrix


@pytest.mark.parametrize("name", ["assume", "prove", "index"])
def test_a_keyword_may_be_given_a_value(name):
    problem = rewrite.Problem(f"{name} = 3\nphi = theta + {name}*tau^2\npsi = C")
    assert rewrite.ext(problem).matrix == rewrite.ext("theta + 3*tau^2", "C").matrix
