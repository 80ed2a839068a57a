"""Where a left side occurs in a term. matchpy does the matching, and `matcher` chooses what to ask it."""
