"""The names in a general term: which are free, values for its indices, and the kind of each."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Mapping
from itertools import count

from rewrite.engine import indices
from rewrite.engine.affine import Affine
from rewrite.engine.general import (
    KINDS,
    Index,
    Member,
    Nonlinear,
    Ranged,
    When,
    built,
    index_named,
    index_term,
    member,
)
from rewrite.engine.terms import (
    GENERAL,
    INDEX,
    LETTER,
    MATRIX,
    SKEW,
    SYMBOL,
    ZERO,
    Add,
    Atom,
    Call,
    Head,
    Mul,
    Num,
    Operator,
    Sym,
    Term,
    Var,
    Word,
)
from rewrite.engine.walking import subterms

Kinds = Mapping[str, str]  # for a name: index, central, function, matrix or operator
_SUBSCRIPTS = re.compile(r"(.+?)((?:_m?\d+)*)('*)", re.DOTALL)
_KIND_OF = {cls: kind for kind, cls in KINDS.items()}


def free_indices(*terms: Term) -> set[str]:
    found: set[str] = set()
    for term in [x for x in terms if x.mask & INDEX]:
        if "free_indices" not in vars(term):
            vars(term)["free_indices"] = _free_in(term)
        found |= vars(term)["free_indices"]
    return found


def _free_in(term: Term) -> set[str]:
    if type(term) is Index:
        return set(term.value.names)
    if isinstance(term, Ranged) and type(term.operands[1]) is Index:
        return (free_indices(term.body) - {term.variable}) | free_indices(*term.operands[2:])
    return free_indices(*term.operands)


def letters_in(*terms: Term) -> set[str]:
    """The names and subscripts that a variable of a sum must differ from, to read back."""
    atoms = [x for term in terms for x in subterms(term) if isinstance(x, Atom) and isinstance(x.name, str)]
    return {part for x in atoms for part in x.name.split("_")}


def spelled(name: str) -> tuple[str, tuple[int, ...]]:
    """The family and the indices in a name. a_3_m1 is the member a[3, -1]."""
    parts = _SUBSCRIPTS.fullmatch(name)
    assert parts is not None
    numbers = [int(n.replace("m", "-")) for n in parts[2].split("_")[1:]]
    return parts[1] + parts[3], tuple(numbers)


def as_member(term: Term) -> Term:
    """A name such as a_3 as the member a[3]. Any other term is left as it is."""
    if not isinstance(term, Atom) or not term.sorts_with_twists:
        return term
    family, numbers = spelled(term.name)
    return (
        Member((Head if type(term) is Sym else type(term))(family), *map(Num, numbers)) if numbers else term
    )


def families_in(*terms: Term) -> set[str]:
    """The symbols, functions and families that some terms mention. For a_3, that is the family a."""
    atoms = {x for term in terms for x in subterms(term) if isinstance(x, Atom)}
    return {spelled(x.name)[0] for x in atoms if not isinstance(x, (Num, Index, Var, Operator))}


def variable_names() -> Iterator[str]:
    yield from "ijklrs"
    yield from (f"i{n}" for n in count(1))


def unused_variable(taken: Container[str]) -> str:
    return next(name for name in variable_names() if name not in taken)


def renamed(term: Ranged, name: str) -> Ranged:
    """The same with another variable, which must not be free in it."""
    body = at(term.body, {term.variable: Affine.named(name)})
    return type(term)(body, index_named(name), *term.operands[2:])


def at(term: Term, values: Mapping[str, Affine]) -> Term:
    """The term with values for some free indices. No sum captures a name of theirs."""
    if not term.mask & INDEX:
        return term
    values = {name: values[name] for name in free_indices(term) if name in values}
    if not values:
        return term
    if type(term) is Index:
        return index_term(term.value.at(values))
    if isinstance(term, Ranged):
        incoming = {name for value in values.values() for name in value.names}
        if term.variable in incoming:
            term = renamed(term, unused_variable(incoming | free_indices(term, term.body)))
        inner = {name: value for name, value in values.items() if name != term.variable}
        ends = [at(x, values) for x in term.operands[2:]]
        return type(term)(at(term.body, inner), term.operands[1], *ends)
    operands = [at(x, values) for x in term.operands]
    # A condition that fails guards its neighbours, which may not be defined there.
    is_guarded = isinstance(term, (Mul, Word)) and any(
        new == ZERO and isinstance(old, (When, Mul, Word))
        for old, new in zip(term.operands, operands, strict=True)
    )
    return ZERO if is_guarded and not term.mask & MATRIX else _rebuilt(term, operands)


def _rebuilt(term: Term, operands: list[Term]) -> Term:
    if type(term) is Nonlinear:
        return indices.as_index(operands[0]) or Nonlinear(*operands)
    if type(term) is Call:  # an argument that is whole stays whole, and is not reduced modulo p
        operands = [indices.as_index(x) or x for x in operands]
    if type(term) is Call and term.function == "det" and not operands[1].mask & (LETTER | SKEW):
        # A matrix that a condition has taken away still gives the size.
        names = [x for x in subterms(term, LETTER | SKEW) if not x.operands]
        operands[1] = Add(operands[1], Word(ZERO, names[0])) if names else operands[1]
    result = built(type(term), operands)
    return result.at(term.place) if term.place else result


def kinds_in(*terms: Term) -> dict[str, str]:
    """Those that some terms show."""
    atoms = [
        x for term in terms for x in subterms(term, GENERAL) if type(x) in _KIND_OF and isinstance(x, Atom)
    ]
    return {x.name: _KIND_OF[type(x)] for x in atoms} | dict.fromkeys(free_indices(*terms), "index")


def _subscript(text: str, kinds: Kinds) -> list[Affine] | None:
    """The indices that one subscript spells, as in a_i, a_2i, a_3 or a_ij."""
    match = re.fullmatch(r"(\d*)([A-Za-z]\w*)?", text)
    assert match is not None
    factor, name = int(match[1] or 1), match[2]
    if name is None:
        return [Affine((), factor)]
    if kinds.get(name) == "index":
        return [Affine.named(name) * factor]
    are_two = not match[1] and len(name) == 2 and all(kinds.get(x) == "index" for x in name)
    return list(map(Affine.named, name)) if are_two else None


def family_named(name: str, kinds: Kinds) -> Term:
    kind = kinds.get(name) or kinds.get(name.partition("_")[0])
    return KINDS.get(kind or "", Head)(name)


def named(name: str, kinds: Kinds) -> Term:
    """What a name stands for. a_i is a member of a family only where i is an index."""
    if kinds.get(name) == "index":
        return index_named(name)
    bare = name.rstrip("'")
    parts, found = bare.split("_"), list[Affine]()
    while len(parts) > 1 and (subscript := _subscript(parts[-1], kinds)):
        parts, found = parts[:-1], subscript + found
    if not all(x.is_number for x in found):
        return member(family_named("_".join(parts) + name[len(bare) :], kinds), list(map(index_term, found)))
    family = family_named(name, kinds)
    return Sym(name) if type(family) is Head else family


def promoted(term: Term, kinds: Kinds) -> Term:
    """The term with each symbol in the kind that its name has."""
    if not kinds or not term.mask & (SYMBOL | INDEX):
        return term
    if type(term) is Sym:
        image = named(term.name, kinds)
        return term if image == term else image
    if type(term) is Member:
        family = term.operands[0]
        return Member(family_named(family.name, kinds), *term.operands[1:]) if type(family) is Head else term
    if (
        isinstance(term, Ranged)
        and type(term.operands[1]) is Index
        and term.variable in letters_in(term.body)
    ):
        term = renamed(term, unused_variable(letters_in(term) | free_indices(term.body) | set(kinds)))
    operands = [promoted(x, kinds) for x in term.operands]
    return (
        term
        if all(x is y for x, y in zip(operands, term.operands, strict=True))
        else _rebuilt(term, operands)
    )
