"""Which evaluator runs a plan."""

from __future__ import annotations

from rewrite.errors import InputError, NotCovered, brief
from rewrite.rulesets import built_in
from rewrite.rulesets.setting import Setting

ENGINES = ("auto", "rules", "compiled")


def engine_for(engine: str, setting: Setting, traced: bool) -> str:
    if engine not in ENGINES:
        raise InputError(f"there is no engine {brief(engine)!r}; the engines are {', '.join(ENGINES)}")
    rules, others = setting.rules, setting.system.others if setting.system else []
    changes = [rule.name for rule in others] + [f"the removal of {x}" for x in sorted(rules.removed)]
    changes += ["the edits in rules/"] * built_in.are_edited()
    if engine == "compiled" and changes:
        raise NotCovered(
            "the compiled engine has the built-in rules and relations in K only,"
            f" and cannot honour {', '.join(changes)}"
        )
    if engine == "compiled" and traced:
        raise NotCovered(
            "the compiled engine applies no rules, so it has no steps to show; use the rules engine"
        )
    return "rules" if engine == "rules" or traced or setting.by_rules else "compiled"
