"""Coverage-guided fuzzing of the readers: anything but one of our own errors is a crash.

pip install atheris
python benchmarks/fuzz.py CORPUS_FOLDER -max_total_time=600
"""

import contextlib
import io
import re
import shlex
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["rewrite"]):
    import rewrite
    import rewrite.api.prove.proofs
    from rewrite.cli import main
    from rewrite.errors import collecting_notes
    from rewrite.exchange.intake.call import filled
    from rewrite.exchange.intake.problem import problem_in
    from rewrite.exchange.intake.reading import read_modules
    from rewrite.syntax.read import files

ROOT = Path(__file__).parent.parent
SMALL = {
    "terms": 2000,
    "steps": 2000,
    "exponent": 50,
    "twist": 60,
    "chain": 100,
    "digits": 300,
    "factoring": 60,
    "unknowns": 300,
    "rank": 12,
    "completion": 3000,
    "cases": 200,
}
COMMANDS = [
    r"ext --phi '\phi^w_T = T + \tau^2' --psi 'phi - tau^2 + tau' --format latex-document",
    "reduce --phi 'T |--> t^2 + T' --psi 'T |--> t + T' --delta 't^2 - t' --format json",
    r"motive --phi '\phi_t(x) = t x + x^{q^2}' --q 3 --dual",
    "info - --set a=1 <<< Example with q = 3;sage: K.<z> = GF(9);ϕt = z + a𝜏 + 𝔭τ²;psi = C",
    "hom --phi 'z2 + tau' --psi C --q 3 --modulus 'GF(9)' --degree 1",
    "ext - --part zero --rules torsion <<< In[1]:= phi = {{theta + tau^2}} // MatrixForm;psi = theta",
    "normalize 'exponential(T + tau, 1)' --theta T --style readable --without twist-sum",
    "dual --phi 'sym(theta + g*tau + tau^3, 1)' --format sage",
    "integral --phi 'theta + a*tau^3' --psi C --q 3 --value a=-1",
    "repl <<< phi = T + tau^2;r: f(x_Integer) -> x;:ext phi, C;ans[1, 1];:info",
    "rules complete - <<< g: g^2 -> g + 1",
    "normalize 'tau^n*A*sum(a[i]*t*tau^i for i in range(m))' --rule 'matrix A' --rule 'central t' --set m=2",
    "prove '[n + 1] == [n]^(1) + [1] if n >= 0' --trace --format latex",
    "solve '(tau - a)*(theta + tau) == (theta + h*tau)*(tau - a)' --for h",
    "rules reduction --phi 'theta + tau^2' --psi C",
    "ext --phi '[[theta + tau^3, 0], [1, theta + tau]]' --psi 'theta + tau^2' --perfect --verify",
    "relations --phi C --psi C --delta 1 theta tau --q 3",
    "relations --phi 'theta + tau/theta' --point theta --q 2",
    "lvalue --phi 'carlitz(2)' --q 4 --precision 9",
    "class-module --phi 'theta - theta^7*tau' --q 3 --format json",
]
GENERAL = [
    "coefficient(adjoint(theta + sum(a[i]*tau^i for i in 1..n))*sigma^m, k) + when(n > 0)*c^(n - 1)",
    "(1 + a*tau + O(tau^3))^-1 + det([[a, b^n], [product([i] for i in 1..n), d]])",
    r"\sum_{i=1}^{n} a_i\tau^i c^{q^{k+1}} + b_1\tau + \cdots + b_m\tau^m",
    "Sum[a[i]*Subscript[b, i]^(q^i), {i, 0, n}]",
    r"\sum_{k=1}^{n_{1}} a_{ik}b_{k,j} + a_{11} + \prod_{i=1}^n c_i\,\tau^n + x^{\sum_{i=0}^{n} q^i}",
    r"Product[\[Tau] - a[i], {i, 1, 2}] + twist[a, 2] + O[\[Tau]]^3",
    r"1 + x^2 + \cdots + x^{8} + \begin{pmatrix} a \end{pmatrix}^\top",
]
CLAIMS = [
    r"\[(AB)^{T} + \theta I = B^\top A^{t} + \theta\] if n \geq 1",
    r"Théorème_1: {\displaystyle \sum_{j=1}^n A_{ij} U = t^{(n)} w^{(-1)} D(n)}",
    "(a + tau)^-1*det(A) == when(n < 3)*O(tau) if n >= 0 by induction on n",
]
DECLARED = "matrix A, B\noperator U\ncentral t\nfunction w\nr: D(n_) -> [n]*D(n - 1) if n > 0"
FIELDS = [{}, {"q": 3}, {"q": 4, "modulus": "z^2 + z + 1"}]


