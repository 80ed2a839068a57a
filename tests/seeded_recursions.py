"""Random recursions, packed and on the rules alone: `python tests/seeded_recursions.py FIRST LAST`."""

import random
import sys
import warnings
from collections import Counter

import rewrite
from rewrite.rings.fields.leaves import packing

FIELDS = [
    *[{}, {}, {"q": 2}, {"q": 3}, {"q": 3}, {"q": 4}, {"q": 5}, {"q": 2**61 - 1}],
    *[{"q": 3, "modulus": "z^2 + 1"}, {"q": 2, "theta": "T^2 + T"}, {"q": 3, "theta": "0"}],
]
# Each may match inside a coefficient, beside one, or inside an argument.
RULES = [
    *["g^2 -> g + 1", "g^3 -> 0", "g^(1) -> g", "g^(1) -> -g", "twist(g, n_) -> g", "a*g -> b", "g -> a + 1"],
    *["g^2 -> 1/a", "a + b -> g", "g*x_ -> g   if symbol(x)", "x_^3 -> x   if symbol(x)", "tau*g -> g*tau"],
    *["tau^3 -> tau", "c[i_]^2 -> c[i]", "c[2] -> a + b", "g*tau^2 -> 0", "(x_ + y__)*tau^2 -> x*tau"],
    *["k(x_ + y__) -> k(x) + k(y)", "k(x_) -> 0   if number(x)", "k(x_) -> x^2   if free(x, b)"],
    *["k(a*x__) -> x", "k(x_)^2 -> k(x)", "k(x_) -> x*x + x^(1)", "g + x_ -> g   if symbol(x)"],
]
SMALL = {"steps": 800, "terms": 400, "factoring": 100}  # so that the rules alone end soon
WITH_T = ["t^2 -> t + 1", "w^(1) -> (t - theta)*w", "g*t -> 1"]


class Draw:
    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.field = chance.choice(FIELDS)
        has_t = chance.random() < 0.4
        self.lines = ["central t", "function w"] if has_t else []
        self.atoms = ["theta", "theta", "1", "2", "-1", *chance.sample(["a", "b", "g", "g", "c_2", "q"], 2)]
        self.atoms += ["t", "t", "t", chance.choice("tw")] * has_t + ["z"] * ("modulus" in self.field)
        self.divides, self.has_tau = chance.random() < 0.4, chance.random() < 0.4
        for n, rule in enumerate(chance.sample(RULES + WITH_T * 2 * has_t, chance.choice([0, 0, 1, 1, 2]))):
            self.lines.append(f"r{n}: {rule}")
        self.has_k = any("k(" in x for x in self.lines)
        self.lines += self.recursion()
        self.text = self.expression([f"f({chance.randint(2, 4)}, {self.polynomial()})", "f(2, 0)"], 1)
        if chance.random() < 0.15:
            self.text = f"[[{self.text}, 1], [0, {self.polynomial()}]]^2"

    def polynomial(self, more=()):
        chance, atoms = self.chance, [*self.atoms, *more]
        terms = ["*".join(chance.choices(atoms, k=chance.randint(1, 2))) for _ in range(chance.randint(1, 3))]
        return "(" + " + ".join(f"({x})" for x in terms) + ")"

    def expression(self, calls, depth, more=()):
        chance = self.chance
        x = chance.choice(calls) if depth == 0 else self.expression(calls, depth - 1, more)
        c, other = self.polynomial(more), chance.choice(calls)
        forms = [f"{c}*{x}", f"{x} + {c}", f"{c}*{x} - {other}", f"({x})^(1)", f"({x})^2", f"{x} - {x} + {c}"]
        forms += [f"({x})^(-1)", f"{x}*{c} + {other}^(1)"]
        forms += [f"{x}/{c}", f"{x} + 1/{c}", f"{x}*{c}/{c}", f"{c}/{other}"] * self.divides
        forms += [f"tau*{x}", f"{x}*tau + {c}", f"({c} + tau)*{x}", f"sigma*{x}"] * self.has_tau
        forms += [f"k({x})", f"k({x}) - k({other})"] * self.has_k
        return f"({chance.choice(forms)})"

    def recursion(self):
        argument = self.chance.choice(["x", "x", "x + 1", f"x*{self.polynomial()}", "x^(1)"])
        calls, more = ["f(n - 1, x)", f"f(n - 1, {argument})", "f(n - 2, x)"], ["x", "c[n]", "n"]
        first = self.polynomial(["x"])
        return [
            f"first: f(n_, x_) -> {first}   if n <= 0",
            f"next: f(n_, x_) -> {self.expression(calls, 1, more)}",
        ]

    def outcome(self, engine):
        """The text and the assumptions, or the kind of refusal."""
        try:
            with warnings.catch_warnings(), rewrite.limited(**(SMALL if engine == "rules" else {})):
                warnings.simplefilter("ignore", rewrite.Note)
                result = rewrite.normalize(
                    self.text, rules="\n".join(self.lines), engine=engine, **self.field
                )
                return str(result), result.format("mathematica", "expanded"), result.assumptions
        except rewrite.Error as error:
            return type(error).__name__

    def __str__(self):
        return "\n".join([*self.lines, self.text, str(self.field)])


def verdict(seed):
    """`differs`, `agrees`, `agrees, packed`, or `too long` for the rules alone."""
    draw, made = Draw(seed), []
    by_rules, leaf, worth = draw.outcome("rules"), packing.Leaf.__init__, packing.WORTH_PACKING
    if by_rules == "LimitError":
        return "too long"
    packing.Leaf.__init__ = lambda *arguments: made.append(leaf(*arguments))
    packing.WORTH_PACKING = 2 if seed % 4 else worth
    try:
        packed = draw.outcome("auto")
    finally:
        packing.Leaf.__init__, packing.WORTH_PACKING = leaf, worth
    return "differs" if packed != by_rules else "agrees, packed" if made else "agrees"


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        counts[found := verdict(seed)] += 1
        if found == "differs":
            print(f"seed {seed}:\n{Draw(seed)}\n", flush=True)
    print(dict(counts))
