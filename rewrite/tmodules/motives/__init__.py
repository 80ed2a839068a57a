"""t-motives: from a module, back to one, and their tensor products. docs/motives.md has the method."""
