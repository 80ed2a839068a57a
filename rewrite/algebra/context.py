"""A field together with the active rules. Every value belongs to one."""

from __future__ import annotations

import sys
import threading
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from rewrite.algebra.constants import Settings
from rewrite.algebra.field import Field
from rewrite.algebra.rewriting import RewritingField
from rewrite.algebra.rule_sets import STANDARD, RuleSet
from rewrite.algebra.scalars import Scalars
from rewrite.engine.driver import Function, Rewriter
from rewrite.engine.rule import Rule
from rewrite.engine.terms import Grid, Num, Term, exact, grid
from rewrite.errors import InputError, Source, brief
from rewrite.syntax import files, statements
from rewrite.syntax.builder import Scope
from rewrite.syntax.printer import Text, residue_term

if TYPE_CHECKING:
    from rewrite.algebra.expression import Expression

# What `computed` calls in functions.rules. Each layer above adds its own.
FUNCTIONS: dict[str, Function] = {}


class Context:
    """With `rewriting`, the rules do all the arithmetic. They must, unless they are the built-in ones."""

    def __init__(self, settings: Settings, rules: RuleSet, rewriting: bool) -> None:
        self.settings, self.rules, self.rewriting = settings, rules, rewriting
        self.scalars = Scalars(settings)
        self.q = settings.q
        self.field: Field = self.scalars.field
        if rewriting:
            self.field = RewritingField(self.scalars, self.rewriter, bool(rules._removed))
        self._local = threading.local()  # matchpy's matchers cannot be shared

    def rewriter(self) -> Rewriter:
        if not hasattr(self._local, "rewriter"):
            self._local.rewriter = self.new_rewriter(self.rules._rules)
        return self._local.rewriter

    def new_rewriter(self, rules: Sequence[Rule]) -> Rewriter:
        rewriter = Rewriter(rules, self.scalars, FUNCTIONS, self)
        if rewriter.has_user_rules:
            rewriter.quotient = self.field.examined  # type: ignore[attr-defined]
        return rewriter

    def by_rules(self) -> Context:
        return context(self.settings, self.rules, rewriting=True)

    def plain(self) -> Context:
        """The same field under the built-in rules."""
        return context(self.settings)

    def expression(self, normal: Term) -> Expression:
        from rewrite.algebra.expression import Expression

        return Expression._of(self, normal)

    def read(self, value: Any, role: str | None = None) -> Term:
        """Anything that stands for a value, as a term that is not yet normal."""
        if isinstance(value, Term):
            return value
        if isinstance(value, str):
            value = files.source(f"<{role or 'input'}>", value)
        if isinstance(value, Source):
            return statements.expression(value, Scope(heads=self.rules._heads), role)
        if isinstance(other := getattr(value, "_context", None), Context):
            if other.settings != Settings():
                self.require_same_field(other)
            return value._term
        if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
            return Num(exact(value))
        if isinstance(value, (list, tuple)):
            return self._rows(value, role)
        if (sympy := sys.modules.get("sympy")) and isinstance(value, (sympy.Basic, sympy.MatrixBase)):
            from rewrite.syntax import sympy_terms

            return sympy_terms.from_sympy(value, self.rules._heads)
        if isinstance(value, float):
            raise InputError(f"{value} is a decimal number, but the arithmetic is exact")
        raise InputError(f"{brief(repr(value))} cannot be read as {role or 'an expression'}")

    def _rows(self, rows: Sequence[Any], role: str | None) -> Grid:
        if not rows or not all(
            isinstance(row, (list, tuple)) and 0 < len(row) == len(rows[0]) for row in rows
        ):
            raise InputError(f"a matrix is a list of rows of one length, and {brief(repr(rows))} is not")
        return grid([self.read(x, role) for x in row] for row in rows)

    def require_same_field(self, other: Context) -> None:
        if other.settings != self.settings:
            raise InputError(f"cannot mix two fields: one has {self}, and the other has {other}")

    def require_same(self, other: Context) -> None:
        self.require_same_field(other)
        if other.rules != self.rules:
            raise InputError(f"cannot mix values under two sets of rules: {self.rules!r} and {other.rules!r}")

    def described(self) -> dict[str, Any]:
        """The settings as a problem file or a saved result has them."""
        q, modulus, theta = self.settings
        return {
            "q": q,
            "modulus": modulus and Text()(residue_term(modulus)),
            "theta": None if theta is None else Text()(Num(theta)),
        }

    def __str__(self) -> str:
        given = [f"{name} = {value}" for name, value in self.described().items() if value is not None]
        return ", ".join(given) or "q unspecified"

    def __reduce__(self) -> tuple[Any, ...]:
        return context, (self.settings, self.rules, self.rewriting)


def context(settings: Settings = Settings(), rules: RuleSet = STANDARD, rewriting: bool = False) -> Context:  # noqa: B008
    return _context(settings, rules, rewriting or not rules._is_standard)


_context = lru_cache(maxsize=64)(Context)
