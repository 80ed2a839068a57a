"""Runs the pinned programs and commands. `python recording.py RELEASE` writes the record of a release."""

import contextlib
import copy
import inspect
import io
import json
import os
import pickle
import re
import shlex
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import matchpy
import sympy

import rewrite
from rewrite.cli import main

HERE = Path(__file__).parent
RELEASES = ("9267111", "b131dab", "5432a5c")
F125 = {"q": 5, "modulus": "z^3 + 3*z + 3", "theta": "z"}
CLASSES = ("Morphism", "TModule", "Matrix", "TwistedPolynomial", "Expression", "Extension", "RuleSet")


@rewrite.rule("double(x_)", guard="scalar(x)")
def double(x):
    """Twice a scalar."""
    return 2 * x


def is_odd(n):
    return n in (1, 3)


def unwrap(x):
    return x


def names():
    """What a program may use."""
    wrap = matchpy.Operation.new("wrap", matchpy.Arity.unary)
    replacement = matchpy.ReplacementRule(matchpy.Pattern(wrap(matchpy.Wildcard.dot("x"))), unwrap)
    tools = {"rewrite": rewrite, "sympy": sympy, "copy": copy, "Path": Path, "Fraction": Fraction}
    samples = {"F125": F125, "double": double, "is_odd": is_odd, "replacement": replacement}
    return {name: getattr(rewrite, name) for name in rewrite.__all__} | tools | samples | {"within": within}


def within(limit, program):
    with limit:
        return program()


def lines(release, name):
    """Those of a release, after those of the releases before it."""
    folders = RELEASES[: RELEASES.index(release) + 1]
    text = "".join((HERE / folder / name).read_text(encoding="utf-8") for folder in folders)
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def described(value):
    found = {"repr": repr(value), "str": str(value)}
    found["classes"] = [name for name in CLASSES if isinstance(value, getattr(rewrite, name))]
    if hasattr(value, "_repr_latex_"):
        found["latex"] = value._repr_latex_()
    if hasattr(value, "to_dict"):
        found["dict"] = json.loads(json.dumps(value.to_dict()))
    return found


def run_program(line):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", rewrite.Note)
        try:
            value = eval(line, names())
            outcome = described(value)
        except (rewrite.Error, TypeError, IndexError) as error:
            kinds = (rewrite.InputError, rewrite.NotCovered, rewrite.LimitError, TypeError, IndexError)
            outcome = {"raises": next(kind.__name__ for kind in kinds if isinstance(error, kind))}
            outcome["message"] = str(error) if isinstance(error, rewrite.Error) else ""
    return outcome | {"notes": sorted({str(x.message) for x in notes if x.category is rewrite.Note})}


def run_command(line):
    """What follows ` <<< ` is standard input, with \\n for the end of a line."""
    words, _, given = line.partition(" <<< ")
    out, err, outer, limit = io.StringIO(), io.StringIO(), sys.stdin, sys.getrecursionlimit()
    sys.stdin = io.TextIOWrapper(io.BytesIO(given.replace("\\n", "\n").encode()))
    try:
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            code = main(shlex.split(words))
    except SystemExit as stop:
        return {"exit": stop.code}
    finally:
        sys.stdin = outer
        sys.setrecursionlimit(limit)
    untimed = re.sub(r"(?m) +\d+\.\d$", "", err.getvalue())
    return {"exit": code, "out": out.getvalue(), "err": untimed}


def parameters(function):
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[x.name, x.kind.name, None if x.default is x.empty else repr(x.default)] for x in listed]


def members(value):
    public = [name for name in dir(value) if not name.startswith("_")]
    static = {name: inspect.getattr_static(value, name) for name in public}
    kinds = (type(members), classmethod, staticmethod)
    return {
        name: parameters(getattr(value, name)) if isinstance(x, kinds) else None for name, x in static.items()
    }


def flags(command):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main([command, "--help"])
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", out.getvalue())))


def pickled(release):
    """The name of each stored pickle, and the program that gives its value."""
    return dict(line.split(": ", 1) for line in lines(release, "pickles.txt"))


def write_record(release):
    os.chdir(HERE / "files")
    for line in lines(release, "saved.txt"):
        name, command = line.split(": ", 1)
        if not Path(name).exists():
            Path(name).write_text(run_command(command)["out"], encoding="utf-8")
    for name, program in pickled(release).items():
        if not (path := HERE / release / "pickles" / f"{name}.pickle").exists():
            path.write_bytes(pickle.dumps(eval(program, names()), protocol=2 if len(name) % 2 else 5))
    commands = {line.split()[0] for line in lines(release, "commands.txt") if line[0].isalpha()}
    record = {
        "names": {name: parameters(getattr(rewrite, name)) for name in rewrite.__all__},
        "members": {name: members(eval(program, names())) for name, program in pickled(release).items()},
        "flags": {command: flags(command) for command in sorted(commands)},
        "pickles": {name: described(eval(program, names())) for name, program in pickled(release).items()},
        "programs": {line: run_program(line) for line in lines(release, "programs.txt")},
        "commands": {line: run_command(line) for line in lines(release, "commands.txt")},
    }
    sections = []
    for title, entries in record.items():
        rows = [json.dumps({key: value}, ensure_ascii=False)[1:-1] for key, value in entries.items()]
        sections.append(f'"{title}": {{\n' + ",\n".join(rows) + "\n}")
    (HERE / release / "record.json").write_text("{" + ",\n".join(sections) + "}\n", encoding="utf-8")


if __name__ == "__main__":
    import recording  # so that pickles name this file's functions by its importable name

    warnings.simplefilter("ignore", rewrite.Note)
    recording.write_record(sys.argv[1])
