"""Output: colour and progress bars only on a terminal, and files written whole."""

from __future__ import annotations

import os
import shutil
import stat
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TypeVar, cast

from rewrite import progress
from rewrite.errors import InputError, printable

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")
_COLOURS = {"error": "bold red", "note": "cyan"}
_PATIENCE = 0.5  # seconds before a bar appears


def screen_width() -> int | None:
    """The width of the terminal that results go to, if they go to one."""
    return max(40, shutil.get_terminal_size().columns) if sys.stdout.isatty() else None


def tell(kind: str, message: str) -> None:
    message = "\n".join(map(printable, message.split("\n")))
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        Console(stderr=True).print(Text.assemble((f"{kind}:", _COLOURS[kind]), " ", message), soft_wrap=True)
    else:
        print(f"{kind}: {message}", file=sys.stderr)


class _Bars:
    """Once a command has run for a while: its time so far, and a bar for each long loop."""

    def __init__(self, command: str) -> None:
        self.command, self.shown = command, cast("Progress | None", None)
        self.timer = threading.Timer(_PATIENCE, self._show)

    def _show(self) -> None:
        from rich import progress as bars
        from rich.console import Console

        columns = [
            bars.SpinnerColumn(),
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TimeElapsedColumn(),
        ]
        shown = bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
        shown.add_task(self.command, total=None)
        shown.start()
        self.shown = shown

    def report(self, description: str, done: int, total: int) -> None:
        if self.shown is not None:
            first = self.shown.task_ids[0]
            self.shown.update(
                first, description=f"{self.command}: {description}", completed=done, total=total
            )

    def __call__(self, items: Sequence[T], description: str) -> Iterator[T]:
        task = None
        try:
            for done, item in enumerate(items):
                if self.shown is not None:
                    task = self.shown.add_task(description, total=len(items)) if task is None else task
                    self.shown.update(task, completed=done)
                yield item
        finally:
            if self.shown is not None and task is not None:
                self.shown.remove_task(task)


@contextmanager
def progress_of(command: str, is_shown: bool) -> Iterator[None]:
    if not is_shown:
        yield
        return
    bars = _Bars(command)
    token = progress.display.set(bars)
    bars.timer.start()
    try:
        yield
    finally:
        progress.display.reset(token)
        bars.timer.cancel()
        bars.timer.join()
        if bars.shown is not None:
            bars.shown.stop()


def write(text: str, path: str | None) -> None:
    try:
        if path is None or path == "-":
            sys.stdout.write(text + "\n")
            sys.stdout.flush()
        else:
            _replace(path, (text + "\n").encode("utf-8", "replace"))
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path or 'the result'}: {error.strerror}") from None


def _replace(path: str, data: bytes) -> None:
    """The old file stays until the new one is complete."""
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
        with open(path, "wb") as stream:
            stream.write(data)
        return
    target = os.path.realpath(path)
    os.umask(mask := os.umask(0))
    mode = stat.S_IMODE(os.stat(target).st_mode) if os.path.exists(target) else 0o666 & ~mask
    handle, temporary = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".taurewrite-")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
        os.chmod(temporary, mode)
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
