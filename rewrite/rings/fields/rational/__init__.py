"""The compiled field: rational functions in the symbols and their twists."""
