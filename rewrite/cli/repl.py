"""The interactive prompt."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rewrite.cli import display, inputs, terminal
from rewrite.cli.attempts import attempt
from rewrite.cli.display import Outcome
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError, note
from rewrite.homology.ext import computed
from rewrite.interop import saved
from rewrite.interop.content import Content, held
from rewrite.interop.options import parameters_of
from rewrite.interop.reading import Composed, read
from rewrite.interop.rule_sources import rules_from
from rewrite.rulesets.setting import setting_for
from rewrite.syntax import files, names
from rewrite.syntax.printer import Text
from rewrite.syntax.scope import Scope
from rewrite.syntax.statements import Statement, statements
from rewrite.values.expression import normalized

HELP = """\
EXPR                   its normal form; the last result is `ans`
NAME = EXPR            give a value a name
q = 5                  set the field; also modulus and theta
NAME: LEFT -> RIGHT    add a rule
:ext [PHI, PSI]        Ext^1, by default of the values named phi and psi
:trace EXPR            the steps to the normal form
:load FILE             add the rules of a file
:without RULE          switch a rule off
:values  :rules  :help  :quit"""
_COMMANDS = re.findall(r":[a-z]+", HELP)


class Prompt:
    """The field, the rules and the names that the lines so far have given."""

    def __init__(self, args: Namespace) -> None:
        self.setting = inputs.field(args)
        self.values: dict[str, Content] = {}

    def words(self) -> list[str]:
        rules = self.setting.rules
        known = {*names.OPERATORS, "theta", *rules.functions.built_in, *rules.functions.defined, *rules.names}
        return [*_COMMANDS, *sorted({*known, *self.values})]

    def _read(self, statement: Statement) -> Composed:
        scope = Scope(self.setting.rules.functions, {name: x.term for name, x in self.values.items()})
        term = statement.term(scope)
        return Composed(term, tuple(self.values[name] for name in sorted(scope.used)))

    def _set(self, name: str, value: Composed) -> str:
        parameters = parameters_of(**{**self.setting.described(), name: value.term})
        changed = setting_for(parameters, self.setting.rules)
        if self.values and self.setting.q is not None and parameters != self.setting.parameters:
            note(f"the values {', '.join(self.values)} belong to the old field, and are forgotten")
            self.values = {}
        self.setting = changed
        return f"the field has {changed}"

    def _evaluate(self, text: str, args: Namespace, recorder: Recorder | None = None) -> str:
        lines = []
        for statement in statements(files.source("<repl>", text)):
            name, value = statement.name, self._read(statement)
            if self.setting.rules.functions.is_reserved(name):
                raise InputError(f"{name} cannot be given a value", statement.name_place)
            if name in names.SETTINGS:
                lines.append(self._set(name, value))
                continue
            result = normalized(read(value, self.setting), None, recorder)
            lines += [str(result.trace)] if result.trace else []
            as_json = args.format == "json"
            lines.append(
                saved.dumps({"format": saved.FORMAT, "result": str(result)})
                if as_json
                else display.shown(result, args)
            )
            self.values[name or "ans"] = held(result)
        return "\n".join(lines)

    def _ext(self, text: str, args: Namespace) -> str:
        pair: list[object] = list(map(self._read, statements(files.source("<repl>", text))))
        pair = pair or [self.values[role] for role in ("phi", "psi") if role in self.values]
        if len(pair) != 2:
            raise InputError("write :ext PHI, PSI, or first give values to phi and psi")
        result = computed(pair, self.setting, "auto", "auto", None, False)
        display.note_result(result)
        self.values["ans"] = held(result)
        return result.to_json() if args.format == "json" else display.shown(result.matrix, args)

    def _answer(self, line: str, args: Namespace) -> str:
        word, _, rest = line.partition(" ")
        rest, rules = rest.strip(), self.setting.rules
        if word == ":ext":
            return self._ext(rest, args)
        if word == ":trace":
            return self._evaluate(rest, args, Recorder())
        if word == ":values":
            return "\n".join(f"{name} = {Text(self.setting.q)(x.term)}" for name, x in self.values.items())
        if word == ":rules":
            return "\n".join(map(str, rules.active))
        if word in (":help", "help", "?"):
            return HELP
        if word == ":without":
            rules = rules.without(*rest.split())
        elif word == ":load":
            rules = rules_from([rules, files.read(os.path.expanduser(rest))])
        elif word.startswith(":"):
            raise InputError(f"there is no command {word}; :help lists them")
        elif re.search("->|→", line):
            rules = rules_from([rules, files.source("<repl>", line)])
        else:
            return self._evaluate(line, args)
        self.setting = setting_for(self.setting.parameters, rules)
        return ""

    def answer(self, line: str, args: Namespace) -> Outcome:
        return Outcome(self._answer(line, args))


def _editor(state: Prompt) -> Callable[[str], str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import WordCompleter
    from prompt_toolkit.history import FileHistory, History, InMemoryHistory

    path = (
        Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "taurewrite" / "history"
    )
    history: History
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        history = FileHistory(path)
    except OSError:
        history = InMemoryHistory()
    completer = WordCompleter(state.words, pattern=re.compile(r":?\w*"))
    return PromptSession[str](history=history, completer=completer, complete_while_typing=False).prompt


def _piped(prompt: str) -> str:
    if not (line := sys.stdin.buffer.readline()):
        raise EOFError
    return line.decode("utf-8", "surrogateescape")


def _entry(next_line: Callable[[str], str]) -> str:
    """A line, and those after it while a bracket is open."""
    text = next_line("τ> ").rstrip("\r\n")
    while len(re.findall(r"[(\[{]", bare := re.sub("#.*", "", text))) > len(re.findall(r"[)\]}]", bare)):
        try:
            more = next_line(".. ").rstrip("\r\n")
        except EOFError:
            break
        if not more.strip():
            break
        text += "\n" + more
    return text.strip()


def run(args: Namespace) -> int:
    if args.output:
        raise InputError("the prompt writes to standard output only")
    state, interactive = Prompt(args), sys.stdin.isatty() and sys.stdout.isatty()
    next_line = _editor(state) if interactive else _piped
    if interactive:
        terminal.tell("note", ":help lists the commands, and Ctrl-D leaves")
    while True:
        try:
            if (line := _entry(next_line)) in (":quit", ":q", "quit", "exit"):
                return 0
            result = attempt(args, partial(state.answer, line))
        except EOFError:
            return 0
        except KeyboardInterrupt:
            if not interactive:
                raise
            continue
        if result.text:
            terminal.write(result.text, None)
        result.report()
