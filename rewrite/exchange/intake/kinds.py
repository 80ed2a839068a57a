"""The kind of each name. It is decided here, once for all the terms of a call."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Literal

from rewrite.engine.terms import CALL, INDEX, Add, Atom, Call, Head, Num, Pow, Sym, Term, Word, indices
from rewrite.engine.terms.binding import Kinds, as_indices, kinds_in, promoted
from rewrite.engine.terms.general import Index, Member, Nonlinear, index_named, is_index, member
from rewrite.engine.terms.walking import substitute, subterms, symbols
from rewrite.errors import InputError, note
from rewrite.rulesets.setting import Setting
from rewrite.syntax import names
from rewrite.syntax.read import identity
from rewrite.syntax.write.printer import Text

# When the n of D(n) is an index: always, or where that matters and n has no other use, or never.
Arguments = Literal["always", "if free", "never"]


def _index_arguments(term: Term, setting: Setting) -> Iterator[Term]:
    """The arguments that the rules of their functions use as indices, where those are plain arithmetic."""
    for call in [x for x in subterms(term, CALL) if type(x) is Call]:
        for n in setting.functions.indices.get(call.function, ()):
            parts = list(subterms(call.arguments[n])) if n < len(call.arguments) else []
            if parts and all(isinstance(x, (Add, Word, Pow, Num, Sym, Index)) for x in parts):
                yield call.arguments[n]


def _elements(term: Term, arguments: Container[Term], setting: Setting) -> set[str]:
    """The names in a term, outside these arguments of its functions."""
    found: set[str] = set()
    waiting, seen = [term], set[int]()
    while waiting:
        x = waiting.pop()
        places = setting.functions.indices.get(x.function, ()) if type(x) is Call else ()
        if id(x) not in seen:
            seen.add(id(x))
            found |= set(x.name.split("_")) if type(x) is Sym else set()
            waiting += [y for n, y in enumerate(x.operands, -1) if n not in places or y not in arguments]
    return found


def _has_a_number(argument: Term) -> bool:
    """Whether an argument would change if it were worked out modulo p, as n - 1 and n + n would."""
    index = indices.linear(as_indices(argument), {})
    return not {index.offset, *[c for _, c in index.terms]} <= {0, 1}


def _likely_indices(terms: Sequence[Term], setting: Setting, arguments: Arguments) -> set[str]:
    if arguments == "never":
        return set()
    written = [x for term in terms for x in _index_arguments(term, setting) if symbols(x)]
    if not written:
        return set()
    for name in sorted(
        {x.name for x in symbols(*written)} & setting.functions.elements - {*names.NO_INDICES}
    ):
        note(f"{name} is an element of K in the rules or in the field, so it is read as no index here")
    used: set[str] = set()
    if arguments == "if free":
        written = [x for x in written if indices.as_index(as_indices(x))]
        if not any(x.mask & INDEX for x in terms) and not any(map(_has_a_number, written)):
            return set()  # as symbols of K they give the same result
        used = {name for term in terms for name in _elements(term, set(written), setting)}
    taken = {*names.NO_INDICES, *setting.functions.kinds, *setting.functions.elements}
    found: set[str] = set()
    for own in [{x.name for x in symbols(argument)} for argument in written]:
        for name in sorted(own & used - taken - kinds_in(*terms).keys()):
            note(
                f"{name} is read as an element of K, in calls too; for a whole number, declare `index {name}`"
            )
        if own.isdisjoint(used | taken):
            found |= own
    return found


def _with_whole_arguments(term: Term, setting: Setting) -> Term:
    """Arithmetic such as n*m in the place of an index waits for values, and is not worked out in K."""
    written = [
        x for x in _index_arguments(term, setting) if x.mask & INDEX and not is_index(x) and not symbols(x)
    ]
    whole = {x: indices.as_index(x) or Nonlinear(x) for x in written}
    calls = [x for x in subterms(term, CALL) if type(x) is Call and not whole.keys().isdisjoint(x.arguments)]
    images: dict[Term, Term] = {x: Call(*[whole.get(y, y) for y in x.operands]).at(x.place) for x in calls}
    if not images:
        return term
    return _with_whole_arguments(substitute(term, images), setting)  # a call may stand within another


def _with_pairs(terms: Sequence[Term]) -> list[Term]:
    """Beside a[i, j], the symbol a_12 is a[1, 2], and a_kl is a[k, l]."""
    members = [x for term in terms for x in subterms(term, INDEX) if type(x) is Member]
    of_two = {str(x.operands[0]) for x in members if len(x.operands) == 3}
    if not of_two:
        return list(terms)
    of_one = {str(x.operands[0]): x for x in members if len(x.operands) == 2}
    for name in sorted(of_two & of_one.keys()):
        note(f"{name} has two subscripts, but only one in {Text()(of_one[name])}; write a comma between two")
    images: dict[Term, Term] = {}
    for x in {x for term in terms for x in subterms(term) if isinstance(x, Atom) and x.sorts_with_twists}:
        pair = re.fullmatch(r"(.+?)_([0-9a-z])_?([0-9a-z])('*)", x.name)
        if (
            pair
            and pair[1] + pair[4] in of_two - of_one.keys()
            and not re.fullmatch(r"m\d", pair[2] + pair[3])
        ):
            family = (Head if type(x) is Sym else type(x))(pair[1] + pair[4])
            images[x] = member(
                family, [Num(int(n)) if n.isdigit() else index_named(n) for n in pair.group(2, 3)]
            )
    return [substitute(term, images) if images else term for term in terms]


def in_whole_arguments(terms: Sequence[Term], setting: Setting, whole: dict[Term, Term]) -> dict[Term, Term]:
    """The calls in which symbols with whole values make an index, each with that index. It is not reduced."""
    written = {x for term in terms for x in _index_arguments(term, setting) if symbols(x)}
    numbers = {x: n for x in written if (n := indices.integer(substitute(x, whole), {})) is not None}
    calls = {x for term in terms for x in subterms(term, CALL) if type(x) is Call}
    found: dict[Term, Term] = {}
    for call in calls:
        places = setting.functions.indices.get(call.function, ())
        operands = [numbers.get(x, x) if n in places else x for n, x in enumerate(call.operands, -1)]
        found |= {call: Call(*operands)} if tuple(operands) != call.operands else {}
    return found


def _shown(terms: Sequence[Term], setting: Setting, likely: Iterable[str]) -> Kinds:
    shown = dict.fromkeys(likely, "index") | kinds_in(*terms)
    for name in sorted(shown.keys() & setting.functions.elements):
        by_rules = f"in your rules; to change that, declare `{shown[name]} {name}`"
        where = by_rules if name in setting.rules.functions.elements else "in this field; use another name"
        place = next((x.place for x in terms if name in kinds_in(x)), None)
        raise InputError(f"{name} is of the kind {shown[name]} here, but an element of K {where}", place)
    return {**shown, **setting.functions.kinds}


def with_kinds(
    terms: Sequence[Term], setting: Setting, arguments: Arguments = "never", bounded: Iterable[str] = ()
) -> list[Term]:
    """The terms with each name in the kind that it is declared with, or that any of them shows.

    The names in `bounded` are indices, since a hypothesis is about them.
    """
    found, kinds = list(terms), dict.fromkeys(bounded, "index")
    likely = _likely_indices(terms, setting, arguments)
    # An index may reveal another, as i does in a_ij, so this goes on until nothing is new.
    known = None
    while (shown := {**kinds, **_shown(found, setting, likely)}) != known:
        found, known = _with_pairs([promoted(x, shown) for x in found]), shown
    if not known:
        return found
    found = [_with_whole_arguments(x, setting) for x in found]
    found = identity.beside_names(found, {*known, *setting.functions.elements})
    return [new if new is old else new.at(old.place) for new, old in zip(found, terms, strict=True)]
