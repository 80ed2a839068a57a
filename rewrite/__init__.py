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

from rewrite.algebra.callbacks import rule
from rewrite.algebra.expression import Expression, normalize
from rewrite.algebra.matrix import Matrix
from rewrite.algebra.polynomial import TwistedPolynomial
from rewrite.algebra.rule_sets import RuleSet
from rewrite.checks.result_check import verify
from rewrite.errors import Error, InputError, LimitError, NotCovered, Note
from rewrite.limits import limited
from rewrite.tmodules.drinfeld import ext_degree, integrality
from rewrite.tmodules.ext import dual, ext
from rewrite.tmodules.extension import Extension
from rewrite.tmodules.hom import hom
from rewrite.tmodules.module import TModule
from rewrite.tmodules.morphism import Morphism
from rewrite.tmodules.problem import Problem

__version__ = "0.1.0"

__all__ = [
    "Error",
    "Expression",
    "Extension",
    "InputError",
    "LimitError",
    "Matrix",
    "Morphism",
    "NotCovered",
    "Note",
    "Problem",
    "RuleSet",
    "TModule",
    "TwistedPolynomial",
    "dual",
    "ext",
    "ext_degree",
    "hom",
    "integrality",
    "limited",
    "normalize",
    "rule",
    "verify",
]
