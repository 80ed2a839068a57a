"""The user's relations in K: their completion, the zero test, and the quotient field. See docs/rules.md."""
