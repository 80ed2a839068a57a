"""A field together with the active rules. Every value belongs to one such setting."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple, NewType, cast

from rewrite import limits
from rewrite.engine.driver import Rewriter
from rewrite.engine.matching.matcher import Matcher, Watcher
from rewrite.engine.matching.properties import is_for_general_terms
from rewrite.engine.matching.sight import sight_of
from rewrite.engine.matching.spelling import spelled_out
from rewrite.engine.rule import Rule
from rewrite.engine.terms import (
    CALL,
    CENTRAL,
    CONDITION,
    GENERAL,
    INDEX,
    INVERSE,
    LETTER,
    MATRIX,
    RANGE,
    SKEW,
    Add,
    Call,
    Grid,
    Mul,
    Num,
    Number,
    Pow,
    Row,
    Sym,
    Term,
    Twist,
    Word,
    call,
    index,
)
from rewrite.engine.terms.binding import families_in, spelled
from rewrite.engine.terms.facts import Facts
from rewrite.engine.terms.general import Index
from rewrite.engine.terms.packed import opened
from rewrite.engine.terms.shapes import is_of_tau
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.engine.theory import Normalizer
from rewrite.errors import InputError
from rewrite.rings.fields.by_rules.field import RewritingField
from rewrite.rings.fields.by_rules.theory import FieldTheory
from rewrite.rings.fields.constants import Constants, Parameters
from rewrite.rings.fields.field import Field
from rewrite.rings.fields.leaves.field import LeafField
from rewrite.rings.fields.leaves.packing import Packer
from rewrite.rings.fields.polynomial_terms import NO_INVERSE
from rewrite.rings.fields.quotient import FieldWithRelations
from rewrite.rings.fields.rational.field import FunctionField
from rewrite.rings.fields.relations.stated import is_definition
from rewrite.rings.fields.relations.system import RelationSystem
from rewrite.rings.fields.relations.zero import RelationZeroTest
from rewrite.rings.fields.univariate.field import UnivariateField
from rewrite.rings.ore import evaluation
from rewrite.rings.ore.evaluation import OreValue
from rewrite.rings.ore.matrix import OreMatrix
from rewrite.rings.ore.polynomial import OreRing
from rewrite.rulesets import built_in, differences
from rewrite.rulesets.algorithms import Algorithms
from rewrite.rulesets.definitions import endless_definitions, hidden_kinds
from rewrite.rulesets.indices import cells
from rewrite.rulesets.indices.theory import GeneralTheory, needs_numbers
from rewrite.rulesets.rules import CANCELLING, PLAIN, STANDARD, Rules
from rewrite.syntax.read.scope import KnownNames, Scope
from rewrite.syntax.write.printer import Text, residue_term

# An element of a setting's field. Above this file, nothing knows what it is made of.
Element = NewType("Element", object)
GENERIC = Parameters()


class _ChosenField(NamedTuple):
    system: RelationSystem | None
    rewriting: RewritingField
    ring: OreRing[Element]


class Setting:
    """A field with its rules. They do all the arithmetic with `by_rules`, or if no compiled field can."""

    def __init__(self, parameters: Parameters, rules: Rules, by_rules: bool, home: Hashable = None) -> None:
        self.parameters, self.rules, self._wants_rules = parameters, rules, by_rules
        self.home = home  # the parents in SageMath that the values came from
        self.constants, self.q = Constants(parameters), parameters.q
        self.rational = FunctionField(self.constants)
        self._local = threading.local()  # matchpy's matchers cannot be shared
        self._lock, self._chosen = threading.RLock(), cast("_ChosenField | None", None)

    @property
    def _arithmetic(self) -> _ChosenField:
        """The arithmetic of K. It is chosen on first use, since that may take a completion."""
        if self._chosen is None:
            with self._lock:
                self._chosen = self._chosen or self._choose()
        return self._chosen

    @property
    def _of_k(self) -> list[Rule]:
        """The user's rules about K. One about a declared name says nothing of K."""
        undeclared = [x for x in self._both_ways if not x.left.mask & (CENTRAL | LETTER | SKEW)]
        return [x for x in undeclared if not is_for_general_terms(x)]

    def _choose(self) -> _ChosenField:
        rules, system, of_k = self.rules, None, self._of_k
        if self._wants_rules and of_k:
            system = setting_for(self.parameters, rules).system
        elif of_k:
            uncompleted = partial(self.new_rewriter, completed=False)
            with limits.limited(
                steps=limits.Limits().steps
            ):  # a small budget is meant for the user's own term
                system = RelationSystem(of_k, rules.functions.defined, self.rational, uncompleted)
        zero_test = RelationZeroTest(system) if system and (system.parts or system.others) else None
        rewriting = RewritingField(self.rational, self.rewriter, of_k, rules.changes_built_ins, zero_test)
        is_over_theta = self.q and type(self.constants.theta) is Sym and "theta" not in self.constants.values
        field: object = UnivariateField(self.rational) if is_over_theta else self.rational
        if self._wants_rules or rules.changes_built_ins:
            field = rewriting
        elif system and zero_test:
            is_compiled = system.is_convergent and not system.others
            field = FieldWithRelations(self.rational, rewriting, zero_test) if is_compiled else rewriting
        return _ChosenField(system, rewriting, OreRing(cast("Field[Element]", field)))

    @property
    def ring(self) -> OreRing[Element]:
        return self._arithmetic.ring

    @property
    def field(self) -> Field[Element]:
        return self.ring.field

    @property
    def system(self) -> RelationSystem | None:
        """The user's rules, completed."""
        return self._arithmetic.system

    @property
    def by_rules(self) -> bool:
        return self.field is cast("object", self._arithmetic.rewriting)

    def rewriter(self, general: bool = False) -> Rewriter:
        """The rewriter of the active rules for this thread. A `general` one has rules/general/ too."""
        kind = "general" if general or self.rules.are_general else "plain"
        if not hasattr(self._local, kind):
            setattr(self._local, kind, self.new_rewriter(general=general, packs=True))
        return getattr(self._local, kind)

    @cached_property
    def hypotheses(self) -> Facts:
        return Facts(frozenset(self.rules.hypotheses))

    @cached_property
    def _both_ways(self) -> list[Rule]:
        """The user's rules, with each difference equation in its two directions."""
        generic = setting_for(self.parameters._replace(q=None, modulus=None, theta=None), PLAIN)
        return [y for x in self.rules.own for y in differences.both_ways(x, generic.rewriter)]

    def new_rewriter(
        self,
        own: Sequence[Rule] | None = None,
        *,
        general: bool = False,
        completed: bool = True,
        first: Sequence[Rule] = (),
        watcher: Watcher | None = None,
        packs: bool = False,
    ) -> Rewriter:
        """The one place where rules are put in order: the `first`, the user's, and then the built-in ones.

        `own` chooses among the user's rules, and the `watcher` sees each use of one. Unless they are
        `completed`, they act as they are written, beside all the built-in rules. A rewriter that `packs`
        leaves commutative arithmetic to the compiled field, where that has the same result.
        """
        general = general or self.rules.are_general
        own = self.rules.own if own is None else own
        setting = self if completed else self.plain()
        relations = self._arithmetic.rewriting if own and completed else None
        theory = _TheoryWithIndices if general else _PlainTheory
        standard = [*(self.rules.general if general else ()), *setting.rules.basic]
        last = [Matcher(x, self.constants) for x in standard]
        plain = Rewriter(last, theory(self, None))
        users = [
            x for x in (self._completed(own) if relations else own) if general or not x.left.mask & GENERAL
        ]
        matchers = [Matcher(x, self.constants) for x in first]
        matchers += [
            Matcher(y, self.constants, watcher) for x in users for y in spelled_out(x, plain.normalize)
        ]
        packs = packs and not self._wants_rules and not self.rules.changes_built_ins
        packer = self._packer(matchers, last, general) if packs else None
        return Rewriter(matchers + last, theory(setting, relations), bool(users), packer)

    def _packer(self, users: list[Matcher], last: list[Matcher], general: bool) -> Packer | None:
        field = cast("object", self.field) if users else None
        if isinstance(field, FieldWithRelations):
            system = field.system
            stated = {x.name for x in self._of_k if not is_definition(x, self.rules.functions.defined)}
            obeyed = stated | {x.name for x in system.derived}
            sight = sight_of([x for x in users if x.rule.name not in obeyed], last)
            # A proof assumes what a rule divides by, and so must see each use of such a rule.
            divides = any(y.mask & INVERSE for x in users if x.rule.name in obeyed for y in x.rule.terms)
            if sight is not None and not divides and sight.names.isdisjoint(families_in(*system.symbols)):
                return Packer(LeafField(self.rational, field), sight, general)
        sight = sight_of(users, last)
        return None if sight is None else Packer(LeafField(self.rational, None), sight, general)

    def _completed(self, own: Sequence[Rule]) -> list[Rule]:
        """The chosen rules in both directions. If they are all of the user's, the derived ones follow."""
        names = {x.name for x in own}
        derived = self.system.derived if self.system and len(own) == len(self.rules.own) else []
        return [x for x in self._both_ways if x.name in names] + derived

    def reduction_rules(self) -> list[Rule]:
        return [x for x in built_in.reduction_rules() if x.name not in self.rules.removed]

    def normalize(self, term: Term) -> Term:
        if term.mask & GENERAL:
            return self.normalize_generally(term)
        return self.rewriter().normalize(term)

    @cached_property
    def functions(self) -> KnownNames:
        """The names of the rules, among which those that the field uses are elements of K too."""
        of_field = {*self.constants.values, *[x.name for x in symbols(self.constants.theta)]}
        functions = self.rules.functions
        return replace(functions, elements=functions.elements | of_field)

    def normalize_generally(self, term: Term) -> Term:
        return opened(self.packed_general_form(term))

    def packed_general_form(self, term: Term) -> Term:
        normal = self.rewriter(general=True).packed_normal_form(term)
        for x in subterms(normal, INVERSE):
            is_inverse = type(x) is Pow and index(x) < 0 and not x.is_scalar and not is_of_tau(x)
            if is_inverse and not x.mask & (LETTER | SKEW | INDEX):
                raise InputError(f"{NO_INVERSE}; for a series, add O(tau^n)", x.place)
        return normal

    def cancels(self, normal: Term) -> bool:
        """Whether the sums and the conditions of a normal form cancel."""
        if not normal.mask & (RANGE | CONDITION) or CANCELLING in self.rules.removed or type(normal) is Grid:
            return False
        with self.rewriter(general=True).unrecorded():
            return cells.CellZeroTest(self.rewriter(general=True)).vanishes(normal, self.hypotheses)

    def has_nonzero(self, scalars: Sequence[Term]) -> bool:
        """The zero test, for normal terms."""
        field = self._arithmetic.rewriting
        others = [x for x in scalars if not field.is_zero(x)]
        field.certify(others)
        return bool(others)

    def normalize_plainly(self, term: Term) -> Term:
        return self.plain().normalize(term)

    def scope(self) -> Scope:
        """What the reader must know of this setting."""
        constants = self.constants
        return Scope(
            self.functions, q=self.q, p=constants.p, theta_is_zero=constants.values.get("theta") == 0
        )

    def on_rules(self) -> Setting:
        """The setting with this field and these rules, in which the rules do all the arithmetic."""
        return setting_for(self.parameters, self.rules, by_rules=True, home=self.home)

    def plain(self) -> Setting:
        """The setting with this field, under the built-in rules."""
        return setting_for(self.parameters, PLAIN)

    def evaluated(self, terms: Sequence[Term]) -> list[OreValue[Element]]:
        """The polynomials and matrices that some terms are. Only the rules know the functions."""
        if self.rules.are_general or any(x.mask & GENERAL for x in terms):
            with self.rewriter(general=True).run():
                terms = [self.normalize_generally(x) if x.mask & (GENERAL | CALL) else x for x in terms]
            for x in [x for x in terms if not self.is_instance(x)]:
                raise needs_numbers(x, "a computation in K{tau}")
        if any(x.mask & CALL for x in terms):
            # In a run of its own, no function is answered from memory, without what it assumes.
            with self.rewriter().run():
                terms = [self._without_calls(x) for x in terms]
        return evaluation.evaluated(terms, self.ring)

    def is_instance(self, normal: Term) -> bool:
        """Whether a normal form has no index but in calls such as D(n), which are unknown elements of K."""
        if not normal.mask & GENERAL:
            return True
        if type(normal) is Call and normal.function in self.rules.functions.defined and normal.is_scalar:
            others = [x for x in normal.operands if type(x) is not Index]
            return not self.rules.hypotheses and all(map(self.is_instance, others))
        is_arithmetic = type(normal) in (Add, Mul, Word, Pow, Twist, Row, Grid, Call)
        return is_arithmetic and all(map(self.is_instance, normal.operands))

    def _without_calls(self, term: Term) -> Term:
        if not term.mask & CALL:
            return term
        if self.by_rules:
            return self.normalize(term)
        calls = [x for x in subterms(term, CALL) if type(x) is Call]
        return substitute(term, {x: self.normalize(x) for x in calls})

    def with_theta(self, theta: Number | Term | None) -> Setting:
        return setting_for(self.parameters._replace(theta=theta), self.rules, home=self.home)

    def matrix(self, term: Term) -> OreMatrix[Element]:
        return evaluation.as_matrix(self.evaluated([term])[0])

    def adopted(self, matrices: Sequence[OreMatrix[Element]]) -> list[OreMatrix[Element]]:
        """Matrices over the same K, with whichever arithmetic, in that of this setting."""
        if all(x.ring.field is self.field for x in matrices):
            return list(matrices)
        values = map(evaluation.as_matrix, self.evaluated([x.to_term() for x in matrices]))
        rings = {ring.variable: ring for ring in (self.ring, self.ring.opposite)}
        return [new.over(rings[old.ring.variable]) for old, new in zip(matrices, values, strict=True)]

    def require_same_field(self, other: Setting) -> None:
        if other.parameters != self.parameters:
            raise InputError(f"cannot mix two fields: one has {self}, and the other has {other}")

    def require_same(self, other: Setting) -> None:
        self.require_same_field(other)
        self.require_same_rules(other)

    def require_same_rules(self, other: Setting) -> None:
        if other.rules != self.rules:
            raise InputError(f"cannot mix values under two sets of rules: {self.rules!r} and {other.rules!r}")

    def described(self) -> dict[str, int | str | None]:
        """The parameters as a problem file or a saved result has them."""
        q, modulus, theta = self.parameters
        return {
            "q": q,
            "modulus": None if modulus is None else Text()(residue_term(modulus)),
            "theta": None if theta is None else Text(q)(theta if isinstance(theta, Term) else Num(theta)),
        }

    def __str__(self) -> str:
        given = [f"{name} = {value}" for name, value in self.described().items() if value is not None]
        return ", ".join(given) or "q unspecified"


