"""Values on their way in and out. `content` is what each value holds."""
