"""Runs both sides, checks that they agree, and prints the tables of docs/speed.md."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from time import perf_counter

HERE = Path(__file__).parent
RACES = [  # the work, SageMath's case, ours, and the ratio that is the goal
    ("Drinfeld ranks (9,7), free symbols", "generic 9 7", "generic 9 7", 100),
    ("Drinfeld ranks (32,24) over F_(3^20)", "finite 32 24", "finite 32 24", 40),
    ("Ranks (8,6), free symbols, `--engine rules`", "generic 8 6", "by_rules 8 6", 1),
    ("Product of two of degree 200 over F_(3^20)", "product 200", "product 200", 5),
]
MATRICES = [
    "Dense 4×4 of degree 3 against 3×3 of degree 2 over F_(3^20)",
    "C^⊗20 against C^⊗30",
    "2×2 of degree 3 with every coefficient a symbol, against generic rank 2",
    "Ranks (6,4) over F_3(θ), every coefficient quadratic in θ",
]
GROWTH = [
    ("Ext¹ and its text, ranks (9,7) to (9,8)", "growth 9 7", "growth 9 8"),
    ("`normalize`, 1,000 to 10,000 terms", "long_sum 1000", "long_sum 10000"),
]
# An installed package has its bytecode, so the checkout gets to write its own.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT).stdout


def best(cases, repeats):
    """The quickest of several fresh processes for each case. They take turns, to share the noise."""
    rounds = [
        [json.loads(output(python, HERE / script, *case.split())) for python, script, case in cases]
        for _ in range(repeats)
    ]
    return [min(runs, key=lambda x: x["seconds"]) for runs in zip(*rounds, strict=True)]


def ours(case):
    return sys.executable, "ours.py", case


def table(*header):
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def cost(run):
    return f"{run['seconds']:.3g} s, {run['megabytes']:.0f} MB"


def wall_clock(*command, cwd=None):
    start = perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=ENVIRONMENT, cwd=cwd)
    return perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sage", required=True, help="a Python that has the packages of sage-requirements.txt"
    )
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    table("Work", "SageMath", "taurewrite", "Ratio", "Goal")
    for work, theirs, case, goal in RACES:
        peer, own = best([(args.sage, "peer.py", theirs), ours(case)], args.repeats)
        if peer["digest"] != own["digest"] or not own["size"]:
            sys.exit(f"the results differ: {work}")
        row(work, cost(peer), cost(own), f"{peer['seconds'] / own['seconds']:.3g}×", f"{goal}×")
    table("Matrices", "Dimension of Ext¹", "taurewrite")
    for work, own in zip(
        MATRICES, best([ours(f"matrices {n}") for n in range(4)], args.repeats), strict=True
    ):
        row(work, str(own["dimension"]), cost(own))
    table("Growth", "Smaller", "Larger", "Time per term", "Memory per term")
    for work, *cases in GROWTH:
        small, large = best(list(map(ours, cases)), args.repeats)
        ratios = [large[key] / large["count"] / (small[key] / small["count"]) for key in ("seconds", "grown")]
        row(work, cost(small), cost(large), *[f"{x:.2f}×" for x in ratios])
    commands = [
        ["-m", "rewrite", "ext", HERE.parent / "examples" / "example-4-1.tau"],
        ["-c", "import sympy"],
    ]
    rounds = [[wall_clock(sys.executable, *command) for command in commands] for _ in range(3 * args.repeats)]
    whole, sympy = map(min, zip(*rounds, strict=True))
    table("Start-up", "taurewrite", '`python -c "import sympy"`', "Ratio")
    row("The whole process, for Example 4.1", f"{whole:.3g} s", f"{sympy:.3g} s", f"{sympy / whole:.2f}×")


if __name__ == "__main__":
    main()
