"""With this folder on the path, islpy is missing, as it is on Windows."""

raise ImportError("islpy is hidden")
