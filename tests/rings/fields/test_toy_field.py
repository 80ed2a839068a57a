"""A field that is written against the interface alone runs the reduction."""

import oracle
import pytest

from rewrite.engine.terms import Add, Mul, Num, Sym
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.field import Field
from rewrite.rings.ore.evaluation import as_matrix, evaluated
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OreRing
from rewrite.syntax.read.scope import KnownNames, Scope
from rewrite.syntax.read.statements import Source, expression
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction.compiled import Reducer
from rewrite.tmodules.reduction.methods import planned
from rewrite.tmodules.validation import require_t_module


class F49(Field):
    """The pair (x, y) is x + y*z, with z^2 = -1. Here q = 7 and theta = z."""

    zero, one, constants = (0, 0), (1, 0), Constants(Parameters(q=7))

    def number(self, value):
        return value % 7, 0

    def symbol(self, name):
        return {"theta": (0, 1), "z": (0, 1)}[name.name]

    def dot(self, pairs):
        real = sum(a * c - b * d for (a, b), (c, d) in pairs)
        return real % 7, sum(a * d + b * c for (a, b), (c, d) in pairs) % 7

    def inverse(self, a):
        norm = a[0] ** 2 + a[1] ** 2
        return self.times(self.twist(a, 1), (pow(norm, -1, 7), 0))

    def twist(self, a, n):
        return (a[0], -a[1] % 7) if n % 2 else a

    def is_zero(self, a):
        return a == self.zero

    def to_term(self, a):
        return Add(Num(a[0]), Mul(Num(a[1]), Sym("z")))


@pytest.mark.parametrize(
    ("phi", "psi", "dimension"),
    [
        ("theta + z*tau + (1 + z)*tau^3", "theta + 1/(2 + z)*tau^2", 3),
        ("[[theta, 1], [z*tau^3, theta]]", "[[theta + tau, 0], [z^(1)*tau^2, theta + 3*tau]]", 6),
        ("theta + z*tau", "(theta + tau)^2 - theta^2 + theta", 2),
    ],
)
def test_ext(phi, psi, dimension):
    terms = [expression(Source("", text), Scope(KnownNames({}))) for text in (phi, psi)]
    modules = [as_matrix(x) for x in evaluated(terms, OreRing(F49()))]
    for module in modules:
        require_t_module(module, "module")
    plan = planned(*modules)
    reducer = Reducer.general(plan)
    pi = OreMatrix(plan.ring, [reducer.times_t(g, None) for g in plan.generators]).transposed()
    result = {"matrix": Text()(pi.to_term()), "basis": plan.basis, "variable": plan.ring.variable.name}
    assert len(plan.basis) == dimension
    assert oracle.faults(phi, psi, result, q=7, modulus="z^2 + 1", theta="z") == []
