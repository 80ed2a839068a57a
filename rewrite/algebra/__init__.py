"""Fields, twisted polynomials and matrices, and the compiled arithmetic."""
