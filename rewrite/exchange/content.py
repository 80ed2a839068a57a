"""What every value holds: its setting, its mathematics, and what it assumes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypedDict, TypeVar

from rewrite import pickles
from rewrite.engine.terms import Term
from rewrite.engine.terms.packed import opened, opened_for_text
from rewrite.rings.fields.assumptions import Assumptions, gathering, in_words, union, worked_out
from rewrite.rings.fields.constants import Parameters
from rewrite.rings.ore.evaluation import OreValue, as_matrix
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rulesets.rules import Rules
from rewrite.rulesets.setting import Element, Setting, setting_for


class _StoredContent(TypedDict):
    """FLINT's elements do not pickle, and terms do."""

    parameters: Parameters
    rules: Rules
    term: Term
    shape: tuple[int, int] | None  # none for a term that is not evaluated
    assumptions: Assumptions
    central: tuple[Term, ...]


class Content:
    """The mathematics of a value, which never changes: a term, or the polynomial or matrix that it is."""

    def __init__(
        self,
        setting: Setting,
        held: Term | OreValue[Element],
        assumptions: Iterable[Term] = (),
        central: Iterable[Term] = (),
    ) -> None:
        self.central = frozenset(central)  # the variables, such as the t of K[t], that no twist moves
        self.setting, self._assumed = setting, union(assumptions)
        self._term = held if isinstance(held, Term) else None  # it may have packed leaves
        self._value = None if isinstance(held, Term) else held.over(setting.ring)

    @cached_property
    def written(self) -> Term | None:
        """The term that was given, unless a polynomial or a matrix was."""
        return self._term and opened(self._term)

    @cached_property
    def assumptions(self) -> Assumptions:
        return worked_out(self._assumed)

    def moved(self, setting: Setting) -> Content:
        """The content in another setting, which has the same field and the same rules."""
        return Content(setting, self.term, self._assumed, self.central)

    @property
    def is_evaluated(self) -> bool:
        return self._value is not None

    @property
    def value(self) -> OreValue[Element]:
        """The polynomial or the matrix, over K{tau}, where sigma is a negative power."""
        assert self._value is not None
        return self._value

    @property
    def matrix(self) -> OreMatrix[Element]:
        return as_matrix(self.value)

    @cached_property
    def term(self) -> Term:
        return self.written or self.value.to_term()

    @property
    def term_for_text(self) -> Term:
        """A term that has the plain text of `term`, and is quicker to make."""
        if self._term is not None and not self.central:
            return opened_for_text(self._term)
        if not self.is_evaluated or self.central or "term" in vars(self):
            return self.term
        return self.value.to_term(self.setting.field.for_text())

    @property
    def assumptions_in_words(self) -> list[str]:
        return in_words(self.assumptions, self.setting.q)

    def derived(
        self, held: Term | OreValue[Element], *others: Content, assuming: Iterable[Term] = ()
    ) -> Content:
        """What was computed from this and some others. It assumes all that they do."""
        inherited = [x._assumed for x in (self, *others)]
        central = self.central.union(*[x.central for x in others])
        return Content(self.setting, held, union(assuming, *inherited), central)

    def in_variables(self, *variables: Term) -> Content:
        held = self.value if self.is_evaluated else self.term
        result = Content(self.setting, held, self._assumed, self.central.union(variables))
        if "term" in vars(self):  # it is slow to make again
            result.term = self.term
        return result

    def evaluated(self) -> Content:
        return evaluated_together([self])[0]

    def __reduce__(self) -> pickles.Reduced:
        state: _StoredContent = {
            "parameters": self.setting.parameters,
            "rules": self.setting.rules,
            "term": self.term,
            "shape": self.matrix.shape if self.is_evaluated else None,
            "assumptions": self.assumptions,
            "central": tuple(sorted(self.central)),
        }
        return pickles.reduced(self, dict(state))

    def __setstate__(self, state: _StoredContent) -> None:
        setting, term, shape = setting_for(state["parameters"], state["rules"]), state["term"], state["shape"]
        held = term if shape is None else value_of_shape(term, shape, setting)
        vars(self).update(vars(Content(setting, held, state["assumptions"], state.get("central", ()))))


def value_of_shape(term: Term, shape: tuple[int, int], setting: Setting) -> OreValue[Element]:
    """The term of a matrix without entries does not tell its shape."""
    return setting.evaluated([term])[0] if all(shape) else OreMatrix.zero(setting.ring, *shape)


def evaluated_together(contents: Sequence[Content]) -> list[Content]:
    """Contents of one setting, each as a polynomial or a matrix."""
    if all(x.is_evaluated for x in contents):
        return list(contents)
    with gathering() as assumed:
        values = contents[0].setting.evaluated([x.term for x in contents])
    return [x.derived(value, assuming=assumed) for x, value in zip(contents, values, strict=True)]


class Holder:
    """The base of the public classes that can be read as a value."""

    _content: Content

    def _held(self) -> Content:
        return self._content


H = TypeVar("H", bound=Holder)


def held(holder: Holder) -> Content:
    return holder._held()


def holding(cls: type[H], content: Content) -> H:
    """An object of a public class, made without reading or checking anything."""
    holder = cls.__new__(cls)
    holder._content = content
    return holder


def content_of(value: object) -> Content | None:
    if isinstance(value, Holder):
        return held(value)
    return value if isinstance(value, Content) else None
