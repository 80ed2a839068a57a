"""Results and notes as the commands print them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rewrite.api.homology.formula import ExtFormula
from rewrite.api.homology.generators import name_for_c
from rewrite.api.homology.results import Ext, ExtPart, interleaves
from rewrite.api.values.in_t import Group
from rewrite.api.values.module import TModule
from rewrite.api.values.ring_values import Matrix
from rewrite.api.values.value import Value
from rewrite.engine.terms import Grid
from rewrite.engine.terms.matrices import as_grid
from rewrite.errors import InputError, NotCovered, brief, note
from rewrite.exchange.content import Content, held
from rewrite.exchange.interop import formats, saved
from rewrite.exchange.interop.saved import Json
from rewrite.rings.fields.assumptions import note_assumptions
from rewrite.rulesets.setting import Setting
from rewrite.syntax.write import layout
from rewrite.syntax.write.latex_text import latex_text
from rewrite.syntax.write.printer import Latex

ENDINGS = {".json": "json", ".tex": "latex", ".sage": "sage", ".wl": "mathematica", ".m": "mathematica"}


class Outcome(NamedTuple):
    text: str
    exit_code: int = 0


class Assumed(list[str]):
    """The assumptions of a value, which are mathematics in a report and words in JSON."""

    def __init__(self, content: Content) -> None:
        super().__init__(content.assumptions_in_words)
        self.content = content

    def format(self, name: str) -> str:
        if name != "latex":
            return ", ".join(self)
        show = Latex(self.content.setting.q)
        return ",\\quad ".join(f"{show(x)} \\ne 0" for x in self.content.assumptions)

    def __str__(self) -> str:
        return self.format("text")


def style_of(args: Namespace) -> str | None:
    """A terminal is for people. Otherwise the format decides."""
    return args.style or ("readable" if args.width else None)


def as_json(data: Json, setting: Setting, args: Namespace) -> str:
    return saved.dumps(saved.in_style(data, setting, args.style))


def shown_result(result: Ext | ExtPart, args: Namespace) -> str:
    if args.format in ("json", "latex-document"):
        return result.format(args.format, args.style)
    return shown(result.matrix, args)


def shown_formula(formula: ExtFormula, args: Namespace) -> str:
    text = formula.format(args.format)
    if args.format != "json":
        note(f"{'Ext_0' if formula.part == 'zero' else 'Ext^1'} has dimension {formula.dimension}")
        if formula.variable == "sigma":
            note("psi outweighs phi, so the generators are written as adjoints, and K is taken to be perfect")
        if formula.assumptions:
            note("assuming " + ", ".join(formula.assumptions))
    return text


def shown(value: Value, args: Namespace) -> str:
    """The value in the chosen format. Only a terminal gets a summary in place of a big matrix."""
    style = style_of(args)
    if (
        args.width
        and args.format in ("text", "unicode")
        and type(term := held(value).term) is Grid
        and term.operands
    ):
        regrouped, printer = formats.styled(held(value), args.format, style)
        cells = formats.cells(as_grid(regrouped), printer)
        if fitting := layout.in_columns(cells, args.width):
            return fitting
        try:
            rows = held(value).evaluated().matrix.rows
        except NotCovered:
            return value.format(args.format, style)
        degrees = [[max(map(abs, f.terms), default=None) for f in row] for row in rows]
        return layout.summary(cells, degrees, args.width)
    return value.format(args.format, style)


def require_format(args: Namespace, *names: str) -> None:
    if args.format not in names:
        raise InputError(f"this output has the formats {', '.join(names)}, not {args.format}")


def _note_kind(name: str, result: Ext | ExtPart) -> None:
    if isinstance(result.matrix, TModule):
        kind = "a t-module" if result.variable == "tau" else "a t^sigma-module"
    elif result.variable == "both":
        kind = "no t-module: it has both tau and sigma"
    else:
        kind = (
            f"in {result.variable} alone, but no t-module: its constant term minus theta*I is not nilpotent"
        )
    note(f"the slopes interleave, so K is taken to be perfect; {name} is {kind}")


def note_generators(generators: Sequence[Matrix]) -> None:
    note(f"the coordinates stand for {brief(', '.join(map(str, generators)), 600)} (--format json has them)")


def note_variable(whole: Ext) -> None:
    if interleaves(whole):
        _note_kind("the matrix of Ext^1", whole)
    elif whole.variable == "sigma":
        note("psi outweighs phi, so this is a module in sigma, and K is taken to be perfect")


def note_change(change: Mapping[str, Matrix] | None) -> None:
    for role, letter in (("phi", "P"), ("psi", "Q")):
        if change is not None and change[role] != change[role] ** 0:
            new, shown = f"{letter}*{role}*{letter}^-1", brief(change[role], 400)
            note(f"coordinates were changed: the basis is for {new}, where {letter} = {shown}")


def _note_basis(whole: Ext) -> None:
    if interleaves(whole):
        note_generators(whole.generators)
        return
    counts: dict[tuple[int, int], int] = {(i, j): k for i, j, k in whole.basis}
    c = name_for_c(held(whole.phi), held(whole.psi))
    form = f"E_ij*{c}*tau^k" if whole.variable == "tau" else f"E_ij*tau^k*{c}"
    bounds = [f"k <= {k} at ({i},{j})" for (i, j), k in counts.items()]
    if len(counts) == whole.phi.dimension * whole.psi.dimension and len(set(counts.values())) == 1:
        bounds = [f"k <= {whole.basis[-1][2]}"]
    note(f"its basis is {form}, ordered by i, j, k, with {brief(', '.join(bounds), 200)}")


def note_result(result: Ext | ExtPart) -> None:
    whole = result.ambient if isinstance(result, ExtPart) else result
    note(
        f"Ext^1 has dimension {whole.dimension} and degree {whole.degree}:"
        f" method {whole.method}, engine {whole.engine}"
    )
    _note_basis(whole)
    note_change(whole.change)
    if isinstance(result, ExtPart):
        size = len(result.quotient)
        name = "Ext_0" if result.part == "zero" else f"the paper's s is {size}, and its submodule"
        note(f"{name} has dimension {result.dimension}; the quotient is {brief(result.quotient, 200)}")
        note(f"the inclusion is {brief(result.inclusion, 200)} (--format json gives the maps whole)")
        if interleaves(whole):
            _note_kind("the matrix of Ext_0", result)
    note_variable(whole)
    note_assumptions(held(result).assumptions, held(result).setting.constants)
    if whole.certificate:
        note(f"verified: the exact identity holds for each of the {whole.dimension} generators")


def labelled(label: str, value: object, args: Namespace) -> str:
    """One line of a report, whose value is words or mathematics."""
    require_format(args, "text", "unicode", "latex", "mathematica", "json")
    text = value.format(args.format, style_of(args)) if isinstance(value, Value) else str(value)
    if args.format == "latex":
        text = value.format(args.format) if isinstance(value, (Group, Assumed)) else text
        body = text if isinstance(value, (Value, Group, Assumed)) else f"\\textrm{{{latex_text(text)}}}"
        return f"\\[\\textrm{{{latex_text(label)}:}}\\quad {body}\\]"
    if args.format == "mathematica":
        return f"{label} = {text if isinstance(value, Value) else str(value == 'yes')};"
    return f"{label}: " + text.replace("\n", "\n" + " " * (len(label) + 2))


def in_words(value: object) -> object:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "not known" if value is None else value
