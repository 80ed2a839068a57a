"""Normal forms under the active rules."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rewrite.api.values import normal_forms, steering
from rewrite.api.values.engines import engine_for
from rewrite.api.values.ring_values import Matrix, TwistedPolynomial, ring_value
from rewrite.api.values.trace import Trace
from rewrite.api.values.value import Value, whole_number
from rewrite.engine.terms import (
    CALL,
    GENERAL,
    SERIES,
    Add,
    Num,
    Term,
    Word,
    call,
    negated,
)
from rewrite.engine.terms.general import power_of, twist_of
from rewrite.engine.terms.matrices import as_grid
from rewrite.engine.terms.monomials import coefficients_of
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError
from rewrite.exchange.content import Content, holding
from rewrite.exchange.intake.call import taken
from rewrite.exchange.intake.options import Options
from rewrite.exchange.intake.reading import read, read_index
from rewrite.rings.fields.assumptions import gathering
from rewrite.rings.fields.by_rules import operator_step
from rewrite.rulesets.divisors import primes_of_relations
from rewrite.rulesets.indices.theory import needs_numbers
from rewrite.syntax.write.printer import Text

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Expression(Value):
    """A normal form, as `normalize` gives it. The operators + - * / ** rewrite to normal form again.

    >>> import rewrite
    >>> tau, c = rewrite.normalize("tau"), rewrite.normalize("c")
    >>> tau * c - c * tau
    (-c + c^(1))*tau
    """

    trace: Trace | None = None

    def __init__(self) -> None:
        raise TypeError("rewrite.normalize makes an Expression")

    if TYPE_CHECKING:

        def __add__(self, other: object) -> Expression: ...
        def __radd__(self, other: object) -> Expression: ...
        def __sub__(self, other: object) -> Expression: ...
        def __rsub__(self, other: object) -> Expression: ...
        def __mul__(self, other: object) -> Expression: ...
        def __rmul__(self, other: object) -> Expression: ...
        def __truediv__(self, other: object) -> Expression: ...
        def __neg__(self) -> Expression: ...

    def _finished(self, content: Content) -> Content:
        return _normal(content)

    def _wrapped(self, content: Content) -> Expression:
        return holding(Expression, content)

    def _made(self, term: Term) -> Expression:
        return self._wrapped(_normal(self._content.derived(term)))

    def _index(self, n: object, what: str) -> Term:
        """A whole number, or the text of an index."""
        return read_index(n, self._content.setting) if isinstance(n, str) else Num(whole_number(n, what))

    def _sum(self, a: Content, b: Content) -> Content:
        return _normal(a.derived(Add(a.term, b.term), b))

    def _product(self, a: Content, b: Content) -> Content:
        return _normal(a.derived(Word(a.term, b.term), b))

    def _equals(self, other: Content) -> bool:
        a, b = as_grid(self._content.term), as_grid(other.term)
        if a == b or a.shape != b.shape:
            return a == b
        if (a.mask | b.mask) & SERIES:
            return normal_forms.are_equal_series(self._content.derived(a), other.derived(b))
        return not self._made(Add(a, negated(b)))

    def __bool__(self) -> bool:
        setting = self._content.setting
        if self._content.term.mask & GENERAL:
            return normal_forms.is_nonzero(self._content)
        parts = [
            x for row in as_grid(self._content.term).rows for entry in row for x in coefficients_of(entry)
        ]
        if setting.system is None or not setting.system.parts:
            return bool(parts)
        return setting.has_nonzero(parts)

    def value(self) -> TwistedPolynomial | Matrix:
        """The twisted polynomial or the matrix that this expression is.

        >>> import rewrite
        >>> rewrite.normalize("(tau + a)^2").value().degree
        2
        """
        return ring_value(self._content.evaluated())

    def __pow__(self, k: int | str) -> Expression:
        return self._made(power_of(self._content.term, self._index(k, "an exponent")))

    def twist(self, n: int | str = 1) -> Expression:
        """The n-th twist of the coefficients.

        >>> import rewrite
        >>> rewrite.normalize("a + b*tau").twist(2)
        a^(2) + b^(2)*tau
        """
        return self._made(twist_of(self._content.term, self._index(n, "a twist")))

    def adjoint(self) -> Expression:
        """The image under the anti-automorphism that fixes K and exchanges tau and sigma.

        >>> import rewrite
        >>> rewrite.normalize("a*tau").adjoint()
        a^(-1)*sigma
        """
        return self._made(call("adjoint", self._content.term))

    def places(self, rule: object) -> dict[tuple[int, ...], str]:
        """Where a rule matches, with the part that stands there. A place lists the operands that lead to it.

        >>> import rewrite
        >>> rewrite.normalize("a^2 + a^3*tau").places("r: a^2 -> b")
        {(1,): 'a^2', (2, 1): 'a^3'}
        """
        show = Text(self._content.setting.q)
        return {place: show(part) for place, (part, _) in steering.steps(self._content, rule).items()}

    def apply(self, rule: object, at: Sequence[int] | None = None) -> Expression:
        """One step of a rule, at one of its `places`, by default the first. Then the value's own rules act.

        >>> import rewrite
        >>> rewrite.normalize("a^2 + a^3*tau").apply("r: a^2 -> b", at=(2, 1))
        a^2 + a*b*tau
        """
        with gathering() as assumed:
            found = steering.steps(self._content, rule)
        place = next(iter(found), None) if at is None else (at,) if isinstance(at, int) else tuple(at)
        if place not in found:
            others = f"; it matches at {', '.join(map(str, found))}" if found else ""
            raise InputError(f"the rule matches {'nowhere' if not found else f'nothing at {place}'}{others}")
        return self._wrapped(_normal(self._content.derived(found[place][1], assuming=assumed)))


def normalize(
    expression: object,
    *,
    operator: str | None = None,
    trace: bool = False,
    engine: str = "auto",
    **options: Unpack[Options],
) -> Expression:
    """Rewrite an expression until no rule applies.

    With `operator="c"`, an additive expression in c becomes the twisted polynomial that gives it when
    applied to c. With `trace=True`, the result's `trace` holds the steps. Long coefficients are added and
    multiplied by compiled code. With `engine="rules"` every step is a rule, and `engine="compiled"` does no
    rewriting. The result is the same.

    >>> import rewrite
    >>> print(rewrite.normalize("tau*c"))
    c^(1)*tau
    >>> print(rewrite.normalize("a*c^(2) + theta*c", operator="c"))
    theta + a*tau^2
    >>> print(rewrite.normalize("theta^(1) - theta^3", q=3))
    0
    """
    with taken(expression, options) as content:
        return normalized(content, operator, Recorder() if trace else None, engine)


def _is_general(content: Content) -> bool:
    return bool(
        content.term.mask & GENERAL or content.setting.rules.directives or content.setting.rules.are_general
    )


def _normal(content: Content) -> Content:
    if _is_general(content):
        return normal_forms.normal_form(content)
    if not content.term.mask & CALL:
        return content.derived(content.setting.normalize(content.term))
    # In a run of its own, no function is answered from memory, without what it assumes.
    with gathering() as assumed, content.setting.rewriter().run():
        normal = content.setting.normalize(content.term)
    return content.derived(normal, assuming=assumed)


def _as_operator(content: Content, operator: str) -> Expression:
    """The step c^(n) -> tau^n, for a general expression."""
    c = read(operator, content.setting, "operator").term
    normal = content.setting.normalize(content.term)
    return holding(
        Expression,
        normal_forms.normal_form(content.derived(normal_forms.as_operator(normal, c, content.setting.q))),
    )


def normalized(
    content: Content, operator: str | None, recorder: Recorder | None, engine: str = "auto"
) -> Expression:
    if function := content.setting.rules.last_step:
        content = content.derived(call(function, content.term))
    is_instance = engine == "compiled" and content.setting.is_instance(content.term)
    if _is_general(content) and operator is None and not is_instance:
        if engine == "compiled":
            raise needs_numbers(content.term, "the compiled engine")
        engine_for(engine, content.setting, recorder is not None)
        result = holding(Expression, normal_forms.normal_form(content, recorder, engine != "rules"))
        result.trace = Trace(recorder, content.setting.q) if recorder else None
        return result
    if content.term.mask & GENERAL and operator is not None:
        return _as_operator(normal_forms.normal_form(content, packs=engine != "rules"), str(operator))
    chosen = (
        engine_for(engine, content.setting, recorder is not None) if engine not in ("auto", "rules") else None
    )
    if chosen == "compiled":
        value = content.evaluated()
        if content.setting.field.has_normal_forms(value.matrix.elements()):
            if operator is None:
                return holding(Expression, value)
            content = value
    setting, rewriter = content.setting, content.setting.rewriter()
    with gathering() as assumed, rewriter.run(recorder, packs=engine != "rules"):
        if operator is None:
            normal = rewriter.packed_normal_form(content.term)
        else:
            normal = rewriter.normalize(content.term)
            c = read(operator, setting, "operator").term
            normal = operator_step.in_symbol(normal, c, rewriter, setting.constants, content.term.place)
    assumed += primes_of_relations(content.term, setting) if setting.rules.own else []
    result = holding(Expression, content.derived(normal, assuming=assumed))
    if recorder:
        result.trace = Trace(recorder, setting.q)
    return result
