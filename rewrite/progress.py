"""Long loops report here. The command line shows a bar; the library shows nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
display: ContextVar[Callable[[Sequence[Any], str], Iterable[Any]] | None] = ContextVar(
    "display", default=None
)


def tracked(items: Sequence[T], description: str) -> Iterable[T]:
    shown = display.get()
    return items if shown is None else shown(items, description)
