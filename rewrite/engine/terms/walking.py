"""Going through a whole term: what occurs in it, and copies of it with changes."""

from __future__ import annotations

from collections.abc import Iterator

from rewrite.engine.terms import CALL, SYMBOL, Call, Sym, Term


def subterms(term: Term, mask: int = -1) -> Iterator[Term]:
    """The term and what it contains, parents first, but only where the mask has one of the bits."""
    seen: set[int] = set()  # abbreviations share subterms, which would be met exponentially often
    waiting = [term]
    while waiting:
        term = waiting.pop()
        if id(term) not in seen and (mask == -1 or term.mask & mask):
            seen.add(id(term))
            yield term
            waiting.extend(reversed(term.operands))


def symbols(*terms: Term) -> set[Sym]:
    # Nearly every call asks this of its whole input, so it does without the order that `subterms` keeps.
    found: set[Sym] = set()
    seen: set[int] = set()
    waiting = list(terms)
    for term in waiting:
        if type(term) is Sym:
            found.add(term)
        elif term.mask & SYMBOL and id(term) not in seen:
            seen.add(id(term))
            waiting += term.operands
    return found


def functions(term: Term | None) -> set[str]:
    return {x.function for x in subterms(term, CALL) if type(x) is Call} if term else set()


def substitute(term: Term, values: dict[Term, Term]) -> Term:
    """The term with each key replaced by its value, all at once. What is left is `untidied`."""
    images: dict[int, Term] = {}  # abbreviations share subterms

    def image(x: Term) -> Term:
        if x in values or not x.operands:
            return values.get(x, x)
        if id(x) not in images:
            images[id(x)] = type(x)(*map(image, x.operands))
            images[id(x)].place = x.place
        return images[id(x)]

    return image(term)


def untidied(term: Term) -> Term:
    """A copy that the arithmetic will look at afresh, as it must in another field."""
    return substitute(term, {})