def expression(source, field):
    value = rewrite.normalize(source, **field)
    for name in ("text", "unicode", "latex", "mathematica", "sage"):
        value.format(name)


def problem(source, field):
    setting, values = filled(problem_in(source, Path("nowhere")), {"phi": None, "psi": None}, field)
    read_modules(values, setting)


def rules(source, field):
    rewrite.normalize("tau*(a + g^2) + D(2) + f(x, tau)", rules=rewrite.RuleSet(source), **field)


def claim(source, field):
    if "=" in source.text:  # any other text would name a file
        for proof in rewrite.prove_all(source.text, rules=DECLARED, **field):
            proof._repr_latex_()


def result(source, field):
    rewrite.verify(source)


def command(source, field):
    """A whole command line, with its standard input after a line of dashes. It can name no file."""
    line, _, given = source.text.partition("\n--\n")
    words = line.split("\n")
    if re.search(r"(?m)^(-o|--o(?!perator)|--j|--l|--max|/|~)|\.\.|\.json|:save|:load|=/", source.text):
        return
    outer, sys.stdin = sys.stdin, io.TextIOWrapper(io.BytesIO(given.encode("utf-8", "replace")))
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            main(words)
    except SystemExit:
        pass
    finally:
        sys.stdin = outer


READERS = [expression, problem, rules, result, command, claim]


def one_input(data):
    if data:
        with contextlib.suppress(rewrite.Error), collecting_notes(), rewrite.limited(**SMALL):
            READERS[data[0] % 6](files.decode("input", data[1:]), FIELDS[data[0] // 6 % 3])


def seed(folder):
    folder.mkdir(exist_ok=True)
    drinfeld = ROOT / "examples" / "finite-field.tau"
    value = rewrite.normalize("[[a_1^(2)/(b + 1)*tau^2, -3/2], [sigma, theta^2]]")
    samples = [(0, value.format(name)) for name in ("text", "unicode", "latex", "mathematica")]
    samples += [(0, "right_gcd(x^(q^2 - 1)*tau, adjoint(a)) + twist(a, 2) + action(theta + tau, t)")]
    samples += [(0, text) for text in GENERAL] + [(5, text) for text in CLAIMS]
    samples += [(n, path.read_text()) for path in (ROOT / "tests" / "paper").glob("*.tex") for n in (0, 1)]
    samples += [(1, path.read_text()) for path in ROOT.glob("examples/*.tau")]
    samples += [(2, path.read_text().replace(":", "2:")) for path in ROOT.glob("*/*.rules")]
    samples += [(3, rewrite.ext(drinfeld, part=part).to_json()) for part in ("all", "zero")]
    samples += [(3, rewrite.ext("theta + a*tau^2", "theta + g*tau", rules="golden: g^2 -> g + 1").to_json())]
    for line in COMMANDS:
        words, _, given = line.partition(" <<< ")
        samples.append((4, "\n".join(shlex.split(words)) + "\n--\n" + given.replace(";", "\n")))
    for n, (reader, text) in enumerate(samples):
        (folder / f"seed-{n}").write_bytes(bytes([reader]) + text.encode())


if __name__ == "__main__":
    seed(Path(sys.argv[1]))
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
