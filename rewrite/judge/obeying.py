"""Values for the names of a world that obey the user's relations. Whatever is found is checked."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import partial

from rewrite.engine.rule import Rule
from rewrite.engine.terms import Sym, Term
from rewrite.engine.terms.general import Central, Function, MatrixName, OperatorName
from rewrite.judge import coefficients, series
from rewrite.judge.coefficients import Coefficient, NoValue, Square, Varying
from rewrite.judge.laws import Laws
from rewrite.judge.meaning import Meaning
from rewrite.judge.series import SeriesRing, TauSeries, collected, constant
from rewrite.judge.world import World
from rewrite.rings.fields.galois import digits_of
from rewrite.rings.fields.relations import points
from rewrite.rings.fields.relations.polynomials import Polynomial

_ROUNDS = 6  # of choosing a name to change, for each relation
_GUESSES = 9  # of special values for one name
_SIGNS = (-1, 1, 0)
_UNKNOWNS = 250  # of one linear system over F_p
_TWISTS = range(-2, 3)  # at which a relation between functions is checked

# What keeps some relations from holding: each nonzero coordinate over F_p, by its place.
Residual = dict[Hashable, int]
Method = Callable[[Hashable, type[Term], Sequence[Rule]], None]  # it gives a name a value


class Obeying:
    def __init__(self, world: World, laws: Laws, ring: SeriesRing, indices: Mapping[str, int]) -> None:
        self.world, self.laws, self.ring, self.indices = world, laws, ring, indices
        self.field, self.chance = world.field, world.chance

    def _differences(self, rule: Rule) -> Iterator[tuple[Hashable, Coefficient]]:
        """The elements of the field by which the two sides of a rule differ, each with its place."""
        meaning = Meaning(self.world, self.laws, self.ring, self.indices)
        right = meaning.applied(rule, {})
        if right is None:
            return
        difference = series.total([meaning(rule.left), series.negative(right)])
        for position, f in enumerate(f for row in series.rows_of(difference) for f in row):
            for degree, c in f.terms.items():
                for k in _TWISTS if coefficients.varies(c) else [0]:
                    listed = coefficients.entries(coefficients.twisted(c, k, self.field))
                    yield from (((rule.name, position, degree, k, n), x) for n, x in enumerate(listed))

    def _residual(self, rules: Sequence[Rule]) -> Residual:
        differences = [pair for rule in rules for pair in self._differences(rule)]
        return {
            (place, n): digit for place, x in differences for n, digit in enumerate(digits_of(x)) if digit
        }

    def _hold(self, rules: Sequence[Rule]) -> bool:
        try:
            return not self._residual(rules)
        except (NoValue, ZeroDivisionError):
            return False

    def _from_coordinates(self, kind: type[Term], digits: Sequence[int]) -> TauSeries:
        degree, size = self.field.degree, self.world.shape.size
        elements = [self.field.element(list(digits[n : n + degree])) for n in range(0, len(digits), degree)]
        if kind is Function:  # only the start of a difference equation is free
            return constant(Varying(lambda k: elements[0], self.field))
        if kind not in (MatrixName, OperatorName):
            return constant(elements[0])
        rows = [elements[n : n + size] for n in range(0, len(elements), size)]
        return collected((n // size, Square(rows[n : n + size])) for n in range(0, len(rows), size))

    def _solve_for_a_scalar(self, name: Hashable, kind: type[Term], rules: Sequence[Rule]) -> None:
        """Give a name the root of a relation, in case that is linear in it over the field. That is quick."""
        at: list[dict[Hashable, Coefficient]] = []
        for n in (0, 1):
            self.world.values[name] = self._from_coordinates(kind, [n])
            at.append(dict(pair for rule in rules for pair in self._differences(rule)))
        for place in {**at[0], **at[1]}:
            start, end = (x.get(place, self.field.zero) for x in at)
            # The roots 0 and 1 may be two of many, as for a^(1) = a, and then others tell more.
            if start != end and (kind is Function or not (start * end).is_zero()):
                self.world.values[name] = self._from_coordinates(kind, digits_of(start / (start - end)))
                return
        raise NoValue

    def _solve_linearly(self, name: Hashable, kind: type[Term], rules: Sequence[Rule]) -> None:
        """Give a name a random solution, if the relations are linear in it over F_p, as A*B = 1 is in B."""
        import flint

        p, blocks = self.field.p, 2 if kind is OperatorName else int(kind is MatrixName)
        count = self.field.degree * (blocks * self.world.shape.size**2 or 1)

        def residual(digits: Sequence[int]) -> Residual:
            self.world.values[name] = self._from_coordinates(kind, digits)
            return self._residual(rules)

        x, y = ([self.chance.randrange(p) for _ in range(count)] for _ in range(2))
        origin, *probes = map(residual, ([0] * count, x, y, [a + b for a, b in zip(x, y, strict=True)]))
        for place in set(origin).union(*probes):
            a, b, both = (probe.get(place, 0) for probe in probes)
            if count > _UNKNOWNS or (a + b - both - origin.get(place, 0)) % p:
                return
        columns = [residual([int(i == j) for i in range(count)]) for j in range(count)]
        places = dict.fromkeys(place for column in (origin, *columns) for place in column)
        rows = [[*[c.get(x, 0) - origin.get(x, 0) for c in columns], origin.get(x, 0)] for x in places]
        kernel, dimension = flint.nmod_mat(rows or [[0] * (count + 1)], p).nullspace()
        weights = [
            [self.chance.randrange(1, p) if p > 2 else self.chance.randrange(2)] for _ in range(dimension)
        ]
        vector = kernel * flint.nmod_mat(weights + [[0]] * (count + 1 - dimension), p)
        *digits, last = map(int, vector.entries())
        if last:
            residual([digit * pow(last, -1, p) % p for digit in digits])

    def _special(self, kind: type[Term], guess: int) -> TauSeries:
        """A value that is likely to obey an equation such as N^2 = 0 or P^2 = P."""
        signs = [self.field.element(n) for n in _SIGNS]
        if kind not in (MatrixName, OperatorName):
            return constant(signs[guess] if guess < len(signs) else self.world.element())
        size, zero = range(self.world.shape.size), self.field.zero
        if guess % 3 == 2:
            shaped = Square([self.chance.choice(signs) if i == j else zero for j in size] for i in size)
        else:  # it has only what lies so far above the diagonal
            gap = 1 if guess % 3 == 0 else len(size) - 1
            shaped = Square([self.world.element() if j >= i + gap else zero for j in size] for i in size)
        if guess >= 6:  # as it stands, it may fit the other matrices
            return constant(shaped)
        basis = self.world.matrix()
        return constant(basis * shaped * coefficients.inverse(basis))

    def _guess(self, name: Hashable, kind: type[Term], rules: Sequence[Rule], guess: int) -> None:
        self.world.values[name] = self._special(kind, guess)

    def _mend(self, name: Hashable, kind: type[Term], rules: Sequence[Rule]) -> bool:
        """Whether another value for one name was found, with which some relations hold."""
        earlier = self.world.values[name]
        is_scalar = kind not in (MatrixName, OperatorName)
        methods: list[Method] = [self._solve_for_a_scalar] * is_scalar
        if kind is not Function:
            guesses = range(_GUESSES if not is_scalar or self.field.degree < 4 else len(_SIGNS))
            methods += [self._solve_linearly, *[partial(self._guess, guess=n) for n in guesses]]
        for method in methods:
            try:
                method(name, kind, rules)
            except (NoValue, ZeroDivisionError):
                continue
            if self._hold(rules):
                return True
        self.world.values[name] = earlier
        return False

    def achieved(self, polynomials: Sequence[Polynomial]) -> bool:
        """Whether the world was made to obey the relations. The polynomials are those in K, completed."""
        if polynomials and points.solve(polynomials, self.world.model):
            self.world.values |= {
                x: constant(c) for x, c in self.world.model.values.items() if type(x) is Sym
            }
        for count, rule in enumerate(self.laws.relations, 1):
            self.world.asked.clear()
            if self._hold([rule]):
                continue
            names = [x for x in self.world.asked.items() if x[1] is not Central]
            self.chance.shuffle(names)
            # A matrix has the most room, so changing it is the least likely to give only 0.
            names.sort(key=lambda x: x[1] not in (MatrixName, OperatorName, Function))
            if not any(self._mend(*x, self.laws.relations[:count]) for x in names[:_ROUNDS]):
                return False
        return self._hold(self.laws.relations)
