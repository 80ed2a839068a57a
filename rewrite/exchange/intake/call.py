"""The arguments of a call, read in one pass. Every command, function and method comes through here.

The pass settles, in this order: how the texts spell things, the field and the rules, the value of each text,
and what theta is called.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from rewrite import limits
from rewrite.engine.terms import CALL, GENERAL, THETA, Sym, Term
from rewrite.engine.terms.walking import substitute, symbols
from rewrite.errors import InputError, Source, collecting_notes, note
from rewrite.exchange.content import Content, content_of
from rewrite.exchange.intake import stored
from rewrite.exchange.intake.conventions import conventions_of, leaves
from rewrite.exchange.intake.definitions import is_module, is_operator
from rewrite.exchange.intake.kinds import with_kinds
from rewrite.exchange.intake.options import Options, chosen, parameters_of, rules_of
from rewrite.exchange.intake.problem import Problem, definitions_of, directives_of, saved_in, source_of
from rewrite.exchange.intake.reading import Composed, as_module, contents_in, read, read_operand
from rewrite.exchange.intake.rule_sources import rules_from
from rewrite.exchange.intake.theta import modules_within, with_theta
from rewrite.exchange.interop import from_sage
from rewrite.rings.ore.commutative import T
from rewrite.rulesets.rules import Rules
from rewrite.rulesets.setting import Setting
from rewrite.syntax import names
from rewrite.syntax.read import files
from rewrite.syntax.read.scope import Scope

_EMPTY = Problem("")


def _is_text(value: object) -> bool:
    return isinstance(value, (str, Source))


def _merged(options: Options, in_file: Sequence[object]) -> Options:
    """The keywords, with the file's field where they are silent."""
    given = [options.get("q"), options.get("modulus"), options.get("theta")]
    q, modulus, theta = [x if x is not None else y for x, y in zip(given, in_file, strict=True)]
    overridden = [
        name
        for name, x, y in zip(names.SETTINGS, given, in_file, strict=True)
        if x is not None and y is not None
    ]
    if overridden:
        with collecting_notes():
            try:
                same = parameters_of(*in_file) == parameters_of(q, modulus, theta)
            except InputError:
                same = False
        if not same:
            note(f"the file's {' and '.join(overridden)} gave way to the value given with the call")
    return {**options, "q": q, "modulus": modulus, "theta": theta}


class _Pass:
    def __init__(self, problem: Problem | None, roles: Mapping[str, object], options: Options) -> None:
        self.problem, self.roles, self.options = problem, roles, options
        self.values = {role: stored.operand(value) for role, value in roles.items() if value is not None}
        if problem is not None and (stated := directives_of(problem)):
            self.options = {
                **options,
                "rules": rules_from([rules_of(options.get("rules")), Rules(directives=stated)]),
            }
        self._of_texts: tuple[Setting, list[str]] | None = None  # texts alone cannot change the setting
        given = list(self.values.values())
        texts = [*given, options.get("theta"), *([source_of(problem)] if problem else [])]
        self.conventions = conventions_of(texts, (x.term for x in contents_in(given)))

    def _setting(self, values: object) -> Setting:
        return chosen(values, self.options, self.conventions)

    def _definable(self, role: str, value: object) -> Source | Callable[[], Composed]:
        if isinstance(value, (str, Source)):
            return files.source(f"<{role}>", value) if isinstance(value, str) else value

        def composed() -> Composed:
            content = content_of(value) or read(value, self._setting(value), role, self.conventions)
            return Composed(content.term, (content,))

        return composed

    def _read_texts(self, problem: Problem, optional: Sequence[str]) -> None:
        """Read each text with the names that it sees. The field comes first, since an exponent may have q."""
        in_file, values = saved_in(problem), self.values
        objects = {role: x for role, x in {**in_file, **values}.items() if not _is_text(x)}
        rules = [
            x.setting.rules for x in contents_in(list(objects.values())) if not x.setting.rules.is_standard
        ]
        if self.options.get("rules") is not None:
            self.options = {**self.options, "rules": rules_of(self.options["rules"])}
        active = rules_of(self.options.get("rules") or next(iter(rules), None))
        given = {role: self._definable(role, x) for role, x in {**in_file, **values}.items()}
        definitions = definitions_of(problem, given, Scope(active.functions, apart=self.conventions.apart))
        q = self.options.get("q") or definitions.setting("q")
        with collecting_notes():
            definitions.scope = replace(definitions.scope, q=parameters_of(q).q)
        self.options = _merged(self.options, list(map(definitions.setting, names.SETTINGS)))
        others = [*objects.values(), *definitions.saved_results()]
        with collecting_notes() as notes:
            setting = self._setting(others)
        self._of_texts = None if others else (setting, notes)
        definitions.settle(setting, self.conventions)
        found = {
            **in_file,
            **definitions.roles(list(self.roles), optional, [x for x in values if x not in objects]),
        }
        for role in [x for x in values if x in found]:
            note(f"the file's {role} gave way to the value given with the call")
        self.values = {
            **found,
            **{role: definitions.value(role) for role in values if role not in objects},
            **objects,
        }

    def finished(self, optional: Sequence[str]) -> tuple[Setting, dict[str, Content]]:
        earlier = list(contents_in(list(self.values.values())))
        if self.problem is not None or any(map(_is_text, self.values.values())):
            self._read_texts(self.problem or _EMPTY, optional)
        for role in [x for x in self.roles if x not in self.values and x not in optional]:
            if role not in names.ROLES:
                raise InputError(f"None cannot be read as {'an expression' if role == 'input' else role}")
            where = f" from {source_of(self.problem).name}" if self.problem else ""
            raise InputError(
                f"{role} is missing{where}: give it as `{role} = ...` in a problem file, or with --{role}"
            )
        present = {role: self.values[role] for role in self.roles if role in self.values}
        setting, notes = self._of_texts or (self._setting(list(present.values())), [])
        for message in notes:
            note(message)
        contents = {role: read(x, setting, role, self.conventions) for role, x in present.items()}
        contents = _with_kinds(contents, setting)
        modules = {role: as_module(x) for role, x in contents.items() if is_module(role)}
        contents |= modules
        setting = with_theta(setting, modules or modules_within(contents))
        if self.conventions.texts or self.options.get("modulus") is not None:
            _note_symbols(setting, contents, earlier, self.options.get("modulus") is not None)
        return setting, {role: read(x, setting) for role, x in contents.items()}


