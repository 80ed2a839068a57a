"""The world of a counterexample, written so that a reader can check it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TypedDict

from rewrite.engine.terms import Add, Atom, Num, Sym, Term, Word, grid, joined, operator_power, raised
from rewrite.judge import coefficients
from rewrite.judge.coefficients import Coefficient, Square
from rewrite.judge.series import TauSeries
from rewrite.judge.world import World
from rewrite.rings.fields.galois import digits_of
from rewrite.syntax.write.printer import Text


class Witness(TypedDict):
    """K is F_p[z]/(modulus), or F_p if that is None. A function has its value at the twist 0."""

    q: int
    modulus: str | None
    size: int | None  # of the declared matrices, if there are any
    values: dict[str, str]


class _WitnessWriter:
    def __init__(self, world: World) -> None:
        taken = {str(x) for x in world.asked} | set(world.model.constants.values)
        self.generator = Sym(next(x for x in ("z", "z0", "z00", "z000") if x not in taken))

    def polynomial(self, digits: list[int]) -> Term:
        monomials = [(c, raised(self.generator, n)) for n, c in enumerate(digits) if c]
        return joined(Add, [_multiple(Num(c), x) for c, x in reversed(monomials)])

    def coefficient(self, c: Coefficient) -> Term:
        if isinstance(c, Square):
            return grid(map(self.coefficient, row) for row in c.rows)
        return self.polynomial(digits_of(coefficients.entries(c)[0]))

    def value(self, f: TauSeries) -> str:
        terms = [_multiple(self.coefficient(c), operator_power(n)) for n, c in sorted(f.terms.items())]
        return " + ".join(map(Text(), terms)) or "0"

    def name(self, key: Hashable) -> str:
        if isinstance(key, Atom):
            return str(key)
        assert isinstance(key, tuple)
        return f"{key[0]}({', '.join(str(x) if isinstance(x, int) else '...' for x in key[1:])})"


def _multiple(c: Term, x: Term) -> Term:
    return joined(Word, [y for y in (c, x) if y != Num(1)])


def witness(world: World, has_matrices: bool) -> Witness:
    writer, field = _WitnessWriter(world), world.field
    values = {writer.name(key): writer.value(world.values[key]) for key in world.asked}
    if modulus := world.model.constants.modulus:
        values[modulus.generator] = Text()(writer.coefficient(world.model.generator))
    written = Text()(writer.polynomial(list(field.modulus))) if field.degree > 1 else None
    size = world.shape.size if has_matrices else None
    return {"q": world.q, "modulus": written, "size": size, "values": dict(sorted(values.items()))}
