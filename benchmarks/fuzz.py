"""Coverage-guided fuzzing of the readers: anything but one of our own errors is a crash.

pip install atheris
python benchmarks/fuzz.py CORPUS_FOLDER -max_total_time=600
"""

import contextlib
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["rewrite"]):
    import rewrite
    from rewrite.errors import collecting_notes
    from rewrite.interop.problem import filled, problem_in
    from rewrite.interop.reading import read_modules
    from rewrite.syntax import files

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
}
FIELDS = [{}, {"q": 3}, {"q": 4, "modulus": "z^2 + z + 1"}]


def expression(source, field):
    value = rewrite.normalize(source, **field)
    for name in ("text", "unicode", "latex", "mathematica", "sage"):
        value.format(name)


def problem(source, field):
    setting, values = filled(problem_in(source, Path("nowhere")), {"phi": None, "psi": None}, field)
    read_modules(dict(zip(("phi", "psi"), values, strict=True)), setting)


def rules(source, field):
    rewrite.normalize("tau*(a + g^2) + D(2) + f(x, tau)", rules=rewrite.RuleSet(source), **field)


def result(source, field):
    rewrite.verify(source)


READERS = [expression, problem, rules, result]


def one_input(data):
    if data:
        with contextlib.suppress(rewrite.Error), collecting_notes(), rewrite.limited(**SMALL):
            READERS[data[0] % 4](files.decode("input", data[1:]), FIELDS[data[0] // 4 % 3])


def seed(folder):
    folder.mkdir(exist_ok=True)
    drinfeld = ROOT / "examples" / "finite-field.tau"
    value = rewrite.normalize("[[a_1^(2)/(b + 1)*tau^2, -3/2], [sigma, theta^2]]")
    samples = [(0, value.format(name)) for name in ("text", "unicode", "latex", "mathematica")]
    samples += [(0, "right_gcd(x^(q^2 - 1)*tau, adjoint(a)) + twist(a, 2) + action(theta + tau, t)")]
    samples += [(n, path.read_text()) for path in (ROOT / "tests" / "paper").glob("*.tex") for n in (0, 1)]
    samples += [(1, path.read_text()) for path in ROOT.glob("examples/*.tau")]
    samples += [(2, path.read_text().replace(":", "2:")) for path in ROOT.glob("*/*.rules")]
    samples += [(3, rewrite.ext(drinfeld, part=part).to_json()) for part in ("all", "zero")]
    samples += [(3, rewrite.ext("theta + a*tau^2", "theta + g*tau", rules="golden: g^2 -> g + 1").to_json())]
    for n, (reader, text) in enumerate(samples):
        (folder / f"seed-{n}").write_bytes(bytes([reader]) + text.encode())


if __name__ == "__main__":
    seed(Path(sys.argv[1]))
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
