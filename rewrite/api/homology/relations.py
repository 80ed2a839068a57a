"""The relations over F_q[t] among extension classes."""

from __future__ import annotations

from collections.abc import Iterable

from rewrite import limits
from rewrite.api.homology.extension import Extension
from rewrite.api.values.deciding import Question
from rewrite.api.values.ring_values import TwistedPolynomial
from rewrite.errors import InputError, brief
from rewrite.exchange.content import held


def relations(*classes: Extension | Iterable[Extension]) -> list[list[TwistedPolynomial]]:
    """A basis of the (a_1, ..., a_k) over F_q[t] for which the sum of the a_i times these classes splits.

    It is in Hermite form, and empty if the classes are independent. They may also come as one list.

    >>> import rewrite
    >>> rewrite.relations(rewrite.Extension("C", "C", delta, q=3) for delta in ("1", "theta", "tau"))
    [[t, 2, 2]]
    """
    listed = [x for given in classes for x in (given if isinstance(given, Iterable) else [given])]
    for x in listed:
        if not isinstance(x, Extension):
            raise InputError(f"relations takes classes, as Extension gives them, and not {brief(repr(x))}")
        held(x.phi).setting.require_same(held(listed[0].phi).setting)
        if (x.phi, x.psi) != (listed[0].phi, listed[0].psi):
            raise InputError("a relation needs extensions of the same phi by the same psi")
    if not listed:
        return []
    with limits.limited():
        modules = held(listed[0].phi), held(listed[0].psi)
        question = Question("a relation among classes", *modules, *[held(x.delta) for x in listed])
        return question.polynomials(question.relations_of_classes())
