"""Imports point one way, and a private member is touched only in the file that defines it."""

import ast
from functools import cache
from pathlib import Path

import networkx
import pytest
from processes import python

PACKAGE = Path(__file__).parents[1] / "rewrite"
LAYERS = ["pickles", "errors", "limits", "progress", "interruptible", "engine", "syntax", "fields", "ore"]
LAYERS += [
    "tmodules",
    "reduction",
    "motives",
    "finite",
    "classes",
    "general",
    "judge",
    "rulesets",
    "content",
    "interop",
    "intake",
    "values",
]
LAYERS += ["homology", "checks", "old_pickles", "", "cli", "__main__"]


def sources():
    found = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        found[".".join(parts).removesuffix(".__init__")] = path.read_text(encoding="utf-8")
    return found


def imported(node, module, modules):
    if isinstance(node, ast.Import):
        return [x.name for x in node.names]
    if not isinstance(node, ast.ImportFrom):
        return []
    base = node.module
    if node.level:
        is_package = any(x.startswith(module + ".") for x in modules)
        parent = module.rsplit(".", node.level - is_package)[0]
        base = f"{parent}.{node.module}" if node.module else parent
    return [f"{base}.{x.name}" if f"{base}.{x.name}" in modules else base for x in node.names]


@cache
def imports_in(text):
    return [x for x in ast.walk(ast.parse(text)) if isinstance(x, (ast.Import, ast.ImportFrom))]


def faults(modules):
    """Deferred imports and those for type checking count too."""
    graph = networkx.DiGraph()
    for module, text in modules.items():
        for node in imports_in(text):
            graph.add_edges_from((module, x) for x in imported(node, module, modules) if x in modules)

    def layer(module):
        return LAYERS.index([*module.split("."), ""][1])

    upward = [f"{a} imports {b}" for a, b in graph.edges if layer(a) < layer(b)]
    components = networkx.strongly_connected_components(graph)
    return upward + [f"a cycle among {sorted(x)}" for x in components if len(x) > 1]


def test_imports_point_one_way():
    assert faults(sources()) == []


@pytest.mark.parametrize(
    ("module", "line", "fault"),
    [
        ("engine.terms", "import rewrite.cli", "imports rewrite.cli"),
        ("engine.terms", "from rewrite import tmodules", "imports rewrite.tmodules"),
        ("engine.terms", "from rewrite import normalize", "imports rewrite"),
        ("engine.terms", "from ..syntax import printer", "imports rewrite.syntax.write.printer"),
        ("ore.polynomial", "from rewrite.rings.ore.matrix import OreMatrix", "a cycle"),
        ("ore.polynomial", "from . import matrix", "a cycle"),
        ("ore.polynomial", "def later():\n    import rewrite.rings.ore.euclid", "a cycle"),
        ("values.value", "if TYPE_CHECKING:\n    from rewrite.api.values.module import TModule", "a cycle"),
    ],
)
def test_a_planted_import_is_found(module, line, fault):
    modules = sources()
    modules[f"rewrite.{module}"] += f"\n{line}\n"
    assert any(fault in x for x in faults(modules))


def test_the_judge_imports_nothing_that_rewrites():
    modules, graph = sources(), networkx.DiGraph()
    for module, text in modules.items():
        for node in imports_in(text):
            graph.add_edges_from((module, x) for x in imported(node, module, modules) if x in modules)
    rewriting = {f"rewrite.engine.{x}" for x in ("driver", "finders", "patterns", "templates", "guards")}
    assert rewriting <= networkx.descendants(graph, "rewrite.rulesets.prover.search")
    for module in [x for x in modules if x.startswith("rewrite.judge.")]:
        assert rewriting.isdisjoint(networkx.descendants(graph, module)), module


def foreign_private_members(text):
    """Those that are not an object's own, not a NamedTuple's or Python's, and not defined in this text."""
    nodes = list(ast.walk(ast.parse(text)))
    members = [x for x in nodes if isinstance(x, ast.Attribute) and x.attr[0] == "_" and x.attr[-1] != "_"]
    own = {
        x.attr
        for x in members
        if isinstance(x.value, ast.Name) and x.value.id == "self" and isinstance(x.ctx, ast.Store)
    }
    own |= {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
    own |= {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    others = {x.attr for x in members if not (isinstance(x.value, ast.Name) and x.value.id == "self")}
    return others - own - {"_replace", "_asdict", "_getframe", "_exit"}


def test_private_members_stay_in_their_files():
    found = {module: foreign_private_members(text) for module, text in sources().items()}
    assert {module: names for module, names in found.items() if names} == {}
    assert foreign_private_members("def f(value):\n    return value._content") == {"_content"}


def test_the_types_that_a_user_sees():
    pytest.importorskip("mypy")
    assert "Success" in python("-m", "mypy", "tests/user_types.py", cwd=PACKAGE.parent)
