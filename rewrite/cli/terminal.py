"""Output: colour and progress bars only on a terminal, and files written whole."""

from __future__ import annotations

import os
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from rewrite.errors import InputError, printable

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


def with_bar(items: Sequence[T], description: str) -> Iterator[T]:
    started = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - started > _PATIENCE:
            from rich.console import Console
            from rich.progress import Progress

            with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
                task = progress.add_task(description, total=len(items), completed=done)
                for rest in items[done:]:
                    yield rest
                    progress.advance(task)
            return
        yield item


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