class _PlainTheory(FieldTheory):
    """K{tau} with the functions that are algorithms. A rule in Python finds its setting here."""

    def __init__(self, setting: Setting, field: RewritingField | None) -> None:
        super().__init__(setting.rational, field)
        self.setting = setting

    def computed(self, name: str, arguments: Sequence[Term]) -> Term | None:
        return Algorithms(self.setting.ring)(name, arguments)


class _TheoryWithIndices(GeneralTheory):
    """General expressions, with the functions that are algorithms, which take only instances."""

    def __init__(self, setting: Setting, field: RewritingField | None) -> None:
        super().__init__(setting.rational, field, setting.hypotheses)
        self.setting, self.declared = setting, setting.rules.functions.kinds
        self.hidden = hidden_kinds(setting.rules.own, self.declared)
        self.in_rules = setting.rules.indices
        self.defined = frozenset(spelled(x.defines)[0] for x in setting.rules.own if x.defines)
        self.endless = endless_definitions(setting.rules.own)
        self.related = self.defined | families_in(*[x.left for x in setting.rules.own if not x.defines])

    def computed(self, name: str, arguments: Sequence[Term]) -> Term | None:
        is_by_position = name == "transpose" and type(arguments[0]) is Grid
        if is_by_position or not any(x.mask & GENERAL for x in arguments):
            return Algorithms(self.setting.ring)(name, arguments)
        if name in ("coefficient", "evaluate", "transpose", "det") and not any(
            x.mask & MATRIX for x in arguments
        ):
            return None
        if name in ("ext", "dual") and not any(
            x.is_scalar or x.mask & MATRIX for x in arguments if x.mask & GENERAL
        ):
            return None  # it waits for a rank
        raise needs_numbers(call(name, *arguments), f"the function {name}")


def setting_of(normalizer: Normalizer) -> Setting:
    assert isinstance(normalizer.theory, (_PlainTheory, _TheoryWithIndices))
    return normalizer.theory.setting


def setting_for(
    parameters: Parameters = GENERIC, rules: Rules = STANDARD, by_rules: bool = False, home: Hashable = None
) -> Setting:
    return _remembered(parameters, rules, by_rules, home)


_remembered = lru_cache(maxsize=64)(Setting)
