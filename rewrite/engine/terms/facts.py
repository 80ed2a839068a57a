"""What is known of the indices: some linear inequalities. isl or Z3 decides what follows from them."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice, product

from rewrite.engine.terms.affine import Affine
from rewrite.errors import NotCovered

Instance = dict[str, int]
_Z3 = threading.Lock()
_REACH = 8  # of the small instances, from the smallest values that obey the hypotheses


@lru_cache(maxsize=100_000)
def _is_impossible(conditions: frozenset[Affine]) -> bool:
    """Whether no integers make each of these 0 or more."""
    if any(x.is_number and x.offset < 0 for x in conditions):
        return True
    signs = {(name, c > 0) for x in conditions for name, c in x.terms}
    # A name that occurs with one sign only can always meet its conditions.
    binding = {x for x in conditions if x.terms and all((name, c < 0) in signs for name, c in x.terms)}
    if binding != conditions:
        return bool(binding) and _is_impossible(frozenset(binding))
    try:
        return _is_empty_for_isl(conditions)
    except ImportError:
        return _is_empty_for_z3(conditions)


def _is_empty_for_isl(conditions: frozenset[Affine]) -> bool:
    import islpy

    letters = {name: f"x{n}" for n, name in enumerate(sorted(Facts(conditions).names))}
    rows = [" + ".join([*[f"{c}*{letters[name]}" for name, c in x.terms], str(x.offset)]) for x in conditions]
    text = f"{{ [{', '.join(letters.values())}] : {' and '.join(f'{row} >= 0' for row in rows)} }}"
    return bool(islpy.BasicSet(text).is_empty())


def _is_empty_for_z3(conditions: frozenset[Affine]) -> bool:
    """Whether no integers obey the conditions, by Z3. If Z3 cannot tell, nothing is taken to follow."""
    try:
        import z3
    except ImportError:
        raise NotCovered("hypotheses on indices need the package islpy, or else z3-solver") from None
    with _Z3:  # its context is not safe under threads
        solver = z3.SimpleSolver()
        for x in sorted(conditions):
            solver.add(z3.Sum([c * z3.Int(name) for name, c in x.terms]) + x.offset >= 0)
        is_empty = bool(solver.check() == z3.unsat)
        del solver
    return is_empty


@dataclass(frozen=True)
class Facts:
    """Linear inequalities on indices. Each condition is an index that is 0 or more."""

    conditions: frozenset[Affine] = frozenset()

    def given(self, conditions: Iterable[Affine]) -> Facts:
        return Facts(self.conditions.union(conditions))

    def at(self, values: Mapping[str, int | Affine]) -> Facts:
        """What is left of the conditions once some indices have values."""
        indices = {name: Affine((), x) if isinstance(x, int) else x for name, x in values.items()}
        return Facts(frozenset(x.at(indices) for x in self.conditions))

    @property
    def names(self) -> set[str]:
        return {name for x in self.conditions for name in x.names}

    @property
    def is_impossible(self) -> bool:
        return bool(self.conditions) and _is_impossible(self.conditions)

    def show(self, index: Affine) -> bool:
        """Whether the facts prove that an index is 0 or more."""
        if index.is_number:
            return index.offset >= 0
        return self.given([-index - 1]).is_impossible

    def decide(self, index: Affine) -> bool | None:
        return True if self.show(index) else False if self.show(-index - 1) else None

    def compare(self, relation: str, difference: Affine) -> bool | None:
        """How an index compares with 0, if they tell."""
        if relation in ("==", "!="):
            sides = (self.decide(difference), self.decide(-difference))
            return relation == "!=" if False in sides else None if None in sides else relation == "=="
        return self.decide((difference if relation[0] == ">" else -difference) - int(len(relation) == 1))

    def hiding(self, name: str) -> Facts:
        """The facts inside a sum whose variable has this name. They say nothing of that variable."""
        if name not in self.names:
            return self
        other = next(x for n in count() if (x := f"{name} {n}") not in self.names)
        return self.at({name: Affine.named(other)})

    def within(self, name: str, first: Affine, last: Affine) -> Facts:
        variable = Affine.named(name)
        return self.hiding(name).given([variable - first, last - variable])

    def few_values(self, index: Affine, most: int) -> range | None:
        """The values of an index that is 0 or more, if the facts leave it no more than so many."""
        if not self.show(-index + most - 1):
            return None
        return range(next(n for n in range(most) if self.show(-index + n)) + 1)


def _start(name: str, facts: Facts) -> int:
    """The value nearest to 0 that the hypotheses allow, if they bound it on that side."""
    for sign in (1, -1):
        index, low, high = Affine.named(name) * sign, 0, 10**4
        if facts.show(index - 1):
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if facts.show(index - middle) else (low, middle)
            return sign * low
    return 0


def small_instances(names: Sequence[str], facts: Facts) -> Iterator[Instance]:
    """The instances that the hypotheses allow: the small ones first, and of those the positive ones."""
    starts = [_start(name, facts) for name in names]
    for size in range(_REACH + 1 if names else 1):
        steps = [
            x
            for x in islice(product(range(size, -size - 1, -1), repeat=len(names)), 20_000)
            if max(map(abs, x), default=0) == size
        ]
        for step in sorted(steps, key=lambda x: (min(x, default=0) < 0, sum(map(abs, x)), x)):
            values = {name: start + n for name, start, n in zip(names, starts, step, strict=True)}
            if not facts.at(values).is_impossible:
                yield values


def completed(values: Instance, facts: Facts) -> Instance:
    """An instance with values for the indices that only a hypothesis ties to its own."""
    tied = {name for x in facts.conditions if values.keys() & set(x.names) for name in x.names}
    others = next(small_instances(sorted(tied - values.keys()), facts.at(values)), {})
    return dict(sorted((values | others).items()))
