"""These tests run in SageMath, by `make test-sage`. Each .sage file goes through its preparser."""

from importlib.util import find_spec

import pytest

HAS_SAGE = find_spec("sage") is not None


def names():
    """What a user has at SageMath's prompt, as far as its modular distribution goes."""
    found = {}
    for part in ("modules", "flint", "pari", "ntl", "singular"):
        exec(f"from sage.all__sagemath_{part} import *", found)
    exec("from sage.rings.function_field.drinfeld_modules.drinfeld_module import DrinfeldModule", found)
    exec("from sage.repl.preparse import preparse", found)
    return found


class SageFile(pytest.File):
    def collect(self):
        scope = names()
        exec(compile(scope["preparse"](self.path.read_text(encoding="utf-8")), self.path, "exec"), scope)
        for name in [x for x in scope if x.startswith("test_")]:
            yield pytest.Function.from_parent(self, name=name, callobj=scope[name])


def pytest_collect_file(parent, file_path):
    return SageFile.from_parent(parent, path=file_path) if HAS_SAGE and file_path.suffix == ".sage" else None
