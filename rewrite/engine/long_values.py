"""Which long values of calls are worth their memory."""

from __future__ import annotations

from collections import deque

from rewrite.engine.terms import Call, Term
from rewrite.engine.terms.packed import Packed

_LONG = 100  # monomials
_WINDOW = 64  # calls


class LongValues:
    """The long values of a function are all kept once one of them has been asked for again.

    Until then only the latest are. So the partial sums of a recursion, which never come again, are let go.
    """

    def __init__(self) -> None:
        self._recurring: set[str] = set()
        self._values: dict[Term, Term | None] = {}  # None for one that was let go
        self._latest: deque[Call] = deque()

    def takes(self, call: Call, value: Term) -> bool:
        """Take a value on trial, unless it belongs in the rewriter's own memory."""
        if not isinstance(value, Packed) or value.length < _LONG or call.function in self._recurring:
            return False
        self._values[call] = value
        self._latest.append(call)
        if len(self._latest) > _WINDOW:
            oldest = self._latest.popleft()
            if oldest.function not in self._recurring:
                self._values[oldest] = None
        return True

    def recalled(self, call: Call) -> Term | None:
        if call not in self._values:
            return None
        self._recurring.add(call.function)
        return self._values[call]
