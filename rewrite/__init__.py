"""Term rewriting for twisted polynomials K{tau}, Drinfeld modules and Anderson t-modules.

Wherever a value is expected, text in any of the notations, one of the objects here, an integer, a list
of rows or a SymPy expression will do. The keywords `q`, `modulus` and `theta` choose the field, `rules`
adds identities, and `max_steps` bounds the rewriting.

>>> import rewrite
>>> print(rewrite.normalize("tau*c"))
c^(1)*tau
>>> rewrite.ext("theta + tau^3", "theta + tau^2", q=5).degree
6
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rewrite import old_pickles
from rewrite.checks.verdict import Verdict
from rewrite.errors import Error, InputError, LimitError, NoStructure, NotCovered, Note
from rewrite.homology.drinfeld import Integrality, ext_degree, integrality
from rewrite.homology.ext import dual, ext
from rewrite.homology.extension import Extension
from rewrite.homology.group import ext_group
from rewrite.homology.hom import hom
from rewrite.homology.relations import relations
from rewrite.homology.results import Ext, ExtPart
from rewrite.homology.sequences import SixTerm
from rewrite.intake.problem import Problem
from rewrite.limits import limited
from rewrite.values.callbacks import rule
from rewrite.values.expression import Expression, normalize
from rewrite.values.in_t import Group
from rewrite.values.module import Block, TModule
from rewrite.values.morphism import Morphism, isogeny
from rewrite.values.motive import Motive, sym, tensor, wedge
from rewrite.values.ring_values import Matrix, TwistedPolynomial
from rewrite.values.rule_set import RuleSet
from rewrite.values.series import Series
from rewrite.values.trace import Step, Trace

# These are imported when they are first used, so that all other work starts without them.
_ON_DEMAND = {
    name: home
    for home, names in {
        "checks.equations": "Solution solve",
        "checks.proof": "Proof",
        "checks.proofs": "prove prove_all",
        "checks.result_check": "verify",
        "homology.polygons": "NewtonPolygons newton_polygons",
    }.items()
    for name in names.split()
}

if TYPE_CHECKING:
    from rewrite.checks.equations import Solution, solve
    from rewrite.checks.proof import Proof
    from rewrite.checks.proofs import prove, prove_all
    from rewrite.checks.result_check import verify
    from rewrite.homology.polygons import NewtonPolygons, newton_polygons
else:

    def __getattr__(name: str) -> object:
        if name not in _ON_DEMAND:
            raise AttributeError(f"module 'rewrite' has no attribute {name!r}")
        return getattr(import_module(f"rewrite.{_ON_DEMAND[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *_ON_DEMAND]


old_pickles.make_loadable()

__version__ = "0.2.0"

__all__ = [
    "Block",
    "Error",
    "Expression",
    "Ext",
    "ExtPart",
    "Extension",
    "Group",
    "InputError",
    "Integrality",
    "LimitError",
    "Matrix",
    "Morphism",
    "Motive",
    "NewtonPolygons",
    "NoStructure",
    "NotCovered",
    "Note",
    "Problem",
    "Proof",
    "RuleSet",
    "Series",
    "SixTerm",
    "Solution",
    "Step",
    "TModule",
    "Trace",
    "TwistedPolynomial",
    "Verdict",
    "dual",
    "ext",
    "ext_degree",
    "ext_group",
    "hom",
    "integrality",
    "isogeny",
    "limited",
    "newton_polygons",
    "normalize",
    "prove",
    "prove_all",
    "relations",
    "rule",
    "solve",
    "sym",
    "tensor",
    "verify",
    "wedge",
]
