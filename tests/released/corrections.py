"""Where today's text may differ from the record, and why. Everything else must be the same."""

import json
import re

# The release said only that no method applied. These now give the slopes, with the same exit code and class.
REFUSALS = {
    'ext("theta + tau", "theta + tau")': "neither a t-module nor a t^sigma-module",
    'ext("theta + tau^5", "theta + tau", rules="r: tau^4 -> 1")': "undecided",
    "ext --phi 'theta + tau' --psi 'theta + tau'": "neither a t-module nor a t^sigma-module",
    # The release gave a cycle mean as the slope of a block that is not pure.
    "ext --phi format-1-rules.json --psi 'theta + tau^9' --method inverse": "slopes 3/2, 3/2, 3/2, 3/2, 0",
}


def kept(old, new):
    """The new outcome, less the keys and the classes that were added to the old one."""
    if not isinstance(old, dict) or not isinstance(new, dict):
        return new
    found = {key: kept(old[key], new[key]) for key in old if key in new}
    if "classes" in found:
        found["classes"] = [name for name in new["classes"] if name in old["classes"]]
    return found


def _without_method(out):
    """`verify` chose its fields from the claimed matrix, which was unsound. It names others now."""
    if out.startswith("{"):
        return {key: x for key, x in json.loads(out).items() if key not in ("method", "exact")}
    return re.sub(r"(?m)^checked .*$", "checked", out)


def comparable(line, old, new):
    """The two outcomes of a line, without what was corrected or added."""
    old, new = dict(old), dict(kept(old, new))
    if line in REFUSALS:
        key = "err" if "err" in old else "message"
        assert REFUSALS[line] in new.pop(key)
        del old[key]
    elif line.startswith("verify "):
        old["out"], new["out"] = _without_method(old["out"]), _without_method(new["out"])
    elif line.startswith("info ") and old["out"].startswith("{"):
        old["out"] = json.loads(old["out"])
        new["out"] = kept(old["out"], json.loads(new["out"]))
    elif line.startswith("info ") and old["out"]:  # new facts come last
        new["out"] = new["out"][: len(old["out"])]
    return old, new
