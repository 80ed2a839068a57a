"""What can go wrong, where it went wrong, and the notes that say how input was read."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

from rewrite import pickles

_EXCERPT = 90  # characters of a long line that a message shows


class Source(NamedTuple):
    """A text that the user wrote, and the name that messages call it by."""

    name: str
    text: str

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)


class Place(NamedTuple):
    """A span of a source."""

    source: Source
    start: int
    end: int

    def __reduce__(self) -> pickles.Reduced:
        return pickles.by_items(self)

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def __str__(self) -> str:
        column = self.start - self.source.text.rfind("\n", 0, self.start)
        return f"{self.source.name}:{self.line}:{column}"

    def excerpt(self) -> str:
        """The place, its line, and carets under the span."""
        text = self.source.text
        line_start = text.rfind("\n", 0, self.start) + 1
        line_end = (text + "\n").find("\n", min(self.start, len(text)))
        first = max(line_start, min(self.start - _EXCERPT // 3, line_end - _EXCERPT))
        last = min(line_end, first + _EXCERPT)
        label = f"  {self}   " + ("..." if first > line_start else "")
        shown = printable(text[first:last]) + ("..." if last < line_end else "")
        carets = "^" * max(1, min(self.end, last) - self.start)
        return f"{label}{shown}\n{' ' * (len(label) + self.start - first)}{carets}"


def printable(text: str) -> str:
    """The text, character for character, with nothing that a terminal would act on."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def brief(value: object, width: int = 70) -> str:
    """A value on one short line, for a message."""
    text = " ".join(str(value).split())
    return printable(text if len(text) <= width else text[: width - 3] + "...")


class Error(Exception):
    """The base of every error that taurewrite raises. `exit_code` is the command's.

    >>> import rewrite
    >>> try:
    ...     rewrite.normalize("1/0")
    ... except rewrite.Error as error:
    ...     print(error.exit_code, error.message)
    2 division by zero
    """

    exit_code = 2

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return self.message if self.place is None else f"{self.message}\n{self.place.excerpt()}"

    def __reduce__(self) -> pickles.Reduced:
        return pickles.reduced(self, {**vars(self), "args": self.args})


class InputError(Error, ValueError):
    """The input is malformed or meaningless. Exit code 2.

    >>> import rewrite
    >>> rewrite.normalize("tau", q=6)
    Traceback (most recent call last):
    rewrite.errors.InputError: q = 6 is not a power of a prime
    """


class Contradiction(InputError):
    """The user's relations give 1 = 0."""


class NotCovered(Error):
    """The input is valid, but a hypothesis of the method fails. Exit code 3.

    >>> import rewrite
    >>> rewrite.ext("theta", "theta")
    Traceback (most recent call last):
    rewrite.errors.NotCovered: it is undecided whether Ext^1 is a t-module...
    """

    exit_code = 3


class NoStructure(NotCovered):
    """The slopes prove that Ext^1 is neither a t-module nor a t^sigma-module. Exit code 3.

    >>> import rewrite
    >>> rewrite.ext("theta + tau", "theta + tau")
    Traceback (most recent call last):
    rewrite.errors.NoStructure: Ext^1 is neither a t-module nor a t^sigma-module...
    """


class Undecided(NotCovered):
    """An element seems to be 0, but the rules do not show it."""


@dataclass(frozen=True)
class Stop:
    """Why a computation stopped, and the rules that were at work, where those are known."""

    rules: tuple[str, ...] = ()

    __reduce__ = pickles.by_attributes


@dataclass(frozen=True)
class Loop(Stop):
    """A term came back through the rules."""


@dataclass(frozen=True, kw_only=True)
class Reached(Stop):
    """The stop at one of the named limits."""

    limit: str


@dataclass(frozen=True)
class OutOfStack(Stop):
    """Python's recursion limit was passed."""


@dataclass(frozen=True)
class OutOfMemory(Stop):
    """The process has no memory left."""


class LimitError(Error):
    """A limit was reached, or the rules loop. Exit code 4.

    >>> import rewrite
    >>> rewrite.normalize("tau^3 * (a + b)", max_steps=1)
    Traceback (most recent call last):
    rewrite.errors.LimitError: the limit steps = 1 was reached...
    """

    exit_code = 4
    _stop = Stop()

    def __init__(self, message: str, place: Place | None = None, stop: Stop | None = None) -> None:
        super().__init__(message, place)
        self._stop = stop or Stop()


def why_stopped(error: LimitError) -> Stop:
    return error._stop


class CheckFailed(NotCovered):
    """An exact identity does not hold. The command line exits with 1."""

    exit_code = 1


class Note(UserWarning):
    """The warning that says how doubtful input was read, or what a result takes for granted.

    >>> import rewrite, warnings
    >>> with warnings.catch_warnings(record=True) as notes:
    ...     warnings.simplefilter("always", rewrite.Note)
    ...     _ = rewrite.normalize("2^(3)")
    >>> print(notes[0].message)
    2^(3) is read as a twist, which fixes numbers; write 2^3 for the power
    """


_OWN_FRAMES = ("rewrite", "contextlib", "functools")  # a note points at the line that called these
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(message: str) -> None:
    """Tell the user something once: as a warning, unless a caller is collecting notes."""
    collected = _notes.get()
    if collected is None:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_FRAMES:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, Note, stacklevel=level)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    collected: list[str] = []
    token = _notes.set(collected)
    try:
        yield collected
    finally:
        _notes.reset(token)


@contextmanager
def located(place: Place | None) -> Iterator[None]:
    """Give a place to an error that has none yet."""
    try:
        yield
    except Error as error:
        if error.place is None:
            error.place = place
            error.args = (error.message, place)
        raise
