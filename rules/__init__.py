"""The built-in rule files, installed as `rewrite.rules`."""
