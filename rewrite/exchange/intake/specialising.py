"""Values for symbols, a more special field, and reduction modulo a prime of F_q[theta]."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, count
from typing import NamedTuple, cast

from rewrite import limits
from rewrite.engine.terms import (
    CALL,
    GENERAL,
    MATRIX,
    THETA,
    Add,
    Call,
    Num,
    Residue,
    Sym,
    Term,
    Word,
    indices,
    joined,
    raised,
    shapes,
)
from rewrite.engine.terms.binding import kinds_in
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import KINDS, Central, Function, Index, MatrixName, Member, affine
from rewrite.engine.terms.monomials import by_powers
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.errors import InputError, brief, collecting_notes, note
from rewrite.exchange.content import Content
from rewrite.exchange.intake.kinds import in_whole_arguments, with_kinds
from rewrite.exchange.intake.options import Options, chosen
from rewrite.exchange.intake.reading import (
    letter_for_theta,
    read,
    read_index,
    read_operand,
    rechecked,
    replaced,
)
from rewrite.exchange.intake.rule_sources import rules_from
from rewrite.rings.fields.assumptions import union
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.galois import Coefficient
from rewrite.rings.fields.rational.parameters import default_modulus, theta_from
from rewrite.rings.fields.relations.polynomials import term_of
from rewrite.rulesets.indices.theory import needs_numbers
from rewrite.rulesets.rules import Rules
from rewrite.rulesets.setting import Setting, setting_for
from rewrite.syntax.write.printer import Text

Finish = Callable[[Content], Content]  # brings a term to the form that its holder computes with


class Specialisation(NamedTuple):
    """A map from one field to another."""

    target: Setting
    values: dict[Term, Term]  # of symbols, and of the constants if they move
    where: str  # for a message
    assumptions: tuple[Term, ...] = ()  # of the values

    def _image(self, content: Content, finish: Finish) -> Content:
        term, values = content.term, self.values
        assumed = union(rechecked(content, self.target, self.where, values), self.assumptions)
        if term.mask & GENERAL:
            # The sums are written out first, so that a value for a_1 reaches the a[i] in them.
            whole: dict[Term, Term] = {x: y for x, y in values.items() if type(x) is Index}
            values = {x: y for x, y in values.items() if x not in whole}
            term = self.target.normalize(replaced(term, whole)) if values else replaced(term, whole)
            families = {str(x.operands[0]) for x in subterms(term) if type(x) is Member}
            for x in [x for x in values if str(x).partition("_")[0] in families]:
                raise needs_numbers(term, f"a value for {x}")
        return finish(Content(self.target, substitute(term, values), assumed, content.central))

    def __call__(self, content: Content, finish: Finish | None = None) -> Content:
        finish = finish or Content.evaluated
        try:
            return self._image(content, finish)
        except InputError as error:
            if not error.message.startswith("division by zero"):
                raise
        # With q known, a denominator may cancel. If it does not, the message names its factor.
        source = content.setting
        knowing_q = setting_for(source.parameters._replace(q=self.target.q), source.rules)
        content = read(content, knowing_q).evaluated()
        below = content.derived(content.value, assuming=knowing_q.field.conditions(content.matrix.elements()))
        try:
            rechecked(below, self.target, self.where, self.values)
        except InputError as error:
            raise InputError(f"division by zero: {error.message}") from None
        return self._image(content, finish)


def _of_its_kind(symbol: Term, value: Content) -> Content:
    """A declared name takes only a value that obeys what was declared."""
    normal = value.setting.normalize(value.term)
    tests: dict[type[Term], Callable[[Term], bool]] = {
        Central: shapes.is_fixed,
        Function: lambda x: x.is_scalar,
        MatrixName: shapes.is_constant,
    }
    if normal.mask & MATRIX or not tests.get(type(symbol), shapes.is_regular)(normal):
        raise InputError(
            f"{symbol} is declared as {kinds_in(symbol)[str(symbol)]}, and cannot be {brief(Text()(normal))}"
        )
    return value


def _under_hypotheses(setting: Setting, values: dict[Term, Term]) -> Setting:
    """The values of indices must obey the hypotheses. What those then say of the other indices is kept."""
    whole = {str(x.value.name): affine(y) for x, y in values.items() if type(x) is Index}
    stated = [x for x in setting.rules.hypotheses if whole.keys() & set(x.names)]
    left = [x.at(whole) for x in stated]
    others = [x for x in setting.rules.hypotheses if x not in stated]
    if Facts(frozenset(left + others)).is_impossible:
        raise InputError(f"these values break the hypothesis {Text().condition(stated)}")
    if all(x.is_number for x in left):
        return setting
    rules = setting.rules
    kept = Rules(rules.written, rules.removed, directives=[x for x in rules.directives if x.kind != "assume"])
    lines = [f"assume {Text().condition([x])}" for x in left + others if not x.is_number]
    return setting_for(setting.parameters, rules_from([kept, "\n".join(lines)]), home=setting.home)


def by_values(contents: Sequence[Content], given: Mapping[str, object], moves_theta: bool) -> Specialisation:
    """`q` and `modulus` name a field unless they are symbols. With them or `moves_theta`, `theta` does."""
    source, is_about_modules = contents[0].setting, moves_theta
    named = [x for x in ("q", "modulus") if x in given and Sym(x) not in symbols(*[c.term for c in contents])]
    if "theta" in given and moves_theta and not named:  # but no field has theta + 1 for its theta
        moves_theta = THETA not in symbols(read(given["theta"], source).term)
    if "theta" in given and (named or moves_theta or isinstance(source.parameters.theta, Term)):
        named.append("theta")
    target = chosen(contents, cast("Options", {x: given[x] for x in named})) if named else source
    images: dict[Term, Content] = {}
    whole: dict[Term, Term] = {}
    terms = [term for x in contents for term in (x.term, *x.assumptions) if term.mask & GENERAL]
    for name, value in given.items():
        if name in named:
            continue
        symbol = with_kinds([read(name, source).term, *terms], source)[0]
        if type(symbol) is Index and symbol.value.name:
            images[symbol] = Content(target, read_index(value, target))
            if (letter := Sym(symbol.value.name)) in symbols(*[x.term for x in contents]):
                images[letter] = read(value, target).evaluated()  # values read apart may have it as both
            continue
        if type(symbol) in KINDS.values():
            images[symbol] = _of_its_kind(symbol, read(value, target))
            continue
        image = (read if named else read_operand)(value, target).evaluated()
        if type(symbol) is not Sym or symbol.name in target.constants.values:
            raise InputError(f"{brief(name)} is not a free symbol, so nothing can be put in its place")
        if not image.term.is_scalar:
            raise InputError(f"{symbol.name} is an element of K, and {brief(value)} is not")
        images[symbol] = image
        with collecting_notes():
            number = indices.integer(read(value, target).term, {})
        whole |= {} if number is None else {symbol: number}
    values = {symbol: image.term for symbol, image in images.items()}
    show = Text(target.q)
    shown = [f"{show(symbol)} = {show(term)}" for symbol, term in values.items()]
    if named:
        shown.append(str(target))
    target = _under_hypotheses(target, values)
    values = letter_for_theta(source, target) | values
    if isinstance(theta := target.parameters.theta, Term) and symbols(theta) & images.keys():
        field = target.with_theta(None).rational
        target = target.with_theta(theta_from(substitute(theta, values), field))
    assumed = union(*[x.assumptions for x in images.values()])
    # In D(n), a whole value of n is not reduced modulo p.
    of_contents = [term for x in contents for term in (x.term, *x.assumptions) if term.mask & CALL]
    calls = in_whole_arguments(of_contents, source, whole)
    values |= {x: Call(*[substitute(z, values) for z in y.operands]) for x, y in calls.items()}
    for relation in source.system.stated if is_about_modules and source.system else ():
        polynomial = term_of(relation.polynomial)
        if symbols(polynomial) & images.keys() and target.matrix(substitute(polynomial, values)):
            raise InputError(f"the rule {relation.rule} fails for {brief(', '.join(shown))}")
    return Specialisation(target, values, "for " + brief(", ".join(shown)), assumed)


def _coefficients(prime: object, setting: Setting) -> list[Num]:
    """The coefficients of a polynomial in theta, from the constant up."""
    theta = setting.constants.theta
    if setting.q is None:
        raise InputError("reduction modulo a prime needs q; give it first, as in subs(q=3)")
    if "theta" in setting.constants.values or type(theta) is not Sym:
        raise InputError("reduction modulo a prime needs theta to be a variable")
    term = read(read(prime, setting).term, setting.plain()).evaluated().term
    powers = by_powers(term, theta) if term.is_scalar else None
    if not powers or not max(powers) or any(type(c) is not Num for c in powers.values()):
        raise InputError(
            f"{brief(prime)} is not a polynomial in {theta.name} of positive degree over a finite field"
        )
    limits.require("factoring", max(powers), "the prime has degree {}")
    return [cast("Num", powers.get(n, Num(0))) for n in range(max(powers) + 1)]


def modulo(contents: Sequence[Content], prime: object) -> Specialisation:
    """The residue field has the prime itself for its modulus, where that is a polynomial over F_p = F_q."""
    source = contents[0].setting
    constants, coefficients = source.constants, _coefficients(prime, source)
    letter, degree = constants.theta, len(coefficients) - 1
    polynomial = joined(Add, [Word(c, raised(letter, n)) for n, c in enumerate(coefficients)])
    where = f"modulo {brief(Text()(source.plain().matrix(polynomial)[0, 0].to_term()))}"
    if constants.modulus is None and constants.e == 1 and degree > 1:
        return Specialisation(chosen(contents, {"modulus": polynomial}), {}, where)

    assert constants.p is not None
    size = constants.p ** ((constants.degree if constants.modulus else constants.e) * degree)
    terms = [polynomial, *[x for c in contents for x in (c.term, *c.assumptions)]]
    taken = {x.name for x in symbols(*terms)} | constants.values.keys()
    generator = next(name for name in chain("zw", map("z{}".format, count(1))) if name not in taken)
    modulus = constants.modulus if degree == 1 else default_modulus(size, generator)
    large = Constants(Parameters(source.q, modulus))
    values: dict[Term, Term] = {}
    if constants.modulus and degree > 1:
        z = _least_root(constants.modulus.coefficients, large)
        for x in {x for term in terms for x in subterms(term) if type(x) is Num}:
            if isinstance(x.value, Residue):
                values[x] = Num(large.as_number(large.galois.polynomial(list(x.value.coefficients))(z)))
    images = [large.coefficient(cast("Num", values.get(c, c)).value) for c in coefficients]
    root = _least_root(images, large)
    own = constants.degree if constants.modulus else constants.e
    if root is None or any(
        large.galois.twist(root, own // constants.e * k) == root for k in range(1, degree)
    ):
        raise InputError(f"{brief(prime)} is reducible, so it is no prime")
    target = setting_for(Parameters(source.q, modulus, large.as_number(root)), source.rules)
    note(f"the residue field has {target}")
    return Specialisation(target, values | {letter: THETA}, where)


def _least_root(coefficients: Iterable[Coefficient], field: Constants) -> Coefficient:
    return next(iter(field.galois.roots(coefficients)), None)
