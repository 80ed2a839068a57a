import io
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from rewrite.cli import main
from rewrite.rulesets import judging

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=1000)
settings.load_profile("seeded")


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process."""

    def run(*words, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        limit = sys.getrecursionlimit()
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        finally:
            sys.setrecursionlimit(limit)
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def without_judge(monkeypatch):
    """The rules alone decide, so that a fault in them shows."""
    monkeypatch.setattr(judging, "is_competent", lambda: False)
