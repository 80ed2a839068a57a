"""A result as a LaTeX document: the field, the modules, the basis, the matrix and the assumptions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Protocol

from rewrite.engine.terms import Sym
from rewrite.exchange.content import Content, Holder, held
from rewrite.exchange.interop import formats
from rewrite.tmodules.reduction.by_rules import unused_name


class Whole(Protocol):
    @property
    def phi(self) -> Holder: ...

    @property
    def psi(self) -> Holder: ...

    @property
    def basis(self) -> Sequence[tuple[int, int, int]]: ...

    @property
    def generators(self) -> Sequence[Holder]: ...
    @property
    def element(self) -> str: ...
    @property
    def method(self) -> str: ...
    @property
    def variable(self) -> str: ...

    @property
    def change(self) -> Mapping[str, Holder] | None: ...


def _basis(whole: Whole, c: str) -> str:
    form = f"E_{{ij}}\\,{c}\\,\\tau^k" if whole.variable == "tau" else f"E_{{ij}}\\,\\tau^k {c}"
    tops = {entry: list(group)[-1][2] for entry, group in groupby(whole.basis, key=lambda x: x[:2])}
    bounds = ", ".join(f"$k \\le {k}$ for $(i,j) = ({i},{j})$" for (i, j), k in tops.items())
    if len(set(tops.values())) == 1 and len(tops) == max(tops)[0] * max(tops)[1]:
        bounds = "$i \\le {}$, $j \\le {}$ and $k \\le {}$".format(*whole.basis[-1])
    return (
        f"The generators are the ${form}$ with ${c} \\in K$, ordered by $i$, then $j$, then $k$."
        f" Here {bounds}."
    )


def _over_a_perfect_field(whole: Whole, page: formats.Document) -> list[str]:
    c, generators = page.show(Sym(whole.element)), whole.generators
    return [
        f"Let $K$ be perfect. Then $\\mathrm{{Ext}}^1(\\Phi,\\Psi)$ is $K^{{{len(generators)}}}$."
        f" Its coordinates stand for these biderivations, with ${c} \\in K$.",
        *[page.display(held(x), f"\\delta_{{{s}}}") for s, x in enumerate(generators, 1)],
    ]


def of_result(whole: Whole, result: Content, part: tuple[str, Content] | None, style: str | None) -> str:
    """`part` has the name of a submodule, and its inclusion."""
    phi, psi = held(whole.phi), held(whole.psi)
    changes = {key: held(x) for key, x in (whole.change or {}).items()}
    page = formats.Document([result, phi, psi, *changes.values()], style)
    body = ["Let", page.display(phi, "\\Phi_t"), page.display(psi, "\\Psi_t")]
    if changes:
        body += ["The generators refer to $P\\Phi P^{-1}$ and $Q\\Psi Q^{-1}$, where"]
        body += [page.display(changes["phi"], "P"), page.display(changes["psi"], "Q")]
    kind = "$t$-module" if whole.variable == "tau" else "$t^\\sigma$-module over a perfect field"
    if whole.method == "perfect":
        body += _over_a_perfect_field(whole, page)
    else:
        body += [
            f"Then $\\mathrm{{Ext}}^1(\\Phi,\\Psi)$ is a {kind} of dimension {len(whole.basis)}.",
            _basis(whole, page.show(Sym(unused_name(page.taken)))),
        ]
    if part is not None:
        name = "$\\mathrm{Ext}_0$" if part[0] == "zero" else "considered here"
        body += [f"The submodule {name} has the inclusion", page.display(part[1], "\\iota")]
    body += ["Multiplication by $t$ on it has the matrix" if part else "Multiplication by $t$ has the matrix"]
    return page.whole([*body, page.display(result, "\\Pi_t")])
