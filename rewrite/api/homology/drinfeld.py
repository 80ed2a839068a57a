"""Section 6 of the paper, for two Drinfeld modules: the degree of Ext^1, and when it is integral."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from rewrite import pickles
from rewrite.engine.terms import Add, Mul, Num, Pow, Term, index, indices
from rewrite.errors import InputError, NotCovered, brief
from rewrite.exchange.intake.call import posed
from rewrite.exchange.intake.options import Options
from rewrite.exchange.intake.reading import read, read_modules
from rewrite.rings.fields.rational.places import Places
from rewrite.rings.ore.polynomial import OrePolynomial
from rewrite.rulesets.setting import Element, Setting
from rewrite.syntax.write.latex_text import latex_text
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.reduction.methods import planned

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Bound(NamedTuple):
    """A valuation, or only a lower bound for it."""

    value: Fraction
    is_exact: bool = True


Name = TypeVar("Name")  # of a symbol or a coefficient, as anything that can be read
Valuation = Callable[[Term], Bound]


def _pair(
    values: Mapping[str, object], setting: Setting
) -> tuple[OrePolynomial[Element], OrePolynomial[Element]]:
    phi, psi = read_modules(values, setting)
    planned(phi.matrix, psi.matrix, "formula")
    return phi.matrix[0, 0], psi.matrix[0, 0]


def ext_degree(phi: object, psi: object = None, **options: Unpack[Options]) -> int:
    """The degree m*ceil(n/(n - m)) of Ext^1, for Drinfeld modules of ranks n > m, without computing it.

    >>> import rewrite
    >>> rewrite.ext_degree("theta + tau^4", "theta + tau^3")
    12
    """
    with posed({"phi": phi, "psi": psi}, options) as (setting, values):
        n, m = (max(0, f.degree) for f in _pair(values, setting))
    return m * -(-n // (n - m))


@dataclass(frozen=True, repr=False)
class Integrality:
    """The conditions of Proposition 6.1, each with whether it holds. It is true if they all do.

    They are sufficient only: where one fails, Ext^1 may be integral all the same.

    >>> import rewrite
    >>> rewrite.integrality("theta + tau^2", "theta + theta*tau", place="theta", q=3).conditions[-1]
    ('v(a_2) = 0 < v(b_1) = 1', True)
    """

    conditions: list[tuple[str, bool]]

    __reduce__ = pickles.by_attributes

    def __hash__(self) -> int:
        return hash(tuple(self.conditions))

    def __bool__(self) -> bool:
        return all(holds for _, holds in self.conditions)

    def __repr__(self) -> str:
        verdict = (
            "the criterion holds: Ext^1 has integral coefficients"
            if self
            else "the criterion fails: it says nothing"
        )
        return "\n".join(
            [verdict, *[f"  {'yes' if holds else 'no ':3}  {text}" for text, holds in self.conditions]]
        )

    def _repr_latex_(self) -> str:
        rows = [
            f"\\textrm{{{latex_text('yes' if holds else 'no')}}} & {_latex(text)}"
            for text, holds in self.conditions
        ]
        return "$\\begin{array}{ll}" + " \\\\ ".join(rows) + "\\end{array}$"


def _latex(condition: str) -> str:
    return re.sub(r"([_^])(\d+)", r"\1{\2}", condition).replace(">=", "\\ge").replace("*", " ")


def _given(values: Mapping[Name, object], setting: Setting) -> Valuation:
    known: dict[Term, Bound] = {setting.constants.theta: Bound(Fraction(0), is_exact=False)}
    for name, value in values.items():
        key = setting.normalize(read(name, setting, "coefficient").term)
        try:
            known[key] = Bound(Fraction(indices.number(read(value, setting, "valuation").term, {})))
        except indices.NotANumber:
            raise InputError(
                f"the valuation of {brief(name)} must be a rational number, not {brief(value)}"
            ) from None
        if type(key) is Num and known[key].value:
            raise InputError(f"{brief(name)} is a constant, so its valuation is 0")

    def valuation(term: Term, look_up: bool = True) -> Bound:
        if look_up and term in known:
            return known[term]
        if type(term) is Num:
            return Bound(Fraction(0))
        if type(term) is Pow and ((base := valuation(term.operands[0])).is_exact or index(term) > 0):
            return Bound(base.value * index(term), base.is_exact)
        if not isinstance(term, (Add, Mul)):
            raise NotCovered(
                f"the given values do not determine the valuation of {brief(Text(setting.q)(term))}"
            )
        parts = sorted(map(valuation, term.operands))
        if type(term) is Mul:
            return Bound(sum((x.value for x in parts), Fraction(0)), all(x.is_exact for x in parts))
        return Bound(parts[0].value, parts[0].is_exact and parts[0].value < parts[1].value)

    for key, stated in known.items():
        try:
            derived = valuation(key, look_up=False)
        except NotCovered:
            continue
        if stated.value < derived.value or (derived.is_exact and stated.value != derived.value):
            raise InputError(f"the valuation given for {brief(Text(setting.q)(key))} contradicts the others")
    return valuation


def _at_place(place: object, setting: Setting) -> Valuation:
    places = Places(setting.rational)
    if isinstance(place, str) and place.strip().lower() in ("infinity", "inf", "oo", "∞"):
        return lambda term: Bound(places.at_infinity(term))
    valuation = places.at(read(place, setting, "place").term)
    return lambda term: Bound(valuation(term))


def integrality(
    phi: object,
    psi: object = None,
    *,
    values: Mapping[Name, object] | None = None,
    place: object = None,
    **options: Unpack[Options],
) -> Integrality:
    """Test the criterion of Proposition 6.1, under which Ext^1 of two Drinfeld modules is integral.

    The valuation is given by its `values` on the coefficients or their symbols, where theta counts as
    integral unless it is listed, or by a `place` of F_q(theta): an irreducible polynomial, or "infinity".

    >>> import rewrite
    >>> bool(rewrite.integrality("theta + a*tau^3", "theta + b*tau + tau^2", values={"a": -1, "b": 0}, q=3))
    True
    """
    with posed({"phi": phi, "psi": psi}, options) as (setting, modules):
        return criterion(modules, setting, values, place)


def criterion(
    modules: Mapping[str, object], setting: Setting, values: Mapping[Name, object] | None, place: object
) -> Integrality:
    if (values is None) == (place is None):
        raise InputError("give the valuation either by its values or by a place")
    if (q := setting.q) is None:
        raise InputError("the criterion depends on q, so q must be given")
    v = _at_place(place, setting) if values is None else _given(values, setting)
    a, b = (
        {n: v(setting.field.to_term(c)) for n, c in sorted(f.terms.items())} for f in _pair(modules, setting)
    )
    n, m = max(a), max(b, default=0)
    if not (top := a.pop(n)).is_exact:
        raise NotCovered(f"the given values do not determine the valuation of the leading coefficient a_{n}")

    def shown(name: str, bound: Bound, scale: Fraction = Fraction(1)) -> str:
        return f"{name} {'=' if bound.is_exact else '>='} {bound.value * scale}"

    tests = [(f"v({x}_{j})", bound) for x, bounds in (("b", b), ("a", a)) for j, bound in bounds.items()]
    found = [(f"{shown(name, bound)} >= 0", bound.value >= 0, bound) for name, bound in tests]
    above = [("v(b_1)", b.get(1), Fraction(1))]
    for i in range(1, m):
        above.append((f"q^{i}*v(a_{n - i})", a.get(n - i), Fraction(q**i)))
        above.append((f"v(b_{m + 1 - i})/q^{m - i}", b.get(m + 1 - i), Fraction(1, q ** (m - i))))
    for name, known, scale in above:
        if known is not None:  # a zero coefficient has an infinite valuation
            text = f"v(a_{n}) = {top.value} < {shown(name, known, scale)}"
            found.append((text, top.value < known.value * scale, known))
    failed = [(text, bound) for text, holds, bound in found if not holds]
    if failed and not any(bound.is_exact for _, bound in failed):
        raise NotCovered(f"the given values do not decide the condition {failed[0][0]}")
    return Integrality([(text, holds) for text, holds, _ in found])
