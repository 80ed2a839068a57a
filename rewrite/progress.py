"""Long loops report here. The command line shows a bar; the library shows nothing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import Protocol, TypeVar

T = TypeVar("T")


class Display(Protocol):
    def __call__(self, items: Sequence[T], description: str) -> Iterable[T]: ...

    def report(self, description: str, done: int, total: int) -> None:
        """Show where a recursion stands, whose length is not known beforehand."""


display: ContextVar[Display | None] = ContextVar("display", default=None)


def tracked(items: Sequence[T], description: str) -> Iterable[T]:
    shown = display.get()
    return items if shown is None else shown(items, description)


def report(description: str, done: int, total: int) -> None:
    if (shown := display.get()) is not None:
        shown.report(description, done, total)
