"""The built-in rule files, installed as `rewrite.rules`."""

# In order of priority.
FILES = ("operator", "commute", "twist", "distribute", "adjoint", "functions")
