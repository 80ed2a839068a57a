"""The guards and helpers of every rule. `vocabulary` is their table."""
