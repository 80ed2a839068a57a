"""The user's relations in K: their completion, and the zero test."""
