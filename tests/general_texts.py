"""Seeded random general expressions, with the names of second_judge.py."""

import random
import re

HYPOTHESES = ["0 == 0", "n >= 0", "n >= 1 and m >= 1", "n > m >= 0", "n <= 1", "n == m"]
HARD_HYPOTHESES = [*HYPOTHESES, "0 <= n <= 4", "0 <= n <= 4 and m >= 0", "n >= -1 and m >= -1", "n >= 4"]


class Texts:
    def __init__(self, seed, kinds=True):
        self.chance, self.kinds = random.Random(seed), kinds

    def pick(self, *choices):
        """One of them. A function is called only if it is chosen."""
        chosen = self.chance.choice(choices)
        return chosen() if callable(chosen) else chosen

    def index(self, names):
        x, y = self.pick(*names, names[-1]), self.pick(*names)
        return self.pick(x, x, x, f"{x} + 1", f"{x} - 1", f"{y} - {x}", f"{x} + {y}", f"-{x}", "1", "0")

    def scalar(self, names):
        i = self.index(names)
        plain = [f"a[{i}]", f"b[{i}]", f"a[{i}]^({self.index(names)})", f"c^({i})", f"[{i}]", f"c**({i})"]
        plain += ["theta", "2", f"(-1)**({i})", f"when({i} >= {self.index(names)})", f"1/a[{i}]", f"({i})"]
        return self.pick(*plain, f"(c + 1)^({i})", *["t", f"w^({i})"] * self.kinds)

    def factor(self, names):
        i = self.index(names)
        letters = ["A", f"B^({i})", "U", f"A[{i}]", "A^-1"] * self.kinds
        return self.pick(*[self.scalar(names)] * 6, *[f"tau^({i})"] * 4, "tau", "sigma", *letters)

    def ranged(self, names, depth):
        i = "ijkl"[len(names) - 2]
        ends = f"for {i} in {self.pick('0', '1', self.index(names))}..{self.index(names)}"
        if self.chance.random() < 0.2:
            body = self.pick(self.scalar([*names, i]), self.factor([*names, i]), f"(a[{i}] + tau)")
            return f"product({body} {ends})"
        return f"sum({self.expression([*names, i], depth - 1)} {ends})"

    def identity(self):
        """Two sides that are equal by a change of the range, and the hypothesis that this needs."""
        body, other = (self.expression(["n", "m", "i"], self.pick(0, 0, 1)) for _ in range(2))
        end = self.index(["n", "m"])

        def total(i, first, last):
            return f"sum({re.sub(r'(?<![a-z])i(?![a-z])', f'({i})', body)} for i in {first}..{last})"

        pair = f"({body})*({re.sub(r'(?<![a-z])i(?![a-z])', 'l', other)})"
        return self.pick(
            (total("i", 0, end), total("i + m", "-m", f"{end} - m"), "0 == 0"),
            (total("i", 0, end), total(f"{end} - i", 0, end), "0 == 0"),
            (total("i", 0, "n"), f"{total('i', 0, 'm')} + {total('i', 'm + 1', 'n')}", "n >= m >= -1"),
            (total("i", 1, "n"), f"{total('i', 1, 'n - 1')} + {total('i', 'n', 'n')}", "n >= 1"),
            (
                f"sum({pair} for i in 1..n for l in 1..i)",
                f"sum({pair} for l in 1..n for i in l..n)",
                "0 == 0",
            ),
        )

    def near_miss(self, text):
        """With one bound, index, sign or twist changed."""
        changes = [(r"\.\.", "..1 + "), (r" in ", " in 1 + "), (r"(?<=\w)\[", "[1 + "), (r" - ", " + ")]
        changes += [
            (r" \+ ", " - "),
            (r"\^\(", "^(1 + "),
            (r"^", "-"),
            (r"O\(", self.pick("c*O(", "when(n < 4)*O(")),
        ]
        found, new = self.chance.choice([(x, new) for old, new in changes for x in re.finditer(old, text)])
        return text[: found.start()] + new + text[found.end() :]

    def expression(self, names=("n", "m"), depth=3):
        if depth == 0:
            return "*".join(self.factor(names) for _ in range(self.chance.randint(1, 2)))

        def part():
            return self.expression(names, self.chance.randrange(depth))

        return self.pick(
            *[lambda: self.ranged(names, depth)] * 4,
            lambda: f"({part()} + {part()})",
            lambda: f"({part()} - {part()})",
            *[lambda: f"{part()}*{part()}"] * 3,
            lambda: f"twist({part()}, {self.index(names)})",
            lambda: f"adjoint({part()})",
            lambda: f"coefficient({part()}, {self.index(names)})",
        )


