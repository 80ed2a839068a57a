"""True claims and near misses, each with the verdict of `prove` and that of independent instances.

`python tests/seeded_claims.py 0 600` prints the counts for those seeds. With `--alone` after them, the
package's own judge is switched off, so that the rules stand alone.
"""

import sys
import warnings
from collections import Counter
from itertools import product
from time import perf_counter
from typing import NamedTuple

from general_texts import HARD_HYPOTHESES, HYPOTHESES, HardTexts, Texts
from second_judge import DECLARED, RULES, Judge, number, parsed

import rewrite
from rewrite.rulesets import judging

FIELDS = [{}, {}, {"q": 2}, {"q": 3}, {"q": 4}, {"q": 5, "modulus": "z^2 + 2"}]
LATE = [(4, 0), (4, 2), (5, 1), (0, 4), (1, 5), (4, 4), (5, 4), (4, 5), (-2, 1), (1, -2)]
INSTANCES = [{"n": n, "m": m} for n, m in [*product(range(-1, 4), repeat=2), *LATE]]
STEPS = 20_000


class Outcome(NamedTuple):
    truth: str
    verdict: str  # or "refused", or "caught" where the package's judge found a fault in its rules
    seconds: float
    claim: str


def truth(left, right, hypothesis, field, proof):
    """Whether the claim holds at generic values, at many zeros, and in characteristic 2."""
    assuming = [x.partition(" != 0")[0].replace("[i]", "[1]", x.startswith("[i]")) for x in proof.assumptions]
    special = field or {"q": 2}
    judges = [Judge(**field), Judge(0.4, **field), Judge(0.3, seed=1, **special)]
    instances = INSTANCES
    if proof.verdict == "false":  # the instance that is shown must be one that fails
        shown = proof.counterexample
        instances = [x | shown for x in INSTANCES if number(parsed(hypothesis), x | shown)][:1]
        special = field or {"q": proof.witness["q"] if proof.witness else 3}
        judges += [
            Judge(0.2 * (n % 3), n, (1, 2, 23)[n // 3 % 3], **special)
            for n in range(90 if proof.witness else 27)
        ]
    failing = (
        x for judge in judges for x in judge.failures(left, right, hypothesis, instances, assuming, both=True)
    )
    return "false" if next(failing, None) else "true"


def claims(seed):
    """The rules, the field, what was proved before, the hypothesis, a left side and some right sides."""
    is_hard = seed % 5 != 0
    texts, rules = (HardTexts(seed), RULES) if is_hard else (Texts(seed, kinds=seed % 3 == 0), DECLARED)
    field, hypothesis, lemma = (
        texts.pick(*FIELDS),
        texts.pick(*HARD_HYPOTHESES if is_hard else HYPOTHESES),
        "",
    )
    kind = texts.pick("identity", "normal", *["normal", "series", "lemma"] * is_hard)
    rights = []
    if kind == "identity":
        left, right, hypothesis = texts.identity()
    elif kind == "lemma":
        lemma, left, right = texts.lemma()
    elif kind == "series":
        left, order = texts.series()
        right, rights = f"{left} + O(tau^{order})", [f"O(tau^{order})"]
    else:
        left = right = texts.expression(depth=texts.pick(1, 2, 2) if is_hard else 3)
        rights = ["0"] * is_hard
    if kind in ("normal", "series"):
        right = str(rewrite.normalize(right, rules=f"{rules}assume {hypothesis}", max_steps=STEPS, **field))
    return rules, field, lemma, hypothesis, left, [right, texts.near_miss(right), *rights]


def refusal(error):
    return "caught" if judging.FAULT in str(error) else "refused"


def outcomes(seed):
    try:
        rules, field, lemma, hypothesis, left, rights = claims(seed)
    except rewrite.Error as error:
        yield Outcome("unread", refusal(error), 0, error.message)
        return
    for right in rights:
        claim, start = f"{left} == {right} if {hypothesis}", perf_counter()
        text = f"prove lemma: {lemma}\nprove claim: {claim}" if lemma else claim
        try:
            proof = rewrite.prove_all(text, rules=rules, max_steps=STEPS, **field)[-1]
        except rewrite.Error as error:
            yield Outcome("unread", refusal(error), 0, f"{claim}: {error.message}")
            continue
        verdict = "caught" if judging.FAULT in proof.remark else proof.verdict
        seconds = perf_counter() - start
        yield Outcome(truth(left, right, hypothesis, field, proof), verdict, seconds, f"{text} {field}")


def is_wrong(outcome):
    return outcome[:2] in (("false", "proved"), ("true", "false")) or outcome.verdict == "caught"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if "--alone" in sys.argv:
        judging.is_competent = lambda: False
    counts = Counter()
    for seed in range(*map(int, sys.argv[1:3])):
        for x in outcomes(seed):
            counts[x.truth, x.verdict, "within 2 s" if x.seconds < 2 else "later"] += 1
            if is_wrong(x):
                print(f"seed {seed}: {x.truth}, and the verdict is {x.verdict}: {x.claim}", flush=True)
    for (true_or_false, verdict, time), count in sorted(counts.items()):
        print(f"{count} {true_or_false} claims: {verdict}, {time}")
