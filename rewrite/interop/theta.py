"""Where no theta occurs, it is taken from the constant terms of the modules."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from rewrite.engine.terms import CALL, THETA, Call, Num, Sym, Term
from rewrite.engine.walking import subterms, symbols
from rewrite.errors import InputError, collecting_notes, note
from rewrite.interop.content import Content
from rewrite.ore import evaluation, linear
from rewrite.rulesets.setting import Setting
from rewrite.syntax.printer import Text
from rewrite.tmodules.validation import nilpotent_part


def _has_theta(module: Content) -> bool:
    """carlitz(2) and [1] have none, since they take whichever the others have."""
    if not module.is_evaluated:
        return THETA in subterms(module.term, THETA.mask)
    matrix = module.matrix
    return (
        matrix.height == matrix.width and linear.is_nilpotent(nilpotent_part(matrix))
    ) or THETA in symbols(module.term)


def _eigenvalue(module: Content) -> Term | None:
    """The symbol, or with q given the constant, that differs from the constant term by a nilpotent."""
    setting = module.setting
    # A tensor product is built only once theta is known, so its factors are asked.
    for x in subterms(module.term, CALL) if not module.is_evaluated else ():
        if (
            type(x) is Call
            and x.function in ("tensor", "sym", "wedge")
            and x.function in setting.rules.functions.built_in
        ):
            factors = [y for y in x.arguments[: 2 if x.function == "tensor" else 1] if y != Sym("C")]
            found = [_eigenvalue(module.derived(y)) for y in factors]
            return next((y for y in found if y != THETA), THETA)
    with collecting_notes():
        constant = module.evaluated().matrix.coefficient(0)
    if not constant.height or constant.height != constant.width:
        return None
    diagonal = [constant[j, j] for j in range(constant.height)]
    candidates: list[Term] = [*sorted(symbols(*[f.to_term() for f in diagonal]))]
    if setting.q is not None:
        # The power p^k of theta + N is a scalar, once p^k is at least the size of N.
        power, root, p = constant, 1, setting.constants.p or 0
        while root < constant.height and all(type(f.to_term()) is Num for f in constant.entries()):
            power, root = evaluation.as_matrix(evaluation.power(power, p)), root * p
        if type(value := power[0, 0].to_term()) is Num:
            candidates.append(Num(setting.constants.power(value.value, Fraction(1, root))))
    for x in candidates:
        if linear.is_nilpotent(constant.plus_scalar(-setting.matrix(x)[0, 0])):
            return x
    return None


def with_theta(setting: Setting, modules: Mapping[str, Content]) -> Setting:
    """The setting in which these are t-modules, if it differs from the given one only by naming theta."""
    if setting.parameters.theta is not None or "theta" in setting.constants.values:
        return setting
    written = [role for role, module in modules.items() if _has_theta(module)]
    found = {role: _eigenvalue(module) for role, module in modules.items() if role not in written}
    named = {role: x for role, x in found.items() if x is not None and x != THETA}
    if not named or None in found.values():
        return setting
    show, values = Text(setting.q), dict.fromkeys(written, THETA) | named
    if len(set(values.values())) > 1:
        role = next(reversed(named))
        listed = " and ".join(f"{show(values[x])} in {x}" for x in modules if x in values)
        cause = f"the modules must have one theta, but their constant terms give {listed}"
        raise InputError(f"{role} is not a t-module over the same field: {cause}", modules[role].term.place)
    if all(module.term.is_scalar and type(module.term) is Sym for module in modules.values()):
        return setting  # a lone name is more likely a slip than the module G_a
    (theta,) = set(named.values())
    note(f"no theta occurs, so theta is taken to be the constant term, {show(theta)}")
    return setting.with_theta(theta.value if type(theta) is Num else theta)
