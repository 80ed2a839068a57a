"""A sweep over ranks in a process pool, or in Dask with `python sweep.py --dask`.

Problems, rule sets and results all pickle, so `map` needs no wrapper.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import rewrite

RANKS = [(n, m) for n in range(2, 6) for m in range(1, n)]


def main() -> None:
    problems = [rewrite.Problem(f"phi = theta + a*tau + tau^{n}\npsi = theta + tau^{m}") for n, m in RANKS]
    solve = partial(rewrite.ext, rules=rewrite.RuleSet("a-constant: twist(a, n_) -> a"))
    if "--dask" in sys.argv:
        import dask.bag

        results = dask.bag.from_sequence(problems).map(solve).compute()
    else:
        with ProcessPoolExecutor() as pool:
            results = list(pool.map(solve, problems))
    for (n, m), result in zip(RANKS, results, strict=True):
        print(f"ranks ({n},{m}): degree {result.degree}")


if __name__ == "__main__":
    main()
