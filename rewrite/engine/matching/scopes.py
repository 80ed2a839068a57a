"""The sums and products on a left side. Their variables are kept apart, so that none captures an index."""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.engine.rule import Bindings, Run, bound_term
from rewrite.engine.terms import Term, Var
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices, letters_in, unused_variable
from rewrite.engine.terms.general import Ranged, affine, index_named

Nest = tuple[str, ...]  # the variables of the ranges around a place, outermost first


def _occurrences(pattern: Term, nest: Nest) -> Iterator[tuple[str, Nest]]:
    if type(pattern) is Var:
        yield pattern.stem, nest
    elif isinstance(pattern, Ranged) and type(variable := pattern.operands[1]) is Var:
        yield variable.stem, (*nest, variable.stem)
        yield from _occurrences(pattern.body, (*nest, variable.stem))
        for end in pattern.operands[2:]:
            yield from _occurrences(end, nest)
    else:
        for x in pattern.operands:
            yield from _occurrences(x, nest)


def _renamed(value: Term | Run, names: dict[str, Affine]) -> Term | Run:
    if isinstance(value, Run):
        return Run(value.kind, tuple(at(x, names) for x in value.terms))
    return at(value, names)


class RangeVariables:
    """The variables of the ranges in one left side, such as the i_ of sum(f_ for i_ in a_..b_)."""

    def __init__(self, left: Term) -> None:
        self._nests: dict[str, set[Nest]] = {}  # for each variable, around each place where it occurs
        for stem, nest in _occurrences(left, ()):
            self._nests.setdefault(stem, set()).add(nest)
        self._stems = sorted({x for nests in self._nests.values() for nest in nests for x in nest})
        self._others = [x for x in self._nests if x not in self._stems]
        self._outside = [x for x in self._others if () in self._nests[x]]

    def apart(self, bindings: Bindings) -> Bindings | None:
        """A match in which these variables differ in name from one another, and from all that is free.

        In c_ * sum(f_ for i_ in a_..b_), an i in c is another than the i in f, and the second gets a new
        name. The answer is None if one value stands for a bound i in one place, and for another i in a
        second.
        """
        names = {stem: str(affine(bound_term(bindings[stem])).name) for stem in self._stems}
        taken = letters_in(*[bound_term(bindings[x]) for x in self._outside])
        if any(stem not in nest for stem in self._stems for nest in self._nests[stem]):
            return None
        binders: dict[str, dict[str, str]] = {}  # for each value, the range that binds each of its indices
        for stem in self._others:
            binders[stem] = {}
            for name in free_indices(bound_term(bindings[stem])):
                found = {
                    next((x for x in nest[::-1] if names[x] == name), None) for nest in self._nests[stem]
                }
                if len(found) > 1:
                    return None
                if (binder := found.pop()) is None:
                    taken.add(name)
                else:
                    binders[stem][name] = binder
        new = dict(names)
        for stem in self._stems:
            if names[stem] in taken:
                letters = letters_in(*map(bound_term, bindings.values()))
                new[stem] = unused_variable({*taken, *names.values(), *letters})
            taken.add(new[stem])
        if new == names:
            return bindings
        renamed = {**bindings, **{stem: index_named(name) for stem, name in new.items()}}
        for stem, bound in binders.items():
            renamed[stem] = _renamed(
                bindings[stem], {name: Affine.named(new[x]) for name, x in bound.items()}
            )
        return renamed