class HardTexts(Texts):
    """Texts with the names of judge.RULES: definitions, relations, zeros, late ranges and shadowed names."""

    def __init__(self, seed):
        super().__init__(seed, kinds=seed % 3 == 0)
        self.themes = self.chance.sample(
            ["definitions", "families", "vanishing", "relations", "functions"], 2
        )

    def scalar(self, names):
        i, k = self.index(names), self.pick(*names)
        exponent = self.pick(k, f"{k} + 1", f"{k} - 1", f"4 - {k}", self.index(names))
        base = self.pick(
            f"({i})", f"[{i}]", f"d[{i}]", f"(a[{i}] - a[{k}])", f"when({i} >= 1)", f"f({i})", "0", "y1"
        )
        choices = {
            "definitions": [f"e({i})", f"e({k})", f"f({i})", f"S({i})", f"e({i})^({k})"],
            "families": [f"d[{i}]", f"d[{k}]", f"d[{i}]^({k})", f"when({k} == 4)", f"(a + b)/(c + {k})"],
            "vanishing": [f"{base}**({exponent})"],
            "relations": [
                f"h^({i})",
                "h",
                f"x^({i})",
                f"y^({k})",
                "x*y",
                f"x**({i})",
                "y",
                "y1",
                "y2",
                "1/x",
            ],
            "functions": [f"u^({i})", "u", f"v^({i})", "v", "v^(-1)", "t", "1/u"],
        }
        return (
            self.pick(*choices[self.pick(*self.themes)])
            if self.chance.random() < 0.55
            else super().scalar(names)
        )

    def factor(self, names):
        if self.kinds and self.chance.random() < 0.25:
            i = self.index(names)
            letters = ["N", "N", f"N^({i})", "P", "Q", "(theta + N)", "(theta - N)", "transpose(2*U*c)"]
            return self.pick(*letters, f"det(c + when({i} > 0)*A)", "det((c + N)*(c - N))")
        return super().factor(names)

    def ranged(self, names, depth):
        i = self.pick("i", "i", "j", "k", "n", "m")  # it may hide a name that is in use
        first, last = self.pick("0", "1", "1", "4", "-1", self.index(names)), self.index(names)
        inner = [*[x for x in names if x != i], i]
        if re.search(rf"\b{i}\b", f"{first} {last}"):  # an end cannot have its own variable
            return self.ranged(names, depth)
        if self.chance.random() < 0.2:
            return f"product({self.pick(self.scalar(inner), self.factor(inner))} for {i} in {first}..{last})"
        return f"sum({self.expression(inner, depth - 1)} for {i} in {first}..{last})"

    def identity(self):
        body, start = self.expression(["n", "m", "l"], self.pick(0, 0, 1)), self.pick(0, 0, 1, 4)
        first = re.sub(r"\bl\b", f"({start})", body)
        peeled = f"{first} + sum({body} for l in {start + 1}..m)"
        return self.pick(
            (f"sum({body} for l in {start}..m)", peeled, f"m >= {start} and {self.pick(*HARD_HYPOTHESES)}"),
            (
                f"sum({body} for l in {start}..m)",
                f"when(m >= {start})*({peeled})",
                self.pick(*HARD_HYPOTHESES),
            ),
        )

    def series(self):
        """A series whose inverses may start with 0, and the order that it is known to."""

        def polynomial():
            return f"({self.pick('1', 'a', 'c', 'a[n]', '[n]', 'h')} + {self.scalar(['n', 'm'])}*tau)"

        def part():
            order = f"O(tau^{self.pick(1, 2, 3)})"
            return self.pick(
                polynomial,
                lambda: f"{polynomial()}^-1",
                lambda: f"({polynomial()} + {order})",
                lambda: f"({polynomial()} + {order})^-1",
                lambda: f"({polynomial()} + {self.factor(['n', 'm'])}*{order})",
                lambda: f"sum(a[i]*tau^i + {order} for i in {self.pick(0, 1, 4)}..n)",
                lambda: f"coefficient({polynomial()} + {order}, {self.pick(0, 1, 2, 'n')})",
                "tau",
            )

        first = part()
        return self.pick(first, f"{first}*{part()}", f"{first} - {first}", f"{first} + {part()}"), self.pick(
            1, 2, 3
        )

    def lemma(self):
        """A true claim that induction proves, and a claim that may use it."""
        k = self.pick("n", "m", "n + 1", "n - 1", "n + m", "4 - n")
        part, value = self.pick(
            ("f(#)", "sum(b[l] for l in 1..#)"),
            ("(1 + c*tau)**(#)", "1 + O(tau)"),
            ("(1 + tau)**(#)", "1 + (#)*tau + O(tau^2)"),
            ("(c + N)**(# + 1)", "c**(# + 1) + (# + 1)*c**(#)*N"),
            ("u^(#)", "product(t - theta^(l) for l in 0..# - 1)*u"),
            ("sum(2*l for l in 1..#)", "(#)*(# + 1)"),
        )
        stated = f"{part} == {value}".replace("#", "n") + " if n >= 0 by induction on n"
        around = self.pick(
            "@", "c*@", f"coefficient(@, {self.pick(0, 1, 2, 4)})", "when(m > 3)*@", "@*tau", "@^2"
        )
        left, right = (around.replace("@", f"({x.replace('#', f'({k})')})") for x in (part, value))
        other = around.replace("@", f"({part.replace('#', '(m)')})")
        return stated, left, self.pick(right, right, other)
