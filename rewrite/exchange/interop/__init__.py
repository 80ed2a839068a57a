"""The formats of other systems, and of our own output: LaTeX documents, JSON, SymPy and SageMath."""
