"""How the texts of one call spell things. It is decided once, so that all of them are read alike."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from rewrite.engine.terms import OPERATOR, Sym, Term
from rewrite.engine.terms.walking import symbols, untidied
from rewrite.errors import Error, Source, collecting_notes, note
from rewrite.exchange.interop import from_sage
from rewrite.rings.fields.by_rules import operator_step
from rewrite.rulesets.setting import Setting
from rewrite.syntax import notation
from rewrite.syntax.read import files, letters
from rewrite.syntax.read.labels import sign_in
from rewrite.syntax.read.scope import Scope
from rewrite.syntax.read.statements import Statement, statements


@dataclass(frozen=True)
class Conventions:
    texts: tuple[str, ...] = ()
    apart: frozenset[str] = frozenset()  # the shapes of letters that are names of their own
    t_is_tau: bool = False  # as SageMath prints a Drinfeld module
    argument: Sym | None = None  # the x of phi_T(x) = T*x + x^q
    is_claim: bool = False
    is_latex: bool = False
    is_stored: bool = False

    def scope(self, setting: Setting) -> Scope:
        scope = replace(setting.scope(), apart=self.apart, t_is_tau=self.t_is_tau, texts=self.texts)
        return replace(scope, is_claim=self.is_claim, is_latex=self.is_latex, is_stored=self.is_stored)

    def generator(self, degree: int) -> str:
        """The name for that of GF(p^degree). It is SageMath's where the texts have that, and no z."""
        text, of_sage = "\n".join(self.texts), f"z{degree}"
        has_z, has_theirs = (re.search(rf"(?<![A-Za-z_\\]){x}(?![A-Za-z0-9_])", text) for x in ("z", of_sage))
        return of_sage if has_theirs and not has_z else "z"

    def as_operator(self, term: Term, setting: Setting) -> Term:
        """A module, a biderivation or a morphism in tau, if it was written as an additive polynomial."""
        x = self.argument
        if x is None or x not in symbols(term):
            return term
        if term.mask & OPERATOR:
            note(f"beside tau, {x.name} is read as an element of K, and not as the variable")
            return term
        note(f"an additive polynomial in {x.name} is read as one in tau, with {x.name}^q for tau")
        rewriter = setting.rewriter()
        normal = operator_step.in_symbol(rewriter.normalize(term), x, rewriter, setting.constants, term.place)
        return untidied(normal).at(term.place)


def leaves(value: object) -> Iterator[object]:
    """What some lists hold, however deep."""
    if isinstance(value, (list, tuple)) and not isinstance(value, Source):
        for x in value:
            yield from leaves(x)
    else:
        yield value


def _labelled(sources: Sequence[Source]) -> Iterator[Statement]:
    for source in [x for x in sources if sign_in(x.text, 0, len(x.text))]:
        try:
            with collecting_notes():
                found = statements(source, titled=True)
        except Error:  # it is reported when the text is read
            continue
        yield from found


def _is_module_with_t(value: object) -> bool:
    if not from_sage.is_sage(value) or not from_sage.is_a(value, "DrinfeldModule"):
        return False
    home = from_sage.home_of(value)
    return home is not None and home.ring.variable_name() == "t"


def conventions_of(values: object, known: Iterable[Term] = ()) -> Conventions:
    """`values` has texts and objects, in lists. `known` has terms that were read earlier."""
    given = list(leaves(values))
    sources = [
        files.source("", x) if isinstance(x, str) else x for x in given if isinstance(x, (str, Source))
    ]
    if not sources:
        return Conventions()
    texts = tuple(notation.without_comments(x, only_hash=True) for x in sources)
    is_plain = all(x.isascii() and "\\" not in x for x in texts)
    apart = frozenset() if is_plain else letters.kept_apart(texts, {x.name for x in symbols(*known)})
    lines = list(_labelled(sources))
    arguments = [Sym(x.label.argument) for x in lines if x.label and x.is_additive]
    t_is_tau = any(x.has_t_for_tau for x in lines) or any(map(_is_module_with_t, given))
    return Conventions(texts, apart, t_is_tau, next(iter(arguments), None))
