"""The paper's tables, turned into the plain syntax without the package's own reader."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent / "paper"
EXAMPLES = Path(__file__).parent.parent / "examples"
PAIRS = {
    "example-4-1": ("[[theta, tau^3], [1 + tau^3, theta]]", "[[theta + tau^2, 0], [1, theta + tau]]"),
    "appendix-1": ("[[theta, tau^3], [a + tau^3, theta]]", "[[theta + tau^2, 0], [b, theta + tau]]"),
    "appendix-2": (
        "[[theta + tau^3, 0], [1 + a*tau + tau^2, theta + 3*tau^2]]",
        "[[theta + tau, 0], [1, theta + tau]]",
    ),
}
RIGHT = {
    "example-4-1": "example-4-1-corrected",
    "appendix-1": "appendix-1-corrected",
    "appendix-2": "appendix-2-printed",
}
WRONG = {"example-4-1": "example-4-1-printed", "appendix-1": "appendix-1-printed"}


def latex(name):
    return (FOLDER / f"{name}.tex").read_text(encoding="utf-8")


def _plain(entry):
    entry = re.sub(r"\\frac\{(.*?)\}\{3\}", r"1/3 \1", entry).replace("3^{-(1)}", "1/3")
    entry = re.sub(r"[{}]", "", entry).replace("\\", " ")
    entry = re.sub(r"\s*\^", "^", entry)
    return re.sub(r"(?<=[\w)])\s+(?=[\w(])", "*", entry).strip()


def table(name):
    body = re.search(r"\{c+\}(.*?)\\end", latex(name), re.DOTALL)[1]
    return [[_plain(x) for x in row.split("&")] for row in body.split("\\\\") if row.strip()]
