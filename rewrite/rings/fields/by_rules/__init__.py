"""K under the active rules: its elements are terms, and its arithmetic is rewriting."""
