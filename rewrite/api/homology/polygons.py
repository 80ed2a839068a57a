"""The Newton polygons of one or two modules, as a picture for a terminal, a notebook or a paper."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from rewrite import pickles
from rewrite.api.values.module import module_of
from rewrite.errors import InputError, brief
from rewrite.exchange.intake.call import posed
from rewrite.exchange.intake.options import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

Point = tuple[float, float]  # in a square of side 1. Only the picture is inexact.

_NAMES = ("phi", "psi")
_MARKS = ("*", "o")
_COLOURS = ("#0072b2", "#d55e00")
_COLUMNS, _LINES = 36, 8


def _vertices(slopes: list[Fraction]) -> list[tuple[int, int]]:
    found = [(0, 0)]
    for slope, equal in groupby(sorted(slopes)):
        x, y = found[-1]
        length = len(list(equal))
        found.append((x + length, y + int(slope * length)))
    return found


@dataclass(frozen=True, repr=False)
class NewtonPolygons:
    """Newton polygons. Each starts at 0, and has a side of width 1 for each slope, in ascending order.

    It therefore ends at the dimension and the rank.

    >>> import rewrite
    >>> rewrite.newton_polygons("[[theta + tau^2, tau], [tau, theta]]", "C").vertices
    [[(0, 0), (1, 0), (2, 2)], [(0, 0), (1, 1)]]
    """

    slopes: list[list[Fraction]]

    __reduce__ = pickles.by_attributes

    def __hash__(self) -> int:
        return hash(tuple(map(tuple, self.slopes)))

    @property
    def vertices(self) -> list[list[tuple[int, int]]]:
        """The vertices of each polygon."""
        return list(map(_vertices, self.slopes))

    @property
    def _corner(self) -> tuple[int, int]:
        ends = [polygon[-1] for polygon in self.vertices]
        return max(1, *[x for x, _ in ends]), max(1, *[y for _, y in ends])

    def _scaled(self) -> list[list[Point]]:
        width, height = self._corner
        return [[(x / width, y / height) for x, y in polygon] for polygon in self.vertices]

    def _ticks(self, axis: int) -> list[tuple[int, float]]:
        """The coordinates of the vertices, less those that would be printed over one another."""
        found: list[tuple[int, float]] = []
        for n in sorted({vertex[axis] for polygon in self.vertices for vertex in polygon}, reverse=True):
            if not found or found[-1][1] - n / self._corner[axis] >= 1 / _LINES:
                found.append((n, n / self._corner[axis]))
        return found

    def _listed(self, n: int) -> str:
        runs = [(slope, len(list(equal))) for slope, equal in groupby(sorted(self.slopes[n]))]
        return ", ".join(str(slope) if count == 1 else f"{slope} ({count} times)" for slope, count in runs)

    def _verdict(self) -> list[str]:
        if len(self.slopes) == 1:
            return []
        first, second = self.slopes
        if common := set(first) & set(second):
            return [f"the slope {max(common)} is common"]
        are_apart = min(first, default=0) > max(second, default=0) or min(second, default=0) > max(
            first, default=0
        )
        return ["the slopes are apart" if are_apart else "the slopes interleave"]

    def _text(self) -> str:
        cells: dict[tuple[int, int], str] = {}
        for mark, polygon in zip(_MARKS, self._scaled(), strict=False):
            for (x0, y0), (x1, y1) in pairwise(polygon):
                steps = max(1, round((y1 - y0) * _LINES), round((x1 - x0) * _COLUMNS / 3))
                for n in range(steps + 1):
                    cell = (
                        round((x0 + (x1 - x0) * n / steps) * _COLUMNS),
                        round((y0 + (y1 - y0) * n / steps) * _LINES),
                    )
                    cells[cell] = mark if cells.get(cell, mark) == mark else "#"
        labels, margin = {round(y * _LINES): str(n) for n, y in self._ticks(1)}, len(str(self._corner[1]))
        lines = [
            f"{labels.get(y, ''):>{margin}} |" + "".join(cells.get((x, y), " ") for x in range(_COLUMNS + 1))
            for y in range(_LINES, -1, -1)
        ]
        below = ""
        for n, x in reversed(self._ticks(0)):
            below = below.ljust(margin + 2 + round(x * _COLUMNS)) + str(n)
        lines += [" " * margin + " +" + "-" * (_COLUMNS + 1), below]
        lines += [f"{_MARKS[n]} {_NAMES[n]}: slopes {self._listed(n)}" for n in range(len(self.slopes))]
        return "\n".join(line.rstrip() for line in [*lines, *self._verdict()])

    def _svg(self) -> str:
        def at(x: float, y: float) -> tuple[str, str]:
            return f"{44 + 260 * x:.1f}", f"{216 - 190 * y:.1f}"

        def label(x: float, y: float, text: object, anchor: str, colour: str = "black") -> str:
            return '<text x="{}" y="{}" text-anchor="{}" fill="{}">{}</text>'.format(
                *at(x, y), anchor, colour, text
            )

        def line(points: list[Point], style: str) -> str:
            return f'<polyline points="{" ".join(",".join(at(*x)) for x in points)}" fill="none" {style}/>'

        parts = [
            '<rect width="100%" height="100%" fill="white"/>',
            line([(0, 1.05), (0, 0), (1.05, 0)], 'stroke="gray"'),
        ]
        parts += [label(x, -0.09, n, "middle") for n, x in self._ticks(0)]
        parts += [label(-0.04, y - 0.02, n, "end") for n, y in self._ticks(1)]
        parts += [label(1.07, -0.02, "dimension", "start", "gray"), label(0, 1.07, "rank", "middle", "gray")]
        for n, polygon in enumerate(self._scaled()):
            parts.append(
                line(polygon, f'stroke="{_COLOURS[n]}" stroke-width="2.5" stroke-dasharray="{7 * n}"')
            )
            parts += [
                '<circle cx="{}" cy="{}" r="4" fill="{}"/>'.format(*at(*x), _COLOURS[n]) for x in polygon
            ]
            parts.append(
                label(0, -0.21 - n / 10, f"{'ΦΨ'[n]}: slopes {self._listed(n)}", "start", _COLOURS[n])
            )
        parts += [label(0, -0.41, text, "start") for text in self._verdict()]
        head = '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="304" font-size="13">'
        return "\n".join([head, *parts, "</svg>"])

    def _tikz(self) -> str:
        lines = ["\\begin{tikzpicture}[x=6cm, y=4cm]"]
        lines.append("\\draw[gray] (0,1.05) node[above] {rank} -- (0,0) -- (1.05,0) node[right] {dimension};")
        lines += [f"\\node[below] at ({x:.3f},0) {{${n}$}};" for n, x in self._ticks(0)]
        lines += [f"\\node[left] at (0,{y:.3f}) {{${n}$}};" for n, y in self._ticks(1)]
        for n, polygon in enumerate(self._scaled()):
            colour, points = ("blue", "red")[n], [f"({x:.3f},{y:.3f})" for x, y in polygon]
            lines.append(f"\\draw[thick, {colour}{', dashed' * n}] {' -- '.join(points)};")
            lines.append(f"\\fill[{colour}] {' '.join(f'{x} circle (2pt)' for x in points)};")
            name, y = ("\\Phi", "\\Psi")[n], -0.22 - n * 0.12
            lines.append(f"\\node[right, {colour}] at (0,{y:.2f}) {{${name}$: slopes {self._listed(n)}}};")
        lines += [f"\\node[right] at (0,-0.46) {{{text}}};" for text in self._verdict()]
        return "\n".join([*lines, "\\end{tikzpicture}"])

    def format(self, name: str = "text") -> str:
        """The picture as `text`, `svg` or `tikz`."""
        drawings = {"text": self._text, "svg": self._svg, "tikz": self._tikz}
        if name not in drawings:
            raise InputError(f"there is no format {brief(name)!r} for a picture, only text, svg and tikz")
        return drawings[name]()

    def __repr__(self) -> str:
        return self._text()

    def _repr_svg_(self) -> str:
        return self._svg()


def newton_polygons(phi: object, psi: object = None, **options: Unpack[Options]) -> NewtonPolygons:
    """The Newton polygon of a t-module, or those of two in one picture. A notebook draws them.

    >>> import rewrite
    >>> print(rewrite.newton_polygons("theta + tau^2", "carlitz(2)").format().splitlines()[-1])
    the slopes are apart
    """
    with posed({"phi": phi, "psi": psi}, options, optional=["psi"]) as (_, given):
        return NewtonPolygons([module_of(x, role).newton_slopes for role, x in given.items()])
