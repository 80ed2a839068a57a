"""The command line: read, call, print."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence

from rewrite.cli import arguments, running


def main(argv: Sequence[str] | None = None) -> int:
    gc.set_threshold(50_000)  # terms are many and form no cycles, so frequent collections only cost time
    if argv is None:
        gc.freeze()  # what is imported stays to the end, and need not be looked at then
    try:
        return running.run(arguments.parse(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
