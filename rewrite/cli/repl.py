"""The interactive prompt."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rewrite.algebra.context import Context, context
from rewrite.algebra.expression import normalized
from rewrite.algebra.options import settings_of
from rewrite.cli import display, inputs, terminal
from rewrite.cli.display import Outcome
from rewrite.cli.running import attempt
from rewrite.engine.terms import Term
from rewrite.engine.trace import Recorder
from rewrite.errors import InputError, note
from rewrite.syntax import files, names
from rewrite.syntax.builder import Scope
from rewrite.syntax.statements import Statement, statements
from rewrite.tmodules import saved
from rewrite.tmodules.ext import computed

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


class Session:
    def __init__(self, args: Namespace) -> None:
        self.context: Context = inputs.field(args)
        self.values: dict[str, Term] = {}

    def words(self) -> list[str]:
        known = (
            "tau",
            "sigma",
            "theta",
            *names.FUNCTIONS,
            *self.context.rules._heads,
            *self.context.rules.names,
        )
        return [*_COMMANDS, *sorted({*known, *self.values})]

    def _term(self, statement: Statement) -> Term:
        return statement.term(Scope(self.values, self.context.rules._heads))

    def _set(self, name: str, term: Term) -> str:
        changed = context(settings_of(**{**self.context.described(), name: term}), self.context.rules)
        if self.values and self.context.q is not None and changed.settings != self.context.settings:
            note(f"the values {', '.join(self.values)} belong to the old field, and are forgotten")
            self.values = {}
        self.context = changed
        return f"the field has {changed}"

    def _evaluate(self, text: str, args: Namespace, recorder: Recorder | None = None) -> str:
        lines = []
        for statement in statements(files.source("<repl>", text)):
            name, term = statement.name, self._term(statement)
            if name in names.RESERVED:
                raise InputError(f"{name} cannot be given a value", statement.name_place)
            if name in names.SETTINGS:
                lines.append(self._set(name, term))
                continue
            result = normalized(term, self.context, None, recorder)
            lines += [str(result.trace)] if result.trace else []
            as_json = args.format == "json"
            lines.append(
                saved.dumps({"format": saved.FORMAT, "result": str(result)})
                if as_json
                else display.shown(result, args)
            )
            self.values[name or "ans"] = result._term
        return "\n".join(lines)

    def _ext(self, text: str, args: Namespace) -> str:
        pair = list(map(self._term, statements(files.source("<repl>", text))))
        pair = pair or [self.values[role] for role in ("phi", "psi") if role in self.values]
        if len(pair) != 2:
            raise InputError("write :ext PHI, PSI, or first give values to phi and psi")
        result = computed(pair, self.context, "auto", "auto", None, False)
        display.note_result(result)
        self.values["ans"] = result._term
        return result.to_json() if args.format == "json" else display.shown(result.matrix, args)

    def _answer(self, line: str, args: Namespace) -> str:
        word, _, rest = line.partition(" ")
        rest, rules = rest.strip(), self.context.rules
        if word == ":ext":
            return self._ext(rest, args)
        if word == ":trace":
            return self._evaluate(rest, args, Recorder())
        if word == ":values":
            return "\n".join(f"{name} = {self.context.expression(x)}" for name, x in self.values.items())
        if word == ":rules":
            return "\n".join(map(str, rules._rules))
        if word in (":help", "help", "?"):
            return HELP
        if word == ":without":
            rules = rules.without(*rest.split())
        elif word == ":load":
            rules = rules.extend(files.read(os.path.expanduser(rest)))
        elif word.startswith(":"):
            raise InputError(f"there is no command {word}; :help lists them")
        elif re.search("->|→", line):
            rules = rules.extend(files.source("<repl>", line))
        else:
            return self._evaluate(line, args)
        self.context = context(self.context.settings, rules)
        return ""

    def answer(self, line: str, args: Namespace) -> Outcome:
        return Outcome(self._answer(line, args))


def _editor(session: Session) -> Callable[[str], str]:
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
    completer = WordCompleter(session.words, pattern=re.compile(r":?\w*"))
    return PromptSession[str](history=history, completer=completer, complete_while_typing=False).prompt


def _piped(prompt: str) -> str:
    if not (line := sys.stdin.buffer.readline()):
        raise EOFError
    return line.decode("utf-8", "surrogateescape")


def _entry(read: Callable[[str], str]) -> str:
    """A line, and those after it while a bracket is open."""
    text = read("τ> ").rstrip("\r\n")
    while len(re.findall(r"[(\[{]", bare := re.sub("#.*", "", text))) > len(re.findall(r"[)\]}]", bare)):
        try:
            more = read(".. ").rstrip("\r\n")
        except EOFError:
            break
        if not more.strip():
            break
        text += "\n" + more
    return text.strip()


def run(args: Namespace) -> int:
    if args.output:
        raise InputError("the prompt writes to standard output only")
    session, interactive = Session(args), sys.stdin.isatty() and sys.stdout.isatty()
    read = _editor(session) if interactive else _piped
    if interactive:
        terminal.tell("note", ":help lists the commands, and Ctrl-D leaves")
    while True:
        try:
            if (line := _entry(read)) in (":quit", ":q", "quit", "exit"):
                return 0
            result = attempt(args, partial(session.answer, line))
        except EOFError:
            return 0
        except KeyboardInterrupt:
            if not interactive:
                raise
            continue
        if result.text:
            terminal.write(result.text, None)
        result.report()
