"""Running a command on one file or on many."""

from __future__ import annotations

import io
import json
import os
import re
import shlex
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from rewrite.cli import terminal
from rewrite.cli.attempts import Attempt, attempt
from rewrite.cli.display import ENDINGS
from rewrite.errors import Error, InputError, brief, printable
from rewrite.exchange.interop import saved

_SUFFIXES = {
    "text": "txt",
    "unicode": "txt",
    "latex": "tex",
    "latex-document": "tex",
    "mathematica": "wl",
    "sage": "sage",
    "json": "json",
}
_COMMENTS = {"latex": "% {}", "latex-document": "% {}", "mathematica": "(* {} *)"}


def _attempts(tasks: list[Namespace], jobs: int) -> Iterator[Attempt]:
    if jobs == 1:
        yield from map(attempt, tasks)
        return
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    done, alone = 0, False
    while done < len(tasks):
        batch = tasks[done : done + 1] if alone else tasks[done:]
        pool = ProcessPoolExecutor(min(jobs, len(batch)), initializer=_as_worker)
        try:
            for result in pool.map(attempt, batch):
                done += 1
                yield result
            alone = False
        except BrokenProcessPool:  # which file killed its process shows only when it runs alone
            if alone:
                done += 1
                yield Attempt(None, 4, [], "its process was killed, most likely at the limit of the memory")
            alone = not alone
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _as_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _sweep(args: Namespace, paths: list[str]) -> int:
    """One result for each file: in a folder, or one after another. The exit code is the largest."""
    if "-" in [*paths, *args.rules, args.phi, args.psi]:
        raise InputError("standard input can be read only once, so it cannot be used with several files")
    targets: list[str | None] = [None] * len(paths)
    if args.output not in (None, "-"):
        args.output = args.output[:-1] + "/" if args.output.endswith("\\") else args.output
        targets = [os.path.join(args.output, f"{Path(path).stem}.{_SUFFIXES[args.format]}") for path in paths]
        if len(set(targets)) < len(targets):
            raise InputError(
                "two of the files have the same name, so their results would have the same name too"
            )
        try:
            os.makedirs(args.output, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"for several files -o names a folder, and {args.output} cannot be one: {error.strerror}"
            ) from None
    tasks = [
        Namespace(**{**vars(args), "files": path, "shows_progress": args.shows_progress and args.jobs == 1})
        for path in paths
    ]
    worst = 0
    for path, target, result in zip(
        paths, targets, _attempts(tasks, args.jobs or os.cpu_count() or 1), strict=True
    ):
        try:
            if target is None:
                _print_named(path, result, args.format)
            elif result.text is not None:
                _require_not_input(target, args, paths)
                terminal.write(result.text, target)
        except InputError as error:
            result = result._replace(exit_code=error.exit_code, error=str(error))
        result.report(f"{path}: ")
        worst = max(worst, result.exit_code)
    return worst


def _print_named(path: str, result: Attempt, format_name: str) -> None:
    if format_name == "json":  # one object a line
        failure = {"format": saved.FORMAT, "error": result.error, "exit": result.exit_code}
        terminal.write(
            json.dumps({"file": path, **(json.loads(result.text) if result.text else failure)}), None
        )
    elif result.text is not None:
        name = printable(path).replace("*", "?")  # it stays inside its comment
        terminal.write(_COMMENTS.get(format_name, "# {}").format(name) + "\n" + result.text, None)


def _require_not_input(target: str | None, args: Namespace, paths: list[str]) -> None:
    read = [*paths, *args.rules, *[getattr(args, name, None) for name in ("file", "result", "claim")]]
    for path in filter(None, read if target and os.path.isfile(target) else ()):
        if os.path.isfile(path) and os.path.samefile(path, target or ""):
            raise InputError(f"{target} is also an input, and writing the result there would lose it")


def _require_files(args: Namespace, paths: list[str]) -> None:
    """A module that was typed where a file belongs."""
    typed = [
        x for x in paths if re.search(r"tau|τ|[+^]|^C$", re.sub(r"\.\w+$", "", x)) and not os.path.exists(x)
    ]
    if (
        typed
        and hasattr(args, "phi")
        and args.command != "rules"
        and not any(re.search(r"\.[a-z]+$", x) for x in typed)
    ):
        flags = " ".join(
            f"--{role} {shlex.quote(brief(x))}"
            for role, x in zip(("phi", "psi", "delta"), paths, strict=False)
        )
        raise InputError(
            f"there is no file {brief(typed[0])!r}; for modules write `taurewrite {args.command} {flags}`"
        )


def _note_ending(args: Namespace) -> None:
    """The name of the file chooses no format, though its ending may suggest one."""
    ending = Path(args.output or "").suffix.lower()
    if args.format == "text" and ending in ENDINGS:
        terminal.tell(
            "note",
            f"{args.output} has plain text; for what its name suggests, add --format {ENDINGS[ending]}",
        )


def run(args: Namespace) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    args.width = None if args.output else terminal.screen_width()
    args.shows_progress = sys.stderr.isatty()
    files = getattr(args, "files", None)
    paths: list[str] = files if isinstance(files, list) else [files] if files else []
    try:
        if args.command == "repl":
            from rewrite.cli import repl

            return repl.run(args)
        _require_files(args, paths)
        if args.command == "ext":
            if len(paths) > 1 or (
                paths and args.output and (os.path.isdir(args.output) or args.output.endswith(("/", "\\")))
            ):
                return _sweep(args, paths)
            args.files = paths[0] if paths else None
        _require_not_input(args.output, args, paths)
        result = attempt(args)
        if result.text is not None:
            terminal.write(result.text, args.output)
            _note_ending(args)
        result.report()
        return result.exit_code
    except Error as error:
        terminal.tell("error", str(error))
        return error.exit_code
