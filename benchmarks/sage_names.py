"""The names of SageMath that the scripts here use, from its modular distribution."""

# ruff: noqa: F401, I001
import sage.all__sagemath_modules
import sage.all__sagemath_flint
import sage.all__sagemath_pari
import sage.all__sagemath_ntl
import sage.all__sagemath_singular
from sage.all__sagemath_modules import GF, QQ, OrePolynomialRing, PolynomialRing, matrix
from sage.rings.function_field.drinfeld_modules.drinfeld_module import DrinfeldModule
