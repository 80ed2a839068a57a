"""Regular expressions that most runs never use. Compiling them all would slow every start."""

from __future__ import annotations

import re
from typing import cast


class _Uncompiled:
    def __init__(self, pattern: str, flags: int) -> None:
        self._arguments = pattern, flags

    def __getattr__(self, name: str) -> object:
        member = getattr(re.compile(*self._arguments), name)
        setattr(self, name, member)
        return member


def on_demand(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """A pattern with the methods of `re.compile(pattern, flags)`. It is compiled on first use."""
    return cast("re.Pattern[str]", _Uncompiled(pattern, flags))
