"""Sets of rules, and the setting that a computation runs in."""
