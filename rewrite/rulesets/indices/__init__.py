"""General expressions: the arithmetic of indices, which the rules in rules/general/ rest on."""