def _with_kinds(contents: dict[str, Content], setting: Setting) -> dict[str, Content]:
    written = {role: x.written for role, x in contents.items() if x.written}
    if not any(x.mask & (GENERAL | CALL) for x in written.values()):
        return contents
    others = [x.term for x in contents.values() if not x.written]
    terms = with_kinds([*written.values(), *others], setting, "if free")
    return contents | {role: contents[role].derived(x) for role, x in zip(written, terms, strict=False)}


def _note_symbols(
    setting: Setting, contents: Mapping[str, Content], earlier: Sequence[Content], with_theta: bool
) -> None:
    """Point out the symbols that may have been meant as the generator of the field, or as tau."""
    operators = [x.term for role, x in contents.items() if is_operator(role) and not is_module(role)]
    if T in symbols(*operators) and T not in symbols(
        *[x.term for role, x in contents.items() if is_module(role)]
    ):
        note("t is read as an element of K here; Frobenius is written tau")
    constants = setting.constants
    if constants.modulus is None:
        return
    free = symbols(*[x.written for x in contents.values() if x.written]) - set(map(Sym, constants.values))
    if THETA in free:
        free = (free - {THETA}) | symbols(constants.theta)
    if not with_theta:
        free -= symbols(constants.theta)
    if free:
        free -= symbols(*[x.term for x in earlier], *[x for y in earlier for x in y.central])
        free -= symbols(*[rule.left for rule in setting.rules.own])
    if free:
        listed = ", ".join(x.name for x in sorted(free))
        generator = constants.modulus.generator
        note(f"K is infinite, since it has symbols beside the generator {generator} of the modulus: {listed}")


def filled(
    problem: Problem | None, roles: Mapping[str, object], options: Options, optional: Sequence[str] = ()
) -> tuple[Setting, dict[str, Content]]:
    """The setting, and the value of each role, from its argument or else from the problem."""
    return _Pass(problem, roles, options).finished(optional)


@contextmanager
def posed(
    roles: Mapping[str, object], options: Options, optional: Sequence[str] = ()
) -> Iterator[tuple[Setting, dict[str, Content]]]:
    """The setting and the values of a call, within its limits. A phi may be a whole problem."""
    with limits.limited(steps=options.get("max_steps")):
        phi = roles.get("phi")
        problem = Problem.load(phi) if isinstance(phi, os.PathLike) else phi
        if isinstance(problem, Problem):
            yield filled(problem, {**roles, "phi": None}, options, optional)
        else:
            yield filled(None, roles, options, optional)


@contextmanager
def taken(value: object, options: Options, role: str = "input") -> Iterator[Content]:
    """The value of a call that has one argument."""
    with posed({role: value}, options) as (_, contents):
        yield contents[role]


def _variable_of_sage(beside: Content) -> Term:
    home = beside.setting.home
    ring = home.function_ring if isinstance(home, from_sage.Home) else None
    return Sym("T") if ring is None else from_sage.symbol_named(ring.variable_name())


def operand(value: object, beside: Content, role: str | None = None) -> Content:
    """An argument of a method or of an operator. Its field and its rules are those of the object."""
    setting = beside.setting
    if role is not None and is_module(role):
        value = Problem.load(value) if isinstance(value, os.PathLike) else stored.operand(value)
        if isinstance(value, Problem):
            value = filled(value, {"phi": None}, options_of(setting, value))[1]["phi"]
        if isinstance(value, Content):
            value = read(value, setting)
    conventions = conventions_of(value, (x.term for x in [beside]))
    content = read_operand(value, setting, role, conventions)
    if T in beside.central and any(map(from_sage.is_sage, leaves(value))):
        variable = _variable_of_sage(beside)  # what SageMath calls the t of F_q[t]
        if variable not in symbols(beside.term) and T not in symbols(content.term):
            return content.derived(substitute(content.term, {variable: T}))
    if conventions.texts and content.term.mask & CALL:
        content = content.derived(with_kinds([content.term, beside.term], setting, "if free")[0])
    if conventions.texts:
        if role is not None and is_operator(role):
            content = content.derived(conventions.as_operator(content.term, setting))
        _note_symbols(
            setting,
            {"domain": beside, role or "input": content},
            [beside],
            False,
        )
    return as_module(content) if role is not None and is_module(role) else content


def options_of(setting: Setting, problem: Problem = _EMPTY) -> Options:
    """The rules of a setting, and its field unless the problem names one."""
    options: Options = {"rules": setting.rules}
    if set(definitions_of(problem, {}, setting.scope()).names).isdisjoint(names.SETTINGS):
        field = setting.described()
        options |= {"q": field["q"], "modulus": field["modulus"], "theta": field["theta"]}
    return options


def all_values(problem: Problem, setting: Setting) -> dict[str, Content]:
    """Every name of a problem."""
    in_file = definitions_of(problem, {}, setting.scope()).names
    wanted = [x for x in dict.fromkeys([*in_file, "phi", "psi"]) if x not in names.SETTINGS]
    return filled(problem, dict.fromkeys(wanted), options_of(setting, problem), wanted)[1]
