"""What users hold: expressions, polynomials, matrices, t-modules, morphisms and rule sets."""
