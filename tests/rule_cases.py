"""Where each built-in rule fires and where it rests, as the files of cases have it."""

from pathlib import Path

TESTS = Path(__file__).parent
# No built-in rule makes a q-th root of a sum, but a user's may.
ROOT = "root: f(x_) -> power(x, q^-1)"


def _rows(path):
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return [[part.strip() for part in f"{line} | |".split("|")][:5] for line in lines]


# The topic, the rule, `fires` or `rests`, the input, its normal form, and the flags.
BASIC = [
    (path.stem, *row)
    for path in sorted((TESTS / "rulesets" / "cases").glob("*.cases"))
    for row in _rows(path)
]
# The rule, where it fires, where it rests, the normal form of the first, and the flags.
GENERAL = _rows(TESTS / "rulesets" / "indices" / "rules.cases")
