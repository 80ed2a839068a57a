"""From terms to text, Unicode, LaTeX and Mathematica."""
