"""Where no theta occurs, it is taken from the constant terms of the modules."""

from __future__ import annotations

from collections.abc import Container, Mapping
from fractions import Fraction

from rewrite.engine.terms import CALL, THETA, Call, Num, Sym, Term, Word
from rewrite.engine.terms.affine import Affine
from rewrite.engine.terms.binding import at, free_indices
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.errors import InputError, collecting_notes, note
from rewrite.exchange.content import Content
from rewrite.rings.ore import evaluation, linear
from rewrite.rings.ore.commutative import PolynomialRing, T, determinant
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write.printer import Text
from rewrite.tmodules.motives.terms import polynomial_in
from rewrite.tmodules.validation import nilpotent_part

# The built-in functions whose first arguments are modules, with the number of those.
_OF_MODULES = {"action": 1, "exponential": 1, "logarithm": 1, "sym": 1, "wedge": 1, "tensor": 2}
_OF_MODULES |= {"ext": 2, "dual": 1}


def _arguments(content: Content, functions: Container[str]) -> list[Content]:
    """The modules that some functions are applied to in a text. Carlitz's takes the theta of the others."""
    rules = content.setting.rules
    calls = [x for x in subterms(content.written, CALL) if type(x) is Call] if content.written else []
    heads = {head for rule in rules.own for head in rule.heads} if calls else set()
    return [
        content.derived(y)
        for x in calls
        if x.function in functions and x.function in rules.functions.built_in and x.function not in heads
        for y in x.arguments[: _OF_MODULES[x.function]]
        if y != Sym("C")
    ]


def modules_within(contents: Mapping[str, Content]) -> dict[str, Content]:
    """The modules that stand as arguments in some expressions, as in exponential(T + tau, 1)."""
    found = [y for x in contents.values() for y in _arguments(x, _OF_MODULES)]
    return {f"module {n}": x for n, x in enumerate(found, 1)}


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
    if not module.is_evaluated and (names := free_indices(module.term)):  # every instance has the same theta
        module = module.derived(at(module.term, dict.fromkeys(names, Affine((), 2))))
    # A tensor product is built only once theta is known, so its factors are asked.
    if factors := _arguments(module, ("tensor", "sym", "wedge")):
        return next((x for x in map(_eigenvalue, factors) if x != THETA), THETA)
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


def _names_theta(setting: Setting) -> bool:
    return setting.parameters.theta is not None or "theta" in setting.constants.values


def with_theta(setting: Setting, modules: Mapping[str, Content]) -> Setting:
    """The setting in which these are t-modules, if it differs from the given one only by naming theta."""
    if _names_theta(setting):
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


def as_motive(content: Content) -> Content:
    """The matrix of a motive, in t. Its determinant has theta as its only root."""
    setting, present = content.setting, symbols(content.term)
    if T not in present and Sym("T") in present - symbols(setting.constants.theta):
        note("T is read as the variable t of K[t]")
        content = content.derived(substitute(content.term, {Sym("T"): T}))
    if _names_theta(setting) or THETA in present:
        return content
    matrix = content.evaluated().matrix
    if matrix.height != matrix.width:
        return content
    ring = PolynomialRing(setting.field)
    det = determinant(
        [[polynomial_in(f.to_term(), ring) for f in row] for row in matrix.rows], ring.zero, ring.one
    )
    if det.degree < 1:
        return content
    # With d = m*p^k, the second term of (t - theta)^d is -m*theta^(p^k)*t^(d - p^k).
    step = det.degree - det.without(det.degree).degree if len(det.terms) > 1 else 1
    factor = Word(Num(-(det.degree // step)), setting.field.to_term(det.leading))
    candidates: list[Term] = [*sorted(present - {T, *map(Sym, setting.constants.values)})]
    if setting.q is not None and (divisor := setting.matrix(factor)[0, 0]):
        power = det.coefficient(det.degree - step).scaled(setting.field.inverse(divisor[0]))
        if type(value := setting.field.to_term(power[0])) is Num and pow(setting.q, step, step) == 0:
            candidates.append(Num(setting.constants.power(value.value, Fraction(1, step))))
    for x in candidates:
        if len(ring.shifted(det, setting.field.element(x)).terms) == 1:
            note(f"no theta occurs, so it is taken to be the determinant's root, {Text(setting.q)(x)}")
            return Content(
                setting.with_theta(x.value if type(x) is Num else x), content.term, content.assumptions
            )
    return content


def apart_from_t(content: Content) -> Content:
    """A result over K[t] needs that letter, so a theta that was called t gets its own name."""
    if content.setting.parameters.theta != T:
        return content
    note("t is the variable of the result, so the constant term t is written theta in it")
    renamed = [substitute(x, {T: THETA}) for x in (content.term, *content.assumptions)]
    return Content(content.setting.with_theta(None), renamed[0], renamed[1:]).evaluated()
