"""Immutable sets of rules: the built-in ones, less some, and the user's own before them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

from rewrite import pickles
from rewrite.engine.language import Language
from rewrite.engine.rule import Rule
from rewrite.engine.terms import GENERAL, LETTER, SKEW, Call
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import free_indices
from rewrite.engine.terms.walking import symbols
from rewrite.errors import InputError, brief
from rewrite.rulesets import built_in, definitions
from rewrite.rulesets.language.vocabulary import LANGUAGE
from rewrite.syntax.names import RESERVED_GUARDS, RESERVED_HELPERS
from rewrite.syntax.read import directives as read
from rewrite.syntax.read.compiling import compile_rule
from rewrite.syntax.read.directives import Directive
from rewrite.syntax.read.rule_files import Line
from rewrite.syntax.read.scope import KnownNames, used_as_symbols

CANCELLING = "sum-cancel"  # the zero test for sums over ranges, in a trace and for --without


def _on_demand() -> list[str]:
    """The names of the built-in rules that only some computations read."""
    return [*[x.name for x in (*built_in.general_lines(), *built_in.reduction_lines())], CANCELLING]


class Rules:
    """`written` has the user's rules as they were given, and `removed` the built-in ones that are off."""

    def __init__(
        self,
        written: Iterable[Line | Rule] = (),
        removed: Iterable[str] = (),
        plain: bool = False,
        directives: Iterable[Directive] = (),
    ) -> None:
        """Unless it is `plain`, a set also has the rules of the files that were added to rules/."""
        self.directives, self.hypotheses, self.removed = tuple(directives), list[Affine](), frozenset(removed)
        declared = {name for x in self.directives if x.kind != "prove" for name in re.findall(r"\w+", x.text)}
        self.written = tuple(built_in.with_whole_packs(list(written), declared | self.removed))
        taken = {x.name for x in self.written} | self.removed
        self.lines = (
            *self.written,
            *[x for x in built_in.added_lines() if x.name not in taken and not plain],
        )
        functions = self._functions()
        if self.directives:
            functions = self._with_directives(functions)
        self.functions: KnownNames = replace(functions, language=self._language(functions))
        # Whether f(x) is a call depends on every rule of the set, so text is compiled here.
        self.own = tuple(compile_rule(x, self.functions) if isinstance(x, Line) else x for x in self.lines)
        if self.own:
            self._require_distinct_names()
        self.functions = replace(
            self.functions,
            indices=definitions.index_arguments(self.own, functions.built_in),
            certain=definitions.index_arguments([x for x in self.own if x.guard is None], functions.built_in),
            elements=frozenset(x.name for rule in self.own for x in symbols(*rule.terms)),
        )
        if self.directives:  # now that it is known which arguments are indices
            self.functions = read.with_abbreviations(self.directives, replace(self.functions, values={}))

    def _functions(self) -> KnownNames:
        """The built-in functions that the rules leave alone, and those that the rules define."""
        # A rule that has the name of a built-in one that is off stands in for it, and so takes no name away.
        heads = {head for x in self.lines if x.name not in self.removed for head in x.heads}
        functions = KnownNames(built_in.functions(), yielding=frozenset(built_in.yielding().values()))
        functions = functions.without(heads)
        for text in self._texts_of_rules:
            functions = functions.in_text(text)
        all_heads = frozenset(head for x in self.lines for head in x.heads)
        return replace(functions, defined=all_heads.difference(functions.built_in))

    @property
    def _texts_of_rules(self) -> list[str]:
        return [x.text[x.left.start : x.place.end] for x in self.lines if isinstance(x, Line)]

    def _language(self, functions: KnownNames) -> Language:
        """The guards and helpers whose names have no other use in this set."""
        taken = {*functions.defined, *functions.kinds, *functions.values}
        # With two arguments or more, a name before a bracket cannot be a symbol in a product.
        like_products = [name for name, helper in LANGUAGE.helpers.items() if 1 in helper.counts]
        for text in self._texts_of_rules:
            taken |= used_as_symbols(like_products, text)
        return LANGUAGE.without(taken - {*RESERVED_GUARDS, *RESERVED_HELPERS, "varying"})

    def _with_directives(self, functions: KnownNames) -> KnownNames:
        kinds = read.declared(self.directives)
        for x in [x for x in self.directives if x.kind == "finally"]:
            if x.text.split()[1] not in functions.defined:
                raise InputError("`finally` takes a function that a rule defines", x.place)
        in_t = {name for name, kind in kinds.items() if kind in ("central", "function")}
        varying = definitions.varying_functions([x for x in self.lines if isinstance(x, Line)], in_t)
        kinds = {name: kind for name, kind in kinds.items() if name not in functions.defined}
        functions = replace(functions.without(set(kinds)), kinds=kinds, varying=varying)
        self.hypotheses, functions = read.hypotheses(self.directives, functions)
        return read.with_abbreviations(self.directives, functions)

    @cached_property
    def are_general(self) -> bool:
        """Whether the rules can make a general term of one that is not, or match a member of a family."""
        return any(
            any(x.mask & GENERAL for x in rule.terms) and not rule.left.mask & (LETTER | SKEW)
            for rule in self.own
        )

    @property
    def indices(self) -> set[str]:
        """The index symbols that some rule names. The rule says nothing of another index."""
        return free_indices(*[x for rule in self.own for x in rule.terms])

    @property
    def general(self) -> list[Rule]:
        """The built-in rules for general expressions, less those that are off."""
        return [x for x in built_in.general_rules() if self._is_on(x)]

    @property
    def statements(self) -> list[str]:
        """The declarations, hypotheses and abbreviations, as a rule file has them."""
        return [x.text for x in self.directives if x.kind != "prove"]

    def _is_on(self, rule: Rule) -> bool:
        """Whether a built-in rule is neither off, nor about a function whose name the user has taken."""
        if rule.name in self.removed:
            return False
        function = rule.left.function if type(rule.left) is Call else None
        return function in self.functions.built_in or function not in built_in.yielding().values()

    @property
    def basic(self) -> tuple[Rule, ...]:
        """The built-in rules for K{tau, sigma}, less those that are off."""
        return tuple(filter(self._is_on, built_in.rules()))

    def _require_distinct_names(self) -> None:
        taken = {x.name: "a built-in rule" for x in self.basic if x.name not in built_in.yielding()}
        for rule in self.own:
            if rule.name in taken:
                raise InputError(f"the name {rule.name} is already taken by {taken[rule.name]}", rule.place)
            taken[rule.name] = f"the rule at {rule.place or 'an earlier place'}"

    @cached_property
    def active(self) -> tuple[Rule, ...]:
        """The user's rules and the basic ones, in order of priority."""
        return self.own + self.basic

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(rule.name for rule in self.active)

    @property
    def is_standard(self) -> bool:
        return not self.own and not self.directives and not self.changes_built_ins

    @property
    def changes_built_ins(self) -> bool:
        return bool(self.removed) or built_in.are_edited()

    def without(self, *names: str) -> Rules:
        known = list(dict.fromkeys([*self.names, *sorted(self.removed)]))
        if not set(names) <= set(known):
            known += _on_demand()
        for name in names:
            if name not in known:
                hint = "".join(f" (is it {x}?)" for x in get_close_matches(str(name), known, 1))
                raise InputError(
                    f"there is no rule {brief(name)!r}{hint}; `taurewrite rules list` shows them"
                )
        switched_off = set(names) - {x.name for x in self.written if not built_in.is_later(x)}
        return Rules(
            [x for x in self.written if x.name not in names],
            self.removed | switched_off,
            directives=self.directives,
        )

    def stands_in_for(self, name: str) -> bool:
        """Whether a rule of the user's has both the name and the left side of a rule in rules/general/."""
        lefts = [x.left for x in self.own if x.name == name]
        return bool(lefts) and any(x.name == name and x.left in lefts for x in built_in.general_rules())

    def only(self, *names: str) -> Rules:
        self.without(*names)  # it refuses a name that no rule has
        return self.without(*[x for x in (*self.names, *_on_demand()) if x not in names])

    @property
    def last_step(self) -> str | None:
        """The function that a line `finally f` has `normalize` apply to its whole input."""
        return next((x.text.split()[1] for x in self.directives[::-1] if x.kind == "finally"), None)

    @property
    def _texts(self) -> list[str]:
        return [x.text for x in self.directives]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rules):
            return False
        return self.own == other.own and self.removed == other.removed and self._texts == other._texts

    def __hash__(self) -> int:
        return hash((tuple(rule.name for rule in self.own), self.removed))

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(self, (self.written, sorted(self.removed), False, self.directives))

    def __repr__(self) -> str:
        changes = (
            self.statements
            + [x.name for x in self.lines if not built_in.is_later(x)]  # a stored value keeps its text
            + [f"without {name}" for name in sorted(self.removed)]
        )
        return f"<RuleSet: {', '.join(['the built-in rules', *changes])}>"


STANDARD = Rules()
PLAIN = Rules(plain=True)
