"""Long loops report here. The command line shows a bar; the library shows nothing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import Protocol, TypeVar

T = TypeVar("T")


class Display(Protocol):
    def __call__(self, items: Sequence[T], description: str) -> Iterable[T]: ...


display: ContextVar[Display | None] = ContextVar("display", default=None)


def tracked(items: Sequence[T], description: str) -> Iterable[T]:
    shown = display.get()
    return items if shown is None else shown(items, description)
