"""`python tests/signatures.py` gives each function and method in docs/api.md the arguments that it has."""

import inspect
import re
from pathlib import Path

import rewrite

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
NAME = re.compile(r"`(\w+)(\([^`]*\))?`")


def arguments(function):
    signature = inspect.signature(function)
    bare = [x.replace(annotation=x.empty) for x in signature.parameters.values() if x.name != "self"]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def signed(cell, owner):
    """A class gets the arguments of its constructor only where it is written with brackets."""

    def replacement(match):
        name, brackets = match.groups()
        found = getattr(owner, name, None)
        if brackets and name in rewrite.__all__ and not inspect.isroutine(found):
            return f"`{name}{arguments(getattr(rewrite, name))}`"
        return f"`{name}{arguments(found)}`" if inspect.isroutine(found) and callable(found) else f"`{name}`"

    return NAME.sub(replacement, cell)


def with_signatures(text):
    lines, owner = [], rewrite
    for line in text.splitlines():
        if line.startswith("#"):
            heading = NAME.search(line)
            owner = getattr(rewrite, heading[1]) if heading else rewrite
        elif line.startswith("| `"):
            names, meaning = line[2:].split(" | ", 1)
            subject = getattr(rewrite, NAME.match(names)[1]) if owner is rewrite else None
            if inspect.isclass(subject):  # a small class has its members in its own row
                meaning = signed(meaning, subject)
            line = f"| {signed(names, owner)} | {meaning}"
        lines.append(line + "\n")
    return "".join(lines)


if __name__ == "__main__":
    PAGE.write_text(with_signatures(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
