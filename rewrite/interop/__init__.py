"""What comes in and goes out: keywords, problem files, saved results, SymPy and SageMath."""
