"""Names, and their spellings in Greek letters."""

from __future__ import annotations

import re

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
LETTER_OF = dict(zip(f"{_SMALL} {_CAPITAL}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
_CURLY = {"theta": "ϑ", "phi": "ϕ", "epsilon": "ϵ", "rho": "ϱ", "kappa": "ϰ", "pi": "ϖ", "sigma": "ς"}
# The letter that each of its second shapes stands for, in every notation.
CURLY = {x: name for name, y in _CURLY.items() for x in (y, f"\\var{name}", f"\\[Curly{name.capitalize()}]")}
NAME_OF = {letter: name for name, letter in [*LETTER_OF.items(), *_CURLY.items()]} | {"µ": "mu", "ℓ": "ell"}
LETTER_OF |= {f"var{name}": letter for name, letter in _CURLY.items()} | {"ell": "ℓ"}

NAME = r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*'*"
SUPERSCRIPTS = str.maketrans("0123456789-+()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
FROM_SCRIPTS = {small: plain for table in (SUPERSCRIPTS, SUBSCRIPTS) for plain, small in table.items()}

# The LaTeX command behind each mark on a letter. In plain text, \tilde{g} is g_tilde.
_ACCENTS = "tilde widetilde bar overline underline hat widehat check breve dot ddot vec"
MARKS = {x: x for x in _ACCENTS.split()} | {x: f"math{x}" for x in ("frak", "cal", "bb", "bf", "sf")}

# Mathematica's own names begin with a capital, so ours that do are put in this context.
CONTEXT = "tw`"

# The first guards and helpers. No rule can define these names, but all later ones give way to the user's.
RESERVED_GUARDS = ("scalar", "number", "integer", "symbol", "matrix", "fraction", "operand", "free")
RESERVED_HELPERS = ("power", "frobenius", "binomial", "range", "computed")
BRACKET = "carlitz_bracket"  # the function that [n] stands for
NO_INDICES = ("theta", "q", "p")  # the names that never become index symbols
OPERATORS = ("tau", "sigma")
SETTINGS = ("q", "modulus", "theta")
TRANSPOSED = "⊤"  # the name that the lexer gives to \top
_WELL_KNOWN = frozenset(
    [
        "abs",
        "binom",
        "binomial",
        "ceil",
        "cos",
        "cosh",
        "deg",
        "degree",
        "det",
        "dim",
        "exp",
        "factorial",
        "floor",
        "frob",
        "gcd",
        "hom",
        "ker",
        "lcm",
        "lim",
        "ln",
        "log",
        "max",
        "min",
        "mod",
        "norm",
        "ord",
        "prod",
        "product",
        "rank",
        "res",
        "sgn",
        "sign",
        "sin",
        "sinh",
        "sqrt",
        "sum",
        "tan",
        "tr",
        "trace",
        "val",
    ]
)
ROLES = ("phi", "psi", "delta")


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, text) is not None


def role(name: str) -> str:
    """`Phi`, `PHI` and `phi_t` all name `phi`. Any other name is itself."""
    lower = name.lower()
    if lower in ("modulus", "theta"):
        return lower
    return lower.removesuffix("_t") if lower.removesuffix("_t") in ROLES else name


def parts(name: str) -> tuple[str, list[str], str]:
    """The stem, the subscripts and the primes."""
    bare = name.rstrip("'")
    stem, *indices = bare.split("_")
    return stem, indices, name[len(bare) :]


def from_latex(command: str) -> str | None:
    name = command.removeprefix("var")
    return name if name in LETTER_OF else None


def from_mathematica(letter: str) -> str | None:
    """The name for the `Theta` of `\\[Theta]`."""
    if letter == "ScriptL":
        return "ell"
    name = (
        letter.removeprefix("Capital")
        if letter.startswith("Capital")
        else letter.removeprefix("Curly").lower()
    )
    return name if name in LETTER_OF else None


def is_doubtful(name: str) -> bool:
    """Whether a symbol looks like a product without its `*`, or like a misspelled tau or theta."""
    if name.startswith(("tau'", "sigma'")):
        return True
    if name.lower() in ("tau", "sigma", "theta"):
        return name != name.lower()
    if name in LETTER_OF:
        return False
    return (name.isalpha() and len(name) > 1) or re.search(
        r"(tau|theta|sigma)$|^(tau|sigma)\d", name
    ) is not None


def is_well_known(name: str) -> bool:
    """Whether a name is that of a function that every reader knows, in any case and with any subscript."""
    return name.partition("_")[0].lower() in _WELL_KNOWN
