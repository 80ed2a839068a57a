"""Checks that trust neither the reduction nor the rules: of a saved result, and of a rule file."""
